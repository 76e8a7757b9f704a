#pragma once

#include <optional>
#include <restock/newton/scalar.hpp>
#include <stdexcept>
#include <utility>

namespace restock::newton {

/// A symmetric matrix that is zero outside its diagonal, its last row and its last column.
/// Everything but `to_dense` takes O(n) time and memory.
template <typename Scalar = double>
class Arrowhead {
 public:
  using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;

  /// `diagonal` has n entries; `border` is the last row without its last entry.
  Arrowhead(Vector<Scalar> diagonal, Vector<Scalar> border)
      : diagonal_(std::move(diagonal)), border_(std::move(border)) {
    if (diagonal_.size() != border_.size() + 1) {
      throw std::invalid_argument("an arrowhead's diagonal must be one longer than its border");
    }
  }

  Eigen::Index rows() const { return diagonal_.size(); }
  Eigen::Index cols() const { return diagonal_.size(); }
  const Vector<Scalar>& diagonal() const { return diagonal_; }
  Eigen::VectorBlock<Vector<Scalar>> diagonal() { return diagonal_.head(rows()); }
  const Vector<Scalar>& border() const { return border_; }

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
    return eliminate(rhs, false);
  }

  /// As `solve`, and empty too unless the matrix is positive definite.
  std::optional<Vector<Scalar>> solve_positive_definite(const Vector<Scalar>& rhs) const {
    return eliminate(rhs, true);
  }

  Scalar min_eigenvalue() const { return least_eigenvalue(diagonal_); }

  // The border enters the eigenvalues only through its squares, so its sign can stay.
  Scalar max_eigenvalue() const { return -least_eigenvalue(-diagonal_); }

 private:
  Eigen::Index last() const { return border_.size(); }

  void check_size(const Vector<Scalar>& x) const {
    if (x.size() != rows()) throw std::invalid_argument("the vector does not fit the arrowhead");
  }

  std::optional<Vector<Scalar>> eliminate(const Vector<Scalar>& rhs, bool definite) const {
    check_size(rhs);
    const Eigen::Index n = last();
    Vector<Scalar> x(rows());
    auto head = x.head(n);
    head = diagonal_.head(n).cwiseInverse();
    const auto multipliers = border_.cwiseProduct(head);
    const Scalar pivot = diagonal_[n] - multipliers.dot(border_);
    if (definite && !(pivot > 0 && diagonal_.minCoeff() > 0)) return std::nullopt;
    const Scalar corner = (rhs[n] - multipliers.dot(rhs.head(n))) / pivot;
    head = head.cwiseProduct(rhs.head(n) - border_ * corner);
    x[n] = corner;
    if (!detail::all_finite(x)) return std::nullopt;
    return x;
  }

  // A − λI is positive definite exactly when λ is under the least eigenvalue. Bisecting on that,
  // through the secular equation, needs no care for zero borders or repeated diagonal entries.
  Scalar least_eigenvalue(const Vector<Scalar>& diagonal) const {
    if (!detail::all_finite(diagonal) || !detail::all_finite(border_)) {
      return std::numeric_limits<Scalar>::quiet_NaN();
    }
    Scalar high = diagonal.minCoeff();
    Scalar low = high - border_.cwiseAbs().sum();
    constexpr int kHalvings = 2200;  // From the greatest double to the least.
    for (int i = 0; i < kHalvings; ++i) {
      const Scalar middle = low / 2 + high / 2;
      if (middle <= low || middle >= high) break;
      const auto gaps = diagonal.head(last()).array() - middle;
      const Scalar pulled = (border_.array() * (border_.array() / gaps)).sum();
      (diagonal[last()] - middle > pulled ? low : high) = middle;
    }
    return high;
  }

  Vector<Scalar> diagonal_;
  Vector<Scalar> border_;
};

}  // namespace restock::newton
