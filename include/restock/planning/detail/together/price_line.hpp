#pragma once

#include <algorithm>
#include <cmath>
#include <restock/detail/scalar.hpp>

// The search for one limit's price. It moves along x, which is about the price's logarithm, and is
// told how far the use is from the limit, as a logarithm too. Over many items the two are nearly in
// line, and secant steps end in a few passes. Over a few the use jumps, and a bracket closes on the
// jump.
namespace restock::detail {

/// Where a search starts. The price is 0 at x = 0.
struct PriceGuess {
  double x = 0;
  double slope = -0.5;  ///< Of the use's logarithm: Wilson's stock falls as the root of its cost.
};

class PriceLine {
 public:
  /// It ends once two prices `tolerance` apart lie on either side of the limit.
  PriceLine(const PriceGuess& guess, double highest, double tolerance)
      : at_(guess), highest_(highest), tolerance_(tolerance) {}

  const PriceGuess& guess() const { return at_; }
  double x() const { return at_.x; }
  /// The highest x that is known to break the limit; the present one if there is none.
  double too_low() const { return too_low_ >= 0 ? too_low_ : at_.x; }

  /// For when other prices have moved this one's use.
  void forget() {
    too_low_ = -1;
    enough_ = infinity<double>();
  }

  /// Takes the use over the limit at `x()`. Returns true if that price stands, and otherwise moves.
  bool settles(double share) {
    // Both are tuned: a use that counts as none, and one that is as good as on the limit.
    constexpr double kLeastShare = 1e-9;
    constexpr double kOnLimit = 1 - 1e-10;
    const double x = at_.x;
    const bool fits = share <= 1;
    if (fits ? x <= too_low_ : x >= enough_) forget();
    (fits ? enough_ : too_low_) = x;
    const bool closed = too_low_ >= 0 && enough_ - too_low_ <= tolerance_;
    if (fits ? x == 0 || closed || share >= kOnLimit : x == highest_) return true;
    at_.x = closed ? enough_ : next(std::log((std::max)(share, kLeastShare)));
    return false;
  }

 private:
  double next(double excess) {
    // All are tuned. Where the use is level, each step is longer than the last by the first.
    constexpr double kLevelGrowth = 4;
    constexpr double kFlattest = -1e-9;
    constexpr double kSteepest = -5;
    constexpr double kLongestStep = 4;
    constexpr int kSecantSteps = 6;
    const double x = at_.x;
    if (steps_ > 0 && x != last_x_) {
      const double secant = (excess - last_excess_) / (x - last_x_);
      at_.slope = std::clamp((std::min)(secant, at_.slope / kLevelGrowth), kSteepest, kFlattest);
    }
    last_x_ = x;
    last_excess_ = excess;
    // It aims just past the root, so that the next price lands on the other side.
    const double step = -excess / at_.slope + (excess > 0 ? tolerance_ : -tolerance_) / 4;
    const double wanted =
        std::clamp(x + std::clamp(step, -kLongestStep, kLongestStep), 0.0, highest_);
    const bool brackets = too_low_ >= 0 && is_finite(enough_);
    const bool inside = wanted > too_low_ && wanted < enough_;
    ++steps_;
    bracketed_steps_ += brackets ? 1 : 0;
    return brackets && (!inside || bracketed_steps_ > kSecantSteps) ? (too_low_ + enough_) / 2
                                                                    : wanted;
  }

  PriceGuess at_;
  double highest_;
  double tolerance_;
  double too_low_ = -1;
  double enough_ = infinity<double>();
  double last_x_ = 0;
  double last_excess_ = 0;
  int steps_ = 0;
  int bracketed_steps_ = 0;
};

}  // namespace restock::detail
