#pragma once

#include <list>
#include <string_view>
#include <vector>

#include "input/fields/sheet.hpp"
#include "table/number.hpp"

namespace cli {

/// The numeric fields of one sheet. They are read together, because one cell that shows its decimal
/// mark settles others that do not.
class NumberColumns {
 public:
  explicit NumberColumns(Sheet& sheet) : sheet_(&sheet) {}

  /// One value per row, complete once `settle` and the reader's `finish` have run.
  const std::vector<double>& required(std::string_view field, std::string_view advice = {});

  /// As `required`, but `blank` stands in for an empty cell, or for the whole column.
  const std::vector<double>& optional(std::string_view field, double blank);

  /// The same without the memory, if there is no such column.
  struct Optional {
    const std::vector<double>* values;
    double blank;
    double operator[](std::size_t row) const { return values != nullptr ? (*values)[row] : blank; }
  };
  Optional if_given(std::string_view field, double blank) {
    const Sheet::Source* source = sheet_->find(field);
    return {source != nullptr ? &read(source, blank) : nullptr, blank};
  }

  /// The same for a column that is already in use.
  const std::vector<double>& optional(const Sheet::Source* source, double blank) {
    return read(source, blank);
  }

  /// In these `|`-separated fields, read from now on, a dash is an empty cell, and other text is
  /// NaN with a warning. A field that a flag asks for stays strict.
  void tolerate(std::string_view fields) { tolerated_fields_ = fields; }

  /// In these rows, the `|`-separated `fields` that are read from now on may be empty, for 0.
  void excuse(std::vector<bool> rows, std::string_view fields) {
    excused_rows_ = std::move(rows);
    excused_fields_ = fields;
  }

  /// Decides the cells that could be read two ways, or reports them.
  void settle();

 private:
  /// The first row that shows each decimal mark.
  struct Evidence {
    std::optional<std::size_t> point;
    std::optional<std::size_t> comma;
  };

  struct Column {
    const Sheet::Source* source = nullptr;
    std::vector<double> values;
    std::vector<std::size_t> ambiguous;
    std::vector<std::size_t> without_percent_sign;
    Evidence evidence;
    bool has_times = false;
  };

  const std::vector<double>& read(const Sheet::Source* source, std::optional<double> blank);
  void read_cell(Column& column, std::size_t row, std::string_view text);
  /// One that is no number.
  void read_other_cell(Column& column, std::size_t row, std::string_view text);
  void settle_marks(Column& column, const Evidence& file);
  void settle_rate(Column& column);
  std::string fault(const Column& column, std::size_t row, std::string_view problem) const;
  void reject(const Column& column, std::size_t row, std::string_view problem) const;
  void error(const Column& column, std::size_t row, std::string_view problem) const;

  Sheet* sheet_;
  std::vector<bool> excused_rows_;
  std::string_view excused_fields_;
  std::string_view tolerated_fields_;
  std::list<Column> columns_;  // References to the values must last.
};

}  // namespace cli
