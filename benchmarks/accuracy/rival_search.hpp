#pragma once

#include <boost/math/tools/minima.hpp>
#include <random>
#include <restock/model/network.hpp>
#include <vector>

// The best (Q, r) that a search by simulation finds. It shares no formula with the library. Every
// policy meets the same random demand, in short slots of time, so that costs differ by little
// noise.
namespace rival {

struct Seen {
  double cost;
  double fill_rate;
  double level;
};

/// The lead time and the review period must be whole days.
class SlotRun {
 public:
  explicit SlotRun(const restock::Network<>& network)
      : w_(network.warehouse(0)),
        lost_(network.shortage() == restock::Shortage::lost_sales),
        counted_(network.distribution(0).discrete()) {
    if (*w_.review_period > 0) {
      slot_ = 0.5;
      review_ = static_cast<std::size_t>(*w_.review_period / slot_);
      lead_ = static_cast<std::size_t>(w_.lead_time / slot_);
    } else {  // Looking every second slot delays an order by one, which the lead time gives back.
      const double slots =
          std::ceil(std::max(12.0, 6 * w_.lead_time_demand_mean() / w_.lead_time_demand_sd()));
      slot_ = w_.lead_time / slots;
      lead_ = static_cast<std::size_t>(slots) - 1;
    }
    draw_demand();
  }

  bool is_counted() const { return counted_; }
  bool loses_sales() const { return lost_; }

  Seen operator()(double q, double r) const {
    std::vector<double> arriving(kRing);
    double stock = r + q;
    double position = stock;
    double total = 0, unmet = 0, held = 0, lots = 0, late = 0, lost_lately = 0;
    for (std::size_t t = 0, wait = 0; t < demand_.size();
         ++t, wait = wait + 1 == review_ ? 0 : wait + 1) {
      if (wait == 0 && position <= r + 1e-9) {
        const double count = std::floor((r + 1e-9 - position) / q) + 1;
        arriving[(t + lead_) % kRing] = count;
        position += count * q;
      }
      if (const double count = std::exchange(arriving[t % kRing], 0); count > 0) {
        const double shortage = lost_ ? std::exchange(lost_lately, 0) : -stock;
        if (shortage > 1e-9) late += std::min(std::ceil((shortage - 1e-9) / q), count);
        lots += count;
        stock += count * q;
      }
      const double asked = demand_[t];
      const double served = std::clamp(stock, 0.0, asked);
      const double unit = counted_ ? 1 : 0;
      held += asked <= stock ? stock - asked / 2
              : served > 0   ? served * (served + unit) / (2 * (asked + unit))
                             : 0;
      total += asked;
      unmet += asked - served;
      lost_lately += asked - served;
      stock -= lost_ ? served : asked;
      position -= lost_ ? served : asked;
    }
    const double days = slot_ * static_cast<double>(demand_.size());
    return {
        (w_.order_cost * lots + w_.holding_cost * held * slot_ + w_.penalty_cost * unmet) / days,
        1 - unmet / total, 1 - late / lots};
  }

 private:
  static constexpr std::size_t kSlots = 300000;
  static constexpr std::size_t kRing = 1024;  ///< More slots than any lead time has.

  void draw_demand() {
    std::mt19937_64 random(7);
    const double mean = w_.demand_mean * slot_;
    const double lump = w_.demand_sd * w_.demand_sd / w_.demand_mean - (counted_ ? 1 : 0);
    for (std::size_t t = 0; t < kSlots; ++t) {
      double amount = lump > 1e-9 ? std::gamma_distribution<>(mean / lump, lump)(random) : mean;
      if (counted_) amount = amount > 0 ? std::poisson_distribution<>(amount)(random) : 0;
      demand_.push_back(amount);
    }
  }

  restock::Warehouse<> w_;
  bool lost_;
  bool counted_;
  double slot_ = 0;
  std::size_t review_ = 2;
  std::size_t lead_ = 0;
  std::vector<double> demand_;
};

/// A policy must reach `fill_rate` if that is positive, and otherwise `level`.
class Search {
 public:
  /// `reach` is how far from a guess the best r may be.
  Search(const SlotRun& run, double fill_rate, double level, double reach)
      : run_(run), fill_rate_(fill_rate), level_(level), reach_(reach) {}

  /// Over quantities from a quarter of `q` to four times it, and then closer around the best.
  double least_cost(double q, double r) {
    for (int i = -9; i <= 9; ++i) try_quantity(q * std::exp(0.15 * i), r, q);
    const double centre = best_quantity_;
    for (const double step : {-0.1, -0.05, 0.05, 0.1}) try_quantity(centre * std::exp(step), r, q);
    return best_cost_;
  }

 private:
  /// Returns the cost, or infinity if the policy falls short.
  double price(double q, double r) {
    const Seen seen = run_(q, run_.is_counted() ? std::round(r) : r);
    if (fill_rate_ > 0 ? seen.fill_rate < fill_rate_ : seen.level < level_) return HUGE_VAL;
    if (seen.cost < best_cost_) std::tie(best_cost_, best_quantity_) = std::pair(seen.cost, q);
    return seen.cost;
  }

  void try_quantity(double q, double guess, double guessed_for) {
    if (run_.is_counted()) q = std::max(std::round(q), 1.0);
    const double width = reach_ + std::abs(q - guessed_for) / 2;
    const double top = guess + width;
    double low = run_.loses_sales() ? std::max(guess - width, 0.0) : guess - width;
    double high = is_enough(q, low) ? low : top;
    while (high - low > (run_.is_counted() ? 0.5 : reach_ / 1000)) {
      const double middle = (low + high) / 2;
      (is_enough(q, middle) ? high : low) = middle;
    }
    if (fill_rate_ > 0) return;
    std::uintmax_t steps = 12;
    const auto cost = [&](double r) { return std::min(price(q, high + r), 1e300); };
    const double r =
        high + boost::math::tools::brent_find_minima(cost, 0.0, top - high, 10, steps).first;
    if (run_.loses_sales()) price(q, std::max(std::round(r / q), 0.0) * q);
  }

  bool is_enough(double q, double r) { return price(q, r) < HUGE_VAL; }

  const SlotRun& run_;
  double fill_rate_;
  double level_;
  double reach_;
  double best_cost_ = HUGE_VAL;
  double best_quantity_ = 1;
};

}  // namespace rival
