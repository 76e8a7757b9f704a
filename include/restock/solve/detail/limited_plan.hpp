#pragma once

#include <restock/solve/detail/limited_level.hpp>
#include <restock/solve/detail/normal_plan.hpp>
#include <restock/solve/detail/room.hpp>

// The cheapest plan for normal demand with min_order, max_order or max_stock, at levels from one
// half. This is the fast path under limits: it makes the passes that `find_limited_level` asks for,
// and the one that is likely to be the last also writes the policies.
namespace restock::detail {

template <Limits Kind, typename Scalar>
class LimitedSolver {
 public:
  LimitedSolver(const Network<Scalar>& network, const Options<Scalar>& options)
      : network_(network), terms_(terms(network)), options_(options), storage_(options) {}

  void run(Plan<Scalar>& plan) const {
    // Tuned: the tolerance, in default tolerances. Each step costs a pass, so it is looser than
    // `find_level`'s; the plan's `cost_gap` reports what that leaves.
    constexpr int kTolerance = 64;
    const Scalar highest_z = kStorage ? fullest_z() : infinity<Scalar>();
    Scalar last_z = infinity<Scalar>();
    int passes = 0;
    bool written = false;
    const auto next_pass = [&](const NormalPoint<Scalar>& at) {
      written =
          ++passes > kUsualPasses || at.z >= highest_z || abs(at.z - last_z) < Scalar(kLastStep);
      last_z = at.z;
      return written ? pass<true>(at, plan) : pass<false>(at, plan);
    };
    const LimitedLevel<Scalar> level = find_limited_level<Kind, Scalar>(
        next_pass, terms_.spread(), network_.shortage(), options_, highest_z, start(highest_z),
        kTolerance * default_tolerance<Scalar>());
    const NormalPoint<Scalar>& at = level.at;
    const PassSums<Scalar> sums = written && last_z == at.z ? level.sums : pass<true>(at, plan);
    plan.cost.ordering = sums.ordering / 2;
    plan.cost.cycle = sums.stock / 2;
    plan.service_level = at.level;
    plan.stockout_probability = at.tail;
    plan.bound = level.bound;
    plan.iterations = level.steps;
    plan.cost.safety =
        terms_.spread() * normal_safety(at, network_.shortage()) + terms_.lump_cost();
    plan.cost.penalty = level.sums.pressure * at.loss / 2;
    plan.planning_cost = terms_.has_reviews();
    certify_by_curvature(level, plan);
  }

 private:
  using Pack = Lanes<Scalar>;

  static constexpr bool kStorage = Kind == Limits::storage;

  /// Tuned: warehouses per partial sum, and the policies that wait on the stack at once. It must be
  /// a multiple of `kMaxLanes`.
  static constexpr Eigen::Index kBlock = 256;

  /// Tuned: a step in z under this is as a rule the last, since Newton's method squares it. A
  /// longer one has more passes write policies in vain, and a shorter one more plans take an extra
  /// pass.
  static constexpr double kLastStep = 2e-5;

  /// Tuned: a search that takes more is likely to be in a corner, where it needs the cost too.
  static constexpr int kUsualPasses = 3;

  /// A store that is full near the first guess often holds the level, so that is tried first.
  NormalPoint<Scalar> start(const Scalar& highest_z) const {
    constexpr double kNear = 0.05;  // Tuned, in z. It changes only the number of passes.
    const Scalar z = first_guess(terms_.wilson(), terms_.spread(), network_.shortage());
    return normal_point<Scalar>(z + Scalar(kNear) > highest_z ? highest_z : z);
  }

  /// Bounds the distance to the optimal z by the slope that is left, over the least curvature.
  inline void certify_by_curvature(const LimitedLevel<Scalar>& level, Plan<Scalar>& plan) const {
    // Tuned, in epsilons: the rounding allowed for in the slope, and in a z that a bound or a
    // corner holds. More only widens the plan's bounds.
    constexpr int kSlopeRounding = 256;
    constexpr int kHeldRounding = 16;
    // Tuned: within 0.1 of this z, the curvature is taken to be at least half of that here. If the
    // optimum may be further off, nothing is claimed of the cost.
    constexpr int kInverseReach = 10;
    const NormalPoint<Scalar>& at = level.at;
    // Whichever limits bind, the curvature is at least φ·W·(1 − (1 − Φ)²/(2·φ·L)), plus φ·S with
    // lost sales.
    const Scalar curvature =
        at.density *
        (level.sums.pressure / 2 * (1 - at.tail / at.density * at.tail / (2 * at.loss)) +
         (network_.shortage() == Shortage::lost_sales ? terms_.spread() : Scalar(0)));
    const Scalar slope = abs(level.slope) + kSlopeRounding * epsilon<Scalar>() * terms_.spread();
    const Scalar distance = level.slope == 0 ? Scalar(kHeldRounding * epsilon<Scalar>())
                                             : Scalar(2 * slope / curvature);
    const Scalar gap = kInverseReach * distance < 1 ? Scalar(slope * distance) : Scalar(-1);
    certify<Scalar>(plan, level.status, gap,
                    at.density * distance + level.z_error + epsilon<Scalar>());
  }

  /// A copy of where the columns are, since for all that the compiler knows a store could change
  /// the original.
  struct Columns {
    const Scalar* terms;
    const Scalar* limits;
    Eigen::Index stride;
    bool is_strict;
    Pack overflow_z;

    Pack operator()(Term term, Eigen::Index i) const {
      return Pack::load(terms + stride * static_cast<int>(term) + i);
    }
    Pack operator()(LimitTerm term, Eigen::Index i) const {
      return Pack::load(limits + stride * static_cast<int>(term) + i);
    }

    /// What demand can be counted on to take away before a delivery, unless storage is strict.
    Pack drawn(Eigen::Index i) const {
      return ((*this)(Term::mu, i) + (*this)(Term::sigma, i) * overflow_z).at_least({});
    }

    /// The most that r + Q may be.
    Pack room(Eigen::Index i) const {
      return is_strict ? (*this)(LimitTerm::stock, i) : (*this)(LimitTerm::stock, i) + drawn(i);
    }
  };

  Columns columns() const {
    return {terms_.data(Term::a), terms_.data(LimitTerm::low),
            terms_.data(Term::b) - terms_.data(Term::a), storage_.is_strict(),
            Pack::all(storage_.z())};
  }

  /// The highest z at which every warehouse has room for its least order. Throws `InvalidField` if
  /// one has none even at the lowest level.
  Scalar fullest_z() const {
    Scalar z = storage_.is_strict()
                   ? terms_.strict_z()
                   : terms_.fullest_z([load = columns()](Eigen::Index i) { return load.room(i); });
    if (z > 0 && normal_tail(z) < 1 - options_.min_service_level) return z;
    // At or under the lowest level, the slower check decides whether anything fits.
    return (std::max)(z, highest_level(network_, options_, storage_).z);
  }

  static inline LimitedLanes<Scalar> lanes_at(const Columns& load, Eigen::Index i, const Pack& z) {
    LimitedLanes<Scalar> row{load(Term::a, i),
                             load(Term::b, i),
                             load(LimitTerm::held_low, i),
                             load(LimitTerm::held_high, i),
                             {},
                             {}};
    if constexpr (kStorage) {
      row.spread = load(LimitTerm::spread, i);
      row.cap = load(LimitTerm::held_room, i) - row.spread * z;
      if (!load.is_strict) row.cap = row.cap + load(Term::h, i) * load.drawn(i);
    }
    return row;
  }

  /// The sums at one level. If it `Writes`, they are priced, and it gives `plan` the policies of
  /// that level.
  template <bool Writes>
  PassSums<Scalar> pass(const NormalPoint<Scalar>& at, Plan<Scalar>& plan) const {
    const Pack loss = Pack::all(at.loss);
    const Pack z = Pack::all(at.z);
    PassSums<Scalar> sums;
    const Columns load = columns();
    Policies policies;
    for (Eigen::Index first = 0; first < terms_.size(); first += kBlock) {
      const Eigen::Index count = (std::min)(kBlock, terms_.size() - first);
      PassSums<Pack> lanes;
      for (Eigen::Index row = 0; row < count; row += Pack::kSize) {
        const Pack free = add_lanes<Kind, Writes>(lanes_at(load, first + row, z), loss, lanes);
        if constexpr (Writes) set_policies(load, first + row, free, z, policies, row);
      }
      add_up<Kind>(lanes, sums);
      if constexpr (Writes) copy_policies(policies, first, count, plan);
    }
    return sums;
  }

  /// Whole registers go here first, since the plan's vectors have no padding.
  struct Policies {
    std::array<Scalar, kBlock> quantities, points, limits;
  };

  /// It clamps Q rather than h·Q, so that a quantity on a limit equals it exactly.
  static inline void set_policies(const Columns& load, Eigen::Index i, const Pack& held_free,
                                  const Pack& z, Policies& to, Eigen::Index row) {
    const Pack point = load(Term::mu, i) + load(Term::sigma, i) * z;
    const Pack free = held_free * load(Term::inverse_h, i);
    Pack quantity = free.at_most(load(LimitTerm::high, i));
    if constexpr (kStorage) quantity = quantity.at_most(load.room(i) - point);
    quantity = quantity.at_least(load(LimitTerm::low, i));
    quantity.store(to.quantities.data() + row);
    point.store(to.points.data() + row);
    binding_limits(load, i, free, quantity, point).store(to.limits.data() + row);
  }

  void copy_policies(const Policies& from, Eigen::Index first, Eigen::Index count,
                     Plan<Scalar>& plan) const {
    plan.order_quantity.resize(terms_.size());
    plan.reorder_point.resize(terms_.size());
    plan.limit.resize(position(terms_.size()));
    std::copy_n(from.quantities.data(), count, plan.order_quantity.data() + first);
    std::copy_n(from.points.data(), count, plan.reorder_point.data() + first);
    std::transform(from.limits.data(), from.limits.data() + count, plan.limit.data() + first,
                   [](const Scalar& x) { return static_cast<Limit>(static_cast<int>(x)); });
  }

  static Pack code(Limit limit) { return Pack::all(Scalar(static_cast<int>(limit))); }

  /// Each lane's `Limit`, as a number: 0 for none. `max_stock` is the greatest, and so prevails.
  static inline Pack binding_limits(const Columns& load, Eigen::Index i, const Pack& free,
                                    const Pack& quantity, const Pack& point) {
    // Tuned, in epsilons: an r + Q this near the room counts as filling it.
    constexpr int kRounding = 1024;
    Pack on_order = code(Limit::min_order).where_less(free, quantity) +
                    code(Limit::max_order).where_less(quantity, free);
    if (!kStorage) return on_order;
    const Pack nearly_full = load.room(i) * Pack::all(1 - kRounding * epsilon<Scalar>());
    return on_order.at_least(code(Limit::max_stock).where_less(nearly_full, point + quantity));
  }

  const Network<Scalar>& network_;
  const Terms<Scalar>& terms_;
  const Options<Scalar>& options_;
  Storage<Scalar> storage_;
};

}  // namespace restock::detail
