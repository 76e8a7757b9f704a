#pragma once

#include <chrono>
#include <functional>
#include <utility>

// The search and the bound run in long, nested loops. Each asks one `Budget` whether to stop, which
// keeps the time limit, and lets the caller hear from them often enough to cancel.
namespace restock::detail {

class Budget {
 public:
  /// `report` returns whether to go on.
  explicit Budget(std::function<bool()> report) : report_(std::move(report)) {}

  /// Since construction, as is the limit.
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  void set_limit(double limit) { limit_ = limit; }

  /// Whether to stop. It also reports, if that is due.
  bool spent() {
    const double now = seconds();
    if (now > reported_at_ + kSecondsPerReport) report();
    timed_out_ = timed_out_ || now >= limit_;
    return cancelled_ || now >= limit_;
  }

  void report() {
    cancelled_ = cancelled_ || !report_();
    reported_at_ = seconds();
  }

  /// Whether it has ever been spent, even under a limit that was raised afterwards.
  bool cut_short() const { return cancelled_ || timed_out_; }

 private:
  using Clock = std::chrono::steady_clock;

  /// Tuned: less lets the caller cancel sooner, and calls it more often.
  static constexpr double kSecondsPerReport = 0.25;

  std::function<bool()> report_;
  Clock::time_point start_ = Clock::now();
  double limit_ = 0;
  double reported_at_ = 0;
  bool cancelled_ = false;
  bool timed_out_ = false;
};

}  // namespace restock::detail
