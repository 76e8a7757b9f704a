#pragma once

#include <restock/location/detail/evaluator/patched_table.hpp>

// The evaluator's slow but sure way to the best level after a move: Newton's method, with a pass
// over the open warehouses for each step. It is used wherever the series cannot
// vouch for its answer.
namespace restock::detail {

template <typename Scalar>
class PassSearch {
 public:
  struct Optimum {
    NormalPoint<Scalar> at;
    Scalar cost;  ///< Infinite if some store has no room even at the lowest level.
  };

  /// `limited` tells whether some warehouse limits its orders or stock.
  PassSearch(const Options<Scalar>& options, Shortage shortage, bool limited)
      : options_(options),
        shortage_(shortage),
        reach_{normal_quantile(options.min_service_level),
               normal_point_at(options.max_service_level).z},
        cost_tolerance_(cost_tolerance(shortage, limited)) {}

  const Options<Scalar>& options() const { return options_; }

  /// The z of the two bounds on the level.
  const Range<Scalar>& reach() const { return reach_; }

  /// The least cost after `move`. The cost is flat there, so this takes fewer passes than
  /// `optimum`.
  Scalar least_cost(const DemandTable<Scalar>& table, const Move<Scalar>& move,
                    const NormalPoint<Scalar>& start) const {
    return search(table, move, start, cost_tolerance_).cost;
  }

  /// The least cost, and its level to full accuracy too.
  Optimum optimum(const DemandTable<Scalar>& table, const Move<Scalar>& move,
                  const NormalPoint<Scalar>& start) const {
    // Tuned: less gives the level more digits, and may take another pass.
    constexpr int kLevelSlack = 64;
    return search(table, move, start, kLevelSlack * default_tolerance<Scalar>());
  }

 private:
  /// The search stops when the holding and penalty sides of the slope agree to this share. The
  /// cost's error goes with its square; or without limits, where the gain of the last step can be
  /// foreseen, with its cube.
  static Scalar cost_tolerance(Shortage shortage, bool limited) {
    // Tuned: margins for the factor before the cube. Greater ones take more passes.
    constexpr int kLostSalesMargin = 2;
    constexpr int kBackorderMargin = 10;
    if (limited) return exp(log(default_tolerance<Scalar>()) / 2);
    const Scalar cube_root = exp(log(default_tolerance<Scalar>()) / 3);
    if (shortage == Shortage::lost_sales) return cube_root / kLostSalesMargin;
    return cube_root / kBackorderMargin;
  }

  inline Optimum search(const DemandTable<Scalar>& table, const Move<Scalar>& move,
                        const NormalPoint<Scalar>& start, const Scalar& tolerance) const {
    if (!table.is_limited()) return search_under<Limits::none>(table, move, start, tolerance);
    if (table.has_storage()) return search_under<Limits::storage>(table, move, start, tolerance);
    return search_under<Limits::orders>(table, move, start, tolerance);
  }

  template <Limits Kind>
  Optimum search_under(const DemandTable<Scalar>& table, const Move<Scalar>& move,
                       const NormalPoint<Scalar>& start, const Scalar& tolerance) const {
    PatchedTable<Scalar, Kind != Limits::none> rows(table, move);
    if (rows.highest_z() < reach_.low) return {start, infinity<Scalar>()};
    const auto level = find_limited_level<Kind>(
        [&](const NormalPoint<Scalar>& at) { return rows.template pass<Kind>(at); }, rows.spread(),
        shortage_, options_, rows.highest_z(), start, tolerance);
    return {level.at, level.order_costs() + rows.lump_cost() +
                          rows.spread() * normal_safety(level.at, shortage_)};
  }

  Options<Scalar> options_;
  Shortage shortage_;
  Range<Scalar> reach_;
  Scalar cost_tolerance_;
};

}  // namespace restock::detail
