#pragma once

#include <optional>
#include <restock/demand/detail/discrete.hpp>
#include <restock/demand/detail/gamma.hpp>
#include <restock/hub/detail/comb.hpp>

// What one warehouse has ordered from the hub in a stretch of time. With n(t, x) the demand in a
// time t that exceeds x, and the position spread evenly over a lot,
//
//     P(at least m lots in t) = (n(t, (m − 1)·Q) − n(t, m·Q))/Q
//
// Seen from one of its own lots it has ordered more, since that lot came with an undershoot.
namespace restock::detail {

/// A warehouse as the hub sees it.
struct LotStream {
  double quantity;
  double flow;  ///< Units per unit of time. Lost sales are not ordered again.
  double lump;  ///< The variance of demand over its mean.
  bool counted;

  /// Of its orders in `time`, roughly.
  double variance(double time) const {
    constexpr double kOfRounding = 1.0 / 6;  // Rounding to lots adds this share of Q².
    return flow * time * lump + quantity * (std::min)(kOfRounding * quantity, flow * time);
  }
};

/// n(time, x) for any x.
class ExcessDemand {
 public:
  ExcessDemand(const LotStream& stream, double time) : mean_(stream.flow * time) {
    constexpr double kPoissonMargin = 1e-9;
    if (!(mean_ > 0)) return;
    if (stream.counted) {
      counts_.emplace(mean_, stream.lump > 1 + kPoissonMargin ? mean_ * stream.lump : mean_);
    } else {
      gamma_.emplace(mean_, std::sqrt(mean_ * stream.lump));
    }
  }

  double operator()(double x) const {
    if (x <= 0) return mean_ - x;
    return counts_ ? counts_->shortage(x) : gamma_ ? gamma_->shortage(x) : 0;
  }

 private:
  double mean_;
  std::optional<CountDemand<double>> counts_;
  std::optional<GammaDemand<double>> gamma_;
};

/// One warehouse's orders in the `time` up to a lot's own, as units.
struct LotCounts {
  Comb own;     ///< Where that lot is its own. It includes the lot.
  Comb ahead;   ///< Where it is another's, and this warehouse ordered first at that review,
  Comb behind;  ///< or after it.
};

/// From P(value k or more) for k = 1, 2, and so on.
inline void take_differences(Comb& comb) {
  double at_least = 1;
  for (double& entry : comb.chances) {
    const double more = std::clamp(entry, 0.0, at_least);
    entry = at_least - more;
    at_least = more;
  }
  comb.chances.push_back(at_least);
  trim(comb);
}

/// `time` is at least `review`. Lots that are very many are counted in bundles, so that the laws
/// have about `most_values`.
inline LotCounts lot_counts(const LotStream& stream, double time, double review,
                            double most_values) {
  // All are tuned. Demand lies within so many deviations and lumps of its mean, but for that
  // chance.
  constexpr double kDeviations = 6;
  constexpr double kLumps = 14;
  constexpr double kNegligible = 1e-7;
  // Continuous review is a very short period, whose demand is this share of a lot or a deviation.
  constexpr double kInstant = 1e-4;
  const double sd = std::sqrt(stream.flow * time * stream.lump);
  const double period =
      review > 0 ? review : kInstant * (std::min)(stream.quantity, sd + stream.lump) / stream.flow;
  const ExcessDemand shorter(stream, time - review);
  const ExcessDemand longer(stream, time - review + period);
  const double low = (std::max)(stream.flow * (time - review) - kDeviations * sd, 0.0);
  const double high = stream.flow * time + kDeviations * sd + kLumps * stream.lump;
  const double lot =
      stream.quantity * std::ceil((high - low) / stream.quantity / most_values + kNegligible);
  const double first = std::floor(low / lot) * lot;

  LotCounts counts{{first + (lot + stream.quantity) / 2, lot}, {first, lot}, {first, lot}};
  double last_short = shorter(first);
  double last_long = longer(first);
  for (std::size_t k = 1; counts.ahead.value(k - 1) <= high; ++k) {
    const double now_short = shorter(counts.ahead.value(k));
    const double now_long = longer(counts.ahead.value(k));
    counts.own.chances.push_back((now_long - now_short) / (stream.flow * period));
    counts.ahead.chances.push_back((std::exchange(last_long, now_long) - now_long) / lot);
    counts.behind.chances.push_back((std::exchange(last_short, now_short) - now_short) / lot);
    if (counts.own.chances.back() + now_long / lot < kNegligible) break;
  }
  for (Comb* comb : {&counts.own, &counts.ahead, &counts.behind}) take_differences(*comb);
  return counts;
}

}  // namespace restock::detail
