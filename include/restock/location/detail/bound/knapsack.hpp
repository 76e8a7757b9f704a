#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

// The knapsack problem: which items give the most profit, if their weights must fit a capacity. It
// is searched by branch and bound, with the items in order of profit per weight. The search may
// stop early, so it gives both a good choice and a bound on the best.
namespace restock::detail {

class Knapsack {
 public:
  struct Item {
    double profit;
    double weight;
    std::size_t index;  ///< The caller's name for it.
  };

  /// Profits must be positive. A choice that is better by `tolerance` or less is not sought.
  Knapsack(std::vector<Item> items, double capacity, double tolerance)
      : items_(std::move(items)),
        tolerance_(tolerance),
        taken_(items_.size()),
        best_taken_(taken_) {
    std::sort(items_.begin(), items_.end(), [](const Item& a, const Item& b) {
      return std::pair(b.profit / b.weight, a.index) < std::pair(a.profit / a.weight, b.index);
    });
    search(capacity);
  }

  /// No choice gains more.
  double bound() const { return (std::max)(best_, ceiling_); }

  /// Calls `visit(index)` for each item of the best choice found.
  template <typename Visit>
  void for_each_taken(const Visit& visit) const {
    for (std::size_t i = 0; i < items_.size(); ++i) {
      if (best_taken_[i] != 0) visit(items_[i].index);
    }
  }

 private:
  /// The most that the items from `first` on can add, if one may be split.
  double split_bound(std::size_t first, double room) const {
    double profit = 0;
    for (std::size_t i = first; i < items_.size(); ++i) {
      if (items_[i].weight > room) return profit + items_[i].profit * (room / items_[i].weight);
      profit += items_[i].profit;
      room -= items_[i].weight;
    }
    return profit;
  }

  /// Depth first, taking an item before leaving it.
  void search(double capacity) {
    // Tuned: branches beyond this many are only bounded. More give a tighter bound, and take
    // longer.
    constexpr int kMaxBranches = 400;
    // The choices that leave out the item before `next`, and agree with `taken_` up to it.
    struct Branch {
      std::size_t next;
      double profit;
      double room;
    };
    std::vector<Branch> waiting{{0, 0, capacity}};
    for (int branches = 0; !waiting.empty(); ++branches) {
      auto [next, profit, room] = waiting.back();
      waiting.pop_back();
      const double most = profit + split_bound(next, room);
      if (most <= best_ + tolerance_ || branches > kMaxBranches) {
        ceiling_ = (std::max)(ceiling_, most);
        continue;
      }
      if (next > 0) taken_[next - 1] = 0;
      for (; next < items_.size(); ++next) {
        taken_[next] = char(items_[next].weight <= room);
        if (taken_[next] == 0) continue;
        waiting.push_back({next + 1, profit, room});
        profit += items_[next].profit;
        room -= items_[next].weight;
      }
      if (profit > best_) {
        best_ = profit;
        best_taken_ = taken_;
      }
    }
  }

  std::vector<Item> items_;
  double tolerance_;
  std::vector<char> taken_;
  std::vector<char> best_taken_;
  double best_ = 0;
  double ceiling_ = 0;  ///< The greatest bound of a branch that was not searched.
};

}  // namespace restock::detail
