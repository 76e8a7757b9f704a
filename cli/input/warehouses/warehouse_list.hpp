#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <restock/model/fit.hpp>
#include <restock/planning/joint_plan.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "input/fields/sheet.hpp"

namespace cli {

using restock::Target;

/// One checked row. It is kept small, since there can be millions.
struct WarehouseRow {
  struct Demand {
    std::string_view family = "normal";
    restock::Distribution<> distribution{};
  };

  std::string_view product;
  std::string_view name;
  restock::Warehouse<> warehouse;
  Target target{};
  std::uint32_t row = 0;  ///< In the sheet.
  bool is_hub = false;
  std::unique_ptr<const Demand> other_demand{};  ///< Null for normal demand.

  const Demand& demand() const {
    static const Demand normal;
    return other_demand ? *other_demand : normal;
  }
  void set_demand(Demand given) {
    if (given.family != "normal") other_demand = std::make_unique<Demand>(std::move(given));
  }
};

/// How warnings call a row.
std::string subject_of(const WarehouseRow& row);

/// The rows from `first` up to `last` share a service level.
struct Product {
  std::string_view name;
  std::size_t first;
  std::size_t last;
};

/// Checked warehouses, grouped by product in order of appearance. It refers to its sheet.
class WarehouseList {
 public:
  WarehouseList(const Sheet& sheet, std::vector<WarehouseRow> rows, restock::Shortage shortage,
                std::string time_unit);

  const Sheet& sheet() const { return *sheet_; }
  const std::vector<WarehouseRow>& rows() const { return rows_; }
  const std::vector<Product>& products() const { return products_; }
  const std::string& time_unit() const { return time_unit_; }
  restock::Shortage shortage() const { return shortage_; }
  bool is_reviewed() const;
  bool has_targets() const { return has_targets({"", 0, rows_.size()}); }
  bool has_targets(const Product& product) const;

  /// Under shared limits only. They are by row of the sheet, and have no target or site.
  const std::vector<restock::ItemTerms>& terms() const { return terms_; }
  void set_terms(std::vector<restock::ItemTerms> terms) { terms_ = std::move(terms); }

  /// Copies the names, so that the sheet may forget its cells.
  void keep_names();

  restock::Network<> network(const Product& product) const;

  std::string subject(std::size_t index) const { return subject_of(rows_[index]); }

 private:
  const Sheet* sheet_;
  restock::Shortage shortage_;
  std::vector<WarehouseRow> rows_;
  std::vector<Product> products_;
  std::string time_unit_;
  std::vector<char> names_;
  std::vector<restock::ItemTerms> terms_;
};

}  // namespace cli
