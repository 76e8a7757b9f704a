#include <Eigen/Eigenvalues>
#include <restock/newton/arrowhead.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

using restock::newton::Arrowhead;

TEST_CASE("an arrowhead agrees with its dense matrix", "[newton]") {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const int n = random.below(12);
    // Whole numbers bring repeated diagonal entries and zero borders.
    const auto entry = [&] { return trial % 2 == 0 ? random.uniform(-2, 9) : random.below(4); };
    const Arrowhead<> matrix(Eigen::VectorXd::NullaryExpr(n + 1, entry),
                             Eigen::VectorXd::NullaryExpr(n, entry));
    const Eigen::MatrixXd dense = matrix.to_dense();
    const Eigen::VectorXd values =
        Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(dense).eigenvalues();
    REQUIRE_THAT(matrix.min_eigenvalue(), within(values[0], 1e-12));
    REQUIRE_THAT(matrix.max_eigenvalue(), within(values[n], 1e-12));

    const Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(n + 1, 1, 2);
    REQUIRE((matrix * x - dense * x).norm() < 1e-12);
    if (trial % 2 != 0) continue;
    REQUIRE((matrix.solve(dense * x).value() - x).norm() < 1e-8);
    REQUIRE(matrix.solve_positive_definite(x).has_value() == (values[0] > 0));
  }
}

TEST_CASE("an arrowhead refuses wrong sizes and reports a singular system", "[newton]") {
  REQUIRE_THROWS_AS(Arrowhead<>(Eigen::Vector2d(1, 1), Eigen::Vector2d(1, 1)),
                    std::invalid_argument);
  const Arrowhead<> ones(Eigen::Vector2d(1, 1), Eigen::VectorXd::Ones(1));
  REQUIRE_FALSE(ones.solve(Eigen::Vector2d(1, 2)));
  REQUIRE_THROWS_AS(ones.solve(Eigen::Vector3d(1, 2, 3)), std::invalid_argument);
}
