#include "input/histories/stock_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "input/fields/labels.hpp"
#include "input/histories/dates.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

void leave_unused(const Sheet& sheet, std::size_t row, std::size_t column, std::string_view field,
                  std::string_view problem) {
  sheet.reader().log().warn(fmt::format(
      "{}: column {} is not taken as {}, since {} {}; mend it if it should be", sheet.where(row),
      sheet.describe({column}), field, in_quotes(sheet.cell(row, column)), problem));
}

bool says_discontinued(std::string_view text) {
  return Header(text).has_word(
      "discontinued|obsolete|eol|inactive|archived|delisted|auslauf|descatalogado|descontinuado");
}

}  // namespace

bool holds_numbers(const Sheet& sheet, std::string_view field) {
  const std::optional<std::size_t> column = sheet.peek(field);
  if (sheet.reader().is_flagged(field) || !column) return sheet.offers(field);
  if (!sheet.offers_once(field)) {
    sheet.reader().log().warn(fmt::format(
        "{0}: several columns could be {1}, so none is; pick one with --column {1}=HEADER",
        sheet.name(), field));
    return false;
  }
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::string_view text = sheet.cell(row, *column);
    if (text.empty() || read_plain_number(text) || read_number(text).valid()) continue;
    leave_unused(sheet, row, *column, field, "is no number");
    return false;
  }
  return true;
}

StockRows::StockRows(Sheet& sheet, NumberColumns& numbers, const Sheet::Source* product,
                     const Sheet::Source* warehouse, std::string_view date_order)
    : sheet_(sheet), due_(sheet.rows()), discontinued_(sheet.rows()), rows_(sheet.rows()) {
  read_discontinued(sheet);
  if (sheet.find("on_hand") != nullptr) {
    on_hand_ = &numbers.optional("on_hand", std::nan(""));
    on_order_ = &numbers.optional("on_order", 0);
    if (holds_numbers(sheet, "backorders")) backorders_ = &numbers.optional("backorders", 0);
    if (holds_numbers(sheet, "reserved")) reserved_ = &numbers.optional("reserved", 0);
    if (sheet.offers("on_order")) read_due_dates(sheet, date_order);
    if (!sheet.knows("date")) find_parts(sheet, warehouse);
  }
  std::map<std::pair<std::string_view, std::string_view>, std::size_t> firsts;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::pair key(sheet.label(product, row), sheet.label(warehouse, row));
    rows_[allows_repeats() ? firsts.emplace(key, row).first->second : row].push_back(row);
  }
}

void StockRows::find_parts(Sheet& sheet, const Sheet::Source* warehouse) {
  for (const std::size_t column : sheet.unused_columns()) {
    const Header& header = sheet.header(column);
    if (header.has_word("size|quantity|life|cost")) continue;
    const bool is_place = header.has_word(
        "bin|lot|batch|serial|shelf|rack|slot|pallet|location|sloc|charge|lagerplatz|lagerort|lote|"
        "ubicacion");
    if (is_place || (warehouse == nullptr && header.names("warehouse"))) places_.push_back(column);
    if (header.has_word("po") ||
        (header.has_word("order") && header.has_word("purchase|number|id")))
      orders_.push_back(column);
  }
  if (const std::optional<std::size_t> dates = sheet.column_of("due_date"))
    orders_.push_back(*dates);
}

void StockRows::read_due_dates(Sheet& sheet, std::string_view order) {
  if (const Sheet::Source* source = sheet.find_first("due_date"))
    due_ = read_loose_dates(sheet, *source, order);
}

void StockRows::read_discontinued(Sheet& sheet) {
  const Sheet::Source* flags = sheet.find_first("discontinued");
  const Sheet::Source* status =
      flags == nullptr && !sheet.knows("date") ? sheet.find_first("status") : nullptr;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::string_view text = sheet.label(flags != nullptr ? flags : status, row);
    const std::optional<bool> answer = flags != nullptr ? read_yes_or_no(text) : std::nullopt;
    discontinued_[row] = answer.value_or(!text.empty() && says_discontinued(text));
    if (flags != nullptr && !text.empty() && !answer && !discontinued_[row])
      sheet.reader().log().warn("discontinued is neither yes nor no, and is taken as no",
                                sheet.where(row) + ' ' + in_quotes(text));
  }
}

std::string StockRows::key_of(std::size_t row, const std::vector<std::size_t>& columns) const {
  std::string key;
  for (const std::size_t column : columns) key.append(sheet_.cell(row, column)) += '\n';
  return key;
}

// A row per open order repeats its bin's stock, and a row per bin may repeat one open order.
std::vector<restock::Stock> StockRows::stock(
    std::size_t first, const std::function<double(Day)>& periods_until) const {
  const auto owed = [](const std::vector<double>* values, std::size_t row) {
    return values != nullptr ? std::abs((*values)[row]) : 0;
  };
  std::vector<restock::Stock> parts;
  std::map<std::string, double> places;
  std::set<std::pair<std::string, double>> orders;
  for (const std::size_t row : rows_[first]) {
    restock::Stock& part = parts.emplace_back();
    const double on_hand = has_stock() ? (*on_hand_)[row] : std::nan("");
    if (!std::isnan(on_hand)) {
      const auto [place, is_new] = places.emplace(key_of(row, places_), on_hand);
      if (is_new) part = {on_hand, 0, owed(backorders_, row), owed(reserved_, row)};
      if (place->second != on_hand && on_hand != 0)
        sheet_.reject(row, "on_hand",
                      "an earlier row gives the same item and place another stock; merge the rows, "
                      "or name each one's bin or lot");
    }
    if (!has_stock() || (*on_order_)[row] == 0) continue;
    if (orders.emplace(key_of(row, orders_), (*on_order_)[row]).second) {
      part.on_order = (*on_order_)[row];
    } else {
      sheet_.reader().log().warn(
          "on_order is the same as in another row of the item, so it counts once; if they are two "
          "orders, give each a PO number",
          sheet_.where(row));
    }
    if (due_[row]) part.due = periods_until(*due_[row]);
  }
  return places.empty() ? std::vector<restock::Stock>() : parts;
}

bool StockRows::has_some(std::size_t first) const {
  return has_stock() && std::any_of(rows_[first].begin(), rows_[first].end(),
                                    [&](std::size_t row) { return (*on_hand_)[row] > 0; });
}

bool StockRows::is_discontinued(std::size_t first) const {
  return std::any_of(rows_[first].begin(), rows_[first].end(),
                     [&](std::size_t row) { return discontinued_[row]; });
}

}  // namespace cli
