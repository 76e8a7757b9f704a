#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace restock::detail {

/// The least whole number, from 0 up, from which `is_enough` holds. It brackets the answer in
/// doubling strides from `guess`, then bisects. A guess that is right or one short takes two calls.
template <typename Scalar, typename Predicate>
Scalar least_count(const Scalar& guess, const Predicate& is_enough) {
  using std::floor;
  constexpr int kMaxSteps = std::numeric_limits<Scalar>::digits;
  const bool enough = is_enough(guess);
  Scalar low = guess;   // Not enough, once bracketed.
  Scalar high = guess;  // Enough.
  Scalar stride = 1;
  for (int i = 0; i < kMaxSteps; ++i, stride *= 2) {
    (enough ? high : low) = enough ? low : high;
    const Scalar& moved = enough ? low = std::max<Scalar>(high - stride, -1) : high = low + stride;
    if (moved < 0 || is_enough(moved) != enough) break;
  }
  for (int i = 0; i < kMaxSteps && high - low > 1; ++i) {
    const Scalar middle = floor((low + high) / 2);
    (is_enough(middle) ? high : low) = middle;
  }
  return high;
}

}  // namespace restock::detail
