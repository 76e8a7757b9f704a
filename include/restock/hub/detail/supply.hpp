#pragma once

#include <array>
#include <restock/hub/detail/hub_demand.hpp>
#include <restock/hub/plan.hpp>

// What one policy of the hub gives: how long each warehouse's lots wait, and the hub's own stock.
// With q the divisor of all lots, its position is uniform on r + q, r + 2·q, up to r + Q,
// where r is a multiple of q.
namespace restock::detail {

/// Lots whose waits lie close together.
struct WaitBand {
  double chance = 0;
  double mean = 0;
  double variance = 0;
};

/// A wait is 0 for many lots and the whole lead time for some, so two moments would not describe
/// it. It is cut into bands: the lots that do not wait, and then by rising wait.
class Wait {
 public:
  static constexpr std::size_t kBands = 6;

  /// `chance` is that of any wait.
  explicit Wait(double chance) : chance_(chance) { bands_[0].chance = 1 - chance; }

  /// Takes the next lots, by rising wait. Until `finish`, a band holds sums.
  void add(WaitBand lots) {
    // Tuned: the share of the waits that has passed at each band's end. The longest decide the
    // service.
    constexpr std::array<double, kBands> kEnds{0, 0.3, 0.58, 0.8, 0.95, 2};
    for (; lots.chance > 0 && band_ < kBands; ++band_) {
      const double share = (std::min)(lots.chance, kEnds[band_] * chance_ - added_);
      bands_[band_].chance += share;
      bands_[band_].mean += share * lots.mean;
      bands_[band_].variance += share * (lots.variance + lots.mean * lots.mean);
      added_ += share;
      lots.chance -= share;
      if (!(lots.chance > 0)) return;
    }
  }

  void finish() {
    constexpr double kRounding = 1e-10;  // Of the variance, as a share of the squared mean.
    for (WaitBand& band : bands_) {
      if (!(band.chance > 0)) continue;
      mean_ += band.mean;
      square_ += band.variance;
      band.mean /= band.chance;
      band.variance = band.variance / band.chance - band.mean * band.mean;
      if (band.variance < kRounding * band.mean * band.mean) band.variance = 0;
    }
  }

  double chance() const { return chance_; }
  double mean() const { return mean_; }
  double variance() const { return (std::max)(square_ - mean_ * mean_, 0.0); }
  const std::array<WaitBand, kBands>& bands() const { return bands_; }

 private:
  double chance_;
  std::array<WaitBand, kBands> bands_{};
  std::size_t band_ = 1;
  double added_ = 0;
  double mean_ = 0;
  double square_ = 0;
};

class Supply {
 public:
  /// It refers to `hub` and `asked`, which must outlive it.
  Supply(const Warehouse<>& hub, HubDemand& asked, const StockPolicy& policy)
      : hub_(hub),
        asked_(asked),
        policy_(policy),
        review_(hub.review_period.value_or(0)),
        divisor_(common_divisor(asked.divisor(), policy.order_quantity)),
        lowest_(multiple_below(policy.reorder_point, divisor_) + divisor_) {}

  Wait wait(std::size_t i) const {
    Wait wait(chance_of_wait(i));
    double longer = wait.chance();  // The chance of a longer wait than those added so far.
    const auto add_down_to = [&](double chance, double mean, double width) {
      const double less = std::clamp(chance, 0.0, longer);
      constexpr double kUniform = 1.0 / 12;
      wait.add(
          {longer - less, mean, kUniform * (std::max)(width * width - review_ * review_, 0.0)});
      longer = less;
    };
    for (std::size_t k = asked_.within_lead_time() - 1; k > 0; --k) {
      const double later = asked_.at(k).time;
      const double time = asked_.at(k - 1).time;
      add_down_to(uncovered(i, k - 1), hub_.lead_time - (time + later - review_) / 2, later - time);
    }
    add_down_to(untriggered(i, 0), hub_.lead_time, 0);
    constexpr double kNegligible = 1e-5;
    constexpr std::size_t kMostLooks = 1000;  // Their times grow by a factor, so far fewer will do.
    for (std::size_t k = 1; k <= kMostLooks && longer > 0; ++k) {
      const double time = asked_.at(k - 1).time;
      const double later = asked_.at(k).time;
      const double chance = untriggered(i, k);
      add_down_to(chance > kNegligible && k < kMostLooks ? chance : 0,
                  hub_.lead_time + (time + later - review_) / 2, later - time);
    }
    wait.finish();
    return wait;
  }

  /// Whether its position can be, even after it has ordered.
  bool can_be_negative() const { return lowest_ < 0; }

  /// The share of units that it ships at once.
  double fill_rate() const {
    double waiting = 0;
    for (std::size_t i = 0; i < asked_.streams().size(); ++i)
      waiting += asked_.streams()[i].flow * chance_of_wait(i);
    return 1 - waiting / asked_.flow();
  }

  /// The hub's own figures. By Little's law it owes each warehouse its flow times its wait.
  Performance<> performance(const std::vector<Wait>& waits) const {
    double owed = 0;
    double lots = 0;
    double late_lots = 0;
    for (std::size_t i = 0; i < waits.size(); ++i) {
      const LotStream& stream = asked_.streams()[i];
      owed += stream.flow * waits[i].mean();
      lots += stream.flow / stream.quantity;
      late_lots += stream.flow / stream.quantity * waits[i].chance();
    }
    const double quantity = policy_.order_quantity;
    const double safety =
        (std::max)(lowest_ - divisor_ / 2 - asked_.flow() * hub_.lead_time + owed, -quantity / 2);
    const double filled = fill_rate();
    const Costs<> cost{hub_.order_cost * asked_.flow() / quantity, hub_.holding_cost * quantity / 2,
                       hub_.holding_cost * safety};
    return {safety, (1 - filled) * quantity, 1 - late_lots / lots, filled, cost, cost.total()};
  }

 private:
  double chance_of_wait(std::size_t i) const {
    constexpr double kNegligible = 1e-6;  // The laws are no more exact.
    const double chance =
        hub_.lead_time > 0 ? uncovered(i, asked_.within_lead_time() - 1) : untriggered(i, 0);
    return chance > kNegligible ? (std::min)(chance, 1.0) : 0;
  }

  /// The chance that the hub's position at the look back `k` did not cover all that was asked
  /// since.
  double uncovered(std::size_t i, std::size_t k) const {
    const Leftover& leftover = asked_.at(k).leftover[i];
    return 1 - (leftover(lowest_ + policy_.order_quantity) - leftover(lowest_)) /
                   policy_.order_quantity;
  }

  /// With a negative position a lot may wait for later ones to set off the hub's order. This is the
  /// chance that those in the time of `k` have not yet done so.
  double untriggered(std::size_t i, std::size_t k) const {
    if (!can_be_negative()) return 0;
    const Leftover& leftover = asked_.at(k).leftover[i];
    const double own = asked_.streams()[i].quantity;
    // The second term is 0, but for what the grid has smeared.
    return (leftover(own - lowest_) - leftover(own)) / policy_.order_quantity;
  }

  const Warehouse<>& hub_;
  HubDemand& asked_;
  StockPolicy policy_;
  double review_;
  double divisor_;
  double lowest_;  ///< The least position.
};

}  // namespace restock::detail
