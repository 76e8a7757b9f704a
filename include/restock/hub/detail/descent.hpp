#pragma once

#include <restock/hub/detail/trial.hpp>
#include <set>

// The hub's best policy for given quantities of the warehouses, by a pattern search: it takes any
// step that helps, and shortens the steps when none does.
namespace restock::detail {

/// The allowed quantity nearest to `wanted`, in ratio, among the multiples of `unit`; nothing if
/// there is none. A unit of 0 allows any.
inline std::optional<double> nearest_lot(Warehouse<> w, double wanted, double unit) {
  w.order_multiple = common_multiple(unit, w.order_multiple);
  if (!is_finite(w.order_multiple) || allowed_quantities(w).low > allowed_quantities(w).high)
    return std::nullopt;
  const Range<double> next = allowed_neighbours(w, wanted);
  return wanted * wanted <= next.low * next.high ? next.low : next.high;
}

class HubDescent {
 public:
  /// It refers to its arguments, which must outlive it, and changes `best`. The hub's quantity
  /// stays a multiple of `unit`, which may be 0.
  HubDescent(const Echelons& echelons, const TrialPricer& pricer, HubTrial& best, double unit)
      : hub_(echelons.hub()), pricer_(pricer), best_(best), unit_(unit) {}

  /// Returns whether the policy, or the nearest allowed, is the best so far.
  bool try_policy(const StockPolicy& wanted) {
    const std::optional<double> quantity =
        nearest_lot(hub_, (std::max)(wanted.order_quantity, least_quantity()), unit_);
    if (!quantity) return false;
    const StockPolicy policy = pricer_.allowed(*best_.asked, {*quantity, wanted.reorder_point});
    if (!tried_.emplace(policy.order_quantity, policy.reorder_point).second) return false;
    HubTrial trial = best_;
    trial.policies.hub = policy;
    pricer_.price(trial, pricer_.supply(trial));
    if (!(trial.cost < best_.cost)) return false;
    best_ = std::move(trial);
    return true;
  }

  /// `sizes` are those of the steps, as shares of the hub's quantity.
  void descend(const Range<double>& sizes) {
    constexpr int kMaxMoves = 200;
    constexpr double kShrink = 3;
    tried_.emplace(best_.policies.hub.order_quantity, best_.policies.hub.reorder_point);
    double size = sizes.high;
    for (int i = 0; i < kMaxMoves && size >= sizes.low; ++i) {
      if (!move(size)) size /= kShrink;
    }
  }

 private:
  /// An order far smaller than the warehouses' saves next to nothing, and needs far finer laws.
  double least_quantity() const {
    constexpr double kLeastShare = 1.0 / 8;
    return kLeastShare * best_.asked->largest_lot();
  }

  /// Tries the step that helped last, and then the others. Returns whether one helped.
  bool move(double size) {
    const StockPolicy from = best_.policies.hub;
    const double lot =
        (std::max)(size * from.order_quantity, common_multiple(unit_, hub_.order_multiple));
    const double point =
        (std::max)(size * (best_.asked->deviation(hub_.lead_time) + from.order_quantity / 4),
                   common_divisor(best_.asked->divisor(), from.order_quantity));
    // A larger lot serves as about a third of it in the reorder point would. Multiples need more
    // ways.
    const std::array<StockPolicy, 4> steps{{{0, point}, {lot, -lot / 3}, {lot, 0}, {lot, -lot}}};
    const std::size_t ways = 2 * (unit_ > 0 || hub_.order_multiple >= lot ? steps.size() : 2);
    for (std::size_t i = 0; i < ways; ++i) {
      const std::size_t way = (last_way_ + i) % ways;
      const double sign = way % 2 == 0 ? -1 : 1;
      const StockPolicy& step = steps[way / 2];
      if (!try_policy({from.order_quantity + sign * step.order_quantity,
                       from.reorder_point + sign * step.reorder_point}))
        continue;
      last_way_ = way;
      return true;
    }
    return false;
  }

  const Warehouse<>& hub_;
  const TrialPricer& pricer_;
  HubTrial& best_;
  double unit_;
  std::set<std::pair<double, double>> tried_;
  std::size_t last_way_ = 0;
};

}  // namespace restock::detail
