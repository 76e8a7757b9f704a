#pragma once

#include <array>
#include <optional>
#include <restock/solve/detail/level_interval.hpp>
#include <restock/solve/detail/normal_plan.hpp>
#include <restock/solve/detail/plan_writer.hpp>
#include <vector>

// The cheapest shared level for any limits, and any demand whose cost has a closed form in Q. The
// cost can then have several dips, or steps, so the search is a branch and bound: an interval of
// levels is cut in two until its lower bound, its "floor", shows that it holds nothing cheaper than
// the best level so far.
//
// Levels are spaced by their log-odds ln(δ/(1 − δ)), which spreads out those near 0 and 1. A smooth
// cost has, as a rule, one dip; secant steps find it first, and the search has only to prove it.
namespace restock::detail {

template <typename Scalar>
class LevelSearch {
 public:
  /// Throws `InvalidField` if some `max_stock` leaves no plan.
  LevelSearch(const Network<Scalar>& network, const Options<Scalar>& options)
      : network_(network),
        storage_(options),
        lowest_(normal_point_at(options.min_service_level)),
        highest_(highest_level(network, options, storage_)),
        storage_caps_level_(highest_.level < options.max_service_level),
        sampler_(network, storage_),
        best_(highest_) {}

  void run(Plan<Scalar>& plan) {
    Samples ends(2 * position(network_.size()));
    const Interval whole = sample_ends(ends);
    const bool flat = whole.changing.empty();
    if (!flat && !whole.any_steps && !whole.any_unknown) {
      search_smooth(whole);
    } else {
      explore(whole, 0);
      if (whole.any_unknown) polish_by_cost();
    }
    write(flat, plan);
  }

 private:
  using Point = NormalPoint<Scalar>;
  using Interval = LevelInterval<Scalar>;
  using Span = typename Interval::Span;
  using Samples = std::vector<Sample<Scalar>>;

  /// The whole network at one level.
  struct Probe {
    Point at;
    Scalar cost = 0;
    // The cost's slope in the level is holding − penalty, where every density is known.
    Scalar holding = 0;
    Scalar penalty = 0;

    /// Nearly the log-odds less that of the dip.
    Scalar imbalance() const { return log(holding / penalty); }
  };

  /// Tuned: without a density the bound closes too slowly to follow to the end. This depth spaces
  /// the levels 0.003 apart in log-odds under the default bounds, and each one more doubles the
  /// work; `cost_gap` reports what is left.
  static constexpr int kUnknownDepth = 13;

  // Tuned: these only make sure that the search ends. What they cut short shows in `cost_gap`.
  static constexpr int kMaxDepth = 64;
  static constexpr int kMaxEvaluations = 1000000;

  static Scalar log_odds(const Point& at) { return log(at.level / at.tail); }

  static Point level_of(const Scalar& log_odds) {
    const Scalar odds = exp(log_odds);
    return normal_point_at<Scalar>(odds / (1 + odds), 1 / (1 + odds));
  }

  void consider(const Point& at, const Scalar& cost) {
    ++evaluations_;
    finite_ = finite_ && is_finite(cost);
    if (!(cost < best_cost_)) return;
    best_ = at;
    best_cost_ = cost;
  }

  /// The interval of all allowed levels. It points into `ends`, which takes two per warehouse.
  Interval sample_ends(Samples& ends) {
    Interval whole{lowest_, highest_};
    Range<Scalar> cost{0, 0};
    for (Eigen::Index i = 0; i < network_.size(); ++i) {
      Sample<Scalar>& low = ends[2 * position(i)];
      Sample<Scalar>& high = ends[2 * position(i) + 1];
      high = sampler_.sample(i, highest_);
      low = sampler_.sample(i, lowest_, &high);
      cost.low += low.cost;
      cost.high += high.cost;
      whole.add(sampler_, {i, &low, &high});
    }
    consider(highest_, cost.high);
    consider(lowest_, cost.low);
    return whole;
  }

  void search_smooth(const Interval& whole) {
    // Tuned, in log-odds: a best level further than this from the pivot lies in another dip, and is
    // worth a second descent.
    constexpr double kOtherDip = 1e-4;
    // Tuned, in epsilons: costs this close count as equal, and then the dip has the truer level.
    constexpr int kRounding = 256;
    const Terms<Scalar>& t = terms(network_);
    Probe dip =
        descend(log_odds(normal_point(first_guess(t.wilson(), t.spread(), network_.shortage()))));
    pivot_ = log_odds(best_);
    explore(whole, 0);
    if (abs(log_odds(best_) - *pivot_) > Scalar(kOtherDip)) dip = descend(log_odds(best_));
    if (dip.cost <= best_cost_ + kRounding * epsilon<Scalar>() * abs(best_cost_)) best_ = dip.at;
  }

  /// `flat` says that all levels give the same plan, so that no bound holds it.
  void write(bool flat, Plan<Scalar>& plan) const {
    write_best_plan(network_, best_, storage_, plan);
    plan.iterations = evaluations_;
    if (!flat && best_.level == lowest_.level) plan.bound = Bound::lower;
    if (!flat && best_.level == highest_.level && !storage_caps_level_) plan.bound = Bound::upper;
    const Scalar gap = std::max<Scalar>(best_cost_ - least_floor_, 0);
    certify(plan, finite_ ? plan.status : Status::non_finite, gap, Scalar(1));
  }

  // The branch and bound.

  void explore(const Interval& interval, int depth) {  // NOLINT(misc-no-recursion): kMaxDepth.
    const Range<Scalar> ends{log_odds(interval.low), log_odds(interval.high)};
    const Point cut = level_of(choose_cut(ends));
    // Between neighbouring numbers there is no level left to try.
    if (!interval.surrounds(cut)) return;
    const Scalar floor = interval.floor(sampler_);
    if (interval.changing.empty() || rules_out(floor) || must_stop(interval, depth)) {
      least_floor_ = (std::min)(least_floor_, floor);
      return;
    }
    Samples at_cut;
    const std::array<Interval, 2> parts = split(interval, ends, cut, at_cut);
    // The part with the lower floor goes first: a cheap level there may rule the other out.
    const std::size_t first = parts[1].floor(sampler_) < parts[0].floor(sampler_) ? 1 : 0;
    explore(parts[first], depth + 1);
    explore(parts[1 - first], depth + 1);
  }

  /// Where to cut, in log-odds: at the pivot if it is inside, and else in the middle. But the bound
  /// can rule out an interval that is many times as wide as its distance from the dip. So with the
  /// pivot at one end, a sliver is cut off there, and the rest is likely to go in one piece.
  Scalar choose_cut(const Range<Scalar>& ends) const {
    // Tuned, as parts of the width: how near the pivot must be to count as at an end, and the
    // sliver. A thinner one closes in faster, but the rest must more often be cut again.
    constexpr int kAtEnd = 1024;
    constexpr int kSliver = 32;
    if (!pivot_) return (ends.low + ends.high) / 2;
    const Scalar width = ends.high - ends.low;
    if (abs(ends.low - *pivot_) < width / kAtEnd) return ends.low + width / kSliver;
    if (abs(ends.high - *pivot_) < width / kAtEnd) return ends.high - width / kSliver;
    if (ends.low < *pivot_ && *pivot_ < ends.high) return *pivot_;
    return ends.low + width / 2;
  }

  /// Whether an interval with this floor holds nothing worth finding.
  bool rules_out(const Scalar& floor) const {
    // Relative to the cost. Where a descent has fixed the level, the search need only reach half of
    // the 1e-9 that `certify` takes as proof.
    constexpr double kToProve = 5e-10;
    // Tuned: otherwise the search fixes the level itself, and a smaller one buys digits with cuts.
    constexpr double kToFind = 1e-11;
    constexpr int kRounding = 16;  // Tuned, in epsilons: the least that a short type can resolve.
    const Scalar tolerance =
        std::max<Scalar>(Scalar(pivot_ ? kToProve : kToFind), kRounding * epsilon<Scalar>());
    return floor >= best_cost_ - tolerance * abs(best_cost_);
  }

  bool must_stop(const Interval& interval, int depth) const {
    // Steps are followed to the full depth, as the cheapest level is often at the edge of one.
    const int limit = interval.any_unknown && !interval.any_steps ? kUnknownDepth : kMaxDepth;
    return !finite_ || depth >= limit || evaluations_ >= kMaxEvaluations;
  }

  /// Prices the level `cut`, and returns the parts below and above it. They point into `at_cut`.
  std::array<Interval, 2> split(const Interval& interval, const Range<Scalar>& ends,
                                const Point& cut, Samples& at_cut) {
    // Tuned, in log-odds: a cut this near is the pivot but for rounding.
    constexpr double kAtPivot = 1e-6;
    at_cut.reserve(interval.changing.size());  // So that no sample moves.
    std::array<Interval, 2> parts = {Interval{interval.low, cut, interval.constant_cost},
                                     Interval{cut, interval.high, interval.constant_cost}};
    for (Interval& part : parts) part.changing.reserve(interval.changing.size());
    const bool at_pivot = pivot_ && abs(log_odds(cut) - *pivot_) < Scalar(kAtPivot);
    const bool low_is_nearer = 2 * log_odds(cut) < ends.low + ends.high;
    Scalar cost = interval.constant_cost;
    for (const Span& span : interval.changing) {
      const Sample<Scalar>* nearby = nearest_sample(span, at_pivot, low_is_nearer);
      const Sample<Scalar>& here =
          at_cut.emplace_back(sampler_.sample(span.warehouse, cut, nearby));
      cost += here.cost;
      parts[0].add(sampler_, {span.warehouse, span.low, &here});
      parts[1].add(sampler_, {span.warehouse, &here, span.high});
    }
    consider(cut, cost);
    return parts;
  }

  /// The sample from which the quantile at a cut is found soonest.
  inline const Sample<Scalar>* nearest_sample(const Span& span, bool at_pivot,
                                              bool low_is_nearer) const {
    if (at_pivot) return &last_probe_[position(span.warehouse)];
    // Counted demand has a quick way only downwards.
    const bool counted = sampler_.profile(span.warehouse).shape == Shape::steps;
    return low_is_nearer && !counted ? span.low : span.high;
  }

  // The local steps.

  Point allowed_level(const Scalar& wanted_log_odds) const {
    if (wanted_log_odds <= log_odds(lowest_)) return lowest_;
    if (wanted_log_odds >= log_odds(highest_)) return highest_;
    return level_of(wanted_log_odds);
  }

  /// Prices the allowed level nearest to these log-odds.
  Probe probe(const Scalar& wanted_log_odds) {
    Probe result{allowed_level(wanted_log_odds)};
    const bool first = last_probe_.empty();
    last_probe_.resize(position(network_.size()));
    for (Eigen::Index i = 0; i < network_.size(); ++i) {
      Sample<Scalar>& here = last_probe_[position(i)];
      here = sampler_.sample(i, result.at, first ? nullptr : &here);
      result.cost += here.cost;
      if (sampler_.profile(i).shape != Shape::unimodal) continue;
      const Scalar& h = network_.warehouse(i).holding_cost;
      const Scalar holding_per_r =
          network_.shortage() == Shortage::backorders ? h : Scalar(h * result.at.level);
      result.holding += (here.rent + holding_per_r) / here.density;
      result.penalty += here.price * result.at.tail / here.density;
    }
    consider(result.at, result.cost);
    return result;
  }

  /// Secant steps from the log-odds `start` to where the slope is 0. The cost is flat there, and
  /// alone would fix only half the level's digits.
  Probe descend(const Scalar& start) {
    // Tuned: they keep a poor secant from costing much. The proof does not rest on them.
    constexpr int kMaxSteps = 10;
    constexpr int kLongestStep = 2;  // In log-odds.
    constexpr double kLeastRate = 0.02;
    constexpr int kGreatestRate = 1000;
    Probe last = probe(start);
    Scalar rate = 1;  // The slope of the imbalance in the log-odds.
    for (int i = 0; i < kMaxSteps && is_finite(last.imbalance()); ++i) {
      const Scalar step = std::clamp<Scalar>(-last.imbalance() / rate, -kLongestStep, kLongestStep);
      if (abs(step) <= default_tolerance<Scalar>()) break;
      const Probe next = probe(log_odds(last.at) + step);
      const Scalar moved = log_odds(next.at) - log_odds(last.at);
      if (moved == 0) break;
      rate = std::clamp<Scalar>((next.imbalance() - last.imbalance()) / moved, Scalar(kLeastRate),
                                kGreatestRate);
      last = next;
    }
    return last;
  }

  /// Where no slope is known: tries a level on each side of the best, at distances that halve from
  /// the spacing at which the search stopped.
  void polish_by_cost() {
    // Tuned, in √epsilon: a flat cost cannot tell levels apart that are much closer.
    constexpr int kLeastRadius = 4;
    Scalar radius = (log_odds(highest_) - log_odds(lowest_)) / (1 << kUnknownDepth);
    for (int i = 0; i < kMaxDepth && radius > kLeastRadius * sqrt(epsilon<Scalar>()); ++i) {
      radius /= 2;
      const Scalar centre = log_odds(best_);
      for (const Scalar& side : {Scalar(centre - radius), Scalar(centre + radius)}) {
        const Scalar before = best_cost_;
        if (probe(side).cost < before) break;
      }
    }
  }

  const Network<Scalar>& network_;
  Storage<Scalar> storage_;
  Point lowest_;
  Point highest_;
  bool storage_caps_level_;  ///< `highest_` is under the options' own.
  LevelSampler<Scalar> sampler_;
  Point best_;
  Scalar best_cost_ = infinity<Scalar>();
  Scalar least_floor_ = infinity<Scalar>();  ///< Of the intervals that were not cut further.
  std::optional<Scalar> pivot_;  ///< For a smooth cost, the best log-odds after the first descent.
  Samples last_probe_;
  int evaluations_ = 0;
  bool finite_ = true;  ///< Every cost so far has been.
};

}  // namespace restock::detail
