#pragma once

#include <restock/model/errors.hpp>
#include <restock/model/warehouse.hpp>
#include <stdexcept>
#include <string>

// What a caller may ask of a plan beyond its being cheapest: the range in which the service level
// must lie, and how strictly the storage limit holds.
namespace restock {

/// The bounds on the service level, and the meaning of `max_stock`. Equal bounds fix the level. A
/// function that uses a field throws `std::invalid_argument` if it is out of range.
template <typename Scalar = double>
struct Options {
  /// Above 0, and at least 0.5 with backorders.
  Scalar min_service_level = Scalar(1) / 2;

  /// Under 1, and no less than the minimum. The default is 1 − 1e-9, or 1 − 1e-6 in a type as short
  /// as float, where the other would round to 1.
  Scalar max_service_level =
      1 - 1 / Scalar(std::numeric_limits<Scalar>::digits10 < 10 ? 1000000 : 1000000000);

  /// The chance that a delivery may take the stock over `max_stock`, up to 0.5. At 0, r + Q must
  /// fit.
  Scalar overflow_probability = 0;
};

namespace detail {

template <typename Scalar>
[[noreturn]] void reject_level(const char* name, const Scalar& level, const char* rule) {
  throw std::invalid_argument(name + (" is " + number_text(level)) + ", but " + rule);
}

template <typename Scalar>
void check_level(const char* name, const Scalar& level) {
  if (!(level > 0 && level < 1)) reject_level(name, level, "must lie strictly between 0 and 1");
  if (level < sqrt(tiny<Scalar>())) reject_level(name, level, "that would underflow");
}

template <typename Scalar>
void check_level(const char* name, const Scalar& level, Shortage shortage) {
  check_level(name, level);
  if (shortage == Shortage::backorders && 2 * level < 1) {
    reject_level(name, level,
                 "must be at least 0.5 with backorders: below that the model's holding cost is "
                 "negative, and falls without limit");
  }
}

template <typename Scalar>
void check_fill_rate(const Scalar& fill_rate, Shortage shortage) {
  check_level("fill_rate", fill_rate);
  if (shortage == Shortage::backorders && 2 * fill_rate <= 1) {
    reject_level("fill_rate", fill_rate,
                 "must exceed 0.5 with backorders: else the model's cost falls without limit");
  }
}

template <typename Scalar>
void check_overflow(const Options<Scalar>& options) {
  const Scalar& chance = options.overflow_probability;
  if (!(chance >= 0 && 2 * chance <= 1))
    reject_level("overflow_probability", chance, "must lie from 0 to 0.5");
}

template <typename Scalar>
void check_options(const Options<Scalar>& options, Shortage shortage) {
  check_overflow(options);
  check_level("min_service_level", options.min_service_level, shortage);
  check_level("max_service_level", options.max_service_level);
  if (options.min_service_level > options.max_service_level) {
    reject_level("min_service_level", options.min_service_level, "exceeds max_service_level");
  }
}

/// Throws if levels under ½ are allowed, where the cost under limits need not be convex.
template <typename Scalar>
void check_convex(const Options<Scalar>& options) {
  if (2 * options.min_service_level < 1)
    reject_level("min_service_level", options.min_service_level,
                 "must be at least 0.5 to price moves or designs under limits on orders or stock");
}

}  // namespace detail
}  // namespace restock
