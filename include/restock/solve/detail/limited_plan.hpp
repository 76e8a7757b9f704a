#pragma once

#include <restock/solve/detail/limited_level.hpp>
#include <restock/solve/detail/normal_plan.hpp>
#include <restock/solve/detail/room.hpp>

// The cheapest plan for normal demand with min_order, max_order or max_stock, at levels from one
// half. This is the fast path under limits: it makes the passes that `find_limited_level` asks for,
// and one more to write the policies.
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
    const LimitedLevel<Scalar> level = find_limited_level<Kind, Scalar>(
        [&](const NormalPoint<Scalar>& at) { return pass(at); }, terms_.spread(),
        network_.shortage(), options_, highest_z,
        first_point(terms_.wilson(), terms_.spread(), network_.shortage()),
        kTolerance * default_tolerance<Scalar>());
    const NormalPoint<Scalar>& at = level.at;
    write_policies(at, plan);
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

  /// Tuned: warehouses per partial sum. Blocks keep the rounding of a long sum small.
  static constexpr Eigen::Index kBlock = 512;

  /// Tuned: the policies that wait on the stack at once. It must be a multiple of `kMaxLanes`.
  static constexpr Eigen::Index kRows = 64;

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

  template <typename Column>
  Pack load(Column column, Eigen::Index i) const {
    return Pack::load(terms_.data(column) + i);
  }

  /// The most that r + Q may be.
  Pack room(Eigen::Index i) const {
    if (storage_.is_strict()) return load(LimitTerm::stock, i);
    return load(LimitTerm::stock, i) +
           (load(Term::mu, i) + load(Term::sigma, i) * Pack::all(storage_.z())).at_least({});
  }

  /// The highest z at which every warehouse has room for its least order. Throws `InvalidField` if
  /// one has none even at the lowest level.
  Scalar fullest_z() const {
    // A warehouse with no spare room and no σ limits no level. Two tiny terms turn its 0/0 into
    // this z, which is beyond any level, and are lost in rounding for all others.
    constexpr int kBeyondAnyZ = 64;
    const Pack least = Pack::all(tiny<Scalar>());
    Pack fullest = Pack::all(huge<Scalar>());
    for (Eigen::Index i = 0; i < terms_.size(); i += Pack::kSize) {
      const Pack spare = room(i) - load(Term::mu, i) - load(LimitTerm::low, i);
      fullest = fullest.at_most((spare + least * Pack::all(kBeyondAnyZ)) /
                                (load(Term::sigma, i) + least));
    }
    Scalar z = fullest.least();
    if (z > 0 && normal_tail(z) < 1 - options_.min_service_level) return z;
    // At or under the lowest level, the slower check decides whether anything fits.
    return (std::max)(z, highest_level(network_, options_, storage_).z);
  }

  PassSums<Scalar> pass(const NormalPoint<Scalar>& at) const {
    const Pack loss = Pack::all(at.loss);
    PassSums<Scalar> sums;
    for (Eigen::Index first = 0; first < terms_.size(); first += kBlock) {
      PassSums<Pack> lanes;
      for (Eigen::Index i = first; i < (std::min)(terms_.size(), first + kBlock);
           i += Pack::kSize) {
        LimitedLanes<Scalar> row{load(Term::a, i),
                                 load(Term::b, i),
                                 load(LimitTerm::held_low, i),
                                 load(LimitTerm::held_high, i),
                                 {},
                                 {}};
        if constexpr (kStorage) {
          row.spread = load(Term::h, i) * load(Term::sigma, i);
          row.cap = load(Term::h, i) * (room(i) - load(Term::mu, i)) - row.spread * Pack::all(at.z);
        }
        add_lanes<Kind, kStorage>(row, loss, lanes);
      }
      add_up<Kind>(lanes, sums);
    }
    return sums;
  }

  /// Writes Q, r and the limits that bind, with the ordering and cycle costs. It clamps Q rather
  /// than h·Q, so that a quantity on a limit equals it exactly.
  void write_policies(const NormalPoint<Scalar>& at, Plan<Scalar>& plan) const {
    const Eigen::Index size = terms_.size();
    plan.order_quantity.resize(size);
    plan.reorder_point.resize(size);
    plan.limit.resize(position(size));
    plan.cost = {};
    // Whole registers go here first, since the plan's vectors have no padding.
    std::array<Scalar, kRows> quantities, points, limits;
    for (Eigen::Index first = 0; first < size; first += kRows) {
      const Eigen::Index count = (std::min)(kRows, size - first);
      Pack stock;
      Pack ordering;
      for (Eigen::Index row = 0; row < count; row += Pack::kSize) {
        const Eigen::Index i = first + row;
        const Pack point = load(Term::mu, i) + load(Term::sigma, i) * Pack::all(at.z);
        const Pack free = (load(Term::a, i) + load(Term::b, i) * Pack::all(at.loss)).sqrt() *
                          load(Term::inverse_h, i);
        Pack quantity = free.at_most(load(LimitTerm::high, i));
        if constexpr (kStorage) quantity = quantity.at_most(room(i) - point);
        quantity = quantity.at_least(load(LimitTerm::low, i));
        const Pack limit = binding_limits(i, free, quantity, point);
        const Pack held = quantity * load(Term::h, i);
        stock = stock + held;
        ordering = ordering + load(Term::a, i) / (held + Pack::all(tiny<Scalar>()));
        quantity.store(quantities.data() + row);
        point.store(points.data() + row);
        limit.store(limits.data() + row);
      }
      plan.cost += {ordering.sum() / 2, stock.sum() / 2};
      std::copy_n(quantities.data(), count, plan.order_quantity.data() + first);
      std::copy_n(points.data(), count, plan.reorder_point.data() + first);
      std::transform(limits.data(), limits.data() + count, plan.limit.data() + first,
                     [](const Scalar& x) { return static_cast<Limit>(static_cast<int>(x)); });
    }
  }

  static Pack code(Limit limit) { return Pack::all(Scalar(static_cast<int>(limit))); }

  /// Each lane's `Limit`, as a number: 0 for none. `max_stock` is the greatest, and so prevails.
  inline Pack binding_limits(Eigen::Index i, const Pack& free, const Pack& quantity,
                             const Pack& point) const {
    // Tuned, in epsilons: an r + Q this near the room counts as filling it.
    constexpr int kRounding = 1024;
    Pack on_order = code(Limit::min_order).where_less(free, quantity) +
                    code(Limit::max_order).where_less(quantity, free);
    if (!kStorage) return on_order;
    const Pack nearly_full = room(i) * Pack::all(1 - kRounding * epsilon<Scalar>());
    return on_order.at_least(code(Limit::max_stock).where_less(nearly_full, point + quantity));
  }

  const Network<Scalar>& network_;
  const Terms<Scalar>& terms_;
  const Options<Scalar>& options_;
  Storage<Scalar> storage_;
};

}  // namespace restock::detail
