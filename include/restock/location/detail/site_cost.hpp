#pragma once

#include <array>
#include <restock/location/problem.hpp>
#include <restock/model/performance.hpp>

// One site's inventory cost at a fixed level, as a function of the demand that it pools.
namespace restock::detail {

/// The sums of some customers' means and variances.
struct Demand {
  double mean = 0;
  double variance = 0;

  Demand operator+(const Demand& other) const {
    return {mean + other.mean, variance + other.variance};
  }
  Demand operator*(double factor) const { return {mean * factor, variance * factor}; }
  double dot(const Demand& slope) const { return mean * slope.mean + variance * slope.variance; }
};

/// A level, as the cost sees it: L(z), and the safety stock in deviations. The bound also uses
/// points that no level has.
struct LevelPoint {
  double z;
  double loss;
  double safety;

  static LevelPoint at(double z, Shortage shortage) {
    const NormalPoint<double> point = normal_point(z);
    return {z, point.loss, normal_safety(point, shortage)};
  }

  /// Where the tangents at two levels meet. The curve between them lies in that triangle.
  static LevelPoint corner(double low, double high, Shortage shortage) {
    const NormalPoint<double> a = normal_point(low);
    const NormalPoint<double> b = normal_point(high);
    // L(z) is convex, so this is where its own tangents meet; and L(−z) = z + L(z).
    const double fall = low + high < 0 ? b.level - a.level : a.tail - b.tail;
    const double z = std::clamp(fall > 0 ? (a.density - b.density) / fall : low, low, high);
    const double loss =
        (std::max)((std::min)(a.loss - a.tail * (z - low), b.loss + b.tail * (high - z)), 0.0);
    return {z, loss, (std::max)(shortage == Shortage::backorders ? z : z + loss, 0.0)};
  }
};

/// Exact, as `solve` has it. With a `storage` the limits count, and the cost is infinite if there
/// is no room at that level.
inline double stock_cost(const Site<double>& site, const LevelPoint& at, const Demand& demand,
                         const Storage<double>* storage = nullptr) {
  const double h = site.holding_cost;
  if (!(demand.mean > 0) || h == 0) return 0;
  const double delays = demand.mean * site.lead_time_sd;
  Spread<double> covered{demand.mean * site.lead_time,
                         site.lead_time * demand.variance + delays * delays};
  double lump = 0;
  if (site.review_period) {
    lump = demand.variance / demand.mean;
    const Spread<double> under = undershoot(demand.mean * *site.review_period, lump);
    covered = {covered.mean + under.mean, covered.variance + under.variance};
  }
  const double sigma = sqrt(covered.variance);
  const double squared =
      2 * h * demand.mean * (site.order_cost + site.penalty_cost * at.loss * sigma);
  const double free = sqrt(squared);
  const double rest = h * (at.safety * sigma + lump / 2);
  if (storage == nullptr) return free + rest;
  const double cap =
      site.max_stock + storage->drawn(covered.mean, sigma) - covered.mean - sigma * at.z;
  if (!(cap > 0 && cap >= site.min_order)) return infinity<double>();
  const double held = std::clamp(free, h * site.min_order, h * (std::min)(site.max_order, cap));
  return (held == free ? free : (squared / held + held) / 2) + rest;
}

/// A plane in (D, V).
struct Plane {
  double height;
  Demand slope;

  double operator()(const Demand& x) const { return height + x.dot(slope); }
};

/// G(D, V) = √(D·(a + b·σ)) + c·σ with σ = t·√V + k·D: a rising, concave function that is nowhere
/// above `stock_cost`, and equal to it for a fixed lead time without a review period.
class Envelope {
 public:
  /// The true σ is at least √(T·V + κ²·D²), and so at least its tangent at the demand `typical`.
  Envelope(const Site<double>& site, const LevelPoint& at, const Demand& typical)
      : a_(2 * site.holding_cost * site.order_cost),
        b_(2 * site.holding_cost * site.penalty_cost * at.loss),
        c_(site.holding_cost * at.safety) {
    const double review = site.review_period.value_or(0);
    t_ = sqrt(site.lead_time + review / 2);
    k_ = sqrt(site.lead_time_sd * site.lead_time_sd + review * review / 12);
    const double angle = std::atan2(k_ * typical.mean, t_ * sqrt(typical.variance));
    t_ *= std::cos(angle);
    k_ *= std::sin(angle);
  }

  bool is_zero() const { return a_ == 0; }

  double operator()(const Demand& x) const {
    const double s = sigma(x);
    return sqrt(x.mean * (a_ + b_ * s)) + c_ * s;
  }

  /// The least and the greatest gradient between two corners. Where it is infinite, it is given as
  /// huge, so that it still vanishes beside a zero.
  Range<Demand> slopes(const Demand& low, const Demand& high) const {
    const double least = sqrt(low.mean / (a_ + b_ * sigma(high)));
    const double most = sqrt(high.mean / (a_ + b_ * sigma(low)));
    const auto slope = [&](double in_mean, double in_sigma, double variance) -> Demand {
      const double per_sigma = c_ + b_ / 2 * in_sigma;
      const double per_variance = per_sigma * t_ == 0 ? 0 : per_sigma * t_ / (2 * sqrt(variance));
      return {(std::min)(1 / (2 * in_mean) + per_sigma * k_, 1e150),
              (std::min)(per_variance, 1e150)};
    };
    return {slope(most, least, high.variance), slope(least, most, low.variance)};
  }

  /// A plane that lies under G all over a box.
  Plane plane_under(const Range<Demand>& box) const {
    const Envelope& cost = *this;
    const std::array<Demand, 4> corners{box.low, Demand{box.high.mean, box.low.variance},
                                        Demand{box.low.mean, box.high.variance}, box.high};
    const std::array<double, 4> g{cost(corners[0]), cost(corners[1]), cost(corners[2]),
                                  cost(corners[3])};
    // Across a box that is nearly flat, a slope would be rounding.
    const auto slope = [](double rise, double low, double high) {
      return high - low > 1e-9 * high ? rise / (2 * (high - low)) : 0;
    };
    Plane plane{huge<double>(),
                {slope(g[1] - g[0] + g[3] - g[2], box.low.mean, box.high.mean),
                 slope(g[2] - g[0] + g[3] - g[1], box.low.variance, box.high.variance)}};
    for (std::size_t i = 0; i < 4; ++i)
      plane.height = (std::min)(plane.height, g[i] - corners[i].dot(plane.slope));
    return plane;
  }

  /// Cuts a box across the side over which G bulges most. It keeps the lower part, and returns the
  /// upper.
  Range<Demand> halve(Range<Demand>& box) const {
    const Envelope& cost = *this;
    // A root lies furthest above its chord at the mean of the roots.
    const auto middle = [](double low, double high) {
      return (low + high) / 4 + sqrt(low) * sqrt(high) / 2;
    };
    const Demand cut{middle(box.low.mean, box.high.mean),
                     middle(box.low.variance, box.high.variance)};
    const double top = cost(box.high);
    const auto bulge = [&](double Demand::*side) {
      Demand at = box.high;
      at.*side = box.low.*side;
      const double chord = (top - cost(at)) * (box.high.*side - cut.*side) /
                           (box.high.*side - box.low.*side + tiny<double>());
      at.*side = cut.*side;
      return cost(at) - top + chord;
    };
    double Demand::*const side =
        bulge(&Demand::mean) >= bulge(&Demand::variance) ? &Demand::mean : &Demand::variance;
    Range<Demand> upper = box;
    upper.low.*side = box.high.*side = cut.*side;
    return upper;
  }

  Demand gradient(const Demand& x) const { return is_zero() ? Demand{} : slopes(x, x).low; }

 private:
  double sigma(const Demand& x) const { return t_ * sqrt(x.variance) + k_ * x.mean; }

  double a_;
  double b_;
  double c_;
  double t_;
  double k_;
};

}  // namespace restock::detail
