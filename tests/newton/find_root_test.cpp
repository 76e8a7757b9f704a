#include <restock/newton/find_root.hpp>

#include "support/catch.hpp"

using Eigen::Matrix2d;
using Eigen::Vector2d;
using restock::newton::find_root;

TEST_CASE("find_root solves a nonsymmetric system, also from a singular start", "[newton]") {
  // The circle x² + y² = 25 meets the line x − 2y = −5 at (3, 4) and (−5, 0).
  const auto residual = [](const Vector2d& p) {
    return Vector2d(1e9 * (p.squaredNorm() - 25), p[0] - 2 * p[1] + 5);
  };
  const auto jacobian = [](const Vector2d& p) {
    return Matrix2d{{2e9 * p[0], 2e9 * p[1]}, {1, -2}};
  };
  for (const Vector2d& start :
       {Vector2d(1, 1), Vector2d(40, -7), Vector2d(-9, 1), Vector2d(0, 0.1)}) {
    const auto result = find_root(residual, jacobian, start);
    REQUIRE(result.converged());
    REQUIRE(std::min((result.x - Vector2d(3, 4)).norm(), (result.x - Vector2d(-5, 0)).norm()) <
            1e-12);
  }
  const auto singular =
      find_root([](const Vector2d& p) { return Vector2d(p[0] * p[1] - 6, p[0] - 2); },
                [](const Vector2d& p) {
                  return Matrix2d{{p[1], p[0]}, {1, 0}};
                },
                Vector2d(0, 0));
  REQUIRE(singular.converged());
  REQUIRE((singular.x - Vector2d(2, 3)).norm() < 1e-12);
}

TEST_CASE("find_root damps steps that would diverge", "[newton]") {
  const auto residual = [](const Eigen::VectorXd& x) -> Eigen::VectorXd {
    return x.array().atan();
  };
  const auto jacobian = [](const Eigen::VectorXd& x) {
    return restock::newton::Arrowhead<>((1 + x.array().square()).inverse(),
                                        Eigen::VectorXd::Zero(2));
  };
  const Eigen::VectorXd start = Eigen::Vector3d(10, -4, 2);
  const auto damped = find_root(residual, jacobian, start);
  REQUIRE(damped.converged());
  REQUIRE(damped.x.norm() < 1e-14);
  restock::newton::Options<> options;
  options.full_steps = true;
  REQUIRE_FALSE(find_root(residual, jacobian, start, options).converged());
}

TEST_CASE("find_root reports that there is no root", "[newton]") {
  const auto squares = [](const Vector2d& p) -> Matrix2d { return (2 * p).asDiagonal(); };
  const auto plus = [](double c) {
    return [c](const Vector2d& p) -> Vector2d { return p.array().square() + c; };
  };
  REQUIRE_FALSE(find_root(plus(1), squares, Vector2d(2, 3)).converged());
  REQUIRE(find_root(plus(NAN), squares, Vector2d(2, 3)).status == restock::Status::non_finite);

  restock::newton::Options<Vector2d> options;
  options.lower = Vector2d(3, 1);
  REQUIRE(find_root(plus(-4), squares, Vector2d(5, 5), options).status == restock::Status::stalled);
  options.lower = Vector2d(2, 1);
  REQUIRE((find_root(plus(-4), squares, Vector2d(-5, -5), options).x - Vector2d(2, 2)).norm() <
          1e-14);
}
