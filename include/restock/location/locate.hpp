#pragma once

#include <cstdint>
#include <functional>
#include <restock/location/detail/neighbourhoods.hpp>
#include <restock/location/problem.hpp>

namespace restock {

template <typename Scalar = double>
struct LocateProgress {
  int stage;  ///< 1 while locating without inventory; 2 with it.
  int iteration;
  double seconds;
  Scalar best_cost;  ///< Of the costs that this stage counts.
};

template <typename Scalar = double>
struct LocateOptions {
  Options<Scalar> levels{};
  std::uint64_t seed = 1;
  int max_iterations = 1000;  ///< Kicks in each stage.

  /// Seconds for both stages. A run that it cuts short is not repeatable.
  double time_limit = std::numeric_limits<double>::infinity();

  /// Called after every iteration; returning false ends the search with the best so far.
  std::function<bool(const LocateProgress<Scalar>&)> progress{};
};

/// The best network found. It is a heuristic's answer: the plan is optimal for the assignment, but
/// the assignment is not proved.
template <typename Scalar = double>
struct Design {
  std::vector<Eigen::Index> site_of{};  ///< Per customer.
  Scalar fixed_cost = 0;
  Scalar transport_cost = 0;
  Plan<Scalar> plan{};  ///< One entry per site; idle where the site is closed.

  /// The total cost of locating first and stocking afterwards; never under `total_cost()`.
  Scalar two_step_cost = 0;
  bool stopped_early = false;  ///< By the time limit or the callback.

  Scalar total_cost() const { return fixed_cost + transport_cost + plan.cost.total(); }
};

namespace detail {

/// Iterated local search in two stages: without inventory, then with it from that answer.
template <typename Scalar>
class Locator {
 public:
  Locator(const LocationProblem<Scalar>& problem, const LocateOptions<Scalar>& options)
      : problem_(problem), options_(options) {}

  Design<Scalar> run() {
    bool has_demand = false;
    std::vector<Eigen::Index> nearest(problem_.customers().size());
    for (std::size_t k = 0; k < nearest.size(); ++k) {
      problem_.transport().col(static_cast<Eigen::Index>(k)).minCoeff(&nearest[k]);
      has_demand = has_demand || problem_.customers()[k].demand_mean > 0;
    }
    Design<Scalar> best = stage(1, nearest, options_.time_limit / (has_demand ? 3 : 1));
    const Scalar two_step_cost = best.total_cost();
    if (has_demand && !cancelled_) {
      Design<Scalar> joint = stage(2, best.site_of, options_.time_limit);
      if (joint.total_cost() < two_step_cost) best = std::move(joint);
    }
    best.two_step_cost = two_step_cost;
    best.stopped_early = cancelled_ || timed_out_;
    return best;
  }

 private:
  Design<Scalar> stage(int number, const std::vector<Eigen::Index>& start, double limit) {
    Assignment<Scalar> state(problem_, start,
                             number == 1 ? std::nullopt : std::optional(options_.levels));
    LocalSearch<Scalar> search(state, options_.seed, watch_, limit);
    search.descend();
    std::vector<Eigen::Index> best = state.site_of();
    std::vector<Eigen::Index> current = best;
    Scalar best_cost = state.cost();
    Scalar current_cost = best_cost;
    for (int i = 0; i < options_.max_iterations && !cancelled_ && !search.out_of_time(); ++i) {
      search.kick();
      search.descend();
      if (state.cost() < best_cost) {
        best = state.site_of();
        best_cost = state.cost();
      }
      // Now and then a worse design is kept, to cross to another valley; later the best returns.
      if (i % 100 == 99) state.assign(best);
      if (i % 100 == 99 || state.cost() <= current_cost || search.draw(10) == 0) {
        current = state.site_of();
        current_cost = state.cost();
      } else {
        state.assign(current);
      }
      cancelled_ =
          options_.progress && !options_.progress({number, i + 1, watch_.seconds(), best_cost});
    }
    timed_out_ = timed_out_ || search.out_of_time();
    state.assign(best);
    return {best, state.fixed_cost(), state.transport_cost(),
            solve(problem_.network(best), options_.levels)};
  }

  const LocationProblem<Scalar>& problem_;
  const LocateOptions<Scalar>& options_;
  Stopwatch watch_;
  bool cancelled_ = false;
  bool timed_out_ = false;
};

}  // namespace detail

/// Opens sites and assigns each customer to one, for the least fixed, transport and inventory cost
/// with the service level optimised jointly. The same seed gives the same design.
template <typename Scalar>
Design<Scalar> locate(const LocationProblem<Scalar>& problem,
                      const detail::NoDeduce<LocateOptions<Scalar>>& options = {}) {
  detail::check_options(options.levels, problem.shortage());
  if (options.max_iterations < 0) throw std::invalid_argument("max_iterations is negative");
  if (!(options.time_limit > 0)) throw std::invalid_argument("time_limit must be positive");
  return detail::Locator<Scalar>(problem, options).run();
}

}  // namespace restock
