#pragma once

#include <restock/model/detail/quantity.hpp>
#include <restock/model/detail/storage.hpp>
#include <restock/model/options.hpp>
#include <restock/model/performance.hpp>

// How high the service level can go when storage is limited. A higher level raises the reorder
// point r, and r + Q must fit a warehouse's room. The level is shared, so the tightest warehouse
// caps it for all.
namespace restock::detail {

/// Returns the largest order that fits above the reorder point. Throws `InvalidField` if `quantity`
/// does not; `purpose` goes into the message.
template <typename Scalar>
Scalar check_room(const Network<Scalar>& network, Eigen::Index i, const Storage<Scalar>& storage,
                  const Scalar& reorder_point, const Scalar& quantity, const char* purpose) {
  const Scalar room = storage.room(network, i);
  const Scalar lacking = reorder_point + quantity - room;
  if (lacking > default_tolerance<Scalar>() * room)
    reject_room(i, network.warehouse(i).max_stock, lacking, purpose);
  return room - reorder_point;
}

/// The level 1 − `tail`, but no lower than `lowest`. `tail` must be at least that of `highest`.
template <typename Scalar>
NormalPoint<Scalar> level_of_tail(const Scalar& tail, const NormalPoint<Scalar>& lowest,
                                  const NormalPoint<Scalar>& highest) {
  if (tail == highest.tail) return highest;
  if (tail >= lowest.tail) return lowest;
  return normal_point_at<Scalar>(1 - tail, tail);
}

/// The least tail at which warehouse `i`'s reorder point is at most `top`. A quantile has its own
/// error, so a tail inside `of_interest` is raised until its quantile really is.
template <typename Scalar>
Scalar least_fitting_tail(const Network<Scalar>& network, Eigen::Index i, const Scalar& top,
                          const Range<Scalar>& of_interest) {
  // Tuned: the first relative raise, in epsilons, and its growth. Larger ones take fewer quantiles,
  // and give up more of the level.
  constexpr int kFirstNudge = 4;
  constexpr int kNudgeGrowth = 8;
  Scalar tail = cover_at_point(network, i, top).tail;
  for (Scalar nudge = kFirstNudge * epsilon<Scalar>(); nudge < 1; nudge *= kNudgeGrowth) {
    if (!(tail > of_interest.low && tail < of_interest.high)) break;
    const NormalPoint<Scalar> at = normal_point_at<Scalar>(1 - tail, tail);
    if (!(cover_at_level(network, i, at).reorder_point > top)) break;
    tail *= 1 + nudge;
  }
  return tail;
}

/// The highest level, up to the options' own, at which every warehouse has room for its least
/// order. Throws `InvalidField` if one has none even at the lowest level.
template <typename Scalar>
NormalPoint<Scalar> highest_level(const Network<Scalar>& network, const Options<Scalar>& options,
                                  const Storage<Scalar>& storage) {
  NormalPoint<Scalar> highest = normal_point_at(options.max_service_level);
  if (!terms(network).has_storage()) return highest;
  const NormalPoint<Scalar> lowest = normal_point_at(options.min_service_level);
  Scalar tail = highest.tail;
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    if (!is_finite(network.warehouse(i).max_stock)) continue;
    const Scalar least = least_order(network.warehouse(i));
    const Scalar point = cover_at_level(network, i, lowest).reorder_point;
    check_room(network, i, storage, point, least, "for the lowest service level");
    // An exact fit may be short by rounding. With certain demand it still limits no level.
    const Scalar top = std::max<Scalar>(storage.room(network, i) - least, point);
    tail = (std::max)(tail, least_fitting_tail(network, i, top, {tail, lowest.tail}));
  }
  return level_of_tail(tail, lowest, highest);
}

/// The baseline's level: `wanted`, or lower so that each warehouse has room for Wilson's quantity.
/// That order may claim at most half of the room that the lowest level leaves.
template <typename Scalar>
NormalPoint<Scalar> level_with_room(const Network<Scalar>& network, const Options<Scalar>& options,
                                    const Storage<Scalar>& storage,
                                    const NormalPoint<Scalar>& wanted) {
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
  return level_of_tail(tail, lowest, wanted);
}

}  // namespace restock::detail
