#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <restock/detail/lanes.hpp>
#include <restock/detail/unroll.hpp>
#include <restock/model/detail/review.hpp>

// Reads and checks a user's warehouses, the "rows", a vector register at a time. They lie in memory
// one whole warehouse after another, so a register of one field is gathered from several rows.
// `Scalar` is double throughout.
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

/// The fields that the cost is made of, for one register of rows.
template <typename Scalar>
struct RowFields {
  Lanes<Scalar> demand_mean, demand_sd, lead_time, lead_time_sd;
  Lanes<Scalar> holding_cost, order_cost, penalty_cost;

  /// Of the demand in a lead time: T·s² + D²·s_T².
  inline Lanes<Scalar> variance() const {
    const Lanes<Scalar> from_delays = demand_mean * lead_time_sd;
    return lead_time * demand_sd * demand_sd + from_delays * from_delays;
  }
};

/// Tells whether all the rows that it has seen are "ordinary", and so need no further check. Such a
/// row has no limit on orders or stock, and each of its other fields is either of a moderate size
/// or a 0 that the rules allow. `is_ordinary` is the same test for one row, but that this one also
/// passes idle rows, and leaves review periods to `is_ordinary_period`.
///
/// To save a branch per field, it keeps only their least, which shows any that is negative or too
/// small, and their sum, which shows any that is NaN or too large. The sum can also fail rows that
/// would each pass; they only lose the fast path.
template <typename Scalar>
class RowCheck {
 public:
  static inline bool is_ordinary_period(const Scalar& period) {
    return period == 0 || (period >= kLeast && period <= kGreatest);
  }

  /// Bits, since comparing the limits one by one would take a quarter of all the time.
  inline void add_limits(const Warehouse<Scalar>& w) {
    const std::uint64_t none = bits(infinity<Scalar>());
    limit_bits_ |= bits(w.min_order) | bits(w.order_multiple) | (bits(w.max_order) ^ none) |
                   (bits(w.max_stock) ^ none);
  }

  /// A 0 that is allowed enters the least as 1.
  inline void add(const RowFields<Scalar>& w) {
    // A mean may be 0 only if the deviation is.
    const Pack steady = Pack::all(1).where_equal(w.demand_sd, {});
    const Pack demand =
        (w.demand_mean + steady.where_equal(w.demand_mean, {})).at_most(w.demand_sd + steady);
    const Pack time = one_if_zero(w.lead_time).at_most(one_if_zero(w.lead_time_sd));
    const Pack cost = w.holding_cost.at_most(w.order_cost).at_most(one_if_zero(w.penalty_cost));
    least_ = least_.at_most(demand.at_most(time)).at_most(cost);
    sum_ = sum_ + ((w.demand_mean + w.demand_sd) + (w.lead_time + w.lead_time_sd) +
                   (w.holding_cost + w.order_cost + w.penalty_cost));
  }

  inline bool passed() const {
    return limit_bits_ == 0 && least_.least() >= kLeast && sum_.sum() <= kGreatest;
  }

 private:
  using Pack = Lanes<Scalar>;

  // Derived, as for `is_ordinary`: no product that the solvers form has more than six factors, so
  // with each in this range a double has room for it.
  static constexpr double kLeast = 1e-40;
  static constexpr double kGreatest = 1e40;

  static inline std::uint64_t bits(const Scalar& value) {
    std::uint64_t result = 0;
    std::memcpy(&result, &value, sizeof result);
    return result;
  }

  static inline Pack one_if_zero(const Pack& value) {
    return value + Pack::all(1).where_equal(value, {});
  }

  Pack least_ = Pack::all(1);
  Pack sum_;
  std::uint64_t limit_bits_ = 0;  ///< 0 while every limit has its default.
};

}  // namespace restock::detail
