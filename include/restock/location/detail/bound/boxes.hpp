#pragma once

#include <array>
#include <restock/location/detail/envelope.hpp>

// To bound a site's cost G over many sets of customers at once, their pooled demands (D, V) are
// enclosed in a box. G is concave, so a plane that lies under it at the four corners does so all
// over the box, and under a plane each customer has a cost of its own. A smaller box fits closer.
namespace restock::detail {

using DemandBox = Range<Demand>;

/// A plane in (D, V).
struct Plane {
  double height;  ///< At no demand.
  Demand slope;

  double operator()(const Demand& x) const { return height + x.dot(slope); }
};

/// Each slope is the mean of those along the box's two edges, and the plane touches G at a corner.
inline Plane plane_under(const Envelope& cost, const DemandBox& box) {
  const std::array<Demand, 4> corners{box.low, Demand{box.high.mean, box.low.variance},
                                      Demand{box.low.mean, box.high.variance}, box.high};
  const std::array<double, 4> g{cost(corners[0]), cost(corners[1]), cost(corners[2]),
                                cost(corners[3])};
  const auto slope = [](double two_rises, double low, double high) {
    // Tuned: across a side that is thinner than this share, a slope would be mostly rounding.
    constexpr double kThinnest = 1e-9;
    return high - low > kThinnest * high ? two_rises / (2 * (high - low)) : 0;
  };
  Plane plane{huge<double>(),
              {slope(g[1] - g[0] + g[3] - g[2], box.low.mean, box.high.mean),
               slope(g[2] - g[0] + g[3] - g[1], box.low.variance, box.high.variance)}};
  for (std::size_t i = 0; i < corners.size(); ++i)
    plane.height = (std::min)(plane.height, g[i] - corners[i].dot(plane.slope));
  return plane;
}

struct BoxHalves {
  DemandBox lower;
  DemandBox upper;
};

/// Cuts a box across the side over which G lies furthest above its chord.
inline BoxHalves halve_box(const Envelope& cost, const DemandBox& box) {
  // G is much like a root, and √x lies furthest above its chord at ((√low + √high)/2)².
  const auto middle = [](double low, double high) {
    return (low + high) / 4 + sqrt(low) * sqrt(high) / 2;
  };
  const Demand cut{middle(box.low.mean, box.high.mean),
                   middle(box.low.variance, box.high.variance)};
  const double top = cost(box.high);
  // On the edge that runs from the top corner along one side.
  const auto bulge = [&](double Demand::*side) {
    Demand at = box.high;
    at.*side = box.low.*side;
    const double chord_fall = (top - cost(at)) * (box.high.*side - cut.*side) /
                              (box.high.*side - box.low.*side + tiny<double>());
    at.*side = cut.*side;
    return cost(at) - top + chord_fall;
  };
  BoxHalves halves{box, box};
  if (bulge(&Demand::mean) >= bulge(&Demand::variance)) {
    halves.lower.high.mean = halves.upper.low.mean = cut.mean;
  } else {
    halves.lower.high.variance = halves.upper.low.variance = cut.variance;
  }
  return halves;
}

}  // namespace restock::detail
