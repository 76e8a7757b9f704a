#pragma once

#include <restock/model/network.hpp>
#include <restock/solve/detail/moments.hpp>
#include <vector>

namespace restock {

/// A warehouse's new demand per unit of time: the whole of it, not the difference.
template <typename Scalar = double>
struct Change {
  Eigen::Index warehouse = 0;
  Scalar demand_mean = 0;
  Scalar demand_variance = 0;
};

namespace detail {

/// A view of the changes in one move.
template <typename Scalar>
struct Move {
  const Change<Scalar>* first = nullptr;
  std::size_t count = 0;

  const Change<Scalar>* begin() const { return first; }
  const Change<Scalar>* end() const { return first + count; }
};

/// One warehouse's a, b and h·σ, and under review the cost h·s²/(2·D).
template <typename Scalar>
struct Load {
  Scalar a;
  Scalar b;
  Scalar spread;
  Scalar lump_cost;
};

/// Warehouses whose demand changes. The open ones are kept packed, so that closed sites cost a
/// pass nothing.
template <typename Scalar>
class DemandTable {
 public:
  explicit DemandTable(const Network<Scalar>& network)
      : warehouses_(network.warehouses()),
        rows_(warehouses_.size()),
        owners_(warehouses_.size()),
        packed_(network.size(), 4) {
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      Warehouse<Scalar> w = network.warehouse(i);
      rates_.push_back({2 * w.holding_cost * w.order_cost, 2 * w.penalty_cost, w.holding_cost,
                        w.lead_time, w.lead_time_sd * w.lead_time_sd,
                        w.review_period.value_or(-1)});
      apply({i, w.demand_mean, w.demand_sd * w.demand_sd});
      warehouses_[position(i)] = w;
      reviewed_ = reviewed_ || w.review_period;
      w.demand_mean = 1;
      ordinary_ = ordinary_ && is_ordinary(w);
    }
  }

  const std::vector<Warehouse<Scalar>>& warehouses() const { return warehouses_; }
  Eigen::Index open_count() const { return open_count_; }
  Eigen::Index open_warehouse(Eigen::Index slot) const { return owners_[position(slot)]; }

  Load<Scalar> open_load(Eigen::Index slot) const {
    return {packed_(slot, 0), packed_(slot, 1), packed_(slot, 2), packed_(slot, 3)};
  }

  /// For a change that passed `check`. A negative residue counts as 0.
  Load<Scalar> load(const Change<Scalar>& change) const {
    const Scalar& mean = change.demand_mean;
    if (!(mean > 0)) return {0, 0, 0, 0};
    const Rates& r = rates_[position(change.warehouse)];
    const Scalar variance = change.demand_variance > 0 ? change.demand_variance : Scalar(0);
    Scalar squared = r.lead_time * variance + mean * mean * r.lead_time_variance;
    Scalar lump = 0;
    if (r.review_period >= 0) {
      lump = variance / mean;
      squared += undershoot<Scalar>(mean * r.review_period, lump).variance;
    }
    const Scalar spread = r.h * sqrt(squared);
    return {r.ordering * mean, r.penalty * mean * spread, spread, r.h * lump / 2};
  }

  void check(const Move<Scalar>& move) const {
    const auto size = static_cast<Eigen::Index>(warehouses_.size());
    for (const Change<Scalar>& change : move) {
      if (change.warehouse < 0 || change.warehouse >= size) reject_index(change.warehouse, size);
      for (const Change<Scalar>* other = move.begin(); other != &change; ++other) {
        if (other->warehouse == change.warehouse) reject_repeat(change.warehouse);
      }
      if (!is_usual(change)) check_in_full(change);
    }
  }

  /// Never throws or allocates.
  void apply(const Change<Scalar>& change) {
    Row& row = rows_[position(change.warehouse)];
    row.peak_mean = std::max(row.peak_mean, change.demand_mean);
    row.peak_variance = std::max(row.peak_variance, change.demand_variance);
    warehouses_[position(change.warehouse)] = changed(change);
    if (change.demand_mean > 0) {
      if (row.slot < 0) {
        row.slot = open_count_++;
        owners_[position(row.slot)] = change.warehouse;
      }
      const Load<Scalar> next = load(change);
      packed_.row(row.slot) << next.a, next.b, next.spread, next.lump_cost;
    } else if (row.slot >= 0) {  // The last open warehouse fills the gap.
      const Eigen::Index moved = open_warehouse(--open_count_);
      Row& last = rows_[position(moved)];
      packed_.row(row.slot) = packed_.row(last.slot);
      owners_[position(row.slot)] = moved;
      last.slot = row.slot;
      row.slot = -1;
    }
  }

  /// The moments at `loss`, as they would be after `move`. The first includes the lumps' cost.
  Moments<Scalar> moments(const Move<Scalar>& move, const Scalar& loss) const {
    Moments<Scalar> sums{};
    for_each_block(move, [&](const Block& block, Eigen::Index count) {
      add_moments(&block(0, 0), &block(0, 1), count, loss, sums);
      if (reviewed_) sums[0] += block.col(3).head(count).sum();
    });
    return sums;
  }

  /// S, as it would be after `move`.
  Scalar spread(const Move<Scalar>& move) const {
    Scalar sum = 0;
    for_each_block(move, [&](const Block& block, Eigen::Index count) {
      sum += block.col(2).head(count).sum();
    });
    return sum;
  }

 private:
  static constexpr int kBlock = 256;
  // Passes read whole columns, whatever order the user has made Eigen's default.
  using Block = Eigen::Array<Scalar, kBlock, 4, Eigen::ColMajor>;

  struct Rates {
    Scalar ordering;  ///< 2·h·K
    Scalar penalty;   ///< 2·p
    Scalar h;
    Scalar lead_time;
    Scalar lead_time_variance;
    Scalar review_period;  ///< −1 without one.
  };

  struct Row {
    Eigen::Index slot = -1;  ///< In `packed_`; −1 when closed.
    Scalar peak_mean = 1;
    Scalar peak_variance = 1;
  };

  [[noreturn]] static void reject_repeat(Eigen::Index warehouse) {
    throw std::invalid_argument("warehouse " + std::to_string(warehouse) +
                                " is named twice in one move: give its demand once");
  }

  /// The limits are those of `is_ordinary`.
  bool is_usual(const Change<Scalar>& change) const {
    if constexpr (std::numeric_limits<Scalar>::max_exponent10 < 300) {
      return false;
    } else {
      const Scalar& mean = change.demand_mean;
      const Scalar& variance = change.demand_variance;
      if (!ordinary_ || !(mean >= 1e-40 && mean <= 1e40)) return mean == 0 && variance == 0;
      return (variance >= 1e-80 && variance <= 1e80) || variance == 0;
    }
  }

  Warehouse<Scalar> changed(const Change<Scalar>& change) const {
    Warehouse<Scalar> w = warehouses_[position(change.warehouse)];
    w.demand_mean = std::max<Scalar>(change.demand_mean, 0);
    const bool varies = w.demand_mean > 0 && change.demand_variance > 0;
    w.demand_sd = varies ? Scalar(sqrt(change.demand_variance)) : Scalar(0);
    return w;
  }

  void check_in_full(const Change<Scalar>& change) const {
    const Eigen::Index i = change.warehouse;
    const Row& row = rows_[position(i)];
    const Scalar residue = sqrt(epsilon<Scalar>());
    const Scalar& mean = change.demand_mean;
    const Scalar& variance = change.demand_variance;
    if (!(mean <= 0 && -mean <= residue * row.peak_mean)) check_amount(i, "demand_mean", mean);
    if (!(abs(variance) <= residue * row.peak_variance)) {
      check_amount(i, "demand_variance", variance);
      if (mean <= 0) reject(i, "demand_variance", variance, "must be 0 when demand_mean is 0");
    }
    check_warehouse(i, changed(change));
    const Load<Scalar> next = load(change);
    if (mean > 0 && !(in_range(next.a) && is_finite(next.b))) reject_magnitude(i, changed(change));
  }

  /// Visits copies of the packed rows with `move` patched in. Subtracting old terms from a sum
  /// would lose everything else when a giant closes.
  template <typename Visit>
  void for_each_block(const Move<Scalar>& move, const Visit& visit) const {
    const Eigen::Index total = open_count_ + static_cast<Eigen::Index>(move.count);
    Block block;
    for (Eigen::Index first = 0; first < total; first += kBlock) {
      const Eigen::Index copied = std::clamp<Eigen::Index>(open_count_ - first, 0, kBlock);
      Eigen::Index count = copied;
      if (copied > 0) block.topRows(copied) = packed_.middleRows(first, copied);
      block
          .middleRows(copied, std::min<Eigen::Index>(kBlock - copied,
                                                     total - open_count_ + Lanes<Scalar>::kSize))
          .setZero();
      Eigen::Index spare = open_count_;
      for (const Change<Scalar>& change : move) {
        const Eigen::Index slot = rows_[position(change.warehouse)].slot;
        const Eigen::Index row = (slot < 0 ? spare++ : slot) - first;
        if (row < 0 || row >= kBlock) continue;
        const Load<Scalar> next = load(change);
        block.row(row) << next.a, next.b, next.spread, next.lump_cost;
        count = std::max(count, row + 1);
      }
      visit(block, count);
    }
  }

  std::vector<Warehouse<Scalar>> warehouses_;
  std::vector<Rates> rates_;
  std::vector<Row> rows_;
  std::vector<Eigen::Index> owners_;
  Eigen::Array<Scalar, Eigen::Dynamic, 4, Eigen::ColMajor> packed_;
  Eigen::Index open_count_ = 0;
  bool ordinary_ = true;
  bool reviewed_ = false;
};

}  // namespace detail
}  // namespace restock
