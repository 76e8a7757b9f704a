// Every public name that 1.1 added. Never change or remove a line of it.
#include <restock/demand/history.hpp>
#include <restock/location/assignment.hpp>
#include <restock/location/locate.hpp>
#include <restock/model/fit.hpp>
#include <restock/restock.hpp>
#include <restock/simulation/replay.hpp>
#include <restock/solve/fill_rate.hpp>

#include "support/catch.hpp"

namespace released_1_1 {

using namespace restock;
using Numbers = std::vector<double>;

TEST_CASE("released in 1.1: reviews and storage", "[api]") {
  const Warehouse<> w{10, 3, 2, 40, 1, 0, 0, 1, 90, 0, 1, 200};
  REQUIRE((w.review_period == 1 && w.max_stock == 200));
  const Options<> options{0.5, 0.99, 0.1};
  REQUIRE(options.overflow_probability == 0.1);
  Plan<> plan;
  solve(std::vector{w}, Shortage::backorders, options, plan);
  REQUIRE(plan.limit == std::vector{Limit::none});
  REQUIRE(sensitivities(Network<>({w}, Shortage::backorders), plan)[0].review_period >= 0);
  const Network<> network({w}, Shortage::backorders, {fit(Family::gamma, w)});
  REQUIRE(evaluate(network, 0.9, options).converged());
  REQUIRE(evaluate(network, 0.9, plan.order_quantity, options).converged());
  REQUIRE(solve_fill_rate(network, 0.9, options).converged());
  std::string names = to_string(Status::negative_stock);
  for (const Limit limit : {Limit::none, Limit::min_order, Limit::max_order, Limit::max_stock})
    names += to_string(limit);
  REQUIRE(names == "negative_stocknonemin_ordermax_ordermax_stock");
}

TEST_CASE("released in 1.1: histories", "[api]") {
  std::vector<OrderLine<>> lines{{1, 5}, {2, -7}};
  REQUIRE((net_cancellations(lines) == 7 && lines[0].day == 1 && lines[0].quantity == 5));
  const HistoryFit<> fitted = fit_history(Numbers{4, 4, 4}, 1, 1);
  REQUIRE((fitted.mean == 4 && fitted.sd == 0 && fitted.family == Family::gamma && fitted.whole &&
           fitted.launch == 0 && fitted.trend == Trend::steady));
  for (const Trend trend : {Trend::risen, Trend::fallen, Trend::stopped})
    REQUIRE(trend != fitted.trend);
  const ReplayOptions options{Shortage::backorders, true};
  REQUIRE((options.shortage == Shortage::backorders && options.keep_path));
  const Replay<> seen = replay(Warehouse<>{0, 0, 1, 1, 1, 1}, Numbers{4, 4, 4}, 4, 20, options);
  REQUIRE((seen.service_level == 1 && seen.fill_rate == 1 && seen.mean_stock > 0 &&
           seen.orders == 1 && seen.cost.ordering == 1 && seen.path.size() == 3));
  REQUIRE(quantity_due(4.0, 20, 19) == 4);
}

TEST_CASE("released in 1.1: location", "[api]") {
  const Site<> s{1, 2, 3, 4, 5, 0, 1, 70, 2, 80, 900, true};
  REQUIRE((Numbers{*s.review_period, s.capacity, s.min_order, s.max_order, s.max_stock} ==
               Numbers{1, 70, 2, 80, 900} &&
           s.must_open));
  const LocationProblem<> problem({s, s}, {{7, 1}}, Eigen::Vector2d(9, 1), Shortage::lost_sales, 2);
  REQUIRE(problem.max_sites() == 2);

  Assignment<> now(problem, {0}, Options<>());
  const Transfer move{0, 1};
  REQUIRE(
      (move.customer == 0 && move.site == 1 && now.trial({move}) == now.trial(std::vector{move})));
  now.commit({move});
  now.commit(std::vector{move});
  REQUIRE((now.feasible() && now.site_of()[0] == 1 && now.design().total_cost() > 0 &&
           now.total_cost() > 0));
  const Evaluator<> stock(problem.network({0}));
  REQUIRE(stock.trial_level({{0, 8, 1}}) == stock.trial_level(std::vector<Change<>>{{0, 8, 1}}));

  LocateOptions<> options;
  options.gap = 0.5;
  options.start = {0};
  options.progress = [](const LocateProgress<>& state) {
    return state.lower_bound <= state.best_cost;
  };
  const Design<> design = locate(problem, options);
  REQUIRE((design.verdict == Verdict::proved && design.lower_bound > 0 && !design.stopped_early));
  for (const Verdict verdict : {Verdict::unproved, Verdict::none_found, Verdict::none_exists})
    REQUIRE(verdict != design.verdict);
}

}  // namespace released_1_1
