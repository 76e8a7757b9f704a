#pragma once

// A numerical method can fail on valid input. Every solver's result says whether it did, and how.
namespace restock {

/// How a computation ended. Mistakes in the arguments throw instead.
enum class Status {
  failed,           ///< Nothing was computed: the state of every new result.
  converged,        ///< The result is finite and passed its stopping test.
  iteration_limit,  ///< The allowed iterations ran out.
  stalled,          ///< No step improves on a point that is not a solution.
  non_finite,       ///< A NaN or an infinity arose and could not be avoided.
  negative_stock,   ///< The inventory model does not apply: it implies negative stock on hand.
};

/// The enumerator's name.
constexpr const char* to_string(Status status) {
  switch (status) {
    case Status::converged:
      return "converged";
    case Status::iteration_limit:
      return "iteration_limit";
    case Status::stalled:
      return "stalled";
    case Status::non_finite:
      return "non_finite";
    case Status::negative_stock:
      return "negative_stock";
    case Status::failed:
      break;
  }
  return "failed";
}

}  // namespace restock
