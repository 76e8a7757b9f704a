#pragma once

#include <restock/model/fit.hpp>
#include <restock/planning/together.hpp>

#include "support/random.hpp"

// Small invented catalogues in whole units, and their best plans by trying every policy.
namespace enumerated {

using namespace restock;

constexpr int kMostLot = 8;
constexpr int kHighestPoint = 16;
constexpr double kHighestLevel = 0.9999;  // Far above any that these penalties pay for.
constexpr std::size_t kSites = 2;

struct Catalogue {
  std::vector<Network<>> products;
  std::vector<ItemTerms> items;
  PlanningGoal goal;
  SharedLimits limits;
};

struct Shape {
  int products = 3;
  int warehouses = 1;
  bool reviewed = false;
  Shortage shortage = Shortage::lost_sales;
  bool penalties = false;
};

inline Catalogue invent(Random& random, const Shape& shape) {
  Catalogue catalogue;
  for (int k = 0; k < shape.products; ++k) {
    const double price = random.spread(2, 40);
    const double volume = random.spread(0.5, 3);
    Warehouses warehouses;
    std::vector<Distribution<>> demands;
    for (int i = 0; i < shape.warehouses; ++i) {
      // Over 1.28 demand can be steady, and a shared level then takes long to find.
      const double mean = random.spread(0.3, shape.warehouses > 1 ? 1.25 : 1.5);
      Warehouse<> w{mean, std::sqrt(mean), 1.0 + random.below(2), random.spread(1, 12),
                    price * random.uniform(0.03, 0.08)};
      w.penalty_cost = shape.penalties ? price * random.spread(0.5, 3) : 0;
      w.order_multiple = 1;
      w.max_order = kMostLot;
      if (shape.reviewed) w.review_period = 1;
      warehouses.push_back(w);
      demands.push_back(fit(Family::poisson, w));
      catalogue.items.push_back({{price, volume, static_cast<std::size_t>(k + i) % kSites}});
    }
    catalogue.products.emplace_back(warehouses, shape.shortage, demands);
  }
  return catalogue;
}

/// The cost, the weighted demand that is not met, the value of the stock, and each site's volume.
using Use = Eigen::Array<double, 3 + kSites, 1>;

inline bool is_within(const Use& use, const Use& limits) {
  return std::equal(use.data(), use.data() + Use::SizeAtCompileTime, limits.data(),
                    std::less_equal<>());
}

inline double weight(const Catalogue& catalogue, std::size_t item) {
  return catalogue.limits.overall == Overall::value ? catalogue.items[item].footprint.unit_cost : 1;
}

inline Use use_of(const Catalogue& catalogue, std::size_t item, double demand, double quantity,
                  const Performance<>& figures) {
  const Footprint& unit = catalogue.items[item].footprint;
  const double stock = std::max(quantity / 2 + figures.safety_stock, 0.0);
  Use use = Use::Zero();
  use.head<3>() << figures.cost.total(), weight(catalogue, item) * demand * (1 - figures.fill_rate),
      unit.unit_cost * stock;
  use[static_cast<Eigen::Index>(3 + unit.site)] = unit.volume * stock;
  return use;
}

/// The policies of some of a product's warehouses, which all belong to the levels in (low, high].
struct Option {
  Use use = Use::Zero();
  double low = 0;
  double high = 1;
};

inline std::vector<Option> policies(const Catalogue& catalogue, const Network<>& network,
                                    Eigen::Index i, std::size_t item) {
  const Warehouse<>& w = network.warehouse(i);
  const Target& own = catalogue.items[item].target;
  const double floor = own.kind == Target::none ? catalogue.limits.min_fill_rate : own.value;
  const bool lost = network.shortage() == Shortage::lost_sales;
  std::vector<Option> all;
  if (floor == 0 && w.penalty_cost == 0) {
    Performance<> unstocked;
    unstocked.fill_rate = 0;
    all.push_back({use_of(catalogue, item, w.demand_mean, 0, unstocked)});
  }
  for (int q = std::max(static_cast<int>(w.min_order), 1); q <= w.max_order; ++q) {
    double below = 0;
    for (int r = lost ? 0 : -q; r <= kHighestPoint; ++r) {
      const Performance<> figures = performance(network, i, q, r);
      const Use use = use_of(catalogue, item, w.demand_mean, q, figures);
      if (w.penalty_cost > 0 && figures.service_level >= 0.5)
        all.push_back({use, below, figures.service_level});
      below = std::max(below, figures.service_level);
      if (w.penalty_cost > 0 && below > kHighestLevel) break;
      if (w.penalty_cost > 0 || figures.fill_rate < floor) continue;
      all.push_back({use});
      if (own.kind != Target::none) break;
    }
  }
  return all;
}

/// Those that no other beats in every use.
inline std::vector<Use> undominated(std::vector<Option> options) {
  std::sort(options.begin(), options.end(),
            [](const Option& a, const Option& b) { return a.use[0] < b.use[0]; });
  std::vector<Use> kept;
  for (const Option& option : options) {
    const auto beats = [&](const Use& other) { return is_within(other, option.use); };
    if (std::none_of(kept.begin(), kept.end(), beats)) kept.push_back(option.use);
  }
  return kept;
}

class Enumeration {
 public:
  explicit Enumeration(const Catalogue& catalogue) {
    std::size_t item = 0;
    for (const Network<>& network : catalogue.products) {
      std::vector<Option> sums(1);
      for (Eigen::Index i = 0; i < network.size(); ++i, ++item) {
        demand_ += weight(catalogue, item) * network.warehouse(i).demand_mean;
        sums = combined(sums, policies(catalogue, network, i, item));
      }
      products_.push_back(undominated(sums));
    }
  }

  double demand() const { return demand_; }

  /// The least use of `objective` within `limits`; infinite if nothing fits.
  double least(Eigen::Index objective, Use limits) const {
    limits[objective] = HUGE_VAL;
    descend(0, Use::Zero(), objective, limits);
    return limits[objective];
  }

  Use limits_of(const Catalogue& catalogue) const {
    Use limits = Use::Constant(HUGE_VAL);
    if (catalogue.limits.overall != Overall::none && catalogue.goal.target.kind != Target::none)
      limits[1] = (1 - catalogue.goal.target.value) * demand_;
    limits[2] = catalogue.limits.budget;
    std::copy(catalogue.limits.room.begin(), catalogue.limits.room.end(), limits.data() + 3);
    return limits;
  }

 private:
  static std::vector<Option> combined(const std::vector<Option>& some,
                                      const std::vector<Option>& more) {
    std::vector<Option> sums;
    for (const Option& a : some) {
      for (const Option& b : more) {
        const Option sum{a.use + b.use, std::max(a.low, b.low), std::min(a.high, b.high)};
        if (sum.low < sum.high) sums.push_back(sum);
      }
    }
    return sums;
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  void descend(std::size_t product, const Use& so_far, Eigen::Index objective, Use& limits) const {
    if (!is_within(so_far, limits)) return;
    if (product == products_.size()) {
      limits[objective] = so_far[objective];
      return;
    }
    for (const Use& use : products_[product]) descend(product + 1, so_far + use, objective, limits);
  }

  std::vector<std::vector<Use>> products_;
  double demand_ = 0;
};

/// What `plan` uses, priced afresh from its policies.
inline Use use_of(const Catalogue& catalogue, const JointPlan& plan) {
  Use use = Use::Zero();
  std::size_t item = 0;
  for (std::size_t k = 0; k < catalogue.products.size(); ++k) {
    const Network<>& network = catalogue.products[k];
    for (Eigen::Index i = 0; i < network.size(); ++i, ++item) {
      const Policy& policy = plan.products.at(k).policies.at(static_cast<std::size_t>(i));
      Performance<> figures;
      figures.fill_rate = 0;
      if (policy.order_quantity > 0)
        figures = performance(network, i, policy.order_quantity, policy.reorder_point);
      use +=
          use_of(catalogue, item, network.warehouse(i).demand_mean, policy.order_quantity, figures);
    }
  }
  return use;
}

inline JointPlan plan(const Catalogue& catalogue) {
  return plan_together(catalogue.products, catalogue.items, catalogue.goal, catalogue.limits);
}

}  // namespace enumerated
