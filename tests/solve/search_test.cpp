#include <boost/math/distributions/triangular.hpp>
#include <restock/demand/empirical.hpp>
#include <restock/demand/fit.hpp>
#include <restock/demand/from_boost.hpp>
#include <restock/restock.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/separate.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"
#include "support/random.hpp"

namespace {

using restock::Family;

/// A user's own type: uniform on [0, 10] with chance 0.8, and on [100, 110] otherwise.
struct TwoHumps {
  static double mean() { return 0.8 * 5 + 0.2 * 105; }
  static double tail(double r) {
    return 0.08 * std::clamp(10 - r, 0.0, 10.0) + 0.02 * std::clamp(110 - r, 0.0, 10.0);
  }
  static double upper_quantile(double t) {
    return t < 0.2 ? 110 - t / 0.02 : 10 - (t - 0.2) / 0.08;
  }
  static double shortage(double r) {
    const auto hump = [r](double top) {
      return r < top - 10 ? top - 5 - r : std::pow(std::max(top - r, 0.0), 2) / 20;
    };
    return 0.8 * hump(10) + 0.2 * hump(110);
  }
};

constexpr int kProvable = 8;  // The seven families, and samples.
constexpr int kKinds = 10;

restock::Distribution<> some_demand(int kind, const restock::Warehouse<>& w, Random& random) {
  const double mean = w.lead_time_demand_mean();
  if (kind < 7) return restock::fit(static_cast<Family>(kind), mean, w.lead_time_demand_sd());
  if (kind == 8) return TwoHumps();
  if (kind == 9) return restock::from_boost(boost::math::triangular(0, mean / 2, 2.5 * mean));
  std::vector<double> samples(static_cast<std::size_t>(3 + random.below(20)));
  for (double& sample : samples) sample = std::round(mean * random.spread(0.2, 3));
  return restock::empirical(samples);
}

/// Kinds from `kProvable` up mix all the kinds below them.
restock::Network<> some_network(int trial, int kind, Random& random, bool with_penalty = true) {
  Warehouses rows;
  std::vector<restock::Distribution<>> demand;
  for (int i = random.below(5); i >= 0; --i) {
    const double mean = random.spread(3, 40);
    restock::Warehouse<> w{mean,
                           random.uniform(0.6, 0.95) * mean,
                           random.uniform(1, 3),
                           random.spread(5, 200),
                           random.spread(0.2, 3),
                           with_penalty ? random.spread(2, 300) : 0};
    if (random.below(3) == 0) w.order_multiple = 1 + random.below(40);
    if (random.below(4) == 0) w.min_order = random.uniform(1, 60);
    if (random.below(4) == 0) w.max_order = w.min_order + w.order_multiple + random.uniform(1, 40);
    rows.push_back(w);
    demand.push_back(some_demand(kind < kProvable ? kind : random.below(kind), w, random));
  }
  return restock::Network<>(rows, either_shortage(trial / (kKinds + 1)), demand);
}

struct Stocked {
  double shortage;
  double margin;
};

Stocked stocked(const restock::Network<>& network, Eigen::Index i, double r) {
  const auto& demand = network.distribution(i);
  if (!demand.empty()) return {demand.shortage(r), r - demand.mean()};
  const boost::math::normal law(network.warehouse(i).lead_time_demand_mean(),
                                network.warehouse(i).lead_time_demand_sd());
  return {variance(law) * pdf(law, r) - (r - law.mean()) * cdf(complement(law, r)), r - law.mean()};
}

double reorder_point(const restock::Network<>& network, Eigen::Index i, double tail) {
  if (!network.distribution(i).empty()) return network.distribution(i).upper_quantile(tail);
  return quantile(complement(boost::math::normal(network.warehouse(i).lead_time_demand_mean(),
                                                 network.warehouse(i).lead_time_demand_sd()),
                             tail));
}

/// The warehouse's cost at `r`, with the best quantity that keeps n ≤ allowance·Q.
double cost_at(const restock::Network<>& network, Eigen::Index i, double r,
               double allowance = HUGE_VAL) {
  const Stocked at = stocked(network, i, r);
  const auto& w = network.warehouse(i);
  return oracle::best_over_quantities(w, at.shortage, at.shortage / allowance, [&](double q) {
    return oracle::cost(w, q, at.shortage, at.margin, network.shortage());
  });
}

/// An even grid in the log-odds, and both sides of every step.
std::vector<double> dense_tails(const restock::Network<>& network) {
  std::vector<double> tails;
  for (int k = 0; k <= 1000; ++k) tails.push_back(1 / (1 + std::exp(k * 0.01)));
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    for (int r = 0; network.distribution(i).discrete() && r < 600; ++r) {
      const double tail = network.distribution(i).tail(r);
      if (tail > 1e-5 && tail < 0.499 && network.distribution(i).mass(r) > 0)
        tails.insert(tails.end(), {tail * (1 + 1e-10), tail * (1 - 1e-10)});
    }
  }
  return tails;
}

void check_allowed(const restock::Warehouse<>& w, double quantity) {
  REQUIRE((quantity >= w.min_order && quantity <= w.max_order));
  if (w.order_multiple > 0) REQUIRE(std::fmod(quantity, w.order_multiple) == 0);
}

}  // namespace

TEST_CASE("no point of a dense search beats the plan", "[solve]") {
  Random random(11);
  for (int trial = 0; trial < 20 * (kKinds + 1); ++trial) {
    const int kind = trial % (kKinds + 1);
    const restock::Network<> network = some_network(trial, kind, random);
    const restock::Plan<> plan = restock::solve(network);
    CAPTURE(trial, kind, plan.service_level);
    bool negative_stock = false;
    for (Eigen::Index i = 0;
         i < network.size() && network.shortage() == restock::Shortage::backorders; ++i) {
      negative_stock =
          negative_stock ||
          plan.order_quantity[i] / 2 + stocked(network, i, plan.reorder_point[i]).margin < 0;
    }
    REQUIRE(plan.status ==
            (negative_stock ? restock::Status::negative_stock : restock::Status::converged));
    if (kind <= kProvable && !negative_stock) REQUIRE(plan.proved_optimal);

    double priced = 0;
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      check_allowed(network.warehouse(i), plan.order_quantity[i]);
      priced += cost_at(network, i, plan.reorder_point[i]);
    }
    REQUIRE_THAT(plan.cost.total(), near(priced, 1e-11));
    double best = HUGE_VAL;
    for (const double tail : dense_tails(network)) {
      double cost = 0;
      for (Eigen::Index i = 0; i < network.size(); ++i)
        cost += cost_at(network, i, reorder_point(network, i, tail));
      best = std::min(best, cost);
    }
    REQUIRE(plan.cost.total() <= best * (1 + 1e-10));
    REQUIRE(plan.cost.total() <= restock::baseline(network).cost.total() * (1 + 1e-10));
    REQUIRE_THAT(restock::evaluate(network, std::min(plan.service_level, 1 - 1e-9)).cost.total(),
                 near(plan.cost.total(), 1e-10));
  }
}

TEST_CASE("a plan without densities says how far it may be from the optimum", "[solve]") {
  const restock::Warehouse<> w{25, 40, 1, 50, 1, 30};
  const auto triangle = restock::from_boost(boost::math::triangular(0, 10, 65));
  const auto plan =
      restock::solve(restock::Network<>({w, {25, 40, 1, 50, 1, 300}}, {}, {triangle, triangle}));
  REQUIRE_FALSE(plan.proved_optimal);
  REQUIRE((plan.cost_gap > 0 && plan.cost_gap < 1e-3 * plan.cost.total()));

  const restock::Network<> skewed({w}, {}, {restock::fit(Family::gamma, 25.0, 40.0)});
  REQUIRE_THROWS_WITH(restock::solve_newton(skewed), says("needs normal demand"));
  REQUIRE_THROWS_WITH(restock::Evaluator<>(skewed), says("needs normal demand"));
  REQUIRE_THROWS_WITH(restock::sensitivities(skewed, restock::solve(skewed)),
                      says("needs normal demand"));
  REQUIRE(restock::solve(skewed, {0.5, 0.6}).bound == restock::Bound::upper);
  REQUIRE(restock::solve(skewed, {0.999, 0.9999}).bound == restock::Bound::lower);
}

TEST_CASE("a level that falls on a step stops there", "[solve]") {
  const restock::Network<> network({{5, 3, 1, 10, 1, 5}}, {},
                                   {restock::empirical({1, 2, 3, 4, 5, 6, 7, 8, 9, 10})});
  for (int tenths = 1; tenths < 10; ++tenths)
    REQUIRE(restock::evaluate(network, tenths / 10.0).reorder_point[0] == tenths);
  REQUIRE(restock::evaluate(network, 0.81).service_level == 0.9);
}

TEST_CASE("separate levels are each warehouse's own optimum", "[solve]") {
  Random random(12);
  for (int trial = 0; trial < 30; ++trial) {
    const restock::Network<> network = some_network(trial, kProvable, random);
    const restock::Plan<> plan = restock::solve_separately(network);
    double brute = 0;
    double least_level = 1;
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      double best = HUGE_VAL;
      for (const double tail : dense_tails(network))
        best = std::min(best, cost_at(network, i, reorder_point(network, i, tail)));
      brute += best;
      least_level = std::min(least_level, restock::performance(network, i, plan.order_quantity[i],
                                                               plan.reorder_point[i])
                                              .service_level);
    }
    REQUIRE(plan.proved_optimal);
    REQUIRE((plan.cost.total() <= brute * (1 + 1e-10) && plan.cost.total() > brute * (1 - 1e-4)));
    REQUIRE(plan.cost.total() <= restock::solve(network).cost.total() * (1 + 1e-10));
    REQUIRE_THAT(plan.service_level, near(least_level, 1e-10));
  }
}

TEST_CASE("a fill-rate plan meets its target, and no reorder point does so cheaper", "[solve]") {
  Random random(13);
  for (int trial = 0; trial < 10 * (kKinds + 1); ++trial) {
    const restock::Network<> network = some_network(trial, trial % (kKinds + 1), random, false);
    const double target = 1 - random.spread(1e-4, 0.3);
    const bool lost = network.shortage() == restock::Shortage::lost_sales;
    const restock::Plan<> plan = restock::solve_fill_rate(network, target);
    REQUIRE(plan.converged());
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      const auto result =
          restock::performance(network, i, plan.order_quantity[i], plan.reorder_point[i]);
      const auto& demand = network.distribution(i);
      CAPTURE(trial, i, target, plan.reorder_point[i]);
      check_allowed(network.warehouse(i), plan.order_quantity[i]);
      REQUIRE(result.fill_rate >= target - 1e-15);
      if (demand.discrete()) REQUIRE(std::fmod(plan.reorder_point[i], 1) == 0);
      double best = HUGE_VAL;
      for (int k = lost ? 0 : -200; k < 3000; ++k) {
        if (demand.discrete() && k % 4 != 0) continue;
        best =
            std::min(best, cost_at(network, i, k / 4.0, lost ? (1 - target) / target : 1 - target));
      }
      REQUIRE(result.cost.total() <= best + 1e-10 * std::abs(best));
    }
  }
}

TEST_CASE("a fill-rate target takes certain and idle warehouses, and refuses a penalty",
          "[solve]") {
  const auto plan =
      restock::solve_fill_rate(restock::Network<>({{50, 0, 2, 100, 1}, {0, 0, 1, 1, 1}}), 0.98);
  REQUIRE_THAT(plan.order_quantity[0], near(100, 1e-14));
  REQUIRE(plan.reorder_point[0] == 100);
  REQUIRE(plan.order_quantity[1] == 0);
  REQUIRE_THROWS_WITH(restock::solve_fill_rate(restock::Network<>({{5, 1, 2, 9, 1, 3}}), 0.98),
                      says("penalty_cost"));
  REQUIRE_THROWS_WITH(
      restock::solve_fill_rate(restock::Network<>({{5, 1, 2, 9, 1}}, restock::Shortage::backorders),
                               0.4),
      says("exceed 0.5"));
}

TEST_CASE("a limit that never binds changes nothing, at the edge of a double's digits", "[solve]") {
  const auto check = [](restock::Warehouse<> w, double lowest) {
    const restock::Plan<> free = restock::solve(restock::Network<>({w}), {lowest});
    w.min_order = 1e-9;
    const restock::Plan<> searched = restock::solve(restock::Network<>({w}), {lowest});
    REQUIRE((searched.proved_optimal && searched.iterations < 1000));
    REQUIRE_THAT(searched.cost.total(), near(free.cost.total(), 1e-11));
  };
  check({1200, 240, 2, 1000, 1, 20}, 1e-70);      // The tail of the lowest level rounds to 1.
  check({1200, 1e20, 2, 1000, 1, 1e-19}, 1e-70);  // So does that of the optimal one.
  check({1200, 1e-9, 1e34, 1000, 1, 20}, 0.5);    // The deviation is lost in the reorder point.
}
