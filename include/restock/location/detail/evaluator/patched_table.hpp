#pragma once

#include <cstdint>
#include <restock/location/demand_table.hpp>

namespace restock::detail {

/// The open warehouses as they would be after a move. It sums copies of their loads with the
/// changes patched in: subtracting old terms from a sum would lose everything else when a giant
/// closes.
template <typename Scalar, bool Limited>
class PatchedTable {
 public:
  PatchedTable(const DemandTable<Scalar>& table, const Move<Scalar>& move)
      : table_(table), move_(move), rows_(position(table.open_count())) {
    for (const Change<Scalar>& change : move) rows_ += table.slot(change.warehouse) < 0 ? 1U : 0U;
    for (std::size_t first = 0; first < rows_; first += kRows) fill<true>(first);
  }

  const Scalar& spread() const { return spread_; }
  const Scalar& lump_cost() const { return lump_cost_; }

  /// The z at which the first store is full.
  const Scalar& highest_z() const { return highest_z_; }

  Moments<Scalar> moments(const Scalar& loss) {
    Moments<Scalar> sums{};
    for_each_block([&](std::size_t count) { block_.add_to(sums, count, loss); });
    return sums;
  }

  template <Limits Kind>
  PassSums<Scalar> pass(const NormalPoint<Scalar>& at) {
    PassSums<Scalar> sums;
    for_each_block([&](std::size_t count) { block_.template add_to<Kind>(sums, count, at); });
    return sums;
  }

 private:
  static constexpr std::size_t kRows = LoadBlock<Scalar>::kRows;

  template <typename Visit>
  void for_each_block(const Visit& visit) {
    for (std::size_t first = 0; first < rows_; first += kRows) {
      if (rows_ > kRows) fill<false>(first);  // A single block is still there.
      visit((std::min)(kRows, rows_ - first));
    }
  }

  template <bool Count>
  void fill(std::size_t first) {
    const auto put = [&](std::size_t row, const Load<Scalar>& load) {
      block_.template set<Limited>(row, load);
      if constexpr (Count) {
        spread_ += load.spread;
        lump_cost_ += load.lump_cost;
        if (Limited && !load.fits(highest_z_))
          highest_z_ = load.spread > 0 ? Scalar((load.room - load.low) / load.spread)
                                       : Scalar(-huge<Scalar>());
      }
    };
    const std::size_t open = position(table_.open_count());
    const std::size_t count = (std::min)(kRows, rows_ - first);
    static_assert(kRows == 64, "one bit per row");
    std::uint64_t patched = 0;
    std::size_t spare = open;
    for (const Change<Scalar>& change : move_) {
      const Eigen::Index slot = table_.slot(change.warehouse);
      const std::size_t row = (slot < 0 ? spare++ : position(slot)) - first;
      if (row >= kRows) continue;
      patched |= std::uint64_t{1} << row;
      put(row, table_.template load<Limited>(change));
    }
    for (std::size_t row = 0; row < count; ++row) {
      if ((patched >> row & 1U) == 0)
        put(row, table_.open_load(static_cast<Eigen::Index>(first + row)));
    }
    for (std::size_t row = count; row % Lanes<Scalar>::kSize != 0; ++row)
      block_.template set<Limited>(row, {});
  }

  const DemandTable<Scalar>& table_;
  Move<Scalar> move_;
  std::size_t rows_;
  Scalar spread_ = 0;
  Scalar lump_cost_ = 0;
  Scalar highest_z_ = 1000;
  LoadBlock<Scalar> block_;
};

}  // namespace restock::detail
