#pragma once

#include <deque>
#include <restock/hub/detail/divisor.hpp>
#include <restock/simulation/detail/ledger.hpp>

// The hub in a simulation: its stock, its own orders, and the queue of lots that wait for them.
namespace restock::detail {

/// Some lots that one warehouse ordered together.
struct LotRequest {
  std::size_t site;
  double lots;
  double quantity;
  double time;
};

class HubProcess {
 public:
  /// It starts full, with nothing on order and no remainder that it could never ship.
  HubProcess(double lead_time, const HubPolicies& policies)
      : lead_time_(lead_time),
        policy_(policies.hub),
        stock_(multiple_below(policy_.reorder_point, common_lot(policies)) +
               policy_.order_quantity),
        position_(stock_),
        rounding_(kRoundingShare * (policy_.order_quantity + std::abs(policy_.reorder_point))) {}

  double next_delivery() const {
    return arrivals_.empty() ? infinity<double>() : arrivals_.front().first;
  }

  /// Its deliveries are the lots that it shipped, and what is short or late had to wait.
  Tally take_tally(double now) {
    pass_to(now);
    return std::exchange(tally_, {});
  }

  void ask(const LotRequest& request) {
    queue_.push_back(request);
    position_ -= request.lots * request.quantity;
  }

  /// Orders as many lots as lift its position above r.
  void review(double now) {
    const double lots =
        std::floor((policy_.reorder_point + rounding_ - position_) / policy_.order_quantity) + 1;
    if (lots < 1) return;
    position_ += lots * policy_.order_quantity;
    tally_.orders += lots;
    arrivals_.emplace_back(now + lead_time_, lots * policy_.order_quantity);
  }

  /// Receives what is due, and calls `send(request)` for the lots that can then leave, in turn.
  template <typename Send>
  void ship(double now, const Send& send) {
    pass_to(now);
    for (; next_delivery() <= now; arrivals_.pop_front()) stock_ += arrivals_.front().second;
    while (!queue_.empty()) {
      LotRequest& first = queue_.front();
      const double lots = (std::min)(first.lots, std::floor((stock_ + rounding_) / first.quantity));
      if (lots < 1) return;
      count(lots, lots * first.quantity, now > first.time);
      send(LotRequest{first.site, lots, first.quantity, first.time});
      first.lots -= lots;
      if (first.lots == 0) queue_.pop_front();
    }
  }

 private:
  /// Tuned: far above the error of the running sums, and far below any real amount.
  static constexpr double kRoundingShare = 1e-8;

  void pass_to(double now) {
    tally_.stock_time += (std::max)(stock_, 0.0) * (now - std::exchange(now_, now));
  }

  void count(double lots, double units, bool waited) {
    stock_ -= units;
    tally_.demand += units;
    tally_.deliveries += lots;
    tally_.short_units += waited ? units : 0;
    tally_.late_deliveries += waited ? lots : 0;
  }

  double lead_time_;
  StockPolicy policy_;
  double stock_;
  double position_;
  double rounding_;
  double now_ = 0;
  std::deque<std::pair<double, double>> arrivals_;  ///< When, and how much.
  std::deque<LotRequest> queue_;
  Tally tally_;
};

}  // namespace restock::detail
