#pragma once

#include <array>
#include <cstddef>
#include <restock/detail/lanes.hpp>
#include <restock/model/detail/review.hpp>

// Reads a user's warehouses, the "rows", a vector register at a time. They lie in memory one whole
// warehouse after another, so a register of one field is gathered from several rows.
namespace restock::detail {

/// The rows of one register, `stride` apart. Unless it is `Whole` it has only `count` of them, and
/// an idle row stands in for the rest.
template <typename Scalar, bool Whole>
struct RowGroup {
  using Pack = Lanes<Scalar>;
  using Row = Warehouse<Scalar>;
  static constexpr std::size_t kLanes = Pack::kSize;

  const Row* first;
  std::size_t stride;
  std::size_t count = kLanes;

  const Row& operator[](std::size_t lane) const {
    // No demand and no limits. Its order and holding costs are 1, so that it passes the check.
    constexpr Scalar kNone = std::numeric_limits<Scalar>::infinity();
    static constexpr Row kIdle{0, 0, 0, 1, 1, 0, 0, 0, kNone, 0, {}, kNone};
    return Whole || lane < count ? first[lane * stride] : kIdle;
  }

  Pack get(Scalar Row::*field) const {
    return Pack::of([&](std::size_t lane) { return (*this)[lane].*field; });
  }

  /// The mean or the variance of the undershoot; 0 for a row that is not under review.
  Pack undershoot(Scalar Spread<Scalar>::*moment) const {
    return Pack::of([&](std::size_t lane) {
      const Row& w = (*this)[lane];
      return is_reviewed(w)
                 ? detail::undershoot<Scalar>(w.demand_mean * *w.review_period, lump(w)).*moment
                 : 0;
    });
  }

  // These two touch only `count` numbers, since a plan's vectors have no padding.
  Pack load(const Scalar* from) const {
    return Whole ? Pack::load(from)
                 : Pack::of([&](std::size_t lane) { return lane < count ? from[lane] : 0; });
  }

  void store(const Pack& pack, Scalar* to) const {
    std::array<Scalar, kLanes> values;
    pack.store(Whole ? to : values.data());
    for (std::size_t lane = 0; !Whole && lane < kLanes; ++lane) {
      if (lane < count) to[lane] = values[lane];
    }
  }
};

/// Calls `visit(group, offset)` for `count` rows that are `stride` apart. `offset` is the number of
/// rows visited before that group.
template <typename Scalar, typename Visit>
inline void for_each_row_group(const Warehouse<Scalar>* first, std::size_t count,
                               std::size_t stride, const Visit& visit) {
  constexpr std::size_t kLanes = Lanes<Scalar>::kSize;
  std::size_t i = 0;
  for (; i + kLanes <= count; i += kLanes)
    visit(RowGroup<Scalar, true>{first + i * stride, stride}, i);
  if (i < count) visit(RowGroup<Scalar, false>{first + i * stride, stride, count - i}, i);
}

}  // namespace restock::detail
