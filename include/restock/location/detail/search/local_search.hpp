#pragma once

#include <cstdint>
#include <random>
#include <restock/location/detail/budget.hpp>
#include <restock/location/detail/search/exchanges.hpp>

namespace restock::detail {

/// Moves customers, and opens, closes and exchanges sites, while a draft's cost falls.
class LocalSearch {
 public:
  LocalSearch(Draft& draft, const Neighbours& neighbours, std::uint64_t seed, Budget& budget)
      : draft_(draft),
        instance_(draft.instance()),
        neighbours_(neighbours),
        random_(seed),
        budget_(budget),
        is_dirty_(instance_.sites.size()),
        is_closing_(is_dirty_.size()) {}

  /// The engine's output is the same on every platform; that of std's distributions is not.
  std::size_t draw(std::size_t count) { return static_cast<std::size_t>(random_() % count); }

  /// Closes the smallest sites while that pays. From a design with many open, it is a quick way to
  /// about the right number.
  void thin_out() {
    for (std::size_t before = 0; before != draft_.open_sites().size();) {
      std::vector<std::size_t> sites = draft_.open_sites();
      before = sites.size();
      const auto size = [&](std::size_t j) { return std::pair(draft_.members(j).size(), j); };
      std::sort(sites.begin(), sites.end(),
                [&](std::size_t a, std::size_t b) { return size(a) < size(b); });
      // A third at a time, so that the sites grow evenly.
      for (std::size_t i = 0;
           i < before && 3 * draft_.open_sites().size() > 2 * before && !budget_.spent(); ++i) {
        const double cost = draft_.cost();
        evacuate(sites[i]);
        improves(cost) ? draft_.keep() : draft_.undo();
      }
      forget_changes();
    }
  }

  /// Moves single customers until none gains.
  void settle() {
    constexpr int kMaxPasses = 100;
    for (int pass = 0; pass < kMaxPasses; ++pass) {
      const double before = draft_.cost();
      for (const std::size_t j : draft_.open_sites()) mark(j);
      relocate(1);
      draft_.keep();
      if (!improves(before)) return;
    }
  }

  void descend() {
    constexpr int kMaxPasses = 1000;
    settle();
    for (int pass = 0; pass < kMaxPasses && !budget_.spent(); ++pass) {
      const double before = draft_.cost();
      const ExchangeTable table(draft_, neighbours_);
      for (const Exchange& exchange : table.exchanges()) {
        if (budget_.spent()) break;
        attempt(exchange);
      }
      if (!improves(before)) return;
      settle();
    }
  }

  /// Makes one to three random changes, whatever they cost.
  void kick() {
    for (std::size_t left = 1 + draw(3); left > 0; --left) {
      const std::size_t customer = draw(instance_.demands.size());
      const std::size_t open = draft_.site_of()[customer];
      const std::size_t any = near_site(customer);
      const std::size_t kind = draw(instance_.has_room_limits ? 6 : 4);
      if (kind > 3) {
        move_if_allowed(customer, any);
      } else if (kind == 3) {  // A merger keeps the demand pooled.
        for (const std::size_t k : std::vector(draft_.members(open))) move_if_allowed(k, any);
      } else {
        apply({kind == 0 ? kNoSite : any, kind == 1 ? kNoSite : open});
      }
    }
    draft_.keep();
  }

  /// Moves to a design with the `wanted` sites. A customer whose `choice` is kNoSite finds its own.
  void adopt(const Choice& choice, const std::vector<char>& wanted) {
    Choice start = draft_.site_of();
    for (std::size_t k = 0; k < start.size(); ++k)
      start[k] = choice[k] == kNoSite ? start[k] : choice[k];
    draft_.assign(start, LevelPoint(draft_.level()));
    for (std::size_t j = 0; j < wanted.size(); ++j)
      is_closing_[j] = char(wanted[j] == 0 && draft_.is_open(j));
    for (std::size_t j = 0; j < wanted.size(); ++j) {
      if (is_closing_[j] != 0) evacuate(j);
    }
    std::fill(is_closing_.begin(), is_closing_.end(), 0);
    settle();
  }

 private:
  bool improves(double before) const { return draft_.cost() < before - 1e-12 * before; }

  /// The nearest of a few, so that a kick stays local.
  std::size_t near_site(std::size_t customer) {
    std::size_t best = draw(instance_.sites.size());
    for (std::size_t left = draw(draft_.open_sites().size() + 1); left > 0; --left) {
      const std::size_t other = draw(instance_.sites.size());
      if (instance_.transport(customer)[other] < instance_.transport(customer)[best]) best = other;
    }
    return best;
  }

  void mark(std::size_t j) {
    if (std::exchange(is_dirty_[j], 1) == 0) dirty_.push_back(j);
  }

  void move_if_allowed(std::size_t k, std::size_t to) {
    if (to == draft_.site_of()[k] || !is_finite(instance_.transport(k)[to])) return;
    mark(draft_.site_of()[k]);
    mark(to);
    draft_.move(k, to);
  }

  /// The open site, other than its own, that takes `k` for least and for under `limit`.
  std::size_t best_open_site(std::size_t k, double limit) const {
    std::size_t best = kNoSite;
    const auto consider = [&](std::size_t j, double transport) {
      if (j == draft_.site_of()[k] || is_closing_[j] != 0) return;
      const double price = transport + draft_.price(k, j);
      if (price < limit) std::tie(best, limit) = std::pair(j, price);
    };
    for (const auto& [transport, j] : neighbours_.sites_of(k)) {
      if (transport >= limit) return best;
      if (draft_.is_open(j)) consider(j, transport);
    }
    if (limit <= neighbours_.reach(k)) return best;
    for (const std::size_t j : draft_.open_sites()) {
      const double transport = instance_.transport(k)[j];
      if (transport >= neighbours_.reach(k) && transport < limit) consider(j, transport);
    }
    return best;
  }

  /// The closed site that is cheapest per member of `from` that it could take, `k` among them.
  std::size_t best_closed_site(std::size_t k, std::size_t from) const {
    std::size_t best = kNoSite;
    double least = infinity<double>();
    for (std::size_t j = 0; j < instance_.sites.size(); ++j) {
      if (draft_.is_open(j) || !is_finite(instance_.transport(k)[j])) continue;
      const auto reached = std::count_if(
          draft_.members(from).begin(), draft_.members(from).end(),
          [&](std::size_t other) { return is_finite(instance_.transport(other)[j]); });
      const double price =
          instance_.transport(k)[j] + draft_.price(k, j) / static_cast<double>(reached);
      if (price < least) std::tie(best, least) = std::pair(j, price);
    }
    return best;
  }

  /// Goes through the customers of the sites that have changed.
  void relocate(int rounds) {
    std::vector<std::size_t> customers;
    for (int round = 0; round < rounds && !dirty_.empty() && !budget_.spent(); ++round) {
      customers.clear();
      for (const std::size_t j : dirty_)
        customers.insert(customers.end(), draft_.members(j).begin(), draft_.members(j).end());
      forget_changes();
      for (const std::size_t k : customers) {
        const std::size_t to = best_open_site(k, draft_.saving(k) - 1e-13 * draft_.cost());
        if (to != kNoSite) move_if_allowed(k, to);
        if (to == kNoSite && instance_.has_room_limits) swap_in(k);
      }
    }
    forget_changes();
  }

  /// Where a nearer site is full, `k` may take the place of one of its customers.
  void swap_in(std::size_t k) {
    const std::size_t home = draft_.site_of()[k];
    const double saving = draft_.saving(k);
    double best = -1e-13 * draft_.cost();
    std::size_t partner = kNoSite;
    for (const auto& [transport, j] : neighbours_.sites_of(k)) {
      if (transport >= saving) break;
      if (j == home || !draft_.is_open(j)) continue;
      const bool full = instance_.overload(j, draft_.demand(j) + instance_.demands[k]) > 0;
      if (!full && !draft_.is_overloaded(home)) continue;
      for (const std::size_t other : draft_.members(j)) {
        const double back = instance_.transport(other)[home] - draft_.transport(other);
        if (transport + back - saving >= best) continue;
        const double rise = transport - draft_.transport(k) + back +
                            draft_.price_instead(k, other) + draft_.price_instead(other, k);
        if (rise < best) std::tie(best, partner) = std::pair(rise, other);
      }
    }
    if (partner == kNoSite) return;
    move_if_allowed(k, draft_.site_of()[partner]);
    move_if_allowed(partner, home);
  }

  void forget_changes() {
    for (const std::size_t j : dirty_) is_dirty_[j] = 0;
    dirty_.clear();
  }

  /// Empties a site. Another is opened for the customers that no open one may serve.
  void evacuate(std::size_t j) {
    std::vector<std::size_t> stranded;
    for (const std::size_t k : std::vector(draft_.members(j))) {
      const std::size_t to = best_open_site(k, infinity<double>());
      to == kNoSite ? stranded.push_back(k) : move_if_allowed(k, to);
    }
    for (const std::size_t k : stranded) {
      std::size_t to = best_open_site(k, infinity<double>());
      if (to == kNoSite) to = best_closed_site(k, j);
      if (to != kNoSite) move_if_allowed(k, to);
    }
  }

  /// Gives a site the customers that would gain if it were of the usual size.
  void attract(std::size_t to) {
    const Demand slope = tangent(draft_, to).slope;
    std::vector<Demand> edge(instance_.sites.size());  // What each open site's stock costs more.
    for (const std::size_t j : draft_.open_sites()) edge[j] = tangent(draft_, j).slope + slope * -1;
    const auto limit = [&](std::size_t k) {
      return draft_.transport(k) + instance_.demands[k].dot(edge[draft_.site_of()[k]]);
    };
    for (const auto& [transport, k] : neighbours_.customers_of(to)) {
      if (transport < limit(k)) move_if_allowed(k, to);
    }
    for (std::size_t k = 0; k < instance_.demands.size(); ++k) {
      if (limit(k) > neighbours_.reach(k) && instance_.transport(k)[to] < limit(k))
        move_if_allowed(k, to);
    }
  }

  void apply(const Exchange& exchange) {
    if (exchange.opening != kNoSite) attract(exchange.opening);
    if (exchange.closing == kNoSite || exchange.closing == exchange.opening) return;
    if (exchange.opening != kNoSite && !draft_.is_open(exchange.opening) &&
        !draft_.members(exchange.closing).empty()) {  // It is nearer to no one, so it starts with
                                                      // the customer that minds least.
      const auto detour = [&](std::size_t k) {
        return instance_.transport(k)[exchange.opening] - instance_.transport(k)[exchange.closing];
      };
      const std::vector<std::size_t>& members = draft_.members(exchange.closing);
      move_if_allowed(
          *std::min_element(members.begin(), members.end(),
                            [&](std::size_t a, std::size_t b) { return detour(a) < detour(b); }),
          exchange.opening);
    }
    evacuate(exchange.closing);
  }

  void attempt(const Exchange& exchange) {
    // An earlier exchange may have overtaken this one.
    if (exchange.opening != kNoSite && draft_.is_open(exchange.opening)) return;
    if (exchange.closing != kNoSite && !draft_.is_open(exchange.closing)) return;
    const double before = draft_.cost();
    const double hope = 0.05 * before / static_cast<double>(draft_.open_sites().size());
    apply(exchange);
    // A fine may melt away once the customers have made room for each other.
    relocate(draft_.cost() < before + hope || instance_.has_room_limits ? 2 : 0);
    improves(before) ? draft_.keep() : draft_.undo();
  }

  Draft& draft_;
  const Instance& instance_;
  const Neighbours& neighbours_;
  std::mt19937_64 random_;
  Budget& budget_;
  std::vector<char> is_dirty_;
  std::vector<char> is_closing_;
  std::vector<std::size_t> dirty_;
};

}  // namespace restock::detail
