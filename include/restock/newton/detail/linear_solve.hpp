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

// Each Newton step solves a linear system. These are the solves that are used unless the caller
// brings one: they pick the factorisation that suits the kind of matrix, and return nothing if it
// reports a failure. A solution may still be infinite or NaN, which the solvers check.
namespace restock::detail {

/// Eigen's sparse factorisations want their matrix stored by columns.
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
      using Factors = Eigen::SparseLU<ByColumns<Matrix>, Ordering>;
      return solve_with<Factors, ByColumns<Matrix>>(matrix, rhs);
    } else {
      return Point(matrix.partialPivLu().solve(rhs));
    }
  }

  template <typename Scalar, typename Point>
  std::optional<Point> operator()(const newton::Arrowhead<Scalar>& matrix, const Point& rhs) const {
    return matrix.solve(rhs);
  }
};

/// For `minimize`. Cholesky's LLT fails unless the matrix is positive definite, which is how the
/// solver learns of a saddle. LDLT would call diag(1, −1) a success.
struct SymmetricSolve {
  bool definite_only;  ///< If false, a matrix that is not positive definite is solved by LU.

  template <typename Matrix, typename Point>
  std::optional<Point> operator()(const Matrix& matrix, const Point& rhs) const {
    std::optional<Point> solution;
    if constexpr (kIsDiagonal<Matrix>) {
      if (matrix.diagonal().minCoeff() > 0) solution = GeneralSolve()(matrix, rhs);
    } else if constexpr (kIsSparse<Matrix>) {
      using Ordering = Eigen::AMDOrdering<typename Matrix::StorageIndex>;
      using Factors = Eigen::SimplicialLLT<ByColumns<Matrix>, Eigen::Lower, Ordering>;
      solution = solve_with<Factors, ByColumns<Matrix>>(matrix, rhs);
    } else {
      solution = solve_with<Eigen::LLT<Matrix>>(matrix, rhs);
    }
    if (solution || definite_only) return solution;
    return GeneralSolve()(matrix, rhs);
  }

  template <typename Scalar, typename Point>
  std::optional<Point> operator()(const newton::Arrowhead<Scalar>& matrix, const Point& rhs) const {
    return definite_only ? matrix.solve_positive_definite(rhs) : matrix.solve(rhs);
  }
};

}  // namespace restock::detail
