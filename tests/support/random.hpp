#pragma once

#include <cmath>
#include <cstdint>
#include <random>
#include <restock/model/warehouse.hpp>
#include <vector>

using Warehouses = std::vector<restock::Warehouse<>>;

/// Invented inputs that are the same on every platform.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  double spread(double low, double high) { return low * std::pow(high / low, uniform(0, 1)); }
  int below(int count) { return static_cast<int>(engine_() % static_cast<std::uint64_t>(count)); }

  /// The study's ranges, with one variation and one penalty throughout.
  Warehouses typical(int size, double variation = 0.2, double penalty = 20) {
    Warehouses warehouses;
    warehouses.reserve(static_cast<std::size_t>(size));
    for (int i = 0; i < size; ++i) {
      const double demand = uniform(500, 5000);
      const double lead_time = uniform(1, 5);
      warehouses.push_back({demand, variation * demand, lead_time, 500 * lead_time, 1, penalty});
    }
    return warehouses;
  }

  /// Every field spread over eight orders of magnitude.
  Warehouses wild(int size) {
    Warehouses warehouses;
    const auto any = [&] { return spread(1e-4, 1e4); };
    for (int i = 0; i < size; ++i) {
      warehouses.push_back({any(), any(), any(), any(), any(), any(), below(4) == 0 ? any() : 0});
    }
    return warehouses;
  }

 private:
  std::mt19937_64 engine_;
};

/// Alternates between the two kinds of shortage.
inline restock::Shortage either_shortage(int index) {
  return index % 2 == 0 ? restock::Shortage::lost_sales : restock::Shortage::backorders;
}
