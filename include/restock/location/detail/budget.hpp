#pragma once

#include <chrono>
#include <functional>
#include <utility>

namespace restock::detail {

/// Tells long loops when to stop, and lets the caller hear from them often enough to cancel.
class Budget {
 public:
  /// `report` returns whether to go on.
  explicit Budget(std::function<bool()> report) : report_(std::move(report)) {}

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  void set_limit(double limit) { limit_ = limit; }

  bool spent() {
    const double now = seconds();
    if (now > reported_ + 0.25) report();
    timed_out_ = timed_out_ || now >= limit_;
    return cancelled_ || now >= limit_;
  }

  void report() {
    cancelled_ = cancelled_ || !report_();
    reported_ = seconds();
  }

  bool cancelled() const { return cancelled_; }
  bool cut_short() const { return cancelled_ || timed_out_; }

 private:
  using Clock = std::chrono::steady_clock;

  std::function<bool()> report_;
  Clock::time_point start_ = Clock::now();
  double limit_ = 0;
  double reported_ = 0;
  bool cancelled_ = false;
  bool timed_out_ = false;
};

}  // namespace restock::detail
