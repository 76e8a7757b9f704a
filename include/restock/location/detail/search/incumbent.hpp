#pragma once

#include <restock/location/detail/bound/relaxation.hpp>
#include <restock/location/detail/search/local_search.hpp>
#include <unordered_set>

namespace restock::detail {

/// A design's true cost, and the z of its best level.
struct Priced {
  double cost;
  double z;
};

/// The best design so far, and the ways to a better one. Until one keeps the limits the cost is
/// infinite, and `design` is the last that was tried.
class Incumbent {
 public:
  using Pricing = std::function<Priced(const Choice&)>;

  Incumbent(const Instance& instance, const Neighbours& neighbours, Pricing pricing,
            std::uint64_t seed, Budget& budget)
      : instance_(instance),
        pricing_(std::move(pricing)),
        best_(instance, LevelPoint::at(0, instance.shortage)),
        draft_(best_),
        search_(draft_, neighbours, seed, budget) {}

  double cost() const { return cost_; }
  const Draft& design() const { return best_; }

  /// Returns the design's cost.
  double offer(const Choice& choice) {
    const Priced priced = pricing_(choice);
    if (priced.cost < cost_ || !is_finite(cost_)) {
      cost_ = priced.cost;
      best_.assign(choice, LevelPoint::at(priced.z, instance_.shortage));
      if (fine_ > 0) return priced.cost;
      fine_ = usual_fine_ = (best_.cost() + 1e-9) / (instance_.total.mean + 1e-9);
    }
    return priced.cost;
  }

  void descend_from(const Choice& choice) {
    offer(choice);
    draft_.assign(choice, best_.level());
    draft_.set_fine(4 * fine_);
    search_.thin_out();
    offer(draft_.site_of());
    // The level moves with the design, and the best design with the level.
    for (int round = 0; round < 3; ++round) {
      const double before = cost_;
      draft_.set_fine(fine_);
      search_.descend();
      enforce_limits();
      offer(draft_.site_of());
      if (!(cost_ < before)) break;
      draft_.assign(best_.site_of(), best_.level());
    }
  }

  /// One round of iterated local search. Now and then a worse design is kept, to cross to another
  /// valley; later the best returns.
  void kick() {
    if (kicks_++ % 50 == 0 || cost_ < known_cost_) walker_ = best_.site_of();
    known_cost_ = cost_;
    draft_.assign(walker_, best_.level());
    draft_.set_fine(fine_);
    const double before = draft_.cost();
    search_.kick();
    search_.descend();
    enforce_limits();
    offer_draft();
    if ((draft_.cost() <= before && draft_.feasible()) || !is_finite(cost_) ||
        search_.draw(10) == 0)
      walker_ = draft_.site_of();
  }

  /// Repairs the sites' replies into a design. A good set of sites is searched from once.
  void repair(const Relaxation& relaxation) {
    std::vector<char> wanted(instance_.sites.size());
    std::uint64_t hash = 0;
    for (const std::size_t j : relaxation.live_sites()) {
      wanted[j] = char(relaxation.replies()[j].opens);
      if (wanted[j] != 0) hash = (hash + j + 1) * 0x9e3779b97f4a7c15U;
    }
    const bool is_new = tried_.insert(hash).second;
    if (hash == 0) return;
    Choice choice = relaxation.forced();
    for (const std::size_t j : relaxation.live_sites()) {
      if (wanted[j] == 0) continue;
      for (const std::size_t k : relaxation.replies()[j].customers) {
        if (choice[k] == kNoSite || instance_.transport(k)[j] < instance_.transport(k)[choice[k]])
          choice[k] = j;
      }
    }
    draft_.assign(best_.site_of(), best_.level());
    draft_.set_fine(fine_);
    search_.adopt(choice, wanted);
    if (is_new && draft_.cost() < 1.003 * cost_) search_.descend();
    enforce_limits();
    offer_draft();
  }

 private:
  /// Raises the fine until the draft keeps the limits. The first fine settles where about a third
  /// of the drafts keep them unforced.
  void enforce_limits() {
    const bool kept = draft_.feasible();
    fine_ = std::clamp(fine_ * (kept ? 0.9 : 1.05), usual_fine_ / 100, usual_fine_ * 1000);
    double fine = fine_;
    for (int round = 0; round < 5 && !draft_.feasible(); ++round) {
      draft_.set_fine(fine *= 6);
      round == 2 || round == 4 ? search_.descend() : search_.settle();
    }
  }

  /// Freeing the level gains little, so a much dearer draft is not priced.
  void offer_draft() {
    if (draft_.cost() < 1.02 * cost_ && draft_.site_of() != best_.site_of() && draft_.feasible())
      offer(draft_.site_of());
  }

  const Instance& instance_;
  Pricing pricing_;
  Draft best_;
  double cost_ = infinity<double>();
  Draft draft_;
  LocalSearch search_;
  Choice walker_;
  double known_cost_ = 0;
  double usual_fine_ = 0;
  double fine_ = 0;
  int kicks_ = 0;
  std::unordered_set<std::uint64_t> tried_;
};

}  // namespace restock::detail
