#pragma once

#include <restock/newton/detail/descent.hpp>
#include <restock/newton/detail/escape.hpp>
#include <restock/newton/detail/line_search.hpp>
#include <restock/newton/detail/matrix_ops.hpp>
#include <restock/newton/detail/stopping.hpp>
#include <restock/newton/detail/underflow.hpp>
#include <restock/newton/detail/watchdog.hpp>
#include <restock/newton/detail/way_down.hpp>
#include <utility>

// One iteration of `minimize`: find a direction that goes downhill (descent.hpp), stop if the
// gradient has vanished (stopping.hpp) at a true minimum (way_down.hpp, escape.hpp), and otherwise
// go along that direction (line_search.hpp). Near a minimum the cost runs out of digits long before
// the gradient does, so the last steps are judged by the gradient.
namespace restock::detail {

/// Applies safeguarded Newton steps to `result`. Members that return an optional status give the
/// one that ends the run, or nothing if it goes on.
template <typename Point, typename CostFunction, typename GradientFunction, typename LinearSolve>
class Minimizer {
 public:
  using Scalar = typename Point::Scalar;

  Minimizer(CostFunction& cost, GradientFunction& gradient, LinearSolve& linear_solve,
            const newton::Options<Point>& options, newton::Result<Point>& result)
      : gradient_(gradient),
        linear_solve_(linear_solve),
        options_(options),
        result_(result),
        line_(cost, options, result),
        previous_(result.x),
        start_value_(result.value),
        start_size_(result.x.cwiseAbs().maxCoeff()) {}

  /// One iteration, from the derivatives at `result.x`.
  template <typename Matrix>
  std::optional<Status> advance(const Point& gradient, Matrix hessian) {
    check_shape(hessian, gradient.size(), result_.x.size());
    const std::optional<Status> status = step_from(gradient, hessian);
    if (!watchdog_.is_on_excursion()) return status;
    if (!status && !watchdog_.has_run_out(result_.value)) return std::nullopt;
    line_.jump(watchdog_.give_up(), infinity<Scalar>());  // No run ends on an excursion.
    return go_on_unless_last();
  }

 private:
  using Line = LineSearch<Point, CostFunction>;

  bool is_last() const { return result_.iterations >= options_.max_iterations; }

  std::optional<Status> go_on_unless_last() const {
    if (is_last()) return Status::iteration_limit;
    return std::nullopt;
  }

  /// The gradient, with 0 where a coordinate is held.
  Point free_slope(const Point& x) const {
    Point slope = gradient_(x);
    held_.zero_in(slope);
    return slope;
  }

  /// Makes coordinates comparable, whatever their units.
  template <typename Matrix>
  static Point scale(const Matrix& hessian) {
    return Point(hessian.diagonal()).cwiseAbs().cwiseSqrt();
  }

  auto test() const {
    const auto function = [this](const Point& x) { return free_slope(x); };
    return StoppingTest<Point, decltype(function)>(function, options_, result_.x, slope_);
  }

  Escape<Point, CostFunction> escape() { return {line_, held_, result_, slope_}; }

  /// Empty if the size is dynamic, and otherwise zeros.
  static Point unset() { return Point::Zero(std::max<Eigen::Index>(Point::SizeAtCompileTime, 0)); }

  template <typename Matrix>
  std::optional<Status> step_from(const Point& gradient, Matrix& hessian) {
    downhill_ = -gradient;
    held_.find(options_, result_.x, downhill_, hessian, cornered_);
    held_.zero_in(downhill_);
    if (!all_finite(downhill_) || !all_finite(std::as_const(hessian).diagonal())) return go_back();
    auto descent = find_descent(hessian, result_.x, downhill_, linear_solve_, options_.full_steps);
    if (!descent) {
      if (!all_finite(absolute_product(hessian, result_.x))) return go_back();
      return Status::stalled;
    }
    held_.zero_in(descent->step);
    remember_point();

    if (is_stationary(*descent, hessian)) return conclude(*descent, hessian);
    cornered_ = false;
    if (is_last()) return Status::iteration_limit;
    const bool underflows = result_.value != 0 && abs(result_.value) < tiny<Scalar>();
    if (underflows) return Status::stalled;
    if (!options_.full_steps) return take_safeguarded_step(*descent, hessian);
    if (!line_.take(descent->step, infinity<Scalar>())) return Status::non_finite;
    return std::nullopt;
  }

  /// From a point whose derivatives are not finite.
  std::optional<Status> go_back() {
    const std::optional<Point> back = retreat(options_, result_.x, previous_);
    if (is_last() || !back || !line_.jump(*back, infinity<Scalar>())) return Status::non_finite;
    return std::nullopt;
  }

  void remember_point() {
    if (gain_was_visible_) {  // So the gradient at the previous point was well above its noise.
      landmark_.swap(previous_);
      landmark_slope_.swap(slope_);
      gain_was_visible_ = false;
    }
    slope_ = -downhill_;
    previous_ = result_.x;
    if (start_slope_ < 0) start_slope_ = slope_.cwiseAbs().maxCoeff();
  }

  template <typename Matrix>
  bool is_stationary(const Descent<Point>& descent, const Matrix& hessian) {
    if (has_settled(descent, hessian)) {
      if (test().is_in_a_dip(landmark_, landmark_slope_) || probes_a_dip(hessian)) return true;
    }
    // The gradient is worth a closer look once the gain is under the cost's last bit.
    return -slope_.dot(descent.step) <= line_.noise() / Line::kNoiseEpsilons &&
           invisible_gains_ > 1 && is_noise(descent, hessian);
  }

  /// The probes also show whether the Hessian holds any way off.
  template <typename Matrix>
  bool probes_a_dip(const Matrix& hessian) {
    const auto function = [&](const Point& x) {
      Point slope = free_slope(x);
      if (outgrows(hessian, x, slope)) trusted_promise_ = -1;
      return slope;
    };
    return StoppingTest<Point, decltype(function)>(function, options_, result_.x, slope_)
        .is_in_a_dip();
  }

  /// Whether the gradient, which is `slope` at `x`, has changed by more than a positive definite
  /// Hessian explains. No entry of one exceeds √(Hᵢᵢ·Hⱼⱼ).
  template <typename Matrix>
  bool outgrows(const Matrix& hessian, const Point& x, const Point& slope) const {
    // Tuned: beside an inflection the excess is over 1,000 even in a float.
    constexpr int kRoomForBends = 100;
    const auto& diagonal = hessian.diagonal();
    const auto roots = diagonal.array().abs().sqrt();
    const Scalar reach = kRoomForBends * (roots * (x - result_.x).array().abs()).sum();
    return ((slope - slope_).array().abs() > reach * roots).any();
  }

  /// Whether each coordinate has a small step or, in a slow run, a slope that rounding x explains.
  template <typename Matrix>
  bool has_settled(const Descent<Point>& descent, const Matrix& hessian) const {
    const auto is_small =
        descent.step.array().abs() <= options_.tolerance * result_.x.array().abs();
    if (is_small.all()) return true;
    const bool slow = invisible_gains_ > 0 || result_.iterations >= kPatience ||
                      descent.curvature != Curvature::positive;
    return slow && (is_small || is_rounding(slope_, absolute_product(hessian, result_.x))).all();
  }

  template <typename Matrix>
  bool is_noise(const Descent<Point>& descent, const Matrix& hessian) const {
    const bool convex = descent.curvature == Curvature::positive;
    return (convex && test().is_noise_along(descent.step, scale(hessian).cwiseInverse())) ||
           test().is_noise();
  }

  /// At a stationary point: a minimum, unless a way leads down or it is a plateau.
  template <typename Matrix>
  std::optional<Status> conclude(const Descent<Point>& descent, const Matrix& hessian) {
    if (ran_away()) return Status::stalled;
    const bool convex = descent.curvature == Curvature::positive;
    if ((may_be_no_minimum(descent, hessian) && take_way_down(descent, hessian)) ||
        (!convex && escape().leave_plateau(descent, hessian))) {
      cornered_ = false;
      trusted_promise_ = -1;
      return go_on_unless_last();
    }
    if (convex) {
      polish(descent.step, hessian);
      return Status::converged;
    }
    if (escape().is_on_plateau(descent, hessian) || has_underflowed(descent, hessian))
      return Status::stalled;
    if (descent.curvature == Curvature::singular) return Status::converged;
    if (cornered_) return Status::stalled;
    cornered_ = true;
    return go_on_unless_last();
  }

  /// A plateau at a cost of 0 looks like a level minimum, but its gradient fades in further off.
  template <typename Matrix>
  bool has_underflowed(const Descent<Point>& descent, const Matrix& raised) const {
    if (result_.value != 0) return false;
    const Matrix hessian = descent.original(raised);
    auto slope = [this](const Point& x) { return free_slope(x); };
    return UnderflowTest(slope, options_, result_.x, previous_).has_underflowed(slope_, hessian);
  }

  /// A positive Hessian proves nothing if it is on its way to 0, as beside an inflection. Newton's
  /// method then converges only linearly.
  template <typename Matrix>
  bool may_be_no_minimum(const Descent<Point>& descent, const Matrix& hessian) const {
    // Tuned. A step on xᵐ divides the promise by 8 at most, and a last ordinary one by millions.
    constexpr int kOrdinaryFall = 100;
    if (options_.full_steps || cornered_) return false;
    if (descent.curvature != Curvature::positive) return true;
    if (kOrdinaryFall * promise_of(descent.step) > trusted_promise_) return true;
    // A start with no slope at all has shown neither a step nor a probe.
    return result_.iterations == 0 && slope_.isZero(0) &&
           is_nearly_singular<Point>(hessian, linear_solve_);
  }

  template <typename Matrix>
  bool take_way_down(const Descent<Point>& descent, const Matrix& raised) {
    Matrix hessian = descent.original(raised);
    const auto slope = [this](const Point& x) { return free_slope(x); };
    if (!WayDown(line_, slope, hessian, linear_solve_, held_, options_, result_).take())
      return false;
    // A run that starts on a stationary point has no slope or size by which to judge its end.
    start_slope_ = -1;
    start_size_ = result_.x.cwiseAbs().maxCoeff();
    return true;
  }

  /// The gain from a Newton step, were the cost quadratic.
  Scalar promise_of(const Point& step) const { return -slope_.dot(step) / 2; }

  /// Far down an endless slope, the gradient is lost in the rounding of x, but it has not shrunk.
  bool ran_away() const {
    const auto share = fourth_root_of_epsilon<Scalar>();
    return result_.value < start_value_ - abs(start_value_) &&
           slope_.cwiseAbs().maxCoeff() > share * start_slope_ &&
           result_.x.cwiseAbs().maxCoeff() * share > start_size_;
  }

  /// The last step is already computed, and doubles the correct digits. It is taken unless the cost
  /// rises by more than rounding; the narrower allowance comes first, as it needs no product.
  template <typename Matrix>
  void polish(const Point& step, const Matrix& hessian) {
    if (line_.take(step, result_.value + line_.noise())) return;
    line_.take(step, result_.value + line_.noise_with_terms(hessian));
  }

  template <typename Matrix>
  std::optional<Status> take_safeguarded_step(const Descent<Point>& descent,
                                              const Matrix& hessian) {
    trusted_promise_ = -1;
    if (jump_to_zeros(descent.step, hessian) || go_down(descent, hessian)) return std::nullopt;
    if (is_noise(descent, hessian)) return conclude(descent, hessian);
    if (escape().leave_plateau(descent, hessian) || take_if_flatter(descent)) return std::nullopt;
    return Status::stalled;
  }

  /// In a slow run, sets the coordinates that tend to 0 to it, if the gradient vanishes there.
  template <typename Matrix>
  bool jump_to_zeros(const Point& step, const Matrix& hessian) {
    if (result_.iterations < kPatience) return false;
    const std::optional<Point> limit = with_zeros(options_, result_.x, step);
    if (!limit) return false;
    const Scalar before = result_.value;
    if (!line_.jump(*limit, before)) return false;
    if (is_rounding(free_slope(*limit), absolute_product(hessian, *limit)).all()) return true;
    result_.x = previous_;
    result_.value = before;
    return false;
  }

  /// The full step if it gains or the watchdog allows it, and otherwise a shorter one.
  template <typename Matrix>
  bool go_down(const Descent<Point>& descent, const Matrix& hessian) {
    const Point& step = descent.step;
    const Scalar promised = promise_of(step);
    gain_was_visible_ = promised > line_.noise();
    invisible_gains_ = gain_was_visible_ ? 0 : invisible_gains_ + 1;
    const bool suspects_plateau = invisible_gains_ % kPatience == kPatience - 1;
    if (suspects_plateau && escape().leave_plateau(descent, hessian)) return true;
    if (take_and_extend(descent, promised)) return true;

    const Scalar tame = tame_share(result_.x, step, scale(hessian));
    const bool trusted = descent.curvature == Curvature::positive && gain_was_visible_ && tame == 1;
    if (trusted && watchdog_.allows_uphill(result_.x, result_.value) &&
        line_.take(step, infinity<Scalar>())) {
      return true;
    }
    return line_.backtrack(step, slope_, tame / 2);
  }

  /// Takes the full step if it gains. It goes further where that step is likely too short: with a
  /// raised Hessian, or down a steep wall, which shows in a gain beyond the promise.
  bool take_and_extend(const Descent<Point>& descent, const Scalar& promised) {
    // Tuned. The gain over the promise is 1 for a quadratic, 1.20 for x⁴ and 1.26 for exp x.
    constexpr double kSteepGain = 1.15;
    const Scalar before = result_.value;
    if (!line_.take_if_lower(descent.step, slope_)) return false;
    const bool steep = result_.iterations >= kPatience && gain_was_visible_ &&
                       before - result_.value > Scalar(kSteepGain) * promised;
    const bool convex = descent.curvature == Curvature::positive;
    const Scalar after_step = result_.value;
    if (!convex || steep) line_.extend(descent.step);
    if (convex && result_.value == after_step) trusted_promise_ = promised;
    return true;
  }

  /// Where the cost has no digits left to show a fall, takes the step if it halves the gradient.
  bool take_if_flatter(const Descent<Point>& descent) {
    Point trial = result_.x + descent.step;
    make_feasible(options_, trial);
    if (descent.curvature == Curvature::indefinite || !all_finite(trial)) return false;
    const Point slope = free_slope(trial);
    const Point weights = descent.step.cwiseAbs();
    return 2 * slope.cwiseAbs().dot(weights) < slope_.cwiseAbs().dot(weights) &&
           line_.jump(trial, infinity<Scalar>());
  }

  GradientFunction& gradient_;
  LinearSolve& linear_solve_;
  const newton::Options<Point>& options_;
  newton::Result<Point>& result_;
  Line line_;
  Watchdog<Point> watchdog_;
  HeldCoordinates held_;
  Point previous_;            ///< The last point with finite derivatives.
  Point slope_ = unset();     ///< The free slope there.
  Point downhill_ = unset();  ///< The negated free slope at the current point.

  /// An earlier point and its slope, which can spare the stopping test a probe.
  Point landmark_ = unset();
  Point landmark_slope_ = unset();

  /// Whether the last step promised a gain that the cost can show, and how many in a row did not.
  bool gain_was_visible_ = false;
  int invisible_gains_ = 0;

  /// What the last step promised, if it was a plain Newton step. It is −1 after any other, or if a
  /// probe has belied the Hessian.
  Scalar trusted_promise_ = infinity<Scalar>();

  /// No way led off a saddle, perhaps because the bounds bar it. So the next iteration holds the
  /// coordinates that rest on a bound too, and looks at the curvature of the others.
  bool cornered_ = false;

  /// For `ran_away`. The slope is −1 until a finite one is seen.
  Scalar start_value_;
  Scalar start_size_;
  Scalar start_slope_ = -1;
};

}  // namespace restock::detail
