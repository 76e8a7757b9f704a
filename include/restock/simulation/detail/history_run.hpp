#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <restock/model/performance.hpp>
#include <restock/simulation/detail/ledger.hpp>
#include <stdexcept>
#include <vector>

// Runs a policy over recorded demand, for `replay`. A history does not say what was in stock or on
// order when it began, and on a short one that decides the result. So it is run from several
// starting positions, and taken to repeat: its end is the warm-up for its start.
namespace restock::detail {

/// The longest lead time or review period. It bounds the periods of a warm-up.
inline constexpr int kLongestWait = 100000;

/// Stock is reviewed once a period, unless the warehouse has a positive review period.
template <typename Scalar>
Scalar replay_review_period(const Warehouse<Scalar>& w) {
  return w.review_period > 0 ? *w.review_period : Scalar(1);
}

template <typename Scalar>
void check_replay(const Warehouse<Scalar>& w, const std::vector<Scalar>& demand,
                  const Scalar& quantity, const Scalar& reorder_point, Shortage shortage) {
  constexpr int kMostReviewsPerPeriod = 1000;  // It bounds the work in each period.
  for_each_amount(w, [](const char* name, const Scalar& x) { check_amount(0, name, x); });
  check_policy(0, w, quantity, reorder_point);
  if (demand.empty()) throw std::invalid_argument("a replay needs at least one period");
  for (std::size_t i = 0; i < demand.size(); ++i) {
    check_amount(static_cast<Eigen::Index>(i), "demand", demand[i], "period");
    if (demand[i] > 0 && quantity == 0) {
      reject(0, "order_quantity", quantity, "must be positive where there is demand");
    }
  }
  if (reorder_point < 0 && shortage == Shortage::lost_sales) {
    reject(0, "reorder_point", reorder_point, "with lost sales a negative one never orders");
  }
  if (w.lead_time > kLongestWait) {
    reject(0, "lead_time", w.lead_time, "must be at most 100,000 periods");
  }
  const Scalar review = replay_review_period(w);
  if (kMostReviewsPerPeriod * review < 1 || review > kLongestWait) {
    reject(0, "review_period", review, "must be 0, or from 0.001 to 100,000 periods");
  }
}

/// Positions spread evenly over (r, r + Q]. Where the policy and all demand are in whole units, so
/// are they, and there are at most Q of them.
class StartingPositions {
 public:
  /// Tuned: each costs a run over the history, and leaves less to the luck of the start.
  static constexpr int kMostStarts = 16;

  template <typename Scalar>
  StartingPositions(double quantity, double reorder_point, const std::vector<Scalar>& demand,
                    int most = kMostStarts)
      : quantity_(quantity),
        most_(most),
        whole_(is_whole(quantity) && is_whole(reorder_point) &&
               std::all_of(demand.begin(), demand.end(),
                           [](const Scalar& x) { return is_whole(static_cast<double>(x)); })) {}

  int count() const { return whole_ && quantity_ < most_ ? static_cast<int>(quantity_) : most_; }

  /// How far position `k` lies above r.
  double headroom(int k) const {
    const double even = (k + 0.5) / count() * quantity_;
    return whole_ ? std::ceil(even) : even;
  }

 private:
  /// An unknown demand, which is NaN, counts as whole.
  static bool is_whole(double x) { return !(x > std::floor(x)); }

  double quantity_;
  int most_;
  bool whole_;
};

/// Takes a ledger through periods of even demand. Reviews fall on the multiples of their period.
class ReplayClock {
 public:
  ReplayClock(double start, double lead_time, double review_period,
              const std::optional<TopUp>& top_up = {})
      : top_up_(top_up),
        lead_time_(lead_time),
        review_period_(review_period),
        now_(start),
        review_number_(std::ceil(start / review_period)) {}

  double now() const { return now_; }

  /// Goes from event to event, up to and including those at `end`.
  void run_until(double end, double demand_rate, Ledger& ledger) {
    run_to_review(end, demand_rate, ledger);
    review_if_due(ledger);
    while (ledger.next_delivery() <= end) ledger.deliver();
  }

  /// The same, but a review at `end` is left to the next call, which may have another policy.
  void run_to_review(double end, double demand_rate, Ledger& ledger) {
    while (now_ < end) {
      review_if_due(ledger);
      const double next = (std::min)({end, ledger.next_delivery(), next_review()});
      ledger.flow(demand_rate, next - now_);
      now_ = next;
      if (now_ == ledger.next_delivery()) ledger.deliver();
    }
  }

 private:
  double next_review() const { return review_number_ * review_period_; }

  void review_if_due(Ledger& ledger) {
    if (now_ < next_review()) return;
    review_number_ += 1;
    const double lots = ledger.lots_due();
    if (lots == 0) return;
    top_up_ ? ledger.order(*top_up_, now_ + lead_time_) : ledger.order(lots, now_ + lead_time_);
  }

  std::optional<TopUp> top_up_;
  double lead_time_;
  double review_period_;
  double now_;
  double review_number_;  ///< Of the next review.
};

/// One run over the history, from the state of `ledger`. `path` may be null.
template <typename Scalar>
Tally run_history(const Warehouse<double>& w, const std::vector<Scalar>& demand, Ledger ledger,
                  std::vector<Scalar>* path) {
  const double review = replay_review_period(w);
  const auto periods = static_cast<std::ptrdiff_t>(demand.size());
  // The ledger starts with nothing on order. Twice the wait for an order lets that wear off.
  const auto warm_up = static_cast<std::ptrdiff_t>(std::ceil(2 * (w.lead_time + review)));
  ReplayClock time(static_cast<double>(-warm_up), w.lead_time, review);
  auto entry = static_cast<std::size_t>((periods - warm_up % periods) % periods);
  for (std::ptrdiff_t period = -warm_up; period < periods; ++period) {
    if (period == 0) ledger.take_tally();  // The warm-up does not count.
    time.run_until(static_cast<double>(period + 1), static_cast<double>(demand[entry]), ledger);
    entry = entry + 1 == demand.size() ? 0 : entry + 1;
    if (path != nullptr && period >= 0) path->push_back(static_cast<Scalar>(ledger.stock()));
  }
  return ledger.take_tally();
}

}  // namespace restock::detail
