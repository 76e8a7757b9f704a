#pragma once

#include <restock/hub/detail/echelons.hpp>
#include <restock/hub/detail/supply.hpp>

// A warehouse whose lots may wait at the hub, as the single-level formulas and solvers take it.
// What its reorder point must cover is a mixture: the usual law for each band of the wait.
namespace restock::detail {

class Mixture {
 public:
  void add(double chance, Distribution<> law) {
    mean_ += chance * law.mean();
    parts_[size_++] = {chance, DistributionAccess::as_plain(std::move(law), false)};
  }

  double mean() const { return mean_; }
  double tail(double r) const { return losses(r).tail; }
  double shortage(double r) const { return losses(r).shortage; }

  Losses<double> losses(double r) const {
    Losses<double> sum{0, 0, 0, 0};
    for (std::size_t k = 0; k < size_; ++k) {
      const auto& [chance, law] = parts_[k];
      const Losses<double> part = DistributionAccess::losses(law, r);
      sum = {sum.tail + chance * part.tail, sum.shortage + chance * part.shortage,
             sum.second + chance * part.second, sum.density + chance * part.density};
    }
    return sum;
  }

  /// Newton's method on the tail's logarithm. The law may have several peaks, so a bracket guards
  /// it.
  double upper_quantile(double target) const {
    constexpr double kTolerance = 1e-9;
    double r = mean_;
    Losses<double> at = losses(r);
    const double scale = at.shortage + kTolerance * mean_;
    Bracket<double> bracket(2 * scale, 0);
    for (int i = 0; i < Bracket<double>::kMaxSteps && bracket.width() > kTolerance * scale; ++i) {
      const double off = std::log(at.tail / target);
      if (std::abs(off) < kTolerance) break;
      r = bracket.next(r, off > 0, off * at.tail / at.density);
      at = losses(r);
    }
    return r;
  }

 private:
  std::array<std::pair<double, Distribution<>>, Wait::kBands> parts_{};
  std::size_t size_ = 0;
  double mean_ = 0;
};

class CountedMixture : public Mixture {
 public:
  CountedMixture(const Mixture& mixture, double variance) : Mixture(mixture), variance_(variance) {}

  double mass(double r) const { return r == std::floor(r) ? losses(r).density : 0; }

  double upper_quantile(double target) const {
    return least_count(guess_count(mean(), (std::max)(variance_ / mean() - 1, 0.0), target),
                       [&](double r) { return tail(r) <= target; });
  }

 private:
  double variance_;
};

/// The site as a network of one.
inline Network<> delayed(const HubSite& site, const Wait& wait, Shortage shortage) {
  const auto after = [&](double mean, double variance) {
    Warehouse<> w = site.warehouse;
    w.lead_time += mean;
    w.lead_time_sd = std::sqrt(variance);
    return w;
  };
  Mixture covered;
  Mixture waiting;
  for (const WaitBand& band : wait.bands()) {
    if (!(band.chance > 0)) continue;
    const Warehouse<> w = after(band.mean, band.variance);
    covered.add(band.chance, fit_exposure(Family::gamma, w, site.counted));
    waiting.add(band.chance, fit_waiting(w, site.counted));
  }
  const Warehouse<> w = after(wait.mean(), wait.variance());
  const Distribution<> law =
      site.counted ? Distribution<>(CountedMixture(covered, exposure(w, true).variance)) : covered;
  Network<> network({w}, shortage,
                    {DistributionAccess::under_review<double>(law, waiting, site.whole)});
  NetworkAccess::set_level_moves(network,
                                 true);  // Waits break the lock of steady demand to the reviews.
  return network;
}

}  // namespace restock::detail
