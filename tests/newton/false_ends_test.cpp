// Points that only look solved: inflections, least residuals and underflow.
#include <Eigen/Sparse>

#include "newton/small_problems.hpp"
#include "support/random.hpp"

namespace newton_edges {

/// Minimises a·uᵐ + b·uⁿ, where u = (x − centre)/unit, from u = `start`. The result's x is u.
template <typename Scalar = double>
auto two_powers(int a, int m, int b, int n, double start, double centre = 0, double unit = 1) {
  using One = Eigen::Matrix<Scalar, 1, 1>;
  const auto derivative = [&](int order, const One& x) {
    const auto term = [&](double factor, int power) {
      for (int i = 0; i < order; ++i) factor *= power-- / unit;
      return Scalar(factor) * std::pow((x[0] - Scalar(centre)) / Scalar(unit), Scalar(power));
    };
    return One(term(a, m) + term(b, n));
  };
  const auto result =
      minimize([&](const One& x) { return derivative(0, x)[0]; },
               [&](const One& x) { return derivative(1, x); },
               [&](const One& x) { return derivative(2, x); }, One(Scalar(centre + start * unit)));
  return restock::newton::Result<>{result.status, one((double(result.x[0]) - centre) / unit),
                                   double(result.value), result.iterations};
}

TEST_CASE("an inflection and a flat maximum are left, and a flat minimum is not", "[newton]") {
  for (const double unit : {1.0, -1.0, 1e-9, 1e9}) {
    for (const double offset : {0.0, 0.3, -1000.0}) {
      const double centre = offset * unit;
      for (const double start : {1.0, 0.37, 1e-13, 0.0}) {
        CAPTURE(unit, centre, start);
        require_at(two_powers(1, 3, 1, 4, start, centre, unit), -0.75);
        require_at(two_powers(6, 5, 5, 6, start, centre, unit), -1);
        for (const int power : {4, 6}) {
          const auto flat = two_powers(1, power, 1, 8, start, centre, unit);
          CHECK((flat.converged() && std::abs(flat.x[0]) < 1e-7));
        }
      }
      CAPTURE(unit, centre);
      const auto top = two_powers(-1, 4, 1, 6, 0, centre, unit);
      require_at(top, std::copysign(std::sqrt(2.0 / 3), top.x[0]));
    }
  }
  // Beyond the ridges of u⁴ − u⁶ there is lower ground, but 0 is a minimum all the same.
  require_at(two_powers(1, 4, -1, 6, 0), 0);
  require_at(two_powers<float>(1, 3, 1, 4, 1, 2), -0.75, 1e-6);
  require_at(two_powers<long double>(1, 3, 1, 4, 1, 2), -0.75);
  CHECK_FALSE(two_powers(1, 3, 0, 4, 1).converged());
}

TEST_CASE("one flat way down is found among many ways up", "[newton]") {
  // The sum of w·x⁴ + x⁶, plus 1. With w = −1, a term is least at x² = 2/3, where it is −4/27.
  VectorXd w = VectorXd::Constant(40, 100);
  w[23] = -1;
  Options options;
  for (int bounds = 0; bounds < 2; ++bounds, options.upper = VectorXd::Zero(40)) {
    const auto terms = [&](const VectorXd& x, int power, double a, double b) -> VectorXd {
      return a * w.array() * x.array().pow(power) + b * x.array().pow(power + 2);
    };
    const auto result =
        minimize([&](const VectorXd& x) { return 1 + terms(x, 4, 1, 1).sum(); },
                 [&](const VectorXd& x) { return terms(x, 3, 4, 6); },
                 [&](const VectorXd& x) { return MatrixXd(terms(x, 2, 12, 30).asDiagonal()); },
                 VectorXd::Zero(40), options);
    CHECK(result.converged());
    CHECK_THAT(result.value, near(23.0 / 27, 1e-14));
  }
}

TEST_CASE("an inflection is left along a slanting valley", "[newton]") {
  // u³ + u⁴ + v², with u and v turned against the axes, is least at u = −3/4.
  Random random(7);
  for (int trial = 0; trial < 200; ++trial) {
    const double angle = random.uniform(0, 6);
    const VectorXd u{{std::cos(angle), std::sin(angle)}};
    const VectorXd v{{-u[1], u[0]}};
    const VectorXd centre = VectorXd{{1, 2}} * (trial % 2);
    const auto along = [&](const VectorXd& x, int power) {
      return std::pow(u.dot(x - centre), power);
    };
    const auto result = minimize(
        [&](const VectorXd& x) {
          return along(x, 3) + along(x, 4) + std::pow(v.dot(x - centre), 2);
        },
        [&](const VectorXd& x) -> VectorXd {
          return (3 * along(x, 2) + 4 * along(x, 3)) * u + 2 * v.dot(x - centre) * v;
        },
        [&](const VectorXd& x) -> MatrixXd {
          return (6 * along(x, 1) + 12 * along(x, 2)) * u * u.transpose() + 2 * v * v.transpose();
        },
        VectorXd(centre + (u + v) * (trial % 3)));
    CAPTURE(trial, result.x, to_string(result.status));
    CHECK((result.converged() && std::abs(result.value + 27.0 / 256) < 1e-14));
  }
}

TEST_CASE("far from 0, a least residual is no root, and a multiple root is one", "[newton]") {
  for (const double centre : {1e12, -1e12, 1e9, 0.0}) {
    for (const double away : {3.0, -0.7, 1e3}) {
      for (const int m : {2, 3, 4}) {
        CAPTURE(centre, away, m);
        const auto lifted = [&](double lift) {
          return root([&](double x) { return std::pow(x - centre, m) + lift; },
                      [&](double x) { return m * std::pow(x - centre, m - 1); }, centre + away);
        };
        require_at(lifted(0), centre);
        CHECK(lifted(-1).converged());
        CHECK(lifted(-1).value < 1e-2);
        if (m % 2 == 0) CHECK_FALSE((lifted(1).converged() || lifted(1e-3).converged()));
      }
    }
  }
}

TEST_CASE("a residual that has underflowed is no root", "[newton]") {
  for (const double start : {600, 746, 1000000}) {
    for (const double sign : {1, -1}) {
      CAPTURE(start, sign);
      CHECK_FALSE(root([&](double x) { return x * std::exp(-sign * x); },
                       [&](double x) { return (1 - sign * x) * std::exp(-sign * x); }, sign * start)
                      .converged());
    }
    CHECK_FALSE(root([](double x) { return std::exp(-x * x); },
                     [](double x) { return -2 * x * std::exp(-x * x); }, start)
                    .converged());
    CHECK_FALSE(find_root(
                    [](const VectorXd& x) {
                      return VectorXd{{x[0] * x[0] - 2, std::exp(-x[1])}};
                    },
                    [](const VectorXd& x) {
                      return MatrixXd{{2 * x[0], 0}, {0, -std::exp(-x[1])}};
                    },
                    VectorXd{{1, start}})
                    .converged());
  }
  for (const double edge : {0, 1}) {  // A level stretch is made of roots.
    require_at(root([&](double x) { return std::pow(std::max(edge - x, 0.0), 2); },
                    [&](double x) { return -2 * std::max(edge - x, 0.0); }, 3),
               3);
  }
}

TEST_CASE("a cost that has underflowed is no minimum", "[newton]") {
  const auto bell = [](double x) { return std::exp(-std::pow(x, 4)); };
  for (const double start : {0, 9}) {
    CHECK_FALSE(lowest(
                    bell, [&](double x) { return -4 * x * x * x * bell(x); },
                    [&](double x) { return (16 * std::pow(x, 6) - 12 * x * x) * bell(x); }, start)
                    .converged());
  }
}

TEST_CASE("an ordinary minimum costs one call of the cost per step", "[newton]") {
  for (const double start : {2.0, 0.3, std::log(3)}) {
    int calls = 0;
    const auto cost = [&](double x) {
      ++calls;
      return std::exp(x - 1) - 3 * x / std::exp(1);
    };
    const auto result = lowest(
        cost, [](double x) { return std::exp(x - 1) - 3 / std::exp(1); },
        [](double x) { return std::exp(x - 1); }, start);
    require_at(result, std::log(3));
    CHECK(calls == result.iterations + 2);  // With the start and the final polish.
  }
}

}  // namespace newton_edges
