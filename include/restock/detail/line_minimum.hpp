#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

// The least value of a function of one variable that has no derivative to hand, and may have
// several dips. A scan walks out from a guess, and parabolas then close in on the deepest dips.
namespace restock::detail {

struct LinePoint {
  double x;
  double value;  ///< It may be infinite, but not NaN.
};

struct ScanStyle {
  double step;
  double tolerance;  ///< Of x.
  /// The scan ends on each side once the value is above the least by this share of it.
  double margin = 0;
  std::size_t dips = 1;  ///< How many to close in on.
};

struct LineScan {
  double low;
  double high;
  ScanStyle style;
};

/// The points of the scan, in rising order of x.
template <typename Function>
std::vector<LinePoint> scan_line(const Function& f, double start, const LineScan& scan) {
  // Tuned: the step doubles this often, so that a poor guess costs only its logarithm.
  constexpr int kStepsPerDoubling = 8;
  constexpr int kMaxSteps = 400;
  start = std::clamp(start, scan.low, scan.high);
  std::vector<LinePoint> points{{start, f(start)}};
  double least = points.front().value;
  for (const int way : {-1, 1}) {
    const double end = way < 0 ? scan.low : scan.high;
    LinePoint last = points.back();
    double step = way * scan.style.step;
    for (int i = 1; i <= kMaxSteps && last.x != end; ++i) {
      if (last.value > least + scan.style.margin * std::abs(least)) break;
      last.x = std::clamp(last.x + step, scan.low, scan.high);
      last.value = f(last.x);
      points.push_back(last);
      least = (std::min)(least, last.value);
      if (i % kStepsPerDoubling == 0) step *= 2;
    }
    if (way < 0) std::reverse(points.begin(), points.end());
  }
  return points;
}

/// From `best` to the lowest point of the parabola through all three; not finite if there is none.
inline double parabolic_step(const LinePoint& left, const LinePoint& best, const LinePoint& right) {
  const double below = best.x - left.x;
  const double above = right.x - best.x;
  const double left_pull = above * (left.value - best.value);
  const double right_pull = below * (right.value - best.value);
  return (above * left_pull - below * right_pull) / (2 * (left_pull + right_pull));
}

/// `left` and `right` are no lower than `best`. At an end of the range, one of them is `best`.
template <typename Function>
LinePoint close_in(const Function& f, LinePoint left, LinePoint best, LinePoint right,
                   const ScanStyle& style) {
  const double tolerance = style.tolerance;
  // Tuned: parabolas crawl towards a corner, so after this many every second step is a golden one.
  constexpr int kParabolas = 5;
  constexpr int kMaxSteps = 60;
  constexpr double kGoldenSection = 0.381966;  // (3 − √5)/2
  for (int i = 0; i < kMaxSteps; ++i) {
    const double wider = right.x - best.x > best.x - left.x ? right.x - best.x : left.x - best.x;
    double step = parabolic_step(left, best, right);
    // The first parabola spans too much to be trusted, and so does one across a doubled step.
    const bool trusted = i > 0 && std::abs(wider) < 1.5 * style.step;
    if (std::abs(wider) <= 2 * tolerance || (trusted && std::abs(step) < tolerance)) break;
    if ((i >= kParabolas && i % 2 == 1) || !std::isfinite(step)) step = kGoldenSection * wider;
    // At an end, one short step inwards shows whether the dip is inside.
    if (std::abs(step) < tolerance || left.x == best.x || right.x == best.x)
      step = std::copysign(tolerance, wider);
    LinePoint tried{best.x + step, f(best.x + step)};
    if (tried.value < best.value) std::swap(tried, best);
    if (tried.x < best.x) {
      left = tried;
    } else {
      right = tried;
    }
  }
  return best;
}

/// The least point found. Nothing proves that there is no lower one.
template <typename Function>
LinePoint line_minimum(const Function& f, double start, const LineScan& scan) {
  const std::vector<LinePoint> points = scan_line(f, start, scan);
  const auto left_of = [&](std::size_t i) { return points[i > 0 ? i - 1 : i]; };
  const auto right_of = [&](std::size_t i) { return points[i + 1 < points.size() ? i + 1 : i]; };
  std::vector<std::size_t> dips;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (points[i].value <= (std::min)(left_of(i).value, right_of(i).value)) dips.push_back(i);
  }
  std::sort(dips.begin(), dips.end(), [&](std::size_t a, std::size_t b) {
    return points[a].value != points[b].value ? points[a].value < points[b].value : a < b;
  });
  dips.resize((std::min)(dips.size(), scan.style.dips));
  LinePoint best = points.front();
  for (const std::size_t i : dips) {
    const LinePoint found = close_in(f, left_of(i), points[i], right_of(i), scan.style);
    if (found.value < best.value) best = found;
  }
  return best;
}

}  // namespace restock::detail
