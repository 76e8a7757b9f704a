#pragma once

#include <cstddef>
#include <exception>
#include <restock/solve/solve.hpp>
#include <string>
#include <vector>

namespace restock {

/// One network's outcome. If it was refused, `error` says why and the plan's status is `failed`.
template <typename Scalar = double>
struct BatchResult {
  Plan<Scalar> plan{};
  std::string error{};
};

namespace detail {

template <typename Scalar>
const Network<Scalar>& as_network(const Network<Scalar>& network) {
  return network;
}

template <typename Scalar>
Network<Scalar> as_network(const std::vector<Warehouse<Scalar>>& warehouses) {
  return Network<Scalar>(warehouses);
}

template <typename Scalar>
void refuse(BatchResult<Scalar>& result, const char* error) {
  const Plan<Scalar> failed;
  result.plan = failed;
  result.error = error;
}

template <typename Scalar>
Scalar scalar_of(const Network<Scalar>&);

template <typename Input>
using ScalarOf = decltype(scalar_of(as_network(std::declval<const Input&>())));

}  // namespace detail

/// Solves each input, across threads if the program is compiled with OpenMP. An input is a
/// `Network`, or a vector of warehouses (with lost sales) that is checked here.
///
/// Each is solved alone, so the thread count changes no result, and a bad one loses no other.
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
      solve(detail::as_network(inputs[detail::position(i)]), options, result.plan);
    } catch (const std::exception& error) {
      detail::refuse(result, error.what());
    } catch (...) {
      detail::refuse(result, "a distribution threw an exception of unknown type");
    }
  }
}

/// As above, into new results.
template <typename Input, typename Scalar = detail::ScalarOf<Input>>
std::vector<BatchResult<Scalar>> solve_batch(
    const std::vector<Input>& inputs, const detail::NoDeduce<Options<Scalar>>& options = {}) {
  std::vector<BatchResult<Scalar>> results;
  solve_batch(inputs, options, results);
  return results;
}

}  // namespace restock
