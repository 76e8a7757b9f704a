#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/fields.hpp"
#include "input/layout.hpp"
#include "input/reader.hpp"

namespace cli {

/// One file as named fields: it finds each field's column, and says where a cell is.
/// Rows count from 0 below the header. Errors are collected in the reader's log.
class Sheet {
 public:
  /// `fields` lists, with `|` between them, those that the file may hold.
  Sheet(const std::string& path, std::string_view fields, Reader& reader);

  // Views of its cells outlive calls, so it stays in place.
  Sheet(const Sheet&) = delete;
  Sheet& operator=(const Sheet&) = delete;
  ~Sheet() = default;

  /// Where a field's values come from: a column, or else `--set`.
  struct Source {
    const Field* field = nullptr;
    std::optional<std::size_t> column;
    std::string_view value;
  };

  std::size_t rows() const { return table_.rows() - first_row_; }
  const std::string& name() const { return name_; }
  char separator() const { return layout_.separator; }
  Reader& reader() const { return *reader_; }

  /// Whether the field is there, without taking its column into use.
  bool offers(std::string_view field) const;

  /// Takes a field's column into use; null if it has none.
  const Source* find(std::string_view field);

  /// As `find`, with an error if the field is missing. `advice` adds to that message.
  const Source* require(std::string_view field, std::string_view advice = {});

  std::string_view cell(const Source& source, std::size_t row) const {
    return source.column ? table_.cell(first_row_ + row, *source.column) : source.value;
  }

  /// The header of a source's column; a blank one for `--set`.
  Header header(const Source& source) const;

  /// A name, without the apostrophe that keeps it from being a formula; "" if `source` is null.
  std::string_view label(const Source* source, std::size_t row) const;

  /// Reports empty names and rows of totals, and marks those rows as `skipped`. Warns of
  /// names that look like one name typed in two ways.
  void check_labels(const Source* source);
  bool skipped(std::size_t row) const { return skipped_[row]; }

  std::size_t row_number(std::size_t row) const { return table_.row_number(first_row_ + row); }

  /// "file: row 3, column B (Demand)", or as much of that as applies.
  std::string where(std::size_t row, std::string_view field = {}) const;

  /// Says which column each field came from, where that is not obvious, and which are unused.
  void note_columns() const;

 private:
  std::string_view header_text(std::size_t column) const {
    return table_.cell(first_row_ - 1, column);
  }
  std::vector<std::size_t> chosen_columns(std::string_view field) const;
  std::vector<std::size_t> candidates(const Field& field) const;
  std::vector<std::size_t> unused_columns() const;
  std::string describe(const std::vector<std::size_t>& columns) const;
  void check_row_widths();
  void warn_of_lookalikes(const Source* source) const;

  std::string name_;
  Reader* reader_;
  Layout layout_;
  const Table& table_ = layout_.table;
  std::size_t first_row_ = layout_.header_row + 1;
  std::string_view fields_;
  std::vector<Header> headers_;
  std::vector<bool> skipped_;
  std::map<std::string_view, Source> sources_;
};

}  // namespace cli
