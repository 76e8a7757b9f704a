#pragma once

#include <restock/planning/detail/together/selection.hpp>

// Picks one option from each of a few groups, so that they use least of one resource and keep the
// limits on the others. It is a depth-first search. Prices give its bound: no pick can use less
// than its priced use less the price of the limits.
namespace restock::detail {

class Combinations {
 public:
  /// `groups` has each option's use. The price of `objective` is 1, and what has no limit has none.
  Combinations(const std::vector<std::vector<Amounts>>& groups, std::size_t objective,
               Amounts limits, Amounts prices)
      : groups_(groups),
        objective_(objective),
        limits_(std::move(limits)),
        prices_(std::move(prices)),
        orders_(groups.size()),
        least_after_(groups.size() + 1, Amounts(limits_.size())),
        least_priced_after_(groups.size() + 1),
        used_(least_after_),
        picks_(groups.size()) {
    for (std::size_t j = 0; j < limits_.size(); ++j) {
      if (is_finite(limits_[j])) least_priced_after_.back() -= prices_[j] * limits_[j];
    }
    for (std::size_t group = groups.size(); group-- > 0;) prepare(group);
  }

  /// The pick from each group. Nothing unless it uses less than `known`.
  std::optional<std::vector<std::size_t>> beat(double known) {
    limits_[objective_] = known;
    descend(0, 0);
    return best_;
  }

 private:
  void prepare(std::size_t group) {
    Amounts least = groups_[group].front();
    for (const Amounts& use : groups_[group]) {
      orders_[group].emplace_back(priced(use, prices_), orders_[group].size());
      for (std::size_t j = 0; j < use.size(); ++j) least[j] = (std::min)(least[j], use[j]);
    }
    std::sort(orders_[group].begin(), orders_[group].end());
    add(least, least_after_[group + 1], least_after_[group]);
    least_priced_after_[group] = least_priced_after_[group + 1] + orders_[group].front().first;
  }

  static void add(const Amounts& a, const Amounts& b, Amounts& sum) {
    std::transform(a.begin(), a.end(), b.begin(), sum.begin(), std::plus<>());
  }

  bool can_fit(std::size_t group) const {
    for (std::size_t j = 0; j < limits_.size(); ++j) {
      if (used_[group][j] + least_after_[group][j] > limits_[j]) return false;
    }
    return true;
  }

  // NOLINTNEXTLINE(misc-no-recursion): it goes as deep as there are groups, which are few.
  void descend(std::size_t group, double priced_so_far) {
    // Tuned: the options to try in all, and the share of the objective that counts as a gain.
    constexpr int kMaxTries = 400000;
    constexpr double kLeastGain = 1e-10;
    if (group == groups_.size()) {
      best_ = picks_;
      limits_[objective_] = used_[group][objective_] * (1 - kLeastGain);
      return;
    }
    for (const auto& [price, option] : orders_[group]) {
      if (priced_so_far + price + least_priced_after_[group + 1] > limits_[objective_] ||
          ++tries_ > kMaxTries)
        return;
      add(used_[group], groups_[group][option], used_[group + 1]);
      picks_[group] = option;
      if (can_fit(group + 1)) descend(group + 1, priced_so_far + price);
    }
  }

  const std::vector<std::vector<Amounts>>& groups_;
  std::size_t objective_;
  Amounts limits_;  ///< That of the objective is the use to beat.
  Amounts prices_;
  std::vector<std::vector<std::pair<double, std::size_t>>> orders_;  ///< Cheapest first.
  std::vector<Amounts> least_after_;        ///< Of each resource, in this group and the later ones.
  std::vector<double> least_priced_after_;  ///< The same, priced, less the price of the limits.
  std::vector<Amounts> used_;               ///< Before each group.
  std::vector<std::size_t> picks_;
  std::optional<std::vector<std::size_t>> best_;
  int tries_ = 0;
};

}  // namespace restock::detail
