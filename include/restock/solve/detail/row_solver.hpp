#pragma once

#include <cstdint>
#include <cstring>
#include <restock/solve/detail/normal_plan.hpp>
#include <vector>

// The fast path straight from a user's warehouses. One pass checks them and gathers the moments, a
// block at a time on the stack; meanwhile the plan's own vectors hold σ and 2·D/h for the second.
namespace restock::detail {

/// `Scalar` is double; it is a parameter so that only those who use this compile it.
template <typename Scalar>
class RowSolver {
 public:
  RowSolver(const std::vector<Warehouse<Scalar>>& rows, Shortage shortage, Plan<Scalar>& plan)
      : rows_(rows), shortage_(shortage), plan_(plan) {}

  /// Returns false, with the plan spoilt, unless every warehouse is ordinary or idle.
  bool run(const Options<Scalar>& options) {
    const std::size_t size = rows_.size();
    plan_.order_quantity.resize(static_cast<Eigen::Index>(size));
    plan_.reorder_point.resize(static_cast<Eigen::Index>(size));
    const std::size_t sampled = (std::min)(size, size > 8 * kBlock ? kBlock : kSample);
    // A long list may be sorted, so its first level is guessed from rows all along it.
    if (!(size > kBlock ? fill(0, sampled, size / sampled) : fill(0, size, 1))) return false;
    const NormalPoint<Scalar> first = guess(sampled);
    const Moments<Scalar> moments = gather(first.loss);
    if (!ordinary_) return false;

    const auto pass = [&](const Scalar& loss) {
      return loss == first.loss ? moments : gather(loss);
    };
    const Level<Scalar> level = find_level(pass, Scalar(spread_), shortage_, options, first);
    for (std::size_t end = size; end > 0;) {  // From the rows that are still in the cache.
      const std::size_t start = (end - 1) / kBlock * kBlock;
      reviewed_ ? write_policies<true>(start, end, level.at)
                : write_policies<false>(start, end, level.at);
      end = start;
    }
    write_level(level, spread_, lump_cost_, shortage_, plan_, [&] {
      Scalar cost = 0;
      for (std::size_t i = 0; i < size; ++i) {
        if (rows_[i].demand_mean > 0)
          cost += rows_[i].order_cost * rows_[i].demand_mean / plan_.order_quantity.data()[i];
      }
      return cost;
    });
    certify_level(plan_, level.status, level.imbalance, spread_, shortage_);
    return true;
  }

 private:
  using Pack = Lanes<Scalar>;
  using Row = Warehouse<Scalar>;
  static constexpr std::size_t kLanes = Pack::kSize;
  static constexpr std::size_t kBlock = 256;
  static constexpr std::size_t kSample = 48;

  /// The rows of one register. Past the list's end, an idle row stands in.
  template <bool Whole>
  struct Group {
    const Row* first;
    std::size_t stride;
    std::size_t count = kLanes;

    const Row& operator[](std::size_t lane) const {
      static constexpr Row kIdle{0, 0,  0,
                                 1, 1,  0,
                                 0, 0,  std::numeric_limits<Scalar>::infinity(),
                                 0, {}, std::numeric_limits<Scalar>::infinity()};
      return Whole || lane < count ? first[lane * stride] : kIdle;
    }

    Pack get(Scalar Row::*field) const {
      return Pack::of([&](std::size_t lane) { return (*this)[lane].*field; });
    }

    Pack undershoot(Scalar Spread<Scalar>::*moment) const {
      return Pack::of([&](std::size_t lane) {
        const Row& w = (*this)[lane];
        return is_reviewed(w)
                   ? detail::undershoot<Scalar>(w.demand_mean * *w.review_period, lump(w)).*moment
                   : 0;
      });
    }

    // The plan has no padding.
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

  /// Calls `visit(group, offset)` for `count` rows.
  template <typename Visit>
  static void for_each_group(const Row* first, std::size_t count, std::size_t stride,
                             const Visit& visit) {
    std::size_t i = 0;
    for (; i + kLanes <= count; i += kLanes) visit(Group<true>{first + i * stride, stride}, i);
    if (i < count) visit(Group<false>{first + i * stride, stride, count - i}, i);
  }

  static std::uint64_t bits(const Scalar& value) {
    std::uint64_t result = 0;
    std::memcpy(&result, &value, sizeof result);
    return result;
  }

  /// Fills the block, adds to the sums, and returns whether all is ordinary so far.
  bool fill(std::size_t first, std::size_t count, std::size_t stride) {
    if (!reviewed_) {
      const Scalar before = spread_;
      ordinary_ = ordinary_ && fill_terms<false>(first, count, stride);
      if (!reviewed_) return ordinary_;
      spread_ = before;  // It met the first review period, and starts again.
    }
    for (std::size_t i = first; i < first + count * stride; i += stride) {
      const Scalar period = rows_[i].review_period.value_or(0);
      ordinary_ = ordinary_ && (period == 0 || (period >= 1e-40 && period <= 1e40));
      if (is_reviewed(rows_[i])) lump_cost_ += rows_[i].holding_cost * lump(rows_[i]) / 2;
    }
    return ordinary_ = ordinary_ && fill_terms<true>(first, count, stride);
  }

  /// It asks what `is_ordinary` does. A sum is NaN or huge if any of its terms is.
  template <bool Reviewed>
  bool fill_terms(std::size_t first, std::size_t count, std::size_t stride) {
    Scalar* const sigmas = plan_.reorder_point.data() + first;
    Scalar* const turns = plan_.order_quantity.data() + first;
    const Pack one = Pack::all(1);
    const auto unless_zero = [&](const Pack& value) { return value + one.where_equal(value, {}); };
    Pack least = one;
    Pack sum;
    Pack spread;
    // Bits, since comparing the limits one by one would take a quarter of all the time.
    const std::uint64_t none = bits(infinity<Scalar>());
    std::uint64_t limited = 0;
    bool reviewed = false;
    for_each_group(&rows_[first], count, stride, [&](const auto& group, std::size_t i) {
      unroll<kLanes>([&](auto lane) {
        const Row& w = group[lane];
        limited |= bits(w.min_order) | bits(w.order_multiple) | (bits(w.max_order) ^ none) |
                   (bits(w.max_stock) ^ none);
        reviewed |= w.review_period.has_value();
      });
      const Pack mean = group.get(&Row::demand_mean);
      const Pack sd = group.get(&Row::demand_sd);
      const Pack time = group.get(&Row::lead_time);
      const Pack time_sd = group.get(&Row::lead_time_sd);
      // A mean may be 0 only if the deviation is.
      const Pack steady = one.where_equal(sd, {});
      least = least.at_most((mean + steady.where_equal(mean, {}))
                                .at_most(sd + steady)
                                .at_most(unless_zero(time).at_most(unless_zero(time_sd))));
      Pack variance = time * sd * sd + mean * time_sd * (mean * time_sd);
      if constexpr (Reviewed) variance = variance + group.undershoot(&Spread<Scalar>::variance);
      const Pack sigma = variance.sqrt();
      const Pack h = group.get(&Row::holding_cost);
      const Pack order_cost = group.get(&Row::order_cost);
      const Pack penalty = group.get(&Row::penalty_cost);
      least = least.at_most(h.at_most(order_cost).at_most(unless_zero(penalty)));
      sum = sum + ((mean + sd) + (time + time_sd) + (h + order_cost + penalty));
      const Pack twice = mean + mean;
      (twice * h * order_cost).store(&a_[i]);
      (twice * h * (penalty * sigma)).store(&b_[i]);
      spread = spread + h * sigma;
      group.store(sigma, sigmas + i);
      group.store(twice / h, turns + i);
    });
    spread_ += spread.sum();
    reviewed_ = reviewed_ || reviewed;
    return limited == 0 && least.least() >= 1e-40 && sum.sum() <= 1e40;
  }

  NormalPoint<Scalar> guess(std::size_t count) const {
    WilsonSums<Scalar> sums;
    sums.add(a_.data(), b_.data(), static_cast<Eigen::Index>(count));
    Scalar spread = spread_;
    if (rows_.size() > kSample &&
        rows_.size() <= kBlock) {  // The sum is over more than the sample.
      spread = 0;
      for (std::size_t i = 0; i < count; ++i)
        spread += rows_[i].holding_cost * plan_.reorder_point.data()[i];
    }
    return first_point(sums, spread, shortage_);
  }

  Moments<Scalar> gather(const Scalar& loss) {
    Moments<Scalar> moments{};
    const bool refills = rows_.size() > kBlock;  // A single block is still there.
    if (refills) spread_ = lump_cost_ = 0;
    for (std::size_t first = 0; first < rows_.size(); first += kBlock) {
      const std::size_t count = (std::min)(kBlock, rows_.size() - first);
      if (refills && !fill(first, count, 1)) break;
      add_moments(a_.data(), b_.data(), static_cast<Eigen::Index>(count), loss, moments);
    }
    return moments;
  }

  template <bool Reviewed>
  void write_policies(std::size_t first, std::size_t end, const NormalPoint<Scalar>& at) const {
    Scalar* const quantity = plan_.order_quantity.data() + first;
    Scalar* const point = plan_.reorder_point.data() + first;
    const Pack loss = Pack::all(at.loss);
    const Pack z = Pack::all(at.z);
    for_each_group(&rows_[first], end - first, 1, [&](const auto& group, std::size_t i) {
      const Pack sigma = group.load(point + i);
      Pack mu = group.get(&Row::demand_mean) * group.get(&Row::lead_time);
      if constexpr (Reviewed) mu = mu + group.undershoot(&Spread<Scalar>::mean);
      group.store((group.load(quantity + i) *
                   (group.get(&Row::order_cost) + group.get(&Row::penalty_cost) * sigma * loss))
                      .sqrt(),
                  quantity + i);
      group.store(mu + sigma * z, point + i);
    });
  }

  const std::vector<Row>& rows_;
  Shortage shortage_;
  Plan<Scalar>& plan_;
  Scalar spread_ = 0;
  Scalar lump_cost_ = 0;
  bool ordinary_ = true;
  bool reviewed_ = false;
  std::array<Scalar, kBlock> a_, b_;
};

}  // namespace restock::detail
