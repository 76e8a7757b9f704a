// Bounds at 0, absurd starts, solutions at 0, infinite slopes and saddles.
#include <Eigen/Sparse>

#include "newton/small_problems.hpp"
#include "support/random.hpp"

namespace newton_edges {

TEST_CASE("least squares in boxes that touch 0 meet the optimality conditions", "[newton]") {
  Random random(3);
  int failures = 0;
  for (int trial = 0; trial < 4800; ++trial) {
    const int n = 1 + random.below(trial % 50 == 0 ? 60 : 8);
    // Whole numbers give ties and singular matrices, and so do fewer rows than columns.
    const auto any = [&] { return trial % 2 == 0 ? random.uniform(-3, 3) : random.below(7) - 3; };
    const MatrixXd a = MatrixXd::NullaryExpr(std::max(1, n - 2 + random.below(6)), n, any);
    const VectorXd b = VectorXd::NullaryExpr(a.rows(), any);
    Options box;
    box.lower = VectorXd::Zero(n);
    box.upper = VectorXd::Constant(n, trial % 3 == 0 ? 1 : HUGE_VAL);
    const auto result = least_squares(a, b, VectorXd::Constant(n, random.below(3) / 2.0), box);
    const VectorXd pushed = result.x - a.transpose() * (a * result.x - b);
    const double off = (pushed.cwiseMax(0).cwiseMin(*box.upper) - result.x).norm();
    if (result.converged() && off < 1e-9 * (1 + result.x.norm())) continue;
    UNSCOPED_INFO(trial << ": " << to_string(result.status) << ' ' << result.iterations << ' '
                        << off << " at " << result.x.transpose());
    if (++failures > 12) break;
  }
  REQUIRE(failures == 0);
}

TEST_CASE("from absurd starts, converged means a small residual", "[newton]") {
  Random random(4);
  int found = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    const double start = random.spread(1e-20, 1e20) * (random.below(2) == 0 ? 1 : -1);
    const double c = random.uniform(-2, 2);
    const std::vector<std::pair<Function, Function>> equations = {
        {[c](double x) { return std::cos(x) - c; }, [](double x) { return -std::sin(x); }},
        {[c](double x) { return x * x - c; }, [](double x) { return 2 * x; }},
        {[c](double x) { return std::atan(x) - c; }, [](double x) { return 1 / (1 + x * x); }},
        {[c](double x) { return x * x * x - x - c; }, [](double x) { return 3 * x * x - 1; }},
        {[c](double x) { return x + std::copysign(1, x) - c; }, [](double) { return 1.0; }}};
    const auto& [f, slope] = equations[static_cast<std::size_t>(trial % 5)];
    const auto result = root(f, slope, start);
    CAPTURE(trial, start, c, result.x[0]);
    // Far out, the cosine's roots fall between neighbouring numbers.
    const double x = result.x[0];
    const bool beside_a_root = std::abs(x) > 1e3 && f(x * (1 - 1e-12)) * f(x * (1 + 1e-12)) < 0;
    const bool between =
        std::abs(x) > 1e3 && f(std::nextafter(x, 0)) * f(std::nextafter(x, 2 * x)) < 0;
    if (result.converged())
      REQUIRE((result.value < 1e-11 || (result.value < 1e-2 && (beside_a_root || between))));
    found += result.converged() ? 1 : 0;
  }
  REQUIRE(found > 2000);
}

TEST_CASE("far starts end at the solution, or admit that there is none", "[newton]") {
  const double pi = std::acos(-1);
  const auto cosine = [](double c, double start) {
    return root([c](double x) { return std::cos(x) - c; }, [](double x) { return -std::sin(x); },
                start);
  };
  REQUIRE((cosine(0.5, pi).converged() && cosine(0.5, pi).value < 1e-13));
  REQUIRE_FALSE((cosine(2, 2 * pi).converged() || cosine(1.5, pi).converged()));
  require_at(root([](double x) { return x * x - 2; }, [](double x) { return 2 * x; }, 1e17),
             std::sqrt(2));
  require_at(root([](double x) { return std::log(x) + 40; }, [](double x) { return 1 / x; }, 1),
             std::exp(-40));
  require_at(lowest([](double x) { return x + 1 / x; }, [](double x) { return 1 - 1 / (x * x); },
                    [](double x) { return 2 / (x * x * x); }, 1e16, above(1e-12)),
             1);
  using Short = Eigen::Matrix<float, 1, 1>;
  const auto in_float = find_root([](const Short& x) { return Short(x[0] * x[0] - 2); },
                                  [](const Short& x) { return Short(2 * x[0]); }, Short(1e7F));
  REQUIRE(in_float.converged());
  REQUIRE_THAT(in_float.x[0], near(std::sqrt(2), 1e-6));
}

TEST_CASE("a solution at or near 0 is recognised, also as the start", "[newton]") {
  Random random(5);
  for (int trial = 0; trial < 300; ++trial) {
    MatrixXd a = MatrixXd::NullaryExpr(5 + random.below(30), 2 + random.below(3),
                                       [&] { return random.uniform(-1, 1); });
    VectorXd y = VectorXd::NullaryExpr(a.rows(), [&] { return random.uniform(-1, 1); });
    a.rowwise() -= a.colwise().mean().eval();
    y.array() -= y.mean();
    a.col(0).setOnes();
    const auto fit = least_squares(a, y, VectorXd::Zero(a.cols()));
    CAPTURE(trial);
    REQUIRE((fit.converged() && least_squares(a, y, fit.x).converged()));
    REQUIRE(std::abs(fit.x[0]) + (a.transpose() * (a * fit.x - y)).norm() < 1e-12);

    const double c = random.spread(1e-12, 1e-3);
    const auto growth = [c](double start) {
      return root([c](double x) { return std::exp(x) - 1 - c; },
                  [](double x) { return std::exp(x); }, start);
    };
    require_at(growth(0), std::log1p(c), 1e-15 / c);
    REQUIRE(growth(growth(0).x[0]).converged());
  }
  require_at(root([](double x) { return std::pow(1 + x, 12) - 1.0001; },
                  [](double x) { return 12 * std::pow(1 + x, 11); }, 0),
             std::expm1(std::log(1.0001) / 12), 1e-10);
  require_at(root([](double x) { return x * x - 2.2 * x + 1.21; },
                  [](double x) { return 2 * x - 2.2; }, 3),
             1.1, 1e-7);

  Options square;
  square.lower = VectorXd::Zero(2);
  square.upper = VectorXd::Ones(2);
  const auto corner = minimize([](const VectorXd& x) { return x[0] * x[1]; },
                               [](const VectorXd& x) { return VectorXd(x.reverse()); },
                               [](const VectorXd&) {
                                 return MatrixXd{{0, 1}, {1, 0}};
                               },
                               VectorXd::Constant(2, 0.5), square);
  REQUIRE((corner.converged() && corner.value == 0));
}

TEST_CASE("an infinite slope on a bound does not end the run", "[newton]") {
  for (const double start : {4, 100, 0}) {
    require_at(lowest([](double x) { return x - std::sqrt(x); },
                      [](double x) { return 1 - 0.5 / std::sqrt(x); },
                      [](double x) { return 0.25 * std::pow(x, -1.5); }, start, above(0)),
               0.25);
    require_at(
        lowest([](double x) { return std::sqrt(x); }, [](double x) { return 0.5 / std::sqrt(x); },
               [](double x) { return -0.25 * std::pow(x, -1.5); }, start, above(0)),
        0);
    require_at(root([](double x) { return std::sqrt(x) - 0.5; },
                    [](double x) { return 0.5 / std::sqrt(x); }, start, above(0)),
               0.25);
  }
}

/// Minimises x·H·x/2 from the origin, with the Hessian given as `stored`.
template <typename Matrix>
auto from_origin(const MatrixXd& h, const Matrix& stored, const VectorXd& lower,
                 const VectorXd& upper) {
  Options box;
  box.lower = lower;
  box.upper = upper;
  return minimize([&](const VectorXd& x) { return x.dot(h * x) / 2; },
                  [&](const VectorXd& x) -> VectorXd { return h * x; },
                  [&](const VectorXd&) { return stored; }, VectorXd::Zero(h.rows()), box);
}

/// The least x·H·x/2 on a grid over the box.
double least_on_grid(const MatrixXd& h, const VectorXd& lower, const VectorXd& upper) {
  constexpr int kPoints = 5;
  double least = 0;
  VectorXd x = lower;
  for (int code = 0; code < std::pow(kPoints, h.rows()); ++code) {
    for (int i = 0, rest = code; i < x.size(); ++i, rest /= kPoints) {
      x[i] = lower[i] + (upper[i] - lower[i]) * (rest % kPoints) / (kPoints - 1);
    }
    least = std::min(least, x.dot(h * x) / 2);
  }
  return least;
}

TEST_CASE("a saddle in a box is left for the lowest corner or edge", "[newton]") {
  // At x = −1 and y = 2, the cost is 2z² + 3z − 9.
  const MatrixXd h{{2, 1, -1}, {1, -4, 1}, {-1, 1, 4}};
  for (const double side : {1, -1}) {
    const VectorXd a = side * VectorXd{{-1, 0, -1}};
    const VectorXd b = side * VectorXd{{2, 2, 0}};
    const auto result = from_origin(h, h, a.cwiseMin(b), a.cwiseMax(b));
    require_at(result, -side);
    CHECK_THAT(result.value, near(-10.125, 1e-14));
  }
  const MatrixXd inside{{-4, 2}, {2, 2}};
  CHECK(from_origin(inside, inside, -VectorXd::Ones(2), VectorXd::Ones(2)).value == -3);

  // Of 30 coordinates on a bound, only two lead down, and only together.
  MatrixXd many = MatrixXd::Constant(30, 30, 9);
  many.diagonal().setOnes();
  many(17, 28) = many(28, 17) = -2;
  CHECK(from_origin(many, many, VectorXd::Zero(30), VectorXd::Ones(30)).value == -1);
}

TEST_CASE("a saddle is left whenever a grid finds lower ground, with any matrix", "[newton]") {
  Random random(6);
  for (int trial = 0; trial < 600; ++trial) {
    const int n = 2 + random.below(3);
    const auto any = [&] { return random.below(9) - 4.0; };
    const VectorXd unit =
        VectorXd::NullaryExpr(n, [&] { return std::pow(16, trial % 3 == 0 ? any() : 0); });
    const VectorXd side = VectorXd::NullaryExpr(n, [&] { return random.below(3) - 1.0; });
    const VectorXd lower = (side.array() > 0).select(0, -unit.cwiseInverse());
    const VectorXd upper = (side.array() < 0).select(0, unit.cwiseInverse());
    const auto check = [&](const MatrixXd& h, const auto& stored) {
      const auto result = from_origin(h, stored, lower, upper);
      CAPTURE(trial, h, side, result.x, to_string(result.status));
      CHECK(result.converged());
      if (least_on_grid(h, lower, upper) < 0) CHECK(result.value < 0);
    };
    MatrixXd h = MatrixXd::NullaryExpr(n, n, any);
    h.diagonal().array() += 2;
    h = unit.asDiagonal() * MatrixXd(h.selfadjointView<Eigen::Lower>()) * unit.asDiagonal();
    const restock::newton::Arrowhead<> arrowhead(h.diagonal(), h.col(n - 1).head(n - 1));
    const Eigen::DiagonalMatrix<double, Eigen::Dynamic> diagonal(h.diagonal());
    if (trial % 4 == 0) check(h, h);
    if (trial % 4 == 1) check(h, Eigen::SparseMatrix<double>(h.sparseView()));
    if (trial % 4 == 2) check(arrowhead.to_dense(), arrowhead);
    if (trial % 4 == 3) check(diagonal.toDenseMatrix(), diagonal);
  }
}

}  // namespace newton_edges
