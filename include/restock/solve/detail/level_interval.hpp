#pragma once

#include <restock/solve/detail/interval_bound.hpp>
#include <vector>

// One branch of the search over levels. A warehouse whose policy is the same at both ends of an
// interval is the same all through it, and is never sampled there again. So discrete demand gets
// cheaper to search as the intervals shrink.
namespace restock::detail {

template <typename Scalar>
struct LevelInterval {
  /// One warehouse's samples at the two ends, which must outlive the interval.
  struct Span {
    Eigen::Index warehouse;
    const Sample<Scalar>* low;
    const Sample<Scalar>* high;
  };

  NormalPoint<Scalar> low;
  NormalPoint<Scalar> high;
  Scalar constant_cost = 0;      ///< Of the warehouses that do not change inside it.
  std::vector<Span> changing{};  ///< The others, to which all that follows belongs.
  IntervalBound<Scalar> bound{};
  bool any_steps = false;
  bool any_unknown = false;

  void add(const LevelSampler<Scalar>& sampler, const Span& span) {
    if (span.low->cover.reorder_point == span.high->cover.reorder_point &&
        span.low->cost == span.high->cost) {
      constant_cost += span.low->cost;
      return;
    }
    changing.push_back(span);
    const Profile<Scalar>& profile = sampler.profile(span.warehouse);
    const Warehouse<Scalar>& w = sampler.network().warehouses()[position(span.warehouse)];
    const Shortage shortage = sampler.network().shortage();
    const Scalar& room = sampler.room(span.warehouse);
    if (is_finite(room)) {
      // With packs the storage lowers the order in steps, which no rent can imitate. They are
      // capped instead, at the most that fits anywhere in the interval.
      const Scalar cap =
          w.order_multiple > 0 ? Scalar(room - span.low->cover.reorder_point) : w.max_order;
      const Scalar rent = (std::min)(span.low->rent, span.high->rent);
      bound.add(w.holding_cost, shortage, profile,
                with_rented_storage(*span.low, w, room, cap, rent),
                with_rented_storage(*span.high, w, room, cap, rent), rent);
    } else {
      bound.add(w.holding_cost, shortage, profile, *span.low, *span.high);
    }
    any_steps = any_steps || profile.shape == Shape::steps;
    any_unknown = any_unknown || profile.shape == Shape::unknown;
  }

  /// No level inside costs less, once every warehouse has been added.
  Scalar floor(const LevelSampler<Scalar>& sampler) const {
    using std::log1p;
    // Of a level and its tail, the smaller keeps its digits in a difference.
    const bool under_half = high.level < high.tail;
    const Scalar width = under_half ? Scalar(high.level - low.level) : Scalar(low.tail - high.tail);
    return constant_cost +
           bound.total(sampler.by_hazard() ? Scalar(log1p(width / high.tail)) : width);
  }

  /// Whether `at` lies strictly inside.
  bool surrounds(const NormalPoint<Scalar>& at) const {
    return at.level < at.tail ? low.level < at.level && at.level < high.level
                              : low.tail > at.tail && at.tail > high.tail;
  }
};

}  // namespace restock::detail
