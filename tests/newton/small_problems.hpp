#pragma once

#include <restock/newton/find_root.hpp>
#include <restock/newton/minimize.hpp>

#include "support/catch.hpp"

// Short ways to pose the small problems of the hard Newton tests.
namespace newton_edges {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using restock::newton::find_root;
using restock::newton::minimize;
using Options = restock::newton::Options<>;
using Function = std::function<double(double)>;

inline VectorXd one(double x) { return VectorXd::Constant(1, x); }

inline Options above(double lower) {
  Options options;
  options.lower = one(lower);
  return options;
}

inline auto root(const Function& f, const Function& slope, double start,
                 const Options& options = {}) {
  return find_root([&](const VectorXd& x) { return one(f(x[0])); },
                   [&](const VectorXd& x) { return MatrixXd(one(slope(x[0]))); }, one(start),
                   options);
}

inline auto lowest(const Function& f, const Function& slope, const Function& bend, double start,
                   const Options& options = {}) {
  return minimize([&](const VectorXd& x) { return f(x[0]); },
                  [&](const VectorXd& x) { return one(slope(x[0])); },
                  [&](const VectorXd& x) { return MatrixXd(one(bend(x[0]))); }, one(start),
                  options);
}

inline auto least_squares(const MatrixXd& a, const VectorXd& b, const VectorXd& start,
                          const Options& options = {}) {
  return minimize([&](const VectorXd& x) { return (a * x - b).squaredNorm(); },
                  [&](const VectorXd& x) -> VectorXd { return 2 * a.transpose() * (a * x - b); },
                  [&](const VectorXd&) -> MatrixXd { return 2 * a.transpose() * a; }, start,
                  options);
}

inline void require_at(const restock::newton::Result<>& result, double x, double digits = 1e-11) {
  CAPTURE(x, to_string(result.status), result.iterations);
  CHECK(result.converged());
  CHECK_THAT(result.x[0], near(x, digits));
}

}  // namespace newton_edges
