#pragma once

#include <limits>

// Where a condition stops holding, for one that holds up to some point and no further.
namespace restock::detail {

/// The furthest point from `inside` towards `outside` that `fits`, by bisection.
template <typename Scalar, typename Predicate>
Scalar furthest_fitting(const Predicate& fits, Scalar inside, Scalar outside) {
  // A step gains one bit, so this gives all the digits of an answer as small as epsilon times the
  // interval.
  constexpr int kMaxSteps = 2 * std::numeric_limits<Scalar>::digits;
  if (fits(outside)) return outside;
  for (int step = 0; step < kMaxSteps; ++step) {
    const Scalar middle = (inside + outside) / 2;
    if (middle == inside || middle == outside) break;
    if (fits(middle)) {
      inside = middle;
    } else {
      outside = middle;
    }
  }
  return inside;
}

}  // namespace restock::detail
