#include "commands/model_fit.hpp"

#include <fmt/format.h>

#include <cmath>
#include <restock/model/fit.hpp>

namespace cli {
namespace {

using restock::Family;

/// One policy, tried in models that are nearer to life than the one it came from.
struct Probe {
  const restock::Network<>& network;
  const restock::Warehouse<>& warehouse;
  const restock::Distribution<>& demand;
  const Policy& policy;
  Promise promise;

  double service(const restock::Performance<>& figures) const {
    return promise == Promise::level ? figures.service_level : figures.fill_rate;
  }

  /// Unknown if the family cannot take such demand.
  double service(Family family, std::optional<double> review_period) const try {
    restock::Warehouse<> w = warehouse;
    w.review_period = review_period;
    w.min_order = w.order_multiple = 0;
    w.max_order = HUGE_VAL;
    const restock::Network<> other({w}, network.shortage(), {restock::fit(family, w)});
    return service(restock::performance(other, 0, policy.order_quantity, policy.reorder_point));
  } catch (const std::invalid_argument&) {
    return kUnknown;
  }

  bool falls_short(double expected) const { return expected < service(policy.expected) - 0.02; }

  double z() const {
    return (policy.reorder_point - warehouse.lead_time_demand_mean()) /
           warehouse.lead_time_demand_sd();
  }

  /// Only to save time: whether normal demand, moved up by `shift` deviations, could lose two
  /// points.
  bool could_fall_short(double shift) const {
    return !((1 - service(policy.expected)) * std::expm1((std::abs(z()) + 1.3) * shift) < 0.02);
  }

  std::optional<double> with_undershoot() const {
    const double lump = warehouse.demand_sd / warehouse.demand_mean * warehouse.demand_sd;
    const double sigma = warehouse.lead_time_demand_sd();
    if (warehouse.review_period || !(lump > 0.08 * sigma)) return std::nullopt;
    if (demand.empty() &&
        !could_fall_short(lump / sigma * (0.5 + std::abs(z()) * lump / sigma / 4)))
      return std::nullopt;
    if (demand.empty() && !falls_short(service(Family::normal, 0))) return std::nullopt;
    const bool counted = demand.discrete() && lump > 1 - 1e-9 &&
                         policy.reorder_point == std::floor(policy.reorder_point);
    const Family family = counted ? Family::negative_binomial : Family::gamma;
    const double expected = service(family, 0);
    if (!demand.empty() && !(expected < service(family, std::nullopt) - 0.02)) return std::nullopt;
    return falls_short(expected) ? std::optional(expected) : std::nullopt;
  }

  std::optional<double> with_skew() const {
    if (!demand.empty()) return std::nullopt;
    const bool steady = warehouse.lead_time_demand_sd() < 0.1 * warehouse.lead_time_demand_mean();
    const double cv = warehouse.lead_time_demand_sd() / warehouse.lead_time_demand_mean();
    const bool slight = promise == Promise::level && cv < 0.3 && z() > 1 &&
                        !could_fall_short(cv / 3 * (z() * z() - 1));
    if ((steady || slight) && !warehouse.review_period) return std::nullopt;
    const double expected = service(Family::gamma, warehouse.review_period);
    return falls_short(expected) ? std::optional(expected) : std::nullopt;
  }
};

}  // namespace

void check_planning_cost(const Policy& policy, const char* remedy,
                         const std::function<std::string()>& subject, Log& log) {
  constexpr double kTolerated = 0.02;
  const double planned = policy.expected.cost.total();
  const double truth = policy.expected.true_cost;
  if (!(std::abs(truth - planned) > kTolerated * planned)) return;
  log.warn(
      fmt::format("normal demand under review is planned by a simpler cost, which is over {:.0f}% "
                  "from the true one here; {}",
                  100 * kTolerated, remedy),
      fmt::format("{} (planned {}, true {})", subject(), amount_text(planned), amount_text(truth)));
}

void check_fit(const restock::Network<>& network, Eigen::Index warehouse, const Policy& policy,
               Promise promise, const std::function<std::string()>& subject, Log& log) {
  const restock::Warehouse<>& w = network.warehouse(warehouse);
  if (w.demand_mean == 0) return;
  const restock::Distribution<>& demand = network.distribution(warehouse);
  const Probe probe{network, w, demand, policy, promise};
  const auto expecting = [&](double expected) {
    return fmt::format("{} (expect a {} of {:.0f}%, not {:.0f}%)", subject(),
                       promise == Promise::level ? "level" : "fill rate", 100 * expected,
                       100 * probe.service(policy.expected));
  };
  if (const std::optional<double> expected = probe.with_undershoot()) {
    log.warn(
        "customer orders jump past the reorder point, which this model leaves out; add --set "
        "review_period=0, or the time between your reviews",
        expecting(*expected));
  }
  constexpr double kOneInAHundred = 2.326;  // Deviations below a normal mean.
  if (const std::optional<double> expected = probe.with_skew()) {
    log.warn(
        "real demand is never negative and so is skewed, which normal demand is not; plan with "
        "--distribution gamma",
        expecting(*expected));
  } else if (!w.review_period &&
             (demand.empty() ? w.lead_time_demand_mean() < kOneInAHundred * w.lead_time_demand_sd()
                             : !demand.discrete() && demand.tail(0) < 0.99)) {
    log.warn(
        "the distribution gives negative lead-time demand a chance of over 1%; gamma fits better, "
        "or poisson or negative-binomial for a few whole units",
        subject());
  }
  if (demand.discrete() && policy.order_quantity < 10 &&
      policy.order_quantity != std::floor(policy.order_quantity)) {
    log.warn(
        "counted demand is ordered in fractions, and its cost leaves out half a unit of stock; add "
        "--set review_period=0 to mend both, or --set order_multiple=1",
        subject());
  }
  if (!demand.discrete() && w.order_multiple == 0 && policy.order_quantity < 1 &&
      !policy.expected.order_up_to) {
    log.warn(
        "the order quantity is under one unit; if units cannot be split, add --set "
        "order_multiple=1",
        subject());
  }
  if (promise == Promise::fill_rate && policy.expected.service_level < 0.25) {
    log.warn(
        "the orders are so large that the target is met though nearly every cycle runs out, with "
        "the reorder point under the lead-time demand; if that is too often, use --service-level",
        subject());
  }
  if (!w.review_period && policy.expected.fill_rate < 0.95 - 1e-9) {
    log.warn(
        "over 5% of demand finds no stock, and the model leaves out the time spent without it; "
        "check the cost with `restock simulate`",
        subject());
  }
  if (policy.reorder_point < 0 && network.shortage() == restock::Shortage::lost_sales) {
    log.warn(
        "the reorder point is negative, so with lost sales no order would ever be placed; raise "
        "the service level, or use gamma demand",
        subject());
  }
}

}  // namespace cli
