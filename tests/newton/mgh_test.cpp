#include <Eigen/Eigenvalues>
#include <restock/newton/find_root.hpp>
#include <restock/newton/minimize.hpp>

#include "newton/mgh_problems.hpp"
#include "support/catch.hpp"

namespace mgh {

using Eigen::MatrixXd;
using Eigen::VectorXd;

Jets terms_at(const Problem& problem, const VectorXd& point, bool with_derivatives) {
  Jets x(point.begin(), point.end());
  for (Eigen::Index j = 0; j < point.size() && with_derivatives; ++j) {
    x[static_cast<std::size_t>(j)].slope = VectorXd::Unit(point.size(), j);
    x[static_cast<std::size_t>(j)].bend = MatrixXd::Zero(point.size(), point.size());
  }
  Jets terms;
  for (int i = 1; i <= problem.terms; ++i) terms.push_back(problem.term(x, i));
  return terms;
}

Jet squares(const Problem& problem, const VectorXd& x, bool with_derivatives = true) {
  Jet total;
  for (const Jet& term : terms_at(problem, x, with_derivatives)) total = total + term * term;
  return total;
}

/// As in the paper, a start of 0 is replaced by the factor itself.
VectorXd start_of(const Problem& problem, double factor) {
  const VectorXd x =
      VectorXd::Map(problem.start.data(), static_cast<Eigen::Index>(problem.start.size()));
  return x.isZero() && factor > 1 ? VectorXd(x.array() + factor) : VectorXd(x * factor);
}

TEST_CASE("minimize on the Moré-Garbow-Hillstrom problems", "[newton][mgh]") {
  int runs = 0;
  int solved = 0;
  for (const Problem& problem : sums_of_squares()) {
    for (const double factor : {1, 10, 100}) {
      const auto cost = [&](const VectorXd& x) { return squares(problem, x, false).value; };
      if (!std::isfinite(cost(start_of(problem, factor)))) continue;
      const auto result = restock::newton::minimize(
          cost, [&](const VectorXd& x) { return squares(problem, x).slope; },
          [&](const VectorXd& x) { return squares(problem, x).bend; }, start_of(problem, factor));
      const bool published = std::any_of(
          problem.minima.begin(), problem.minima.end(),
          [&](double least) { return std::abs(result.value - least) <= 1e-5 * least + 1e-20; });
      CAPTURE(problem.name, factor, result.value, result.iterations, to_string(result.status));
      ++runs;
      solved += published && result.converged() ? 1 : 0;
      if (published || factor == 1) CHECK((published && result.converged()));
      if (published || !result.converged()) continue;
      // Any other success must be a strict local minimum, and so no plateau.
      const Jet end = squares(problem, result.x);
      const double least_bend = end.bend.selfadjointView<Eigen::Lower>().eigenvalues().minCoeff();
      CHECK(least_bend > 1e-12 * end.bend.norm());
      CHECK(end.slope.norm() < 1e-8 * least_bend * result.x.norm());
    }
  }
  REQUIRE(runs == 104);
  CAPTURE(solved);
  REQUIRE(solved >= 94);
}

TEST_CASE("find_root on the Moré-Garbow-Hillstrom systems", "[newton][mgh]") {
  int solved = 0;
  for (const Problem& problem : systems()) {
    const auto n = static_cast<Eigen::Index>(problem.start.size());
    const auto residual = [&](const VectorXd& x) {
      if (problem.terms > n) return squares(problem, x).slope;
      const Jets terms = terms_at(problem, x, false);
      return VectorXd(VectorXd::NullaryExpr(
          n, [&](Eigen::Index i) { return terms[static_cast<std::size_t>(i)].value; }));
    };
    const auto jacobian = [&](const VectorXd& x) {
      if (problem.terms > n) return squares(problem, x).bend;
      MatrixXd rows(n, n);
      Eigen::Index i = 0;
      for (const Jet& term : terms_at(problem, x, true)) rows.row(i++) = term.slope;
      return rows;
    };
    for (const double factor : {1, 10, 100}) {
      const auto result = restock::newton::find_root(residual, jacobian, start_of(problem, factor));
      CAPTURE(problem.name, n, factor, result.value, result.iterations, to_string(result.status));
      CHECK(result.converged() == (residual(result.x).norm() < 1e-9));
      if (factor == 1) CHECK(result.converged());
      solved += result.converged() ? 1 : 0;
    }
  }
  CAPTURE(solved);
  REQUIRE(solved >= 61);
}

}  // namespace mgh
