#pragma once

#include <restock/model/plan.hpp>
#include <vector>

namespace restock {

/// What is known of a design.
enum class Verdict {
  unproved,  ///< A cheaper one may exist, down to `lower_bound`.
  proved,    ///< Its cost is within the gap that was asked for of `lower_bound`.
};

/// Who is served from where, and the optimal stock plan for that.
template <typename Scalar = double>
struct Design {
  std::vector<Eigen::Index> site_of{};  ///< Per customer.
  Scalar fixed_cost = 0;
  Scalar transport_cost = 0;
  Plan<Scalar> plan{};  ///< One entry per site; idle where the site is closed.

  /// The total cost of locating first and stocking afterwards; never under `total_cost()`.
  Scalar two_step_cost = 0;
  bool stopped_early = false;  ///< By the time limit or the callback.

  Scalar lower_bound = 0;  ///< No design costs less, at any level that is allowed.
  Verdict verdict = Verdict::unproved;

  Scalar total_cost() const { return fixed_cost + transport_cost + plan.cost.total(); }
};

}  // namespace restock
