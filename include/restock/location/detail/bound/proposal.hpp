#pragma once

#include <restock/location/detail/bound/relaxation.hpp>
#include <restock/location/detail/search/local_search.hpp>

// At good prices, the sites' replies are nearly a design, and often nearly the best one. Only some
// customers are served twice or not at all. So the bound hands them to the search to repair.
namespace restock::detail {

/// The sites that open. A customer goes to its forced site, or the nearest that chose it.
inline Proposal proposal_from(const Instance& instance, const Relaxation& relaxation) {
  Proposal proposal{std::vector<char>(instance.sites.size()), relaxation.forced()};
  for (const std::size_t j : relaxation.live_sites()) {
    const Relaxation::Reply& reply = relaxation.replies()[j];
    if (!reply.opens) continue;
    proposal.wanted[j] = 1;
    for (const std::size_t k : reply.customers) {
      std::size_t& site = proposal.site_of[k];
      if (site == kNoSite || instance.transport(k)[j] < instance.transport(k)[site]) site = j;
    }
  }
  return proposal;
}

}  // namespace restock::detail
