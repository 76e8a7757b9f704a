#pragma once

#include <restock/model/wilson.hpp>
#include <restock/solve/evaluate.hpp>

namespace restock {

/// The classical plan: Wilson's quantities, at the level that would be best if safety stock were
/// σ·z and demand normal. It is priced like every other plan.
template <typename Scalar>
Plan<Scalar> baseline(const Network<Scalar>& network,
                      const detail::NoDeduce<Options<Scalar>>& options = {}) {
  detail::check_options(options, network.shortage());
  const detail::Terms<Scalar>& t = detail::terms(network);
  const Vector<Scalar> quantities = wilson(network);
  const Scalar pressure = (t.b() / (t.h() * quantities.array() + detail::tiny<Scalar>())).sum() / 2;
  const Scalar tail = t.spread() > 0 ? Scalar(t.spread() / pressure) : Scalar(0);
  const bool low = 1 - tail < options.min_service_level;
  const bool high = !low && tail < 1 - options.max_service_level;
  const Scalar& bound = low ? options.min_service_level : options.max_service_level;

  Plan<Scalar> plan;
  detail::write_plan(network,
                     low || high ? detail::normal_point_at(bound)
                                 : detail::normal_point_at<Scalar>(1 - tail, tail),
                     &quantities, plan);
  if (low) plan.bound = Bound::lower;
  if (high && t.spread() > 0) plan.bound = Bound::upper;
  return plan;
}

}  // namespace restock
