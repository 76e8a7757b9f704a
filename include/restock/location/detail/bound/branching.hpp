#pragma once

#include <restock/location/detail/bound/ascent.hpp>
#include <tuple>

// Where no prices raise the bound enough, a region is divided by one more decision: whether a site
// opens, or whether it serves some customer. Both parts' bounds tend to rise most if the relaxation
// kept changing its mind about that decision. Any choice here leaves the bound true.
namespace restock::detail {

/// How much less the replies' stock costs at the corner `at` than on the curve beside it: about
/// what cutting the corner could gain instead.
inline double loss_at_corner(const Instance& instance, const Relaxation& relaxation,
                             const LevelPoint& at) {
  const LevelPoint on_curve = LevelPoint::at(at.z, instance.shortage);
  double loss = 0;
  for (const std::size_t j : relaxation.live_sites()) {
    const Relaxation::Reply& reply = relaxation.replies()[j];
    if (reply.opens)
      loss += stock_cost(instance.sites[j], on_curve, reply.demand) -
              stock_cost(instance.sites[j], at, reply.demand);
  }
  return loss;
}

/// The free site that was nearest to opening in half of the recent steps; kNoSite if all of them
/// nearly always stayed closed.
inline std::size_t site_to_branch_on(const Region& region, const Ascent& ascent) {
  // Tuned: a site that opened in no more than this share of the steps is taken as closed. Less
  // branches on more sites before it turns to customers.
  constexpr double kRarelyOpen = 0.02;
  // A site that opened in a share p of the steps scores the variance p·(1 − p), plus this times p.
  // Tuned: it lets a site that always opened be chosen too, after the doubtful ones.
  constexpr double kBonusForOpening = 0.02;
  std::size_t best = kNoSite;
  double best_score = 0;
  for (std::size_t j = 0; j < region.sites.size(); ++j) {
    const double p = ascent.openness(j);
    const double score = p * (1 + kBonusForOpening - p);
    if (region.sites[j] == SiteState::free && p > kRarelyOpen && score > best_score) {
      best = j;
      best_score = score;
    }
  }
  return best;
}

/// The customer that was furthest from being served once, weighed by the scale of its price. Some
/// customer must be without a forced site.
inline std::size_t customer_to_branch_on(const Relaxation& relaxation, const Ascent& ascent,
                                         const std::vector<double>& scales) {
  // Tuned: it lets the scale decide among customers that were always served once.
  constexpr double kLeastViolation = 1e-3;
  std::size_t best = 0;
  double best_score = -1;
  for (std::size_t k = 0; k < scales.size(); ++k) {
    const double score = (ascent.violation(k) + kLeastViolation) * scales[k];
    if (relaxation.forced()[k] == kNoSite && score > best_score) {
      best = k;
      best_score = score;
    }
  }
  return best;
}

/// A site that chose the customer, or else an open one, or else any; of those, the nearest. kNoSite
/// if the region allows it none.
inline std::size_t likeliest_site(const Instance& instance, const Relaxation& relaxation,
                                  std::size_t customer) {
  const auto rank = [&](std::size_t j) {
    const Relaxation::Reply& reply = relaxation.replies()[j];
    const bool chose =
        reply.opens && std::count(reply.customers.begin(), reply.customers.end(), customer) > 0;
    return std::tuple(!chose, !reply.opens, instance.transport(customer)[j]);
  };
  std::size_t best = kNoSite;
  for (std::size_t j = 0; j < instance.sites.size(); ++j) {
    if (relaxation.allows(j, customer) && (best == kNoSite || rank(j) < rank(best))) best = j;
  }
  return best;
}

}  // namespace restock::detail
