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

/// Nothing for an empty status.
std::optional<bool> says_discontinued(std::string_view status) {
  if (status.empty()) return std::nullopt;
  const Header words(status);
  return words.has_word(
             "discontinued|obsolete|eol|phase|phased|inactive|archived|delisted|auslauf|"
             "descatalogado|descontinuado") &&
         !words.has_word("not");
}

/// For a cell under Discontinued, which may also be the date of that.
std::optional<bool> read_discontinued_cell(const Sheet& sheet, std::size_t row,
                                           std::string_view text) {
  if (const std::optional<bool> answer = read_yes_or_no(text); answer || text.empty())
    return answer;
  const DateReadings dates = read_date(text);
  if (dates != DateReadings{}) return std::max(dates[0], dates[1]) <= today();
  if (says_discontinued(text) == true) return true;
  sheet.reader().log().warn("discontinued is neither yes nor no, and is taken as no",
                            sheet.where(row) + ' ' + in_quotes(text));
  return false;
}

}  // namespace

bool holds_numbers(const Sheet& sheet, std::string_view field) {
  const std::optional<std::size_t> column = sheet.peek(field);
  if (sheet.reader().is_flagged(field) || !column) return sheet.offers(field);
  std::size_t row = 0;
  while (row < sheet.rows() && !read_number(sheet.cell(row, *column)).valid() &&
         sheet.cell(row, *column) != "-")
    ++row;
  if (row < sheet.rows() && sheet.offers_once(field)) return true;
  sheet.reader().log().warn(
      fmt::format("{0}: column {1} is not taken as {2}, since {3}; --column {2}=HEADER picks one",
                  sheet.name(), sheet.describe({*column}), field,
                  row < sheet.rows() ? "another could be that too" : "it holds no number"));
  return false;
}

StockRows::StockRows(Sheet& sheet, NumberColumns& numbers, const Sheet::Source* product,
                     const Sheet::Source* warehouse, std::string_view date_order)
    : sheet_(sheet), due_(sheet.rows()), discontinued_(sheet.rows()), rows_(sheet.rows()) {
  read_discontinued(sheet);
  if (sheet.find("on_hand") != nullptr) {
    on_hand_ = &numbers.optional("on_hand", std::nan(""));
    on_order_ = &numbers.optional("on_order", 0);
    numbers.tolerate("backorders|reserved");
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
    const bool is_site = warehouse == nullptr && header.names("warehouse");
    const bool is_place = is_site || header.has_word(
                                         "bin|lot|batch|serial|expiry|shelf|rack|slot|pallet|"
                                         "location|sloc|charge|lagerplatz|lagerort|lote|ubicacion");
    const bool is_order = is_site || header.has_word("po|line") ||
                          (header.has_word("order") && header.has_word("purchase|number|id"));
    if (is_place) places_.push_back(column);
    if (is_order) orders_.push_back(column);
    if (is_place || is_order) sheet.take(column, "on_hand");
  }
}

void StockRows::read_due_dates(Sheet& sheet, std::string_view order) {
  if (const Sheet::Source* source = sheet.find_first("due_date"))
    due_ = read_loose_dates(sheet, *source, order);
}

void StockRows::read_discontinued(Sheet& sheet) {
  if (const Sheet::Source* flags = sheet.find_first("discontinued")) {
    for (std::size_t row = 0; row < sheet.rows(); ++row)
      discontinued_[row] = read_discontinued_cell(sheet, row, sheet.cell(*flags, row));
    return;
  }
  if (sheet.knows("date")) return;  // A history's status is that of an order.
  for (const std::size_t column : sheet.unused_columns()) {
    const bool is_active =
        is_one_of(lower(sheet.header_text(column)), "active|is active|is_active");
    if (!is_active && !sheet.header(column).names("status")) continue;
    sheet.take(column, "discontinued");
    for (std::size_t row = 0; row < sheet.rows(); ++row) {
      const std::string_view text = sheet.cell(row, column);
      discontinued_[row] =
          std::max(discontinued_[row], is_active ? std::optional(read_yes_or_no(text) == false)
                                                 : says_discontinued(text));
    }
  }
}

std::string StockRows::key_of(std::size_t row, const std::vector<std::size_t>& columns) const {
  std::string key;
  for (const std::size_t column : columns) key.append(sheet_.cell(row, column)) += '\n';
  return key;
}

// A row per bin may repeat one open order.
bool StockRows::is_new_order(std::size_t row, const std::vector<std::size_t>& earlier) const {
  const bool repeats = std::any_of(earlier.begin(), earlier.end(), [&](std::size_t other) {
    return (*on_order_)[other] == (*on_order_)[row] &&
           key_of(other, orders_) == key_of(row, orders_) &&
           (due_[other] == due_[row] || !due_[other] || !due_[row]);
  });
  if (repeats)
    sheet_.reader().log().warn(
        "on_order is the same as in another row of the item, so it counts once; if they are two "
        "orders, add a column PO Line that tells them apart",
        sheet_.where(row));
  return !repeats;
}

// A row per open order repeats its bin's stock. No other row may.
void StockRows::check_place(std::size_t row, std::size_t earlier) const {
  const bool is_other_order =
      key_of(row, orders_) != key_of(earlier, orders_) || due_[row] != due_[earlier];
  if (is_other_order && ((*on_hand_)[row] == (*on_hand_)[earlier] || (*on_hand_)[row] == 0)) return;
  sheet_.reject(row, "on_hand",
                fmt::format("row {} gives the stock of the same item and place; merge the rows, or "
                            "name each one's bin or lot",
                            sheet_.row_number(earlier)));
}

std::vector<restock::Stock> StockRows::stock(
    std::size_t first, const std::function<double(Day)>& periods_until) const {
  if (!has_stock()) return {};
  const auto owed = [](const std::vector<double>* values, std::size_t row) {
    return values != nullptr ? std::abs((*values)[row]) : 0;
  };
  std::vector<restock::Stock> parts;
  std::map<std::string, std::size_t> places;
  std::vector<std::size_t> orders;
  std::set<double>
      backorders;  // They are the item's, so rows repeat them. What is reserved is a place's.
  std::set<std::pair<std::string, double>> reserved;
  for (const std::size_t row : rows_[first]) {
    if (std::isnan(owed(backorders_, row) + owed(reserved_, row))) return {};
    restock::Stock& part = parts.emplace_back();
    const std::string place = key_of(row, places_);
    if (!std::isnan((*on_hand_)[row])) {
      const auto [known, is_new] = places.emplace(place, row);
      if (is_new) part.on_hand = (*on_hand_)[row];
      if (!is_new) check_place(row, known->second);
    }
    if (backorders.insert(owed(backorders_, row)).second) part.backorders = owed(backorders_, row);
    if (reserved.emplace(place, owed(reserved_, row)).second) part.reserved = owed(reserved_, row);
    if ((*on_order_)[row] == 0 || !is_new_order(row, orders)) continue;
    orders.push_back(row);
    part.on_order = (*on_order_)[row];
    if (due_[row]) part.due = periods_until(*due_[row]);
  }
  return places.empty() ? std::vector<restock::Stock>() : parts;
}

bool StockRows::has_some(std::size_t first) const {
  return has_stock() && std::any_of(rows_[first].begin(), rows_[first].end(),
                                    [&](std::size_t row) { return (*on_hand_)[row] > 0; });
}

// One obsolete lot does not end an item whose other lots are in use.
bool StockRows::is_discontinued(std::size_t first) const {
  const auto some_say = [&](bool answer) {
    return std::any_of(rows_[first].begin(), rows_[first].end(),
                       [&](std::size_t row) { return discontinued_[row] == answer; });
  };
  return some_say(true) && !some_say(false);
}

}  // namespace cli
