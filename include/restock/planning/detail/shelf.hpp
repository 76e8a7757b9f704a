#pragma once

#include <restock/planning/catalogue_plan.hpp>
#include <restock/simulation/detail/history_run.hpp>

// One item's stock on recorded demand, under a policy that may change in every period. Stock and
// orders carry over from one plan to the next, so what an earlier plan got wrong is paid for.
namespace restock::detail {

class Shelf {
 public:
  /// Starts at `period`, with nothing on order and the position `headroom` above r.
  Shelf(const Warehouse<>& w, Shortage shortage, std::ptrdiff_t period, const PeriodPlan& plan,
        double headroom, const std::optional<TopUp>& top_up = {})
      : ledger_(shortage, plan.order_quantity, plan.reorder_point, headroom),
        clock_(static_cast<double>(period), w.lead_time, review_of(w), top_up) {}

  double stock() const { return ledger_.stock(); }

  /// Lets one period pass. If its demand is unknown, the forecast stands in and it never counts.
  void pass(const PeriodPlan& plan, double demand, bool counts) {
    const bool known = !std::isnan(demand);
    if (counting_ != (counts && known)) switch_counting();
    ledger_.change_policy(plan.order_quantity, plan.reorder_point);
    clock_.run_to_review(clock_.now() + 1, known ? demand : plan.demand_mean, ledger_);
  }

  /// What has happened in the periods that count, since the last call.
  Tally take_tally() {
    if (counting_) switch_counting();
    return std::exchange(counted_, {});
  }

 private:
  static double review_of(const Warehouse<>& w) {
    // Both are tuned, in periods, and bound the work. The second is under a day of a quarter.
    constexpr double kAsGoodAsContinuous = 1.0 / 16;
    constexpr double kShortest = 1.0 / 128;
    const double review = w.review_period.value_or(1);
    return review == 0 ? kAsGoodAsContinuous : (std::max)(review, kShortest);
  }

  void switch_counting() {
    const Tally stretch = ledger_.take_tally();
    if (counting_) counted_ += stretch;
    counting_ = !counting_;
  }

  Ledger ledger_;
  ReplayClock clock_;
  bool counting_ = false;
  Tally counted_;
};

}  // namespace restock::detail
