#pragma once

#include <array>
#include <restock/detail/lanes.hpp>
#include <restock/detail/scalar.hpp>
#include <restock/detail/unroll.hpp>

// One pass over the warehouses at a loss L₀ describes the network at every loss near it. With
// c = √(a + b·L₀), v = b·L₀/c² and t = L/L₀ − 1:
//
//     Σ √(a + b·L) = Σ c·√(1 + v·t) = Σ_k binom(½, k)·M_k·t^k,    M_k = Σ c·v^k
//
// As 0 ≤ v ≤ 1, the moments fall with k, and the last one bounds all that the series leaves out.
namespace restock::detail {

/// Tuned: each moment more lets the series reach further from L₀, so that a second pass is rarer,
/// and costs a product and a sum per warehouse.
constexpr std::size_t kMoments = 8;

template <typename Scalar>
using Moments = std::array<Scalar, kMoments>;

/// Adds `count` warehouses to `moments`. Both arrays are padded with zeros to whole registers.
template <typename Scalar>
void add_moments(const Scalar* a, const Scalar* b, Eigen::Index count, const Scalar& loss,
                 Moments<Scalar>& moments) {
  using Pack = Lanes<Scalar>;
  // Tuned: warehouses per partial sum. Blocks keep the rounding of a long sum small.
  constexpr Eigen::Index kBlock = 2048;
  for (Eigen::Index first = 0; first < count; first += kBlock) {
    std::array<Pack, kMoments> sums;
    const Eigen::Index end = (std::min)(count, first + kBlock);
    for (Eigen::Index i = first; i < end; i += Pack::kSize) {
      const Pack risk = Pack::load(b + i) * Pack::all(loss);
      const Pack squared = Pack::load(a + i) + risk;
      // The floor turns an idle warehouse's 0/0 into 0, and is lost in rounding for all others.
      const Pack v = risk / (squared + Pack::all(tiny<Scalar>()));
      Pack term = squared.sqrt();
      unroll<kMoments>([&](auto k) {
        sums[k] = sums[k] + term;
        term = term * v;
      });
    }
    unroll<kMoments>([&](auto k) { moments[k] += sums[k].sum(); });
  }
}

/// binom(½, k). The denominators are powers of two, so these are exact in every type.
constexpr std::array<double, kMoments> kRootSeries = {1,         1. / 2,   -1. / 8,     1. / 16,
                                                      -5. / 128, 7. / 256, -21. / 1024, 33. / 2048};

/// The factor of M_k in the `order`-th derivative of the series.
constexpr double series_factor(std::size_t k, std::size_t order) {
  double factor = kRootSeries[k];
  for (std::size_t j = 0; j < order; ++j) factor *= static_cast<double>(k - j);
  return factor;
}

/// The `Order`-th derivative in t of Σ √(a + b·L).
template <std::size_t Order, typename Scalar>
inline Scalar root_sum(const Moments<Scalar>& moments, const Scalar& t) {
  // Even and odd powers are summed side by side, which halves the wait for the result.
  const Scalar square = t * t;
  std::array<Scalar, 2> sums{};
  unroll<kMoments - Order>([&](auto index) {
    constexpr std::size_t k = kMoments - 1 - decltype(index)::value;
    constexpr double kFactor = series_factor(k, Order);
    Scalar& sum = sums[(k - Order) % 2];
    const Scalar term = static_cast<Scalar>(kFactor) * moments[k];
    sum = k + 2 >= kMoments ? term : Scalar(sum * square + term);
  });
  return sums[0] + sums[1] * t;
}

/// Bounds the error of `root_sum<1>`; infinite outside |t| ≤ ½.
template <typename Scalar>
inline Scalar slope_remainder(const Moments<Scalar>& moments, const Scalar& t) {
  static_assert(kMoments == 8, "the terms left out start at t⁷, with factors under 0.105");
  // Derived: with |t| ≤ ½ each of those terms is at most half the last, which doubles 0.105.
  constexpr double kFactorSum = 0.21;
  const Scalar cube = t * t * t;
  if (!(2 * abs(t) <= 1)) return infinity<Scalar>();
  return moments.back() * abs(cube * cube * t) * Scalar(kFactorSum);
}

}  // namespace restock::detail
