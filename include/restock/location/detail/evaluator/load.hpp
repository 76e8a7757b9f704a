#pragma once

#include <array>
#include <restock/solve/detail/limited_level.hpp>
#include <vector>

// What one warehouse's demand adds to the network's cost, boiled down to a few numbers that do not
// depend on the level. Without limits its cost at the level z is
//
//     √(a + b·L(z)) + spread·(safety stock in deviations) + lump_cost
namespace restock::detail {

/// All 0 for a closed warehouse. Quantities are held as h·Q.
template <typename Scalar>
struct Load {
  Scalar a = 0;          ///< 2·h·D·K
  Scalar b = 0;          ///< 2·h·D·p·σ
  Scalar spread = 0;     ///< h·σ
  Scalar lump_cost = 0;  ///< Under review, h·s²/(2·D).
  Scalar low = 0;        ///< The least order.
  Scalar high = 0;       ///< The greatest order.
  Scalar room = 0;       ///< What the storage leaves for an order at z = 0.

  /// Whether the least order fits the storage at the level `z`.
  bool fits(const Scalar& z) const { return room - spread * z >= low; }

  /// Makes it fit at `z` if it lacks no more than `solve` overlooks. `whole` is h times the most
  /// that r + Q may be.
  void allow_for_rounding(const Scalar& whole, const Scalar& z) {
    constexpr int kRoundings = 4;  // So that `fits` and `highest_z` both see it.
    const Scalar needed = low + spread * z;
    if (needed - room <= default_tolerance<Scalar>() * whole)
      room = needed + kRoundings * epsilon<Scalar>() * (low + spread * abs(z));
  }

  /// The z at which it just fits. Without a spread the level makes no difference, so call this only
  /// for a load that fails to fit at some level.
  Scalar highest_z() const {
    return spread > 0 ? Scalar((room - low) / spread) : Scalar(-huge<Scalar>());
  }

  /// The cost under limits, without the safety stock. Infinite where the storage has no room for
  /// that level.
  Scalar limited_cost(const NormalPoint<Scalar>& at) const {
    // Tuned: the epsilons allowed in z, so that a store still fits at its own `highest_z`.
    constexpr int kRoundings = 8;
    if (a == 0) return 0;
    if (!fits(at.z - kRoundings * epsilon<Scalar>() * (1 + at.z))) return infinity<Scalar>();
    // Orders of x = h·Q cost (u/x + x)/2, and the best x is √u, clamped.
    const Scalar u = a + b * at.loss;
    const Scalar x = std::max<Scalar>(std::min<Scalar>({sqrt(u), high, room - spread * at.z}), low);
    return (u / x + x) / 2 + lump_cost;
  }
};

/// The loads of up to `kRows` warehouses, by column, and padded with idle ones to whole registers.
template <typename Scalar>
class LoadBlock {
 public:
  /// A block lives on the stack, and `PatchedTable` marks its rows in one 64-bit word.
  static constexpr std::size_t kRows = 64;

  /// Without limits only the first three columns are kept up.
  template <bool Limited>
  void set(std::size_t row, const Load<Scalar>& load) {
    a_[row] = load.a;
    b_[row] = load.b;
    spread_[row] = load.spread;
    if constexpr (Limited) {
      low_[row] = load.low;
      high_[row] = load.high;
      room_[row] = load.room;
    }
  }

  /// Adds the first `count` rows to the moments at `loss`.
  void add_to(Moments<Scalar>& moments, std::size_t count, const Scalar& loss) const {
    add_moments(a_.data(), b_.data(), static_cast<Eigen::Index>(count), loss, moments);
  }

  /// Adds them to the sums of one pass of `find_limited_level`.
  template <Limits Kind>
  void add_to(PassSums<Scalar>& sums, std::size_t count, const NormalPoint<Scalar>& at) const {
    using Pack = Lanes<Scalar>;
    PassSums<Pack> lanes;
    for (std::size_t i = 0; i < count; i += Pack::kSize) {
      // The tiny least order keeps an idle row from dividing by 0.
      LimitedLanes<Scalar> row{
          Pack::load(&a_[i]), Pack::load(&b_[i]), Pack::all(tiny<Scalar>()), {}, {}, {}};
      if constexpr (Kind != Limits::none) {
        row.spread = Pack::load(&spread_[i]);
        row.low = row.low + Pack::load(&low_[i]);
        row.high = Pack::load(&high_[i]);
        row.cap = Pack::load(&room_[i]) - row.spread * Pack::all(at.z);
      }
      add_lanes<Kind, true>(row, Pack::all(at.loss), lanes);
    }
    add_up<Kind>(lanes, sums);
  }

 private:
  using Column = std::array<Scalar, kRows>;

  // Not zeroed, since a block is made for each move and `set` writes every row that is read.
  Column a_, b_, spread_, low_, high_, room_;
};

}  // namespace restock::detail
