#pragma once

#include <restock/planning/detail/checks.hpp>
#include <restock/planning/detail/product_planner.hpp>
#include <restock/planning/detail/together/allocator.hpp>
#include <restock/planning/detail/together/curve.hpp>
#include <string_view>

// A catalogue's forecasts under shared limits. One period's forecasts are one problem for the joint
// solver, and each item gets its "allotment" from that.
namespace restock::detail {

/// One period's joint plan.
struct JointPeriod {
  std::vector<Allotment> allotments;  ///< By item.
  LimitReport report;
  std::vector<ProductPlan> products{};  ///< With full effort only. Their lift is taken off.

  /// Whether the limits could be met, for the items that have a plan.
  bool fits() const {
    return std::all_of(report.refusals.begin(), report.refusals.end(), is_of_item);
  }

  static bool is_of_item(const InvalidField& error) {
    return std::string_view(error.owner()) == "item";
  }
};

class JointPeriods {
 public:
  /// It refers to its arguments, which must outlive it. `products` has the items of each.
  JointPeriods(const std::vector<Item>& items,
               const std::vector<std::vector<std::size_t>>& products,
               const CatalogueOptions& options)
      : items_(items), products_(products), options_(options) {}

  JointPeriod plan(const std::vector<Forecast>& forecasts, std::size_t period, double lift,
                   Effort effort) {
    std::vector<Stocked> stocked(products_.size());
    for_each_index(options_.for_each, products_.size(), [&](std::size_t k) {
      stocked[k] = stock(ProductPlanner(items_, forecasts, products_[k], options_, lift), period);
    });
    const Allocation allocation = allocator_.run(
        {rows_of(stocked), options_.goal, options_.limits, options_.for_each}, effort);
    JointPeriod joint{allotments_of(allocation), allocation.report};
    for (std::size_t k = 0; k < products_.size(); ++k) {
      if (const std::optional<InvalidField>& error = stocked[k].refusal)
        joint.report.refusals.push_back(blamed_on(
            "item", static_cast<Eigen::Index>(products_[k][position(error->index())]), *error));
    }
    if (effort != Effort::full || !joint.fits()) return joint;
    add_curve(allocation, joint.report);
    joint.products = allocation.product_plans(products_.size());
    for (std::size_t k = 0; k < products_.size(); ++k)
      take_off_lift(joint.products[k], stocked[k].lift);
    return joint;
  }

 private:
  /// One product in one period.
  struct Stocked {
    std::optional<Network<>> network{};
    std::optional<InvalidField> refusal{};
    double lift = 0;
  };

  static Stocked stock(const ProductPlanner& planner, std::size_t period) try {
    return {planner.network(period), std::nullopt, planner.lift(period)};
  } catch (const InvalidField& error) {
    return {std::nullopt, error};
  }

  std::vector<Row> rows_of(const std::vector<Stocked>& stocked) const {
    std::vector<Row> rows;
    rows.reserve(items_.size());
    for (std::size_t k = 0; k < products_.size(); ++k) {
      const std::optional<Network<>>& network = stocked[k].network;
      for (Eigen::Index place = 0; network && place < network->size(); ++place) {
        const std::size_t item = products_[k][position(place)];
        rows.push_back({&*network, place, k, item, terms_of(items_[item]), stocked[k].lift});
      }
    }
    return rows;
  }

  /// For an item that has no demand in this period, or no plan: its own goal, and no prices.
  Allotment allotment_apart(const Item& item, const JointProblem& problem) const {
    Target target = target_that_counts(item.target, options_.goal);
    if (target.kind == Target::none && problem.buys_fill_rate())
      target = {Target::fill_rate,
                (std::max)(options_.limits.min_fill_rate, SharedLimits().min_fill_rate)};
    return {target, item.warehouse.holding_cost};
  }

  std::vector<Allotment> allotments_of(const Allocation& allocation) const {
    std::vector<Allotment> all;
    all.reserve(items_.size());
    for (const Item& item : items_) all.push_back(allotment_apart(item, allocation.problem));
    const std::vector<Row>& rows = allocation.problem.rows();
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].warehouse().demand_mean == 0) continue;
      const RowChoice& choice = allocation.selection.choices[i];
      const Target service{choice.service.kind, shifted(choice.service.value, -rows[i].lift)};
      all[rows[i].item] = {
          service, allocation.holding[i],
          PeriodPlan{0, choice.policy.order_quantity, choice.policy.reorder_point}};
    }
    return all;
  }

  const std::vector<Item>& items_;
  const std::vector<std::vector<std::size_t>>& products_;
  const CatalogueOptions& options_;
  Allocator allocator_;
};

}  // namespace restock::detail
