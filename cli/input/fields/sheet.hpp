#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/fields/fields.hpp"
#include "input/fields/layout.hpp"
#include "input/fields/reader.hpp"
#include "text.hpp"

namespace cli {

/// One file as named fields: it finds each field's column, and says where a cell is.
/// Rows count from 0 below the header. Errors are collected in the reader's log.
class Sheet {
 public:
  /// `fields` lists, with `|` between them, those that the file may hold.
  /// Several files are stacked.
  Sheet(const std::vector<std::string>& paths, std::string_view fields, Reader& reader);
  Sheet(const std::string& path, std::string_view fields, Reader& reader)
      : Sheet(std::vector{path}, fields, reader) {}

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

  std::size_t rows() const { return rows_.size(); }
  const std::string& name() const { return name_; }
  char separator() const { return layout_.separator; }
  bool is_from_workbook() const { return layout_.from_workbook; }
  int serial_offset() const { return layout_.serial_offset; }
  Reader& reader() const { return *reader_; }

  /// Whether such a file may hold the field at all.
  bool knows(std::string_view field) const { return is_one_of(field, fields_); }

  /// Whether the field is there, without taking its column into use.
  bool offers(std::string_view field) const;

  /// The column that `find` would take.
  std::optional<std::size_t> peek(std::string_view field) const;

  /// Lets an empty column stand for the field, if no other does.
  void allow_empty(std::string_view field);

  /// Keeps a column from being taken by its name.
  void pass_over(std::size_t column) { passed_over_[column] = true; }

  /// Whether --column names one of its columns for the field.
  bool is_picked(std::string_view field) const { return !chosen_columns(field).empty(); }

  /// Takes a field's column into use; null if it has none.
  const Source* find(std::string_view field);

  /// For a field that decides nothing: of several columns it takes the first, and never one in use.
  const Source* find_first(std::string_view field);
  bool offers_once(std::string_view field) const;

  /// As `find`, with an error if the field is missing. `advice` adds to that message.
  const Source* require(std::string_view field, std::string_view advice = {});

  std::string_view cell(const Source& source, std::size_t row) const {
    return source.column ? cell(row, *source.column) : source.value;
  }

  std::size_t columns() const { return headers_.size(); }
  std::string_view cell(std::size_t row, std::size_t column) const {
    return table_.cell(rows_[row], column);
  }
  std::string_view header_text(std::size_t column) const {
    return column < columns() ? std::string_view(layout_.headers[column]) : std::string_view();
  }
  const Header& header(std::size_t column) const { return headers_[column]; }

  /// The column that a field has taken, if any.
  std::optional<std::size_t> column_of(std::string_view field) const {
    const auto source = sources_.find(field);
    return source == sources_.end() ? std::nullopt : source->second.column;
  }

  /// Takes into use one of several columns that hold the same field.
  const Source* take(std::size_t column, std::string_view field);

  /// Those that have a header, and that neither a field nor --where has taken.
  std::vector<std::size_t> unused_columns() const;
  std::string describe(const std::vector<std::size_t>& columns) const;

  /// The header of a source's column; a blank one for `--set`.
  Header header(const Source& source) const;

  /// A name, without the apostrophe that keeps it from being a formula; "" if `source` is null.
  std::string_view label(const Source* source, std::size_t row) const;

  /// Reports a fault at a cell, and marks its row as `skipped`. A fault in a flag is always an
  /// error.
  void reject(std::size_t row, const Source& source, const std::string& fault) const;
  void reject(std::size_t row, std::string_view field, const std::string& fault) const;
  /// For a sheet whose every row is skipped.
  [[noreturn]] void reject_all() const;
  bool skipped(std::size_t row) const { return skipped_[row]; }

  /// Rows can only repeat one another if this is the same for them.
  std::string_view scope(std::size_t row) const {
    return layout_.side_by_side ? std::string_view(name_at(row)) : "";
  }

  std::size_t row_number(std::size_t row) const { return table_.row_number(rows_[row]); }

  /// "file: row 3, column B (Demand)", or as much of that as applies.
  std::string where(std::size_t row, std::string_view field = {}) const;

  std::string where(std::size_t row, const Source& source) const;

  /// Frees the text of the cells, for a long run. Messages can still say where one was.
  void forget_cells() { layout_.table.forget_cells(); }

  /// Says which column each field came from, where that is not obvious, and which are unused.
  void note_columns() const;

 private:
  std::vector<std::size_t> chosen_columns(std::string_view field) const;
  std::vector<std::size_t> candidates(const Field& field) const;
  bool holds_money(std::size_t column) const;
  const std::string& name_at(std::size_t row) const { return layout_.name_at(rows_[row]); }
  void filter_rows();
  void check_row_widths();

  std::string name_;
  Reader* reader_;
  Layout layout_;
  const Table& table_ = layout_.table;
  std::vector<std::uint32_t> rows_;  ///< The table's rows that pass --where.
  std::string_view fields_;
  std::vector<Header> headers_;
  std::vector<bool> used_;
  std::vector<bool> passed_over_;      ///< An empty column is as good as none.
  mutable std::vector<bool> skipped_;  ///< It goes with the log, which a const sheet writes to too.
  std::list<Source> taken_;
  std::map<std::string_view, Source> sources_;
};

}  // namespace cli
