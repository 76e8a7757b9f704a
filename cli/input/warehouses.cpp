#include "input/warehouses.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>

#include "input/distributions.hpp"
#include "input/stock_columns.hpp"
#include "text.hpp"

namespace cli {
namespace {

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

  /// Whether the row's distribution takes its spread from demand_sd.
  bool needs_deviation(std::size_t row) const {
    const std::string_view name = sheet_.label(names_, row);
    return !is_one_of(name.empty() ? std::string(usual_) : lower(name), "poisson|empirical");
  }

  void fill(WarehouseRow& entry) const {
    const std::string_view name = sheet_.label(names_, entry.row);
    entry.family = name.empty() ? usual_ : standard_family(name);
    entry.distribution =
        make_distribution(entry.family, entry.warehouse, sheet_.label(samples_, entry.row),
                          sheet_.reader().flags().decimal);
  }

 private:
  const Sheet& sheet_;
  const Sheet::Source* names_;
  const Sheet::Source* samples_;
  std::string_view usual_ = "normal";
};

/// Poisson and empirical demand bring their own spread, which the baseline and the simulator then
/// read from the warehouse. Returns a warning if the row says otherwise.
std::string_view adopt_own_spread(WarehouseRow& entry) {
  restock::Warehouse<>& w = entry.warehouse;
  if (entry.distribution.empty()) return {};
  const double mean = w.lead_time_demand_mean();
  const double stated = w.lead_time_demand_sd();
  if (entry.family == "poisson") {
    const bool certain = stated == 0 || (w.review_period && w.demand_sd == 0);
    w.demand_sd = std::sqrt(w.demand_mean);
    if (!w.review_period) w.lead_time_sd = 0;
    if (certain || std::abs(stated / w.lead_time_demand_sd() - 1) < 0.1 || mean == 0) return {};
    return "Poisson demand takes its spread from its mean, and the stated deviations differ from "
           "that; negative-binomial or gamma would use them";
  }
  if (entry.family != "empirical") return {};
  const double own_mean = entry.distribution.mean();
  if (stated == 0 && w.lead_time > 0) {  // For normal demand the shortage at the mean is 0.3989·σ.
    w.demand_sd = entry.distribution.shortage(own_mean) / 0.3989 / std::sqrt(w.lead_time);
  }
  if (std::abs(own_mean - mean) <= 0.1 * mean) return {};
  return "the samples' mean is over 10% away from demand_mean times lead_time; samples must be "
         "demands over a whole lead time";
}

}  // namespace

WarehouseFile::WarehouseFile(const std::string& path, const ModelChoice& choice, Reader& reader)
    : sheet_(path, kWarehouseFields, reader),
      shortage_(choice.shortage),
      product_(sheet_.find("product")) {
  read_rows(choice);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const std::string_view warning = adopt_own_spread(rows_[i]);
    if (!warning.empty()) reader.log().warn(warning, subject(i));
  }
}

void WarehouseFile::read_rows(const ModelChoice& choice) {
  Log& log = sheet_.reader().log();
  // A list of products may leave out the name of its one warehouse.
  const Sheet::Source* names =
      product_ != nullptr ? sheet_.find("warehouse") : sheet_.require("warehouse");
  sheet_.check_labels(product_);
  sheet_.check_labels(names);
  check_unique(sheet_, names, product_);

  const DemandColumns demand(sheet_, choice.distribution);
  bool needs_deviation = false;
  for (std::size_t row = 0; row < sheet_.rows() && !needs_deviation; ++row)
    needs_deviation = demand.needs_deviation(row);
  NumberColumns numbers(sheet_);
  const std::vector<double>& means = numbers.required("demand_mean");
  if (needs_deviation) sheet_.require("demand_sd");
  const std::vector<double>& deviations = numbers.optional("demand_sd", 0);
  if (const Sheet::Source* source = sheet_.find("demand_sd")) {
    for (std::size_t row = 0; row < sheet_.rows(); ++row) {
      if (sheet_.skipped(row) || !sheet_.cell(*source, row).empty() || !demand.needs_deviation(row))
        continue;
      log.error(sheet_.where(row, "demand_sd") +
                ": the cell is empty; fill it in, with 0 for certain demand");
    }
  }
  const StockColumns stock(sheet_, numbers, choice.needs_penalty,
                           "; without one, set a target such as --fill-rate 0.98");
  if (!choice.needs_penalty && sheet_.offers("penalty_cost")) {
    log.warn("penalty_cost is left out: the fill-rate target takes its place");
  }
  const std::vector<double>& least = numbers.optional("min_order", 0);
  const std::vector<double>& most =
      numbers.optional("max_order", std::numeric_limits<double>::infinity());
  const std::vector<double>& packs = numbers.optional("order_multiple", 0);
  numbers.settle();
  sheet_.note_columns();
  time_unit_ = sheet_.reader().finish();

  const std::vector<std::size_t> places = group_by_product();
  rows_.resize(sheet_.rows());
  for (std::size_t row = 0; row < sheet_.rows(); ++row) {
    WarehouseRow& entry = rows_[places[row]];
    entry = {
        row, names != nullptr ? sheet_.label(names, row) : "main", {}, stock.warehouse(row), {}};
    restock::Warehouse<>& w = entry.warehouse;
    w.demand_mean = means[row];
    w.demand_sd = deviations[row];
    w.min_order = least[row];
    w.max_order = most[row];
    w.order_multiple = packs[row];
    try {
      // One at a time, so that every bad row is reported.
      const restock::Network<> checked({w});
      demand.fill(entry);
      if (!entry.distribution.empty()) restock::Network<>({w}, shortage_, {entry.distribution});
    } catch (const restock::InvalidField& error) {
      report(error, sheet_, row);
    } catch (const std::invalid_argument& error) {
      log.error(fmt::format("{}: {}", sheet_.where(row), error.what()));
    }
  }
  log.throw_if_errors();
}

/// Returns each sheet row's place in `rows_`.
std::vector<std::size_t> WarehouseFile::group_by_product() {
  std::unordered_map<std::string_view, std::size_t> known(sheet_.rows());
  std::vector<std::size_t> places(sheet_.rows());
  for (std::size_t row = 0; row < sheet_.rows(); ++row) {
    const auto [entry, is_new] = known.try_emplace(sheet_.label(product_, row), products_.size());
    if (is_new) products_.push_back({entry->first, 0, 0});
    places[row] = entry->second;
    ++products_[entry->second].last;
  }
  std::size_t first = 0;
  for (Product& product : products_) {
    const std::size_t count = product.last;
    product.first = product.last = first;
    first += count;
  }
  for (std::size_t& place : places) place = products_[place].last++;
  return places;
}

restock::Network<> WarehouseFile::network(const Product& product) const {
  std::vector<restock::Warehouse<>> warehouses;
  std::vector<restock::Distribution<>> distributions;
  for (std::size_t i = product.first; i < product.last; ++i) {
    warehouses.push_back(rows_[i].warehouse);
    distributions.push_back(rows_[i].distribution);
  }
  return restock::Network<>(std::move(warehouses), shortage_, std::move(distributions));
}

bool WarehouseFile::is_reviewed() const {
  return std::any_of(rows_.begin(), rows_.end(), [](const WarehouseRow& row) {
    return row.warehouse.review_period.has_value();
  });
}

std::string WarehouseFile::subject(std::size_t index) const {
  const std::string name = in_quotes(rows_[index].name);
  return product_ == nullptr ? name
                             : in_quotes(sheet_.label(product_, rows_[index].row)) + " at " + name;
}

}  // namespace cli
