#pragma once

#include <cstdint>
#include <functional>
#include <restock/location/assignment.hpp>
#include <restock/location/detail/bound/tree.hpp>

// Network design: which sites to open, and which of them serves each customer. Fewer sites pool
// more demand and so hold less stock, but are further from their customers; `locate` weighs the
// fixed, transport and inventory costs together. A local search finds designs, and a lower bound
// shows how much cheaper the best one could be. docs/location_model.md has the method.
namespace restock {

/// What `LocateOptions::progress` is told.
template <typename Scalar = double>
struct LocateProgress {
  int stage;               ///< 1 while locating without inventory; 2 with it.
  int iteration;           ///< The round within the stage, from 1.
  double seconds;          ///< Since `locate` began.
  Scalar best_cost;        ///< Of the costs that this stage counts.
  Scalar lower_bound = 0;  ///< Of the same.
};

/// How long `locate` searches, and from where.
template <typename Scalar = double>
struct LocateOptions {
  Options<Scalar> levels{};  ///< The bounds on the shared level, and the meaning of `max_stock`.
  std::uint64_t seed = 1;    ///< Of the search's random changes.

  /// Rounds of bounding and searching in each stage. A stage also ends when neither the design nor
  /// the gap has improved for a quarter of them, or a fortieth in the first stage; but at least 10.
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

/// Counts the rounds in a row that have neither improved the design nor narrowed the gap.
class IdleRounds {
 public:
  /// `wanted_gap` is the share of the cost that may stay unproved.
  explicit IdleRounds(double wanted_gap) : wanted_gap_(wanted_gap) {}

  int count() const { return count_; }

  void record(double cost, double bound) {
    // Tuned: progress is a fall in the cost by a tenth of the wanted gap, or in the gap by a tenth
    // of itself. Asking for more ends a stage sooner.
    constexpr double kGapDivisor = 10;
    constexpr double kNarrowing = 0.9;
    const double gap = cost - bound;
    if (cost < cost_ * (1 - wanted_gap_ / kGapDivisor) || gap < kNarrowing * gap_) {
      cost_ = cost;
      gap_ = gap;
      count_ = 0;
    } else {
      ++count_;
    }
  }

 private:
  double wanted_gap_;
  int count_ = 0;

  // At the last progress.
  double cost_ = infinity<double>();
  double gap_ = infinity<double>();
};

/// Two stages: without inventory, which gives `two_step_cost`, and then with it from that answer.
/// It joins the search, the bound and the evaluator's pricing of whole designs.
template <typename Scalar>
class Locator {
 public:
  Locator(const LocationProblem<Scalar>& problem, const LocateOptions<Scalar>& options)
      : problem_(problem),
        options_(options),
        start_(options.start.begin(), options.start.end()),
        gap_((std::max)({static_cast<double>(options.gap), kLeastGap, 2 * allowance()})),
        budget_([this] { return report(); }) {}

  Design<Scalar> run() {
    const Instance full(problem_, options_.levels);
    const bool has_demand = full.total.mean > 0;
    const Neighbours neighbours(full);
    Instance without_stock = full;
    for (Site<double>& site : without_stock.sites) site.holding_cost = 0;

    Incumbent first(
        without_stock, neighbours,
        [&](const Choice& choice) { return price_without_stock(choice); }, options_.seed, budget_);
    run_first_stage(without_stock, first, has_demand);
    const Choice& two_step = first.design().site_of();
    const bool none_exists = !is_finite(bound_);
    if (!has_demand || none_exists) return finish(two_step, two_step);

    Incumbent joint(
        full, neighbours, [&](const Choice& choice) { return price_with_stock(choice); },
        options_.seed, budget_);
    run_second_stage(full, joint, two_step);

    // A first stage that was cut short must not make the saving look larger.
    first.descend_from(joint.design().site_of());
    joint.offer(first.design().site_of());
    return finish(joint.design().site_of(), first.design().site_of());
  }

 private:
  /// Tuned: it keeps the gap well above the tolerances of the bound and the solvers.
  static constexpr double kLeastGap = 1e-9;

  /// Tuned: a stage ends once it has been idle for a quarter of `max_iterations`. Waiting longer
  /// proves more designs, and spends more time on those that cannot be proved.
  static constexpr int kPatienceDivisor = 4;

  /// The error of a design's cost, as a share of it.
  static double rounding() {
    constexpr double kRoundings = 64;  // Tuned: more only lowers the bound that is reported.
    return kRoundings * (std::max)(static_cast<double>(epsilon<Scalar>()), epsilon<double>());
  }

  /// The part of the gap that is left to rounding, once in the cost and once in the bound. The gap
  /// is at least twice this, so that the tree has half of it or more.
  static double allowance() { return 2 * rounding(); }

  /// With a second stage to come, the first is not worth a long proof.
  void run_first_stage(const Instance& instance, Incumbent& incumbent, bool has_second) {
    // Tuned: it then gets a third of the time, and a tenth of the usual patience. More makes
    // `two_step_cost` surer, and leaves less time for the design itself.
    constexpr int kTimeDivisor = 3;
    constexpr int kHurriedPatienceDivisor = 40;
    budget_.set_limit(has_second ? options_.time_limit / kTimeDivisor : options_.time_limit);
    const Choice nearest = nearest_sites(instance);
    begin_stage(1, incumbent);
    bound_ = cost_floor(instance, nearest);
    incumbent.descend_from(nearest);
    if (!start_.empty()) incumbent.descend_from(start_);
    // Without inventory the level costs nothing, so one is enough.
    improve(instance, incumbent, {0, 0},
            options_.max_iterations / (has_second ? kHurriedPatienceDivisor : kPatienceDivisor));
  }

  /// Inventory only adds to the cost, so the first stage's bound still holds.
  void run_second_stage(const Instance& instance, Incumbent& incumbent, const Choice& two_step) {
    budget_.set_limit(options_.time_limit);
    incumbent.offer(two_step);
    if (!start_.empty()) incumbent.offer(start_);
    begin_stage(2, incumbent);
    incumbent.descend_from(Choice(incumbent.design().site_of()));  // A copy, as the design changes.
    improve(instance, incumbent, instance.reach, options_.max_iterations / kPatienceDivisor);
  }

  Design<Scalar> design_of(const Choice& choice) const {
    return Assignment<Scalar>(problem_, {choice.begin(), choice.end()}, options_.levels).design();
  }

  /// The stock must still fit, or the cost is infinite.
  Priced price_without_stock(const Choice& choice) const {
    const Design<Scalar> design = design_of(choice);
    return {static_cast<double>(design.fixed_cost + design.transport_cost), 0};
  }

  Priced price_with_stock(const Choice& choice) const {
    const Design<Scalar> design = design_of(choice);
    if (design.site_of.empty()) return {infinity<double>(), 0};
    return {static_cast<double>(design.total_cost()),
            static_cast<double>(
                normal_point_at(design.plan.service_level, design.plan.stockout_probability).z)};
  }

  void begin_stage(int stage, const Incumbent& incumbent) {
    stage_ = stage;
    iteration_ = 1;
    incumbent_ = &incumbent;
  }

  /// Returns whether to go on.
  bool report() {
    if (tree_ != nullptr) bound_ = (std::max)(bound_, tree_->lower_bound());
    const double cost = incumbent_->cost();
    return !options_.progress ||
           options_.progress({stage_, iteration_, budget_.seconds(), static_cast<Scalar>(cost),
                              static_cast<Scalar>((std::min)(bound_, cost))});
  }

  /// Takes turns at raising the bound and kicking the design, until the proof, a limit, or more
  /// than `patience` idle rounds.
  void improve(const Instance& instance, Incumbent& incumbent, const Range<double>& reach,
               int patience) {
    // Tuned: how a round's time is shared between the bound and the search.
    constexpr int kStepsPerRound = 200;
    constexpr int kKicksPerRound = 2;
    // Tuned: with stores the replies make poorer designs, so once they stall the search does more.
    constexpr int kKicksWithStores = 20;
    // Tuned: it keeps a small `max_iterations` from ending a stage at its first idle round.
    constexpr int kLeastPatience = 10;
    Tree tree(instance, incumbent, reach, gap_ - allowance(), bound_, budget_);
    tree_ = &tree;
    const auto goes_on = [&] { return !tree.done() && !budget_.spent(); };
    IdleRounds idle(gap_);
    for (int round = 0; round < options_.max_iterations; ++round) {
      if (idle.count() > (std::max)(patience, kLeastPatience) || budget_.spent()) break;
      iteration_ = round + 1;
      for (int steps = 0; steps < kStepsPerRound && goes_on();) steps += tree.advance();
      const int kicks = instance.has_stores && idle.count() > 0 ? kKicksWithStores : kKicksPerRound;
      for (int kick = 0; kick < kicks && goes_on(); ++kick) incumbent.kick();
      budget_.report();
      if (tree.done()) break;
      idle.record(incumbent.cost(), tree.lower_bound());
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
  Choice start_;
  double gap_;
  Budget budget_;

  // The stage under way, for `report`.
  const Incumbent* incumbent_ = nullptr;
  const Tree* tree_ = nullptr;
  int stage_ = 1;
  int iteration_ = 1;
  double bound_ = 0;
};

}  // namespace detail

/// Opens sites and assigns each customer to one, for the least fixed, transport and inventory cost
/// with the service level optimised jointly, and bounds what any design could cost. The same seed
/// gives the same design, on any number of OpenMP threads. Where it finds no design that keeps the
/// limits, the verdict says so and nothing is thrown.
///
/// Throws `std::invalid_argument` for a bad option, a `start` of the wrong length, or a
/// `min_service_level` under 0.5 where a site limits its orders or stock; and `InvalidField` for a
/// `start` with a forbidden pair or a site that does not exist. What `progress` throws passes
/// through.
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
