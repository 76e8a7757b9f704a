#pragma once

#include <restock/demand/normal.hpp>
#include <restock/model/detail/reviewed_stock.hpp>
#include <restock/model/network.hpp>
#include <restock/model/plan.hpp>

namespace restock {

/// What the model expects of one warehouse under one (Q, r).
template <typename Scalar = double>
struct Performance {
  /// On hand when an order arrives: E[(r − X)⁺] with lost sales, r − μ with backorders.
  /// With a review period it is the mean stock on hand, less half an order.
  Scalar safety_stock = 0;
  Scalar expected_shortage =
      0;  ///< Units per order cycle: E[(X − r)⁺], and under review less that at r + Q.
  Scalar service_level = 1;  ///< P(X ≤ r)
  Scalar fill_rate = 1;      ///< The share of demand met from stock.
  Costs<Scalar> cost{};
};

namespace detail {

/// What a reorder point gives, whatever the quantity.
template <typename Scalar>
struct Cover {
  Scalar reorder_point;
  Scalar shortage;
  Scalar safety_stock;
  Scalar tail;         ///< P(X > r)
  Scalar density = 0;  ///< At r, where a distribution gave it; its mass, if demand is discrete.
};

template <typename Scalar>
Scalar normal_safety(const NormalPoint<Scalar>& at, Shortage shortage) {
  return shortage == Shortage::backorders ? at.z : normal_leftover(at);
}

template <typename Scalar>
Cover<Scalar> normal_cover(const Network<Scalar>& network, Eigen::Index i,
                           const NormalPoint<Scalar>& at) {
  const Scalar sigma = terms(network).data(Term::sigma)[i];
  return {terms(network).data(Term::mu)[i] + sigma * at.z, sigma * at.loss,
          sigma * normal_safety(at, network.shortage()), sigma > 0 ? at.tail : Scalar(0)};
}

template <typename Scalar>
Cover<Scalar> make_cover(const Scalar& r, const Scalar& mean, const Scalar& shortage,
                         const Scalar& tail, Shortage kind) {
  // Below the least demand the sum is 0 but for rounding.
  const Scalar sum = r - mean + shortage;
  const Scalar leftover = sum > 8 * epsilon<Scalar>() * shortage ? sum : Scalar(0);
  return {r, shortage, kind == Shortage::backorders ? Scalar(r - mean) : leftover, tail};
}

/// Warehouse `i` at the reorder point `r`.
template <typename Scalar>
Cover<Scalar> cover_at_point(const Network<Scalar>& network, Eigen::Index i, const Scalar& r) {
  const Distribution<Scalar>& demand = network.distribution(i);
  if (!demand.empty()) {
    const Losses<Scalar> at = DistributionAccess::losses(demand, r);
    return make_cover(r, demand.mean(), at.shortage, at.tail, network.shortage());
  }
  const Scalar mu = terms(network).data(Term::mu)[i];
  const Scalar z = (r - mu) / terms(network).data(Term::sigma)[i];
  if (!is_finite(z)) {  // Demand is certain.
    return make_cover(r, mu, std::max<Scalar>(mu - r, 0), Scalar(r < mu), network.shortage());
  }
  Cover<Scalar> cover = normal_cover(network, i, normal_point(z));
  cover.reorder_point = r;
  return cover;
}

/// Warehouse `i` at the least reorder point that reaches the level of `at`. Its cover at a
/// level `nearby` can save work.
template <typename Scalar>
Cover<Scalar> cover_at_level(const Network<Scalar>& network, Eigen::Index i,
                             const NormalPoint<Scalar>& at, const Cover<Scalar>* nearby = nullptr) {
  const Distribution<Scalar>& demand = network.distribution(i);
  if (demand.empty()) return normal_cover(network, i, at);
  // A level of 0.8 must stop at a step of 8/10, though 1 − 0.8 rounds to just under 2/10.
  const Scalar slack = demand.discrete() ? Scalar(epsilon<Scalar>() / 2) : Scalar(0);
  // The tail of a level under epsilon would round to 1, where no quantile exists.
  const Scalar tail = std::min<Scalar>(at.tail + slack, 1 - epsilon<Scalar>());
  Scalar r = nearby != nullptr ? nearby->reorder_point : Scalar(0);
  Losses<Scalar> losses{};
  if (nearby != nullptr) losses = {nearby->tail, nearby->shortage, 0, nearby->density};
  if (nearby == nullptr || !DistributionAccess::step_to(demand, r, losses, tail)) {
    r = demand.upper_quantile(tail);
    losses = DistributionAccess::losses(demand, r);
  }
  Cover<Scalar> cover = make_cover(r, demand.mean(), losses.shortage,
                                   demand.discrete() ? losses.tail : at.tail, network.shortage());
  cover.density = losses.density;
  return cover;
}

/// The figures of a warehouse under review, with the corrections that depend on the quantity.
template <typename Scalar>
Cover<Scalar> reviewed_cover(const ReviewedStock<Scalar>& stock, const Scalar& quantity,
                             const Scalar& r) {
  const Losses<Scalar> at = stock.losses(r);
  const Scalar unmet =
      std::clamp<Scalar>(at.shortage - stock.losses(r + quantity).shortage, 0, quantity);
  return {r, unmet, stock.safety_stock(quantity, r, unmet), at.tail};
}

template <typename Scalar>
Costs<Scalar> costs(const Warehouse<Scalar>& w, const Scalar& quantity,
                    const Cover<Scalar>& cover) {
  const Scalar orders = w.demand_mean > 0 ? Scalar(w.demand_mean / quantity) : Scalar(0);
  return {w.order_cost * orders, w.holding_cost * quantity / 2, w.holding_cost * cover.safety_stock,
          w.penalty_cost * cover.shortage * orders};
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

}  // namespace detail

/// Prices any (Q, r) for one warehouse, whether or not its order limits allow it.
template <typename Scalar>
Performance<Scalar> performance(const Network<Scalar>& network, Eigen::Index warehouse,
                                const detail::NoDeduce<Scalar>& order_quantity,
                                const detail::NoDeduce<Scalar>& reorder_point) {
  const Warehouse<Scalar>& w = network.warehouse(warehouse);
  detail::check_policy(warehouse, w, order_quantity, reorder_point);
  const bool reviewed = detail::is_reviewed(w);
  const auto cover =
      reviewed ? detail::reviewed_cover<Scalar>({network, warehouse}, order_quantity, reorder_point)
               : detail::cover_at_point(network, warehouse, reorder_point);
  Performance<Scalar> result{cover.safety_stock, cover.shortage, 1 - cover.tail, 1,
                             detail::costs(w, order_quantity, cover)};
  if (w.demand_mean > 0) {
    const Scalar short_share = cover.shortage / order_quantity;
    // Under review, the form for backorders errs on the safe side with lost sales too.
    result.fill_rate = reviewed || network.shortage() == Shortage::backorders
                           ? std::max<Scalar>(1 - short_share, 0)
                           : Scalar(1 / (1 + short_share));
  }
  return result;
}

}  // namespace restock
