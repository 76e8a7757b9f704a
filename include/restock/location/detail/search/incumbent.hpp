#pragma once

#include <restock/location/detail/search/local_search.hpp>
#include <unordered_set>

// The best design so far, and three ways to a better one: descending from a given design, kicking a
// good one and descending again (iterated local search), and repairing a proposal of the bound's.
// Each works on a draft, whose cost is an estimate; a draft that looks good is then priced in full.
namespace restock::detail {

/// A design's true cost, and the z of its best level.
struct Priced {
  double cost;
  double z;
};

/// Until some design keeps the limits the cost is infinite, and `design` is the last that was
/// offered.
class Incumbent {
 public:
  /// Gives an infinite cost for a design that breaks a limit.
  using Pricing = std::function<Priced(const Choice&)>;

  /// Call `offer` or `descend_from` before anything else.
  Incumbent(const Instance& instance, const Neighbours& neighbours, Pricing pricing,
            std::uint64_t seed, Budget& budget)
      : instance_(instance),
        pricing_(std::move(pricing)),
        best_(instance, LevelPoint::at(0, instance.shortage)),
        draft_(best_),
        search_(draft_, neighbours, seed, budget) {}

  double cost() const { return cost_; }
  const Draft& design() const { return best_; }

  /// Prices a design, and keeps it if it is the best so far. Returns its cost.
  double offer(const Choice& choice) {
    const Priced priced = pricing_(choice);
    if (priced.cost < cost_ || !is_finite(cost_)) {
      cost_ = priced.cost;
      best_.assign(choice, LevelPoint::at(priced.z, instance_.shortage));
      if (!(fine_ > 0)) set_first_fine();
    }
    return priced.cost;
  }

  void descend_from(const Choice& choice) {
    // Tuned: a stiffer fine keeps thinning from closing sites whose room is needed.
    constexpr double kThinningFine = 4;
    // Tuned: the best level moves with the design and the best design with the level, so the
    // descent is repeated, up to this many times.
    constexpr int kMaxDescents = 3;
    offer(choice);
    draft_.assign(choice, best_.level());
    draft_.set_fine(kThinningFine * fine_);
    search_.thin_out();
    offer(draft_.site_of());
    for (int descent = 0; descent < kMaxDescents; ++descent) {
      const double before = cost_;
      draft_.set_fine(fine_);
      search_.descend();
      enforce_limits();
      offer(draft_.site_of());
      if (!(cost_ < before)) break;
      draft_.assign(best_.site_of(), best_.level());
    }
  }

  /// One round of iterated local search. It goes on from the last round's result if that was no
  /// worse, and now and then even if it was, to get out of a local minimum.
  void kick() {
    // Tuned: one worse result in `kKeepWorseOneIn` is kept, and every `kKicksPerWalk` rounds the
    // search returns to the best design. Longer walks and more worse results stray further from it.
    constexpr std::size_t kKeepWorseOneIn = 10;
    constexpr int kKicksPerWalk = 50;
    if (kicks_ % kKicksPerWalk == 0 || cost_ < cost_at_last_kick_) walker_ = best_.site_of();
    ++kicks_;
    cost_at_last_kick_ = cost_;
    start_draft(walker_, level_to_kick_at());
    const double before = draft_.cost();
    search_.kick();
    search_.descend();
    enforce_limits();
    offer_draft();
    const bool no_worse = draft_.cost() <= before && draft_.feasible();
    if (no_worse || !is_finite(cost_) || search_.draw(kKeepWorseOneIn) == 0)
      walker_ = draft_.site_of();
  }

  /// Makes a design of a proposal, and descends from it if it looks good and its set of sites is
  /// new.
  void repair(const Proposal& proposal) {
    // Tuned: up to this many times the best cost looks good. More descends more often, which takes
    // time from the bound.
    constexpr double kPromising = 1.003;
    const std::uint64_t hash = hash_of(proposal.wanted);
    if (hash == 0) return;  // No site is wanted.
    const bool is_new = tried_.insert(hash).second;
    start_draft(best_.site_of(), best_.level());
    search_.adopt(proposal);
    if (is_new && draft_.cost() < kPromising * cost_) search_.descend();
    enforce_limits();
    offer_draft();
  }

 private:
  static std::uint64_t hash_of(const std::vector<char>& wanted) {
    constexpr std::uint64_t kMixer = 0x9e3779b97f4a7c15U;  // 2⁶⁴ over the golden ratio.
    std::uint64_t hash = 0;
    for (std::size_t j = 0; j < wanted.size(); ++j) {
      if (wanted[j] != 0) hash = (hash + j + 1) * kMixer;
    }
    return hash;
  }

  /// Full stores tie the level to the design, so that neither can move far alone. There, every
  /// second kick shifts the level too.
  LevelPoint level_to_kick_at() {
    // Tuned: the most that z shifts, and in how many steps.
    constexpr double kMostShift = 0.3;
    constexpr std::size_t kSteps = 16;
    if (!instance_.has_stores || kicks_ % 2 == 0) return best_.level();
    const double share = static_cast<double>(search_.draw(2 * kSteps + 1)) / kSteps - 1;
    const double z = best_.level().z + kMostShift * share;
    return LevelPoint::at(std::clamp(z, instance_.reach.low, instance_.reach.high),
                          instance_.shortage);
  }

  void start_draft(const Choice& choice, const LevelPoint& at) {
    draft_.assign(choice, at);
    draft_.set_fine(fine_);
  }

  /// The fine starts at the first design's cost per unit of demand.
  void set_first_fine() {
    constexpr double kNotZero = 1e-9;  // Keeps it positive and finite without cost or demand.
    first_fine_ = (best_.cost() + kNotZero) / (instance_.total.mean + kNotZero);
    fine_ = first_fine_;
  }

  /// A low fine lets the search cross designs that break a limit, and a high one makes it end in
  /// one that does not. So the fine falls after a descent that kept the limits, and rises after one
  /// that did not.
  void adapt_fine(bool limits_kept) {
    // Tuned. As 0.9·1.05² ≈ 1, the fine settles where about a third of the descents keep them.
    constexpr double kFall = 0.9;
    constexpr double kRise = 1.05;
    // Tuned: how many times under and over its first value it may go, and so how long it takes to
    // come back.
    constexpr double kMostUnder = 100;
    constexpr double kMostOver = 1000;
    fine_ = std::clamp(fine_ * (limits_kept ? kFall : kRise), first_fine_ / kMostUnder,
                       first_fine_ * kMostOver);
  }

  /// Searches on under ever higher fines until the draft keeps the limits, or gives up.
  void enforce_limits() {
    // Tuned: the growth of the fine in each round, and which rounds exchange sites as well as move
    // customers. That is slower, but can open a site where room is short.
    constexpr double kGrowth = 6;
    constexpr std::array<bool, 5> kExchangesSites{false, false, true, false, true};
    adapt_fine(draft_.feasible());
    double fine = fine_;
    for (const bool exchanges_sites : kExchangesSites) {
      if (draft_.feasible()) return;
      fine *= kGrowth;
      draft_.set_fine(fine);
      if (exchanges_sites) {
        search_.descend();
      } else {
        search_.settle();
      }
    }
  }

  void offer_draft() {
    // Tuned: without stores, optimising the level gains little, so a draft that costs this many
    // times the best is not priced. More misses fewer designs, and takes a solve for each.
    constexpr double kWorthPricing = 1.02;
    const bool may_gain = draft_.cost() < kWorthPricing * cost_ || instance_.has_stores;
    if (may_gain && draft_.site_of() != best_.site_of() && draft_.feasible())
      offer(draft_.site_of());
  }

  const Instance& instance_;
  Pricing pricing_;
  Draft best_;
  double cost_ = infinity<double>();
  Draft draft_;
  LocalSearch search_;
  Choice walker_;  ///< The design that the next kick starts from.
  double cost_at_last_kick_ = 0;
  double first_fine_ = 0;
  double fine_ = 0;
  int kicks_ = 0;
  std::unordered_set<std::uint64_t> tried_;  ///< Hashes of the sets of sites proposed so far.
};

}  // namespace restock::detail
