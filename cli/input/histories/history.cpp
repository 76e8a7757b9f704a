#include "input/histories/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "input/fields/labels.hpp"
#include "text.hpp"

namespace cli {

HistoryFile::HistoryFile(const std::string& path, std::string_view fields,
                         std::string_view date_order, Reader& reader)
    : sheet_(path, fields, reader),
      numbers_(sheet_),
      product_(sheet_.find("product")),
      warehouse_(sheet_.find("warehouse")) {
  check_labels(sheet_, product_);
  check_labels(sheet_, warehouse_);
  dates_ = read_dates(sheet_, date_order);
  if (!has_row_per_item()) {
    quantities_.push_back(&numbers_.required("quantity"));
    return;
  }
  if (sheet_.rows() > 1 && warehouse_ == nullptr) sheet_.require("product");
  check_unique(sheet_, warehouse_, product_);
  for (const std::size_t column : dates_.columns)
    quantities_.push_back(&numbers_.optional(sheet_.take(column, "quantity"), 0));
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
    History& history = all[place->second];
    history.rows.push_back(static_cast<std::uint32_t>(row));
    if (!has_row_per_item()) history.lines.push_back({dates_.days[row], (*quantities_[0])[row]});
    for (std::size_t i = 0; i < dates_.columns.size(); ++i) {
      if ((*quantities_[i])[row] != 0)
        history.lines.push_back({dates_.days[i], (*quantities_[i])[row]});
    }
  }
  if (all.empty()) sheet_.reject_all();
  if (has_row_per_item()) {
    std::unordered_map<std::string_view, std::size_t> order;
    for (const History& history : all) order.try_emplace(history.product, order.size());
    std::stable_sort(all.begin(), all.end(), [&](const History& a, const History& b) {
      return order[a.product] < order[b.product];
    });
    return all;
  }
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
