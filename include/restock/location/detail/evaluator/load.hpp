#pragma once

#include <array>
#include <restock/solve/detail/limited_level.hpp>
#include <vector>

namespace restock::detail {

/// One warehouse's terms, with quantities as h·Q.
template <typename Scalar>
struct Load {
  Scalar a = 0;
  Scalar b = 0;
  Scalar spread = 0;     ///< h·σ
  Scalar lump_cost = 0;  ///< Under review, h·s²/(2·D).
  Scalar low = 0;
  Scalar high = 0;
  Scalar room = 0;  ///< For the order, at z = 0.

  bool fits(const Scalar& z) const { return room - spread * z >= low; }

  /// Without the safety stock. Infinite where the storage has no room for that level.
  Scalar limited_cost(const NormalPoint<Scalar>& at) const {
    if (a == 0) return 0;
    // The level that a full store sets must still count as fitting it.
    if (!fits(at.z - 8 * epsilon<Scalar>() * (1 + at.z))) return infinity<Scalar>();
    const Scalar u = a + b * at.loss;
    const Scalar x = std::max<Scalar>(std::min<Scalar>({sqrt(u), high, room - spread * at.z}), low);
    return (u / x + x) / 2 + lump_cost;
  }
};

/// The loads of up to `kRows` warehouses, by column, and padded with idle ones to whole registers.
template <typename Scalar>
class LoadBlock {
 public:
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

  void add_to(Moments<Scalar>& moments, std::size_t count, const Scalar& loss) const {
    add_moments(a_.data(), b_.data(), static_cast<Eigen::Index>(count), loss, moments);
  }

  template <Limits Kind>
  void add_to(PassSums<Scalar>& sums, std::size_t count, const NormalPoint<Scalar>& at) const {
    using Pack = Lanes<Scalar>;
    PassSums<Pack> lanes;
    for (std::size_t i = 0; i < count; i += Pack::kSize) {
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
  Column a_, b_, spread_, low_, high_, room_;  // Left unset: a block lives for one move.
};

}  // namespace restock::detail
