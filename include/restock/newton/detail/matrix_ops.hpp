#pragma once

#include <restock/newton/arrowhead.hpp>
#include <stdexcept>
#include <type_traits>
#include <vector>

// The solvers take Eigen's dense, diagonal and sparse matrices, and arrowheads, which share no
// interface. These are the few operations that they need, for each of the four, so that no solver
// has to know which it holds, and no sparse matrix is ever made dense.
namespace restock::detail {

template <typename Matrix>
inline constexpr bool kIsDiagonal = std::is_base_of_v<Eigen::DiagonalBase<Matrix>, Matrix>;

template <typename Matrix>
inline constexpr bool kIsSparse = std::is_same_v<typename Matrix::StorageKind, Eigen::Sparse>;

/// Turns an expression into a matrix. A temporary dense matrix passes through without a copy.
template <typename Matrix>
// NOLINTNEXTLINE(performance-unnecessary-value-param): a dense one is moved out.
typename Matrix::PlainObject plain_matrix(Matrix matrix) {
  using Plain = typename Matrix::PlainObject;
  if constexpr (kIsSparse<Matrix>) {
    // The solvers write to the diagonal, so all of it must be stored, zeros too.
    Plain zeros(matrix.rows(), matrix.cols());
    if (matrix.rows() == matrix.cols()) zeros.setIdentity();
    return Plain(matrix) + zeros * typename Plain::Scalar(0);
  } else {
    return matrix;
  }
}

template <typename Scalar>
newton::Arrowhead<Scalar> plain_matrix(newton::Arrowhead<Scalar> matrix) {
  return matrix;
}

/// |A|·|x|, the size of the terms in A·x. Rounding x changes A·x by at most epsilon times this.
template <typename Matrix, typename Point>
Point absolute_product(const Matrix& matrix, const Point& x) {
  if constexpr (kIsDiagonal<Matrix>) {
    return matrix.diagonal().cwiseProduct(x).cwiseAbs();
  } else {
    return matrix.cwiseAbs() * x.cwiseAbs();
  }
}

template <typename Scalar, typename Point>
Point absolute_product(const newton::Arrowhead<Scalar>& matrix, const Point& x) {
  const Eigen::Index n = matrix.border().size();
  Point product = matrix.diagonal().cwiseProduct(x).cwiseAbs();
  product.head(n) += (matrix.border() * x[n]).cwiseAbs();
  product[n] += matrix.border().cwiseProduct(x.head(n)).cwiseAbs().sum();
  return product;
}

/// Aᵀ·x
template <typename Matrix, typename Point>
Point transposed_product(const Matrix& matrix, const Point& x) {
  if constexpr (kIsDiagonal<Matrix>) {
    return matrix * x;
  } else {
    return matrix.transpose() * x;
  }
}

template <typename Scalar, typename Point>
Point transposed_product(const newton::Arrowhead<Scalar>& matrix, const Point& x) {
  return matrix * x;
}

/// The length of each column, with the rows weighted.
template <typename Matrix, typename Point>
Point column_norms(const Matrix& matrix, const Point& weights) {
  if constexpr (kIsDiagonal<Matrix>) {
    return absolute_product(matrix, weights);
  } else {
    return Point((weights.asDiagonal() * matrix).cwiseAbs2().transpose() *
                 Point::Ones(weights.size()))
        .cwiseSqrt();
  }
}

template <typename Scalar, typename Point>
Point column_norms(const newton::Arrowhead<Scalar>& matrix, const Point& weights) {
  return absolute_product(matrix, weights);  // Within a factor of √n, which will do for a scale.
}

/// Gives the listed coordinates the rows and columns of the identity, so that a solve treats the
/// others as if those were fixed. `indices` must rise.
template <typename Matrix>
void decouple(Matrix& matrix, const std::vector<Eigen::Index>& indices) {
  if constexpr (kIsSparse<Matrix>) {
    const auto listed = [&](Eigen::Index i) {
      return std::binary_search(indices.begin(), indices.end(), i);
    };
    matrix.prune([&](Eigen::Index row, Eigen::Index column, const auto&) {
      return row == column || !(listed(row) || listed(column));
    });
  }
  for (const Eigen::Index i : indices) {
    if constexpr (!kIsSparse<Matrix> && !kIsDiagonal<Matrix>) {
      matrix.row(i).setZero();
      matrix.col(i).setZero();
    }
    matrix.diagonal()[i] = 1;
  }
}

template <typename Scalar>
void decouple(newton::Arrowhead<Scalar>& matrix, const std::vector<Eigen::Index>& indices) {
  Vector<Scalar> diagonal = matrix.diagonal();
  Vector<Scalar> border = matrix.border();
  for (const Eigen::Index i : indices) {
    diagonal[i] = 1;
    if (i < border.size()) border[i] = 0;
    if (i == border.size()) border.setZero();
  }
  matrix = {std::move(diagonal), std::move(border)};
}

template <typename Matrix>
void check_shape(const Matrix& matrix, Eigen::Index residual_size, Eigen::Index size) {
  if (residual_size != size || matrix.rows() != size || matrix.cols() != size) {
    throw std::invalid_argument("the derivatives must have one row and column per coordinate");
  }
}

}  // namespace restock::detail
