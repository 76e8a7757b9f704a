#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

// The least whole number that is enough, such as the reorder point that meets a target, when each
// test is costly and a good guess is at hand. Strides that double from the guess bracket the
// answer, and bisection finds it.
namespace restock::detail {

/// The least whole number, from 0 up, from which `is_enough` holds. `guess` is whole and not
/// negative. One that is right or one short takes two calls.
template <typename Scalar, typename Predicate>
Scalar least_count(const Scalar& guess, const Predicate& is_enough) {
  using std::floor;
  // After this many doublings, a Scalar no longer holds every whole number.
  constexpr int kMaxSteps = std::numeric_limits<Scalar>::digits;
  Scalar low = guess;   // Once bracketed, this is not enough, or is −1,
  Scalar high = guess;  // and this is enough.
  Scalar stride = 1;
  const bool guess_is_enough = is_enough(guess);
  for (int i = 0; i < kMaxSteps; ++i, stride *= 2) {
    if (guess_is_enough) {
      high = low;
      low = std::max<Scalar>(high - stride, -1);
      if (low < 0 || !is_enough(low)) break;
    } else {
      low = high;
      high = low + stride;
      if (is_enough(high)) break;
    }
  }
  for (int i = 0; i < kMaxSteps && high - low > 1; ++i) {
    const Scalar middle = floor((low + high) / 2);
    if (is_enough(middle)) {
      high = middle;
    } else {
      low = middle;
    }
  }
  return high;
}

}  // namespace restock::detail
