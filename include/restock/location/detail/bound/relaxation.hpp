#pragma once

#include <numeric>
#include <restock/location/detail/bound/capped_set.hpp>
#include <restock/location/detail/bound/rent.hpp>

// A lower bound on the cost of all designs in a region, at one level point (Lagrangian relaxation).
// The rule that each customer is served once is dropped, and each customer instead pays a price to
// every site that serves it. Each site then decides alone whether to open, and whom to serve. At
// any prices, their sum plus the open sites' costs less their income is a bound.
namespace restock::detail {

enum class SiteState : char { free, open, closed };

/// The designs that agree with some decisions.
struct Region {
  struct Pair {
    std::size_t site;
    std::size_t customer;
  };

  std::vector<SiteState> sites;
  std::vector<Pair> forced{};  ///< The site serves the customer.
  std::vector<Pair> banned{};  ///< It does not.
};

class Relaxation {
 public:
  /// A site's answer to the prices. `demand` and `customers` hold only if it opens.
  struct Reply {
    double value = 0;  ///< A lower bound on its costs less its income, were it open.
    bool opens = false;
    double regret = 0;  ///< What the bound would rise by, at least, if it chose otherwise.
    Demand demand{};
    std::vector<std::size_t> customers{};  ///< Without the forced ones.
  };

  explicit Relaxation(const Instance& instance)
      : instance_(instance),
        replies_(instance.sites.size()),
        commitments_(replies_.size()),
        banned_(replies_.size()),
        unserved_(instance.demands.size()) {}

  /// Chooses what to bound. `region` is not copied, so sites that are fixed in it later count too.
  /// `typical` holds the demand at which each site's `Envelope` is to be tightest.
  void set(const Region& region, const LevelPoint& at, const std::vector<Demand>& typical,
           const std::vector<Rent>& rents) {
    region_ = &region;
    costs_.clear();
    for (std::size_t j = 0; j < replies_.size(); ++j) {
      costs_.push_back(rented_cost(instance_, j, rents[j], at, typical[j]));
      commitments_[j] = {
          instance_.sites[j].fixed_cost, rent_income(instance_.sites[j], rents[j]), {}};
      banned_[j].clear();
    }
    forced_.assign(unserved_.size(), kNoSite);
    for (const auto& [j, k] : region.forced) {
      forced_[k] = j;
      commitments_[j].cost += instance_.transport(k)[j];
      commitments_[j].demand = commitments_[j].demand + instance_.demands[k];
    }
    for (const auto& [j, k] : region.banned) banned_[j].push_back(k);
  }

  /// Whether the region plainly holds no design that keeps the limits.
  bool is_empty() const { return overloads_a_site() || lacks_sites() || strands_a_customer(); }

  /// The bound at `prices`, safe against rounding. The value of a site that stays closed is sought
  /// only up to `slack`; `tolerance` is what each site's may fall short by.
  double evaluate(const std::vector<double>& prices, double slack, double tolerance) {
    live_.clear();
    for (std::size_t j = 0; j < replies_.size(); ++j) {
      replies_[j].opens = false;
      if (!is_closed(j)) live_.push_back(j);
    }
    gather_replies(prices, slack, tolerance);
    keep_max_sites();
    return add_up_bound(prices);
  }

  /// Each site's inventory cost, with the rents that it pays.
  const std::vector<Envelope>& costs() const { return costs_; }

  const std::vector<Reply>& replies() const { return replies_; }

  /// The sites that the region had not closed at the last `evaluate`.
  const std::vector<std::size_t>& live_sites() const { return live_; }

  /// Each customer's forced site, or kNoSite.
  const Choice& forced() const { return forced_; }

  /// The subgradient: 1 less the number of sites that serve each customer.
  const std::vector<double>& unserved() const { return unserved_; }

  /// Whether site `j` could serve `k` in this region.
  bool allows(std::size_t j, std::size_t k) const {
    return !is_closed(j) && is_finite(instance_.transport(k)[j]) &&
           instance_.demands[k].mean <= instance_.sites[j].capacity &&
           std::find(banned_[j].begin(), banned_[j].end(), k) == banned_[j].end();
  }

 private:
  /// What an open site has before it chooses: its fixed cost and its income from rents, and its
  /// forced customers' transport and demand.
  struct Commitment {
    double cost = 0;
    double income = 0;
    Demand demand{};
  };

  /// Neighbouring sites share the matrix's cache lines, so their offers are gathered in blocks.
  /// Tuned, and they change no result: wide blocks read the matrix faster, and many share out
  /// better among threads.
  static constexpr std::size_t kNarrowestBlock = 16;
  static constexpr std::size_t kWidestBlock = 64;
  static constexpr std::size_t kWantedBlocks = 4;

  bool is_closed(std::size_t j) const { return region_->sites[j] == SiteState::closed; }
  bool must_open(std::size_t j) const { return region_->sites[j] == SiteState::open; }

  /// Whether some site has no room for its forced customers.
  bool overloads_a_site() const {
    constexpr double kRounding = 1e-12;  // Tuned: too much only leaves an empty region to search.
    for (std::size_t j = 0; j < replies_.size(); ++j) {
      if (is_closed(j)) continue;
      const Demand least = commitments_[j].demand * (1 - kRounding);
      if (least.mean > instance_.capacity(j)) return true;
      // Under review or below z = 0, one more customer can lower the room that is needed.
      const bool need_only_grows = !instance_.sites[j].review_period && instance_.reach.low >= 0;
      if (need_only_grows && instance_.overload(j, least) > 0) return true;
    }
    return false;
  }

  /// Whether more than `max_sites` must open, or that many cannot hold all the demand.
  bool lacks_sites() const {
    constexpr double kRounding = 1e-10;  // Tuned as above, for a longer sum.
    std::vector<double> capacities;
    std::size_t open = 0;
    for (std::size_t j = 0; j < replies_.size(); ++j) {
      if (!is_closed(j)) capacities.push_back(instance_.capacity(j));
      if (must_open(j)) ++open;
    }
    std::sort(capacities.rbegin(), capacities.rend());
    capacities.resize((std::min)(capacities.size(), instance_.max_sites));
    const double most = std::accumulate(capacities.begin(), capacities.end(), 0.0);
    return open > instance_.max_sites || most * (1 + kRounding) < instance_.total.mean;
  }

  bool strands_a_customer() const {
    for (std::size_t k = 0; k < unserved_.size(); ++k) {
      std::size_t j = 0;
      while (j < replies_.size() && !allows(j, k)) ++j;
      if (j == replies_.size()) return true;
    }
    return false;
  }

  /// Each site's reply is its own, so the threads change no result.
  void gather_replies(const std::vector<double>& prices, double slack, double tolerance) {
    const std::size_t width =
        std::clamp(live_.size() / kWantedBlocks, kNarrowestBlock, kWidestBlock);
    const auto blocks = static_cast<std::ptrdiff_t>((live_.size() + width - 1) / width);
#ifdef _OPENMP
    constexpr std::size_t kPairsForThreads = 50000;  // Tuned: fewer do not repay starting threads.
#pragma omp parallel for schedule(dynamic) if (live_.size() * prices.size() > kPairsForThreads)
#endif
    for (std::ptrdiff_t block = 0; block < blocks; ++block)
      reply_in_block(width * position(block), width, prices, slack, tolerance);
  }

  void reply_in_block(std::size_t first, std::size_t width, const std::vector<double>& prices,
                      double slack, double tolerance) {
    thread_local std::array<std::vector<Offer>, kWidestBlock> buffers;
    std::vector<Offer>* const offers = buffers.data();
    const std::size_t count = (std::min)(width, live_.size() - first);
    for (std::size_t i = 0; i < count; ++i) offers[i].clear();
    for (std::size_t k = 0; k < prices.size(); ++k) {
      if (forced_[k] != kNoSite) continue;
      const double* const transport = instance_.transport(k);
      const double price = prices[k];
      for (std::size_t i = 0; i < count; ++i) {
        const double gain = price - transport[live_[first + i]];
        if (gain > 0) offers[i].push_back({gain, instance_.demands[k], k});
      }
    }
    for (std::size_t i = 0; i < count; ++i) reply_to(live_[first + i], offers[i], slack, tolerance);
  }

  /// Site `j` finds its best set among the offers; and if that is too large, the best that fits.
  void reply_to(std::size_t j, std::vector<Offer>& offers, double slack, double tolerance) {
    for (const std::size_t k : banned_[j]) {
      offers.erase(std::remove_if(offers.begin(), offers.end(),
                                  [k](const Offer& offer) { return offer.customer == k; }),
                   offers.end());
    }
    const bool open = must_open(j);
    const Commitment& base = commitments_[j];
    const double net_cost = base.cost - base.income;
    const double cutoff = open ? infinity<double>() : slack + tolerance - net_cost;
    const BestSet best(costs_[j], offers, base.demand, cutoff, tolerance);
    Reply& reply = replies_[j];
    reply.value = net_cost + best.bound();
    if (best.demand().mean > instance_.capacity(j) && best.bound() < cutoff - tolerance) {
      const CappedSet capped(costs_[j], offers, base.demand,
                             (std::max)(instance_.capacity(j), base.demand.mean), cutoff,
                             tolerance);
      const double value = (std::max)(reply.value, net_cost + capped.bound());
      reply = {value, open || value < 0, 0, capped.demand(), capped.customers()};
      return;
    }
    reply.opens = open || reply.value < 0;
    if (!reply.opens) return;
    reply.demand = best.demand();
    reply.customers.clear();
    const Demand slope = costs_[j].gradient(reply.demand);
    for (const Offer& offer : offers) {
      if (offer.gain > offer.demand.dot(slope)) reply.customers.push_back(offer.customer);
    }
  }

  /// Of the sites that would open, only the best may. Then each site's regret follows: one that
  /// closed would give its place to the first left out, and one that opened would take the last
  /// one's.
  void keep_max_sites() {
    std::vector<std::pair<double, std::size_t>> willing;  // A value, and its site.
    std::size_t places = instance_.max_sites;
    for (const std::size_t j : live_) {
      if (must_open(j)) {
        if (places > 0) --places;
      } else if (replies_[j].opens) {
        willing.emplace_back(replies_[j].value, j);
      }
    }
    if (willing.size() >= places) std::sort(willing.begin(), willing.end());
    for (std::size_t i = places; i < willing.size(); ++i) replies_[willing[i].second].opens = false;
    const double last_in = willing.size() < places || places == 0 ? 0 : willing[places - 1].first;
    const double first_out = willing.size() > places ? willing[places].first : 0;
    for (const std::size_t j : live_) {
      Reply& reply = replies_[j];
      reply.regret = reply.opens ? first_out - reply.value : reply.value - last_in;
    }
  }

  /// Also sets `unserved_`. A sum of n terms errs by at most n epsilons of their magnitudes, and
  /// that much is taken off.
  double add_up_bound(const std::vector<double>& prices) {
    constexpr std::size_t kOtherRoundings = 64;  // Tuned: a margin for the formulas within a term.
    double bound = 0;
    double magnitude = 0;
    for (std::size_t k = 0; k < prices.size(); ++k) {
      unserved_[k] = forced_[k] == kNoSite ? 1 : 0;  // A forced customer pays no price.
      bound += unserved_[k] * prices[k];
      magnitude += unserved_[k] * abs(prices[k]);
    }
    for (const std::size_t j : live_) {
      const Reply& reply = replies_[j];
      if (!reply.opens) continue;
      bound += reply.value;
      // The value is costs less income, so those two come to at most |value| + 2·costs.
      magnitude += abs(reply.value) + 2 * (commitments_[j].cost + costs_[j](reply.demand));
      for (const std::size_t k : reply.customers) unserved_[k] -= 1;
    }
    const std::size_t roundings = prices.size() + replies_.size() + kOtherRoundings;
    return bound - magnitude * epsilon<double>() * static_cast<double>(roundings);
  }

  const Instance& instance_;
  const Region* region_ = nullptr;
  std::vector<Envelope> costs_;
  std::vector<Reply> replies_;
  std::vector<Commitment> commitments_;
  std::vector<std::vector<std::size_t>> banned_;  ///< Per site, the customers.
  Choice forced_;
  std::vector<std::size_t> live_;
  std::vector<double> unserved_;
};

}  // namespace restock::detail
