#pragma once

#include <restock/simulation/customers.hpp>
#include <restock/simulation/detail/ledger.hpp>

// One warehouse among random customers. The clock jumps from event to event: a delivery, a review
// that orders, a customer, or the moment when the even part of demand brings the position down to
// the reorder point. Between events, only that even flow draws on the stock.
namespace restock::detail {

/// It starts with r + Q on hand, and nothing on order.
class StockProcess {
 public:
  StockProcess(const Warehouse<double>& w, Shortage shortage, double quantity, double reorder_point,
               const CustomerStream& customers, std::mt19937_64& random)
      : warehouse_(w),
        customers_(customers),
        random_(random),
        ledger_(shortage, quantity, reorder_point, quantity),
        next_customer_(customers.wait(random)) {}

  /// Goes on for `duration`, and gives what happened in it.
  Tally run(double duration) {
    const double end = now_ + duration;
    while (now_ < end) {  // The caller bounds the expected number of events.
      const double delivery = ledger_.next_delivery();
      const double reorder = now_ + ledger_.time_to_reorder(customers_.flow());
      const double review = next_review();
      const double next = (std::min)({end, delivery, reorder, review, next_customer_});
      ledger_.flow(customers_.flow(), next - now_);
      now_ = next;
      if (next == delivery) {
        ledger_.deliver();
      } else if (next == reorder) {
        ledger_.reach_reorder_point();
      } else if (next == review) {
        place_orders();
      } else if (next == next_customer_) {
        ledger_.take(customers_.amount(random_));
        next_customer_ = now_ + customers_.wait(random_);
      }
    }
    return ledger_.take_tally();
  }

 private:
  /// Only a review that will order is an event. Without a period, it comes at once.
  double next_review() const {
    // A few epsilons, so that a clock which rounding has put just past a review does not miss it.
    constexpr double kClockRounding = 1e-15;
    if (ledger_.lots_due() == 0) return infinity<double>();
    const double period = warehouse_.review_period.value_or(0);
    if (period == 0) return now_;
    return (std::max)(now_, std::ceil(now_ / period * (1 - kClockRounding)) * period);
  }

  /// The lots of one review travel together; without reviews, each has its own lead time.
  void place_orders() {
    const bool together = warehouse_.lead_time_sd == 0 || warehouse_.review_period.has_value();
    ledger_.order(together ? ledger_.lots_due() : 1, now_ + draw_lead_time());
  }

  /// Gamma, with the warehouse's mean and deviation.
  double draw_lead_time() {
    if (warehouse_.lead_time_sd == 0) return warehouse_.lead_time;
    const double scale = warehouse_.lead_time_sd / warehouse_.lead_time * warehouse_.lead_time_sd;
    return scale * gamma_variate(warehouse_.lead_time / scale, random_);
  }

  Warehouse<double> warehouse_;
  CustomerStream customers_;
  std::mt19937_64& random_;
  Ledger ledger_;
  double next_customer_;
  double now_ = 0;
};

}  // namespace restock::detail
