#include <Eigen/Sparse>
#include <restock/newton/find_root.hpp>
#include <restock/newton/minimize.hpp>

#include "support/catch.hpp"

using restock::newton::minimize;

TEST_CASE("minimize takes a sparse Hessian with the user's own solve", "[newton]") {
  using Sparse = Eigen::SparseMatrix<double>;
  const Eigen::VectorXd target = Eigen::VectorXd::LinSpaced(50, 1, 50);
  int solves = 0;
  const auto result = minimize(
      [&](const Eigen::VectorXd& x) { return x.array().exp().sum() - target.dot(x); },
      [&](const Eigen::VectorXd& x) -> Eigen::VectorXd { return x.array().exp() - target.array(); },
      [](const Eigen::VectorXd& x) {
        return Sparse(Eigen::VectorXd(x.array().exp()).asDiagonal());
      },
      Eigen::VectorXd::Ones(50), {},
      [&](const Sparse& matrix, const Eigen::VectorXd& rhs) -> Eigen::VectorXd {
        ++solves;
        return rhs.cwiseQuotient(matrix.diagonal());
      });
  REQUIRE(result.converged());
  REQUIRE(solves == result.iterations + 1);
  REQUIRE((result.x.array() - target.array().log()).abs().maxCoeff() < 1e-13);
}

TEST_CASE("sparse and diagonal matrices need no solve of their own", "[newton]") {
  using Eigen::MatrixXd;
  using Eigen::VectorXd;
  using restock::newton::find_root;
  const auto require_first = [](const restock::newton::Result<>& result, double x) {
    REQUIRE(result.converged());
    REQUIRE_THAT(result.x[0], near(x, 1e-11));
  };
  const auto gradient = [](const VectorXd& x) {
    return VectorXd(x.reverse() + 4 * x.array().cube().matrix());
  };
  const auto check = [&](const auto& empty) {
    using Sparse = std::decay_t<decltype(empty)>;
    // At the start, a zero on the diagonal is not stored.
    const auto hessian = [](const VectorXd& x) {
      return Sparse(MatrixXd{{12 * x[0] * x[0], 1}, {1, 12 * x[1] * x[1]}}.sparseView());
    };
    const auto result =
        minimize([](const VectorXd& x) { return x[0] * x[1] + x.array().pow(4).sum(); }, gradient,
                 hessian, VectorXd{{1, 0}});
    REQUIRE(result.converged());
    REQUIRE_THAT(result.value, near(-0.125, 1e-14));
    require_first(find_root(gradient, hessian, VectorXd{{0.7, -0.6}}), 0.5);
  };
  check(Eigen::SparseMatrix<double>());
  check(Eigen::SparseMatrix<double, Eigen::RowMajor>());

  const auto slope = [](const VectorXd& x) { return VectorXd(x.array().cube() - x.array()); };
  const auto bend = [](const VectorXd& x) {
    return Eigen::DiagonalMatrix<double, Eigen::Dynamic>(VectorXd(3 * x.array().square() - 1));
  };
  require_first(
      minimize([](const VectorXd& x) { return (x.array().square() - 1).square().sum() / 4; }, slope,
               bend, VectorXd{{0.1, 3}}),
      1);
  require_first(find_root(slope, bend, VectorXd{{2, 3}}), 1);
}
