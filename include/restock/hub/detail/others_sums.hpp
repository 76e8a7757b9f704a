#pragma once

#include <restock/hub/detail/comb.hpp>

// For each of N laws, the law of the sum of all the others. The list is halved again and again, and
// each half gets the other's sum, so it takes about 3·N sums and not N².
//
// Putting a law on a grid adds to its variance, and over many laws that would add up. So a group
// that is a small part of the whole is summed on a finer grid.
namespace restock::detail {

class OthersSums {
 public:
  /// The results have the given `step`. The laws' values are all multiples of `divisor`, which may
  /// be 0.
  OthersSums(const std::vector<Comb>& laws, double step, double divisor)
      : laws_(laws), step_(step), divisor_(divisor), left_(laws.size()), right_(laws.size()) {
    gather(0, laws.size());
  }

  /// Calls `visit(i, sum)` for each law in turn.
  template <typename Visit>
  void for_each(const Visit& visit) const {
    spread(0, laws_.size(), {0, step_, {1}}, visit);
  }

 private:
  double step_for(std::size_t group) const {
    constexpr std::size_t kGroupsPerStep = 8;  // Tuned: so many add under 1% to the variance.
    double step = step_;
    for (; kGroupsPerStep * group < laws_.size() && step > divisor_; group *= 4) step /= 2;
    return step;
  }

  /// Keeps the sums of the group's two halves, at the place where they part. Returns its own, if
  /// that is needed.
  // NOLINTNEXTLINE(misc-no-recursion): it is log₂N deep.
  Comb gather(std::size_t first, std::size_t last) {
    if (last - first == 1) return laws_[first];
    const std::size_t middle = (first + last) / 2;
    const Comb left = gather(first, middle);
    const Comb right = gather(middle, last);
    left_[middle] = on_grid(left, step_);
    right_[middle] = on_grid(right, step_);
    if (last - first == laws_.size()) return {};
    const double step = step_for(last - first);
    if (step == step_) return sum_of(right_[middle], left_[middle]);
    return sum_of(on_grid(right, step), on_grid(left, step));
  }

  template <typename Visit>
  // NOLINTNEXTLINE(misc-no-recursion): it is log₂N deep.
  void spread(std::size_t first, std::size_t last, const Comb& outside, const Visit& visit) const {
    if (last - first == 1) return visit(first, outside);
    const std::size_t middle = (first + last) / 2;
    spread(first, middle, sum_of(outside, right_[middle]), visit);
    spread(middle, last, sum_of(outside, left_[middle]), visit);
  }

  const std::vector<Comb>& laws_;
  double step_;
  double divisor_;
  std::vector<Comb> left_;
  std::vector<Comb> right_;
};

}  // namespace restock::detail
