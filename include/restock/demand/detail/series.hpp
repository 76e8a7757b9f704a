#pragma once

#include <restock/detail/scalar.hpp>
#include <vector>

// Statistics of a history, which is the demand in each period. They leave out the periods before
// `first`, in which the item was not yet on sale.
namespace restock::detail {

template <typename Scalar>
Scalar series_mean(const std::vector<Scalar>& demand, std::size_t first) {
  Scalar sum = 0;
  for (std::size_t i = first; i < demand.size(); ++i) sum += demand[i];
  return sum / Scalar(demand.size() - first);
}

/// The variance per period that the totals of `block` periods in a row imply. Unlike that of single
/// periods, it sees busy spells and ignores a rhythm within the block. The series wraps round, so
/// that every period counts equally.
template <typename Scalar>
Scalar series_variance(const std::vector<Scalar>& demand, std::size_t first, std::size_t block) {
  const std::size_t count = demand.size() - first;
  if (count <= block) return 0;
  const Scalar mean = series_mean(demand, first);
  Scalar window = 0;
  Scalar squares = 0;
  for (std::size_t i = 0; i < block; ++i) window += demand[first + i] - mean;
  for (std::size_t i = 0; i < count; ++i) {
    squares += window * window;
    window += demand[first + (i + block) % count] - demand[first + i];
  }
  const Scalar variance = squares / Scalar(block) / Scalar(count - block);
  // Constant demand must give exactly 0, whatever rounding leaves.
  return variance > epsilon<Scalar>() * mean * mean ? variance : Scalar(0);
}

/// The chance that `sales` periods, drawn from `periods`, all miss a given `stretch` of them.
inline double chance_of_silence(std::size_t sales, std::size_t periods, std::size_t stretch) {
  constexpr double kNegligible = 1e-12;  // Far under any chance that it is compared with.
  double chance = 1;
  for (std::size_t i = 0; i < sales && chance > kNegligible; ++i)
    chance *= 1 - static_cast<double>(stretch) / static_cast<double>(periods - i);
  return chance;
}

/// The periods that had demand.
template <typename Scalar>
std::vector<std::size_t> sales_of(const std::vector<Scalar>& demand, std::size_t first = 0) {
  std::vector<std::size_t> sales;
  for (std::size_t i = first; i < demand.size(); ++i) {
    if (demand[i] > 0) sales.push_back(i);
  }
  return sales;
}

}  // namespace restock::detail
