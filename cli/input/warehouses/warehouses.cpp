#include "input/warehouses/warehouses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <restock/planning/own_spread.hpp>

#include "input/fields/labels.hpp"
#include "input/warehouses/distributions.hpp"
#include "input/warehouses/hub_rows.hpp"
#include "input/warehouses/stock_columns.hpp"
#include "text.hpp"

namespace cli {
namespace {

/// Has the library check a row, and gives it its distribution. Throws `std::invalid_argument`.
void complete_row(WarehouseRow& entry, std::string_view family, restock::Shortage shortage,
                  std::string_view samples, std::string_view decimal) {
  const restock::Network<> checked({entry.warehouse});
  const restock::Distribution<> demand =
      make_distribution(family, entry.warehouse, samples, decimal);
  if (!demand.empty()) restock::Network<>({entry.warehouse}, shortage, {demand});
  entry.set_demand({family, demand});
}

/// Gives each row its distribution: its own cell's, else the flag's.
class DemandColumns {
 public:
  DemandColumns(Sheet& sheet, const std::string& flag)
      : sheet_(sheet), names_(sheet.find("distribution")), samples_(sheet.find("samples")) {
    if (!flag.empty()) usual_ = standard_family(flag);
    if (!flag.empty() && names_ != nullptr) {
      sheet.reader().log().note(
          "--distribution applies only to rows whose distribution cell is empty");
    }
  }

  /// All but Poisson and empirical demand take their spread from demand_sd.
  void require_deviations(Sheet& sheet, const std::vector<bool>& hubs) const {
    const Sheet::Source* source = sheet.find("demand_sd");
    for (std::size_t row = 0; row < sheet.rows(); ++row) {
      if (sheet.skipped(row) || hubs[row] ||
          (source != nullptr && !sheet.cell(*source, row).empty()))
        continue;
      const std::string_view name = sheet.label(names_, row);
      if (is_one_of(name.empty() ? std::string(usual_) : lower(name), "poisson|empirical"))
        continue;
      if (sheet.require("demand_sd") == nullptr) return;
      sheet.reject(row, "demand_sd", "the cell is empty; fill it in, with 0 for certain demand");
    }
  }

  /// `supplied` is null without a hub.
  void fill(WarehouseRow& entry, restock::Shortage shortage, SuppliedRows* supplied) const {
    const std::string_view name = sheet_.label(names_, entry.row);
    std::string_view family = name.empty() ? usual_ : standard_family(name);
    if (supplied != nullptr) supplied->adapt(family, entry.warehouse);
    complete_row(entry, family, shortage, sheet_.label(samples_, entry.row),
                 sheet_.reader().flags().decimal);
  }

 private:
  const Sheet& sheet_;
  const Sheet::Source* names_;
  const Sheet::Source* samples_;
  std::string_view usual_ = "normal";
};

/// A column of targets counts if a flag picks it, or if nothing else says which plan is wanted.
/// Fill rates also count beside an overall one, and its empty cells are then left to that.
class TargetColumn {
 public:
  TargetColumn(Sheet& sheet, NumberColumns& numbers, const ModelChoice& choice) {
    const bool penalty = sheet.offers("penalty_cost") && !choice.overall;
    const bool picked =
        sheet.reader().is_flagged("fill_rate") || sheet.reader().is_flagged("service_level");
    if (choice.overall && !picked) {
      kind_ = sheet.offers("fill_rate") ? Target::fill_rate : Target::none;
    } else if (choice.overall || (choice.target.kind == Target::none && (picked || !penalty))) {
      kind_ = target_on_offer({&sheet});
    }
    const bool shared = choice.has_shared_aim() && !penalty;
    const char* field = kind_ == Target::service_level ? "service_level" : "fill_rate";
    if (kind_ != Target::none)
      values_ = shared ? &numbers.optional(field, std::nan("")) : &numbers.required(field);
    const Target::Kind kind = std::max(kind_, choice.target.kind);
    uses_penalty_ = (kind == Target::none && !shared) || (kind == Target::service_level && penalty);
  }

  bool uses_penalty() const { return uses_penalty_; }
  Target of(std::size_t row) const {
    return values_ == nullptr || std::isnan((*values_)[row]) ? Target{}
                                                             : Target{kind_, (*values_)[row]};
  }

 private:
  Target::Kind kind_ = Target::none;
  const std::vector<double>* values_ = nullptr;
  bool uses_penalty_;
};

/// What shared limits need of each row.
class JointColumns {
 public:
  JointColumns(Sheet& sheet, NumberColumns& numbers, const ModelChoice& choice)
      : points_(numbers.optional("current_reorder_point", std::nan(""))),
        quantities_(numbers.optional("current_order_quantity", 0)) {
    if (choice.needs_prices()) {
      prices_ = &numbers.required("unit_cost", "; it gives the stock its value");
    } else if (sheet.offers("unit_cost")) {
      prices_ = &numbers.optional("unit_cost", 0);
    }
    if (choice.room && sheet.offers("volume")) volumes_ = &numbers.required("volume");
    if (choice.room) note_volumes(volumes_ != nullptr, sheet.reader().log());
  }

  std::vector<restock::ItemTerms> terms() const {
    std::vector<restock::ItemTerms> all(points_.size());
    for (std::size_t row = 0; row < all.size(); ++row) {
      if (prices_ != nullptr) all[row].footprint.unit_cost = (*prices_)[row];
      if (volumes_ != nullptr) all[row].footprint.volume = (*volumes_)[row];
      if (!std::isnan(points_[row])) all[row].current_reorder_point = points_[row];
      if (quantities_[row] != 0) all[row].current_order_quantity = quantities_[row];
    }
    return all;
  }

 private:
  const std::vector<double>& points_;
  const std::vector<double>& quantities_;
  const std::vector<double>* prices_ = nullptr;
  const std::vector<double>* volumes_ = nullptr;
};

/// Returns a warning if the row states another spread than its distribution has.
std::string_view adopt_own_spread(WarehouseRow& entry) {
  const auto& [family, distribution] = entry.demand();
  if (distribution.empty()) return {};
  if (family == "empirical") {
    if (restock::adopt_spread(entry.warehouse, distribution)) return {};
    return "the samples' mean is over 10% away from demand_mean times lead_time; samples must be "
           "demands over a whole lead time";
  }
  if (restock::adopt_spread(entry.warehouse, reviewed_family(family))) return {};
  return "Poisson demand takes its spread from its mean, and the stated deviations differ from "
         "that; negative-binomial or gamma would use them";
}

}  // namespace

void note_volumes(bool has_volumes, Log& log) {
  if (!has_volumes)
    log.note("no column holds volume, so --room counts units; --column volume=HEADER picks one");
}

Target::Kind target_on_offer(const std::vector<const Sheet*>& sheets) {
  const Reader& reader = sheets.front()->reader();
  const auto offered = [&](std::string_view field, std::string_view other) {
    return (reader.is_flagged(field) || !reader.is_flagged(other)) &&
           std::any_of(sheets.begin(), sheets.end(),
                       [&](const Sheet* sheet) { return sheet->offers(field); });
  };
  const bool level = offered("service_level", "fill_rate");
  const bool fill_rate = offered("fill_rate", "service_level");
  if (level && fill_rate) {
    reader.log().error(
        "there is both a service_level and a fill_rate; pick the target with --column "
        "service_level=HEADER or --column fill_rate=HEADER");
  }
  return level ? Target::service_level : fill_rate ? Target::fill_rate : Target::none;
}

WarehouseList read_warehouses(Sheet& sheet, const ModelChoice& choice) {
  Log& log = sheet.reader().log();
  const Sheet::Source* products = sheet.find("product");
  // A list of products may leave out the name of its one warehouse.
  const Sheet::Source* names =
      products != nullptr ? sheet.find("warehouse") : sheet.require("warehouse");
  check_labels(sheet, products);
  check_labels(sheet, names);
  check_unique(sheet, names, products);

  const DemandColumns demand(sheet, choice.distribution);
  NumberColumns numbers(sheet);
  const std::vector<bool> hubs = find_hub_rows(sheet, names, choice.hub);
  numbers.excuse(hubs, kNotOfHub);
  const std::vector<double>& means = numbers.required("demand_mean");
  demand.require_deviations(sheet, hubs);
  const std::vector<double>& deviations = numbers.optional("demand_sd", 0);
  const TargetColumn targets(sheet, numbers, choice);
  const StockColumns stock(sheet, numbers, targets.uses_penalty(),
                           "; without one, set a target such as --fill-rate 0.98");
  if (!targets.uses_penalty() && sheet.offers("penalty_cost")) {
    log.warn("penalty_cost is left out: the fill-rate target takes its place");
  }

  const NumberColumns::Optional packs = numbers.if_given("order_multiple", 0);
  std::optional<JointColumns> joint;
  if (choice.is_joint()) joint.emplace(sheet, numbers, choice);
  numbers.settle();
  sheet.note_columns();
  std::string time_unit = sheet.reader().finish();

  std::vector<WarehouseRow> rows;
  rows.reserve(sheet.rows());
  SuppliedRows supplied;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    stock.check_factors(row);
    if (sheet.skipped(row)) continue;
    WarehouseRow entry{sheet.label(products, row),
                       names != nullptr ? sheet.label(names, row) : "main", stock.warehouse(row),
                       targets.of(row), static_cast<std::uint32_t>(row)};
    restock::Warehouse<>& w = entry.warehouse;
    w.demand_mean = means[row];
    w.demand_sd = deviations[row];
    w.order_multiple = packs[row];
    try {  // One at a time, so that every bad row is reported.
      if (hubs[row]) {
        make_hub(entry, sheet);
      } else {
        demand.fill(entry, choice.shortage, choice.hub.empty() ? nullptr : &supplied);
      }
      if (const std::string_view warning = adopt_own_spread(entry); !warning.empty())
        log.warn(warning, subject_of(entry));
      rows.push_back(std::move(entry));
    } catch (const restock::InvalidField& error) {
      report(error, sheet, row);
    } catch (const std::invalid_argument& error) {
      sheet.reject(row, "", error.what());
    }
  }
  log.throw_if_errors();
  skip_with_hubs(sheet, products, hubs, rows);
  WarehouseList list(sheet, std::move(rows), choice.shortage, std::move(time_unit));
  if (joint) list.set_terms(joint->terms());
  if (choice.hub.empty()) return list;
  check_hubs(list, choice.hub, log);
  supplied.note(log);
  return list;
}

}  // namespace cli
