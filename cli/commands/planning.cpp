#include "commands/planning.hpp"

#include <fmt/format.h>

#include <ostream>
#include <restock/solve/solve_newton.hpp>

#include "commands/hub_plans.hpp"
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

/// Names the rows that the multivariate solver cannot take.
void check_newton_rows(const WarehouseList& file, Log& log) {
  for (const WarehouseRow& row : file.rows()) {
    if (row.demand().distribution.empty() && row.warehouse.order_multiple == 0 &&
        std::isinf(row.warehouse.max_stock) && row.warehouse.order_cost > 0)
      continue;
    log.error(file.sheet().where(row.row) +
              ": --method newton needs normal demand and no order_multiple or max_stock, nor an "
              "order_cost of 0; leave the flag out");
  }
  log.throw_if_errors();
}

/// Names the rows to which the model does not apply.
void check_stock(const WarehouseList& file, const Product& product, const ProductPlan& plan,
                 Log& log) {
  if (plan.status != restock::Status::negative_stock) return;
  for (std::size_t i = 0; i < plan.policies.size(); ++i) {
    const Policy& policy = plan.policies[i];
    if (policy.order_quantity / 2 + policy.expected.safety_stock >= 0) continue;
    log.error(file.sheet().where(file.rows()[product.first + i].row) +
              ": the textbook model of backorders does not apply, since for demand this skewed it "
              "implies negative stock on hand; use --shortage lost, --fill-rate, or a higher "
              "--min-service-level");
  }
  log.throw_if_errors();
}

/// Plans one product, and writes its part of `plans`.
class ProductPlanner {
 public:
  ProductPlanner(const WarehouseList& file, std::size_t index, const GoalFlags& goal, Log& log)
      : file_(file),
        index_(index),
        product_(file.products()[index]),
        goal_(goal),
        log_(log),
        network_(file.network(product_)) {}

  void run(Plans& plans) const {
    ProductPlan plan = find_plan();
    if (plans.has_baseline && plan.status == restock::Status::converged)
      restock::compare(network_, planning_goal(goal_), plan);
    warn_if_unproved(plan);
    plans.set(file_, index_, std::move(plan), log_);
    for (Eigen::Index i = 0; i < network_.size(); ++i) check_row(i, plans.policies[row(i)]);
  }

 private:
  std::size_t row(Eigen::Index i) const { return product_.first + static_cast<std::size_t>(i); }

  /// Empty if no row has one.
  std::vector<Target> targets() const {
    std::vector<Target> all;
    for (std::size_t i = product_.first; i < product_.last; ++i) {
      if (file_.rows()[i].target.kind == Target::none) continue;
      all.resize(product_.last - product_.first);
      all[i - product_.first] = file_.rows()[i].target;
    }
    return all;
  }

  bool is_reviewed() const {
    return std::any_of(network_.warehouses().begin(), network_.warehouses().end(),
                       [](const restock::Warehouse<>& w) { return w.review_period.has_value(); });
  }

  ProductPlan find_plan() const {
    std::ostream& trace = log_.stream();
    if (goal_.trace && !product_.name.empty())
      trace << "product " << in_quotes(product_.name) << '\n';
    if (goal_.method == "newton")
      return restock::describe(network_, by_newton(network_, goal_, trace));
    const std::vector<Target> own = targets();
    ProductPlan plan = restock::plan_product(network_, planning_goal(goal_), own);
    if (goal_.trace && own.empty()) {
      trace << fmt::format(
          "iterations {}, service level {:.12f}, cost {:.15g}, at most {:.1e} above the optimum\n",
          plan.iterations, plan.service_level, plan.cost.total(), plan.cost_gap);
    }
    return plan;
  }

  void warn_if_unproved(const ProductPlan& plan) const {
    if (plan.proved_optimal || goal_.service_level || !targets().empty() || is_reviewed()) return;
    log_.warn(
        "the plan is the best found, but is not proved optimal; cost_gap in the JSON bounds the "
        "loss",
        product_.name.empty() ? "" : in_quotes(product_.name));
  }

  void check_row(Eigen::Index i, const Policy& policy) const {
    const Target::Kind promise =
        goal_.fill_rate ? Target::fill_rate : file_.rows()[row(i)].target.kind;
    check_fit(
        network_, i, {policy, promise, kTrueCostRemedy}, [&] { return file_.subject(row(i)); },
        log_);
  }

  const WarehouseList& file_;
  std::size_t index_;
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
  limits.declare(command);
  if (!with_solvers) return;
  command
      .choice("--method", method, {"auto", "newton"},
              "newton solves in all variables at once (auto)")
      .excludes({separate, fixed, target});
  command.toggle("--trace", trace, "Show the solver's work: every iteration with --method newton")
      .excludes({separate, fixed, target});
  command
      .text("--hub", hub, "NAME",
            "The warehouse that supplies each product's others, and has no demand of its own")
      .excludes({separate, command.flag("--method"), command.flag("--trace"),
                 command.flag("--overall"), command.flag("--budget"), command.flag("--room")});
}

restock::PlanningGoal planning_goal(const GoalFlags& goal) {
  Target target;
  if (goal.fill_rate) target = {Target::fill_rate, *goal.fill_rate};
  if (goal.service_level) target = {Target::service_level, *goal.service_level};
  return {target, goal.separate_levels, goal.model.levels()};
}

ModelChoice model_choice(const GoalFlags& goal) {
  const LimitFlags& limits = goal.limits;
  if (!limits.overall.empty() && !goal.fill_rate && !limits.budget)
    throw InputError("--overall needs a --fill-rate to meet, or a --budget to spend");
  if (limits.any() && (goal.trace || goal.method == "newton")) {
    throw InputError(
        "--trace and --method newton are for products that are solved apart, without --overall, "
        "--budget or --room");
  }
  if (!limits.any()) check_floor_is_used(goal, {});
  return {goal.model.kind(),          goal.distribution,
          planning_goal(goal).target, !limits.overall.empty(),
          limits.budget.has_value(),  !limits.rooms.empty(),
          limits.overall == "value",  goal.hub};
}

std::string warehouse_fields(const GoalFlags& goal) {
  return goal.limits.any() ? fmt::format("{}|{}", kWarehouseFields, kJointFields)
                           : std::string(kWarehouseFields);
}

void check_floor_is_used(const GoalFlags& goal, const restock::LimitReport& report) {
  if (goal.limits.min_fill_rate && goal.limits.overall.empty() && !report.buys_fill_rate)
    throw InputError(
        "--min-fill-rate needs --overall, or a --budget without a penalty or a target");
}

Plans::Plans(const WarehouseList& file, const GoalFlags& goal) : products(file.products().size()) {
  // A lone product brings its own list, and a second would double the memory.
  if (products.size() > 1 || !goal.hub.empty()) policies.resize(file.rows().size());
  const bool targets = file.has_targets();
  if (targets && (goal.method == "newton" || goal.separate_levels || goal.model.min_service_level ||
                  goal.model.max_service_level)) {
    throw InputError(
        "the rows have targets of their own, which leave no level to optimise; give a penalty_cost "
        "in their place, or drop the flags on the level");
  }
  has_baseline = !goal.limits.any() && goal.hub.empty() && !goal.fill_rate && !targets &&
                 (!goal.service_level || file.sheet().offers("penalty_cost") ||
                  std::any_of(file.rows().begin(), file.rows().end(), [](const WarehouseRow& row) {
                    return row.warehouse.penalty_cost > 0;
                  }));
}

void Plans::set(const WarehouseList& file, std::size_t product, ProductPlan plan, Log& log) {
  const Product& rows = file.products()[product];
  check_stock(file, rows, plan, log);
  require_converged(plan.status);
  std::vector<Policy> own = std::exchange(plan.policies, {});
  if (products.size() == 1) {
    policies = std::move(own);
  } else {
    std::copy(own.begin(), own.end(), policies.begin() + static_cast<std::ptrdiff_t>(rows.first));
  }
  products[product] = std::move(plan);
}

void for_each_logged(std::size_t count, Log& log,
                     const std::function<void(std::size_t, Log&)>& work) {
  constexpr std::size_t kMostChunks = 256;
  const std::size_t chunk = count / kMostChunks + 1;
  std::vector<Log> logs((count + chunk - 1) / chunk, Log(log.stream()));
  in_parallel(logs.size(), [&](std::size_t part) {
    for (std::size_t i = part * chunk; i < std::min(count, (part + 1) * chunk); ++i)
      work(i, logs[part]);
  });
  for (const Log& part : logs) log.absorb(part);
}

Plans make_plans(const WarehouseList& file, const GoalFlags& goal, Log& log) {
  if (!goal.hub.empty()) return make_hub_plans(file, goal, log);
  if (goal.limits.any()) return make_joint_plans(file, goal, log);
  Plans plans(file, goal);
  if (goal.method == "newton") check_newton_rows(file, log);
  const std::vector<Product>& products = file.products();
  const auto plan_one = [&](std::size_t i, Log& own) {
    try {
      ProductPlanner(file, i, goal, own).run(plans);
    } catch (const restock::InvalidField& error) {
      const std::size_t row = products[i].first + static_cast<std::size_t>(error.index());
      own.error(fmt::format("{}: {} {}", file.subject(row), error.field(), error.rule()));
    }
  };
  if (goal.trace) {  // It must come in order.
    for (std::size_t i = 0; i < products.size(); ++i) plan_one(i, log);
  } else {
    for_each_logged(products.size(), log, plan_one);
  }
  log.throw_if_errors();
  note_order_up_to(plans.policies, log);
  return plans;
}

}  // namespace cli
