#pragma once

#include <restock/location/detail/site_cost.hpp>
#include <vector>

// How a bound at a few points holds for every level. The levels trace a convex curve in the plane
// of L and the safety stock, and the curve's tangents and two ends make a polygon round it. A
// site's `Envelope` is concave in that plane, so a design's cost is least at one of the corners.
//
// A corner is named by the span of z between its two tangents; an end of the curve by an empty
// span.
namespace restock::detail {

/// Where the tangents at the two ends of a span meet.
inline LevelPoint corner_of(const Range<double>& span, Shortage shortage) {
  const auto [low, high] = span;
  const NormalPoint<double> a = normal_point(low);
  const NormalPoint<double> b = normal_point(high);
  // L(z) is convex, so this is where its own tangents meet; and L(−z) = z + L(z). Their slopes
  // differ by Φ(high) − Φ(low), which is taken from the tail that keeps its digits.
  const double turn = low + high < 0 ? b.level - a.level : a.tail - b.tail;
  const double z = std::clamp(turn > 0 ? (a.density - b.density) / turn : low, low, high);
  const double loss =
      (std::max)((std::min)(a.loss - a.tail * (z - low), b.loss + b.tail * (high - z)), 0.0);
  return {z, loss, (std::max)(shortage == Shortage::backorders ? z : z + loss, 0.0)};
}

/// Calls `visit(span)` for each corner of the first polygon round the levels in `reach`. It is fine
/// beside `best_z`, where the bound must come within `gap` of the cost, and ever coarser away from
/// it. A corner beside `best_z` comes first.
template <typename Visit>
void for_each_first_corner(const Range<double>& reach, double best_z, double gap,
                           const Visit& visit) {
  // A corner lies off the curve by the square of its span's width, so a width that goes with √gap
  // loses a steady share of the gap. The four numbers are tuned: narrower spans mean more corners
  // to bound, and wider ones must more often be cut later. None can make the bound wrong.
  constexpr double kWidthPerRootGap = 5;
  constexpr double kLeastFirstWidth = 1e-4;
  constexpr double kMostFirstWidth = 0.3;
  constexpr double kWidening = 4;  // From one span to the next.
  if (reach.low == reach.high) return visit(reach);
  const double centre = std::clamp(best_z, reach.low, reach.high);
  for (const double end : {reach.high, reach.low}) {
    double width = std::clamp(kWidthPerRootGap * sqrt(gap), kLeastFirstWidth, kMostFirstWidth);
    for (double from = centre; from != end; width *= kWidening) {
      const double to = std::clamp(end, from - width, from + width);
      visit(Range<double>{(std::min)(from, to), (std::max)(from, to)});
      from = to;
    }
    visit(Range<double>{end, end});
  }
}

inline bool is_wide_enough_to_cut(const Range<double>& span) {
  // Tuned: the corner of a narrower span is off the curve by little more than rounding.
  constexpr double kNarrowest = 1e-7;
  return span.high - span.low > kNarrowest;
}

/// The z for a new tangent, which cuts the corner at `corner_z` in two.
inline double cut_of(const Range<double>& span, double corner_z) {
  // Tuned: the least share of the span on either side. Far out in a tail the corner lies close to
  // one end, and a cut there would gain little.
  constexpr double kLeastShare = 0.25;
  const double margin = kLeastShare * (span.high - span.low);
  return std::clamp(corner_z, span.low + margin, span.high - margin);
}

}  // namespace restock::detail
