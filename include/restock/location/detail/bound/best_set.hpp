#pragma once

#include <restock/location/detail/bound/boxes.hpp>
#include <vector>

// The set of customers that a site would most like to serve, if each offers it a payment: the set
// whose value, G(D, V) less the payments, is least.
//
// G is concave, so the best set holds just the customers who pay more than they cost at G's
// gradient there. A box around (D, V) bounds that gradient, which settles most customers and
// shrinks the box; and over the box G lies above a plane, which bounds the value. Boxes are halved
// until one of the two decides.
namespace restock::detail {

struct Offer {
  double gain;  ///< What the customer would pay the site beyond transport.
  Demand demand;
  std::size_t customer;
};

class BestSet {
 public:
  /// `base` is demand that the site has anyway. The offers must be positive, and are reordered. The
  /// bound may fall short of the least value by `tolerance`; and if that value is over `cutoff`,
  /// the search may stop on showing so.
  BestSet(const Envelope& cost, std::vector<Offer>& offers, const Demand& base, double cutoff,
          double tolerance)
      : cost_(cost), cutoff_(cutoff), tolerance_(tolerance) {
    Sum taken{0, base};
    Sum undecided;
    double least_mean = huge<double>();
    // An offer that adds no cost is taken at once.
    const auto last = std::partition(offers.begin(), offers.end(), [&](const Offer& offer) {
      if (!(offer.demand.mean > 0) || cost.is_zero()) {
        taken.add(offer);
        return false;
      }
      undecided.add(offer);
      least_mean = (std::min)(least_mean, offer.demand.mean);
      return true;
    });
    consider(taken);
    if (last == offers.begin()) return;
    // Every other set has at least one more customer, which keeps the box off G's infinite slope at
    // no demand.
    explore({taken.demand + Demand{least_mean, 0}, taken.demand + undecided.demand},
            {offers.begin(), last, taken, undecided}, 0);
  }

  /// No set has a lower value.
  double bound() const { return (std::min)(best_, floor_); }

  /// The demand of the best set found. The offers that exceed their cost at its gradient are a set
  /// that is no worse.
  const Demand& demand() const { return demand_; }

 private:
  /// Tuned: with this few offers undecided, every set is tried. One more saves some boxes, and
  /// doubles the sets.
  static constexpr int kFewOffers = 3;

  /// Tuned: a box is halved once a sifting leaves this share of its offers undecided, or more. A
  /// higher share sifts more often, and halves less.
  static constexpr double kSlowSifting = 0.75;

  /// A safeguard: a box that has been halved this often is only bounded.
  static constexpr int kMaxDepth = 40;

  struct Sum {
    double gain = 0;
    Demand demand{};

    void add(const Offer& offer) {
      gain += offer.gain;
      demand = demand + offer.demand;
    }
  };

  /// The sets still in question: all that is `taken`, with any of the offers from `first` to
  /// `last`, whose sum is `undecided`.
  struct Candidates {
    std::vector<Offer>::iterator first;
    std::vector<Offer>::iterator last;
    Sum taken;
    Sum undecided;

    std::ptrdiff_t count() const { return last - first; }
  };

  void consider(const Sum& set) {
    const double value = cost_(set.demand) - set.gain;
    if (!(value < best_)) return;
    best_ = value;
    demand_ = set.demand;
  }

  /// Shrinks the box to the demands that the sets can have. Returns false if none is left in it.
  static bool narrow(DemandBox& box, const Candidates& sets) {
    // Tuned: it covers the rounding of sums taken in different orders. Too much only costs time.
    constexpr double kRounding = 1e-10;
    const Demand& low = sets.taken.demand;
    const Demand high = low + sets.undecided.demand;
    box.low = {(std::max)(box.low.mean, low.mean), (std::max)(box.low.variance, low.variance)};
    box.high = {(std::min)(box.high.mean, high.mean), (std::min)(box.high.variance, high.variance)};
    const bool any_left = box.low.mean <= box.high.mean * (1 + kRounding) &&
                          box.low.variance <= box.high.variance * (1 + kRounding);
    box.low = {(std::min)(box.low.mean, box.high.mean),
               (std::min)(box.low.variance, box.high.variance)};
    return any_left;
  }

  void enumerate(const Candidates& sets) {
    for (int mask = 0; mask < 1 << sets.count(); ++mask) {
      Sum set = sets.taken;
      for (int i = 0; i < sets.count(); ++i) {
        if ((mask >> i & 1) != 0) set.add(sets.first[i]);
      }
      consider(set);
    }
  }

  /// Drops the offers that do not pay at the least of `slopes`, and takes those that pay at the
  /// greatest. Returns the best of the sets left, with `plane` in the place of G.
  static inline Sum sift(Candidates& sets, const Range<Demand>& slopes, const Plane& plane) {
    Sum taken = sets.taken;
    Sum undecided;
    Sum best_on_plane;
    sets.last = std::partition(sets.first, sets.last, [&](const Offer& offer) {
      if (offer.gain < offer.demand.dot(slopes.low)) return false;
      if (offer.gain > offer.demand.dot(slopes.high)) {
        taken.add(offer);
        return false;
      }
      undecided.add(offer);
      if (offer.gain > offer.demand.dot(plane.slope)) best_on_plane.add(offer);
      return true;
    });
    sets.taken = taken;
    sets.undecided = undecided;
    return {best_on_plane.gain + taken.gain, best_on_plane.demand + taken.demand};
  }

  // NOLINTNEXTLINE(misc-no-recursion): kMaxDepth.
  void explore(DemandBox box, Candidates sets, int depth) {
    for (bool shrinking = true; shrinking;) {  // Each round but the last settles some offers.
      if (!narrow(box, sets)) return;
      if (sets.count() <= kFewOffers) return enumerate(sets);
      const auto before = static_cast<double>(sets.count());
      const Plane plane = plane_under(cost_, box);
      const Sum best_on_plane = sift(sets, cost_.slopes(box.low, box.high), plane);
      consider(best_on_plane);
      const double floor = plane(best_on_plane.demand) - best_on_plane.gain;
      if (floor >= (std::min)(best_, cutoff_) - tolerance_ || depth == kMaxDepth) {
        floor_ = (std::min)(floor_, floor);
        return;
      }
      shrinking = static_cast<double>(sets.count()) < kSlowSifting * before;
    }
    const BoxHalves halves = halve_box(cost_, box);
    explore(halves.upper, sets, depth + 1);
    explore(halves.lower, sets, depth + 1);
  }

  const Envelope& cost_;
  double cutoff_;
  double tolerance_;
  double best_ = infinity<double>();  ///< The value of the best set found.
  Demand demand_;

  /// The least bound of a box that was not searched to its end.
  double floor_ = infinity<double>();
};

}  // namespace restock::detail
