#pragma once

#include <restock/model/detail/storage.hpp>
#include <restock/newton/options.hpp>
#include <restock/solve/detail/level.hpp>
#include <stdexcept>

// Between the inventory model and the general Newton solver, whose variable is x = (Q_1 … Q_N, δ):
// the bounds and the start that it is given, and the plan that is made of its answer.
namespace restock::detail {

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

/// Wilson's quantities, at the classical level 1 − S/W. The solver moves it inside the bounds.
template <typename Scalar>
Vector<Scalar> newton_start(const Network<Scalar>& network) {
  Vector<Scalar> start(network.size() + 1);
  reset_quantities(network, Scalar(0), start);
  const Terms<Scalar>& t = terms(network);
  start[network.size()] =
      t.wilson().pressure > t.spread() ? Scalar(1 - t.spread() / t.wilson().pressure) : Scalar(0);
  return start;
}

/// Throws `InvalidField` for a limit that is not a fixed bound on Q.
template <typename Scalar>
void check_newton_limits(Eigen::Index i, const Warehouse<Scalar>& w) {
  if (w.order_multiple > 0) {
    reject(i, "order_multiple", w.order_multiple,
           "Newton's method needs a smooth cost: solve takes multiples");
  }
  if (is_finite(w.max_stock))
    reject(i, "max_stock", w.max_stock, "Newton's method takes only fixed bounds: solve takes it");
}

/// Gives `solver` the order limits and the level's bounds. As in the article, the quantities are
/// reset to their best whenever the level meets a bound.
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
    check_newton_limits(i, w);
    lower[i] = w.demand_mean > 0 ? w.min_order : Scalar(0);
    upper[i] = w.demand_mean > 0 ? w.max_order : Scalar(0);
  }
  // Without uncertainty every level costs the same; `solve` too reports the highest.
  lower[n] = terms(network).spread() > 0 ? options.min_service_level : options.max_service_level;
  upper[n] = options.max_service_level;
  solver.project = [&network, &options](Vector<Scalar>& x) {
    const Scalar& level = x[network.size()];
    if (level <= options.min_service_level || level >= options.max_service_level) {
      reset_quantities(network, normal_point_at(level).loss, x);
    }
  };
}

/// Writes the policies, the limits that bind and the costs at `x`, whose level is `at`.
template <typename Scalar>
void write_newton_point(const Network<Scalar>& network, const Vector<Scalar>& x,
                        const NormalPoint<Scalar>& at, Plan<Scalar>& plan) {
  const Terms<Scalar>& t = terms(network);
  plan.service_level = at.level;
  plan.stockout_probability = at.tail;
  plan.order_quantity = x.head(network.size());
  plan.reorder_point = t.mu() + t.sigma() * at.z;
  for (Eigen::Index i = 0; network.has_order_limits() && i < network.size(); ++i) {
    const Scalar free = sqrt(t.a()[i] + t.b()[i] * at.loss) * t.inverse_h()[i];
    plan.limit.push_back(binding_limit(network.warehouse(i), x[i], free, infinity<Scalar>()));
  }
  const auto stock = t.h() * plan.order_quantity.array() + tiny<Scalar>();
  const Scalar pressure = (t.b() / stock).sum() / 2;
  plan.cost = {(t.a() / stock).sum() / 2, (t.h() * plan.order_quantity.array()).sum() / 2,
               t.spread() * normal_safety(at, network.shortage()) + t.lump_cost(),
               pressure * at.loss};
}

/// The best quantities for one level, summed.
template <typename Scalar>
struct BestOrders {
  Scalar pressure;  ///< W
  Scalar cost;      ///< All but the safety stock's.
};

template <typename Scalar>
BestOrders<Scalar> best_orders(const Network<Scalar>& network, const Scalar& loss) {
  const Terms<Scalar>& t = terms(network);
  Vector<Scalar> quantities(network.size());
  reset_quantities(network, loss, quantities);
  const Scalar stock = (t.h() * quantities.array()).sum();
  auto inverse = quantities.array();  // 1/(h·Q) takes the place of Q, to save an allocation.
  inverse = (t.h() * inverse + tiny<Scalar>()).inverse();
  const Scalar pressure = (t.b() * inverse).sum() / 2;
  return {pressure, (stock + (t.a() * inverse).sum()) / 2 + pressure * loss};
}

/// Gives a converged plan at the level `at` its bound, and the same certificate as `solve` does.
template <typename Scalar>
void certify_newton(const Network<Scalar>& network, const Options<Scalar>& options,
                    const NormalPoint<Scalar>& at, Plan<Scalar>& plan) {
  const Scalar& spread = terms(network).spread();
  const BestOrders<Scalar> best = best_orders(network, at.loss);
  const Balance<Scalar> balance(at, spread, best.pressure, network.shortage());
  if (at.level == options.min_service_level && balance.presses(Bound::lower))
    plan.bound = Bound::lower;
  if (at.level == options.max_service_level && balance.presses(Bound::upper))
    plan.bound = Bound::upper;
  const bool settled = plan.bound != Bound::none || spread == 0;
  const Scalar imbalance = settled ? Scalar(0) : Scalar(abs(balance.slope()) / balance.smaller());
  certify_level(plan, Status::converged, imbalance, spread, network.shortage());
  // Under a loose tolerance the quantities too fall short of the best for their level.
  const Scalar ideal = best.cost + plan.cost.safety;
  const Scalar excess = std::max<Scalar>(plan.cost.total() - ideal, 0);
  certify<Scalar>(plan, plan.status, plan.cost_gap + excess, plan.service_level_error);
}

/// The plan at the solver's last point.
template <typename Scalar>
Plan<Scalar> newton_plan(const Network<Scalar>& network, const Options<Scalar>& options,
                         const newton::Result<Vector<Scalar>>& result) {
  const NormalPoint<Scalar> at = normal_point_at(result.x[network.size()]);
  Plan<Scalar> plan;
  write_newton_point(network, result.x, at, plan);
  plan.iterations = result.iterations;
  plan.planning_cost = terms(network).has_reviews();
  if (result.converged()) {
    certify_newton(network, options, at, plan);
  } else {
    certify(plan, result.status, Scalar(-1), Scalar(1));
  }
  return plan;
}

}  // namespace restock::detail
