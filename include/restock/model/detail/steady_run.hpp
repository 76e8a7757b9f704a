#pragma once

#include <array>
#include <restock/model/detail/lost_sales.hpp>
#include <restock/model/detail/steady_demand.hpp>

// Lost sales where demand is steady, and no formula holds. Each shortage resets the position to a
// multiple of Q, and with little noise to blur that, the order cycle locks to the reviews. Whether
// that helps or harms depends on Q and r, by ten points of fill rate and more. So the policy is
// run, always on the same demand.
namespace restock::detail {

class SteadyRun {
 public:
  /// The most review periods that a lead time may span.
  static constexpr std::size_t kLongestLead = 126;

  /// `lead` is the lead time in review periods.
  SteadyRun(const ReviewedFlow& flow, double lead)
      : whole_periods_(static_cast<std::size_t>(lead)),
        phase_(lead - std::floor(lead)),
        unit_(flow.counted ? 1 : 0),
        before_(steady_demand(flow.per_review * phase_, flow.lump, flow.counted, 1)),
        after_(steady_demand(flow.per_review * (1 - phase_), flow.lump, flow.counted, 2)) {}

  /// The reorder point must not be negative.
  LongRun operator()(double quantity, double reorder_point) const {
    // Tuned: it starts with a full shelf, and takes this many lead times and periods to forget
    // that.
    constexpr std::size_t kWarmUpLeads = 4;
    constexpr std::size_t kWarmUpPeriods = 64;
    // The demand is taken to repeat, so its end is the warm-up for its start.
    Shelf shelf{quantity, kSamePosition * (reorder_point + quantity), reorder_point + quantity};
    run(kRunPeriods - kWarmUpPeriods - kWarmUpLeads * whole_periods_, shelf);
    const Sums sums = run(0, shelf);
    return {sums.lost / sums.demand, sums.lots > 0 ? sums.late_lots / sums.lots : 0,
            sums.stock / kRunPeriods};
  }

 private:
  static constexpr std::size_t kSlots = 128;  ///< Above `kLongestLead`, and divides `kRunPeriods`.

  struct Shelf {
    double quantity;
    double rounding;
    double stock;
    double headroom = quantity;  ///< The position less r.
    double lost_since_delivery = 0;
    std::array<double, kSlots> lots_due{};  ///< By the period in which they arrive.
  };

  struct Sums {
    double demand = 0;
    double lost = 0;
    double stock = 0;
    double lots = 0;
    double late_lots = 0;
  };

  /// `std::floor` is a call on many processors. `x` must be from 0 to 9e18.
  static double whole_part(double x) { return static_cast<double>(static_cast<std::int64_t>(x)); }

  /// From the period `first` to the last. Each is a review, some demand, a delivery, and the rest.
  Sums run(std::size_t first, Shelf& shelf) const {
    constexpr double kMostLots = 1e18;  // Keeps `whole_part` in range.
    const double per_lot = 1 / shelf.quantity;
    Sums sums;
    for (std::size_t period = first; period < kRunPeriods; ++period) {
      const double wanted = 1 + (shelf.rounding - shelf.headroom) * per_lot;
      const double ordered = whole_part((std::min)(wanted, kMostLots));
      shelf.headroom += ordered * shelf.quantity;
      shelf.lots_due[(period + whole_periods_) % kSlots] = ordered;
      if (phase_ > 0) sell(before_[period], phase_, shelf, sums);
      deliver(shelf.lots_due[period % kSlots], shelf, sums);
      sell(after_[period], 1 - phase_, shelf, sums);
    }
    return sums;
  }

  /// `time` is the stretch's share of a review period.
  void sell(double demand, double time, Shelf& shelf, Sums& sums) const {
    sums.demand += demand;
    double sold = demand;
    if (demand <= shelf.stock) {
      sums.stock += time * (shelf.stock - demand / 2);
    } else {  // Of d units that come at random, the k-th comes k/(d + 1) of the way.
      sold = shelf.stock;
      sums.stock += time * sold * (sold + unit_) / (2 * (demand + unit_));
      sums.lost += demand - sold;
      shelf.lost_since_delivery += demand - sold;
    }
    shelf.stock -= sold;
    shelf.headroom -= sold;
  }

  static void deliver(double lots, Shelf& shelf, Sums& sums) {
    shelf.stock += lots * shelf.quantity;
    sums.lots += lots;
    if (shelf.lost_since_delivery <= shelf.rounding || lots == 0) return;
    const double short_lots = (shelf.lost_since_delivery - shelf.rounding) / shelf.quantity;
    sums.late_lots += short_lots < lots ? whole_part(short_lots) + 1 : lots;
    shelf.lost_since_delivery = 0;
  }

  std::size_t whole_periods_;
  double phase_;  ///< When deliveries come, as a share of the review period.
  double unit_;   ///< 1 for counted demand, and otherwise 0.
  std::vector<double> before_;
  std::vector<double> after_;
};

}  // namespace restock::detail
