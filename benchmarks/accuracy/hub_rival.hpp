#pragma once

#include "support/hub_grid.hpp"

// The rival of the hub's solver: a search that prices each policy by simulation, with backorders.
// It is tuned as well as we know how. All policies meet the same customers, and since a warehouse's
// reorder point moves no order, one run prices all its reorder points at once.
namespace hub_rival {

using namespace restock;

/// A histogram of how far the net stock is under the reorder point, with a weight for each bin.
class Deficits {
 public:
  Deficits(double lowest, double bin) : lowest_(lowest), bin_(bin) {}

  void add(double deficit, double weight) {
    const auto k = static_cast<std::size_t>(std::max((deficit - lowest_) / bin_ + 0.5, 0.0));
    if (k >= weights_.size()) weights_.resize(k + 1);
    weights_[k] += weight;
  }

  /// For each bin as the reorder point, the weight above it; or if `times` is 2, that times its
  /// distance.
  std::vector<double> above(int times, std::size_t bins) const {
    std::vector<double> sums = weights_;
    sums.resize(bins + 1);
    double sum = 0;
    for (std::size_t k = bins + 1; k-- > 0;) sum += std::exchange(sums[k], sum);
    for (std::size_t k = bins; times == 2 && k-- > 0;) sums[k] = sums[k + 1] + bin_ * sums[k];
    return sums;
  }

  std::size_t size() const { return weights_.size(); }

 private:
  double lowest_;
  double bin_;
  std::vector<double> weights_;
};

/// One warehouse's figures for each reorder point, from the lowest up.
struct Curves {
  std::vector<double> cost;
  std::vector<double> unmet;
  std::vector<double> late;
};

class Path {
 public:
  Path(const hub_grid::Case& one, int cycles, std::uint64_t seed)
      : one_(one), review_(one.network.warehouse(0).review_period.value_or(0)) {
    for (const Warehouse<>& w : one.network.warehouses())
      horizon_ += cycles * detail::free_quantity(w) / w.demand_mean /
                  static_cast<double>(one.network.size());
    std::mt19937_64 random(seed);
    for (const Warehouse<>& w : one.network.warehouses()) {
      const detail::CustomerStream stream(w, detail::free_quantity(w),
                                          is_whole() ? Orders::whole_lots : Orders::any_amount);
      std::vector<Sale>& sales = sales_.emplace_back(1, Sale{0, 0});
      for (double time = stream.wait(random); time < horizon_; time += stream.wait(random)) {
        const double amount = stream.amount(random);
        if (amount > 0)
          sales.push_back(
              {time, sales.back().so_far + amount + stream.flow() * (time - sales.back().time)});
      }
    }
  }

  bool is_whole() const { return one_.family != Family::gamma; }

  /// With the best reorder points for the warehouses.
  double cost(const HubPolicies& policies) const {
    std::vector<std::vector<double>> arrivals(sales_.size());
    const double hub = run_hub(policies, arrivals);
    std::vector<Curves> curves;
    curves.reserve(sales_.size());
    for (std::size_t i = 0; i < sales_.size(); ++i)
      curves.push_back(run_warehouse(i, policies.warehouses[i].order_quantity, arrivals[i]));
    if (!one_.goal.fill_rates.empty())
      return hub + cost_at(curves, &Curves::unmet, 1 - one_.goal.fill_rates[0]);
    double least = HUGE_VAL;
    for (int step = 0; step < 160; ++step)
      least = std::min(least, cost_at(curves, &Curves::late, 1 / (1 + std::exp(step / 20.0))));
    return hub + least;
  }

 private:
  struct Sale {
    double time;
    double so_far;
  };
  struct Lot {
    double time;
    double turn;
    std::size_t warehouse;
  };

  static double cost_at(const std::vector<Curves>& curves, std::vector<double> Curves::*missed,
                        double most) {
    double sum = 0;
    for (const Curves& curve : curves) {
      const std::vector<double>& shares = curve.*missed;
      const auto enough = std::partition_point(shares.begin(), shares.end(),
                                               [&](double share) { return share > most; });
      sum += curve.cost[static_cast<std::size_t>(enough - shares.begin())];
    }
    return sum;
  }

  std::vector<Lot> lots_of(const HubPolicies& policies) const {
    std::vector<Lot> lots;
    for (std::size_t i = 0; i < sales_.size(); ++i) {
      const double quantity = policies.warehouses[i].order_quantity;
      double due = quantity;
      for (const Sale& sale : sales_[i]) {
        for (; sale.so_far >= due; due += quantity) {
          const double time = review_ > 0 ? std::ceil(sale.time / review_) * review_ : sale.time;
          // Its turn at that review is as good as random, and the same under every policy.
          lots.push_back(
              {time, std::sin(time * 12.9898 + static_cast<double>(i) * 78.233) * 43758.5453, i});
          lots.back().turn -= std::floor(lots.back().turn);
        }
      }
    }
    std::sort(lots.begin(), lots.end(), [](const Lot& a, const Lot& b) {
      return std::pair(a.time, a.turn) < std::pair(b.time, b.turn);
    });
    return lots;
  }

  /// Returns the hub's cost.
  double run_hub(const HubPolicies& policies, std::vector<std::vector<double>>& arrivals) const {
    const auto [quantity, point] = policies.hub;
    const double rounding = 1e-7 * quantity;
    const std::vector<Lot> lots = lots_of(policies);
    std::vector<double> supplies{0};  // The first is the stock at the start.
    double stock_time = (point + quantity) * horizon_;
    double asked = 0;
    for (const Lot& lot : lots) {
      asked += policies.warehouses[lot.warehouse].order_quantity;
      while (asked + rounding >= static_cast<double>(supplies.size()) * quantity) {
        supplies.push_back(lot.time + one_.hub.lead_time);
        stock_time += quantity * std::max(horizon_ - supplies.back(), 0.0);
      }
    }
    asked = 0;
    for (const Lot& lot : lots) {
      const double size = policies.warehouses[lot.warehouse].order_quantity;
      asked += size;
      const auto needed = static_cast<std::size_t>(
          std::max(std::ceil((asked - rounding - point) / quantity) - 1, 0.0));
      const double shipped =
          needed < supplies.size() ? std::max(lot.time, supplies[needed]) : HUGE_VAL;
      stock_time -= size * std::max(horizon_ - shipped, 0.0);
      arrivals[lot.warehouse].push_back(shipped +
                                        one_.network.warehouses()[lot.warehouse].lead_time);
    }
    return (one_.hub.order_cost * asked / quantity + one_.hub.holding_cost * stock_time) / horizon_;
  }

  Curves run_warehouse(std::size_t i, double quantity, const std::vector<double>& arrivals) const {
    const Warehouse<>& w = one_.network.warehouses()[i];
    const double bin = is_whole() ? 1 : (quantity + w.demand_mean * one_.hub.lead_time) / 4000;
    Deficits over_time(-quantity, bin);
    Deficits at_sales(-quantity, bin);
    Deficits at_lots(-quantity, bin);
    Sale last{0, 0};
    std::size_t delivered = 0;
    const auto deficit = [&] {
      return last.so_far - static_cast<double>(delivered + 1) * quantity;
    };
    for (const Sale& sale : sales_[i]) {
      for (; delivered < arrivals.size() && arrivals[delivered] <= sale.time; ++delivered) {
        over_time.add(deficit(),
                      arrivals[delivered] - std::exchange(last.time, arrivals[delivered]));
        at_lots.add(deficit(), 1);
      }
      over_time.add(deficit(), sale.time - last.time);
      at_sales.add(deficit(), -1);
      last = sale;
      at_sales.add(deficit(), 1);
    }
    const std::size_t bins = at_sales.size();
    const std::vector<double> backlog = over_time.above(2, bins);
    Curves curves{{}, at_sales.above(2, bins), at_lots.above(1, bins)};
    for (std::size_t k = 0; k <= bins; ++k) {
      const double stock = static_cast<double>(k) * bin + (backlog[k] - backlog[0]) / last.time;
      curves.cost.push_back(
          w.holding_cost * stock +
          (w.order_cost * last.so_far / quantity + w.penalty_cost * curves.unmet[k]) / horizon_);
      curves.unmet[k] /= last.so_far;
      curves.late[k] /= static_cast<double>(delivered);
    }
    return curves;
  }

  const hub_grid::Case& one_;
  double review_;
  double horizon_ = 0;
  std::vector<std::vector<Sale>> sales_;
};

struct Found {
  HubPolicies policies;
  double cost;
};

class Search {
 public:
  Search(const hub_grid::Case& one, const Path& path) : one_(one), path_(path) {}

  /// From Wilson's quantities, and then with nested ones.
  Found from_nothing() const {
    HubPolicies start;
    Warehouse<> hub = one_.hub;
    double least = HUGE_VAL;
    for (const Warehouse<>& w : one_.network.warehouses()) {
      start.warehouses.push_back({detail::free_quantity(w)});
      hub.demand_mean += w.demand_mean;
      least = std::min(least, detail::free_quantity(w));
    }
    start.hub = {detail::free_quantity(hub), hub.demand_mean * hub.lead_time / 2};
    const Found loose = improve(start, path_.is_whole() ? 1 : 0, true);
    Found best = loose;
    double best_unit = 0;
    for (const double share : {1.5, 1.2, 1.0, 0.8, 0.6, 0.45}) {
      const double unit = std::max(std::round(share * least), 1.0);
      const Found nested = improve(loose.policies, unit, false);
      if (nested.cost < best.cost) std::tie(best, best_unit) = std::pair(nested, unit);
    }
    return best_unit > 0 ? improve(best.policies, best_unit, true) : best;
  }

  /// A pattern search over the multiples of `unit`, in the hub's policy and perhaps the `lots`.
  Found improve(const HubPolicies& start, double unit, bool lots) const {
    Found best{start, HUGE_VAL};
    const auto gains = [&](HubPolicies tried) {
      const auto snap = [&](double& x, double least) {
        x = std::max(unit > 0 ? std::round(x / unit) * unit : x, least);
      };
      for (StockPolicy& policy : tried.warehouses) snap(policy.order_quantity, std::max(unit, 1.0));
      snap(tried.hub.order_quantity, std::max(unit, 1.0));
      snap(tried.hub.reorder_point, -tried.hub.order_quantity);
      const double cost = path_.cost(tried);
      return cost < best.cost && (best = {tried, cost}, true);
    };
    gains(start);
    for (const double size : {0.2, 0.06}) {
      for (bool gained = true; gained;) {
        gained = false;
        for (std::size_t move = 0; move < 3 + (lots ? start.warehouses.size() : 0); ++move)
          gained = gains(moved(best.policies, move, size, unit)) ||
                   gains(moved(best.policies, move, -size, unit)) || gained;
      }
    }
    return best;
  }

 private:
  static HubPolicies moved(HubPolicies policies, std::size_t move, double size, double unit) {
    double& quantity =
        move < 3 ? policies.hub.order_quantity : policies.warehouses[move - 3].order_quantity;
    const double step =
        std::copysign(std::max(std::abs(size) * quantity / (move == 0 ? 2 : 1), unit), size);
    if (move > 0) quantity += step;
    if (move < 2) policies.hub.reorder_point += move == 0 ? step : -step / 2;
    return policies;
  }

  const hub_grid::Case& one_;
  const Path& path_;
};

}  // namespace hub_rival
