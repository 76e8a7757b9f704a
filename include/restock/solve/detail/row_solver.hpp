#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <restock/solve/detail/normal_plan.hpp>
#include <restock/solve/detail/row_group.hpp>
#include <vector>

// The fast path of normal_plan.hpp, straight from a user's warehouses, without the copy and the
// allocation that a `Network` costs.
//
// The first pass checks the rows, forms their a and b a block at a time on the stack, and gathers
// the moments. What the second pass needs waits in the plan's own vectors: σ in `reorder_point`,
// and 2·D/h in `order_quantity`. The second pass turns those into r and Q.
//
// It takes only "ordinary" rows, which plainly keep every rule: there is no limit on orders or
// stock, and each other field is either of a moderate size or a 0 that the rules allow. These are
// the rows that `is_ordinary` passes, and idle ones. For any other, `solve` builds a `Network`.
namespace restock::detail {

/// `Scalar` is double; it is a parameter so that only those who use this compile it.
template <typename Scalar>
class RowSolver {
 public:
  /// `rows` must not be empty.
  RowSolver(const std::vector<Warehouse<Scalar>>& rows, Shortage shortage, Plan<Scalar>& plan)
      : rows_(rows), shortage_(shortage), plan_(plan) {}

  /// Returns false, with the plan spoilt, unless all rows are ordinary.
  bool run(const Options<Scalar>& options) {
    const std::size_t size = rows_.size();
    plan_.order_quantity.resize(static_cast<Eigen::Index>(size));
    plan_.reorder_point.resize(static_cast<Eigen::Index>(size));
    const std::size_t sampled = (std::min)(size, size > kLongList ? kBlock : kSample);
    // A list of one block is filled once and for all. A longer one may be sorted, so the sample for
    // its first guess is taken from rows all along it.
    const bool filled = size > kBlock ? fill(0, sampled, size / sampled) : fill(0, size, 1);
    if (!filled) return false;
    const NormalPoint<Scalar> first = guess(sampled);
    const Moments<Scalar> moments = gather(first.loss);
    if (!ordinary_) return false;

    const auto pass = [&](const Scalar& loss) {
      return loss == first.loss ? moments : gather(loss);
    };
    const Level<Scalar> level = find_level(pass, Scalar(spread_), shortage_, options, first);
    write_policies(level.at);
    write_level(level, spread_, lump_cost_, shortage_, plan_, [&] { return ordering_cost(); });
    plan_.planning_cost = reviewed_;
    certify_level(plan_, level.status, level.imbalance, spread_, shortage_);
    return true;
  }

 private:
  using Pack = Lanes<Scalar>;
  using Row = Warehouse<Scalar>;

  /// Tuned: the rows whose a and b are on the stack at once. A list that fits is filled only once;
  /// a larger block takes more stack and cache. It must be a multiple of `kMaxLanes`.
  static constexpr std::size_t kBlock = 256;

  /// Tuned: the rows behind the first guess, also a multiple of `kMaxLanes`. More take longer, but
  /// a poor guess costs another pass.
  static constexpr std::size_t kSample = 48;

  /// Tuned: beyond this size that other pass costs so much that a whole block is sampled.
  static constexpr std::size_t kLongList = 8 * kBlock;

  static std::uint64_t bits(const Scalar& value) {
    std::uint64_t result = 0;
    std::memcpy(&result, &value, sizeof result);
    return result;
  }

  /// Fills the block with `count` rows that are `stride` apart, and adds them to the sums. Returns
  /// whether all rows so far are ordinary.
  bool fill(std::size_t first, std::size_t count, std::size_t stride) {
    // Until a review period turns up, the quicker version that ignores them is tried first.
    if (!reviewed_) {
      const Scalar before = spread_;
      ordinary_ = ordinary_ && fill_terms<false>(first, count, stride);
      if (!reviewed_) return ordinary_;
      spread_ = before;  // One did, so this block is done again.
    }
    for (std::size_t i = first; i < first + count * stride; i += stride) {
      const Row& w = rows_[i];
      const Scalar period = w.review_period.value_or(0);
      ordinary_ =
          ordinary_ && (period == 0 || (period >= kLeastOrdinary && period <= kMostOrdinary));
      if (is_reviewed(w)) lump_cost_ += w.holding_cost * lump(w) / 2;
    }
    ordinary_ = ordinary_ && fill_terms<true>(first, count, stride);
    return ordinary_;
  }

  /// Writes a and b to the block and σ and 2·D/h to the plan, adds to S, and notes any review
  /// period. σ counts the undershoot only if `Reviewed`. Returns whether these rows are ordinary.
  ///
  /// To save a branch per field, the check keeps only the least of all fields, which shows any that
  /// is negative or too small, and their sum, which shows any that is NaN or too large. A 0 that is
  /// allowed enters the least as 1. The check is written out in the loop, since GCC leaves a helper
  /// of its size as a call.
  template <bool Reviewed>
  bool fill_terms(std::size_t first, std::size_t count, std::size_t stride) {
    Scalar* const sigmas = plan_.reorder_point.data() + first;
    Scalar* const ratios = plan_.order_quantity.data() + first;
    const Pack one = Pack::all(1);
    const auto one_if_zero = [&](const Pack& value) { return value + one.where_equal(value, {}); };
    Pack least = one;
    Pack sum;
    Pack spread;
    // The bits in which any limit differs from its default. Comparing the limits one by one would
    // take a quarter of all the time.
    std::uint64_t limit_bits = 0;
    const std::uint64_t no_limit = bits(infinity<Scalar>());
    bool reviewed = false;
    for_each_row_group(&rows_[first], count, stride, [&](const auto& group, std::size_t i) {
      unroll<Pack::kSize>([&](auto lane) {
        const Row& w = group[lane];
        limit_bits |= bits(w.min_order) | bits(w.order_multiple) | (bits(w.max_order) ^ no_limit) |
                      (bits(w.max_stock) ^ no_limit);
        reviewed |= w.review_period.has_value();
      });

      // The demand, and σ. A mean may be 0 only if the deviation is.
      const Pack mean = group.get(&Row::demand_mean);
      const Pack sd = group.get(&Row::demand_sd);
      const Pack time = group.get(&Row::lead_time);
      const Pack time_sd = group.get(&Row::lead_time_sd);
      const Pack steady = one.where_equal(sd, {});
      const Pack least_demand = (mean + steady.where_equal(mean, {})).at_most(sd + steady);
      least = least.at_most(least_demand.at_most(one_if_zero(time).at_most(one_if_zero(time_sd))));
      Pack variance = time * sd * sd + mean * time_sd * (mean * time_sd);
      if constexpr (Reviewed) variance = variance + group.undershoot(&Spread<Scalar>::variance);
      const Pack sigma = variance.sqrt();

      // The costs, and the terms.
      const Pack h = group.get(&Row::holding_cost);
      const Pack order_cost = group.get(&Row::order_cost);
      const Pack penalty = group.get(&Row::penalty_cost);
      least = least.at_most(h.at_most(order_cost).at_most(one_if_zero(penalty)));
      sum = sum + ((mean + sd) + (time + time_sd) + (h + order_cost + penalty));
      const Pack twice_mean = mean + mean;
      (twice_mean * h * order_cost).store(&a_[i]);
      (twice_mean * h * (penalty * sigma)).store(&b_[i]);
      spread = spread + h * sigma;
      group.store(sigma, sigmas + i);
      group.store(twice_mean / h, ratios + i);
    });
    spread_ += spread.sum();
    reviewed_ = reviewed_ || reviewed;
    return limit_bits == 0 && least.least() >= kLeastOrdinary && sum.sum() <= kMostOrdinary;
  }

  /// A first level, from the first `count` rows of the block.
  NormalPoint<Scalar> guess(std::size_t count) const {
    WilsonSums<Scalar> sums;
    sums.add(a_.data(), b_.data(), static_cast<Eigen::Index>(count));
    Scalar spread = spread_;
    // A list of one block was filled whole, so `spread_` covers more than the sample.
    if (rows_.size() > kSample && rows_.size() <= kBlock) {
      spread = 0;
      for (std::size_t i = 0; i < count; ++i)
        spread += rows_[i].holding_cost * plan_.reorder_point.data()[i];
    }
    return normal_point(first_guess(sums, spread, shortage_));
  }

  /// One pass for the moments at `loss`. It stops at a block that is not ordinary.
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

  /// The second pass. It starts from the last block, whose rows are still in the cache.
  inline void write_policies(const NormalPoint<Scalar>& at) const {
    for (std::size_t end = rows_.size(); end > 0;) {
      const std::size_t first = (end - 1) / kBlock * kBlock;
      if (reviewed_) {
        write_block<true>(first, end, at);
      } else {
        write_block<false>(first, end, at);
      }
      end = first;
    }
  }

  /// Q = √(2·D/h·(K + p·σ·L)) and r = μ + σ·z, in the place of 2·D/h and σ.
  template <bool Reviewed>
  void write_block(std::size_t first, std::size_t end, const NormalPoint<Scalar>& at) const {
    Scalar* const quantity = plan_.order_quantity.data() + first;
    Scalar* const point = plan_.reorder_point.data() + first;
    const Pack loss = Pack::all(at.loss);
    const Pack z = Pack::all(at.z);
    for_each_row_group(&rows_[first], end - first, 1, [&](const auto& group, std::size_t i) {
      const Pack sigma = group.load(point + i);
      Pack mu = group.get(&Row::demand_mean) * group.get(&Row::lead_time);
      if constexpr (Reviewed) mu = mu + group.undershoot(&Spread<Scalar>::mean);
      const Pack per_order =
          group.get(&Row::order_cost) + group.get(&Row::penalty_cost) * sigma * loss;
      group.store((group.load(quantity + i) * per_order).sqrt(), quantity + i);
      group.store(mu + sigma * z, point + i);
    });
  }

  /// Σ K·D/Q, once the policies are written.
  inline Scalar ordering_cost() const {
    Scalar cost = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (rows_[i].demand_mean > 0)
        cost += rows_[i].order_cost * rows_[i].demand_mean / plan_.order_quantity.data()[i];
    }
    return cost;
  }

  const std::vector<Row>& rows_;
  Shortage shortage_;
  Plan<Scalar>& plan_;
  Scalar spread_ = 0;      ///< S = Σ h·σ
  Scalar lump_cost_ = 0;   ///< Σ h·s²/(2·D) over the rows under review.
  bool ordinary_ = true;   ///< Every row so far is.
  bool reviewed_ = false;  ///< Some row so far has a review period.
  std::array<Scalar, kBlock> a_, b_;
};

}  // namespace restock::detail
