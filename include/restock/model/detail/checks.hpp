#pragma once

#include <array>
#include <restock/model/detail/quantity.hpp>
#include <restock/model/detail/review.hpp>
#include <restock/model/errors.hpp>
#include <restock/model/warehouse.hpp>
#include <utility>

// The rules for a warehouse's fields, and for a policy given to it. Besides the plain ones, every
// product that the solvers form must stay clear of overflow and underflow, so that they need no
// checks of their own. A broken rule throws `InvalidField`.
namespace restock::detail {

/// The greatest value that a product may have.
template <typename Scalar>
Scalar largest_product() {
  // Tuned: room for a factor L(z) and for sums. More refuses more input, and less lets more plans
  // overflow.
  constexpr int kHeadroom = 4096;
  return huge<Scalar>() / kHeadroom;
}

/// Whether a positive product keeps its digits, with room to spare at both ends.
template <typename Scalar>
bool in_range(const Scalar& value) {
  return value >= tiny<Scalar>() / epsilon<Scalar>() && value <= largest_product<Scalar>();
}

/// Throws unless `value` is finite and not negative.
template <typename Scalar>
void check_amount(Eigen::Index index, const char* field, const Scalar& value,
                  const char* owner = "warehouse") {
  if (value >= 0 && value <= huge<Scalar>()) return;
  reject(index, field, value, value < 0 ? "must not be negative" : "must be finite", owner);
}

/// Calls `visit(name, value)` for each field that must be finite: all but the two upper limits.
template <typename Scalar, typename Visit>
void for_each_amount(const Warehouse<Scalar>& w, Visit visit) {
  visit("demand_mean", w.demand_mean);
  visit("demand_sd", w.demand_sd);
  visit("lead_time", w.lead_time);
  visit("order_cost", w.order_cost);
  visit("holding_cost", w.holding_cost);
  visit("penalty_cost", w.penalty_cost);
  visit("lead_time_sd", w.lead_time_sd);
  visit("min_order", w.min_order);
  visit("order_multiple", w.order_multiple);
  if (w.review_period) visit("review_period", *w.review_period);
}

/// A product is out of range; the field furthest from 1 is the likeliest cause.
template <typename Scalar>
[[noreturn]] void reject_magnitude(Eigen::Index index, const Warehouse<Scalar>& w) {
  const char* field = "max_order";
  Scalar worst = is_finite(w.max_order) ? w.max_order : Scalar(1);
  const auto consider = [&](const char* name, const Scalar& value) {
    if (value == 0 || !is_finite(value) || abs(log(value)) < abs(log(worst))) return;
    field = name;
    worst = value;
  };
  for_each_amount(w, consider);
  consider("max_stock", w.max_stock);
  reject(index, field, worst,
         "with the other fields that would overflow or underflow: change units");
}

/// Whether every product that the solvers form, for a warehouse with demand, is in range.
template <typename Scalar>
bool magnitudes_fit(const Warehouse<Scalar>& w, const Scalar& sigma) {
  const Scalar& h = w.holding_cost;
  const Scalar flow = h * w.demand_mean;
  const Scalar turns = w.demand_mean / h;
  const auto fits_as_order_cost = [&](const Scalar& cost) {
    return in_range(cost) && in_range<Scalar>(flow * cost) && in_range<Scalar>(turns * cost) &&
           in_range<Scalar>(w.demand_mean * cost);
  };
  const bool free = w.order_cost == 0;
  if (!in_range(flow) || !in_range(turns) || !(free || fits_as_order_cost(w.order_cost)))
    return false;
  if (w.lead_time_demand_mean() > largest_product<Scalar>()) return false;

  const bool uncertain = (w.demand_sd > 0 && (w.lead_time > 0 || w.review_period)) ||
                         w.lead_time_sd > 0 || w.review_period > 0;
  const Scalar spread = h * sigma;
  if (uncertain && !(in_range<Scalar>(sigma * sigma) && in_range<Scalar>(spread * spread))) {
    return false;
  }
  // The penalty enters the formulas as a further cost per order, of p·σ·L(z).
  const Scalar risk = w.penalty_cost * sigma;
  return !uncertain || w.penalty_cost == 0 ||
         (fits_as_order_cost(risk) && (free || in_range<Scalar>(risk / w.order_cost)));
}

/// Throws unless the limits leave some quantity, and the cost is in range at each limit
/// that can force it up.
template <typename Scalar>
void check_order_limits(Eigen::Index index, const Warehouse<Scalar>& w, const Scalar& sigma) {
  if (w.min_order > w.max_order) reject(index, "min_order", w.min_order, "exceeds max_order");
  const Range<Scalar> allowed = allowed_quantities(w);
  if (allowed.low > allowed.high) {
    reject(index, "order_multiple", w.order_multiple,
           "no multiple of it lies between min_order and max_order");
  }
  if (w.demand_mean == 0) return;
  const Scalar per_order = w.order_cost + w.penalty_cost * sigma;
  const Scalar usual = usual_order(w);
  for (const Scalar& q : {(std::max)(w.min_order, usual), (std::min)(w.max_order, usual),
                          (std::min)(w.max_stock, usual), w.order_multiple}) {
    if (q == 0 || q == usual) continue;
    const Scalar cost = w.holding_cost * q + w.demand_mean * per_order / q;
    if (!in_range<Scalar>(q * q) || !in_range<Scalar>(cost * cost)) reject_magnitude(index, w);
  }
}

template <typename Scalar>
void check_every_rule(Eigen::Index index, const Warehouse<Scalar>& w) {
  for_each_amount(w, [&](const char* name, const Scalar& x) { check_amount(index, name, x); });
  if (w.order_cost == 0 && !w.review_period)
    reject(index, "order_cost", w.order_cost, "must be positive, unless there is a review_period");
  if (w.holding_cost == 0) reject(index, "holding_cost", w.holding_cost, "must be positive");
  if (!(w.max_order > 0)) reject(index, "max_order", w.max_order, "must be positive");
  if (!(w.max_stock > 0)) reject(index, "max_stock", w.max_stock, "must be positive");
  if (w.demand_mean == 0 && w.demand_sd > 0) {
    reject(index, "demand_sd", w.demand_sd, "must be 0 when demand_mean is 0");
  }
  const Scalar sigma = exposure_sd(w);
  if (!in_range(w.holding_cost) || (w.demand_mean > 0 && !magnitudes_fit(w, sigma))) {
    reject_magnitude(index, w);
  }
  if (w.has_order_limits()) check_order_limits(index, w, sigma);
}

// The bounds on an ordinary field. They are derived: no product has more than six factors, so it
// stays inside 1e±240, for which a double has room.
inline constexpr double kLeastOrdinary = 1e-40;
inline constexpr double kMostOrdinary = 1e40;

/// A quick test that the usual warehouse passes: it has demand, no limits, and fields of ordinary
/// size. Such a one keeps every rule. In a type with less range than double, none passes.
template <typename Scalar>
inline bool is_ordinary(const Warehouse<Scalar>& w) {
  if constexpr (std::numeric_limits<Scalar>::max_exponent10 < 300) {
    return false;
  } else {
    const auto ordinary = [](const Scalar& x) { return x >= kLeastOrdinary && x <= kMostOrdinary; };
    const auto ordinary_or_zero = [&](const Scalar& x) { return ordinary(x) || x == 0; };
    return ordinary(w.demand_mean) && ordinary(w.order_cost) && ordinary(w.holding_cost) &&
           ordinary_or_zero(w.demand_sd) && ordinary_or_zero(w.lead_time) &&
           ordinary_or_zero(w.penalty_cost) && ordinary_or_zero(w.lead_time_sd) &&
           w.min_order == 0 && w.order_multiple == 0 && w.max_order > huge<Scalar>() &&
           w.max_stock > huge<Scalar>() && (!w.review_period || ordinary_or_zero(*w.review_period));
  }
}

/// Throws `InvalidField` for the first rule that `w` breaks.
template <typename Scalar>
inline void check_warehouse(Eigen::Index index, const Warehouse<Scalar>& w) {
  if (!is_ordinary(w)) check_every_rule(index, w);
}

template <typename Scalar>
void check_quantity(Eigen::Index i, const Warehouse<Scalar>& w, const Scalar& quantity) {
  check_amount(i, "order_quantity", quantity);
  if (quantity == 0 && w.demand_mean > 0) {
    reject(i, "order_quantity", quantity, "must be positive where there is demand");
  }
}

template <typename Scalar>
void check_policy(Eigen::Index i, const Warehouse<Scalar>& w, const Scalar& quantity,
                  const Scalar& reorder_point) {
  check_quantity(i, w, quantity);
  if (!is_finite(reorder_point)) reject(i, "reorder_point", reorder_point, "must be finite");
}

}  // namespace restock::detail
