#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "table/archive.hpp"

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

  /// Rows keep their numbers. Dates are written as 2024-01-31, percentages with their sign, and
  /// money with the sign ¤ of no currency in particular. It stops after `most_rows` filled rows.
  std::string text(const Tab& tab, std::size_t most_rows = SIZE_MAX) const;

 private:
  /// What a cell's format says of its number.
  struct Style {
    enum { plain, date, percent, money } kind = plain;
    std::size_t digits = 0;  ///< For a code that is padded with zeros.
  };

  static Style style_of(std::size_t id, std::string_view code);
  void read_strings(const std::string& part);
  void read_styles(const std::string& part);
  std::string cell_text(std::string_view type, std::size_t style, std::string_view value) const;

  Archive archive_;
  std::vector<Tab> tabs_;
  std::string strings_;
  std::vector<std::size_t> string_ends_{0};
  std::vector<Style> styles_;
  double days_to_serial_ = 2;  ///< Day 0 is this serial number.
};

}  // namespace cli
