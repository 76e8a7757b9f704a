#pragma once

#include <restock/model/plan.hpp>
#include <vector>

// The answer of network design: which site serves each customer, how each site is stocked, what
// that costs, and how much cheaper another design could be.
namespace restock {

/// What is known of a design.
enum class Verdict {
  unproved,     ///< A cheaper one may exist, down to `lower_bound`.
  proved,       ///< Its cost is within the gap that was asked for of `lower_bound`.
  none_found,   ///< No design that keeps the limits was found, though one may exist.
  none_exists,  ///< No design keeps the limits.
};

/// Who is served from where, and the optimal stock plan for that. Where there is no design,
/// `site_of` is empty, the cost infinite and the plan `failed`. Costs are per unit of time.
template <typename Scalar = double>
struct Design {
  std::vector<Eigen::Index> site_of{};  ///< Per customer.
  Scalar fixed_cost = 0;                ///< Of the open sites.
  Scalar transport_cost = 0;
  Plan<Scalar> plan{};  ///< One entry per site; idle where the site is closed.

  /// The total cost of locating first and stocking afterwards; never under `total_cost()`.
  Scalar two_step_cost = 0;
  bool stopped_early = false;  ///< By the time limit or the callback.

  Scalar lower_bound = 0;  ///< No design costs less, at any level that is allowed.
  Verdict verdict = Verdict::unproved;

  /// Fixed, transport and inventory cost.
  Scalar total_cost() const { return fixed_cost + transport_cost + plan.cost.total(); }
};

namespace detail {

/// The answer where no design that keeps the limits is at hand.
template <typename Scalar>
Design<Scalar> no_design() {
  Design<Scalar> design;
  design.fixed_cost = design.two_step_cost = infinity<Scalar>();
  design.verdict = Verdict::none_found;
  return design;
}

}  // namespace detail
}  // namespace restock
