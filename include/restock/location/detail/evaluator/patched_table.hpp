#pragma once

#include <cstdint>
#include <restock/location/demand_table.hpp>

// Sums over the open warehouses as they would be after a move, without changing the table and
// without allocating. The loads are copied a block at a time, with the move's changes patched in,
// and summed afresh. Subtracting the old terms from a kept sum would be quicker, but loses the
// digits of all the others when a very large warehouse closes.
namespace restock::detail {

/// Its rows are the table's open warehouses, and then those of the move that are closed today.
template <typename Scalar, bool Limited>
class PatchedTable {
 public:
  PatchedTable(const DemandTable<Scalar>& table, const Move<Scalar>& move)
      : table_(table), move_(move), rows_(position(table.open_count())) {
    for (const Change<Scalar>& change : move) rows_ += table.is_open(change.warehouse) ? 0U : 1U;
    for (std::size_t first = 0; first < rows_; first += kRows) fill<true>(first);
  }

  /// Sums over all rows.
  const Scalar& spread() const { return spread_; }
  const Scalar& lump_cost() const { return lump_cost_; }

  /// The z at which the first store is full.
  const Scalar& highest_z() const { return highest_z_; }

  Moments<Scalar> moments(const Scalar& loss) {
    Moments<Scalar> sums{};
    for_each_block([&](std::size_t count) { block_.add_to(sums, count, loss); });
    return sums;
  }

  /// One pass for `find_limited_level`.
  template <Limits Kind>
  PassSums<Scalar> pass(const NormalPoint<Scalar>& at) {
    PassSums<Scalar> sums;
    for_each_block([&](std::size_t count) { block_.template add_to<Kind>(sums, count, at); });
    return sums;
  }

 private:
  static constexpr std::size_t kRows = LoadBlock<Scalar>::kRows;

  /// Beyond the z of any level.
  static constexpr int kUnlimitedZ = 1000;

  template <typename Visit>
  void for_each_block(const Visit& visit) {
    for (std::size_t first = 0; first < rows_; first += kRows) {
      if (rows_ > kRows) fill<false>(first);  // A lone block stays as the constructor filled it.
      visit((std::min)(kRows, rows_ - first));
    }
  }

  /// With `Tally`, the load also counts in `spread`, `lump_cost` and `highest_z`.
  template <bool Tally>
  inline void put(std::size_t row, const Load<Scalar>& load) {
    block_.template set<Limited>(row, load);
    if constexpr (Tally) {
      spread_ += load.spread;
      lump_cost_ += load.lump_cost;
      if (Limited && !load.fits(highest_z_)) highest_z_ = load.highest_z();
    }
  }

  /// Fills the block with the rows from `first` on: the changed ones, the others, and the padding.
  template <bool Tally>
  void fill(std::size_t first) {
    static_assert(kRows == 64, "one bit per row");
    std::uint64_t patched = 0;
    std::size_t spare = position(table_.open_count());
    for (const Change<Scalar>& change : move_) {
      const Eigen::Index slot = table_.slot(change.warehouse);
      const std::size_t row = (slot < 0 ? spare++ : position(slot)) - first;
      if (row >= kRows) continue;  // In another block; an earlier one wraps round to a huge row.
      patched |= std::uint64_t{1} << row;
      put<Tally>(row, table_.template load<Limited>(change));
    }
    const std::size_t count = (std::min)(kRows, rows_ - first);
    for (std::size_t row = 0; row < count; ++row) {
      if ((patched >> row & 1U) == 0)
        put<Tally>(row, table_.open_load(static_cast<Eigen::Index>(first + row)));
    }
    for (std::size_t row = count; row % Lanes<Scalar>::kSize != 0; ++row)
      block_.template set<Limited>(row, {});
  }

  const DemandTable<Scalar>& table_;
  Move<Scalar> move_;
  std::size_t rows_;
  Scalar spread_ = 0;
  Scalar lump_cost_ = 0;
  Scalar highest_z_ = kUnlimitedZ;
  LoadBlock<Scalar> block_;
};

}  // namespace restock::detail
