#pragma once

#include <restock/model/network.hpp>
#include <restock/solve/detail/level.hpp>

// The cheapest plan for normal demand without limits on orders or stock. This is the fast path: as
// a rule one pass over the warehouses finds the level, and a second writes the policies.
namespace restock::detail {

/// Q = √(a + b·L)/h and r = μ + σ·z.
template <typename Scalar>
void write_policies(const Terms<Scalar>& t, const NormalPoint<Scalar>& at, Plan<Scalar>& plan) {
  using Pack = Lanes<Scalar>;
  const Eigen::Index size = t.size();
  plan.order_quantity.resize(size);
  plan.reorder_point.resize(size);
  // Copies, since for all that the compiler knows a store could change the originals.
  Scalar* const quantity = plan.order_quantity.data();
  Scalar* const point = plan.reorder_point.data();
  const Scalar* const a = t.data(Term::a);
  const Scalar* const b = t.data(Term::b);
  const Scalar* const mu = t.data(Term::mu);
  const Scalar* const sigma = t.data(Term::sigma);
  const Scalar* const inverse_h = t.data(Term::inverse_h);
  const Pack loss = Pack::all(at.loss);
  const Pack z = Pack::all(at.z);

  Eigen::Index i = 0;
  for (; i + Pack::kSize <= size; i += Pack::kSize) {
    const Pack stock = (Pack::load(a + i) + Pack::load(b + i) * loss).sqrt();
    (stock * Pack::load(inverse_h + i)).store(quantity + i);
    (Pack::load(mu + i) + Pack::load(sigma + i) * z).store(point + i);
  }
  for (; i < size; ++i) {  // The plan has no padding.
    quantity[i] = sqrt(a[i] + b[i] * at.loss) * inverse_h[i];
    point[i] = mu[i] + sigma[i] * at.z;
  }
}

/// Σ K·D/Q
template <typename Scalar>
Scalar ordering_cost(const Terms<Scalar>& t, const Scalar& loss) {
  using Pack = Lanes<Scalar>;
  Pack sum;
  for (Eigen::Index i = 0; i < t.size(); i += Pack::kSize) {
    const Pack a = t.lanes(Term::a, i);
    sum = sum + a / (a + t.lanes(Term::b, i) * Pack::all(loss) + Pack::all(tiny<Scalar>())).sqrt();
  }
  return sum.sum() / 2;
}

/// Writes the plan's level and costs. `ordering()` sums the ordering cost directly, and is called
/// only where it cannot be had as a difference.
template <typename Scalar, typename Ordering>
void write_level(const Level<Scalar>& level, const Scalar& spread, const Scalar& lump_cost,
                 Shortage shortage, Plan<Scalar>& plan, const Ordering& ordering) {
  // Tuned: how much smaller than its terms that difference may be. This lets it lose four bits; a
  // lower value takes the extra pass more often.
  constexpr int kMostCancellation = 16;
  const NormalPoint<Scalar>& at = level.at;
  plan.service_level = at.level;
  plan.stockout_probability = at.tail;
  plan.bound = level.bound;
  plan.iterations = level.steps;
  plan.limit.clear();
  plan.cost.cycle = level.stock / 2;
  plan.cost.safety = spread * normal_safety(at, shortage) + lump_cost;
  plan.cost.penalty = level.pressure * at.loss;
  // At the best quantities, holding the orders costs as much as placing them and running short.
  plan.cost.ordering = plan.cost.cycle - plan.cost.penalty;
  if (kMostCancellation * plan.cost.ordering < plan.cost.cycle) plan.cost.ordering = ordering();
}

/// A first guess at the level's z.
template <typename Scalar>
Scalar first_guess(const WilsonSums<Scalar>& sums, const Scalar& spread, Shortage shortage) {
  const auto odds = static_cast<double>(sums.pressure / (spread + tiny<Scalar>()));
  const auto risk = static_cast<double>(sums.risk / (sums.pressure + tiny<Scalar>()));
  return static_cast<Scalar>(first_z(odds, risk, shortage));
}

/// The optimal level of a network with normal demand, limits aside.
template <typename Scalar>
Level<Scalar> find_level(const Network<Scalar>& network, const Options<Scalar>& options) {
  const Terms<Scalar>& t = terms(network);
  const auto gather = [&t](const Scalar& loss) {
    Moments<Scalar> moments{};
    add_moments(t.data(Term::a), t.data(Term::b), t.size(), loss, moments);
    return moments;
  };
  return find_level(gather, t.spread(), network.shortage(), options,
                    normal_point(first_guess(t.wilson(), t.spread(), network.shortage())));
}

template <typename Scalar>
void solve_normal(const Network<Scalar>& network, const Options<Scalar>& options,
                  Plan<Scalar>& plan) {
  const Level<Scalar> level = find_level(network, options);
  const Terms<Scalar>& t = terms(network);
  write_policies(t, level.at, plan);
  write_level(level, t.spread(), t.lump_cost(), network.shortage(), plan,
              [&] { return ordering_cost(t, level.at.loss); });
  plan.planning_cost = t.has_reviews();
  certify_level(plan, level.status, level.imbalance, t.spread(), network.shortage());
}

}  // namespace restock::detail
