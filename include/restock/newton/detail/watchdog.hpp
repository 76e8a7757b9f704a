#pragma once

#include <algorithm>
#include <optional>
#include <utility>

namespace restock::detail {

/// Lets a few full steps go uphill. In a curved valley they arrive far sooner than damped ones
/// (Chamberlain, Powell, Lemaréchal and Pedersen, 1982). If they do not end lower, the solver
/// returns to where they began, and damps for longer before it tries again.
template <typename Point>
class Watchdog {
 public:
  using Scalar = typename Point::Scalar;

  bool is_out() const { return home_.has_value(); }

  /// Call when a full step has failed. Says whether to take it all the same.
  bool lets_go(const Point& x, const Scalar& merit) {
    if (--wait_ >= 0) return false;
    home_ = x;
    merit_ = merit;
    steps_ = 0;
    return true;
  }

  /// Call after each step while out. Says whether to give up and go home.
  bool calls_back(const Scalar& merit) {
    if (merit < merit_) home_.reset();
    return is_out() && ++steps_ > kLeash;
  }

  Point recall() {
    wait_ = pause_ = (std::min)(2 * pause_, 1024);
    Point x = std::move(*home_);
    home_.reset();
    return x;
  }

 private:
  static constexpr int kLeash = 8;

  std::optional<Point> home_;
  Scalar merit_ = 0;
  int steps_ = 0;
  int wait_ = 3;
  int pause_ = 2;
};

}  // namespace restock::detail
