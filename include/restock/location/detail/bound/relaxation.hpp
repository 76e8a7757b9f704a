#pragma once

#include <numeric>
#include <restock/location/detail/bound/knapsack.hpp>
#include <restock/location/detail/instance.hpp>

// The Lagrangian bound at one level point. "Each customer is served once" is dropped, and each
// customer pays a price λ to every site that serves it. Each site then decides alone.
namespace restock::detail {

enum class SiteState : char { free, open, closed };

/// A part of the designs.
struct Region {
  struct Pair {
    std::size_t site;
    std::size_t customer;
  };

  std::vector<SiteState> sites;
  std::vector<Pair> forced{};
  std::vector<Pair> banned{};
};

class Relaxation {
 public:
  /// What a site would do if it were open.
  struct Reply {
    double value = 0;  ///< A lower bound on its costs less its income.
    bool opens = false;
    double regret = 0;  ///< What the bound would rise by, at least, if it chose otherwise.
    Demand demand{};
    std::vector<std::size_t> customers{};
  };

  explicit Relaxation(const Instance& instance)
      : instance_(instance),
        replies_(instance.sites.size()),
        bases_(replies_.size()),
        banned_(replies_.size()),
        excess_(instance.demands.size()) {}

  void set(const Region& region, const LevelPoint& at, const std::vector<Demand>& typical) {
    region_ = &region;
    costs_.clear();
    for (std::size_t j = 0; j < replies_.size(); ++j) {
      costs_.emplace_back(instance_.sites[j], at, typical[j]);
      bases_[j] = {instance_.sites[j].fixed_cost, {}, 0};
      banned_[j].clear();
    }
    forced_.assign(excess_.size(), kNoSite);
    for (const auto& [j, k] : region.forced) {
      forced_[k] = j;
      bases_[j].gain += instance_.transport(k)[j];
      bases_[j].demand = bases_[j].demand + instance_.demands[k];
    }
    for (const auto& [j, k] : region.banned) banned_[j].push_back(k);
  }

  /// Whether the region plainly holds no design that keeps the limits.
  bool is_empty() const {
    std::vector<double> capacities;
    std::size_t open = 0;
    for (std::size_t j = 0; j < replies_.size(); ++j) {
      if (region_->sites[j] == SiteState::closed) continue;
      capacities.push_back(instance_.capacity(j));
      open += region_->sites[j] == SiteState::open ? 1U : 0U;
      // Under review, one more customer can lower the room that is needed.
      const bool grows = !instance_.sites[j].review_period && instance_.lowest.z >= 0;
      const Demand least = bases_[j].demand * (1 - 1e-12);
      if (least.mean > capacities.back() || (grows && instance_.overload(j, least) > 0))
        return true;
    }
    std::sort(capacities.rbegin(), capacities.rend());
    capacities.resize((std::min)(capacities.size(), instance_.max_sites));
    if (open > instance_.max_sites ||
        std::accumulate(capacities.begin(), capacities.end(), 0.0) * (1 + 1e-10) <
            instance_.total.mean)
      return true;
    for (std::size_t k = 0; k < excess_.size(); ++k) {
      std::size_t j = 0;
      while (j < replies_.size() && !allows(j, k)) ++j;
      if (j == replies_.size()) return true;
    }
    return false;
  }

  /// The bound at `prices`, safe against rounding. A closed site's value is sought only up to
  /// `slack`; `tolerance` is what each site's may fall short by.
  double evaluate(const std::vector<double>& prices, double slack, double tolerance) {
    live_.clear();
    for (std::size_t j = 0; j < replies_.size(); ++j) {
      replies_[j].opens = false;
      if (region_->sites[j] != SiteState::closed) live_.push_back(j);
    }
    const std::size_t width = std::clamp<std::size_t>(live_.size() / 4, 16, kBlock);
    const auto blocks = static_cast<std::ptrdiff_t>((live_.size() + width - 1) / width);
    // Each site's reply is its own, so the threads change no result.
#ifdef _OPENMP
#pragma omp parallel for schedule(dynamic) if (live_.size() * prices.size() > 50000)
#endif
    for (std::ptrdiff_t block = 0; block < blocks; ++block)
      reply_in_block(width * position(block), width, prices, slack, tolerance);

    limit_sites();

    double bound = 0;
    double size = 0;
    for (std::size_t k = 0; k < prices.size(); ++k) {
      excess_[k] = forced_[k] == kNoSite ? 1 : 0;
      bound += excess_[k] * prices[k];
      size += excess_[k] * abs(prices[k]);
    }
    for (const std::size_t j : live_) {
      Reply& reply = replies_[j];
      if (!reply.opens) continue;
      bound += reply.value;
      size += abs(reply.value) + 2 * (bases_[j].gain + costs_[j](reply.demand));
      for (const std::size_t k : reply.customers) excess_[k] -= 1;
    }
    return bound -
           size * epsilon<double>() * static_cast<double>(prices.size() + replies_.size() + 64);
  }

  const std::vector<Reply>& replies() const { return replies_; }
  const std::vector<std::size_t>& live_sites() const { return live_; }
  const Choice& forced() const { return forced_; }

  /// The subgradient: 1 less the number of sites that serve each customer.
  const std::vector<double>& excess() const { return excess_; }

  bool allows(std::size_t j, std::size_t k) const {
    return region_->sites[j] != SiteState::closed && is_finite(instance_.transport(k)[j]) &&
           instance_.demands[k].mean <= instance_.sites[j].capacity &&
           std::find(banned_[j].begin(), banned_[j].end(), k) == banned_[j].end();
  }

 private:
  /// Neighbouring sites share the matrix's cache lines, so their offers are gathered together.
  static constexpr std::size_t kBlock = 64;

  /// Of the sites that would open, only the best may.
  void limit_sites() {
    std::vector<std::pair<double, std::size_t>> willing;
    std::size_t places = instance_.max_sites;
    for (const std::size_t j : live_) {
      if (region_->sites[j] == SiteState::open) {
        places -= std::min<std::size_t>(places, 1);
      } else if (replies_[j].opens) {
        willing.emplace_back(replies_[j].value, j);
      }
    }
    if (willing.size() >= places) std::sort(willing.begin(), willing.end());
    for (std::size_t i = places; i < willing.size(); ++i) replies_[willing[i].second].opens = false;
    const double last_in = willing.size() < places || places == 0 ? 0 : willing[places - 1].first;
    const double first_out = willing.size() > places ? willing[places].first : 0;
    for (const std::size_t j : live_)
      replies_[j].regret =
          replies_[j].opens ? first_out - replies_[j].value : replies_[j].value - last_in;
  }

  void reply_in_block(std::size_t first, std::size_t width, const std::vector<double>& prices,
                      double slack, double tolerance) {
    thread_local std::array<std::vector<Offer>, kBlock> buffers;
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
    for (std::size_t i = 0; i < count; ++i) reply(live_[first + i], offers[i], slack, tolerance);
  }

  void reply(std::size_t j, std::vector<Offer>& offers, double slack, double tolerance) {
    for (const std::size_t k : banned_[j]) {
      offers.erase(std::remove_if(offers.begin(), offers.end(),
                                  [k](const Offer& offer) { return offer.customer == k; }),
                   offers.end());
    }
    const bool open = region_->sites[j] == SiteState::open;
    const Offer& base = bases_[j];
    const double cutoff = open ? infinity<double>() : slack + tolerance - base.gain;
    const BestSet best(costs_[j], offers, base.demand, cutoff, tolerance);
    Reply& reply = replies_[j];
    reply.value = base.gain + best.bound();
    if (best.demand().mean > instance_.capacity(j) && best.bound() < cutoff - tolerance) {
      const CappedSet capped(costs_[j], offers, base.demand,
                             (std::max)(instance_.capacity(j), base.demand.mean), cutoff,
                             tolerance);
      const double value = (std::max)(reply.value, base.gain + capped.bound());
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

  const Instance& instance_;
  const Region* region_ = nullptr;
  std::vector<Envelope> costs_;
  std::vector<Reply> replies_;
  std::vector<Offer> bases_;  ///< Per site: its costs, and its demand, before any choice.
  std::vector<std::vector<std::size_t>> banned_;
  Choice forced_;
  std::vector<std::size_t> live_;
  std::vector<double> excess_;
};

}  // namespace restock::detail
