// Bounds at 0, absurd starts, solutions at 0 and infinite slopes.
#include <restock/newton/find_root.hpp>
#include <restock/newton/minimize.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"

namespace newton_edges {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using restock::newton::find_root;
using restock::newton::minimize;
using Options = restock::newton::Options<>;
using Function = std::function<double(double)>;

VectorXd one(double x) { return VectorXd::Constant(1, x); }

Options above(double lower) {
  Options options;
  options.lower = one(lower);
  return options;
}

auto root(const Function& f, const Function& slope, double start, const Options& options = {}) {
  return find_root([&](const VectorXd& x) { return one(f(x[0])); },
                   [&](const VectorXd& x) { return MatrixXd(one(slope(x[0]))); }, one(start),
                   options);
}

auto lowest(const Function& f, const Function& slope, const Function& bend, double start,
            const Options& options = {}) {
  return minimize([&](const VectorXd& x) { return f(x[0]); },
                  [&](const VectorXd& x) { return one(slope(x[0])); },
                  [&](const VectorXd& x) { return MatrixXd(one(bend(x[0]))); }, one(start),
                  options);
}

auto least_squares(const MatrixXd& a, const VectorXd& b, const VectorXd& start,
                   const Options& options = {}) {
  return minimize([&](const VectorXd& x) { return (a * x - b).squaredNorm(); },
                  [&](const VectorXd& x) -> VectorXd { return 2 * a.transpose() * (a * x - b); },
                  [&](const VectorXd&) -> MatrixXd { return 2 * a.transpose() * a; }, start,
                  options);
}

void require_at(const restock::newton::Result<>& result, double x, double digits = 1e-11) {
  CAPTURE(x, to_string(result.status), result.iterations);
  CHECK(result.converged());
  CHECK_THAT(result.x[0], near(x, digits));
}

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

}  // namespace newton_edges
