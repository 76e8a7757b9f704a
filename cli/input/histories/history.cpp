#include "input/histories/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <unordered_map>

#include "input/fields/labels.hpp"
#include "input/histories/movements.hpp"
#include "text.hpp"

namespace cli {

HistoryFile::HistoryFile(const std::vector<std::string>& paths, std::string_view fields,
                         std::string_view date_order, Reader& reader, Holds holds)
    : holds_(holds),
      sheet_(paths, fields, reader),
      numbers_(sheet_),
      product_(sheet_.find("product")),
      warehouse_(find_warehouses(sheet_)) {
  check_labels(sheet_, product_);
  check_labels(sheet_, warehouse_);
  dates_ = read_dates(sheet_, date_order);
  if (!has_row_per_item()) {
    if (!take_item_columns()) take_line_quantities();
    return;
  }
  const Sheet::Source* years = holds == Holds::sales ? read_row_years(sheet_, dates_) : nullptr;
  if (sheet_.rows() > 1 && warehouse_ == nullptr && years == nullptr) sheet_.require("product");
  check_unique(sheet_, warehouse_ != nullptr || product_ != nullptr ? warehouse_ : years, product_,
               years);
  const double blank = holds == Holds::forecast ? std::nan("") : 0;
  for (const std::size_t column : dates_.columns)
    quantities_.push_back(&numbers_.optional(sheet_.take(column, "quantity"), blank));
}

/// The columns of plain numbers beside the dates. None if some column speaks of order lines.
std::vector<std::size_t> HistoryFile::columns_of_items() const {
  std::vector<std::size_t> columns;
  for (const std::size_t column : sheet_.unused_columns()) {
    const Header& header = sheet_.header(column);
    if (is_totals_label(sheet_.header_text(column)) || header.is_only_a_unit() ||
        header.has_word("weekday"))
      continue;
    if (header.says_money() || header.names("unit_cost") ||
        header.has_word("amount|value|cost|quantity|id"))
      return {};
    std::size_t row = 0;
    while (row < sheet_.rows() && !read_number(sheet_.cell(row, column)).valid()) ++row;
    if (row < sheet_.rows()) columns.push_back(column);
  }
  return columns;
}

/// There must be several, a row per date, and nothing else that can be the quantity.
bool HistoryFile::take_item_columns() {
  if (product_ != nullptr || dates_.days.empty() || sheet_.offers("quantity") ||
      (holds_ == Holds::forecast && sheet_.offers("forecast")))
    return false;
  const std::vector<std::size_t> columns = columns_of_items();
  if (columns.size() < 2) return false;
  std::set<std::pair<std::string_view, Day>> keys;
  for (std::size_t row = 0; row < dates_.days.size(); ++row) {
    if (!sheet_.skipped(row) &&
        !keys.emplace(sheet_.label(warehouse_, row), dates_.days[row]).second)
      return false;
  }
  item_columns_ = columns;
  for (const std::size_t column : columns)
    quantities_.push_back(&numbers_.optional(sheet_.take(column, "quantity"),
                                             holds_ == Holds::forecast ? std::nan("") : 0));
  sheet_.reader().log().note(
      fmt::format("{}: each of the columns {} is taken as one product's demand; if only one is a "
                  "quantity, pick it with --column quantity=HEADER",
                  sheet_.name(), sheet_.describe(columns)));
  return true;
}

void HistoryFile::take_line_quantities() {
  if (holds_ == Holds::forecast) {
    const bool as_sales = !sheet_.offers("forecast") && sheet_.offers("quantity");
    const Sheet::Source* means = sheet_.require(as_sales ? "quantity" : "forecast");
    return quantities_.push_back(&numbers_.optional(means, std::nan("")));
  }
  movements_ = read_movements(sheet_);
  out_of_stock_ = read_out_of_stock(sheet_);
  if (out_of_stock_.empty()) return quantities_.push_back(&numbers_.required("quantity"));
  // A line without stock needs no quantity.
  const Sheet::Source* source = sheet_.require("quantity");
  quantities_.push_back(&numbers_.optional(source, 0));
  for (std::size_t row = 0; source != nullptr && row < sheet_.rows(); ++row) {
    if (!sheet_.skipped(row) && !out_of_stock_[row] && sheet_.cell(*source, row).empty())
      sheet_.reject(row, *source, "the quantity is empty, though the item is in stock; fill it in");
  }
}

void HistoryFile::add_row(std::size_t row, std::size_t item, History& history) const {
  history.rows.push_back(static_cast<std::uint32_t>(row));
  if (!out_of_stock_.empty() && out_of_stock_[row]) history.unknown.push_back(dates_.days[row]);
  if (movement(row) == Movement::reversal)
    return history.reversals.push_back({dates_.days[row], -std::abs(quantity(row))});
  if (movement(row) == Movement::no_demand && quantity(row) > 0)
    return history.receipts.push_back({dates_.days[row], quantity(row)});
  if (!has_row_per_item()) history.lines.push_back({dates_.days[row], (*quantities_[item])[row]});
  for (std::size_t i = 0; i < dates_.columns.size(); ++i) {
    if ((*quantities_[i])[row] != 0 || holds_ == Holds::forecast)
      history.lines.push_back({dates_.day_at(row, i), (*quantities_[i])[row]});
  }
}

void HistoryFile::leave_out_unknown(std::vector<History>& histories) const {
  std::size_t dates = 0;
  for (History& history : histories) {
    std::vector<Day>& days = history.unknown;
    std::sort(days.begin(), days.end());
    days.erase(std::unique(days.begin(), days.end()), days.end());
    dates += days.size();
    const auto is_unknown = [&](const restock::OrderLine<>& line) {
      return std::binary_search(days.begin(), days.end(), line.day);
    };
    for (auto* lines : {&history.lines, &history.reversals, &history.receipts})
      lines->erase(std::remove_if(lines->begin(), lines->end(), is_unknown), lines->end());
  }
  sheet_.reader().log().note(
      fmt::format("{}: on {} dates in all an item is not in stock, so its demand there is unknown, "
                  "and is left out",
                  sheet_.name(), dates));
}

void group_by_product(std::vector<History>& histories) {
  std::unordered_map<std::string_view, std::size_t> order;
  for (const History& history : histories) order.try_emplace(history.product, order.size());
  std::stable_sort(histories.begin(), histories.end(), [&](const History& a, const History& b) {
    return order[a.product] < order[b.product];
  });
}

void HistoryFile::finish() {
  numbers_.settle();
  sheet_.note_columns();
}

std::vector<History> HistoryFile::histories() const {
  using Key = std::pair<std::string_view, std::string_view>;
  const auto hash = [](const Key& key) {
    return 31 * std::hash<std::string_view>()(key.first) +
           std::hash<std::string_view>()(key.second);
  };
  std::unordered_map<Key, std::size_t, decltype(hash)> places(1024, hash);
  std::vector<History> all;
  for (std::size_t row = 0; row < sheet_.rows(); ++row) {
    if (sheet_.skipped(row)) continue;
    const std::string_view warehouse =
        warehouse_ != nullptr ? sheet_.label(warehouse_, row) : "main";
    for (std::size_t item = 0; item < std::max<std::size_t>(item_columns_.size(), 1); ++item) {
      const Key key(item_columns_.empty() ? sheet_.label(product_, row)
                                          : sheet_.header_text(item_columns_[item]),
                    warehouse);
      const auto [place, is_new] = places.try_emplace(key, all.size());
      if (is_new) all.push_back({key.first, key.second});
      add_row(row, item, all[place->second]);
    }
  }
  if (all.empty()) sheet_.reject_all();
  if (has_row_per_item()) {
    group_by_product(all);
    return all;
  }
  if (!out_of_stock_.empty()) leave_out_unknown(all);
  std::sort(all.begin(), all.end(), [](const History& a, const History& b) {
    return Key(a.product, a.warehouse) < Key(b.product, b.warehouse);
  });
  check_unused_columns(*this, all);
  return all;
}

std::vector<Day> HistoryFile::covered_days(const std::vector<History>& histories) const {
  std::vector<Day> days;
  if (!has_row_per_item()) {
    for (const History& history : histories) {
      for (const std::size_t row : history.rows) days.push_back(dates_.days[row]);
    }
    std::sort(days.begin(), days.end());
    return days;
  }
  std::map<Day, bool> filled;
  for (std::size_t i = 0; i < dates_.columns.size(); ++i) {
    for (std::size_t row = 0; row < sheet_.rows(); ++row) {
      if (sheet_.skipped(row)) continue;
      bool& any = filled[dates_.day_at(row, i)];
      any = any || !sheet_.cell(row, dates_.columns[i]).empty();
      if (any && dates_.shifts.empty()) break;
    }
  }
  const auto is_filled = [](const auto& day) { return day.second; };
  const auto last = std::find_if(filled.rbegin(), filled.rend(), is_filled).base();
  for (auto day = std::find_if(filled.begin(), last, is_filled); day != last; ++day)
    days.push_back(day->first);
  if (days.empty()) throw InputError(sheet_.name() + ": every period's column is empty");
  if (days.size() < filled.size()) {
    sheet_.reader().log().note(
        fmt::format("{}: {} {}s at the ends are empty for every item, and are left out; write 0 if "
                    "nothing sold",
                    sheet_.name(), filled.size() - days.size(), grain_name(dates_.grain)));
  }
  return days;
}

std::string HistoryFile::subject(const History& history) const {
  if (!has_products()) return in_quotes(history.warehouse);
  return in_quotes(history.product) +
         (has_warehouses() ? " at " + in_quotes(history.warehouse) : "");
}

}  // namespace cli
