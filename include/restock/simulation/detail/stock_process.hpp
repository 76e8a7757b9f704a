#pragma once

#include <functional>
#include <queue>
#include <restock/simulation/customers.hpp>
#include <vector>

namespace restock::detail {

/// What happened over a stretch of time.
struct Tally {
  double demand = 0;
  double short_units = 0;
  double orders = 0;
  double deliveries = 0;
  double late_deliveries = 0;  ///< Those that found a shortage.
  double stock_time = 0;       ///< The integral of the stock on hand.
};

/// One warehouse under continuous review, from event to event. It only counts what happens.
class StockProcess {
 public:
  StockProcess(const Warehouse<double>& w, Shortage shortage, double quantity, double reorder_point,
               const CustomerStream& customers, std::mt19937_64& random)
      : warehouse_(w),
        customers_(customers),
        random_(random),
        lost_(shortage == Shortage::lost_sales),
        quantity_(quantity),
        stock_(reorder_point + quantity),
        headroom_(quantity),
        rounding_(1e-9 * (quantity + std::abs(reorder_point))),
        next_customer_(customers.wait(random)) {}

  Tally run(double duration) {
    tally_ = {};
    const double end = now_ + duration;
    while (now_ < end) {  // The caller bounds the expected number of events.
      const double delivery = arrivals_.empty() ? infinity<double>() : arrivals_.top();
      const double reorder = reorder_time();
      const double next = std::min({end, delivery, reorder, next_customer_});
      flow_until(next);
      if (next == delivery) {
        deliver();
      } else if (next == reorder) {
        headroom_ = 0;
      } else if (next == next_customer_) {
        take(customers_.amount(random_));
        next_customer_ = now_ + customers_.wait(random_);
      }
      while (headroom_ <= 0) place_order();
    }
    return tally_;
  }

 private:
  /// When the even flow alone would bring the position down to r. Lost sales do not lower it.
  double reorder_time() const {
    if (customers_.flow() == 0 || (lost_ && headroom_ > stock_ + rounding_))
      return infinity<double>();
    return now_ + headroom_ / customers_.flow();
  }

  void flow_until(double time) {
    const double elapsed = time - now_;
    const double drawn = customers_.flow() * elapsed;
    const double on_hand = std::max(stock_, 0.0);
    tally_.stock_time += drawn <= on_hand ? (on_hand - drawn / 2) * elapsed
                                          : on_hand / 2 * on_hand / customers_.flow();
    take(drawn);
    now_ = time;
  }

  void take(double amount) {
    const double served = std::clamp(stock_, 0.0, amount);
    tally_.demand += amount;
    tally_.short_units += amount - served;
    lost_since_delivery_ += amount - served;
    stock_ -= lost_ ? served : amount;
    headroom_ -= lost_ ? served : amount;
  }

  void place_order() {
    double lead_time = warehouse_.lead_time;
    if (warehouse_.lead_time_sd > 0) {
      const double scale = warehouse_.lead_time_sd / lead_time * warehouse_.lead_time_sd;
      lead_time = scale * gamma_variate(lead_time / scale, random_);
    }
    arrivals_.push(now_ + lead_time);
    headroom_ += quantity_;
    tally_.orders += 1;
  }

  void deliver() {
    arrivals_.pop();
    tally_.deliveries += 1;
    if ((lost_ ? lost_since_delivery_ : -stock_) > rounding_) tally_.late_deliveries += 1;
    lost_since_delivery_ = 0;
    stock_ += quantity_;
  }

  Warehouse<double> warehouse_;
  CustomerStream customers_;
  std::mt19937_64& random_;
  bool lost_;
  double quantity_;
  double stock_;     ///< On hand, or minus the backorders.
  double headroom_;  ///< The inventory position less r.
  double rounding_;
  double next_customer_;
  double now_ = 0;
  double lost_since_delivery_ = 0;
  std::priority_queue<double, std::vector<double>, std::greater<>> arrivals_;
  Tally tally_;
};

}  // namespace restock::detail
