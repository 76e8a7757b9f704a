#pragma once

#include <array>
#include <cmath>
#include <restock/simulation/detail/ledger.hpp>
#include <stdexcept>

// How precise is a figure from one long run? Successive order cycles depend on one another, so
// their scatter would mislead. The run is cut into batches long enough to be nearly independent,
// and the scatter of those gives the confidence interval: the method of batch means.
namespace restock::detail {

/// Tuned: more batches give a steadier interval, but each is shorter and less independent.
constexpr std::size_t kBatches = 40;

/// The 97.5% quantile of Student's t with kBatches − 1 degrees of freedom.
constexpr double kBatchStudentT = 2.0226909;

/// The shortest run allowed. Tuned: with under ten cycles each, batches depend on one another.
constexpr int kFewestCycles = 400;

inline void check_cycles(int cycles) {
  if (cycles < kFewestCycles) throw std::invalid_argument("cycles must be at least 400");
}

using Batches = std::array<Tally, kBatches>;

struct BatchRatio {
  double mean;
  double half_width;  ///< Of the 95% interval.
};

/// Σ above(batch) / Σ below(batch), with the interval of a ratio estimator.
template <typename Batch, typename Above, typename Below>
BatchRatio ratio_of_sums(const std::array<Batch, kBatches>& batches, const Above& above,
                         const Below& below) {
  double top = 0;
  double bottom = 0;
  for (const Batch& tally : batches) {
    top += above(tally);
    bottom += below(tally);
  }
  if (bottom == 0) return {1, 1};  // Nothing was seen, so nothing is known.
  double squares = 0;
  for (const Batch& tally : batches) {
    const double residual = (above(tally) - top / bottom * below(tally)) / bottom;
    squares += residual * residual;
  }
  return {top / bottom, kBatchStudentT * std::sqrt(squares * kBatches / (kBatches - 1))};
}

}  // namespace restock::detail
