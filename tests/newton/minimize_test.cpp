#include <restock/newton/minimize.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace {

using Eigen::Matrix2d;
using Eigen::Vector2d;
using restock::Status;
using restock::newton::minimize;
using Options2d = restock::newton::Options<Vector2d>;

/// Rosenbrock's valley with x, y and the cost each in a unit of its own.
auto rosenbrock(const Vector2d& start, const Options2d& options = {}, const Vector2d& unit = {1, 1},
                double money = 1) {
  return minimize(
      [&](const Vector2d& scaled) {
        const Vector2d p = scaled.cwiseProduct(unit);
        return money * (std::pow(1 - p[0], 2) + 100 * std::pow(p[1] - p[0] * p[0], 2));
      },
      [&](const Vector2d& scaled) -> Vector2d {
        const Vector2d p = scaled.cwiseProduct(unit);
        const double off = p[1] - p[0] * p[0];
        return money * Vector2d(2 * (p[0] - 1) - 400 * p[0] * off, 200 * off).cwiseProduct(unit);
      },
      [&](const Vector2d& scaled) -> Matrix2d {
        const Vector2d p = scaled.cwiseProduct(unit);
        const Matrix2d plain{{2 - 400 * p[1] + 1200 * p[0] * p[0], -400 * p[0]},
                             {-400 * p[0], 200}};
        return money * unit.asDiagonal() * plain * unit.asDiagonal();
      },
      start.cwiseQuotient(unit), options);
}

/// A saddle at the origin, between minima at (0, ±1).
auto two_wells(const Vector2d& start, const Options2d& options = {}) {
  return minimize(
      [](const Vector2d& p) { return p[0] * p[0] + std::pow(p[1] * p[1] - 1, 2); },
      [](const Vector2d& p) { return Vector2d(2 * p[0], 4 * p[1] * (p[1] * p[1] - 1)); },
      [](const Vector2d& p) {
        return Matrix2d{{2, 0}, {0, 12 * p[1] * p[1] - 4}};
      },
      start, options);
}

auto quadratic(const Matrix2d& a, const Vector2d& b, const Vector2d& start,
               const Options2d& options = {}) {
  return minimize([&](const Vector2d& p) { return p.dot(a * p) / 2 + b.dot(p); },
                  [&](const Vector2d& p) -> Vector2d { return a * p + b; },
                  [&](const Vector2d&) { return a; }, start, options);
}

using Function = double (*)(double);

auto on_a_line(Function f, Function slope, Function bend, double start) {
  using One = Eigen::Matrix<double, 1, 1>;
  return minimize([&](const One& x) { return f(x[0]); },
                  [&](const One& x) { return One(slope(x[0])); },
                  [&](const One& x) { return One(bend(x[0])); }, One(start));
}

}  // namespace

TEST_CASE("minimize crosses Rosenbrock's valley, in any units", "[newton]") {
  for (const Vector2d& start :
       {Vector2d(-1.2, 1), Vector2d(0, 0), Vector2d(0, 5), Vector2d(-30, -80)}) {
    const auto plain = rosenbrock(start);
    REQUIRE(plain.converged());
    REQUIRE((plain.x - Vector2d(1, 1)).norm() < 1e-12);
    // Powers of two change no rounding, so even the path must be the same.
    const Vector2d unit(0x1p40, 0x1p-30);
    const auto scaled = rosenbrock(start, {}, unit, 0x1p-70);
    REQUIRE(scaled.iterations == plain.iterations);
    REQUIRE(scaled.x.cwiseProduct(unit) == plain.x);
  }
}

TEST_CASE("minimize leaves a saddle, where full steps stay", "[newton]") {
  for (const Vector2d& start :
       {Vector2d(1, 1e-3), Vector2d(1, -1e-14), Vector2d(1, 0), Vector2d(0, 0)}) {
    const auto result = two_wells(start);
    REQUIRE(result.converged());
    REQUIRE_THAT(std::abs(result.x[1]), near(1, 1e-12));
  }
  Options2d options;
  options.full_steps = true;
  REQUIRE(two_wells({1, 1e-3}, options).x.norm() < 1e-15);
}

TEST_CASE("minimize finds an optimum on a bound", "[newton]") {
  Options2d options;
  options.upper = Vector2d(0.5, 10);
  const auto result = rosenbrock({-1.2, 1}, options);
  REQUIRE(result.converged());
  REQUIRE(result.x[0] == 0.5);
  REQUIRE_THAT(result.x[1], near(0.25, 1e-13));
}

TEST_CASE("minimize meets the optimality conditions on boxed quadratics", "[newton]") {
  Random random(2);
  Options2d options;
  options.lower = Vector2d(-1, -1);
  options.upper = Vector2d(1, 1);
  for (int trial = 0; trial < 2000; ++trial) {
    const auto any = [&] { return random.uniform(-3, 3); };
    const Matrix2d half = Matrix2d::NullaryExpr(any);
    const Matrix2d a =
        trial % 2 == 0 ? Matrix2d(half * half.transpose()) : Matrix2d(half + half.transpose());
    const Vector2d b{any(), any()};
    const auto result = quadratic(a, b, {any() / 2, any() / 2}, options);
    CAPTURE(trial);
    REQUIRE(result.converged());
    const Vector2d pushed = (result.x - (a * result.x + b)).cwiseMax(-1).cwiseMin(1);
    REQUIRE((pushed - result.x).norm() < 1e-9);
  }
}

TEST_CASE("minimize copes with singular Hessians and lost digits", "[newton]") {
  const auto trough = quadratic(Matrix2d::Ones(), {-1, -1}, {3, 4});
  REQUIRE(trough.converged());
  REQUIRE_THAT(trough.x.sum(), near(1, 1e-10));

  const auto quartic = on_a_line([](double x) { return std::pow(x, 4); },
                                 [](double x) { return 4 * std::pow(x, 3); },
                                 [](double x) { return 12 * x * x; }, 1);
  REQUIRE(quartic.converged());
  REQUIRE(std::abs(quartic.x[0]) < 1e-12);

  const auto cancelling = on_a_line([](double x) { return std::cosh(x - 3) - 1; },
                                    [](double x) { return std::sinh(x - 3); },
                                    [](double x) { return std::cosh(x - 3); }, 0);
  REQUIRE(cancelling.converged());
  REQUIRE_THAT(cancelling.x[0], near(3, 1e-14));
}

TEST_CASE("minimize backs away from a NaN", "[newton]") {
  const auto from = [](double start) {
    return on_a_line([](double x) { return x - std::log(x); }, [](double x) { return 1 - 1 / x; },
                     [](double x) { return 1 / (x * x); }, start);
  };
  REQUIRE(from(50).converged());  // The full step lands on −2400.
  REQUIRE_THAT(from(50).x[0], near(1, 1e-14));
  REQUIRE(from(-1).status == Status::non_finite);
  REQUIRE(from(NAN).status == Status::non_finite);
  const Function nan = [](double) { return std::nan(""); };
  const Function one = [](double) { return 1.0; };
  REQUIRE(on_a_line(one, nan, one, 1).status == Status::non_finite);
  REQUIRE(on_a_line(
              one, one, [](double) { return HUGE_VAL; }, 1)
              .status == Status::non_finite);
}

TEST_CASE("minimize does not claim the minimum of an unbounded problem", "[newton]") {
  REQUIRE_FALSE(quadratic(Matrix2d::Zero(), {1, 1}, {1, 1}).converged());
  REQUIRE_FALSE(quadratic(-Matrix2d::Identity(), {0, 0}, {0, 0}).converged());
  REQUIRE_FALSE(quadratic(Matrix2d{{1, 0}, {0, -1}}, {0, 0}, {1, 0}).converged());
  REQUIRE_FALSE(quadratic(Matrix2d{{2, -2}, {-2, 2}}, {1, 1}, {1, 2}).converged());
  const Function falling = [](double x) { return std::exp(-x); };
  REQUIRE_FALSE(on_a_line(
                    falling, [](double x) { return -std::exp(-x); }, falling, 0)
                    .converged());
  REQUIRE_FALSE(on_a_line([](double x) { return -std::log(x); }, [](double x) { return -1 / x; },
                          [](double x) { return 1 / (x * x); }, 1)
                    .converged());
}

TEST_CASE("minimize calls its hooks, keeps its limit and checks its options", "[newton]") {
  Options2d options;
  options.max_iterations = 3;
  std::vector<double> values;
  options.observer = [&](const auto& step) { values.push_back(step.value); };
  options.project = [](Vector2d& p) { p[1] = std::min(p[1], 0.9); };
  const auto result = rosenbrock({-1.2, 1}, options);
  REQUIRE(result.status == Status::iteration_limit);
  REQUIRE(values.size() == 4);
  REQUIRE_THAT(values[0], near(2.2 * 2.2 + 100 * 0.54 * 0.54, 1e-14));
  REQUIRE(std::is_sorted(values.rbegin(), values.rend()));

  options.lower = Vector2d(1, 1);
  options.upper = Vector2d(0, 2);
  REQUIRE_THROWS_WITH(rosenbrock({0, 0}, options), says("lower must not exceed upper"));
  REQUIRE_FALSE(restock::newton::Result<>().converged());
}
