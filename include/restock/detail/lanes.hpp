#pragma once

#include <Eigen/Core>
#include <array>
#include <type_traits>
#include <utility>

// A pass over the warehouses does the same arithmetic for each, so it can treat several at once in
// the lanes of a vector register. Eigen's arrays would give the same code, but instantiating their
// expressions adds a second to the build of every file that calls `solve`. This wraps the packets
// that they are made of, and is the only use of Eigen's internals.
namespace restock::detail {

/// The most numbers that `Lanes` holds: the floats in 512 bits. Arrays are padded to a multiple.
constexpr int kMaxLanes = 16;

/// One vector register of numbers; a single number where the type has no vector instructions.
/// Operations work lane by lane, and a new one holds zeros.
template <typename Scalar>
class Lanes {
  using Traits = Eigen::internal::packet_traits<Scalar>;
  static constexpr bool kVectorised =
      int{Traits::HasDiv} != 0 && int{Traits::HasSqrt} != 0 && int{Traits::size} <= kMaxLanes;
  struct Single {
    using type = Scalar;
  };
  using Packet = typename std::conditional_t<kVectorised, Traits, Single>::type;

 public:
  static constexpr int kSize = kVectorised ? int{Traits::size} : 1;

  Lanes() = default;
  static Lanes all(const Scalar& value) { return Lanes(Eigen::internal::pset1<Packet>(value)); }
  /// `kSize` numbers, which need no alignment; nor do they for `store`.
  static Lanes load(const Scalar* from) { return Lanes(Eigen::internal::ploadu<Packet>(from)); }
  /// The numbers `at(0)`, `at(1)` and so on. On many processors this beats a gathering instruction.
  template <typename At>
  static Lanes of(const At& at) {
    return of(at, std::make_index_sequence<kSize>());
  }
  void store(Scalar* to) const { Eigen::internal::pstoreu(to, packet_); }

  Lanes operator+(const Lanes& other) const {
    return Lanes(Eigen::internal::padd(packet_, other.packet_));
  }
  Lanes operator-(const Lanes& other) const {
    return Lanes(Eigen::internal::psub(packet_, other.packet_));
  }
  Lanes operator*(const Lanes& other) const {
    return Lanes(Eigen::internal::pmul(packet_, other.packet_));
  }
  Lanes operator/(const Lanes& other) const {
    return Lanes(Eigen::internal::pdiv(packet_, other.packet_));
  }
  Lanes at_most(const Lanes& other) const {
    return Lanes(Eigen::internal::pmin(packet_, other.packet_));
  }
  Lanes at_least(const Lanes& other) const {
    return Lanes(Eigen::internal::pmax(packet_, other.packet_));
  }

  /// These numbers in the lanes where `a` is under `b`, and 0 in the others.
  Lanes where_less(const Lanes& a, const Lanes& b) const {
    if constexpr (kVectorised) {
      return Lanes(Eigen::internal::pand(packet_, Eigen::internal::pcmp_lt(a.packet_, b.packet_)));
    } else {
      return a.packet_ < b.packet_ ? *this : Lanes();
    }
  }

  /// The same where `a` equals `b`.
  Lanes where_equal(const Lanes& a, const Lanes& b) const {
    if constexpr (kVectorised) {
      return Lanes(Eigen::internal::pand(packet_, Eigen::internal::pcmp_eq(a.packet_, b.packet_)));
    } else {
      return a.packet_ == b.packet_ ? *this : Lanes();
    }
  }

  Lanes sqrt() const { return Lanes(Eigen::internal::psqrt(packet_)); }

  /// Across the lanes.
  Scalar least() const { return Eigen::internal::predux_min(packet_); }
  Scalar sum() const { return Eigen::internal::predux(packet_); }

 private:
  template <typename At, std::size_t... Lane>
  static Lanes of(const At& at, std::index_sequence<Lane...> /*lanes*/) {
#ifdef __GNUC__  // Its vector types are built in registers, without a round trip through memory.
    if constexpr (kVectorised && std::is_same_v<Scalar, double>) return Lanes(Packet{at(Lane)...});
#endif
    const std::array<Scalar, kSize> values{at(Lane)...};
    return load(values.data());
  }

  explicit Lanes(Packet packet) : packet_(std::move(packet)) {}

  Packet packet_{};
};

}  // namespace restock::detail
