#pragma once

#include <functional>
#include <queue>
#include <restock/model/warehouse.hpp>
#include <utility>
#include <vector>

// The bookkeeping that `simulate` and `replay` share: the stock on hand, the orders on their way,
// and the totals from which service and cost follow. The position is the stock on hand and on order
// less backorders, and the policy orders when that falls to the reorder point r.
namespace restock::detail {

/// What happened over a stretch of time.
struct Tally {
  double demand = 0;
  double short_units = 0;
  double orders = 0;  ///< Lots of Q, as are the deliveries.
  double deliveries = 0;
  double late_deliveries = 0;  ///< Those that found a shortage.
  double stock_time = 0;       ///< The integral of the stock on hand.

  Tally& operator+=(const Tally& other) {
    demand += other.demand;
    short_units += other.short_units;
    orders += other.orders;
    deliveries += other.deliveries;
    late_deliveries += other.late_deliveries;
    stock_time += other.stock_time;
    return *this;
  }
};

/// In place of lots, one order that lifts the position to `level`, rounded up to packs.
struct TopUp {
  double level = 0;
  double pack = 0;  ///< 0 if there is none.
  double min_order = 0;
};

/// One warehouse's stock under a (Q, r) policy. The caller keeps the clock, and says when to order.
class Ledger {
 public:
  /// Starts with nothing on order, and the position `headroom` above r.
  Ledger(Shortage shortage, double quantity, double reorder_point, double headroom)
      : lost_(shortage == Shortage::lost_sales),
        quantity_(quantity),
        reorder_point_(reorder_point),
        stock_(reorder_point + headroom),
        headroom_(headroom),
        rounding_(kRoundingShare * (quantity + std::abs(reorder_point))) {}

  /// What is on order keeps its size. A quantity of 0 orders nothing.
  void change_policy(double quantity, double reorder_point) {
    headroom_ += reorder_point_ - reorder_point;
    quantity_ = quantity;
    reorder_point_ = reorder_point;
    rounding_ = kRoundingShare * (quantity + std::abs(reorder_point));
  }

  double stock() const { return stock_; }
  /// Its time; infinite if nothing is on order.
  double next_delivery() const {
    return arrivals_.empty() ? infinity<double>() : arrivals_.top().time;
  }
  /// What has happened since the last call.
  Tally take_tally() { return std::exchange(tally_, {}); }

  /// The lots that would lift the position above r.
  double lots_due() const {
    if (headroom_ > rounding_ || quantity_ == 0) return 0;
    return std::floor((rounding_ - headroom_) / quantity_) + 1;
  }

  /// How long an even flow takes to bring the position down to r. Lost sales do not lower it.
  double time_to_reorder(double flow) const {
    const bool never =
        flow == 0 || headroom_ <= rounding_ || (lost_ && headroom_ > stock_ + rounding_);
    return never ? infinity<double>() : headroom_ / flow;
  }

  /// Call when that time has passed. Late in a long run the clock has too few digits for `flow` to
  /// land on r exactly.
  void reach_reorder_point() { headroom_ = 0; }

  /// Lets time pass, with demand at an even `rate`. The stock may run out on the way.
  void flow(double rate, double elapsed) {
    const double drawn = rate * elapsed;
    const double on_hand = (std::max)(stock_, 0.0);
    tally_.stock_time +=
        drawn <= on_hand ? (on_hand - drawn / 2) * elapsed : on_hand / 2 * on_hand / rate;
    take(drawn);
  }

  /// Meets a demand from stock, as far as that goes.
  void take(double amount) {
    const double served = std::clamp(stock_, 0.0, amount);
    tally_.demand += amount;
    tally_.short_units += amount - served;
    lost_since_delivery_ += amount - served;
    const double sold = lost_ ? served : amount;
    stock_ -= sold;
    headroom_ -= sold;
  }

  void order(double lots, double arrival) {
    request(lots);
    expect(lots, arrival);
  }

  void order(const TopUp& top_up, double arrival) {
    const double gap = top_up.level - reorder_point_ - headroom_;
    if (gap <= rounding_) return;
    double amount = (std::max)(gap, top_up.min_order);
    if (top_up.pack > 0) amount = std::ceil((amount - rounding_) / top_up.pack) * top_up.pack;
    headroom_ += amount;
    tally_.orders += 1;
    arrivals_.push({arrival, 1, amount});
  }

  /// The two halves of `order`, for lots whose arrival is known only later.
  void request(double lots) {
    headroom_ += lots * quantity_;
    tally_.orders += lots;
  }
  void expect(double lots, double arrival) { arrivals_.push({arrival, lots, quantity_}); }

  /// Receives the order that is due first.
  void deliver() {
    const Arrival arrival = arrivals_.top();
    arrivals_.pop();
    tally_.deliveries += arrival.lots;
    tally_.late_deliveries += late_lots(arrival);
    lost_since_delivery_ = 0;
    stock_ += arrival.lots * arrival.quantity;
  }

 private:
  struct Arrival {
    double time;
    double lots;
    double quantity;

    bool operator>(const Arrival& other) const {
      return std::pair(time, lots) > std::pair(other.time, other.lots);
    }
  };

  /// Differences in stock under this share of Q + |r| are rounding. Tuned: far above the error of
  /// the running sums, and far below any real amount.
  static constexpr double kRoundingShare = 1e-9;

  /// How many of the lots that arrive together find a shortage: as many as it takes to make up for
  /// the backorders, or for the sales lost since the last delivery.
  double late_lots(const Arrival& arrival) const {
    const double shortage = lost_ ? lost_since_delivery_ : -stock_;
    return std::clamp(std::ceil((shortage - rounding_) / arrival.quantity), 0.0, arrival.lots);
  }

  bool lost_;  ///< Whether shortages are lost sales.
  double quantity_;
  double reorder_point_;
  double stock_;     ///< On hand, or minus the backorders.
  double headroom_;  ///< The inventory position less r.
  double rounding_;
  double lost_since_delivery_ = 0;
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> arrivals_;
  Tally tally_;
};

/// The fields that a run uses, which leaves out the limits on orders and stock.
template <typename Scalar>
Warehouse<double> in_double(const Warehouse<Scalar>& w) {
  const auto d = [](const Scalar& value) { return static_cast<double>(value); };
  Warehouse<double> result{d(w.demand_mean),  d(w.demand_sd),    d(w.lead_time),   d(w.order_cost),
                           d(w.holding_cost), d(w.penalty_cost), d(w.lead_time_sd)};
  if (w.review_period) result.review_period = d(*w.review_period);
  return result;
}

}  // namespace restock::detail
