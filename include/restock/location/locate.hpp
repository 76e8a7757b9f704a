#pragma once

#include <cstdint>
#include <functional>
#include <restock/location/assignment.hpp>
#include <restock/location/detail/bound/tree.hpp>

namespace restock {

template <typename Scalar = double>
struct LocateProgress {
  int stage;  ///< 1 while locating without inventory; 2 with it.
  int iteration;
  double seconds;
  Scalar best_cost;        ///< Of the costs that this stage counts.
  Scalar lower_bound = 0;  ///< Of the same.
};

template <typename Scalar = double>
struct LocateOptions {
  Options<Scalar> levels{};
  std::uint64_t seed = 1;

  /// Rounds of bounding and searching in each stage. A stage also ends when neither the design nor
  /// the gap has improved for a quarter of them.
  int max_iterations = 1000;

  /// Seconds for both stages. A run that it cuts short is not repeatable.
  double time_limit = std::numeric_limits<double>::infinity();

  /// Called after every round, and a few times a second within one; returning false ends the search
  /// with the best so far.
  std::function<bool(const LocateProgress<Scalar>&)> progress{};

  /// Stop when the design is proved within this share of its cost. Under 1e-9 it counts as that.
  Scalar gap = Scalar(1) / 10000;

  /// Each customer's site in a design to start from. If it keeps the limits, the result costs no
  /// more.
  std::vector<Eigen::Index> start{};
};

namespace detail {

/// Two stages: without inventory, which gives `two_step_cost`, and then with it from that answer.
template <typename Scalar>
class Locator {
 public:
  Locator(const LocationProblem<Scalar>& problem, const LocateOptions<Scalar>& options)
      : problem_(problem),
        options_(options),
        gap_((std::max)({static_cast<double>(options.gap), 1e-9, 4 * rounding()})),
        reach_{static_cast<double>(normal_quantile(options.levels.min_service_level)),
               static_cast<double>(normal_point_at(options.levels.max_service_level).z)},
        budget_([this] { return report(); }) {}

  Design<Scalar> run() {
    const Instance full(problem_, options_.levels);
    const bool stocked = full.total.mean > 0;
    const Neighbours neighbours(full);
    Instance bare = full;
    for (Site<double>& site : bare.sites) site.holding_cost = 0;
    const Choice start(options_.start.begin(), options_.start.end());

    budget_.set_limit(options_.time_limit / (stocked ? 3 : 1));
    Incumbent first(
        bare, neighbours, [&](const Choice& choice) { return price(choice, false); }, options_.seed,
        budget_);
    const Choice nearest = nearest_sites(bare);
    begin(1, first, simple_bound(bare, nearest));
    first.descend_from(nearest);
    if (!start.empty()) first.descend_from(start);
    // With inventory to come, this stage is not worth a long proof.
    improve(bare, first, {0, 0}, options_.max_iterations / (stocked ? 40 : 4));
    if (!stocked || !is_finite(bound_))
      return finish(first.design().site_of(), first.design().site_of());

    budget_.set_limit(options_.time_limit);
    Incumbent joint(
        full, neighbours, [&](const Choice& choice) { return price(choice, true); }, options_.seed,
        budget_);
    joint.offer(first.design().site_of());
    if (!start.empty()) joint.offer(start);
    begin(2, joint, bound_);
    joint.descend_from(Choice(joint.design().site_of()));
    improve(full, joint, reach_, options_.max_iterations / 4);

    // A first stage that was cut short must not make the saving look larger.
    first.descend_from(joint.design().site_of());
    joint.offer(first.design().site_of());
    return finish(joint.design().site_of(), first.design().site_of());
  }

 private:
  /// The error of a design's cost, as a share of it.
  static double rounding() {
    return 64 * (std::max)(static_cast<double>(epsilon<Scalar>()), epsilon<double>());
  }

  static Choice nearest_sites(const Instance& instance) {
    Choice choice(instance.demands.size());
    for (std::size_t k = 0; k < choice.size(); ++k) {
      const double* const costs = instance.transport(k);
      choice[k] = position(std::min_element(costs, costs + instance.sites.size()) - costs);
    }
    return choice;
  }

  static double simple_bound(const Instance& instance, const Choice& nearest) {
    double bound = infinity<double>();
    for (const Site<double>& site : instance.sites) bound = (std::min)(bound, site.fixed_cost);
    for (std::size_t k = 0; k < instance.demands.size(); ++k)
      bound += instance.transport(k)[nearest[k]];
    return bound * (1 - epsilon<double>() * static_cast<double>(instance.demands.size()));
  }

  Design<Scalar> design_of(const Choice& choice) const {
    return Assignment<Scalar>(problem_, {choice.begin(), choice.end()}, options_.levels).design();
  }

  /// Even without its cost, the stock must fit.
  Priced price(const Choice& choice, bool with_stock) const {
    const Design<Scalar> design = design_of(choice);
    if (!with_stock || design.site_of.empty())
      return {static_cast<double>(design.fixed_cost + design.transport_cost), 0};
    return {static_cast<double>(design.total_cost()),
            static_cast<double>(
                normal_point_at(design.plan.service_level, design.plan.stockout_probability).z)};
  }

  void begin(int stage, const Incumbent& incumbent, double bound) {
    stage_ = stage;
    iteration_ = 1;
    incumbent_ = &incumbent;
    bound_ = bound;
  }

  bool report() {
    if (tree_ != nullptr) bound_ = (std::max)(bound_, tree_->lower_bound());
    const double cost = incumbent_->cost();
    return !options_.progress ||
           options_.progress({stage_, iteration_, budget_.seconds(), static_cast<Scalar>(cost),
                              static_cast<Scalar>((std::min)(bound_, cost))});
  }

  void improve(const Instance& instance, Incumbent& incumbent, const Range<double>& reach,
               int patience) {
    constexpr int kStepsPerRound = 200;
    Tree tree(instance, incumbent, reach, gap_ - 2 * rounding(), bound_, budget_);
    tree_ = &tree;
    double last_cost = infinity<double>();
    double last_gap = infinity<double>();
    for (int round = 0, idle = 0;
         round < options_.max_iterations && idle <= (std::max)(patience, 10) && !budget_.spent();
         ++round) {
      iteration_ = round + 1;
      for (int steps = 0; steps < kStepsPerRound && !tree.done() && !budget_.spent();)
        steps += tree.advance();
      for (int i = 0; i < 2 && !tree.done() && !budget_.spent(); ++i) incumbent.kick();
      budget_.report();
      if (tree.done()) break;
      const double gap = incumbent.cost() - tree.lower_bound();
      ++idle;
      if (incumbent.cost() < last_cost * (1 - gap_ / 10) || gap < 0.9 * last_gap)
        std::tie(last_cost, last_gap, idle) = std::tuple(incumbent.cost(), gap, 0);
    }
    bound_ = (std::max)(bound_, tree.lower_bound());
    tree_ = nullptr;
  }

  Design<Scalar> finish(const Choice& best, const Choice& two_step) const {
    Design<Scalar> design = design_of(best);
    const Scalar cost = design.total_cost();
    design.two_step_cost = (std::max)(design_of(two_step).total_cost(), cost);
    design.stopped_early = budget_.cut_short();
    design.lower_bound = (std::min)(static_cast<Scalar>(bound_ * (1 - rounding())), cost);
    if (design.site_of.empty() && !is_finite(bound_)) design.verdict = Verdict::none_exists;
    if (is_finite(cost) && cost - design.lower_bound <= static_cast<Scalar>(gap_) * cost)
      design.verdict = Verdict::proved;
    return design;
  }

  const LocationProblem<Scalar>& problem_;
  const LocateOptions<Scalar>& options_;
  double gap_;
  Range<double> reach_;
  Budget budget_;
  const Incumbent* incumbent_ = nullptr;
  const Tree* tree_ = nullptr;
  int stage_ = 1;
  int iteration_ = 1;
  double bound_ = 0;
};

}  // namespace detail

/// Opens sites and assigns each customer to one, for the least fixed, transport and inventory cost
/// with the service level optimised jointly, and bounds what any design could cost. The same seed
/// gives the same design, on any number of OpenMP threads.
template <typename Scalar>
Design<Scalar> locate(const LocationProblem<Scalar>& problem,
                      const detail::NoDeduce<LocateOptions<Scalar>>& options = {}) {
  detail::check_options(options.levels, problem.shortage());
  if (options.max_iterations < 0) throw std::invalid_argument("max_iterations is negative");
  if (!(options.time_limit > 0)) throw std::invalid_argument("time_limit must be positive");
  if (!(options.gap >= 0 && options.gap < 1))
    throw std::invalid_argument("gap must be at least 0 and under 1");
  if (!options.start.empty()) detail::check_sites_of(problem, options.start);
  return detail::Locator<Scalar>(problem, options).run();
}

}  // namespace restock
