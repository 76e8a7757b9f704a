#pragma once

#include <restock/model/warehouse.hpp>

namespace restock::detail {

/// A network as the solvers read it: one contiguous column per symbol of the model page.
template <typename Scalar>
class Terms {
 public:
  /// Columns are padded with idle warehouses to a multiple of this, the most floats that a vector
  /// register holds, so that a pass needs no scalar tail.
  static constexpr Eigen::Index kPadding = 16;

  explicit Terms(Eigen::Index size)
      : size_(size), table_((size + kPadding - 1) / kPadding * kPadding, int{kColumns}) {
    table_.bottomRows(table_.rows() - size).setZero();
  }

  void set(Eigen::Index i, const Warehouse<Scalar>& w) {
    const Scalar sigma = w.lead_time_demand_sd();
    const Scalar flow = 2 * w.holding_cost * w.demand_mean;
    table_(i, kA) = flow * w.order_cost;
    table_(i, kB) = flow * (w.penalty_cost * sigma);
    table_(i, kMu) = w.lead_time_demand_mean();
    table_(i, kSigma) = sigma;
    table_(i, kH) = w.holding_cost;
    table_(i, kInverseH) = 1 / w.holding_cost;
  }

  /// Forms the sums, once every row is set.
  void finish() {
    // Blocks keep the rounding of a long sum small.
    constexpr Eigen::Index kBlock = 1024;
    Scalar weighted = 0;
    for (Eigen::Index i = 0; i < size_; i += kBlock) {
      const Eigen::Index n = std::min(kBlock, size_ - i);
      const auto floored = a().segment(i, n) + tiny<Scalar>();
      Eigen::Array<Scalar, Eigen::Dynamic, 1, 0, kBlock> share = b().segment(i, n) / floored.sqrt();
      spread_ += (h().segment(i, n) * sigma().segment(i, n)).sum();
      wilson_pressure_ += share.sum() / 2;
      weighted += (share * (b().segment(i, n) / floored)).sum() / 2;
    }
    if (wilson_pressure_ > 0) mean_risk_ = weighted / wilson_pressure_;
  }

  Eigen::Index size() const { return size_; }
  auto a() const { return column(kA); }  ///< 2·h·D·K
  auto b() const { return column(kB); }  ///< 2·h·D·p·σ
  auto mu() const { return column(kMu); }
  auto sigma() const { return column(kSigma); }
  auto h() const { return column(kH); }
  auto inverse_h() const { return column(kInverseH); }

  /// S = Σ h·σ
  const Scalar& spread() const { return spread_; }
  /// W at Wilson's quantities: Σ b/(2·√a)
  const Scalar& wilson_pressure() const { return wilson_pressure_; }
  /// The mean of b/a = p·σ/K, weighted as in that sum.
  const Scalar& mean_risk() const { return mean_risk_; }

 private:
  enum Column { kA, kB, kMu, kSigma, kH, kInverseH, kColumns };

  auto column(Column which) const {
    using Array = Eigen::Array<Scalar, Eigen::Dynamic, 1>;
    return Eigen::Map<const Array>(&table_(0, which), size_);
  }

  Eigen::Index size_;
  Eigen::Array<Scalar, Eigen::Dynamic, int{kColumns}> table_;
  Scalar spread_ = 0;
  Scalar wilson_pressure_ = 0;
  Scalar mean_risk_ = 0;
};

}  // namespace restock::detail
