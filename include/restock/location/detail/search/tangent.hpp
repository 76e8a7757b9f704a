#pragma once

#include <restock/location/detail/envelope.hpp>
#include <restock/location/detail/search/draft.hpp>

// Pooling makes a customer's cost at a site depend on who else is there, so moves of many customers
// are slow to price. With the site's inventory cost replaced by its tangent, each customer has a
// cost of its own, as in plain facility location. That is good enough to choose what to try.
namespace restock::detail {

/// A site's cost as a fixed part and a slope.
struct Tangent {
  double fixed;
  Demand slope;
};

/// The demand at which to take a site's slopes: its own, or that of the mean open site where its
/// own mean or variance is 0, since a root is infinitely steep there.
inline Demand typical_demand(const Draft& draft, std::size_t j) {
  const Demand own = draft.demand(j);
  const Demand usual =
      draft.instance().total * (1 / static_cast<double>(draft.open_sites().size()));
  return own.mean > 0 && (own.variance > 0 || usual.variance == 0) ? own : usual;
}

inline std::vector<Demand> typical_demands(const Draft& draft) {
  std::vector<Demand> typical;
  typical.reserve(draft.instance().sites.size());
  for (std::size_t j = 0; j < draft.instance().sites.size(); ++j)
    typical.push_back(typical_demand(draft, j));
  return typical;
}

inline Tangent tangent(const Draft& draft, std::size_t j) {
  const Site<double>& site = draft.instance().sites[j];
  const Demand at = typical_demand(draft, j);
  if (at.mean == 0) return {site.fixed_cost, {}};
  Demand slope = Envelope(site, draft.level(), at).gradient(at);
  if (at.variance == 0) slope.variance = 0;
  return {site.fixed_cost + stock_cost(site, draft.level(), at) - at.dot(slope), slope};
}

}  // namespace restock::detail
