#pragma once

#include <restock/newton/detail/dogleg.hpp>
#include <restock/newton/detail/matrix_ops.hpp>
#include <restock/newton/detail/merit_search.hpp>
#include <restock/newton/detail/stopping.hpp>
#include <restock/newton/detail/underflow.hpp>
#include <restock/newton/detail/watchdog.hpp>
#include <utility>

// One iteration of `find_root`: solve J·step = −F for the Newton step, and stop if F has vanished
// (stopping.hpp, underflow.hpp). Otherwise take the first of these that lowers the merit
// (merit_search.hpp): the full step, a shorter one, or one that bends towards steepest descent
// (dogleg.hpp).
namespace restock::detail {

/// Applies safeguarded Newton steps to `result`. Members that return an optional status give the
/// one that ends the run, or nothing if it goes on.
template <typename Point, typename ResidualFunction, typename LinearSolve>
class RootFinder {
 public:
  using Scalar = typename Point::Scalar;

  RootFinder(ResidualFunction& function, LinearSolve& linear_solve,
             const newton::Options<Point>& options, newton::Result<Point>& result)
      : function_(function),
        linear_solve_(linear_solve),
        options_(options),
        result_(result),
        search_(function, options, result),
        previous_(result.x) {}

  const Point& residual() const { return search_.residual(); }

  /// One iteration, from the Jacobian at `result.x`.
  template <typename Matrix>
  std::optional<Status> advance(const Matrix& jacobian) {
    check_shape(jacobian, residual().size(), result_.x.size());
    std::optional<Status> status = step_from(jacobian);
    if (status == Status::converged && has_underflowed(jacobian)) status = Status::stalled;
    if (status == Status::converged || !watchdog_.is_on_excursion()) return status;
    if (!status && !watchdog_.has_run_out(search_.worst())) return std::nullopt;
    search_.jump(watchdog_.give_up());
    if (is_last()) return Status::iteration_limit;
    return std::nullopt;
  }

 private:
  bool is_last() const { return result_.iterations >= options_.max_iterations; }

  auto test() const {
    return StoppingTest<Point, ResidualFunction&>(function_, options_, result_.x, residual());
  }

  template <typename Matrix>
  bool has_underflowed(const Matrix& jacobian) const {
    return UnderflowTest(function_, options_, result_.x, previous_)
        .has_underflowed(residual(), jacobian);
  }

  template <typename Matrix>
  std::optional<Status> step_from(const Matrix& jacobian) {
    if (!all_finite(residual())) return Status::non_finite;
    if (residual().isZero(0)) return Status::converged;
    const Point term_sizes = absolute_product(jacobian, result_.x);
    if (!all_finite(term_sizes)) return go_back();
    previous_ = result_.x;
    // An excursion is judged by the weights that it began with.
    if (!watchdog_.is_on_excursion()) search_.update_weights(term_sizes);

    std::optional<Point> step = linear_solve_(jacobian, Point(-residual()));
    if (step && !all_finite(*step)) step.reset();
    if (has_settled(step, term_sizes) && test().is_in_a_dip()) {
      const bool was_rounding = is_rounding(residual(), term_sizes).all();
      // The last step is already computed, and doubles the correct digits.
      const bool moved = step && search_.take(*step, search_.merit());
      if (was_rounding || has_vanished(term_sizes)) return Status::converged;
      if (moved && !is_last()) return std::nullopt;
    }
    if (is_last()) return Status::iteration_limit;
    return options_.full_steps ? take_full_step(step) : take_safeguarded_step(step, jacobian);
  }

  /// From a point whose Jacobian is not finite.
  std::optional<Status> go_back() {
    const std::optional<Point> back = retreat(options_, result_.x, previous_);
    if (is_last() || watchdog_.is_on_excursion() || !back || !search_.jump(*back)) {
      return Status::non_finite;
    }
    return std::nullopt;
  }

  /// Whether the step is small, or rounding x explains the residual.
  bool has_settled(const std::optional<Point>& step, const Point& term_sizes) const {
    const bool is_small =
        step && (step->array().abs() <= options_.tolerance * result_.x.array().abs()).all();
    return is_small || is_rounding(residual(), term_sizes).all();
  }

  /// Whether a small step has left as little as it does at a simple root. Far from 0, the steps are
  /// also small around a least |F| that is no root.
  bool has_vanished(const Point& term_sizes) const {
    // The step leaves about the tolerance squared. The power 3/2 makes room for a bend.
    const Scalar share = options_.tolerance * sqrt(options_.tolerance);
    return (is_rounding(residual(), term_sizes) ||
            residual().array().abs() <= share * term_sizes.array())
        .all();
  }

  /// Plain Newton–Raphson. A step that does not halve the merit may mean that only noise is left.
  std::optional<Status> take_full_step(const std::optional<Point>& step) {
    if (!step) return Status::stalled;
    if (search_.take(*step, search_.merit() / 2)) return std::nullopt;
    if (test().is_noise_along(*step, search_.weights())) return Status::converged;
    if (!search_.take(*step, infinity<Scalar>())) return Status::non_finite;
    return std::nullopt;
  }

  template <typename Matrix>
  std::optional<Status> take_safeguarded_step(const std::optional<Point>& step,
                                              const Matrix& jacobian) {
    if (step) {
      if (jump_to_zeros(*step, jacobian) || take_good_step(*step, jacobian)) return std::nullopt;
      if (test().is_noise_along(*step, search_.weights())) return Status::converged;
      if (take_doubtful_step(*step, jacobian)) return std::nullopt;
    }
    if (!watchdog_.is_on_excursion() && Dogleg(search_, jacobian).follow(step)) return std::nullopt;
    return test().is_noise() ? Status::converged : Status::stalled;
  }

  /// In a slow run, sets the coordinates that tend to 0 to it, if the residual vanishes there.
  template <typename Matrix>
  bool jump_to_zeros(const Point& step, const Matrix& jacobian) {
    if (result_.iterations < kPatience) return false;
    const std::optional<Point> limit = with_zeros(options_, result_.x, step);
    return limit &&
           is_rounding(Point(function_(*limit)), absolute_product(jacobian, *limit)).all() &&
           search_.jump(*limit);
  }

  /// A full step that halves the merit. A wild one must all but solve the system: a smaller gain,
  /// so far away, is luck.
  template <typename Matrix>
  bool take_good_step(const Point& step, const Matrix& jacobian) {
    // Tuned. On a steep wall, such as exp x or xᵐ, a step divides the merit by only 2.7 to 4.
    constexpr int kHealthyFall = 5;
    const bool wild = tame_share_of(step, jacobian) < 1;
    const Scalar share_left = wild ? sqrt(epsilon<Scalar>()) : Scalar(0.5);
    const Scalar before = search_.merit();
    if (!search_.take_unless_worse(step, share_left * before)) return false;
    const bool slow = result_.iterations >= kPatience && kHealthyFall * search_.merit() >= before;
    if (slow) extend(step);
    return true;
  }

  /// Down a steep wall Newton's steps are too short, so this goes on in steps that double.
  void extend(const Point& step) {
    // Tuned, and no power of 2: a whole or half step could land on a stationary point at 0.
    constexpr double kFirstExtension = 0.7;
    // Each must divide the merit by this. Tuned: less goes further without a new Jacobian.
    constexpr int kFallPerExtension = 8;
    Point further = step * Scalar(kFirstExtension);
    for (int i = 0; i < kMaxHalvings; ++i, further *= 2) {
      if (!search_.take_unless_worse(further, search_.merit() / kFallPerExtension)) return;
    }
  }

  /// The tame share of the step if it gains at all or the watchdog allows it, or else a part of it.
  template <typename Matrix>
  bool take_doubtful_step(const Point& step, const Matrix& jacobian) {
    // Tuned: a step that needs more halvings points the wrong way, and is left to the dogleg.
    constexpr int kHalvingsBeforeDogleg = 4;
    const Scalar before = search_.merit();
    const auto take_if_gaining = [&](const Scalar& length) {
      return search_.take_unless_worse(step * length, before * (1 - length / kArmijoDivisor));
    };
    const Scalar tame = tame_share_of(step, jacobian);
    if (take_if_gaining(tame)) return true;
    if (watchdog_.allows_uphill(result_.x, search_.worst())) {
      return search_.take(step * tame, infinity<Scalar>());
    }
    Scalar length = tame / 2;
    for (int i = 0; i < kHalvingsBeforeDogleg; ++i, length /= 2) {
      if (take_if_gaining(length)) return true;
    }
    return false;
  }

  template <typename Matrix>
  Scalar tame_share_of(const Point& step, const Matrix& jacobian) const {
    return tame_share(result_.x, step, column_norms(jacobian, search_.weights()));
  }

  ResidualFunction& function_;
  LinearSolve& linear_solve_;
  const newton::Options<Point>& options_;
  newton::Result<Point>& result_;
  MeritSearch<Point, ResidualFunction> search_;
  Watchdog<Point> watchdog_;
  Point previous_;  ///< The last point with a finite Jacobian.
};

}  // namespace restock::detail
