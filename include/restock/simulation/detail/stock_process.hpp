#pragma once

#include <restock/simulation/customers.hpp>
#include <restock/simulation/detail/ledger.hpp>

namespace restock::detail {

/// One warehouse among random customers, from event to event.
class StockProcess {
 public:
  StockProcess(const Warehouse<double>& w, Shortage shortage, double quantity, double reorder_point,
               const CustomerStream& customers, std::mt19937_64& random)
      : warehouse_(w),
        customers_(customers),
        random_(random),
        ledger_(shortage, quantity, reorder_point, quantity),
        next_customer_(customers.wait(random)) {}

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
  /// Only a review that will order is an event.
  double next_review() const {
    if (ledger_.lots_due() == 0) return infinity<double>();
    const double period = warehouse_.review_period.value_or(0);
    return period > 0 ? (std::max)(now_, std::ceil(now_ / period * (1 - 1e-15)) * period) : now_;
  }

  /// The lots of one review travel together; without reviews, each has its own lead time.
  void place_orders() {
    double lead_time = warehouse_.lead_time;
    if (warehouse_.lead_time_sd == 0) return ledger_.order(ledger_.lots_due(), now_ + lead_time);
    const double scale = warehouse_.lead_time_sd / lead_time * warehouse_.lead_time_sd;
    lead_time = scale * gamma_variate(lead_time / scale, random_);
    ledger_.order(warehouse_.review_period ? ledger_.lots_due() : 1, now_ + lead_time);
  }

  Warehouse<double> warehouse_;
  CustomerStream customers_;
  std::mt19937_64& random_;
  Ledger ledger_;
  double next_customer_;
  double now_ = 0;
};

}  // namespace restock::detail
