#include <fmt/format.h>

#include <algorithm>

#include "input/fields/labels.hpp"
#include "input/histories/history.hpp"
#include "text.hpp"

namespace cli {
namespace {

/// The header must have both words, since a plain "Stock" is an amount.
std::optional<std::size_t> column_named_in_stock(const Sheet& sheet) {
  for (const std::size_t column : sheet.unused_columns()) {
    std::string letters = lower(sheet.header_text(column));
    letters.erase(
        std::remove_if(letters.begin(), letters.end(), [](char c) { return !is_lower(c); }),
        letters.end());
    if (is_one_of(letters, "instock|isinstock|wasinstock|instockyn")) return column;
  }
  return std::nullopt;
}

/// Some files give the units in stock under the same header.
bool holds_only_yes_and_no(const Sheet& sheet, std::size_t column) {
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::string_view text = sheet.cell(row, column);
    if (sheet.skipped(row) || text.empty() || read_yes_or_no(text)) continue;
    sheet.reader().log().warn(fmt::format(
        "{}: {} is neither yes nor no, so that column is not used, and days without stock count as "
        "no demand; write yes or no throughout",
        sheet.where(row, {&field("in_stock"), column, {}}), in_quotes(text)));
    return false;
  }
  return true;
}

const Sheet::Source* find_in_stock(Sheet& sheet) {
  if (sheet.is_picked("in_stock")) return sheet.find("in_stock");
  const std::optional<std::size_t> column = column_named_in_stock(sheet);
  return column && holds_only_yes_and_no(sheet, *column) ? sheet.take(*column, "in_stock")
                                                         : nullptr;
}

}  // namespace

std::vector<bool> read_out_of_stock(Sheet& sheet) {
  const Sheet::Source* source = find_in_stock(sheet);
  if (source == nullptr) return {};
  std::vector<bool> out(sheet.rows());
  for (std::size_t row = 0; row < sheet.rows(); ++row)
    out[row] = !sheet.skipped(row) && !read_yes_or_no(sheet, source, row).value_or(true);
  return out;
}

}  // namespace cli
