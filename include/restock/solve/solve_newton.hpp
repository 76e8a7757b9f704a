#pragma once

#include <restock/model/functors.hpp>
#include <restock/model/wilson.hpp>
#include <restock/newton/minimize.hpp>
#include <restock/solve/detail/normal_plan.hpp>
#include <restock/solve/evaluate.hpp>
#include <stdexcept>

namespace restock {
namespace detail {

/// Writes the best quantities for `loss` to the head of `x`.
template <typename Scalar>
void reset_quantities(const Network<Scalar>& network, const Scalar& loss, Vector<Scalar>& x) {
  const Terms<Scalar>& t = terms(network);
  x.head(t.size()) = (t.a() + t.b() * loss).sqrt() * t.inverse_h();
  if (!network.has_order_limits()) return;
  for (Eigen::Index i = 0; i < t.size(); ++i) {
    if (x[i] > 0) x[i] = allowed_neighbours(network.warehouse(i), x[i]).low;
  }
}

/// The level's bounds, the order limits, and the article's reset of Q when δ meets a bound.
template <typename Scalar>
void set_constraints(const Network<Scalar>& network, const Options<Scalar>& options,
                     newton::Options<Vector<Scalar>>& solver) {
  if (solver.lower || solver.upper || solver.project) {
    throw std::invalid_argument("solve_newton sets lower, upper and project itself");
  }
  const Eigen::Index n = network.size();
  Vector<Scalar>& lower = solver.lower.emplace(n + 1);
  Vector<Scalar>& upper = solver.upper.emplace(n + 1);
  for (Eigen::Index i = 0; i < n; ++i) {
    const Warehouse<Scalar>& w = network.warehouses()[position(i)];
    if (w.order_multiple > 0) {
      reject(i, "order_multiple", w.order_multiple,
             "Newton's method needs a smooth cost: solve takes multiples");
    }
    if (is_finite(w.max_stock))
      reject(i, "max_stock", w.max_stock,
             "Newton's method takes only fixed bounds: solve takes it");
    lower[i] = w.demand_mean > 0 ? w.min_order : Scalar(0);
    upper[i] = w.demand_mean > 0 ? w.max_order : Scalar(0);
  }
  // Without uncertainty the level is free; `solve` too reports the highest.
  lower[n] = terms(network).spread() > 0 ? options.min_service_level : options.max_service_level;
  upper[n] = options.max_service_level;
  solver.project = [&network, &options](Vector<Scalar>& x) {
    const Scalar& level = x[network.size()];
    if (level <= options.min_service_level || level >= options.max_service_level) {
      reset_quantities(network, normal_point_at(level).loss, x);
    }
  };
}

/// The plan at the solver's last point, with the same certificate as `solve` gives.
template <typename Scalar>
Plan<Scalar> newton_plan(const Network<Scalar>& network, const Options<Scalar>& options,
                         const newton::Result<Vector<Scalar>>& result) {
  const Terms<Scalar>& t = terms(network);
  const Eigen::Index n = network.size();
  const Scalar& level = result.x[n];
  const NormalPoint<Scalar> at = normal_point_at(level);
  Plan<Scalar> plan;
  plan.service_level = at.level;
  plan.stockout_probability = at.tail;
  plan.order_quantity = result.x.head(n);
  plan.reorder_point = t.mu() + t.sigma() * at.z;
  plan.iterations = result.iterations;
  for (Eigen::Index i = 0; network.has_order_limits() && i < n; ++i) {
    plan.limit.push_back(binding_limit<Scalar>(
        network.warehouse(i), result.x[i], sqrt(t.a()[i] + t.b()[i] * at.loss) * t.inverse_h()[i],
        infinity<Scalar>()));
  }
  const auto stock = t.h() * plan.order_quantity.array() + tiny<Scalar>();
  const Scalar pressure = (t.b() / stock).sum() / 2;
  plan.cost = {(t.a() / stock).sum() / 2, (t.h() * plan.order_quantity.array()).sum() / 2,
               t.spread() * normal_safety(at, network.shortage()) + t.lump_cost(),
               pressure * at.loss};
  if (!result.converged()) {
    certify(plan, result.status, Scalar(-1), Scalar(1));
    return plan;
  }

  Vector<Scalar> best(n);
  reset_quantities(network, at.loss, best);
  auto inverse = best.array();  // In place, from Q to 1/(h·Q).
  const Scalar best_stock = (t.h() * inverse).sum();
  inverse = (t.h() * inverse + tiny<Scalar>()).inverse();
  const Scalar best_pressure = (t.b() * inverse).sum() / 2;
  const Balance<Scalar> balance(at, t.spread(), best_pressure, network.shortage());
  if (level == options.min_service_level && balance.presses(Bound::lower))
    plan.bound = Bound::lower;
  if (level == options.max_service_level && balance.presses(Bound::upper))
    plan.bound = Bound::upper;
  const bool settled = plan.bound != Bound::none || t.spread() == 0;
  const Scalar imbalance = settled ? Scalar(0) : Scalar(abs(balance.slope()) / balance.smaller());
  certify_level(plan, result.status, imbalance, t.spread(), network.shortage());
  // Under a loose tolerance the quantities too fall short of the best for their level.
  const Scalar ideal =
      (best_stock + (t.a() * inverse).sum()) / 2 + best_pressure * at.loss + plan.cost.safety;
  const Scalar excess = std::max<Scalar>(plan.cost.total() - ideal, 0);
  certify<Scalar>(plan, plan.status, plan.cost_gap + excess, plan.service_level_error);
  return plan;
}

}  // namespace detail

/// The same plan as `solve`, by Newton's method in all N + 1 variables, from Wilson's quantities
/// at the baseline's level. It takes normal demand, with min_order and max_order.
///
/// `solver` can set an observer, the limits of the iteration, or the article's full steps.
template <typename Scalar>
Plan<Scalar> solve_newton(const Network<Scalar>& network,
                          const detail::NoDeduce<Options<Scalar>>& options = {},
                          detail::NoDeduce<newton::Options<Vector<Scalar>>> solver = {}) {
  detail::check_options(options, network.shortage());
  detail::require_normal(network, "Newton's method");
  detail::set_constraints(network, options, solver);
  Vector<Scalar> start(network.size() + 1);
  detail::reset_quantities(network, Scalar(0), start);
  const detail::Terms<Scalar>& t = detail::terms(network);
  start[network.size()] =
      t.wilson().pressure > t.spread() ? Scalar(1 - t.spread() / t.wilson().pressure) : Scalar(0);
  return detail::newton_plan(network, options,
                             newton::minimize(Cost<Scalar>(network), Gradient<Scalar>(network),
                                              Hessian<Scalar>(network), start, solver));
}

}  // namespace restock
