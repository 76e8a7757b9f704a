#pragma once

#include <restock/demand/normal.hpp>
#include <restock/model/network.hpp>
#include <restock/model/plan.hpp>

// How well a reorder point covers demand: the chance of running out, the units short and the stock
// left over. A warehouse's costs depend on its demand's distribution only through these. They can
// be asked for at a reorder point or at a service level, for normal demand or any other.
namespace restock::detail {

/// What a reorder point gives. Only `ReviewedStock`'s depends on the quantity too.
template <typename Scalar>
struct Cover {
  Scalar reorder_point;
  Scalar shortage;  ///< Units per order cycle.
  Scalar safety_stock;
  Scalar tail;           ///< P(X > r)
  Scalar density = 0;    ///< At r, where a distribution gave it; its mass, if demand is discrete.
  Scalar reordered = 1;  ///< The share of demand that is ordered again. The textbook has all.
};

/// The safety stock of normal demand, in deviations.
template <typename Scalar>
Scalar normal_safety(const NormalPoint<Scalar>& at, Shortage shortage) {
  return shortage == Shortage::backorders ? at.z : normal_leftover(at);
}

/// Warehouse `i`, whose demand is normal, at the point `at`.
template <typename Scalar>
Cover<Scalar> normal_cover(const Network<Scalar>& network, Eigen::Index i,
                           const NormalPoint<Scalar>& at) {
  const Scalar sigma = terms(network).data(Term::sigma)[i];
  return {terms(network).data(Term::mu)[i] + sigma * at.z, sigma * at.loss,
          sigma * normal_safety(at, network.shortage()), sigma > 0 ? at.tail : Scalar(0)};
}

/// The cover at `r` of any demand, from its mean and its losses there.
template <typename Scalar>
Cover<Scalar> make_cover(const Scalar& r, const Scalar& mean, const Scalar& shortage,
                         const Scalar& tail, Shortage kind) {
  // The sum is E[(r − X)⁺]. Below the least demand it is 0, but for a few units in the last place.
  constexpr int kRoundingUnits = 8;
  const Scalar sum = r - mean + shortage;
  const Scalar leftover = sum > kRoundingUnits * epsilon<Scalar>() * shortage ? sum : Scalar(0);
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
  if (demand.empty()) {
    Cover<Scalar> cover = normal_cover(network, i, at);
    // With lost sales a negative r would never order. The textbook model is left as it is.
    const bool never_orders = cover.reorder_point < 0 &&
                              network.shortage() == Shortage::lost_sales &&
                              is_reviewed(network.warehouse(i));
    return never_orders ? cover_at_point(network, i, Scalar(0)) : cover;
  }
  // A level of 0.8 must stop at a step of 8/10, though 1 − 0.8 rounds to just under 2/10.
  const Scalar slack = demand.discrete() ? Scalar(epsilon<Scalar>() / 2) : Scalar(0);
  // The tail of a level under epsilon would round to 1, where no quantile exists.
  const Scalar tail = std::min<Scalar>(at.tail + slack, 1 - epsilon<Scalar>());
  Scalar r = 0;
  Losses<Scalar> losses{};
  bool stepped = false;
  if (nearby != nullptr) {
    r = nearby->reorder_point;
    losses = {nearby->tail, nearby->shortage, 0, nearby->density};
    stepped = DistributionAccess::step_to(demand, r, losses, tail);
  }
  if (!stepped) {
    r = demand.upper_quantile(tail);
    losses = DistributionAccess::losses(demand, r);
  }
  Cover<Scalar> cover = make_cover(r, demand.mean(), losses.shortage,
                                   demand.discrete() ? losses.tail : at.tail, network.shortage());
  cover.density = losses.density;
  return cover;
}

/// `cover` as the planning cost counts it: with the half lump of stock that no policy changes.
template <typename Scalar>
Cover<Scalar> planning_cover(const Warehouse<Scalar>& w, Cover<Scalar> cover) {
  if (is_reviewed(w)) cover.safety_stock += lump(w) / 2;
  return cover;
}

/// From the units short per unit ordered.
template <typename Scalar>
Scalar fill_rate_of(const Scalar& short_share, Shortage shortage) {
  if (shortage == Shortage::lost_sales) return 1 / (1 + short_share);
  return std::max<Scalar>(1 - short_share, 0);
}

/// One warehouse's costs per unit of time.
template <typename Scalar>
Costs<Scalar> costs(const Warehouse<Scalar>& w, const Scalar& quantity,
                    const Cover<Scalar>& cover) {
  const Scalar orders =
      w.demand_mean > 0 ? Scalar(w.demand_mean * cover.reordered / quantity) : Scalar(0);
  return {w.order_cost * orders, w.holding_cost * quantity / 2, w.holding_cost * cover.safety_stock,
          w.penalty_cost * cover.shortage * orders};
}

}  // namespace restock::detail
