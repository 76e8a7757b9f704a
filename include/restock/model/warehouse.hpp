#pragma once

#include <optional>
#include <restock/newton/scalar.hpp>

// The input of the model. A warehouse meets random demand from stock, and orders more when that
// runs low. It pays for each order, for holding stock, and for each unit that it is short of.
namespace restock {
namespace detail {

// A variable, since GCC 12 crashes on a call in the default of a member that nested braces omit.
template <typename Scalar>
inline const Scalar kNoLimit = std::numeric_limits<Scalar>::infinity();

}  // namespace detail

/// One warehouse's inputs, all in one unit of time, one of money and one of quantity. None may be
/// negative. The holding cost must be positive, and so must the order cost unless there is a review
/// period. `Network` checks that.
template <typename Scalar = double>
struct Warehouse {
  Scalar demand_mean = 0;   ///< Per unit of time; 0 makes the warehouse idle.
  Scalar demand_sd = 0;     ///< Of the demand in one unit of time.
  Scalar lead_time = 0;     ///< From placing an order to its arrival.
  Scalar order_cost = 0;    ///< Per order.
  Scalar holding_cost = 0;  ///< Per unit and unit of time.
  Scalar penalty_cost = 0;  ///< Per unit short.
  Scalar lead_time_sd = 0;  ///< 0 for a fixed lead time.
  Scalar min_order = 0;
  Scalar max_order = detail::kNoLimit<Scalar>;
  Scalar order_multiple = 0;  ///< The pack size; 0 allows any quantity.

  /// Time between looks at the stock. 0 is continuous review, with the customer orders that jump
  /// past the reorder point counted. Without one, the position is taken to stop on it exactly.
  std::optional<Scalar> review_period{};

  /// The room for stock just after a delivery; see `Options::overflow_probability`.
  Scalar max_stock = detail::kNoLimit<Scalar>;

  /// μ, the mean demand during a lead time.
  Scalar lead_time_demand_mean() const { return demand_mean * lead_time; }

  /// σ, the deviation of that demand, from both its own variation and that of the lead time.
  Scalar lead_time_demand_sd() const {
    using std::sqrt;
    const Scalar from_delays = demand_mean * lead_time_sd;
    return sqrt(lead_time * demand_sd * demand_sd + from_delays * from_delays);
  }

  /// Whether anything restricts the quantity; `max_stock` does too.
  bool has_order_limits() const {
    return min_order > 0 || order_multiple > 0 || detail::is_finite(max_order) ||
           detail::is_finite(max_stock);
  }
};

/// What becomes of demand that finds no stock.
enum class Shortage { lost_sales, backorders };

}  // namespace restock
