#pragma once

#include <cstddef>
#include <exception>
#include <restock/solve/solve.hpp>
#include <string>
#include <utility>
#include <vector>

// Many independent networks in one call, such as one per product of a catalogue. Bad input in one
// of them is reported in its result, and does not stop the others.
namespace restock {

/// One network's outcome. If it was refused, `error` says why and the plan's status is `failed`.
template <typename Scalar = double>
struct BatchResult {
  Plan<Scalar> plan{};
  std::string error{};
};

namespace detail {

template <typename Scalar>
void solve_input(const Network<Scalar>& network, const Options<Scalar>& options,
                 Plan<Scalar>& plan) {
  solve(network, options, plan);
}

template <typename Scalar>
void solve_input(const std::vector<Warehouse<Scalar>>& warehouses, const Options<Scalar>& options,
                 Plan<Scalar>& plan) {
  solve(warehouses, Shortage::lost_sales, options, plan);
}

template <typename Scalar>
void refuse(BatchResult<Scalar>& result, const char* error) {
  const Plan<Scalar> failed;
  result.plan = failed;
  result.error = error;
}

// Declared only, for `ScalarOf`: the scalar type of either kind of input.
template <typename Scalar>
Scalar scalar_of(const Network<Scalar>&);
template <typename Scalar>
Scalar scalar_of(const std::vector<Warehouse<Scalar>>&);

template <typename Input>
using ScalarOf = decltype(scalar_of(std::declval<const Input&>()));

}  // namespace detail

/// Solves each input into the result of the same index, and reuses the plans that `results` holds.
/// An input is a `Network`, or a vector of warehouses (with lost sales) that is checked here.
///
/// It uses threads if the program is compiled with OpenMP; their number changes no result.
///
/// Throws `std::invalid_argument` for options that no network could take. Whatever solving one
/// input throws becomes that result's `error`.
template <typename Input, typename Scalar>
void solve_batch(const std::vector<Input>& inputs, const detail::NoDeduce<Options<Scalar>>& options,
                 std::vector<BatchResult<Scalar>>& results) {
  detail::check_options(options, Shortage::lost_sales);
  results.resize(inputs.size());
  const auto count = static_cast<std::ptrdiff_t>(inputs.size());
#ifdef _OPENMP
#pragma omp parallel for schedule(guided)
#endif
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    BatchResult<Scalar>& result = results[detail::position(i)];
    // No exception may leave a parallel loop.
    try {
      result.error.clear();
      detail::solve_input(inputs[detail::position(i)], options, result.plan);
    } catch (const std::exception& error) {
      detail::refuse(result, error.what());
    } catch (...) {
      detail::refuse(result, "a distribution threw an exception of unknown type");
    }
  }
}

/// As above, but returns new results.
template <typename Input, typename Scalar = detail::ScalarOf<Input>>
std::vector<BatchResult<Scalar>> solve_batch(
    const std::vector<Input>& inputs, const detail::NoDeduce<Options<Scalar>>& options = {}) {
  std::vector<BatchResult<Scalar>> results;
  solve_batch(inputs, options, results);
  return results;
}

}  // namespace restock
