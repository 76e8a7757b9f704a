#pragma once

#include <restock/model/wilson.hpp>
#include <restock/solve/detail/plan_writer.hpp>
#include <restock/solve/evaluate.hpp>

// The classical plan, to compare the optimum with. It chooses the order quantities as if nothing
// ever ran short, and only then the service level.
namespace restock {
namespace detail {

/// One less the classical level, bounds aside: Σ h·σ / Σ (p·D·σ/Q), at Wilson's quantities.
template <typename Scalar>
Scalar classical_tail(const Network<Scalar>& network) {
  const Terms<Scalar>& t = terms(network);
  const Vector<Scalar> quantities = wilson(network);
  const Scalar pressure = (t.b() / (t.h() * quantities.array() + tiny<Scalar>())).sum() / 2;
  return t.spread() > 0 ? Scalar(t.spread() / pressure) : Scalar(0);
}

}  // namespace detail

/// Wilson's quantities, at the level that would be best if safety stock were σ·z and demand normal.
/// That level is kept within the bounds of `options`, and lowered where a `max_stock` needs it. The
/// plan is priced like every other.
///
/// Throws `std::invalid_argument` for bad options, and `InvalidField` if some `max_stock` leaves no
/// plan.
template <typename Scalar>
Plan<Scalar> baseline(const Network<Scalar>& network,
                      const detail::NoDeduce<Options<Scalar>>& options = {}) {
  detail::check_options(options, network.shortage());
  const detail::Terms<Scalar>& t = detail::terms(network);
  const Scalar tail = detail::classical_tail(network);
  const bool too_low = 1 - tail < options.min_service_level;
  const bool too_high = !too_low && tail < 1 - options.max_service_level;
  const Scalar& bound = too_low ? options.min_service_level : options.max_service_level;
  auto level = too_low || too_high ? detail::normal_point_at(bound)
                                   : detail::normal_point_at<Scalar>(1 - tail, tail);
  const detail::Storage<Scalar> storage(options);
  if (t.has_storage()) level = detail::level_with_room(network, options, storage, level);

  const auto wilson_quantity = [](const Warehouse<Scalar>& w, const detail::Cover<Scalar>&) {
    return detail::best_quantity(w, Scalar(0));
  };
  Plan<Scalar> plan;
  detail::write_plan(network, level, storage, wilson_quantity, plan);
  if (too_low) plan.bound = Bound::lower;
  if (too_high && t.spread() > 0) plan.bound = Bound::upper;
  return plan;
}

}  // namespace restock
