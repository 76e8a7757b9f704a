#pragma once

#include <restock/demand/normal.hpp>

namespace restock::detail {

/// What demand X leaves unmet at r. They share most of their work, so they come together.
template <typename Scalar>
struct Losses {
  Scalar tail;      ///< P(X > r)
  Scalar shortage;  ///< n(r) = E[(X − r)⁺]
  /// n summed over all that lies above r: ½·E[((X − r)⁺)²], or ½·E[(X − r)⁺·(X − r − 1)⁺] for
  /// counts.
  Scalar second;
  Scalar density;  ///< For counts, the mass at ⌊r⌋.
};

template <typename Scalar>
Losses<Scalar> normal_losses(const Scalar& mean, const Scalar& sd, const Scalar& r) {
  using std::abs;
  const Scalar z = (r - mean) / sd;
  if (!(abs(z) < 1000)) {  // Demand is as good as certain.
    const Scalar gap = std::max<Scalar>(mean - r, 0);
    return {Scalar(r < mean), gap, r < mean ? Scalar((gap * gap + sd * sd) / 2) : Scalar(0), 0};
  }
  const NormalPoint<Scalar> at = normal_point(z);
  return {at.tail, sd * at.loss, sd * sd * std::max<Scalar>(at.tail - z * at.loss, 0) / 2,
          at.density / sd};
}

}  // namespace restock::detail
