#include "commands/planning.hpp"

#include <fmt/format.h>

#include <ostream>
#include <restock/restock.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/separate.hpp>

#include "commands/model_fit.hpp"
#include "parallel.hpp"
#include "text.hpp"

namespace cli {
namespace {

restock::Plan<> by_newton(const restock::Network<>& network, const GoalFlags& goal,
                          std::ostream& trace) {
  restock::newton::Options<> solver;
  if (goal.trace) {
    trace << fmt::format("{:>9}  {:>20}  {:>15}  {:>13}\n", "iteration", "cost", "service level",
                         "gradient norm");
    solver.observer = [&](const restock::newton::Iteration<>& step) {
      trace << fmt::format("{:>9}  {:>20.15g}  {:>15.12f}  {:>13.3e}\n", step.index, step.value,
                           step.x[network.size()], step.residual.norm());
    };
  }
  return restock::solve_newton(network, goal.model.levels(), solver);
}

restock::Plan<> choose_plan(const restock::Network<>& network, const GoalFlags& goal,
                            std::ostream& trace) {
  if (goal.fill_rate)
    return restock::solve_fill_rate(network, *goal.fill_rate, goal.model.levels());
  if (goal.service_level)
    return restock::evaluate(network, *goal.service_level, goal.model.levels());
  if (goal.separate_levels) return restock::solve_separately(network, goal.model.levels());
  if (goal.method == "newton") return by_newton(network, goal, trace);
  restock::Plan<> plan = restock::solve(network, goal.model.levels());
  if (goal.trace) {
    trace << fmt::format(
        "iterations {}, service level {:.12f}, cost {:.15g}, at most {:.1e} above the optimum\n",
        plan.iterations, plan.service_level, plan.cost.total(), plan.cost_gap);
  }
  return plan;
}

restock::Plan<> by_target(const restock::Network<>& network, const Target& target,
                          const restock::Options<>& options) {
  if (target.kind == Target::fill_rate)
    return restock::solve_fill_rate(network, target.value, options);
  return target.kind == Target::level ? restock::evaluate(network, target.value, options)
                                      : restock::solve(network, options);
}

/// Where rows have targets of their own, each is planned alone. Writes their `policies`.
restock::Plan<> by_targets(const WarehouseList& file, const Product& product, const GoalFlags& goal,
                           std::vector<Policy>& policies) {
  restock::Plan<> all;
  all.order_quantity.resize(static_cast<Eigen::Index>(product.last - product.first));
  all.reorder_point.resize(all.order_quantity.size());
  all.status = restock::Status::converged;
  all.service_level = 1;
  all.proved_optimal = true;
  for (std::size_t i = product.first; i < product.last; ++i) {
    const restock::Network<> network = file.network({{}, i, i + 1});
    const Target& own = file.rows()[i].target;
    const Target target = own.kind != Target::none ? own : model_choice(goal).target;
    restock::Plan<> one;
    try {
      one = by_target(network, target, goal.model.levels());
    } catch (const restock::InvalidField& error) {
      throw restock::InvalidField("warehouse", static_cast<Eigen::Index>(i - product.first),
                                  error.field(), error.rule());
    }
    all.order_quantity[static_cast<Eigen::Index>(i - product.first)] = one.order_quantity[0];
    all.reorder_point[static_cast<Eigen::Index>(i - product.first)] = one.reorder_point[0];
    all.cost += one.cost;
    all.planning_cost = all.planning_cost || one.planning_cost;
    if (one.converged()) policies[i] = policy_of(network, one, 0);
    all.cost_gap += one.cost_gap;
    all.service_level = std::min(all.service_level, one.service_level);
    all.proved_optimal = all.proved_optimal && one.proved_optimal;
    if (!one.converged()) all.status = one.status;
  }
  return all;
}

/// Names the rows that the multivariate solver cannot take.
void check_newton_rows(const WarehouseList& file, Log& log) {
  for (const WarehouseRow& row : file.rows()) {
    if (row.distribution.empty() && row.warehouse.order_multiple == 0 &&
        std::isinf(row.warehouse.max_stock) && row.warehouse.order_cost > 0)
      continue;
    log.error(file.sheet().where(row.row) +
              ": --method newton needs normal demand and no order_multiple or max_stock, nor an "
              "order_cost of 0; leave the flag out");
  }
  log.throw_if_errors();
}

/// Nothing for a plan to which the model does not apply: it is no fair comparison.
std::optional<PricedLevel> level_and_cost(const restock::Plan<>& plan) {
  if (plan.status == restock::Status::negative_stock) return std::nullopt;
  require_converged(plan);
  return PricedLevel{plan.service_level, plan.cost.total()};
}

/// Names the rows to which the model does not apply.
void check_stock(const WarehouseList& file, const Product& product,
                 const restock::Network<>& network, const restock::Plan<>& plan, Log& log) {
  if (plan.status != restock::Status::negative_stock) return;
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const Policy policy = policy_of(network, plan, i);
    if (policy.order_quantity / 2 + policy.expected.safety_stock >= 0) continue;
    log.error(file.sheet().where(file.rows()[product.first + static_cast<std::size_t>(i)].row) +
              ": the textbook model of backorders does not apply, since for demand this skewed it "
              "implies negative stock on hand; use --shortage lost, --fill-rate, or a higher "
              "--min-service-level");
  }
  log.throw_if_errors();
}

/// Plans one product, and writes its rows of `plans`.
class ProductPlanner {
 public:
  ProductPlanner(const WarehouseList& file, const Product& product, const GoalFlags& goal, Log& log)
      : file_(file), product_(product), goal_(goal), log_(log), network_(file.network(product)) {}

  ProductPlan run(bool check_model, Plans& plans) const {
    const restock::Plan<> plan = find_plan(plans.policies);
    warn_if_unproved(plan);
    ProductPlan summary{plan.service_level,  plan.cost,     plan.bound,
                        plan.proved_optimal, plan.cost_gap, plan.planning_cost};
    for (Eigen::Index i = 0; i < network_.size(); ++i) {
      const Policy& policy = plans.policies[row(i)];
      summary.true_cost += policy.expected.true_cost;
      check_planning_cost(
          policy,
          "--distribution gamma plans by the true cost, and so does an order_cost of exactly 0",
          [&] { return file_.subject(row(i)); }, log_);
      if (check_model) check_row(i, policy);
    }
    if (plans.has_baseline) summary.baseline = price_baseline(plans);
    if (goal_.separate_levels)
      summary.shared = level_and_cost(restock::solve(network_, goal_.model.levels()));
    return summary;
  }

 private:
  std::size_t row(Eigen::Index i) const { return product_.first + static_cast<std::size_t>(i); }

  bool has_targets() const {
    const WarehouseRow* rows = &file_.rows()[product_.first];
    return std::any_of(rows, rows + network_.size(),
                       [](const WarehouseRow& one) { return one.target.kind != Target::none; });
  }

  bool is_reviewed() const {
    return std::any_of(network_.warehouses().begin(), network_.warehouses().end(),
                       [](const restock::Warehouse<>& w) { return w.review_period.has_value(); });
  }

  restock::Plan<> find_plan(std::vector<Policy>& policies) const {
    if (goal_.trace && !product_.name.empty())
      log_.stream() << "product " << in_quotes(product_.name) << '\n';
    const bool targets = has_targets();
    restock::Plan<> plan = targets ? by_targets(file_, product_, goal_, policies)
                                   : choose_plan(network_, goal_, log_.stream());
    check_stock(file_, product_, network_, plan, log_);
    require_converged(plan);
    for (Eigen::Index i = 0; !targets && i < network_.size(); ++i)
      policies[row(i)] = policy_of(network_, plan, i);
    return plan;
  }

  void warn_if_unproved(const restock::Plan<>& plan) const {
    if (plan.proved_optimal || goal_.service_level || has_targets() || is_reviewed()) return;
    log_.warn(
        "the plan is the best found, but is not proved optimal; cost_gap in the JSON bounds the "
        "loss",
        product_.name.empty() ? "" : in_quotes(product_.name));
  }

  void check_row(Eigen::Index i, const Policy& policy) const {
    const bool fills = goal_.fill_rate || file_.rows()[row(i)].target.kind == Target::fill_rate;
    check_fit(
        network_, i, policy, fills ? Promise::fill_rate : Promise::level,
        [&] { return file_.subject(row(i)); }, log_);
  }

  std::optional<PricedLevel> price_baseline(Plans& plans) const {
    restock::Plan<> classical;
    std::optional<PricedLevel> priced;
    try {
      classical = restock::baseline(network_, goal_.model.levels());
      priced = level_and_cost(classical);
    } catch (const restock::InvalidField&) {
      priced.reset();  // The classical reorder points can need more room than the plan's.
    }
    for (Eigen::Index i = 0; i < network_.size(); ++i) {
      plans.baseline_costs[row(i)] =
          priced ? policy_of(network_, classical, i).expected.cost.total() : kUnknown;
    }
    return priced;
  }

  const WarehouseList& file_;
  const Product& product_;
  const GoalFlags& goal_;
  Log& log_;
  restock::Network<> network_;
};

}  // namespace

void GoalFlags::declare(const Command& command, bool with_solvers) {
  model.declare(command);
  command.text("--distribution", distribution, "NAME",
               "normal, gamma, lognormal, uniform, truncated-normal, poisson, negative-binomial or "
               "empirical");
  const Flag separate =
      command.toggle("--separate-levels", separate_levels, "Give each warehouse its own level");
  const Flag fixed = command.number("--service-level", service_level, kShare,
                                    "Fix the level, and optimise the quantities");
  const Flag target = command.number("--fill-rate", fill_rate, kShare,
                                     "Meet this fill rate, in place of a penalty cost");
  for (const Flag aim : {fixed, target}) {
    aim.excludes(
        {separate, command.flag("--min-service-level"), command.flag("--max-service-level")});
  }
  fixed.excludes({target});
  if (!with_solvers) return;
  command
      .choice("--method", method, {"auto", "newton"},
              "newton solves in all variables at once (auto)")
      .excludes({separate, fixed, target});
  command.toggle("--trace", trace, "Show the solver's work: every iteration with --method newton")
      .excludes({separate, fixed, target});
}

ModelChoice model_choice(const GoalFlags& goal) {
  Target target;
  if (goal.fill_rate) target = {Target::fill_rate, *goal.fill_rate};
  if (goal.service_level) target = {Target::level, *goal.service_level};
  return {goal.model.kind(), goal.distribution, target};
}

Plans make_plans(const WarehouseList& file, const GoalFlags& goal, Log& log, bool check_model) {
  const bool targets = file.has_targets();
  if (targets && (goal.method == "newton" || goal.separate_levels || goal.model.min_service_level ||
                  goal.model.max_service_level)) {
    throw InputError(
        "the rows have targets of their own, which leave no level to optimise; give a penalty_cost "
        "in their place, or drop the flags on the level");
  }
  if (goal.method == "newton") check_newton_rows(file, log);
  Plans plans;
  plans.has_baseline =
      !goal.fill_rate && !targets &&
      (!goal.service_level || file.sheet().offers("penalty_cost") ||
       std::any_of(file.rows().begin(), file.rows().end(),
                   [](const WarehouseRow& row) { return row.warehouse.penalty_cost > 0; }));
  const std::vector<Product>& products = file.products();
  plans.policies.resize(file.rows().size());
  plans.baseline_costs.resize(plans.has_baseline ? file.rows().size() : 0);
  plans.products.resize(products.size());
  // A trace must come in order.
  const std::size_t chunk = goal.trace ? products.size() : products.size() / 256 + 1;
  std::vector<Log> logs((products.size() + chunk - 1) / chunk, Log(log.stream()));
  in_parallel(logs.size(), [&](std::size_t part) {
    for (std::size_t i = part * chunk; i < std::min(products.size(), (part + 1) * chunk); ++i) {
      try {
        plans.products[i] =
            ProductPlanner(file, products[i], goal, logs[part]).run(check_model, plans);
      } catch (const restock::InvalidField& error) {
        const std::size_t row = products[i].first + static_cast<std::size_t>(error.index());
        logs[part].error(fmt::format("{}: {} {}", file.subject(row), error.field(), error.rule()));
      }
    }
  });
  for (const Log& part : logs) log.absorb(part);
  log.throw_if_errors();
  note_order_up_to(plans.policies, log);
  return plans;
}

}  // namespace cli
