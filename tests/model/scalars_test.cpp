#include <boost/multiprecision/cpp_bin_float.hpp>
#include <boost/multiprecision/eigen.hpp>
#include <restock/restock.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace {

// With expression templates on, which is the harder case for generic code.
using Wide = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<50>,
                                           boost::multiprecision::et_on>;

template <typename Scalar>
restock::Network<Scalar> convert(const Warehouses& warehouses, restock::Shortage shortage = {}) {
  std::vector<restock::Warehouse<Scalar>> result;
  const auto s = [](double value) { return static_cast<Scalar>(value); };
  for (const restock::Warehouse<>& w : warehouses) {
    result.push_back({s(w.demand_mean), s(w.demand_sd), s(w.lead_time), s(w.order_cost),
                      s(w.holding_cost), s(w.penalty_cost), s(w.lead_time_sd)});
  }
  return restock::Network<Scalar>(result, shortage);
}

template <typename Scalar>
void check_scalar(double tolerance) {
  // The root of the optimality conditions for these warehouses, by mpmath with 60 digits.
  const Wide level("0.92136436559687059775607700841485210570756371970785");
  const Wide cost("4391.727597786889338879233664416264849099910763724");
  const auto network = convert<Scalar>(
      {{1200, 240, 2, 1000, 1, 20}, {800, 200, 3, 1500, 1, 20}, {0, 0, 1, 1, 1, 1}});
  for (const auto& plan : {restock::solve(network), restock::solve_newton(network)}) {
    REQUIRE(plan.converged());
    REQUIRE(static_cast<double>(abs(Wide(plan.service_level) / level - 1)) < tolerance);
    REQUIRE(static_cast<double>(abs(Wide(plan.cost.total()) / cost - 1)) < tolerance);
    REQUIRE(plan.cost.total() < restock::baseline(network).cost.total());
  }
  const restock::Evaluator<Scalar> evaluator(
      convert<Scalar>({{1200, 240, 2, 1000, 1, 20}, {801, 200, 3, 1500, 1, 20}}));
  REQUIRE(static_cast<double>(abs(Wide(evaluator.trial({{1, 800, 40000}})) / cost - 1)) <
          10 * tolerance);
}

}  // namespace

TEST_CASE("the model works in float, double, long double and 50 digits", "[model]") {
  check_scalar<float>(1e-6);
  check_scalar<double>(1e-13);
  check_scalar<long double>(1e-15);
  check_scalar<Wide>(1e-37);
}

TEST_CASE("the plan's error bound holds against 50 digits", "[model]") {
  Random random(4);
  for (int trial = 0; trial < 300; ++trial) {
    const Warehouses warehouses = random.wild(1 + random.below(5));
    const restock::Network<> network(warehouses, either_shortage(trial));
    const restock::Options<> options;
    const auto exact = restock::solve(convert<Wide>(warehouses, network.shortage()),
                                      {options.min_service_level, options.max_service_level});
    for (const auto& plan : {restock::solve(network), restock::solve_newton(network)}) {
      REQUIRE(static_cast<double>(abs(exact.service_level - plan.service_level)) <=
              plan.service_level_error);
      REQUIRE(plan.service_level_error < 1e-10);
      REQUIRE_THAT(plan.cost.total(), near(static_cast<double>(exact.cost.total()), 1e-12));
      REQUIRE_THAT(plan.cost.ordering, near(static_cast<double>(exact.cost.ordering), 1e-7));
    }
  }
}

TEST_CASE("a float network of a million warehouses keeps its digits", "[model]") {
  const Warehouses warehouses = Random(5).typical(1000000);
  REQUIRE_THAT(double{restock::solve(convert<float>(warehouses)).cost.total()},
               near(restock::solve(restock::Network<>(warehouses)).cost.total(), 1e-5));
}
