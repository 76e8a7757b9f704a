#pragma once

#include <restock/location/detail/site_cost.hpp>
#include <vector>

// The set of customers that a site would most like, at given prices: the least G(D, V) − Σ b.
//
// G is concave, so the best set holds just the customers whose b exceeds their cost at G's gradient
// there. A box around (D, V) bounds that gradient, which settles most customers and shrinks the
// box; and over the box G lies above a plane, which bounds the value. Boxes are halved until one of
// the two decides.
namespace restock::detail {

/// What a customer would pay a site beyond transport, b, and the demand that it brings.
struct Offer {
  double gain;
  Demand demand;
  std::size_t customer;
};

class BestSet {
 public:
  /// `base` is demand that the site has anyway. Values from `cutoff` up need only be shown so.
  /// The offers must be positive, and are reordered.
  BestSet(const Envelope& cost, std::vector<Offer>& offers, const Demand& base, double cutoff,
          double tolerance)
      : cost_(cost), cutoff_(cutoff), tolerance_(tolerance) {
    Sum sure{0, base};
    Sum open;
    double least_mean = huge<double>();
    const auto last = std::partition(offers.begin(), offers.end(), [&](const Offer& offer) {
      const bool costs = offer.demand.mean > 0 && !cost.is_zero();
      (costs ? open : sure).add(offer);
      if (costs) least_mean = (std::min)(least_mean, offer.demand.mean);
      return costs;
    });
    consider(sure);
    if (last != offers.begin())
      explore({sure.demand + Demand{least_mean, 0}, sure.demand + open.demand}, offers.begin(),
              last, sure, open, 0);
  }

  /// No set has a lower value.
  double bound() const { return (std::min)(best_, floor_); }

  /// The demand of the best set found. The offers that exceed their cost at its gradient are a set
  /// that is no worse.
  const Demand& demand() const { return demand_; }

 private:
  using Iterator = std::vector<Offer>::iterator;

  struct Sum {
    double gain = 0;
    Demand demand{};

    void add(const Offer& offer) {
      gain += offer.gain;
      demand = demand + offer.demand;
    }
  };

  void consider(const Sum& set) {
    const double value = cost_(set.demand) - set.gain;
    if (!(value < best_)) return;
    best_ = value;
    demand_ = set.demand;
  }

  /// Returns false if no set is left in the box.
  static bool narrow(Range<Demand>& box, const Demand& low, const Demand& high) {
    box.low = {(std::max)(box.low.mean, low.mean), (std::max)(box.low.variance, low.variance)};
    box.high = {(std::min)(box.high.mean, high.mean), (std::min)(box.high.variance, high.variance)};
    const bool left = box.low.mean <= box.high.mean * (1 + 1e-10) &&
                      box.low.variance <= box.high.variance * (1 + 1e-10);
    box.low = {(std::min)(box.low.mean, box.high.mean),
               (std::min)(box.low.variance, box.high.variance)};
    return left;
  }

  void enumerate(Iterator first, Iterator last, const Sum& sure) {
    for (int mask = 0; mask < 1 << (last - first); ++mask) {
      Sum set = sure;
      for (int i = 0; i < last - first; ++i) {
        if ((mask >> i & 1) != 0) set.add(first[i]);
      }
      consider(set);
    }
  }

  // NOLINTNEXTLINE(misc-no-recursion): kMaxDepth.
  void explore(Range<Demand> box, Iterator first, Iterator last, Sum sure, Sum open, int depth) {
    constexpr int kMaxDepth = 40;
    for (bool shrinking = true; shrinking;) {  // Each round but the last settles some offers.
      if (!narrow(box, sure.demand, sure.demand + open.demand)) return;
      if (last - first <= 3) return enumerate(first, last, sure);
      const Plane plane = cost_.plane_under(box);
      const Range<Demand> slopes = cost_.slopes(box.low, box.high);
      const auto before = last - first;
      Sum likely;
      open = {};
      last = std::partition(first, last, [&](const Offer& offer) {
        if (offer.gain < offer.demand.dot(slopes.low)) return false;
        const bool settled = offer.gain > offer.demand.dot(slopes.high);
        (settled ? sure : open).add(offer);
        if (!settled && offer.gain > offer.demand.dot(plane.slope)) likely.add(offer);
        return !settled;
      });
      likely.add({sure.gain, sure.demand, 0});
      consider(likely);
      const double floor = plane(likely.demand) - likely.gain;
      if (floor >= (std::min)(best_, cutoff_) - tolerance_ || depth == kMaxDepth) {
        floor_ = (std::min)(floor_, floor);
        return;
      }
      shrinking = 4 * (last - first) < 3 * before;
    }

    explore(cost_.halve(box), first, last, sure, open, depth + 1);
    explore(box, first, last, sure, open, depth + 1);
  }

  const Envelope& cost_;
  double cutoff_;
  double tolerance_;
  double best_ = infinity<double>();
  double floor_ = infinity<double>();
  Demand demand_;
};

}  // namespace restock::detail
