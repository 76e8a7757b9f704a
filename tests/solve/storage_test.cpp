#include <restock/model/fit.hpp>
#include <restock/restock.hpp>
#include <restock/solve/fill_rate.hpp>
#include <set>

#include "support/catch.hpp"
#include "support/oracle.hpp"
#include "support/random.hpp"

namespace {

using restock::Limit;

/// Normal or gamma lead-time demand, from Boost's distributions alone.
struct PlainDemand {
  double mean;
  double sd;
  bool skewed;

  boost::math::gamma_distribution<> gamma(double more = 0) const {
    return boost::math::gamma_distribution<>(mean * mean / (sd * sd) + more, sd * sd / mean);
  }
  double at(double level) const {
    return skewed ? quantile(gamma(), level) : quantile(boost::math::normal(mean, sd), level);
  }
  double level(double r) const {
    return skewed ? cdf(gamma(), std::max(r, 0.0)) : cdf(boost::math::normal(mean, sd), r);
  }
  double shortage(double r) const {
    const boost::math::normal bell(mean, sd);
    if (!skewed) return sd * sd * pdf(bell, r) + (mean - r) * cdf(complement(bell, r));
    return r <= 0 ? mean - r
                  : mean * cdf(complement(gamma(1), r)) - r * cdf(complement(gamma(), r));
  }
  double room(const restock::Warehouse<>& w, double overflow) const {
    return w.max_stock + (overflow > 0 ? std::max(at(overflow), 0.0) : 0);
  }
};

/// The least of `cost` on a grid, refined around each dip: two may be nearly as deep.
template <typename Cost>
double least_on(double low, double high, const Cost& cost, int points = 200) {
  const double step = (high - low) / points;
  const auto at = [&](double x) { return cost(std::clamp(x, low, high)); };
  std::vector<double> grid{HUGE_VAL};
  for (int i = 0; i <= points; ++i) grid.push_back(at(low + i * step));
  grid.push_back(HUGE_VAL);
  double least = HUGE_VAL;
  for (std::size_t i = 1; i + 1 < grid.size(); ++i) {
    if (std::isinf(grid[i]) || grid[i] > grid[i - 1] || grid[i] > grid[i + 1]) continue;
    std::pair best(grid[i], low + static_cast<double>(i - 1) * step);
    for (int round = 1; round <= 14; ++round) {
      const double centre = best.second;
      for (int j = -6; j <= 6; ++j) {
        const double x = centre + j * step / std::pow(6, round);
        best = std::min(best, std::pair(at(x), x));
      }
    }
    least = std::min(least, best.first);
  }
  return least;
}

restock::Warehouse<> crowded(Random& random, bool packs) {
  const double penalty = random.spread(3, 100);
  restock::Warehouse<> w = random.typical(1, random.uniform(0.1, 0.6), penalty)[0];
  if (random.below(2) == 0) w.min_order = random.uniform(100, 3000);
  if (random.below(3) == 0) w.max_order = w.min_order + random.uniform(300, 3000);
  if (packs) w.order_multiple = 250;
  if (random.below(4) > 0)
    w.max_stock = w.lead_time_demand_mean() + w.min_order + 250 + random.spread(30, 8000);
  return w;
}

}  // namespace

TEST_CASE("plans under storage limits equal a search over levels", "[storage]") {
  Random random(41);
  int bound = 0;
  for (int trial = 0; trial < 120; ++trial) {
    const bool skewed = trial % 3 == 0;
    const auto shortage = either_shortage(trial / 3);
    const restock::Options<> options{0.5, 0.99999, trial % 4 == 0 ? 0.1 : 0};
    Warehouses rows;
    std::vector<restock::Distribution<>> demand;
    for (int i = random.below(5); i >= 0; --i) {
      rows.push_back(crowded(random, trial % 5 == 0));
      demand.push_back(
          restock::fit(skewed ? restock::Family::gamma : restock::Family::normal, rows.back()));
    }
    const auto plain = [&](const restock::Warehouse<>& w) {
      return PlainDemand{w.lead_time_demand_mean(), w.lead_time_demand_sd(), skewed};
    };
    const auto cost_at = [&](double log_odds) {
      double sum = 0;
      for (restock::Warehouse<> w : rows) {
        const double r = plain(w).at(1 / (1 + std::exp(-log_odds)));
        const double n = plain(w).shortage(r);
        w.max_order = std::min(w.max_order, plain(w).room(w, options.overflow_probability) - r);
        if (w.max_order <= w.min_order) return HUGE_VAL;
        sum += oracle::best_over_quantities(
            w, n, 0, [&](double q) { return oracle::cost(w, q, n, r - plain(w).mean, shortage); });
      }
      return sum;
    };
    // The cost jumps where a pack stops fitting, so each stretch between jumps is searched alone.
    std::set<double> ends{0, std::log(99999)};
    for (const restock::Warehouse<>& w : rows) {
      if (w.order_multiple == 0 || std::isinf(w.max_stock)) continue;
      const double room = plain(w).room(w, options.overflow_probability);
      for (int packs = 1; packs * w.order_multiple < room; ++packs) {
        const double level = plain(w).level(room - packs * w.order_multiple - 1e-9);
        if (level > 0.5 && level < 0.99999) ends.insert(std::log(level / (1 - level)));
      }
    }
    double best = HUGE_VAL;
    for (auto end = std::next(ends.begin()); end != ends.end(); ++end) {
      // The dips of neighbouring numbers of packs are as little as 0.02 apart.
      const double spacing = trial % 5 == 0 ? 0.005 : 0.05;
      const int points = 1 + static_cast<int>((*end - *std::prev(end)) / spacing);
      best = std::min(best, least_on(*std::prev(end), *end, cost_at, points));
    }
    const restock::Network<> network(rows, shortage, demand);
    const restock::Plan<> plan = restock::solve(network, options);
    CAPTURE(trial);
    REQUIRE((plan.proved_optimal || (skewed && plan.status == restock::Status::negative_stock)));
    REQUIRE_THAT(plan.cost.total(), near(best, 2e-9));
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      const restock::Warehouse<>& w = network.warehouse(i);
      const double spare = 1 - (plan.reorder_point[i] + plan.order_quantity[i]) /
                                   plain(w).room(w, options.overflow_probability);
      REQUIRE((spare > -1e-12 && plan.order_quantity[i] >= w.min_order &&
               plan.order_quantity[i] <= w.max_order));
      if (w.order_multiple > 0 || plan.limit.empty()) continue;
      const Limit limit = plan.limit[static_cast<std::size_t>(i)];
      REQUIRE(limit == (spare < 1e-9                            ? Limit::max_stock
                        : plan.order_quantity[i] == w.min_order ? Limit::min_order
                        : plan.order_quantity[i] == w.max_order ? Limit::max_order
                                                                : Limit::none));
      bound += limit == Limit::max_stock ? 1 : 0;
    }
    // A pack that just fits may no longer do so at the level as it is rounded.
    if (trial % 5 > 0)
      REQUIRE_THAT(restock::evaluate(network, plan.service_level, options).cost.total(),
                   near(plan.cost.total(), 1e-8));
    REQUIRE(restock::baseline(network, options).cost.total() >= plan.cost.total() * (1 - 1e-9));
  }
  REQUIRE(bound > 60);
}

TEST_CASE("a fill rate under a storage limit equals a search over quantities", "[storage][long]") {
  Random random(42);
  int refused = 0;
  for (int trial = 0; trial < 150; ++trial) {
    restock::Warehouse<> w = crowded(random, trial % 4 == 0);
    w.penalty_cost = 0;
    const bool skewed = trial % 3 == 0;
    const PlainDemand plain{w.lead_time_demand_mean(), w.lead_time_demand_sd(), skewed};
    const auto shortage = either_shortage(trial / 4);
    const double allowance = shortage == restock::Shortage::lost_sales ? 0.1 / 0.9 : 0.1;
    const auto cost = [&](double q) {
      double low = -1e5;
      double high = 1e6;
      for (int i = 0; i < 60; ++i)
        (plain.shortage((low + high) / 2) <= allowance * q ? high : low) = (low + high) / 2;
      return high + q > w.max_stock
                 ? 1e9 + high + q
                 : oracle::cost(w, q, plain.shortage(high), high - plain.mean, shortage);
    };
    double best = w.order_multiple > 0
                      ? HUGE_VAL
                      : least_on(std::max(w.min_order, 1.0), std::min(w.max_order, 2e4), cost);
    for (int k = 1; w.order_multiple > 0 && k * 250 <= std::min(w.max_order, 2e4); ++k)
      best = k * 250 < w.min_order ? best : std::min(best, cost(k * 250));
    const auto plan_for = [&] {
      return restock::solve_fill_rate(
          restock::Network<>(
              {w}, shortage,
              {restock::fit(skewed ? restock::Family::gamma : restock::Family::normal, w)}),
          0.9);
    };
    CAPTURE(trial);
    try {
      const restock::Plan<> plan = plan_for();
      REQUIRE_THAT(plan.cost.total(), near(best, 1e-8));
      REQUIRE(plan.reorder_point[0] + plan.order_quantity[0] <= w.max_stock);
    } catch (const restock::InvalidField& error) {
      ++refused;
      w.max_stock = std::stod(error.rule().substr(error.rule().rfind(' ')));
      REQUIRE_THAT(w.max_stock, near(best - 1e9, 2e-5));
      REQUIRE(plan_for().converged());
    }
  }
  REQUIRE((refused > 10 && refused < 100));
}

TEST_CASE("counted demand under review keeps its storage limit at least cost", "[storage]") {
  Random random(43);
  for (int trial = 0; trial < 60; ++trial) {
    const double mean = random.uniform(0.5, 3);
    restock::Warehouse<> w{
        mean, std::sqrt(mean * random.uniform(1, 3)), 2, random.uniform(20, 200), 1, 0};
    w.review_period = 1;
    w.max_stock = random.uniform(12, 35);
    const restock::Network<> network({w}, either_shortage(trial),
                                     {restock::fit(restock::Family::negative_binomial, w)});
    double best = HUGE_VAL;
    for (int r = trial % 2 == 0 ? 0 : -8; r < 35; ++r) {
      for (int q = 1; r + q <= w.max_stock; ++q) {
        const auto figures = restock::performance(network, 0, q, r);
        if (figures.fill_rate >= 0.9) best = std::min(best, figures.cost.total());
      }
    }
    CAPTURE(trial);
    if (best == HUGE_VAL)
      REQUIRE_THROWS_WITH(restock::solve_fill_rate(network, 0.9), says("least room"));
    if (best < HUGE_VAL)
      REQUIRE_THAT(restock::solve_fill_rate(network, 0.9).cost.total(), near(best, 1e-12));
  }
}

TEST_CASE("too little room is named, with the least that would do", "[storage]") {
  restock::Warehouse<> w{100, 30, 4, 50, 1, 20, 0, 150};
  w.max_stock = 500;
  const restock::Network<> network({{1, 1, 1, 1, 1, 1}, w});
  REQUIRE_THROWS_WITH(restock::solve(network),
                      says("warehouse 1: max_stock is 500") && says("is 550"));
  REQUIRE(restock::solve(network, {0.9, 0.99, 0.1}).converged());
  REQUIRE_THROWS_WITH(restock::evaluate(network, 0.9),
                      says("is 626.894"));  // 400 + 60·1.2815516 + 150
  REQUIRE_THROWS_WITH(restock::solve_newton(network), says("max_stock"));
  REQUIRE_THROWS_WITH(restock::solve(network, {0.5, 0.9, 0.7}), says("overflow_probability"));
}

TEST_CASE("certain demand that just fits its store does not hold the others' level", "[storage]") {
  restock::Warehouse<> steady{1.1, 0, 3, 10, 1, 5};
  steady.min_order = steady.max_order = 10;
  const restock::Warehouse<> other{1200, 240, 2, 1000, 1, 20};
  const double alone = restock::solve(restock::Network<>({other})).service_level;
  for (const double room : {13.3, 13.3 * (1 - 1e-15), 13.3 * (1 - 1e-13)}) {
    steady.max_stock = room;
    REQUIRE_THAT(restock::solve(restock::Network<>({steady, other})).service_level,
                 within(alone, 1e-9));
  }
}
