#pragma once

#include <restock/detail/scalar.hpp>

// The vector in which the library takes and gives one number per coordinate, or per warehouse.
namespace restock {

/// An Eigen column vector of any length.
template <typename Scalar = double>
using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

}  // namespace restock
