#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <restock/demand/fit.hpp>
#include <restock/demand/from_boost.hpp>
#include <restock/restock.hpp>
#include <restock/simulation/detail/variates.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/separate.hpp>

#include "support/catch.hpp"

namespace edges {

using namespace restock;

TEST_CASE("a fill rate with backorders may be met from a negative reorder point", "[solve]") {
  restock::Warehouse<> w{0.05, std::sqrt(0.05), 1, 100, 0.05, 0};
  w.order_multiple = 1;
  const Plan<> plan =
      solve_fill_rate(Network<>({w}, Shortage::backorders, {fit(Family::poisson, 0.05, 0.0)}), 0.9);
  REQUIRE((plan.order_quantity[0] == 14 && plan.reorder_point[0] == -1 && plan.proved_optimal));
  REQUIRE_THAT(plan.cost.total(), near(5.0 / 14 + 0.05 * (7 - 1.05), 1e-14));
}

TEST_CASE("negative stock on hand is no plan", "[solve]") {
  const Network<> network({{100, 600, 4, 5, 2, 1}}, Shortage::backorders,
                          {fit(Family::gamma, 400.0, 1200.0)});
  for (const Plan<>& plan :
       {solve(network), solve_separately(network), evaluate(network, 0.5), baseline(network)}) {
    REQUIRE((plan.status == Status::negative_stock && !plan.proved_optimal));
  }
  REQUIRE(solve(network, {0.95}).converged());
}

TEST_CASE("from_boost refuses discrete laws", "[demand]") {
  namespace policies = boost::math::policies;
  using Smooth = policies::policy<policies::discrete_quantile<policies::real>>;
  REQUIRE_THROWS_WITH(from_boost(boost::math::poisson(4)), says("discrete"));
  REQUIRE_THROWS_WITH(from_boost(boost::math::poisson_distribution<double, Smooth>(40)),
                      says("discrete"));
  REQUIRE_THROWS_WITH(restock::detail::BoostDemand<boost::math::poisson>(boost::math::poisson(40)),
                      says("do not match its tail"));
}

TEST_CASE("fitted normal demand has the moments that it was given", "[demand]") {
  const restock::Warehouse<> w{100, 20, 4, 50, 1, 20};
  const auto with = [&](double mean, double sd) {
    return Network<>({w}, {}, {fit(Family::normal, mean, sd)});
  };
  REQUIRE((with(400, 40).all_normal() && fit(Family::normal, 400.0, 40.0).empty()));
  const Plan<> same = solve(Network<>({{100, 30, 9, 50, 1, 20}}));
  REQUIRE_THAT(solve(with(900, 90)).reorder_point[0], near(same.reorder_point[0], 1e-10));
  REQUIRE_THAT(solve(with(900, 90)).cost.total(), near(same.cost.total(), 1e-12));
  REQUIRE(solve(with(700, 0)).reorder_point[0] == 700);
}

TEST_CASE("a moved-from network is refused like an empty one", "[model]") {
  for (const double min_order : {0, 5}) {
    Network<> network({{1200, 240, 2, 1000, 1, 0, 0, min_order}});
    const Network<>& left = network;
    const Network<> taken(std::move(network));
    REQUIRE(taken.size() == 1);
    const auto empty = says("at least one warehouse");
    REQUIRE_THROWS_WITH(solve(left), empty);
    REQUIRE_THROWS_WITH(solve_newton(left), empty);
    REQUIRE_THROWS_WITH(solve_separately(left), empty);
    REQUIRE_THROWS_WITH(solve_fill_rate(left, 0.9), empty);
    REQUIRE_THROWS_WITH(baseline(left), empty);
    REQUIRE_THROWS_WITH(wilson(left), empty);
    REQUIRE_THROWS_AS(Evaluator<>(left), std::invalid_argument);
  }
}

TEST_CASE("the simulator's lead times are gamma", "[simulation]") {
  std::mt19937_64 random(1);
  for (const double shape : {0.2, 1.0, 30.0}) {
    std::vector<double> draws(40000);
    for (double& draw : draws) draw = restock::detail::gamma_variate(shape, random);
    std::sort(draws.begin(), draws.end());
    for (const std::size_t rank : {400U, 10000U, 20000U, 36000U, 39600U}) {
      REQUIRE_THAT(cdf(boost::math::gamma_distribution<>(shape), draws[rank]),
                   within(static_cast<double>(rank) / 40000, 0.007));
    }
  }
}

}  // namespace edges
