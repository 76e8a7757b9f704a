#pragma once

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <optional>
#include <restock/newton/detail/matrix_ops.hpp>

// Only declared, so that nobody compiles Eigen's sparse modules without using them. If the compiler
// calls one of these incomplete, include <Eigen/Sparse>.
namespace Eigen {
template <typename, int, typename>
class SparseMatrix;
template <typename, int, typename>
class SimplicialLLT;
template <typename, typename>
class SparseLU;
template <typename>
class AMDOrdering;
template <typename>
class COLAMDOrdering;
}  // namespace Eigen

// The default linear solves.
namespace restock::detail {

template <typename Matrix>
using ByColumns =
    Eigen::SparseMatrix<typename Matrix::Scalar, Eigen::ColMajor, typename Matrix::StorageIndex>;

template <typename Factors, typename Matrix, typename Point>
std::optional<Point> solve_with(const Matrix& matrix, const Point& rhs) {
  const Factors factors(matrix);
  if (factors.info() != Eigen::Success) return std::nullopt;
  return Point(factors.solve(rhs));
}

/// For `find_root`. A Jacobian need not be symmetric, so it is LU.
struct GeneralSolve {
  template <typename Matrix, typename Point>
  std::optional<Point> operator()(const Matrix& matrix, const Point& rhs) const {
    if constexpr (kIsDiagonal<Matrix>) {
      return Point(rhs.cwiseQuotient(matrix.diagonal()));
    } else if constexpr (kIsSparse<Matrix>) {
      using Ordering = Eigen::COLAMDOrdering<typename Matrix::StorageIndex>;
      return solve_with<Eigen::SparseLU<ByColumns<Matrix>, Ordering>, ByColumns<Matrix>>(matrix,
                                                                                         rhs);
    } else {
      return Point(matrix.partialPivLu().solve(rhs));
    }
  }

  template <typename Scalar, typename Point>
  std::optional<Point> operator()(const newton::Arrowhead<Scalar>& matrix, const Point& rhs) const {
    return matrix.solve(rhs);
  }
};

/// For `minimize`. LLT, because LDLT calls diag(1, −1) a success.
struct SymmetricSolve {
  bool definite_only;

  template <typename Matrix, typename Point>
  std::optional<Point> operator()(const Matrix& matrix, const Point& rhs) const {
    std::optional<Point> solution;
    if constexpr (kIsDiagonal<Matrix>) {
      if (matrix.diagonal().minCoeff() > 0) solution = GeneralSolve()(matrix, rhs);
    } else if constexpr (kIsSparse<Matrix>) {
      using Ordering = Eigen::AMDOrdering<typename Matrix::StorageIndex>;
      solution = solve_with<Eigen::SimplicialLLT<ByColumns<Matrix>, Eigen::Lower, Ordering>,
                            ByColumns<Matrix>>(matrix, rhs);
    } else {
      solution = solve_with<Eigen::LLT<Matrix>>(matrix, rhs);
    }
    return solution || definite_only ? solution : GeneralSolve()(matrix, rhs);
  }

  template <typename Scalar, typename Point>
  std::optional<Point> operator()(const newton::Arrowhead<Scalar>& matrix, const Point& rhs) const {
    return definite_only ? matrix.solve_positive_definite(rhs) : matrix.solve(rhs);
  }
};

}  // namespace restock::detail
