#pragma once

#include <optional>
#include <restock/model/network.hpp>
#include <restock/model/options.hpp>

// With lost sales the position never falls under 0, so a negative reorder point would never order.
// The planning cost has r = μ + σ·z, which is negative at a low enough level.
namespace restock::detail {

/// `options`, with the lowest level raised until no r under review is negative. Nothing if even
/// the highest level has one.
template <typename Scalar>
std::optional<Options<Scalar>> ordering_levels(const Network<Scalar>& network,
                                               Options<Scalar> options) {
  if (2 * options.min_service_level >= 1) return options;  // Backorders allow no less.
  const Terms<Scalar>& t = terms(network);
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    if (!is_reviewed(network.warehouse(i))) continue;
    const Scalar z = t.data(Term::mu)[i] / (t.data(Term::sigma)[i] + tiny<Scalar>());
    // A little above the level of r = 0, so that rounding cannot take r under it.
    const Scalar level = normal_tail<Scalar>(z * (1 - sqrt(epsilon<Scalar>())));
    options.min_service_level = (std::max)(options.min_service_level, level);
  }
  if (options.min_service_level > options.max_service_level) return std::nullopt;
  return options;
}

}  // namespace restock::detail
