#pragma once

#include <restock/model/wilson.hpp>
#include <restock/solve/evaluate.hpp>

namespace restock {
namespace detail {

/// `wanted`, or lower so that each store has room for Wilson's quantity, or else half its space.
template <typename Scalar>
NormalPoint<Scalar> level_with_room(const Network<Scalar>& network, const Options<Scalar>& options,
                                    const Storage<Scalar>& storage, NormalPoint<Scalar> wanted) {
  const NormalPoint<Scalar> lowest = normal_point_at(options.min_service_level);
  Scalar tail = (std::max)(wanted.tail, highest_level(network, options, storage).tail);
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const Scalar room = storage.room(network, i);
    if (!is_finite(room)) continue;
    const Scalar order =
        std::min<Scalar>(best_quantity(network.warehouse(i), Scalar(0)),
                         (room - cover_at_level(network, i, lowest).reorder_point) / 2);
    tail = (std::max)(tail, cover_at_point<Scalar>(network, i, room - order).tail);
  }
  return tail == wanted.tail   ? wanted
         : tail >= lowest.tail ? lowest
                               : normal_point_at<Scalar>(1 - tail, tail);
}

}  // namespace detail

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

  const detail::Storage<Scalar> storage(options);
  const auto wanted = low || high ? detail::normal_point_at(bound)
                                  : detail::normal_point_at<Scalar>(1 - tail, tail);
  Plan<Scalar> plan;
  detail::write_plan(
      network,
      t.has_storage() ? detail::level_with_room(network, options, storage, wanted) : wanted,
      storage,
      [](const Warehouse<Scalar>& w, Eigen::Index, const detail::Cover<Scalar>&) {
        return detail::best_quantity(w, Scalar(0));
      },
      plan);
  if (low) plan.bound = Bound::lower;
  if (high && t.spread() > 0) plan.bound = Bound::upper;
  return plan;
}

}  // namespace restock
