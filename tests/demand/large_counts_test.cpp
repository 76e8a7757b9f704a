#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/negative_binomial.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <restock/model/fit.hpp>
#include <restock/restock.hpp>
#include <restock/solve/fill_rate.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

TEST_CASE("large shapes and counts equal Boost's long double", "[demand]") {
  for (const double mean : {10000., 40000., 1e6, 1e8}) {
    const double sd = std::sqrt(mean);
    const auto gamma = restock::fit(restock::Family::gamma, mean, sd);
    const auto counts = restock::fit(restock::Family::poisson, mean, sd);
    const boost::math::gamma_distribution<long double> exact_gamma(mean);
    const boost::math::poisson_distribution<long double> exact_counts(mean);
    for (const double z : {-30., -4., -0.5, 0., 0.01, 1., 6., 30.}) {
      const double r = std::round(mean + z * sd);
      const double tolerance = std::abs(z) < 10 ? 1e-12 : 1e-10;
      CAPTURE(mean, z);
      const auto tail = static_cast<double>(cdf(complement(exact_gamma, r)));
      REQUIRE_THAT(gamma.tail(r), near(tail, tolerance));
      if (z > -1) REQUIRE_THAT(gamma.upper_quantile(tail), within(r, 1e-7 * sd));
      REQUIRE_THAT(counts.tail(r),
                   near(static_cast<double>(cdf(complement(exact_counts, r))), tolerance));
    }
    // At the mean, both losses are the mean times the density or mass there.
    REQUIRE_THAT(gamma.shortage(mean),
                 near(static_cast<double>(mean * pdf(exact_gamma, mean)), 1e-12));
    REQUIRE_THAT(counts.shortage(mean),
                 near(static_cast<double>(mean * pdf(exact_counts, mean)), 1e-12));
    REQUIRE(
        (gamma.tail(mean / 10) == 1 && gamma.tail(mean * 10) == 0 && counts.tail(mean * 10) == 0));
  }
}

TEST_CASE("huge negative binomials keep whole quantiles near the exact ones", "[demand]") {
  for (const auto& [mean, sd] : {std::pair(11000., 1010.), {1e6, 1010}, {3e8, 4e5}}) {
    const auto demand = restock::fit(restock::Family::negative_binomial, mean, sd);
    const double success = mean / (sd * sd);
    const boost::math::negative_binomial_distribution<> exact(mean * success / (1 - success),
                                                              success);
    REQUIRE(demand.discrete());
    for (const double tail : {0.9, 0.5, 0.05, 1e-3}) {
      const double r = demand.upper_quantile(tail);
      CAPTURE(mean, tail);
      REQUIRE((r == std::round(r) && demand.tail(r) <= tail && demand.tail(r - 1) > tail));
      REQUIRE_THAT(r, within(quantile(complement(exact, tail)), 2));
      REQUIRE_THAT(demand.shortage(r) - demand.shortage(r + 1), near(demand.tail(r), 1e-6));
    }
  }
}

TEST_CASE("counts in coarse packs equal a search over packs and whole points", "[demand]") {
  Random random(45);
  for (int trial = 0; trial < 40; ++trial) {
    restock::Warehouse<> w{random.spread(2e3, 5e4), 0, 2, random.spread(10, 1e4), 1, 0};
    w.demand_sd = std::sqrt(w.demand_mean * random.spread(1.5, 300));
    w.order_multiple = std::round(random.spread(700, 5000));
    if (trial % 4 > 1) w.max_stock = 2 * w.demand_mean + 5 * w.demand_sd + 3 * w.order_multiple;
    const auto demand = restock::fit(restock::Family::negative_binomial, w);
    const restock::Network<> network({w}, either_shortage(trial), {demand});
    double best = HUGE_VAL;
    for (int packs = 1; packs < 80; ++packs) {
      const double q = packs * w.order_multiple;
      double r = 262144;
      for (int bit = 19; bit >= 0; --bit) {
        const double lower = r - std::ldexp(1, bit);
        const bool orders = lower >= 0 || network.shortage() == restock::Shortage::backorders;
        if (orders && restock::performance(network, 0, q, lower).fill_rate >= 0.9) r = lower;
      }
      if (r + q <= w.max_stock)
        best = std::min(best, restock::performance(network, 0, q, r).cost.total());
    }
    CAPTURE(trial);
    REQUIRE_THAT(restock::solve_fill_rate(network, 0.9).cost.total(), near(best, 1e-11));
  }
}

TEST_CASE("huge counts under review get whole plans that keep their promise", "[demand]") {
  restock::Warehouse<> w{4e6, 2000, 2, 1e5, 1, 0};
  w.review_period = 1;
  const auto waits = restock::Shortage::backorders;
  const restock::Network<> network({w}, waits, {restock::fit(restock::Family::poisson, w)});
  const restock::Plan<> plan = restock::solve_fill_rate(network, 0.9995);
  const double q = plan.order_quantity[0];
  const double r = plan.reorder_point[0];
  REQUIRE((q == std::round(q) && r == std::round(r)));
  // A review at the position y leaves E[(X − y)⁺] short by the end of its period, where X is the
  // Poisson demand in T + R. None is short at its start, since r lies far above the demand in T.
  const boost::math::poisson_distribution<> longer(3 * w.demand_mean);
  const auto second_loss = [&](double y) {
    const double gap = mean(longer) - y;
    return ((gap * gap + y) * cdf(complement(longer, y)) + mean(longer) * gap * pdf(longer, y)) / 2;
  };
  REQUIRE_THAT(1 - (second_loss(r) - second_loss(r + q)) / q / w.demand_mean, within(0.9995, 1e-6));
}
