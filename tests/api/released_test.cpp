// Every public name as released. Add to this file; never change or remove a line of it.
#include <boost/math/distributions/triangular.hpp>
#include <restock/demand/empirical.hpp>
#include <restock/demand/estimate.hpp>
#include <restock/demand/fit.hpp>
#include <restock/demand/from_boost.hpp>
#include <restock/location/locate.hpp>
#include <restock/newton/find_root.hpp>
#include <restock/newton/minimize.hpp>
#include <restock/restock.hpp>
#include <restock/simulation/simulate.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/separate.hpp>

#include "support/catch.hpp"

static_assert(RESTOCK_VERSION_MAJOR * 10000 + RESTOCK_VERSION_MINOR * 100 + RESTOCK_VERSION_PATCH >=
              10000);

namespace released {

using namespace restock;
using Numbers = std::vector<double>;

const Warehouse<double> kWarehouse{1200, 240, 2, 1000, 1, 20};

TEST_CASE("released: the model", "[api]") {
  const Warehouse<> w{1, 2, 3, 4, 5, 6, 7, 8, 9, 10};
  REQUIRE(Numbers{w.demand_mean, w.demand_sd, w.lead_time, w.order_cost, w.holding_cost,
                  w.penalty_cost, w.lead_time_sd, w.min_order, w.max_order,
                  w.order_multiple} == Numbers{1, 2, 3, 4, 5, 6, 7, 8, 9, 10});
  REQUIRE((w.has_order_limits() && w.lead_time_demand_mean() == 3 &&
           w.lead_time_demand_sd() == std::sqrt(61)));
  try {
    const Network<> refused({w}, Shortage::backorders);
    FAIL("no multiple of 10 lies between 8 and 9");
  } catch (const InvalidField& error) {
    REQUIRE(error.what() == error.owner() + (' ' + std::to_string(error.index())) + ": " +
                                error.field() + ' ' + error.rule());
  }

  const Network<double> network({kWarehouse}, Shortage::lost_sales, {Distribution<>()});
  REQUIRE((network.size() == 1 && network.warehouses().size() == 1 &&
           network.warehouse(0).lead_time == 2));
  REQUIRE((network.shortage() == Shortage::lost_sales && network.distribution(0).empty()));
  REQUIRE((network.all_normal() && !network.has_order_limits()));
  const Performance<> p = performance(network, 0, 1500, 2900);
  REQUIRE((p.safety_stock > p.expected_shortage && p.fill_rate > p.service_level));
  Costs<> sum;
  sum += p.cost;
  REQUIRE(sum.total() == sum.ordering + sum.cycle + sum.safety + sum.penalty);

  const Vector<> x = Eigen::Vector2d(wilson(network)[0], 0.9);
  REQUIRE(Cost<>(network)(x) > sum.total());
  newton::Arrowhead<> hessian = Hessian<>(network)(x);
  const newton::Arrowhead<>::Dense dense = hessian.to_dense();
  REQUIRE((hessian.rows() == hessian.cols() && hessian.border()[0] == dense(0, 1) &&
           hessian.diagonal()[1] == dense(1, 1)));
  REQUIRE(hessian.min_eigenvalue() < hessian.max_eigenvalue());
  const Vector<> gradient = Gradient<>(network)(x);
  REQUIRE((hessian * *hessian.solve(gradient)).isApprox(gradient));
  REQUIRE(hessian.solve_positive_definite(gradient));
}

TEST_CASE("released: the solvers", "[api]") {
  const Network<> network({kWarehouse, kWarehouse});
  const Options<double> options;
  REQUIRE((options.min_service_level == 0.5 && options.max_service_level == 1 - 1e-9));
  Plan<double> plan;
  solve(network, options, plan);
  REQUIRE((plan.status == Status::converged && plan.converged() && plan.proved_optimal &&
           plan.bound == Bound::none));
  REQUIRE((plan.cost_gap < 1e-9 && plan.service_level_error < plan.stockout_probability &&
           plan.iterations < 10));
  for (const Plan<>& same :
       {solve(network), solve(network, options), solve_newton(network),
        solve_newton(network, options, {50}), solve_separately(network),
        solve_separately(network, options), evaluate(network, plan.service_level),
        evaluate(network, plan.service_level, plan.order_quantity)}) {
    REQUIRE(same.reorder_point.isApprox(plan.reorder_point));
  }
  REQUIRE(baseline(network).cost.total() > plan.cost.total());
  REQUIRE((baseline(network, {0.5, 0.6}).bound == Bound::upper &&
           solve(network, {0.99}).bound == Bound::lower));
  REQUIRE(solve_fill_rate(Network<>({{1200, 240, 2, 1000, 1}}), 0.98).converged());

  std::vector<BatchResult<>> results = solve_batch(std::vector{network});
  solve_batch(std::vector<std::vector<Warehouse<>>>{network.warehouses()}, options, results);
  REQUIRE((results[0].plan.converged() && results[0].error.empty()));

  const Sensitivity<> s = sensitivities(network, plan)[0];
  REQUIRE(std::min({s.demand_mean, s.demand_sd, s.demand_variance, s.lead_time, s.order_cost,
                    s.holding_cost, s.penalty_cost}) > 0);
  REQUIRE(Numbers{s.lead_time_sd, s.min_order, s.max_order, s.order_multiple} == Numbers(4, 0));
  std::string names;
  for (const Status status : {Status::failed, Status::converged, Status::iteration_limit,
                              Status::stalled, Status::non_finite})
    names += to_string(status);
  REQUIRE(names == "failedconvergediteration_limitstallednon_finite");
}

TEST_CASE("released: Newton's method", "[api]") {
  using Point = Eigen::Vector2d;
  newton::Options<Point> options;
  options.max_iterations = 9;
  options.tolerance = 1e-9;
  options.full_steps = false;
  options.lower = Point(-9, -9);
  options.upper = Point(9, 9);
  options.project = [](Point&) {};
  options.observer = [](const newton::Iteration<Point>& step) {
    REQUIRE((step.index < 3 && step.value >= 0 && step.residual == step.x));
  };
  const auto cost = [](const Point& x) { return x.squaredNorm() / 2; };
  const auto same = [](const Point& x) { return x; };
  const auto unit = [](const Point&) { return Eigen::Matrix2d::Identity(); };
  const auto linear_solve = [](const Eigen::Matrix2d&, const Point& rhs) {
    return std::optional(rhs);
  };
  const Point start(1, 2);
  for (const newton::Result<Point>& result :
       {newton::minimize(cost, same, unit, start),
        newton::minimize(cost, same, unit, start, options, linear_solve),
        newton::find_root(same, unit, start),
        newton::find_root(same, unit, start, options, linear_solve)}) {
    REQUIRE((result.converged() && result.status == Status::converged && result.x.isZero() &&
             result.value == 0 && result.iterations == 1));
  }
}

TEST_CASE("released: demand", "[api]") {
  REQUIRE((normal_loss(0.0) == normal_density(0.0) && normal_quantile(normal_tail(0.0)) == 0));
  for (const Family family :
       {Family::gamma, Family::lognormal, Family::uniform, Family::truncated_normal,
        Family::poisson, Family::negative_binomial}) {
    const Distribution<> d = fit(family, 10.0, 4.0);
    REQUIRE((d.mean() == 10 && d.shortage(10) > 0 && d.tail(d.upper_quantile(0.1)) < 0.11));
    REQUIRE((d.discrete() ? d.mass(10) > 0 : d.unimodal() && d.density(d.mode()) > 0));
  }
  REQUIRE(empirical({1, 3}).mean() == from_boost(boost::math::triangular(0, 2, 4)).mean());
  const DemandEstimate<> estimate = estimate_demand(Numbers{4, 4}, 2);
  REQUIRE((estimate.mean == 4 && estimate.sd == 0 && !estimate.lumpy &&
           estimate.family == Family::normal));
}

TEST_CASE("released: location", "[api]") {
  Evaluator<double> evaluator(Network<>({kWarehouse, kWarehouse}), Options<>());
  const Change<> change{1, 2, 3};
  REQUIRE((change.warehouse == 1 && change.demand_mean == 2 && change.demand_variance == 3));
  const std::vector<Change<>> changes{change};
  REQUIRE((evaluator.trial({{1, 2, 3}}) == evaluator.trial(changes) &&
           evaluator.upper_bound({change}) == evaluator.upper_bound(changes)));
  evaluator.commit({{0, 5, 5}, {1, 1, 1}});
  evaluator.commit(changes);
  REQUIRE(
      (evaluator.cost() > 0 && evaluator.plan().converged() && evaluator.network().size() == 2));

  const Site<> s{1, 2, 3, 4, 5, 6};
  REQUIRE(Numbers{s.fixed_cost, s.lead_time, s.order_cost, s.holding_cost, s.penalty_cost,
                  s.lead_time_sd} == Numbers{1, 2, 3, 4, 5, 6});
  const LocationProblem<> problem(
      {s}, {Customer<>{7, 8}}, LocationProblem<>::Matrix::Constant(1, 1, 9), Shortage::backorders);
  REQUIRE((problem.customers()[0].demand_mean == 7 && problem.customers()[0].demand_sd == 8));
  REQUIRE((problem.sites().size() == 1 && problem.transport()(0, 0) == 9 &&
           problem.shortage() == Shortage::backorders));
  LocateOptions<> options;
  options.levels = Options<>();
  options.seed = 2;
  options.max_iterations = 3;
  options.time_limit = 600;
  options.progress = [](const LocateProgress<>& now) {
    return now.stage > 0 && now.iteration > 0 && now.seconds >= 0 && now.best_cost > 0;
  };
  const Design<> design = locate(problem, options);
  REQUIRE(design.total_cost() ==
          design.fixed_cost + design.transport_cost + design.plan.cost.total());
  REQUIRE((design.two_step_cost == locate(problem).total_cost() && !design.stopped_early &&
           problem.network(design.site_of).size() == 1));
}

TEST_CASE("released: simulation", "[api]") {
  const Network<> network({{4, 3, 2, 10, 1, 5}});
  for (const Orders orders : {Orders::any_amount, Orders::single_units, Orders::whole_lots}) {
    SimulationOptions options;
    options.seed = 3;
    options.cycles = 400;
    options.orders = orders;
    const Simulation<> s = simulate(network, 0, 10, 9, options);
    for (const Measurement<>& m : {s.service_level, s.fill_rate, s.ordering_cost, s.holding_cost,
                                   s.penalty_cost, s.total_cost}) {
      REQUIRE((m.mean > m.half_width && m.half_width > 0));
    }
  }
  REQUIRE(simulate(network, 0, 10, 9).fill_rate.mean < 1);
}

}  // namespace released
