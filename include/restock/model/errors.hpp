#pragma once

#include <Eigen/Core>
#include <restock/detail/number_text.hpp>
#include <stdexcept>
#include <string>

// A mistake in the input should be easy to find among thousands of rows. So the error says whose
// field it is, its value, and the rule that it breaks.
namespace restock {

/// A bad value in one row of the input. The parts let a caller point at that row.
class InvalidField : public std::invalid_argument {
 public:
  /// The message reads "`owner` `index`: `field` `rule`". `owner` and `field` must be string
  /// literals: an exception has to copy without throwing.
  InvalidField(const char* owner, Eigen::Index index, const char* field, const std::string& rule)
      : std::invalid_argument(owner + (' ' + std::to_string(index)) + ": " + field + ' ' + rule),
        owner_(owner),
        index_(index),
        field_(field),
        rule_size_(rule.size()) {}

  const char* owner() const { return owner_; }   ///< Such as "warehouse", "site" or "item".
  Eigen::Index index() const { return index_; }  ///< From 0.
  const char* field() const { return field_; }   ///< Such as "order_cost".

  /// The value and the rule that it breaks, such as "is -1, but must not be negative".
  std::string rule() const {
    const std::string message = what();
    return message.substr(message.size() - rule_size_);
  }

 private:
  const char* owner_;
  Eigen::Index index_;
  const char* field_;
  std::size_t rule_size_;
};

namespace detail {

template <typename Scalar>
[[noreturn]] void reject(Eigen::Index index, const char* field, const Scalar& value,
                         const char* rule, const char* owner = "warehouse") {
  throw InvalidField(owner, index, field, "is " + number_text(value) + ", but " + rule);
}

/// `error` for the row that the caller knows, where it was raised for a copy in a smaller problem.
inline InvalidField blamed_on(const char* owner, Eigen::Index index, const InvalidField& error) {
  return {owner, index, error.field(), error.rule()};
}

[[noreturn]] inline void reject_index(Eigen::Index index, Eigen::Index size) {
  throw std::invalid_argument("warehouse " + std::to_string(index) +
                              " does not exist: the network has " + std::to_string(size));
}

[[noreturn]] inline void reject_empty() {
  throw std::invalid_argument("a network needs at least one warehouse");
}

/// Eigen's signed index, as one for a `std::vector`.
inline std::size_t position(Eigen::Index index) { return static_cast<std::size_t>(index); }

}  // namespace detail
}  // namespace restock
