#pragma once

#include <restock/demand/normal.hpp>

// What a reorder point r leaves unmet. The service level comes from the tail of demand, the units
// short from the tail's integral above r (the first loss), and the mean backlog from the integral
// of that (the second loss).
namespace restock::detail {

/// The figures of demand X at one r. They share most of their work, so they come together.
template <typename Scalar>
struct Losses {
  Scalar tail;      ///< P(X > r)
  Scalar shortage;  ///< n(r) = E[(X − r)⁺]
  /// n summed over all that lies above r: ½·E[((X − r)⁺)²], or ½·E[(X − r)⁺·(X − r − 1)⁺] for
  /// counts.
  Scalar second;
  Scalar density;  ///< For counts, the mass at ⌊r⌋.
};

/// Those of normal demand. `sd` may be 0.
template <typename Scalar>
Losses<Scalar> normal_losses(const Scalar& mean, const Scalar& sd, const Scalar& r) {
  using std::abs;
  // This many deviations from r, demand is as good as certain. Any z at which the normal tail has
  // vanished and z² is still finite would do.
  constexpr int kCertainBeyond = 1000;
  const Scalar z = (r - mean) / sd;
  if (!(abs(z) < kCertainBeyond)) {
    const Scalar gap = std::max<Scalar>(mean - r, 0);
    return {Scalar(r < mean), gap, r < mean ? Scalar((gap * gap + sd * sd) / 2) : Scalar(0), 0};
  }
  const NormalPoint<Scalar> at = normal_point(z);
  return {at.tail, sd * at.loss, sd * sd * std::max<Scalar>(at.tail - z * at.loss, 0) / 2,
          at.density / sd};
}

}  // namespace restock::detail
