#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

// The law of a quantity that takes evenly spaced values, such as some number of lots, and the sums
// of such quantities.
namespace restock::detail {

struct Comb {
  double first = 0;
  double step = 1;
  std::vector<double> chances{};  ///< Of first, first + step, and so on.

  double value(std::size_t k) const { return first + static_cast<double>(k) * step; }
};

/// `comb` on the multiples of `step`. A value between two is shared by them, which keeps the mean.
inline Comb on_grid(const Comb& comb, double step) {
  constexpr double kRounding = 1e-7;  // In steps: a value this near a multiple is on it.
  const double first = std::floor(comb.first / step + kRounding);
  const auto place_of = [&](std::size_t k) { return comb.value(k) / step - first; };
  const auto size = static_cast<std::size_t>(place_of(comb.chances.size() - 1) + kRounding) + 2;
  Comb shared{first * step, step, std::vector<double>(size)};
  for (std::size_t k = 0; k < comb.chances.size(); ++k) {
    const double place = place_of(k);
    const auto below = static_cast<std::size_t>(place + kRounding);
    const double beyond = place - static_cast<double>(below);
    const double share = beyond > kRounding ? beyond : 0;
    shared.chances[below] += comb.chances[k] * (1 - share);
    shared.chances[below + 1] += comb.chances[k] * share;
  }
  if (shared.chances.back() == 0) shared.chances.pop_back();
  return shared;
}

/// Folds each tail that is too light to matter into the value next to it.
inline void trim(Comb& comb) {
  constexpr double kNegligible = 1e-8;
  std::vector<double>& chances = comb.chances;
  for (; chances.size() > 1 && chances.back() < kNegligible; chances.pop_back())
    chances.end()[-2] += chances.back();
  std::size_t first = 0;
  for (; first + 1 < chances.size() && chances[first] < kNegligible; ++first)
    chances[first + 1] += chances[first];
  comb.first = comb.value(first);
  chances.erase(chances.begin(), chances.begin() + static_cast<std::ptrdiff_t>(first));
}

/// The law of the sum. Both must have the same step. It is quickest if `sparse` has many zeros.
inline Comb sum_of(const Comb& dense, const Comb& sparse) {
  const auto size = static_cast<Eigen::Index>(dense.chances.size());
  const Eigen::Map<const Eigen::ArrayXd> shifted(dense.chances.data(), size);
  Comb sum{dense.first + sparse.first, dense.step,
           std::vector<double>(dense.chances.size() + sparse.chances.size() - 1)};
  for (std::size_t k = 0; k < sparse.chances.size(); ++k) {
    if (sparse.chances[k] > 0)
      Eigen::Map<Eigen::ArrayXd>(&sum.chances[k], size) += sparse.chances[k] * shifted;
  }
  trim(sum);
  return sum;
}

/// `a` with the chance `share`, and otherwise `b`. They must lie on one grid.
inline Comb mixture_of(const Comb& a, const Comb& b, double share) {
  Comb mixed{(std::min)(a.first, b.first), a.step};
  for (const auto& [comb, weight] : {std::pair(&a, share), std::pair(&b, 1 - share)}) {
    const auto offset =
        static_cast<std::size_t>(std::lround((comb->first - mixed.first) / mixed.step));
    mixed.chances.resize((std::max)(mixed.chances.size(), offset + comb->chances.size()));
    for (std::size_t k = 0; k < comb->chances.size(); ++k)
      mixed.chances[offset + k] += weight * comb->chances[k];
  }
  return mixed;
}

/// E[(x − Z)⁺] for any x: what is left of a stock x once Z is taken from it.
class Leftover {
 public:
  explicit Leftover(Comb z) : first_(z.first), step_(z.step), values_(std::move(z.chances)) {
    double below = 0;
    double left = 0;
    for (double& entry : values_) {
      below += std::exchange(entry, left);
      left += below * step_;
    }
  }

  double operator()(double x) const {
    const double place = (x - first_) / step_;
    const auto last = static_cast<double>(values_.size() - 1);
    if (place <= 0) return 0;
    if (place >= last) return values_.back() + (place - last) * step_;
    const auto k = static_cast<std::size_t>(place);
    return values_[k] + (place - static_cast<double>(k)) * (values_[k + 1] - values_[k]);
  }

 private:
  double first_;
  double step_;
  std::vector<double> values_;  ///< At each value of Z.
};

}  // namespace restock::detail
