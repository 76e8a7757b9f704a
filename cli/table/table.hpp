#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace cli {

/// Separated text, cut into trimmed cells. Rows with nothing in them are left out.
class Table {
 public:
  /// Reads at most `max_rows` rows. Throws `InputError` for broken quotes and past the limits.
  Table(std::string_view text, char separator, const std::string& source,
        std::size_t max_rows = SIZE_MAX);

  /// An empty one, to be filled cell by cell. `number` is the row's in a spreadsheet.
  Table() = default;
  void add_cell(std::string_view text);
  void end_row(std::size_t number);

  std::size_t rows() const { return rows_.size() - 1; }
  std::size_t columns(std::size_t row) const {
    return rows_[row + 1].first_cell - rows_[row].first_cell;
  }

  /// Empty beyond the row's end.
  std::string_view cell(std::size_t row, std::size_t column) const {
    if (column >= columns(row)) return {};
    const std::size_t index = rows_[row].first_cell + column;
    return {cells_.data() + ends_[index], ends_[index + 1] - ends_[index]};
  }

  /// Frees the text. The rows keep their numbers, but are empty.
  void forget_cells() {
    std::string().swap(cells_);
    ends_ = std::vector<std::uint32_t>{0};
    for (Row& row : rows_) row.first_cell = 0;
  }

  /// The row's number in a spreadsheet, from 1.
  std::size_t row_number(std::size_t row) const { return rows_[row].number; }

 private:
  struct Row {
    std::uint32_t first_cell;
    std::uint32_t number;
  };

  // One buffer and offsets, since a string per cell would take ten times the memory.
  std::string cells_;
  std::vector<std::uint32_t> ends_{0};
  std::vector<Row> rows_{{0, 1}};
};

/// A column's letters in a spreadsheet: A, B, … AA.
std::string column_letters(std::size_t column);

}  // namespace cli
