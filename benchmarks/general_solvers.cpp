// The optional peers. Each is set up once per network, outside the timing, and stops as early as
// the check of its answer allows.
#include <memory>

#include "scaled_problem.hpp"

#ifdef RESTOCK_HAVE_NLOPT
#include <nlopt.h>
#endif
#ifdef RESTOCK_HAVE_CERES
#include <ceres/gradient_problem.h>
#include <ceres/gradient_problem_solver.h>
#endif
#ifdef RESTOCK_HAVE_IPOPT
#include <IpIpoptApplication.hpp>
#include <IpTNLP.hpp>
#endif

namespace bench {
namespace {

#ifdef RESTOCK_HAVE_NLOPT
Solver nlopt_lbfgs(const Network& network) {
  auto problem = std::make_shared<ScaledProblem>(network);
  const std::shared_ptr<nlopt_opt_s> solver(
      nlopt_create(NLOPT_LD_LBFGS, static_cast<unsigned>(problem->size())), nlopt_destroy);
  // No bounds: the optimum is inside them, and they would only slow it down.
  nlopt_set_min_objective(
      solver.get(),
      [](unsigned, const double* x, double* gradient, void* data) {
        return static_cast<ScaledProblem*>(data)->evaluate(x, gradient);
      },
      problem.get());
  nlopt_set_ftol_rel(solver.get(), 1e-11);
  nlopt_set_vector_storage(solver.get(), 5);  // The default clears 10 MB on every call.
  return [problem, solver, x = Eigen::VectorXd(problem->size())](Plan& plan) mutable {
    double value = 0;
    nlopt_optimize(solver.get(), x.setZero().data(), &value);
    problem->write(x.data(), value, plan);
  };
}
#endif

#ifdef RESTOCK_HAVE_CERES
class CeresFunction : public ceres::FirstOrderFunction {
 public:
  explicit CeresFunction(ScaledProblem* problem) : problem_(problem) {}
  int NumParameters() const override { return static_cast<int>(problem_->size()); }
  bool Evaluate(const double* x, double* cost, double* gradient) const override {
    *cost = problem_->evaluate(x, gradient);
    return true;
  }

 private:
  ScaledProblem* problem_;
};

Solver ceres_lbfgs(const Network& network) {
  auto problem = std::make_shared<ScaledProblem>(network);
  auto wrapped = std::make_shared<ceres::GradientProblem>(new CeresFunction(problem.get()));
  ceres::GradientProblemSolver::Options options;
  options.logging_type = ceres::SILENT;
  options.max_lbfgs_rank = 5;
  options.function_tolerance = 1e-13;
  return [problem, wrapped, options, x = Eigen::VectorXd(problem->size())](Plan& plan) mutable {
    ceres::GradientProblemSolver::Summary summary;
    ceres::Solve(options, *wrapped, x.setZero().data(), &summary);
    problem->write(x.data(), summary.final_cost, plan);
  };
}
#endif

#ifdef RESTOCK_HAVE_IPOPT
class IpoptProblem : public Ipopt::TNLP {
 public:
  explicit IpoptProblem(const Network& network) : problem_(network) {}
  void write_to(Plan& plan) { plan_ = &plan; }

  bool get_nlp_info(int& n, int& m, int& jacobian, int& hessian, IndexStyleEnum& style) override {
    n = static_cast<int>(problem_.size());
    m = jacobian = 0;
    hessian = 2 * n - 1;
    style = C_STYLE;
    return true;
  }
  bool get_bounds_info(int n, double* lower, double* upper, int, double*, double*) override {
    std::fill_n(lower, n, -HUGE_VAL);  // As for the others; a barrier would add iterations.
    std::fill_n(upper, n, HUGE_VAL);
    return true;
  }
  bool get_starting_point(int n, bool, double* x, bool, double*, double*, int, bool,
                          double*) override {
    std::fill_n(x, n, 0);
    return true;
  }
  bool eval_f(int, const double* x, bool, double& value) override {
    value = problem_.evaluate(x, nullptr);
    return true;
  }
  bool eval_grad_f(int, const double* x, bool, double* gradient) override {
    problem_.evaluate(x, gradient);
    return true;
  }
  bool eval_g(int, const double*, bool, int, double*) override { return true; }
  bool eval_jac_g(int, const double*, bool, int, int, int*, int*, double*) override { return true; }
  bool eval_h(int n, const double* x, bool, double factor, int, const double*, bool, int entries,
              int* rows, int* columns, double* values) override {
    if (values != nullptr) problem_.hessian(x, factor, values);
    for (int i = 0; values == nullptr && i < entries; ++i) {
      rows[i] = std::min(i, n - 1);
      columns[i] = i % n;
    }
    return true;
  }
  void finalize_solution(Ipopt::SolverReturn, int, const double* x, const double*, const double*,
                         int, const double*, const double*, double value, const Ipopt::IpoptData*,
                         Ipopt::IpoptCalculatedQuantities*) override {
    problem_.write(x, value, *plan_);
  }

 private:
  ScaledProblem problem_;
  Plan* plan_ = nullptr;
};

Solver ipopt(const Network& network) {
  auto* problem = new IpoptProblem(network);
  const Ipopt::SmartPtr<Ipopt::TNLP> owner = problem;
  const Ipopt::SmartPtr<Ipopt::IpoptApplication> solver = IpoptApplicationFactory();
  solver->Options()->SetIntegerValue("print_level", 0);
  solver->Options()->SetStringValue("sb", "yes");
  solver->Options()->SetNumericValue("tol", 1e-8);
  solver->Initialize("");
  return [problem, owner, solver](Plan& plan) {
    problem->write_to(plan);
    solver->OptimizeTNLP(owner);
  };
}
#endif

}  // namespace

void add_general_solvers() {
#ifdef RESTOCK_HAVE_NLOPT
  add_solver("nlopt", 100000, nlopt_lbfgs);
#endif
#ifdef RESTOCK_HAVE_CERES
  add_solver("ceres", 100000, ceres_lbfgs);
#endif
#ifdef RESTOCK_HAVE_IPOPT
  add_solver("ipopt", 2000, ipopt);
#endif
}

}  // namespace bench
