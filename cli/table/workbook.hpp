#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "table/archive.hpp"
#include "table/number_format.hpp"

namespace cli {

/// An .xlsx file. A sheet comes out as CSV, so that one reader serves both.
class Workbook {
 public:
  Workbook(std::string bytes, const std::string& source);

  static bool is_workbook(std::string_view bytes) { return bytes.substr(0, 4) == "PK\3\4"; }

  struct Tab {
    std::string name;
    std::string part;
    bool hidden;
  };
  const std::vector<Tab>& tabs() const { return tabs_; }

  struct Text {
    std::string csv;
    std::size_t hidden_rows = 0;  ///< Of those that hold something.
  };

  /// Rows keep their numbers. Dates are written as 2024-01-31, times as 48:00:00, and percentages
  /// and money with their sign. It stops after `most_rows` filled rows, and then tests no checksum.
  Text text(const Tab& tab, std::size_t most_rows = SIZE_MAX) const;

  /// What to add to a date that is left as a plain number, for the usual count from 1900.
  int serial_offset() const { return from_1904_ ? kDaysTo1904 : 0; }

 private:
  static constexpr int kDaysTo1904 = 1462;

  class SheetReader;

  void read_strings(const std::string& part);
  void read_styles(const std::string& part);
  std::string cell_text(std::string_view type, std::size_t style, std::string_view value) const;

  Archive archive_;
  std::vector<Tab> tabs_;
  std::string strings_;
  std::vector<std::size_t> string_ends_{0};
  std::vector<NumberFormat> styles_;
  bool from_1904_ = false;
  bool awaits_calculation_ =
      false;  ///< Its writer asks for that on opening, and may have left zeros.
};

}  // namespace cli
