#pragma once

#include <optional>
#include <restock/newton/scalar.hpp>
#include <stdexcept>
#include <utility>

// Where many variables interact only through one that they share, as order quantities do through
// the service level, the Hessian has the shape of an arrowhead. Storing just that shape makes a
// Newton step take O(n) time, where a dense matrix takes O(n³).
namespace restock::newton {

/// A symmetric matrix that is zero outside its diagonal, its last row and its last column.
/// Everything but `to_dense` takes O(n) time and memory. The product and the solves throw
/// `std::invalid_argument` unless their vector has n entries.
template <typename Scalar = double>
class Arrowhead {
 public:
  using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

  /// `diagonal` has n entries; `border` is the last row without its last entry. Throws
  /// `std::invalid_argument` unless it has n − 1.
  Arrowhead(Vector<Scalar> diagonal, Vector<Scalar> border)
      : diagonal_(std::move(diagonal)), border_(std::move(border)) {
    if (diagonal_.size() != border_.size() + 1) {
      throw std::invalid_argument("an arrowhead's diagonal must be one longer than its border");
    }
  }

  Eigen::Index rows() const { return diagonal_.size(); }
  Eigen::Index cols() const { return diagonal_.size(); }
  const Vector<Scalar>& diagonal() const { return diagonal_; }
  /// A view through which the entries can be changed, but not their number.
  Eigen::VectorBlock<Vector<Scalar>> diagonal() { return diagonal_.head(rows()); }
  const Vector<Scalar>& border() const { return border_; }

  /// The same matrix with all its n² entries.
  Dense to_dense() const {
    Dense dense = diagonal_.asDiagonal();
    dense.col(last()).head(last()) = border_;
    dense.row(last()).head(last()) = border_.transpose();
    return dense;
  }

  Vector<Scalar> operator*(const Vector<Scalar>& x) const {
    check_size(x);
    Vector<Scalar> product = diagonal_.cwiseProduct(x);
    product.head(last()) += border_ * x[last()];
    product[last()] += border_.dot(x.head(last()));
    return product;
  }

  /// Solves A x = rhs by the Schur complement. There is no pivoting, so the result is empty if a
  /// leading diagonal entry is zero, as well as if the matrix is singular.
  std::optional<Vector<Scalar>> solve(const Vector<Scalar>& rhs) const {
    return eliminate(rhs, /*definite_only=*/false);
  }

  /// As `solve`, and empty too unless the matrix is positive definite.
  std::optional<Vector<Scalar>> solve_positive_definite(const Vector<Scalar>& rhs) const {
    return eliminate(rhs, /*definite_only=*/true);
  }

  /// The least eigenvalue; NaN if an entry is not finite.
  Scalar min_eigenvalue() const { return least_eigenvalue(diagonal_); }

  /// The greatest eigenvalue; NaN if an entry is not finite.
  Scalar max_eigenvalue() const {
    // That of −A, negated. The border enters only through its squares, so its sign can stay.
    return -least_eigenvalue(-diagonal_);
  }

 private:
  Eigen::Index last() const { return border_.size(); }

  void check_size(const Vector<Scalar>& x) const {
    if (x.size() != rows()) throw std::invalid_argument("the vector does not fit the arrowhead");
  }

  /// Eliminates the border, solves for the last unknown, and substitutes it into the others.
  std::optional<Vector<Scalar>> eliminate(const Vector<Scalar>& rhs, bool definite_only) const {
    check_size(rhs);
    const Eigen::Index n = last();
    Vector<Scalar> x(rows());
    auto head = x.head(n);
    head = diagonal_.head(n).cwiseInverse();  // Kept in x, to save an allocation.
    const auto multipliers = border_.cwiseProduct(head);
    const Scalar pivot = diagonal_[n] - multipliers.dot(border_);
    if (definite_only && !(pivot > 0 && diagonal_.minCoeff() > 0)) return std::nullopt;
    const Scalar corner = (rhs[n] - multipliers.dot(rhs.head(n))) / pivot;
    head = head.cwiseProduct(rhs.head(n) - border_ * corner);
    x[n] = corner;
    if (!detail::all_finite(x)) return std::nullopt;
    return x;
  }

  /// A − λI is positive definite exactly when λ is under the least eigenvalue. For λ under the
  /// whole diagonal d, that is when its last pivot, d_n − λ − Σ b²/(d − λ), is positive. Bisecting
  /// on that needs no care for zeros in the border b, or for repeated diagonal entries.
  Scalar least_eigenvalue(const Vector<Scalar>& diagonal) const {
    if (!detail::all_finite(diagonal) || !detail::all_finite(border_)) {
      return std::numeric_limits<Scalar>::quiet_NaN();
    }
    Scalar high = diagonal.minCoeff();
    Scalar low = high - border_.cwiseAbs().sum();  // By Gershgorin's theorem.
    constexpr int kHalvings = 2200;                // Doubles span 2,098 powers of 2.
    for (int i = 0; i < kHalvings; ++i) {
      const Scalar middle = low / 2 + high / 2;
      if (middle <= low || middle >= high) break;
      const auto gaps = diagonal.head(last()).array() - middle;
      const Scalar eliminated = (border_.array() * (border_.array() / gaps)).sum();
      if (diagonal[last()] - middle > eliminated) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  Vector<Scalar> diagonal_;
  Vector<Scalar> border_;
};

}  // namespace restock::newton
