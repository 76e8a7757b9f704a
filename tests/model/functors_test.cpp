#include <Eigen/Eigenvalues>
#include <boost/math/differentiation/autodiff.hpp>
#include <restock/restock.hpp>
#include <unsupported/Eigen/AutoDiff>

#include "support/catch.hpp"
#include "support/random.hpp"

TEST_CASE("the gradient and Hessian agree with automatic differentiation", "[model]") {
  using First = Eigen::AutoDiffScalar<Eigen::Matrix<double, 5, 1>>;
  using Second = Eigen::AutoDiffScalar<Eigen::Matrix<First, 5, 1>>;
  Random random(3);
  for (int trial = 0; trial < 100; ++trial) {
    Warehouses warehouses = random.typical(4, 0.3);
    warehouses[1].lead_time_sd = 0.3;
    warehouses[2].holding_cost = random.uniform(0.1, 5);
    warehouses[3].demand_mean = warehouses[3].demand_sd = 0;
    const restock::Network<> network(warehouses, either_shortage(trial));
    Eigen::VectorXd x = Eigen::VectorXd::NullaryExpr(5, [&] { return random.spread(100, 10000); });
    x[4] = 1 - random.spread(1e-6, 0.95);

    Eigen::Matrix<Second, 5, 1> dual;
    for (int i = 0; i < 5; ++i) {
      dual[i].value() = First(x[i], 5, i);
      for (int j = 0; j < 5; ++j)
        dual[i].derivatives()[j] = First(i == j ? 1 : 0, Eigen::Matrix<double, 5, 1>::Zero());
    }
    const Second cost = restock::Cost<>(network)(dual);
    const Eigen::VectorXd gradient = restock::Gradient<>(network)(x);
    const auto hessian = restock::Hessian<>(network)(x);
    const Eigen::MatrixXd dense = hessian.to_dense();
    REQUIRE_THAT(restock::Cost<>(network)(x), near(cost.value().value(), 1e-13));
    for (int i = 0; i < 5; ++i) {
      REQUIRE_THAT(gradient[i], near(cost.value().derivatives()[i], 1e-10));
      for (int j = 0; j < 5; ++j)
        REQUIRE_THAT(dense(i, j), near(cost.derivatives()[i].derivatives()[j], 1e-10));
    }
    const Eigen::VectorXd values =
        Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(dense).eigenvalues();
    REQUIRE_THAT(hessian.min_eigenvalue(), within(values[0], 1e-13 * dense.norm()));
    REQUIRE_THAT(hessian.max_eigenvalue(), within(values[4], 1e-13 * dense.norm()));
  }
}

TEST_CASE("Cost takes Boost's automatic differentiation too", "[model]") {
  using Dual = boost::math::differentiation::autodiff_fvar<double, 2>;
  const restock::Network<> network({{1200, 240, 2, 1000, 1, 20}});
  Eigen::Matrix<Dual, 2, 1> x;
  x << Dual(1500), boost::math::differentiation::make_fvar<double, 2>(0.9);
  const Dual cost = restock::Cost<>(network)(x);
  REQUIRE_THAT(cost.derivative(1),
               near(restock::Gradient<>(network)(Eigen::Vector2d(1500, 0.9))[1], 1e-12));
  REQUIRE_THAT(cost.derivative(2),
               near(restock::Hessian<>(network)(Eigen::Vector2d(1500, 0.9)).diagonal()[1], 1e-12));
}

TEST_CASE("the functors give NaN outside their domain, and refuse a wrong size", "[model]") {
  const restock::Network<> network({{1200, 240, 2, 1000, 1, 20}});
  const restock::Cost<> cost(network);
  REQUIRE(std::isnan(cost(Eigen::Vector2d(-5, 0.9))));
  REQUIRE(std::isnan(cost(Eigen::Vector2d(5, 1))));
  REQUIRE_THROWS_AS(cost(Eigen::Vector3d(1, 1, 0.5)), std::invalid_argument);
}
