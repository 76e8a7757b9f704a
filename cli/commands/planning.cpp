#include "commands/planning.hpp"

#include <fmt/core.h>

#include <ostream>
#include <restock/restock.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/separate.hpp>

#include "text.hpp"

namespace cli {
namespace {

restock::Plan<> by_newton(const restock::Network<>& network, const Request& request,
                          std::ostream& trace) {
  restock::newton::Options<> solver;
  if (request.trace) {
    trace << fmt::format("{:>9}  {:>20}  {:>15}  {:>13}\n", "iteration", "cost", "service level",
                         "gradient norm");
    solver.observer = [&](const restock::newton::Iteration<>& step) {
      trace << fmt::format("{:>9}  {:>20.15g}  {:>15.12f}  {:>13.3e}\n", step.index, step.value,
                           step.x[network.size()], step.residual.norm());
    };
  }
  return restock::solve_newton(network, levels_of(request), solver);
}

restock::Plan<> choose_plan(const restock::Network<>& network, const Request& request,
                            std::ostream& trace) {
  if (request.fill_rate) return restock::solve_fill_rate(network, *request.fill_rate);
  if (request.service_level) return restock::evaluate(network, *request.service_level);
  if (request.separate_levels) return restock::solve_separately(network, levels_of(request));
  if (request.method == "newton") return by_newton(network, request, trace);
  restock::Plan<> plan = restock::solve(network, levels_of(request));
  if (request.trace) {
    trace << fmt::format(
        "iterations {}, service level {:.12f}, cost {:.15g}, at most {:.1e} above the optimum\n",
        plan.iterations, plan.service_level, plan.cost.total(), plan.cost_gap);
  }
  return plan;
}

/// Names the rows that the multivariate solver cannot take.
void check_newton_rows(const WarehouseFile& file, Log& log) {
  for (const WarehouseRow& row : file.rows()) {
    if (row.distribution.empty() && row.warehouse.order_multiple == 0) continue;
    log.error(file.sheet().where(row.row) +
              ": --method newton needs normal demand and no order_multiple; leave the flag out");
  }
  log.throw_if_errors();
}

svg::Point level_and_cost(const restock::Plan<>& plan) {
  require_converged(plan);
  return {plan.service_level, plan.cost.total()};
}

void add_product(const WarehouseFile& file, const Product& product, const Request& request,
                 Log& log, Plans& plans) {
  const restock::Network<> network = file.network(product);
  if (request.trace && !product.name.empty())
    log.stream() << "product " << in_quotes(product.name) << '\n';
  const restock::Plan<> plan = choose_plan(network, request, log.stream());
  require_converged(plan);
  ProductPlan summary{plan.service_level, plan.cost, plan.bound, plan.proved_optimal,
                      plan.cost_gap,      {},        {}};
  if (!plan.proved_optimal && !request.service_level) {
    log.warn(
        "the plan is the best found, but is not proved optimal; cost_gap in the JSON bounds the "
        "loss",
        product.name.empty() ? "" : in_quotes(product.name));
  }
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    plans.policies.push_back(policy_of(network, plan, i));
    check_fit(
        network, i, plans.policies.back(), [&] { return file.subject(plans.policies.size() - 1); },
        log);
  }
  if (!request.fill_rate) {
    const restock::Plan<> classical = restock::baseline(network, levels_of(request));
    summary.baseline = level_and_cost(classical);
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      plans.baseline_costs.push_back(policy_of(network, classical, i).expected.cost.total());
    }
  }
  if (request.separate_levels)
    summary.shared = level_and_cost(restock::solve(network, levels_of(request)));
  plans.products.push_back(summary);
}

}  // namespace

ModelChoice model_choice(const Request& request) {
  return {shortage_of(request), request.distribution, !request.fill_rate};
}

Plans make_plans(const WarehouseFile& file, const Request& request, Log& log) {
  if (request.method == "newton") check_newton_rows(file, log);
  Plans plans;
  plans.policies.reserve(file.rows().size());
  plans.products.reserve(file.products().size());
  for (const Product& product : file.products()) add_product(file, product, request, log, plans);
  log.flush_warnings();
  return plans;
}

}  // namespace cli
