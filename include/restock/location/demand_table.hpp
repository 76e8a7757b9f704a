#pragma once

#include <restock/location/detail/evaluator/load.hpp>
#include <restock/model/detail/storage.hpp>
#include <vector>

// A change of one warehouse's demand, and the table in which an `Evaluator` keeps track of such
// changes. A `Network` is immutable and takes O(N) to build; the table checks and applies a change
// in constant time.
namespace restock {

/// A warehouse's new demand per unit of time: the whole of it, not the difference.
template <typename Scalar = double>
struct Change {
  Eigen::Index warehouse = 0;  ///< Its place in the network, from 0.
  Scalar demand_mean = 0;      ///< 0 closes the warehouse.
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

/// Warehouses whose demand changes. The loads of the open ones are kept packed in slots, so that a
/// pass spends no time on closed ones.
template <typename Scalar>
class DemandTable {
 public:
  DemandTable(const Network<Scalar>& network, const Options<Scalar>& options)
      : warehouses_(network.warehouses()),
        rows_(warehouses_.size()),
        owners_(warehouses_.size()),
        packed_(warehouses_.size()),
        storage_(options),
        lowest_z_(normal_quantile(options.min_service_level)),
        limited_(network.has_order_limits()) {
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      const Warehouse<Scalar>& w = network.warehouse(i);
      rates_.push_back({2 * w.holding_cost * w.order_cost, 2 * w.penalty_cost, w.holding_cost,
                        w.lead_time, w.lead_time_sd * w.lead_time_sd,
                        w.review_period.value_or(-1)});
      apply({i, w.demand_mean, w.demand_sd * w.demand_sd});
      warehouses_[position(i)] = w;  // `apply` took the deviation back from its square.
      has_storage_ = has_storage_ || is_finite(w.max_stock);
      ordinary_ = ordinary_ && is_ordinary_but_for_demand(w);
    }
  }

  const std::vector<Warehouse<Scalar>>& warehouses() const { return warehouses_; }

  /// Whether some warehouse limits its orders or stock; and whether one limits its stock.
  bool is_limited() const { return limited_; }
  bool has_storage() const { return has_storage_; }

  /// The open warehouses fill the slots from 0 to `open_count()` − 1.
  Eigen::Index open_count() const { return open_count_; }
  Eigen::Index open_warehouse(Eigen::Index slot) const { return owners_[position(slot)]; }
  const Load<Scalar>& open_load(Eigen::Index slot) const { return packed_[position(slot)]; }

  /// −1 for a closed warehouse.
  Eigen::Index slot(Eigen::Index warehouse) const { return rows_[position(warehouse)].slot; }
  bool is_open(Eigen::Index warehouse) const { return slot(warehouse) >= 0; }

  /// A warehouse's load today.
  Load<Scalar> held_load(Eigen::Index warehouse) const {
    return is_open(warehouse) ? open_load(slot(warehouse)) : Load<Scalar>();
  }

  bool changes_nothing(const Move<Scalar>& move) const {
    return std::all_of(move.begin(), move.end(), [&](const Change<Scalar>& change) {
      const Row& row = rows_[position(change.warehouse)];
      return change.demand_mean == row.mean &&
             abs(change.demand_variance - row.variance) <=
                 kVarianceRoundings * epsilon<Scalar>() * row.variance;
    });
  }

  /// The load after a change that passed `check`. A negative residue counts as 0. The fields for
  /// limits are filled only if `Limited`.
  template <bool Limited>
  Load<Scalar> load(const Change<Scalar>& change) const {
    const Scalar& mean = change.demand_mean;
    if (!(mean > 0)) return {};
    const Rates& r = rates_[position(change.warehouse)];
    const Scalar variance = change.demand_variance > 0 ? change.demand_variance : Scalar(0);
    Scalar sigma_squared = r.lead_time * variance + mean * mean * r.lead_time_variance;
    Scalar lump = 0;
    if (r.review_period >= 0) {
      lump = variance / mean;
      sigma_squared += undershoot<Scalar>(mean * r.review_period, lump).variance;
    }
    const Scalar sigma = sqrt(sigma_squared);
    const Scalar spread = r.h * sigma;
    Load<Scalar> result{r.ordering * mean, r.penalty * mean * spread, spread, r.h * lump / 2};
    if constexpr (Limited) {
      const Scalar mu =
          mean * r.lead_time +
          (r.review_period >= 0 ? Scalar((mean * r.review_period + lump) / 2) : Scalar(0));
      const Warehouse<Scalar>& w = warehouses_[position(change.warehouse)];
      result.low = r.h * least_order<Scalar>(w, sqrt(result.a) / r.h);
      result.high = r.h * w.max_order;
      const Scalar room = w.max_stock + storage_.drawn(mu, sigma);
      result.room = r.h * (room - mu);
      if (!result.fits(lowest_z_)) result.allow_for_rounding(r.h * room, lowest_z_);
    }
    return result;
  }

  /// Throws `InvalidField` for a bad demand, and `std::invalid_argument` for a warehouse that does
  /// not exist or is named twice.
  void check(const Move<Scalar>& move) const {
    const auto size = static_cast<Eigen::Index>(warehouses_.size());
    for (const Change<Scalar>& change : move) {
      if (change.warehouse < 0 || change.warehouse >= size) reject_index(change.warehouse, size);
      for (const Change<Scalar>* other = move.begin(); other != &change; ++other) {
        if (other->warehouse == change.warehouse) reject_repeat(change.warehouse);
      }
      if (!is_plainly_valid(change)) check_in_full(change);
    }
  }

  /// For a change that passed `check`. Never throws or allocates.
  void apply(const Change<Scalar>& change) {
    Row& row = rows_[position(change.warehouse)];
    row.peak_mean = (std::max)(row.peak_mean, change.demand_mean);
    row.peak_variance = (std::max)(row.peak_variance, change.demand_variance);
    warehouses_[position(change.warehouse)] = changed(change);
    row.mean = change.demand_mean;
    row.variance = change.demand_variance;
    if (change.demand_mean > 0) {
      if (row.slot < 0) {
        row.slot = open_count_++;
        owners_[position(row.slot)] = change.warehouse;
      }
      packed_[position(row.slot)] = limited_ ? load<true>(change) : load<false>(change);
    } else if (row.slot >= 0) {  // The last open warehouse fills the gap.
      const Eigen::Index moved = open_warehouse(--open_count_);
      Row& last = rows_[position(moved)];
      packed_[position(row.slot)] = packed_[position(last.slot)];
      owners_[position(row.slot)] = moved;
      last.slot = row.slot;
      row.slot = -1;
    }
  }

 private:
  /// A network holds the deviation, so a variance comes back from it through a root and a square.
  /// This many epsilons cover their rounding.
  static constexpr int kVarianceRoundings = 4;

  /// The parts of a load that do not depend on demand.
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
    Scalar mean = 0;
    Scalar variance = 0;

    /// The most that the warehouse has held, or 1: the scale of a caller's rounding residues.
    Scalar peak_mean = 1;
    Scalar peak_variance = 1;
  };

  [[noreturn]] static void reject_repeat(Eigen::Index warehouse) {
    throw std::invalid_argument("warehouse " + std::to_string(warehouse) +
                                " is named twice in one move: give its demand once");
  }

  /// Whether no ordinary demand can make the warehouse's products overflow or underflow.
  static bool is_ordinary_but_for_demand(Warehouse<Scalar> w) {
    // `is_ordinary` allows no limits, but one of a moderate size leaves the other fields as safe as
    // they were. Tuned: a limit outside this range only sends every change through the full check.
    constexpr double kLeastLimit = 1e-30;
    constexpr double kGreatestLimit = 1e30;
    const auto is_moderate = [&](const Scalar& x) {
      return x >= kLeastLimit && x <= kGreatestLimit;
    };
    w.demand_mean = 1;
    if (is_moderate(w.min_order)) w.min_order = 0;
    if (is_moderate(w.max_order)) w.max_order = infinity<Scalar>();
    if (is_moderate(w.max_stock)) w.max_stock = infinity<Scalar>();
    return is_ordinary(w);
  }

  /// A shortcut past `check_in_full`. It takes the range that `is_ordinary` allows for a mean, and
  /// its square for a variance; as there, the scalar needs the exponents of a double.
  bool is_plainly_valid(const Change<Scalar>& change) const {
    if constexpr (std::numeric_limits<Scalar>::max_exponent10 < 300) {
      return false;
    } else {
      constexpr Range<double> kMeans{kLeastOrdinary, kMostOrdinary};
      constexpr Range<double> kVariances{kMeans.low * kMeans.low, kMeans.high * kMeans.high};
      const Scalar& mean = change.demand_mean;
      const Scalar& variance = change.demand_variance;
      if (!ordinary_ || !(mean >= kMeans.low && mean <= kMeans.high))
        return mean == 0 && variance == 0;
      return (variance >= kVariances.low && variance <= kVariances.high) || variance == 0;
    }
  }

  /// The warehouse after the change, with residues taken as 0.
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
    const bool mean_is_residue = mean <= 0 && -mean <= residue * row.peak_mean;
    const bool variance_is_residue = abs(variance) <= residue * row.peak_variance;
    if (!mean_is_residue) check_amount(i, "demand_mean", mean);
    if (!variance_is_residue) {
      check_amount(i, "demand_variance", variance);
      if (mean <= 0) reject(i, "demand_variance", variance, "must be 0 when demand_mean is 0");
    }
    check_warehouse(i, changed(change));
    const Load<Scalar> next = load<false>(change);
    if (mean > 0 && !(in_range(next.a) && is_finite(next.b))) reject_magnitude(i, changed(change));
  }

  std::vector<Warehouse<Scalar>> warehouses_;
  std::vector<Rates> rates_;
  std::vector<Row> rows_;
  std::vector<Eigen::Index> owners_;  ///< Per slot, its warehouse.
  std::vector<Load<Scalar>> packed_;  ///< Per slot.
  Storage<Scalar> storage_;
  Scalar lowest_z_;  ///< That of `min_service_level`.
  bool limited_;
  Eigen::Index open_count_ = 0;
  bool ordinary_ = true;
  bool has_storage_ = false;
};

}  // namespace detail
}  // namespace restock
