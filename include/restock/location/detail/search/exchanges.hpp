#pragma once

#include <restock/location/detail/search/draft.hpp>
#include <restock/location/detail/search/neighbours.hpp>
#include <tuple>

// Which sites are worth opening, closing or exchanging. With each site's inventory cost replaced by
// its tangent, one pass over the matrix estimates them all (Resende and Werneck, EJOR 174, 2006).
namespace restock::detail {

struct Exchange {
  std::size_t opening;  ///< Either may be kNoSite.
  std::size_t closing;
  double gain = 0;
};

/// A site's cost as a fixed part and a slope.
struct Tangent {
  double fixed;
  Demand slope;
};

/// What a site serves, or would: that of the mean open site.
inline Demand typical_demand(const Draft& draft, std::size_t j) {
  const Demand own = draft.demand(j);
  const Demand usual =
      draft.instance().total * (1 / static_cast<double>(draft.open_sites().size()));
  return own.mean > 0 && (own.variance > 0 || usual.variance == 0) ? own : usual;
}

inline Tangent tangent(const Draft& draft, std::size_t j) {
  const Site<double>& site = draft.instance().sites[j];
  const Demand at = typical_demand(draft, j);
  if (at.mean == 0) return {site.fixed_cost, {}};
  Demand slope = Envelope(site, draft.level(), at).gradient(at);
  if (at.variance == 0) slope.variance = 0;
  return {site.fixed_cost + stock_cost(site, draft.level(), at) - at.dot(slope), slope};
}

class ExchangeTable {
 public:
  ExchangeTable(const Draft& draft, const Neighbours& neighbours)
      : draft_(draft), neighbours_(neighbours), gains_(draft.instance().sites.size()) {
    for (std::size_t j = 0; j < gains_.size(); ++j) {
      tangents_.push_back(tangent(draft, j));
      dearest_ = (std::max)(dearest_, tangents_[j].fixed);
      least_slope_ = {(std::min)(least_slope_.mean, tangents_[j].slope.mean),
                      (std::min)(least_slope_.variance, tangents_[j].slope.variance)};
    }
    std::vector<std::vector<double>> savings;
    for (const std::size_t j : draft.open_sites()) savings.push_back(closing_gains(j));
    for (std::size_t i = 0; i < savings.size(); ++i) pick(draft.open_sites()[i], savings[i]);
    std::sort(exchanges_.begin(), exchanges_.end(), [](const Exchange& a, const Exchange& b) {
      return std::tie(b.gain, a.opening, a.closing) < std::tie(a.gain, b.opening, b.closing);
    });
  }

  /// A few for each open site, the most promising first. The estimates are rough, so some that seem
  /// to lose a little are among them.
  const std::vector<Exchange>& exchanges() const { return exchanges_; }

 private:
  /// Per site, what closing `closing` gains if that site opens; at `closing` itself, if none does.
  std::vector<double> closing_gains(std::size_t closing) {
    std::vector<double> gains(gains_.size());
    double alone = tangents_[closing].fixed;
    for (const std::size_t k : draft_.members(closing)) {
      const Demand& demand = draft_.instance().demands[k];
      const double first = draft_.transport(k) + demand.dot(tangents_[closing].slope);
      double second = first + dearest_;  // Some site could be opened for it.
      // Visits at least the sites that cost under `second`.
      const auto for_each_rival = [&](const auto& visit) {
        const double least = demand.dot(least_slope_);
        for (const auto& [transport, j] : neighbours_.sites_of(k)) {
          if (transport + least >= second) return;
          visit(j, transport + demand.dot(tangents_[j].slope));
        }
        const double* const transport = draft_.instance().transport(k);
        for (std::size_t j = 0; j < gains.size() && neighbours_.reach(k) + least < second; ++j) {
          if (transport[j] + least < second && transport[j] >= neighbours_.reach(k))
            visit(j, transport[j] + demand.dot(tangents_[j].slope));
        }
      };
      for_each_rival([&](std::size_t j, double cost) {
        if (j != closing && draft_.is_open(j)) second = (std::min)(second, (std::max)(cost, first));
      });
      alone -= second - first;
      for_each_rival([&](std::size_t j, double cost) {
        gains_[j] += (std::max)(first - cost, 0.0);
        gains[j] += (std::max)(second - (std::max)(cost, first), 0.0);
      });
    }
    gains[closing] = 0;
    for (double& gain : gains) gain += alone;
    return gains;
  }

  void pick(std::size_t closing, const std::vector<double>& closing_gains) {
    constexpr std::size_t kSwaps = 3;
    // The estimates know nothing of limits, so where one is broken everything is worth a try.
    const bool crowded = draft_.open_sites().size() > draft_.instance().max_sites;
    const double doubt =
        crowded || draft_.is_overloaded(closing) ? huge<double>() : tangents_[closing].fixed / 4;
    if (closing_gains[closing] > -doubt)
      exchanges_.push_back({kNoSite, closing, closing_gains[closing]});
    std::vector<Exchange> swaps;
    Exchange add{kNoSite, kNoSite, -doubt};
    for (std::size_t j = 0; j < gains_.size(); ++j) {
      if (draft_.is_open(j)) continue;
      const double alone = gains_[j] - tangents_[j].fixed;
      if (alone + closing_gains[j] > -doubt)
        swaps.push_back({j, closing, alone + closing_gains[j]});
      const bool is_near =
          closing_gains[j] > closing_gains[closing] || draft_.open_sites().size() == 1;
      if (is_near && alone > add.gain && std::find(added_.begin(), added_.end(), j) == added_.end())
        add = {j, kNoSite, alone};
    }
    std::stable_sort(swaps.begin(), swaps.end(),
                     [](const Exchange& a, const Exchange& b) { return a.gain > b.gain; });
    swaps.resize((std::min)(swaps.size(), kSwaps));
    exchanges_.insert(exchanges_.end(), swaps.begin(), swaps.end());
    if (add.opening == kNoSite) return;
    exchanges_.push_back(add);
    added_.push_back(add.opening);
  }

  const Draft& draft_;
  const Neighbours& neighbours_;
  Demand least_slope_{huge<double>(), huge<double>()};
  std::vector<Tangent> tangents_;
  double dearest_ = 0;
  std::vector<double> gains_;  ///< Per site, what the customers gain if it opens.
  std::vector<std::size_t> added_;
  std::vector<Exchange> exchanges_;
};

}  // namespace restock::detail
