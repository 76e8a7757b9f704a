// The Newton solver on its own: the shape of a chain that hangs between two posts.
#include <cmath>
#include <iostream>
#include <restock/newton/find_root.hpp>
#include <restock/newton/minimize.hpp>

int main() {
  using Eigen::Matrix2d;
  using Eigen::Vector2d;

  // The chain y = a·cosh((x − m)/a) is 12 long. The posts stand 10 apart, and one is 2 higher.
  const auto misfit = [](const Vector2d& p) {
    const double left = -p[1] / p[0];
    const double right = (10 - p[1]) / p[0];
    return Vector2d(p[0] * (std::sinh(right) - std::sinh(left)) - 12,
                    p[0] * (std::cosh(right) - std::cosh(left)) - 2);
  };
  const auto jacobian = [](const Vector2d& p) {
    const auto end = [](double u) {
      return Matrix2d{{std::sinh(u) - u * std::cosh(u), -std::cosh(u)},
                      {std::cosh(u) - u * std::sinh(u), -std::sinh(u)}};
    };
    return Matrix2d(end((10 - p[1]) / p[0]) - end(-p[1] / p[0]));
  };
  const auto chain = restock::newton::find_root(misfit, jacobian, Vector2d(3, 5));
  std::cout << "a = " << chain.x[0] << ", lowest at x = " << chain.x[1] << '\n';

  // The lowest point of Rosenbrock's valley that has x ≤ 0.5.
  restock::newton::Options<Vector2d> options;
  options.upper = Vector2d(0.5, 10);
  const auto valley = restock::newton::minimize(
      [](const Vector2d& p) {
        return std::pow(1 - p[0], 2) + 100 * std::pow(p[1] - p[0] * p[0], 2);
      },
      [](const Vector2d& p) {
        const double off = p[1] - p[0] * p[0];
        return Vector2d(2 * (p[0] - 1) - 400 * p[0] * off, 200 * off);
      },
      [](const Vector2d& p) {
        return Matrix2d{{2 - 400 * p[1] + 1200 * p[0] * p[0], -400 * p[0]}, {-400 * p[0], 200}};
      },
      Vector2d(-1.2, 1), options);
  std::cout << "lowest at (" << valley.x[0] << ", " << valley.x[1] << ")\n";
  return chain.converged() && valley.converged() ? 0 : 1;
}
