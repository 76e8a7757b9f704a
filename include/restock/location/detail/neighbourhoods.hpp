#pragma once

#include <chrono>
#include <cstdint>
#include <random>
#include <restock/location/detail/assignment.hpp>

namespace restock::detail {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// The neighbourhoods of the location search, and its random kicks.
template <typename Scalar>
class LocalSearch {
 public:
  LocalSearch(Assignment<Scalar>& state, std::uint64_t seed, const Stopwatch& watch, double limit)
      : state_(state), random_(seed), watch_(watch), limit_(limit) {}

  bool out_of_time() const { return is_finite(limit_) && watch_.seconds() >= limit_; }

  /// The engine's output is the same on every platform; that of std's distributions is not.
  Eigen::Index draw(Eigen::Index count) {
    return static_cast<Eigen::Index>(random_() % static_cast<std::uint64_t>(count));
  }

  /// Improves until no neighbourhood can, trying the cheaper ones first.
  void descend() {
    constexpr int kMaxRounds = 100000;
    for (int round = 0; round < kMaxRounds && !out_of_time(); ++round) {
      if (!move_customers() && !open_and_close() && !swap_customers() && !exchange_sites()) return;
    }
  }

  /// Makes one to three random changes, whatever they cost.
  void kick() {
    for (Eigen::Index left = 1 + draw(3); left > 0; --left) {
      const Eigen::Index open = state_.site_of(draw(state_.customers()));
      const Eigen::Index any = draw(state_.sites());
      const Eigen::Index kind = draw(5);
      if (kind == 0) plan_exchange(open, kNone);
      if (kind == 1) plan_exchange(kNone, any);
      if (kind == 2) plan_exchange(open, any);
      if (kind == 3) plan_merger(open, any);
      if (kind == 4) plan_scatter(any);
      state_.apply(transfers_);
    }
  }

 private:
  static constexpr Eigen::Index kNone = -1;

  bool allowed(Eigen::Index site, Eigen::Index k) const {
    return is_finite(state_.transport(site, k));
  }

  bool take_if_better() {
    if (transfers_.empty() || !state_.improves(transfers_)) return false;
    state_.apply(transfers_);
    return true;
  }

  /// The open site other than its own that serves `k` most cheaply, or kNone.
  Eigen::Index next_best(Eigen::Index k) const {
    Eigen::Index best = kNone;
    for (const Eigen::Index site : state_.open_sites()) {
      if (site == state_.site_of(k) || !allowed(site, k)) continue;
      if (best == kNone || state_.transport(site, k) < state_.transport(best, k)) best = site;
    }
    return best;
  }

  /// Empties `closing` as far as is allowed, and gives `opening` every customer that it is nearer
  /// to. Either may be kNone.
  void plan_exchange(Eigen::Index closing, Eigen::Index opening) {
    transfers_.clear();
    if (closing == opening) return;
    const auto nearer = [&](Eigen::Index k, Eigen::Index rival) {
      return opening != kNone && allowed(opening, k) &&
             (rival == kNone || state_.transport(opening, k) < state_.transport(rival, k));
    };
    for (Eigen::Index k = 0; k < state_.customers(); ++k) {
      Eigen::Index site = state_.site_of(k) == closing ? next_best(k) : state_.site_of(k);
      if (nearer(k, site)) site = opening;
      if (site != kNone && site != state_.site_of(k)) transfers_.push_back({k, site});
    }
  }

  /// Moves a site's customers together, which keeps their demand pooled.
  void plan_merger(Eigen::Index from, Eigen::Index to) {
    transfers_.clear();
    for (const Eigen::Index k : state_.members(from)) {
      if (from != to && allowed(to, k)) transfers_.push_back({k, to});
    }
  }

  /// Sends up to three customers, picked at random, to `site`.
  void plan_scatter(Eigen::Index site) {
    transfers_.clear();
    Eigen::Index k = draw(state_.customers());
    for (int i = 0; i < 3 && k < state_.customers(); ++i, k += 1 + draw(state_.customers() - k)) {
      if (allowed(site, k) && site != state_.site_of(k)) transfers_.push_back({k, site});
    }
  }

  bool move_customers() {
    bool improved = false;
    for (Eigen::Index k = 0; k < state_.customers(); ++k) {
      if (k % 64 == 63 && out_of_time()) break;
      // An accepted move rebuilds the list, so it is read by position.
      for (std::size_t i = 0; i < state_.open_sites().size(); ++i) {
        const Eigen::Index site = state_.open_sites()[i];
        if (site == state_.site_of(k) || !allowed(site, k)) continue;
        transfers_.assign(1, {k, site});
        improved = take_if_better() || improved;
      }
    }
    return improved;
  }

  /// Swaps each customer with those of its next best site.
  bool swap_customers() {
    bool improved = false;
    for (Eigen::Index k = 0; k < state_.customers() && !out_of_time(); ++k) {
      const Eigen::Index home = state_.site_of(k);
      const Eigen::Index away = next_best(k);
      if (away == kNone) continue;
      for (const Eigen::Index other : state_.members(away)) {
        if (!allowed(home, other)) continue;
        transfers_ = {{k, away}, {other, home}};
        if (!take_if_better()) continue;
        improved = true;
        break;  // The list of members is stale.
      }
    }
    return improved;
  }

  bool open_and_close() {
    bool improved = false;
    for (Eigen::Index site = 0; site < state_.sites() && !out_of_time(); ++site) {
      state_.is_open(site) ? plan_exchange(site, kNone) : plan_exchange(kNone, site);
      improved = take_if_better() || improved;
    }
    return improved;
  }

  bool exchange_sites() {
    bool improved = false;
    for (Eigen::Index from = 0; from < state_.sites() && !out_of_time(); ++from) {
      for (Eigen::Index to = 0; to < state_.sites() && state_.is_open(from); ++to) {
        plan_merger(from, to);
        improved = take_if_better() || improved;
        if (state_.is_open(to)) continue;
        plan_exchange(from, to);
        improved = take_if_better() || improved;
      }
    }
    return improved;
  }

  Assignment<Scalar>& state_;
  std::mt19937_64 random_;
  const Stopwatch& watch_;
  double limit_;
  std::vector<Transfer> transfers_;
};

}  // namespace restock::detail
