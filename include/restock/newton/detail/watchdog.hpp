#pragma once

#include <algorithm>
#include <optional>
#include <utility>

// In a curved valley, steps that must each go down are short, and a few full steps that may go up
// arrive far sooner (Chamberlain, Powell, Lemaréchal and Pedersen, 1982). The watchdog allows such
// an excursion. If it does not end lower, the solver returns to where it began, and shortens its
// steps for longer before it tries again.
namespace restock::detail {

/// `merit` is whatever the solver wants lower.
template <typename Point>
class Watchdog {
 public:
  using Scalar = typename Point::Scalar;

  bool is_on_excursion() const { return home_.has_value(); }

  /// Call when a full step from `x` has failed. Says whether to take it all the same, and begins an
  /// excursion if it must.
  bool allows_uphill(const Point& x, const Scalar& merit) {
    if (is_on_excursion()) return true;
    if (--refusals_left_ >= 0) return false;
    home_ = x;
    home_merit_ = merit;
    steps_ = 0;
    return true;
  }

  /// Call after each step of an excursion, which a lower merit ends. Says whether to give it up.
  bool has_run_out(const Scalar& merit) {
    if (merit < home_merit_) home_.reset();
    return is_on_excursion() && ++steps_ > kMaxUphillSteps;
  }

  /// Ends an excursion that has failed, and gives the point to return to.
  Point give_up() {
    pause_ = (std::min)(2 * pause_, kLongestPause);
    refusals_left_ = pause_;
    Point x = std::move(*home_);
    home_.reset();
    return x;
  }

 private:
  /// Tuned: more steps get round longer bends, and waste more when the excursion fails.
  static constexpr int kMaxUphillSteps = 8;
  /// Tuned: a run that needs to shorten only this many steps never goes uphill.
  static constexpr int kFirstRefusals = 3;
  /// The cap keeps the doubling from overflowing.
  static constexpr int kLongestPause = 1024;

  std::optional<Point> home_;  ///< Where the excursion began.
  Scalar home_merit_ = 0;
  int steps_ = 0;
  int refusals_left_ = kFirstRefusals;
  int pause_ = 2;  ///< The refusals after a failed excursion. Each failure first doubles it.
};

}  // namespace restock::detail
