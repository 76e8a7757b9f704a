#pragma once

#include <restock/hub/detail/echelons.hpp>
#include <restock/simulation/detail/run_setup.hpp>

// One warehouse under a hub, among its random customers. It keeps its own clock, and is moved on
// only as far as the hub's shipments are known.
namespace restock::detail {

class SiteProcess {
 public:
  SiteProcess(const HubSite& site, Shortage shortage, const StockPolicy& policy, std::uint64_t seed)
      : customers_(site.warehouse, policy.order_quantity,
                   site.counted ? Orders::whole_lots : Orders::any_amount),
        random_(warehouse_stream(seed, static_cast<Eigen::Index>(site.index))),
        ledger_(shortage, policy.order_quantity, policy.reorder_point, policy.order_quantity),
        transport_(site.warehouse.lead_time),
        watches_(site.warehouse.review_period == 0.0),
        next_customer_(customers_.wait(random_)) {}

  const CustomerStream& customers() const { return customers_; }
  Tally take_tally() { return ledger_.take_tally(); }

  /// The next time at which it may come to order.
  double next_event() const {
    return (std::min)({next_customer_, ledger_.next_delivery(), next_reorder()});
  }

  void run_to(double end) {
    for (double next = next_event(); next <= end; next = next_event()) {
      const bool reorders = next == next_reorder();
      ledger_.flow(customers_.flow(), next - std::exchange(now_, next));
      if (next == ledger_.next_delivery()) {
        ledger_.deliver();
      } else if (reorders) {
        ledger_.reach_reorder_point();
      } else {
        ledger_.take(customers_.amount(random_));
        next_customer_ = now_ + customers_.wait(random_);
      }
    }
    ledger_.flow(customers_.flow(), end - std::exchange(now_, end));
  }

  /// Orders the lots that are due, and returns their number.
  double order() {
    const double lots = ledger_.lots_due();
    ledger_.request(lots);
    return lots;
  }

  void expect(double lots, double shipped) { ledger_.expect(lots, shipped + transport_); }

 private:
  /// When the even part of demand brings the position down to r, if someone is watching.
  double next_reorder() const {
    return watches_ ? now_ + ledger_.time_to_reorder(customers_.flow()) : infinity<double>();
  }

  CustomerStream customers_;
  std::mt19937_64 random_;
  Ledger ledger_;
  double transport_;
  bool watches_;
  double now_ = 0;
  double next_customer_;
};

}  // namespace restock::detail
