#pragma once

#include <algorithm>
#include <cstddef>
#include <restock/demand/detail/series.hpp>
#include <vector>

// When an item's demand began. Periods before its launch would pull its mean down, but a slow
// mover's zeros are real demand of 0 and must stay. `sales` lists the periods that had demand.
namespace restock::detail {

/// The launch, if sale `k` was the first after it. That sale is itself the end of a wait, which is
/// taken to be as long as the mean one after it.
inline std::size_t launch_before_sale(const std::vector<std::size_t>& sales, std::size_t k,
                                      std::size_t periods) {
  const std::size_t wait = (periods - 1 - sales[k]) / (sales.size() - 1 - k);
  return sales[k] + 1 - (std::min)(wait, sales[k] + 1);
}

/// The launch, if the silence before the first sale is too long for chance; otherwise 0.
inline std::size_t launch_after_silence(const std::vector<std::size_t>& sales,
                                        std::size_t periods) {
  // The test's level. A higher one finds more launches, and takes more slow movers for new items.
  constexpr double kUnlikely = 0.05;
  if (chance_of_silence(sales.size(), periods, sales[0]) < kUnlikely)
    return launch_before_sale(sales, 0, periods);
  return 0;
}

/// The latest launch that only a few tiny orders came before, such as samples; 0 if there is none.
template <typename Scalar>
std::size_t launch_after_samples(const std::vector<Scalar>& demand,
                                 const std::vector<std::size_t>& sales) {
  // All are tuned. Looser ones find more launches, and throw away more real history.
  constexpr std::size_t kLeastSales = 6;      // Fewer say too little about the usual rate.
  constexpr std::size_t kSalesPerSample = 3;  // At most a third of the sales are samples.
  // At the later rate, the early stretch would have sold over 50 times what it did, and over a
  // fifth of the history's total.
  constexpr int kTimesTooLittle = 50;
  constexpr int kPartsOfTotal = 5;
  if (sales.size() < kLeastSales) return 0;

  const Scalar total = series_mean(demand, 0) * Scalar(demand.size());
  std::size_t launch = 0;
  Scalar early = 0;
  for (std::size_t k = 1; kSalesPerSample * k <= sales.size(); ++k) {
    early += demand[sales[k - 1]];
    const std::size_t start = launch_before_sale(sales, k, demand.size());
    if (start <= sales[k - 1]) continue;
    const Scalar expected =
        (total - early) / Scalar(demand.size() - start) * Scalar(start - sales[0]);
    if (kTimesTooLittle * early < expected && kPartsOfTotal * expected > total) launch = start;
  }
  return launch;
}

/// The first period that counts.
template <typename Scalar>
std::size_t find_launch(const std::vector<Scalar>& demand) {
  const std::vector<std::size_t> sales = sales_of(demand);
  if (sales.size() < 2) return 0;
  const std::size_t after_samples = launch_after_samples(demand, sales);
  return after_samples > 0 ? after_samples : launch_after_silence(sales, demand.size());
}

}  // namespace restock::detail
