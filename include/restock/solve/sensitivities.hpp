#pragma once

#include <restock/model/detail/quantity.hpp>
#include <restock/model/performance.hpp>
#include <stdexcept>
#include <vector>

// What a small change in any input would do to the optimal cost, without solving again. At the
// optimum, adjusting the plan changes nothing to first order (the envelope theorem), so these are
// the cost's derivatives with the level and the quantities held still.
namespace restock {

/// The derivative of the optimal cost in each input of one warehouse.
///
/// Where the cost starts like a square root the entry is infinite: `demand_mean` of an idle
/// warehouse, and `demand_variance` or `lead_time` where they would bring the first uncertainty.
template <typename Scalar = double>
struct Sensitivity {
  Scalar demand_mean = 0;
  Scalar demand_sd = 0;
  Scalar lead_time = 0;
  Scalar order_cost = 0;
  Scalar holding_cost = 0;
  Scalar penalty_cost = 0;
  Scalar lead_time_sd = 0;
  Scalar min_order = 0;
  Scalar max_order = 0;
  Scalar order_multiple = 0;
  Scalar demand_variance = 0;  ///< In demand_sd², which adds up over customers.
  Scalar review_period = 0;    ///< 0 for a warehouse that has none.
};

namespace detail {

/// How the cost responds to inputs that act through σ.
template <typename Scalar>
struct SigmaResponse {
  Scalar sigma;
  Scalar per_sigma;  ///< The cost's derivative in σ.

  /// For an input that adds `rate` to σ² per unit. Where σ is 0 that says nothing, and `at_zero` is
  /// the slope of σ itself.
  Scalar operator()(const Scalar& rate, const Scalar& at_zero) const {
    if (sigma > 0) return per_sigma * rate / (2 * sigma);
    return at_zero > 0 && per_sigma > 0 ? Scalar(per_sigma * at_zero) : Scalar(0);
  }

  /// For an input in which σ² is linear, so that σ leaves 0 like a square root.
  Scalar linear(const Scalar& rate) const {
    return (*this)(rate, rate > 0 ? infinity<Scalar>() : Scalar(0));
  }
};

/// With m = D·R and c = s²/D, the undershoot adds (m + c)·(m + 5·c)/12 to σ², and c/2 to the stock.
template <typename Scalar>
void add_review_sensitivity(const Warehouse<Scalar>& w, const SigmaResponse<Scalar>& through_sigma,
                            Sensitivity<Scalar>& d) {
  const Scalar m = w.demand_mean * *w.review_period;
  const Scalar c = lump(w);
  const Scalar per_m = through_sigma((m + 3 * c) / 6, sqrt(Scalar(1) / 12));
  const Scalar per_c =
      through_sigma((3 * m + 5 * c) / 6, sqrt(Scalar(5) / 12)) + w.holding_cost / 2;
  d.review_period = per_m * w.demand_mean;
  d.demand_mean += per_m * *w.review_period - per_c * c / w.demand_mean;
  d.demand_sd += per_c * 2 * w.demand_sd / w.demand_mean;
  d.demand_variance += per_c / w.demand_mean;
  d.holding_cost += c / 2;
}

/// A limit that holds the quantity `q` takes it along. `per_quantity` is the cost's derivative in
/// Q.
template <typename Scalar>
void set_limit_sensitivity(const Warehouse<Scalar>& w, const Scalar& q, const Scalar& per_quantity,
                           Sensitivity<Scalar>& d) {
  if (w.order_multiple > 0) {
    d.order_multiple = per_quantity * q / w.order_multiple;
  } else {
    if (q == w.min_order) d.min_order = std::max<Scalar>(per_quantity, 0);
    if (q == w.max_order) d.max_order = std::min<Scalar>(per_quantity, 0);
  }
}

/// The derivatives of (K + p·σ·L)·D/Q + h·(Q/2 + σ·safety), where σ² = T·s² + D²·s_T².
template <typename Scalar>
Sensitivity<Scalar> sensitivity(const Warehouse<Scalar>& w, const Scalar& q,
                                const NormalPoint<Scalar>& at, Shortage shortage) {
  Sensitivity<Scalar> d;
  if (w.demand_mean == 0) {
    d.demand_mean = infinity<Scalar>();
    return d;
  }
  const Scalar sigma = exposure_sd(w);
  const Scalar orders = w.demand_mean / q;
  const Scalar safety = normal_safety(at, shortage);
  const Scalar per_order = w.order_cost + w.penalty_cost * sigma * at.loss;
  const SigmaResponse<Scalar> through_sigma{
      sigma, w.holding_cost * safety + w.penalty_cost * orders * at.loss};
  const Scalar delays = 2 * w.demand_mean * w.lead_time_sd;

  d.demand_mean = per_order / q + through_sigma(delays * w.lead_time_sd, 0);
  d.demand_sd = through_sigma(2 * w.lead_time * w.demand_sd, sqrt(w.lead_time));
  d.demand_variance = through_sigma.linear(w.lead_time);
  d.lead_time = through_sigma.linear(w.demand_sd * w.demand_sd);
  d.lead_time_sd = through_sigma(delays * w.demand_mean, w.demand_mean);
  d.order_cost = orders;
  d.holding_cost = q / 2 + sigma * safety;
  d.penalty_cost = orders * sigma * at.loss;
  if (w.review_period) add_review_sensitivity(w, through_sigma, d);
  set_limit_sensitivity<Scalar>(w, q, w.holding_cost / 2 - orders * per_order / q, d);
  return d;
}

}  // namespace detail

/// One `Sensitivity` per warehouse. `plan` must be what `solve` or `solve_newton` gave for
/// `network`. docs/embedding.md says what these bound and what they do not.
///
/// Throws `std::invalid_argument` unless all demand is normal and the plan is a converged one of
/// the network's size, and `InvalidField` if a `max_stock` binds.
template <typename Scalar>
std::vector<Sensitivity<Scalar>> sensitivities(const Network<Scalar>& network,
                                               const Plan<Scalar>& plan) {
  detail::require_normal(network, "sensitivities");
  if (!plan.converged() || plan.order_quantity.size() != network.size()) {
    throw std::invalid_argument("sensitivities needs a converged plan for this network");
  }
  const auto full = std::find(plan.limit.begin(), plan.limit.end(), Limit::max_stock);
  if (full != plan.limit.end()) {
    const Eigen::Index i = full - plan.limit.begin();
    detail::reject(
        i, "max_stock", network.warehouse(i).max_stock,
        "sensitivities needs a plan in which it does not bind: solve again with a changed input");
  }
  const auto at = detail::normal_point_at(plan.service_level, plan.stockout_probability);
  std::vector<Sensitivity<Scalar>> result;
  result.reserve(detail::position(network.size()));
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    result.push_back(
        detail::sensitivity(network.warehouse(i), plan.order_quantity[i], at, network.shortage()));
  }
  return result;
}

}  // namespace restock
