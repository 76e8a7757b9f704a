#pragma once

#include <restock/detail/scalar.hpp>

namespace restock {

template <typename Scalar = double>
using Vector = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

}  // namespace restock
