#include <restock/restock.hpp>
#include <restock/simulation/replay.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/separate.hpp>

#include "support/catch.hpp"
#include "support/oracle.hpp"
#include "support/review_grid.hpp"

namespace review {

using restock::Family;
using restock::Shortage;
using Network = restock::Network<>;
using Row = restock::Warehouse<>;

Row reviewed(Row w, double period) {
  w.review_period = period;
  return w;
}

Network alone(Family family, const Row& w, Shortage shortage = Shortage::backorders) {
  return Network({w}, shortage, {restock::fit(family, w)});
}

TEST_CASE("what the reorder point covers is the lead-time demand plus the undershoot", "[review]") {
  // U has density P(X_R > u)/m; here it is convolved with X by quadrature, or term by term.
  const boost::math::gamma_distribution<> lead(8, 2.5);
  const boost::math::gamma_distribution<> period(12, 2.5);
  const auto gamma = restock::fit(Family::gamma, reviewed({10, 5, 2, 1, 1, 1}, 3));
  for (const double r : {15, 40, 70}) {
    const auto below = [&](double u) { return cdf(complement(period, u)) / 30 * cdf(lead, r - u); };
    REQUIRE_THAT(gamma.tail(r), near(1 - oracle::integral(below, 0, 1, r), 1e-9));
    REQUIRE_THAT(gamma.shortage(r),
                 near(oracle::integral([&](double y) { return gamma.tail(y); }, r, 1), 1e-9));
    REQUIRE_THAT(gamma.upper_quantile(gamma.tail(r)), near(r, 1e-11));
    REQUIRE(gamma.density(gamma.mode()) >=
            std::max(gamma.density(r), gamma.density(gamma.mode() + 0.01)));
  }
  for (const double ratio : {1, 3}) {
    const auto counts = restock::fit(ratio == 1 ? Family::poisson : Family::negative_binomial,
                                     reviewed({2, std::sqrt(2 * ratio), 2, 1, 1, 1}, 3));
    const auto x = oracle::masses(4, 4 * ratio);
    const auto per_review = oracle::masses(6, 6 * ratio);
    std::vector<long double> y(x.size() + per_review.size());
    long double above = 1;
    for (std::size_t u = 0; u < per_review.size(); ++u) {
      above -= per_review[u];
      for (std::size_t k = 0; k < x.size(); ++k) y[u + k] += above / 6 * x[k];
    }
    for (const double r : {-2.0, 0.0, 5.0, 7.5, 14.0}) {
      long double tail = 0;
      long double shortage = 0;
      for (std::size_t k = 0; k < y.size(); ++k) {
        tail += static_cast<double>(k) > r ? y[k] : 0;
        shortage += std::max(static_cast<double>(k) - r, 0.0) * y[k];
      }
      REQUIRE_THAT(counts.tail(r), near(static_cast<double>(tail), 1e-10));
      REQUIRE_THAT(counts.shortage(r), near(static_cast<double>(shortage), 1e-10));
    }
  }
}

TEST_CASE("a plan under review keeps its promise in simulation", "[review][long]") {
  Random random(31);
  for (const Family family : {Family::gamma, Family::poisson, Family::negative_binomial}) {
    for (int trial = 0; trial < 18; ++trial) {
      const Shortage shortage = either_shortage(trial);
      const auto one = review_grid::draw(family, trial % 3 == 2 ? 7 : trial % 3, shortage,
                                         trial % 4 < 2, random);
      const auto got = review_grid::run(one, one.plan(), 400);
      CAPTURE(family, trial, got.fill_gap(), got.level_gap(), got.cost_gap(),
              got.promised.service_level);
      const bool exact = shortage == Shortage::backorders;
      CHECK(std::abs(got.fill_gap()) < (exact ? 0.002 : 0.015) + got.seen.fill_rate.half_width);
      const double level_error = exact ? 0.01 : 0.01 + (1 - got.promised.service_level) / 5;
      CHECK(std::abs(got.level_gap()) < level_error + got.seen.service_level.half_width);
      CHECK(std::abs(got.cost_gap()) <
            0.03 + got.seen.total_cost.half_width / got.seen.total_cost.mean);
    }
  }
  // Orders last far longer than the lead time varies, so they do not overtake.
  const review_grid::Case late{alone(Family::gamma, reviewed({10, 8, 6, 3000, 1, 300, 1.5}, 1)), 0};
  const auto got = review_grid::run(late, late.plan(), 12000);
  REQUIRE((std::abs(got.level_gap()) < 0.01 && std::abs(got.cost_gap()) < 0.01));
}

TEST_CASE("lost sales match the cases that are known exactly", "[review]") {
  // One unit for each that is sold is Erlang's loss system: 30 servers under a load of 30.
  double blocked = 1;
  for (int servers = 1; servers <= 30; ++servers) blocked = 30 * blocked / (servers + 30 * blocked);
  const Network erlang =
      alone(Family::poisson, reviewed({3, 0, 10, 1, 1, 1}, 0), Shortage::lost_sales);
  REQUIRE_THAT(restock::performance(erlang, 0, 1, 29).fill_rate, within(1 - blocked, 0.005));

  // With one order outstanding at most, a cycle is a renewal: Q are sold, and E[(X − r)⁺] lost.
  const auto masses = oracle::masses(30, 30);
  double lost = 0;
  for (std::size_t k = 26; k < masses.size(); ++k)
    lost += static_cast<double>(masses[k] * (k - 25));
  const auto single = restock::performance(erlang, 0, 60, 25);
  REQUIRE_THAT(single.fill_rate, near(60 / (60 + lost), 1e-12));
  REQUIRE_THAT(single.cost.ordering, near(3 / (60 + lost), 1e-12));
  REQUIRE_THAT(single.safety_stock + 30, near(single.fill_rate * (30.5 + 25 - 30 + lost), 1e-12));

  // Certain demand of 70 a week, with a lot of 60 at every review: 6 days of stock, and 1 without.
  const Network certain =
      alone(Family::gamma, reviewed({10, 0, 7, 1, 1, 1}, 7), Shortage::lost_sales);
  const auto locked = restock::performance(certain, 0, 60, 70);
  REQUIRE_THAT(locked.fill_rate, near(6. / 7, 1e-12));
  REQUIRE_THAT(locked.safety_stock + 30, near(30 * 6. / 7, 1e-12));
  REQUIRE(locked.service_level == 0);
  REQUIRE(restock::performance(certain, 0, 60, -1).fill_rate < 1e-15);
}

TEST_CASE("normal demand under review is the textbook model with other moments", "[review]") {
  // m = 20 and c = 2.5: E[U] = 11.25, Var[U] = 22.5·32.5/12, and the stock is 1.25 more.
  const Row w = reviewed({10, 5, 4, 80, 2, 30}, 2);
  const double time = 5.125;
  const Row same{10, std::sqrt((100 + 22.5 * 32.5 / 12) / time), time, 80, 2, 30};
  const Row other{30, 9, 1, 50, 1, 9};
  for (const Shortage shortage : {Shortage::lost_sales, Shortage::backorders}) {
    const Network network({w, other}, shortage);
    const auto expected = restock::solve(Network({same, other}, shortage));
    for (const auto& plan : {restock::solve(network), restock::solve_newton(network),
                             restock::evaluate(network, expected.service_level),
                             restock::Evaluator<>(network).plan()}) {
      REQUIRE(plan.reorder_point.isApprox(expected.reorder_point, 1e-10));
      REQUIRE_THAT(plan.cost.total(), near(expected.cost.total() + 2.5, 1e-12));
    }
    const auto slopes = restock::sensitivities(network, restock::solve(network))[0];
    const auto slope = [&](const std::function<void(Row&, double)>& change) {
      Row up = w;
      Row down = w;
      change(up, 1e-5);
      change(down, -1e-5);
      return (restock::solve(Network({up, other}, shortage)).cost.total() -
              restock::solve(Network({down, other}, shortage)).cost.total()) /
             2e-5;
    };
    REQUIRE_THAT(slopes.review_period,
                 near(slope([](Row& x, double h) { *x.review_period += h; }), 1e-7));
    REQUIRE_THAT(slopes.demand_mean,
                 near(slope([](Row& x, double h) { x.demand_mean += h; }), 1e-7));
    REQUIRE_THAT(slopes.demand_sd, near(slope([](Row& x, double h) { x.demand_sd += h; }), 1e-7));
    REQUIRE_THAT(slopes.holding_cost,
                 near(slope([](Row& x, double h) { x.holding_cost += h; }), 1e-7));
    REQUIRE_THAT(slopes.demand_variance, near(slopes.demand_sd / 10, 1e-12));
  }
}

TEST_CASE("the evaluator prices moves under review as solve does", "[review]") {
  Random random(32);
  for (const int size : {3, 60}) {
    Warehouses rows = random.typical(size);
    for (Row& w : rows) {
      if (random.below(4) > 0) w.review_period = random.below(3);
    }
    restock::Evaluator<> evaluator{Network(rows)};
    for (int trial = 0; trial < 500; ++trial) {
      const double mean = random.below(9) == 0 ? 0 : random.uniform(500, 5000);
      const restock::Change<> change{random.below(size), mean,
                                     std::pow(mean * random.uniform(0, 1), 2)};
      const double priced = evaluator.trial({change});
      REQUIRE(evaluator.upper_bound({change}) >= priced * (1 - 1e-11));
      evaluator.commit({change});
      REQUIRE_THAT(priced, near(evaluator.plan().cost.total(), 1e-11));
      REQUIRE_THAT(evaluator.cost(), near(evaluator.plan().cost.total(), 1e-11));
    }
  }
}

TEST_CASE("a distribution must match the review period", "[review]") {
  const Row plain{4, 3, 2, 10, 1, 5};
  const Row w = reviewed(plain, 1);
  const auto refused = says("warehouse 0: review_period does not go with");
  REQUIRE_THROWS_WITH(Network({w}, {}, {restock::empirical({6, 8, 14})}), refused);
  REQUIRE_THROWS_WITH(Network({w}, {}, {restock::fit(Family::gamma, plain)}), refused);
  REQUIRE_THROWS_WITH(Network({plain}, {}, {restock::fit(Family::gamma, w)}), refused);
  REQUIRE_THROWS_WITH(Network({reviewed(plain, 7)}, {}, {restock::fit(Family::gamma, w)}), refused);
  REQUIRE_THROWS_WITH(Network({reviewed(plain, -1)}), says("review_period is -1"));
  for (const Family family :
       {Family::gamma, Family::lognormal, Family::poisson, Family::negative_binomial}) {
    for (const Row& edge :
         {w, reviewed({4, 3, 0, 10, 1, 5}, 0), reviewed({4, 2, 0, 10, 1, 5}, 1)}) {
      REQUIRE(restock::solve_separately(alone(family, edge)).converged());
    }
  }
  // Certain demand of 4 a period, seen once a period, is uniform between 8 and 12.
  REQUIRE_THAT(restock::evaluate(alone(Family::gamma, reviewed({4, 0, 2, 10, 1, 5}, 1)), 0.75)
                   .reorder_point[0],
               near(11, 1e-14));
}

TEST_CASE("a replay counts what a policy would have done", "[review]") {
  // One unit on the shelf at most. Each sale is replaced 1.5 periods after its period ends.
  const Row w{0, 0, 1.5, 10, 2, 7};
  const std::vector<double> history{1, 0, 0, 0, 3, 0, 0, 0};
  const auto lost = restock::replay(w, history, 1, 0, {Shortage::lost_sales, true});
  REQUIRE(lost.path == std::vector<double>{0, 0, 1, 1, 0, 0, 1, 1});
  REQUIRE((lost.fill_rate == 0.5 && lost.orders == 0.25 && lost.service_level == 0.5));
  REQUIRE_THAT(lost.mean_stock, near((0.5 + 1.5 + 1.0 / 6 + 1.5) / 8, 1e-14));
  REQUIRE_THAT(lost.cost.total(), near(2.5 + 2 * lost.mean_stock + 7 * 0.25, 1e-14));
  const auto waiting = restock::replay(w, history, 1, 0, {Shortage::backorders, true});
  REQUIRE((waiting.path[5] == -2 && waiting.orders == 0.5 && waiting.service_level == 0.5));

  // 5 lots arrive together after 3 units were lost, so 3 of them are late.
  const std::vector<double> rush{8, 0, 0, 0};
  REQUIRE(restock::replay(w, rush, 1, 4).service_level == 0.4);

  // A full shelf would hide every shortage here. From 4 of 16 positions the order of 5 is not met.
  REQUIRE(restock::replay(w, {0.0, 5.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0}, 16, 0).fill_rate ==
          1 - 10.0 / 80);
  REQUIRE_THROWS_WITH(restock::replay(w, {1.0, -1.0}, 1, 0), says("period 1: demand is -1"));
  REQUIRE_THROWS_WITH(restock::replay(w, history, 0, 0), says("order_quantity"));
}

TEST_CASE("a replay of gamma demand delivers what the model promises", "[review]") {
  std::mt19937_64 random(2);
  std::vector<double> history(100000);
  for (double& day : history) day = 22.5 * restock::detail::gamma_variate(1 / 2.25, random);
  const Row w = reviewed({10, 15, 5, 100, 1, 0}, 2);
  const auto plan = restock::solve_fill_rate(alone(Family::gamma, w), 0.95);
  const auto seen = restock::replay(w, history, plan.order_quantity[0], plan.reorder_point[0],
                                    {Shortage::backorders});
  REQUIRE_THAT(seen.fill_rate, within(0.95, 0.005));
  REQUIRE_THAT(seen.service_level, within(plan.service_level, 0.01));
  REQUIRE_THAT(seen.cost.total(), near(plan.cost.total(), 0.01));
}

}  // namespace review
