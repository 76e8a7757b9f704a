#pragma once

#include <restock/model/errors.hpp>
#include <restock/model/warehouse.hpp>
#include <stdexcept>
#include <string>

namespace restock {

/// The bounds on the service level, and the meaning of `max_stock`.
template <typename Scalar = double>
struct Options {
  Scalar min_service_level = Scalar(1) / 2;

  /// 1 − 1e-9, or 1 − 1e-6 in a type as short as float.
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

/// For what rests on the cost's convexity under limits.
template <typename Scalar>
void check_convex(const Options<Scalar>& options) {
  if (2 * options.min_service_level < 1)
    reject_level("min_service_level", options.min_service_level,
                 "must be at least 0.5 to price moves under limits on orders or stock");
}

}  // namespace detail
}  // namespace restock
