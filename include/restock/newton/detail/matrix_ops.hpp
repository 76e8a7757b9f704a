#pragma once

#include <restock/newton/arrowhead.hpp>
#include <stdexcept>

// The little that the solvers ask of a matrix, for Eigen's dense and sparse types and arrowheads.
namespace restock::detail {

/// Turns an expression into a matrix. A temporary matrix passes through without a copy.
template <typename Matrix>
typename Matrix::PlainObject plain_matrix(Matrix matrix) {
  return matrix;
}

template <typename Scalar>
newton::Arrowhead<Scalar> plain_matrix(newton::Arrowhead<Scalar> matrix) {
  return matrix;
}

/// |A|·|x|: rounding x changes A·x by at most epsilon times this.
template <typename Matrix, typename Point>
Point absolute_product(const Matrix& matrix, const Point& x) {
  return matrix.cwiseAbs() * x.cwiseAbs();
}

template <typename Scalar, typename Point>
Point absolute_product(const newton::Arrowhead<Scalar>& matrix, const Point& x) {
  const Eigen::Index n = matrix.border().size();
  Point product = matrix.diagonal().cwiseProduct(x).cwiseAbs();
  product.head(n) += (matrix.border() * x[n]).cwiseAbs();
  product[n] += matrix.border().cwiseProduct(x.head(n)).cwiseAbs().sum();
  return product;
}

template <typename Matrix, typename Point>
Point transposed_product(const Matrix& matrix, const Point& x) {
  return matrix.transpose() * x;
}

template <typename Scalar, typename Point>
Point transposed_product(const newton::Arrowhead<Scalar>& matrix, const Point& x) {
  return matrix * x;
}

template <typename Matrix>
void check_shape(const Matrix& matrix, Eigen::Index residual_size, Eigen::Index size) {
  if (residual_size != size || matrix.rows() != size || matrix.cols() != size) {
    throw std::invalid_argument("the derivatives must have one row and column per coordinate");
  }
}

}  // namespace restock::detail
