#include "input/histories/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "input/fields/labels.hpp"
#include "text.hpp"

namespace cli {

HistoryFile::HistoryFile(const std::string& path, std::string_view fields,
                         std::string_view date_order, Reader& reader, Holds holds)
    : holds_(holds),
      sheet_(path, fields, reader),
      numbers_(sheet_),
      product_(sheet_.find("product")),
      warehouse_(sheet_.find("warehouse")) {
  check_labels(sheet_, product_);
  check_labels(sheet_, warehouse_);
  dates_ = read_dates(sheet_, date_order);
  if (!has_row_per_item()) {
    take_line_quantities();
    return;
  }
  if (sheet_.rows() > 1 && warehouse_ == nullptr) sheet_.require("product");
  check_unique(sheet_, warehouse_, product_);
  const double blank = holds == Holds::forecast ? std::nan("") : 0;
  for (const std::size_t column : dates_.columns)
    quantities_.push_back(&numbers_.optional(sheet_.take(column, "quantity"), blank));
}

void HistoryFile::take_line_quantities() {
  if (holds_ == Holds::forecast) {
    const bool as_sales = !sheet_.offers("forecast") && sheet_.offers("quantity");
    const Sheet::Source* means = sheet_.require(as_sales ? "quantity" : "forecast");
    return quantities_.push_back(&numbers_.optional(means, std::nan("")));
  }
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

void HistoryFile::add_row(std::size_t row, History& history) const {
  history.rows.push_back(static_cast<std::uint32_t>(row));
  if (!out_of_stock_.empty() && out_of_stock_[row]) history.unknown.push_back(dates_.days[row]);
  if (!has_row_per_item()) history.lines.push_back({dates_.days[row], (*quantities_[0])[row]});
  for (std::size_t i = 0; i < dates_.columns.size(); ++i) {
    if ((*quantities_[i])[row] != 0 || holds_ == Holds::forecast)
      history.lines.push_back({dates_.days[i], (*quantities_[i])[row]});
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
    auto& lines = history.lines;
    lines.erase(std::remove_if(lines.begin(), lines.end(), is_unknown), lines.end());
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
    const Key key(sheet_.label(product_, row),
                  warehouse_ != nullptr ? sheet_.label(warehouse_, row) : "main");
    const auto [place, is_new] = places.try_emplace(key, all.size());
    if (is_new) all.push_back({key.first, key.second});
    add_row(row, all[place->second]);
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

std::string HistoryFile::subject(const History& history) const {
  if (!has_products()) return in_quotes(history.warehouse);
  return in_quotes(history.product) +
         (has_warehouses() ? " at " + in_quotes(history.warehouse) : "");
}

}  // namespace cli
