#pragma once

#include <cstdint>
#include <random>
#include <restock/location/detail/search/mover.hpp>

// Improves a draft: it moves customers, and opens, closes and exchanges sites, while the cost
// falls. That ends in a design that no single such move improves, and a random kick leads on from
// there.
namespace restock::detail {

/// A sketch of a design: the sites to open, and sites for some of the customers.
struct Proposal {
  std::vector<char> wanted;  ///< Per site, whether it should be open.
  Choice site_of;            ///< kNoSite for a customer that is left to the search.
};

class LocalSearch {
 public:
  LocalSearch(Draft& draft, const Neighbours& neighbours, std::uint64_t seed, Budget& budget)
      : draft_(draft),
        instance_(draft.instance()),
        neighbours_(neighbours),
        random_(seed),
        budget_(budget),
        mover_(draft, neighbours, budget) {}

  /// A random number under `count`. The engine's output is the same on every platform; that of
  /// std's distributions is not.
  std::size_t draw(std::size_t count) { return static_cast<std::size_t>(random_() % count); }

  /// Closes the smallest sites while that pays. From a design with many open, it is a quick way to
  /// about the right number.
  void thin_out() {
    // Tuned: the sites are ranked again once one in this many has closed, so that they grow evenly.
    constexpr std::size_t kOneIn = 3;
    const auto size = [&](std::size_t j) { return std::pair(draft_.members(j).size(), j); };
    for (std::size_t before = 0; before != draft_.open_sites().size();) {
      std::vector<std::size_t> sites = draft_.open_sites();
      before = sites.size();
      std::sort(sites.begin(), sites.end(),
                [&](std::size_t a, std::size_t b) { return size(a) < size(b); });
      for (const std::size_t j : sites) {
        const bool enough_closed = kOneIn * draft_.open_sites().size() <= (kOneIn - 1) * before;
        if (enough_closed || budget_.spent()) break;
        const double cost = draft_.cost();
        mover_.evacuate(j);
        keep_if_under(cost);
      }
      mover_.clear_marks();
    }
  }

  /// Moves single customers until none gains.
  void settle() {
    constexpr int kMaxPasses = 100;  // A safeguard: the loop ends when a pass gains nothing.
    for (int pass = 0; pass < kMaxPasses; ++pass) {
      const double before = draft_.cost();
      for (const std::size_t j : draft_.open_sites()) mover_.mark(j);
      mover_.relocate(1);
      draft_.keep();
      if (!improves(before)) return;
    }
  }

  /// Moves customers and exchanges sites until neither gains.
  void descend() {
    constexpr int kMaxPasses = 1000;  // A safeguard, as in `settle`.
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

  /// Makes a few random changes, whatever they cost.
  void kick() {
    // Tuned: more changes lead further from the design, and take longer to descend from.
    constexpr std::size_t kMostChanges = 3;
    for (std::size_t left = 1 + draw(kMostChanges); left > 0; --left) change_at_random();
    draft_.keep();
  }

  /// Moves to the proposed design. A customer without a site in it stays where it is, if that site
  /// is wanted, and otherwise goes to the best open one.
  void adopt(const Proposal& proposal) {
    Choice start = draft_.site_of();
    for (std::size_t k = 0; k < start.size(); ++k) {
      if (proposal.site_of[k] != kNoSite) start[k] = proposal.site_of[k];
    }
    draft_.assign(start, LevelPoint(draft_.level()));
    mover_.evacuate_all_but(proposal.wanted);
    settle();
  }

 private:
  enum class Kick { close, open, replace, merge, move_customer };

  bool improves(double before) const {
    // Tuned: a smaller share of the cost may be rounding, and would keep the loops going.
    constexpr double kLeastGain = 1e-12;
    return draft_.cost() < before - kLeastGain * before;
  }

  /// Takes the latest moves back, unless they brought the cost under `before`.
  void keep_if_under(double before) {
    if (improves(before)) {
      draft_.keep();
    } else {
      draft_.undo();
    }
  }

  /// Makes an exchange, lets the customers around it adjust, and keeps it if the cost fell.
  void attempt(const Exchange& exchange) {
    // Tuned: the customers adjust, for this many rounds, only if the exchange lost less than this
    // share of the mean site's cost. More of either rescues more exchanges, and takes longer.
    constexpr int kRounds = 2;
    constexpr double kRecoverableShare = 0.05;
    // An earlier exchange may have overtaken this one.
    if (exchange.opening != kNoSite && draft_.is_open(exchange.opening)) return;
    if (exchange.closing != kNoSite && !draft_.is_open(exchange.closing)) return;
    const double before = draft_.cost();
    const double recoverable =
        kRecoverableShare * before / static_cast<double>(draft_.open_sites().size());
    mover_.apply(exchange);
    // Any fine may vanish once the customers have made room for each other.
    if (draft_.cost() < before + recoverable || instance_.has_room_limits) mover_.relocate(kRounds);
    mover_.clear_marks();
    keep_if_under(before);
  }

  /// The nearest of a few random sites, so that a kick stays local.
  std::size_t draw_site_near(std::size_t customer) {
    std::size_t best = draw(instance_.sites.size());
    for (std::size_t left = draw(draft_.open_sites().size() + 1); left > 0; --left) {
      const std::size_t other = draw(instance_.sites.size());
      if (instance_.transport(customer)[other] < instance_.transport(customer)[best]) best = other;
    }
    return best;
  }

  /// The four kicks on whole sites are equally likely. Moving one customer is drawn only under
  /// limits on room, where it can force others to make way; its odds there are tuned.
  Kick draw_kick() {
    constexpr std::size_t kSiteKicks = 4;
    constexpr std::size_t kCustomerOdds = 2;
    const std::size_t drawn =
        draw(instance_.has_room_limits ? kSiteKicks + kCustomerOdds : kSiteKicks);
    return drawn < kSiteKicks ? static_cast<Kick>(drawn) : Kick::move_customer;
  }

  /// One change between a random customer's site and another site near that customer.
  void change_at_random() {
    const std::size_t customer = draw(instance_.demands.size());
    const std::size_t home = draft_.site_of()[customer];
    const std::size_t other = draw_site_near(customer);
    switch (draw_kick()) {
      case Kick::close:
        return mover_.apply({kNoSite, home});
      case Kick::open:
        return mover_.apply({other, kNoSite});
      case Kick::replace:
        return mover_.apply({other, home});
      case Kick::merge:  // Unlike a replacement, it keeps the demand pooled.
        for (const std::size_t k : std::vector(draft_.members(home)))
          mover_.move_if_allowed(k, other);
        return;
      case Kick::move_customer:
        return mover_.move_if_allowed(customer, other);
    }
  }

  Draft& draft_;
  const Instance& instance_;
  const Neighbours& neighbours_;
  std::mt19937_64 random_;
  Budget& budget_;
  Mover mover_;
};

}  // namespace restock::detail
