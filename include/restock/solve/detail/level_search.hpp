#pragma once

#include <array>

#include <restock/solve/detail/interval_bound.hpp>
#include <restock/solve/detail/normal_plan.hpp>
#include <restock/solve/detail/plan_writer.hpp>
#include <vector>

namespace restock::detail {

/// Branch and bound over the service level, for costs that can have several dips or steps.
///
/// An interval is cut in two, in the log-odds, until its bound shows that it holds nothing cheaper.
/// Only warehouses whose reorder point differs between its ends are evaluated again, so discrete
/// demand gets cheaper as the intervals shrink.
template <typename Scalar>
class LevelSearch {
 public:
  LevelSearch(const Network<Scalar>& network, const Options<Scalar>& options)
      : network_(network),
        storage_(options),
        lowest_(normal_point_at(options.min_service_level)),
        highest_(highest_level(network, options, storage_)),
        crowded_(highest_.level < options.max_service_level),
        best_(highest_) {
    for (Eigen::Index i = 0; i < network.size(); ++i)
      by_hazard_ = by_hazard_ && DistributionAccess::has_monotone_hazard(network.distribution(i));
    profiles_.reserve(position(network.size()));
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      profiles_.push_back(profile(network, i, by_hazard_));
      rooms_.push_back(storage_.room(network, i));
    }
  }

  void run(Plan<Scalar>& plan) {
    std::vector<Sample<Scalar>> ends(2 * profiles_.size());
    Interval whole{lowest_, highest_};
    Range<Scalar> cost{0, 0};
    for (Eigen::Index i = 0; i < network_.size(); ++i) {
      const Sample<Scalar>& high = ends[2 * position(i) + 1] = sample_at(i, highest_);
      const Sample<Scalar>& low = ends[2 * position(i)] = sample_at(i, lowest_, &high);
      cost.low += low.cost;
      cost.high += high.cost;
      add(whole, {i, &low, &high});
    }
    consider(highest_, cost.high);
    consider(lowest_, cost.low);
    const bool flat = whole.open.empty();
    // A smooth cost has, as a rule, one dip. Then the search has only to prove it.
    const bool smooth = !flat && !whole.stepped && !whole.unknown;
    const Terms<Scalar>& t = terms(network_);
    if (smooth) descend(log_odds(first_point(t.wilson(), t.spread(), network_.shortage())));
    pivot_ = log_odds(best_);
    explore(whole, 0);
    if (whole.unknown) polish_by_cost();
    if (smooth && abs(log_odds(best_) - pivot_) > Scalar(1e-4)) descend(log_odds(best_));
    if (smooth && settled_ &&
        settled_->cost <= best_cost_ + 256 * epsilon<Scalar>() * abs(best_cost_))
      best_ = settled_->at;

    write_best_plan(network_, best_, storage_, plan);
    plan.iterations = evaluations_;
    if (!flat && best_.level == lowest_.level) plan.bound = Bound::lower;
    if (!flat && best_.level == highest_.level && !crowded_) plan.bound = Bound::upper;
    const Status status = finite_ ? plan.status : Status::non_finite;
    // The search proves the least planning cost, which says nothing certain of a corrected one.
    const bool corrected = !network_.all_normal() && any_reviewed(network_);
    certify<Scalar>(plan, status, corrected ? Scalar(-1) : std::max<Scalar>(best_cost_ - floor_, 0),
                    Scalar(1));
  }

 private:
  struct Span {
    Eigen::Index warehouse;
    const Sample<Scalar>* low;
    const Sample<Scalar>* high;
  };

  struct Interval {
    NormalPoint<Scalar> low;
    NormalPoint<Scalar> high;
    std::vector<Span> open{};  ///< The warehouses that change inside it.
    Scalar settled = 0;        ///< The cost of the rest.
    IntervalBound<Scalar> bound{};
    bool stepped = false;
    bool unknown = false;

    Scalar floor(bool by_hazard) const {
      using std::log1p;
      // Of a level and its tail, the smaller has the digits.
      const bool under_half = high.level < high.tail;
      const Scalar width =
          under_half ? Scalar(high.level - low.level) : Scalar(low.tail - high.tail);
      return settled + bound.total(by_hazard ? Scalar(log1p(width / high.tail)) : width);
    }

    bool surrounds(const NormalPoint<Scalar>& at) const {
      return at.level < at.tail ? low.level < at.level && at.level < high.level
                                : low.tail > at.tail && at.tail > high.tail;
    }
  };

  // Without a density the bound closes too slowly to follow to the end. This depth spaces the
  // levels 0.003 apart in log-odds under the default bounds; `cost_gap` reports what is left.
  // Steps are still followed further, as the cheapest level is often at the edge of one.
  static constexpr int kUnknownDepth = 13;
  static constexpr int kMaxDepth = 64;
  static constexpr int kMaxEvaluations = 1000000;

  static Scalar log_odds(const NormalPoint<Scalar>& at) { return log(at.level / at.tail); }

  static NormalPoint<Scalar> point_at(const Scalar& log_odds) {
    const Scalar odds = exp(log_odds);
    return normal_point_at<Scalar>(odds / (1 + odds), 1 / (1 + odds));
  }

  Sample<Scalar> sample_at(Eigen::Index i, const NormalPoint<Scalar>& at,
                           const Sample<Scalar>* nearby = nullptr) const {
    Sample<Scalar> here =
        sample(network_, i, at, rooms_[position(i)], nearby != nullptr ? &nearby->cover : nullptr);
    if (profiles_[position(i)].by_hazard) here.density /= at.tail;
    return here;
  }

  void add(Interval& interval, const Span& span) const {
    if (span.low->cover.reorder_point == span.high->cover.reorder_point &&
        span.low->cost == span.high->cost) {
      interval.settled += span.low->cost;
      return;
    }
    const Profile<Scalar>& shape = profiles_[position(span.warehouse)];
    interval.open.push_back(span);
    const Warehouse<Scalar>& w = network_.warehouses()[position(span.warehouse)];
    const Scalar& room = rooms_[position(span.warehouse)];
    if (is_finite(room)) {
      // Packs meet the storage in steps, which a rent cannot follow, but a cap can.
      const Scalar cap =
          w.order_multiple > 0 ? Scalar(room - span.low->cover.reorder_point) : w.max_order;
      const Scalar rent = (std::min)(span.low->rent, span.high->rent);
      interval.bound.add(w.holding_cost, network_.shortage(), shape,
                         loosened(*span.low, w, room, cap, rent),
                         loosened(*span.high, w, room, cap, rent), rent);
    } else {
      interval.bound.add(w.holding_cost, network_.shortage(), shape, *span.low, *span.high);
    }
    interval.stepped = interval.stepped || shape.shape == Shape::steps;
    interval.unknown = interval.unknown || shape.shape == Shape::unknown;
  }

  void consider(const NormalPoint<Scalar>& at, const Scalar& cost) {
    ++evaluations_;
    finite_ = finite_ && is_finite(cost);
    if (!(cost < best_cost_)) return;
    best_ = at;
    best_cost_ = cost;
  }

  /// An interval can be cleared if it is many times as wide as it is far from the optimum.
  Scalar cut_near_pivot(const Scalar& low, const Scalar& high) const {
    const Scalar width = high - low;

    if (abs(low - pivot_) < width / 1024) return low + width / 32;
    if (abs(high - pivot_) < width / 1024) return high - width / 32;
    return low < pivot_ && pivot_ < high ? pivot_ : Scalar(low + width / 2);
  }

  void explore(const Interval& interval, int depth) {  // NOLINT(misc-no-recursion): kMaxDepth.
    const Scalar floor = interval.floor(by_hazard_);
    // Where the slope has fixed the level already, the search need only reach the proof.
    const Scalar tolerance =
        std::max<Scalar>(Scalar(settled_ ? 5e-10 : 1e-11), 16 * epsilon<Scalar>());
    const Scalar low = log_odds(interval.low);
    const Scalar high = log_odds(interval.high);
    const NormalPoint<Scalar> middle =
        point_at(settled_ ? cut_near_pivot(low, high) : Scalar((low + high) / 2));
    // Between neighbouring numbers there is no level left to try.
    if (!interval.surrounds(middle)) return;
    if (interval.open.empty() || !finite_ || floor >= best_cost_ - tolerance * abs(best_cost_) ||
        depth >= (interval.unknown && !interval.stepped ? kUnknownDepth : kMaxDepth) ||
        evaluations_ >= kMaxEvaluations) {
      floor_ = (std::min)(floor_, floor);
      return;
    }

    std::vector<Sample<Scalar>> samples;
    samples.reserve(interval.open.size());  // Spans point into it.
    std::array<Interval, 2> halves = {Interval{interval.low, middle},
                                      Interval{middle, interval.high}};
    halves[0].settled = halves[1].settled = interval.settled;
    for (Interval& half : halves) half.open.reserve(interval.open.size());
    Scalar cost = interval.settled;
    const bool at_pivot = settled_ && abs(log_odds(middle) - pivot_) < Scalar(1e-6);
    const bool lower_is_nearer = 2 * log_odds(middle) < low + high;
    for (const Span& span : interval.open) {
      // Counts can only step down.
      const bool from_low =
          lower_is_nearer && profiles_[position(span.warehouse)].shape != Shape::steps;
      const Sample<Scalar>* nearby = at_pivot   ? &probed_[position(span.warehouse)]
                                     : from_low ? span.low
                                                : span.high;
      const Sample<Scalar>& inside =
          samples.emplace_back(sample_at(span.warehouse, middle, nearby));
      cost += inside.cost;
      add(halves[0], {span.warehouse, span.low, &inside});
      add(halves[1], {span.warehouse, &inside, span.high});
    }
    consider(middle, cost);
    const std::size_t first = halves[1].floor(by_hazard_) < halves[0].floor(by_hazard_) ? 1 : 0;
    explore(halves[first], depth + 1);
    explore(halves[1 - first], depth + 1);
  }

  struct Probe {
    NormalPoint<Scalar> at;
    Scalar cost;
    // The two sides of the slope, where every density is known.
    Scalar holding = 0;
    Scalar penalty = 0;

    /// Their ratio's logarithm, which is nearly the log-odds less its optimum.
    Scalar imbalance() const { return log(holding / penalty); }
  };

  Probe probe(const Scalar& w) {
    Probe result{w <= log_odds(lowest_)    ? lowest_
                 : w >= log_odds(highest_) ? highest_
                                           : point_at(w),
                 0};
    for (Eigen::Index i = 0; i < network_.size(); ++i) {
      const bool known = position(i) < probed_.size();
      const Sample<Scalar> here = sample_at(i, result.at, known ? &probed_[position(i)] : nullptr);
      (known ? probed_[position(i)] : probed_.emplace_back()) = here;
      result.cost += here.cost;
      if (profiles_[position(i)].shape != Shape::unimodal) continue;
      const Scalar& h = network_.warehouse(i).holding_cost;
      result.holding +=
          (here.rent +
           (network_.shortage() == Shortage::backorders ? h : Scalar(h * result.at.level))) /
          here.density;
      result.penalty += here.price * result.at.tail / here.density;
    }
    consider(result.at, result.cost);
    return result;
  }

  /// Secant steps to where the slope is 0. The cost is flat there, and alone would fix only half
  /// the level's digits.
  void descend(const Scalar& start) {
    Probe last = probe(start);
    Scalar rate = 1;
    for (int i = 0; i < 10 && is_finite(last.imbalance()); ++i) {
      const Scalar step = std::clamp<Scalar>(-last.imbalance() / rate, -2, 2);
      if (abs(step) <= default_tolerance<Scalar>()) break;
      const Probe next = probe(log_odds(last.at) + step);
      const Scalar moved = log_odds(next.at) - log_odds(last.at);
      if (moved == 0) break;
      rate = std::clamp<Scalar>((next.imbalance() - last.imbalance()) / moved, Scalar(0.02), 1000);
      last = next;
    }
    settled_ = last;
  }

  /// Without a slope: halves the spacing around the best level.
  void polish_by_cost() {
    Scalar radius = (log_odds(highest_) - log_odds(lowest_)) / (1 << kUnknownDepth);
    for (int i = 0; i < kMaxDepth && radius > 4 * sqrt(epsilon<Scalar>()); ++i) {
      radius /= 2;
      const Scalar centre = log_odds(best_);
      for (const Scalar& w : {Scalar(centre - radius), Scalar(centre + radius)}) {
        const Scalar before = best_cost_;
        if (probe(w).cost < before) break;
      }
    }
  }

  const Network<Scalar>& network_;
  Storage<Scalar> storage_;
  std::vector<Scalar> rooms_;
  std::vector<Profile<Scalar>> profiles_;
  NormalPoint<Scalar> lowest_;
  NormalPoint<Scalar> highest_;
  bool crowded_;  ///< The storage sets the highest level.
  NormalPoint<Scalar> best_;
  std::vector<Sample<Scalar>> probed_;  ///< At the last probe.
  std::optional<Probe> settled_;        ///< Where the slope was last brought to 0.
  Scalar pivot_ = 0;
  Scalar best_cost_ = infinity<Scalar>();
  Scalar floor_ = infinity<Scalar>();
  int evaluations_ = 0;
  bool finite_ = true;
  bool by_hazard_ = true;
};

}  // namespace restock::detail
