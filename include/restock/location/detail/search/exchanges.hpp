#pragma once

#include <restock/location/detail/search/neighbours.hpp>
#include <restock/location/detail/search/tangent.hpp>
#include <tuple>

// Which sites are worth opening, closing or exchanging. With each site's inventory cost replaced by
// its tangent, one pass over the matrix estimates them all (Resende and Werneck, EJOR 174, 2006).
namespace restock::detail {

/// One site opens and another closes. Either may be kNoSite.
struct Exchange {
  std::size_t opening;
  std::size_t closing;
  double gain = 0;  ///< An estimate of the fall in cost.
};

class ExchangeTable {
 public:
  ExchangeTable(const Draft& draft, const Neighbours& neighbours)
      : draft_(draft), neighbours_(neighbours), attraction_(draft.instance().sites.size()) {
    for (std::size_t j = 0; j < attraction_.size(); ++j) {
      tangents_.push_back(tangent(draft, j));
      dearest_fixed_ = (std::max)(dearest_fixed_, tangents_[j].fixed);
      least_slope_ = {(std::min)(least_slope_.mean, tangents_[j].slope.mean),
                      (std::min)(least_slope_.variance, tangents_[j].slope.variance)};
    }
    // `attraction_` is complete only when every open site has been weighed.
    std::vector<std::vector<double>> closing_gains;
    for (const std::size_t j : draft.open_sites()) closing_gains.push_back(weigh_closing(j));
    for (std::size_t i = 0; i < closing_gains.size(); ++i)
      propose(draft.open_sites()[i], closing_gains[i]);
    std::sort(exchanges_.begin(), exchanges_.end(), [](const Exchange& a, const Exchange& b) {
      return std::tie(b.gain, a.opening, a.closing) < std::tie(a.gain, b.opening, b.closing);
    });
  }

  /// A few for each open site, the most promising first. The estimates are rough, so some that seem
  /// to lose a little are among them.
  const std::vector<Exchange>& exchanges() const { return exchanges_; }

 private:
  /// Tuned: the share of a site's fixed part that an exchange may seem to lose, and the
  /// replacements tried for each site. More of either overlooks fewer gains, and takes longer.
  static constexpr double kDoubtfulShare = 0.25;
  static constexpr std::size_t kSwaps = 3;

  /// Calls `visit(site, cost)` for at least the sites that serve `k` for under `limit`, which
  /// `visit` may lower.
  template <typename Visit>
  inline void for_each_rival(std::size_t k, const double& limit, const Visit& visit) const {
    const Demand& demand = draft_.instance().demands[k];
    const double least_stock = demand.dot(least_slope_);
    for (const auto& [transport, j] : neighbours_.sites_of(k)) {
      if (transport + least_stock >= limit) return;
      visit(j, transport + demand.dot(tangents_[j].slope));
    }
    const double* const transport = draft_.instance().transport(k);
    for (std::size_t j = 0; j < attraction_.size() && neighbours_.reach(k) + least_stock < limit;
         ++j) {
      if (transport[j] + least_stock < limit && transport[j] >= neighbours_.reach(k))
        visit(j, transport[j] + demand.dot(tangents_[j].slope));
    }
  }

  /// Entry j is the gain from closing the site `closing` after site j has opened. Entry `closing`
  /// is the gain if no site opens. It also adds that site's customers to `attraction_`.
  std::vector<double> weigh_closing(std::size_t closing) {
    std::vector<double> gains(attraction_.size());
    double gain_alone = tangents_[closing].fixed;
    for (const std::size_t k : draft_.members(closing)) {
      const double present =
          draft_.transport(k) + draft_.instance().demands[k].dot(tangents_[closing].slope);
      // Its cost at the next best open site; at worst, one is opened for it.
      double fallback = present + dearest_fixed_;
      for_each_rival(k, fallback, [&](std::size_t j, double cost) {
        if (j != closing && draft_.is_open(j))
          fallback = (std::min)(fallback, (std::max)(cost, present));
      });
      gain_alone -= fallback - present;
      for_each_rival(k, fallback, [&](std::size_t j, double cost) {
        attraction_[j] += (std::max)(present - cost, 0.0);
        gains[j] += (std::max)(fallback - (std::max)(cost, present), 0.0);
      });
    }
    gains[closing] = 0;
    for (double& gain : gains) gain += gain_alone;
    return gains;
  }

  double opening_gain(std::size_t j) const { return attraction_[j] - tangents_[j].fixed; }

  /// Lists what is worth a try around one open site: closing it, replacing it, or opening another
  /// beside it. `gains` is from `weigh_closing`.
  void propose(std::size_t site, const std::vector<double>& gains) {
    // The estimates know nothing of limits, so where one is broken everything is worth a try.
    const bool breaks_limit =
        draft_.open_sites().size() > draft_.instance().max_sites || draft_.is_overloaded(site);
    const double least_gain =
        breaks_limit ? -huge<double>() : -kDoubtfulShare * tangents_[site].fixed;
    if (gains[site] > least_gain) exchanges_.push_back({kNoSite, site, gains[site]});
    propose_swaps(site, gains, least_gain);
    propose_opening(site, gains, least_gain);
  }

  void propose_swaps(std::size_t site, const std::vector<double>& gains, double least_gain) {
    std::vector<Exchange> swaps;
    for (std::size_t j = 0; j < gains.size(); ++j) {
      const double gain = opening_gain(j) + gains[j];
      if (!draft_.is_open(j) && gain > least_gain) swaps.push_back({j, site, gain});
    }
    std::stable_sort(swaps.begin(), swaps.end(),
                     [](const Exchange& a, const Exchange& b) { return a.gain > b.gain; });
    swaps.resize((std::min)(swaps.size(), kSwaps));
    exchanges_.insert(exchanges_.end(), swaps.begin(), swaps.end());
  }

  /// The best closed site that would be of use to the customers of `site`, and is not yet listed.
  void propose_opening(std::size_t site, const std::vector<double>& gains, double least_gain) {
    Exchange best{kNoSite, kNoSite, least_gain};
    for (std::size_t j = 0; j < gains.size(); ++j) {
      const bool is_near = gains[j] > gains[site] || draft_.open_sites().size() == 1;
      if (is_near && !draft_.is_open(j) && opening_gain(j) > best.gain &&
          std::find(listed_openings_.begin(), listed_openings_.end(), j) == listed_openings_.end())
        best = {j, kNoSite, opening_gain(j)};
    }
    if (best.opening == kNoSite) return;
    exchanges_.push_back(best);
    listed_openings_.push_back(best.opening);
  }

  const Draft& draft_;
  const Neighbours& neighbours_;
  Demand least_slope_{huge<double>(), huge<double>()};
  std::vector<Tangent> tangents_;
  double dearest_fixed_ = 0;
  std::vector<double> attraction_;  ///< Per site, what the customers gain if it opens.
  std::vector<std::size_t> listed_openings_;
  std::vector<Exchange> exchanges_;
};

}  // namespace restock::detail
