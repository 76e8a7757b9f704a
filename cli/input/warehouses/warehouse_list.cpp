#include "input/warehouses/warehouse_list.hpp"

#include <algorithm>

#include "input/fields/name_index.hpp"
#include "text.hpp"

namespace cli {

WarehouseList::WarehouseList(const Sheet& sheet, std::vector<WarehouseRow> rows,
                             restock::Shortage shortage, std::string time_unit)
    : sheet_(&sheet),
      shortage_(shortage),
      rows_(std::move(rows)),
      time_unit_(std::move(time_unit)) {
  if (rows_.empty()) sheet.reject_all();
  sheet.reader().list_skipped_rows();
  NameIndex known;
  std::vector<std::size_t> places(rows_.size());
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const bool same = i > 0 && rows_[i].product == rows_[i - 1].product;
    places[i] = same ? places[i - 1] : known.number(rows_[i].product);
    if (places[i] == products_.size()) products_.push_back({rows_[i].product, 0, 0});
    ++products_[places[i]].last;
  }
  std::size_t first = 0;
  for (Product& product : products_) {
    const std::size_t count = product.last;
    product.first = product.last = first;
    first += count;
  }
  for (std::size_t& place : places) place = products_[place].last++;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    while (places[i] != i) {  // Each swap puts one row in its place.
      std::swap(rows_[i], rows_[places[i]]);
      std::swap(places[i], places[places[i]]);
    }
  }
}

bool WarehouseList::has_targets(const Product& product) const {
  return std::any_of(rows_.data() + product.first, rows_.data() + product.last,
                     [](const WarehouseRow& row) { return row.target.kind != Target::none; });
}

void WarehouseList::keep_names() {
  std::size_t size = 0;
  for (const Product& product : products_) size += product.name.size();
  for (const WarehouseRow& row : rows_) size += row.name.size();
  names_.reserve(size);  // It must not move.
  const auto keep = [&](std::string_view& name) {
    names_.insert(names_.end(), name.begin(), name.end());
    name = {names_.data() + names_.size() - name.size(), name.size()};
  };
  for (Product& product : products_) {
    keep(product.name);
    for (std::size_t i = product.first; i < product.last; ++i) {
      rows_[i].product = product.name;
      keep(rows_[i].name);
    }
  }
}

restock::Network<> WarehouseList::network(const Product& product) const {
  std::vector<restock::Warehouse<>> warehouses;
  std::vector<restock::Distribution<>> distributions;  // None, if all demand is normal.
  warehouses.reserve(product.last - product.first);
  for (std::size_t i = product.first; i < product.last; ++i) {
    warehouses.push_back(rows_[i].warehouse);
    if (!rows_[i].other_demand) continue;
    distributions.resize(product.last - product.first);
    distributions[i - product.first] = rows_[i].demand().distribution;
  }
  return restock::Network<>(std::move(warehouses), shortage_, std::move(distributions));
}

bool WarehouseList::is_reviewed() const {
  return std::any_of(rows_.begin(), rows_.end(), [](const WarehouseRow& row) {
    return row.warehouse.review_period.has_value();
  });
}

std::string subject_of(const WarehouseRow& row) {
  return (row.product.empty() ? "" : in_quotes(row.product) + " at ") + in_quotes(row.name);
}

}  // namespace cli
