// The library's solvers, and the peers that need only Eigen and Boost.
#include <Eigen/LU>
#include <boost/math/tools/minima.hpp>

#include "prepared.hpp"

namespace bench {
namespace {

void solve_by_brent(const Prepared& p, Plan& plan) {
  const auto cost = [&](double z) {
    const double loss = Prepared::loss(z);
    return (p.a + p.b * loss).sqrt().sum() + p.spread * (z + loss);
  };
  // 26 bits is the most that the method can give: z to about 1e-8.
  const auto [z, total] = boost::math::tools::brent_find_minima(cost, 0.0, Prepared::kHighestZ, 26);
  p.write_policies(z, Prepared::loss(z), plan);
  plan.service_level = 1 - Prepared::tail(z);
  plan.cost = {total};
}

Solver brent(const Network& network) {
  return [p = Prepared(network)](Plan& plan) { solve_by_brent(p, plan); };
}

Solver brent_from_rows(const Network& network) {
  return [&network](Plan& plan) {
    static Prepared scratch;
    scratch.assign(network.warehouses());
    solve_by_brent(scratch, plan);
  };
}

Solver solve_from_rows(const Network& network) {
  return [&network](Plan& plan) {
    restock::solve(network.warehouses(), network.shortage(), {}, plan);
  };
}

Solver one_pass(const Network& network) {
  const Plan best = restock::solve(network);
  const double z = -restock::normal_quantile(best.stockout_probability);
  return [p = Prepared(network), z, loss = Prepared::loss(z), level = best.service_level,
          cost = best.cost](Plan& plan) {
    p.write_policies(z, loss, plan);
    plan.service_level = level;
    plan.cost = cost;
  };
}

/// The article's method, from the same start as `solve_newton`.
Solver dense_newton(const Network& network) {
  const Eigen::Index n = network.size();
  Eigen::VectorXd start(n + 1);
  start << restock::wilson(network), restock::baseline(network).service_level;
  return [&network, n, start, p = Prepared(network)](Plan& plan) {
    Eigen::VectorXd x = start;
    for (int i = 0; i < 10; ++i) {
      const Eigen::VectorXd gradient = restock::Gradient<>(network)(x);
      if (gradient.norm() < 1e-6) break;
      Eigen::MatrixXd hessian = restock::Hessian<>(network)(x).to_dense();
      x -= Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixXd>>(hessian).solve(gradient);
      const double clamped = std::clamp(x[n], 0.5, 1 - 1e-9);
      if (clamped != x[n]) x << restock::evaluate(network, clamped).order_quantity, clamped;
    }
    plan.order_quantity = x.head(n);
    plan.reorder_point = p.mu + p.sigma * restock::normal_quantile(x[n]);
    plan.service_level = x[n];
    plan.cost = {restock::Cost<>(network)(x)};
  };
}

}  // namespace

void add_solvers() {
  constexpr int kAll = 100000;
  add_solver("solve", kAll, prepared_solve);
  add_solver("solve_newton", kAll, [](const Network& network) -> Solver {
    return [&network](Plan& plan) { plan = restock::solve_newton(network); };
  });
  add_solver("brent", kAll, brent);
  add_solver("rows", {5, 200, 20000}, {}, solve_from_rows);
  add_solver("rows_brent", {5, 200, 20000}, {}, brent_from_rows);
  add_solver("one_pass", kAll, one_pass);
  add_solver("dense_newton", 200, dense_newton);
  for (const int size : {5, 20, 200, 2000, kAll}) {
    add("network", size, [size](benchmark::State& state) {
      const std::vector<Network>& all = networks(size);
      for (std::size_t i = 0; state.KeepRunning(); ++i) {
        Network built(all[i % all.size()].warehouses());
        benchmark::DoNotOptimize(built);
      }
    });
  }
}

}  // namespace bench
