#pragma once

#include <restock/location/detail/budget.hpp>
#include <restock/location/detail/search/exchanges.hpp>

// The moves of the local search, from one customer's change of site to the opening or closing of a
// site with all the moves that it takes. The sites that a move touches are marked, so that only
// their customers need be looked at again. `LocalSearch` decides which moves to try and to keep.
namespace restock::detail {

class Mover {
 public:
  Mover(Draft& draft, const Neighbours& neighbours, Budget& budget)
      : draft_(draft),
        instance_(draft.instance()),
        neighbours_(neighbours),
        budget_(budget),
        is_marked_(instance_.sites.size()),
        is_closing_(instance_.sites.size()) {}

  void mark(std::size_t j) {
    if (std::exchange(is_marked_[j], 1) == 0) marked_.push_back(j);
  }

  void clear_marks() {
    for (const std::size_t j : marked_) is_marked_[j] = 0;
    marked_.clear();
  }

  /// Does nothing for a forbidden pair.
  void move_if_allowed(std::size_t k, std::size_t to) {
    if (to == draft_.site_of()[k] || !is_finite(instance_.transport(k)[to])) return;
    mark(draft_.site_of()[k]);
    mark(to);
    draft_.move(k, to);
  }

  /// Moves each customer of the marked sites, if that gains. Each further round does the same for
  /// the sites that the last one touched. No mark is left.
  void relocate(int rounds) {
    std::vector<std::size_t> customers;
    for (int round = 0; round < rounds && !marked_.empty() && !budget_.spent(); ++round) {
      customers.clear();
      for (const std::size_t j : marked_)
        customers.insert(customers.end(), draft_.members(j).begin(), draft_.members(j).end());
      clear_marks();
      for (const std::size_t k : customers) {
        const std::size_t to = best_open_site(k, draft_.saving(k) - kLeastGain * draft_.cost());
        if (to != kNoSite) {
          move_if_allowed(k, to);
        } else if (instance_.has_room_limits) {
          trade_places(k);
        }
      }
    }
    clear_marks();
  }

  /// Empties a site, whatever it costs. Another is opened for the customers that no open one may
  /// serve.
  void evacuate(std::size_t j) {
    std::vector<std::size_t> stranded;
    for (const std::size_t k : std::vector(draft_.members(j))) {
      const std::size_t to = best_open_site(k, infinity<double>());
      if (to == kNoSite) {
        stranded.push_back(k);
      } else {
        move_if_allowed(k, to);
      }
    }
    for (const std::size_t k : stranded) {
      std::size_t to = best_open_site(k, infinity<double>());
      if (to == kNoSite) to = best_closed_site(k, j);
      if (to != kNoSite) move_if_allowed(k, to);
    }
  }

  /// Empties the open sites that are not `wanted`, and sends no customer from one of them to
  /// another.
  void evacuate_all_but(const std::vector<char>& wanted) {
    for (std::size_t j = 0; j < wanted.size(); ++j)
      is_closing_[j] = char(wanted[j] == 0 && draft_.is_open(j));
    for (std::size_t j = 0; j < wanted.size(); ++j) {
      if (is_closing_[j] != 0) evacuate(j);
    }
    std::fill(is_closing_.begin(), is_closing_.end(), 0);
  }

  /// Carries an exchange out, whatever it costs.
  void apply(const Exchange& exchange) {
    if (exchange.opening != kNoSite) attract(exchange.opening);
    if (exchange.closing == kNoSite || exchange.closing == exchange.opening) return;
    if (exchange.opening != kNoSite && !draft_.is_open(exchange.opening))
      force_open(exchange.opening, exchange.closing);
    evacuate(exchange.closing);
  }

 private:
  /// Tuned: the share of the cost that a move must gain. It lies above the rounding of a price, so
  /// that no customer goes back and forth.
  static constexpr double kLeastGain = 1e-13;

  /// The open site, other than its own, that takes `k` for least and for under `limit`; or kNoSite.
  std::size_t best_open_site(std::size_t k, double limit) const {
    std::size_t best = kNoSite;
    const auto consider = [&](std::size_t j, double transport) {
      if (j == draft_.site_of()[k] || is_closing_[j] != 0) return;
      const double price = transport + draft_.price(k, j);
      if (price < limit) {
        best = j;
        limit = price;
      }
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

  /// The closed site that is cheapest for `k`, if its cost is shared by all the customers of `from`
  /// that it may serve; or kNoSite.
  std::size_t best_closed_site(std::size_t k, std::size_t from) const {
    std::size_t best = kNoSite;
    double least = infinity<double>();
    for (std::size_t j = 0; j < instance_.sites.size(); ++j) {
      if (draft_.is_open(j) || !is_finite(instance_.transport(k)[j])) continue;
      const auto sharers = std::count_if(
          draft_.members(from).begin(), draft_.members(from).end(),
          [&](std::size_t other) { return is_finite(instance_.transport(other)[j]); });
      const double price =
          instance_.transport(k)[j] + draft_.price(k, j) / static_cast<double>(sharers);
      if (price < least) {
        best = j;
        least = price;
      }
    }
    return best;
  }

  /// Where a site nearby is full, or its own is overloaded, `k` may gain by trading places with one
  /// of that site's customers. The best such trade is made.
  void trade_places(std::size_t k) {
    // Tuned: a store with no more customers than this counts as full, since one more would shrink
    // its orders by much. Trades take a time that goes with the square.
    constexpr std::size_t kFewCustomers = 12;
    const std::size_t home = draft_.site_of()[k];
    const double saving = draft_.saving(k);
    double least_rise = -kLeastGain * draft_.cost();
    std::size_t partner = kNoSite;
    for (const auto& [transport, j] : neighbours_.sites_of(k)) {
      if (transport >= saving) break;
      if (j == home || !draft_.is_open(j)) continue;
      const bool full =
          instance_.overload(j, draft_.demand(j) + instance_.demands[k]) > 0 ||
          (is_finite(instance_.sites[j].max_stock) && draft_.members(j).size() <= kFewCustomers);
      if (!full && !draft_.is_overloaded(home)) continue;
      for (const std::size_t other : draft_.members(j)) {
        const double detour = instance_.transport(other)[home] - draft_.transport(other);
        if (transport + detour - saving >= least_rise) continue;  // Not worth pricing the stock.
        const double rise = transport - draft_.transport(k) + detour +
                            draft_.price_instead(k, other) + draft_.price_instead(other, k);
        if (rise < least_rise) {
          least_rise = rise;
          partner = other;
        }
      }
    }
    if (partner == kNoSite) return;
    move_if_allowed(k, draft_.site_of()[partner]);
    move_if_allowed(partner, home);
  }

  /// Gives a site the customers that would gain if it were of the usual size.
  void attract(std::size_t to) {
    const Demand slope = tangent(draft_, to).slope;
    // How much more a unit of demand costs in stock at each open site than at `to`.
    std::vector<Demand> premium(instance_.sites.size());
    for (const std::size_t j : draft_.open_sites()) premium[j] = tangent(draft_, j).slope - slope;
    const auto break_even = [&](std::size_t k) {
      return draft_.transport(k) + instance_.demands[k].dot(premium[draft_.site_of()[k]]);
    };
    for (const auto& [transport, k] : neighbours_.customers_of(to)) {
      if (transport < break_even(k)) move_if_allowed(k, to);
    }
    // A customer may also gain from a site that is not in its list.
    for (std::size_t k = 0; k < instance_.demands.size(); ++k) {
      if (break_even(k) > neighbours_.reach(k) && instance_.transport(k)[to] < break_even(k))
        move_if_allowed(k, to);
    }
  }

  /// Opens a site that attracted no one, with the customer of `from` whose detour is least.
  void force_open(std::size_t to, std::size_t from) {
    const std::vector<std::size_t>& members = draft_.members(from);
    if (members.empty()) return;
    const auto detour = [&](std::size_t k) {
      return instance_.transport(k)[to] - instance_.transport(k)[from];
    };
    const auto shorter = [&](std::size_t a, std::size_t b) { return detour(a) < detour(b); };
    move_if_allowed(*std::min_element(members.begin(), members.end(), shorter), to);
  }

  Draft& draft_;
  const Instance& instance_;
  const Neighbours& neighbours_;
  Budget& budget_;
  std::vector<char> is_marked_;
  std::vector<char> is_closing_;  ///< Sites that take no customer, during `evacuate_all_but`.
  std::vector<std::size_t> marked_;
};

}  // namespace restock::detail
