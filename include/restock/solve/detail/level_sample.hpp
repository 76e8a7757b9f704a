#pragma once

#include <restock/model/detail/quantity.hpp>
#include <restock/model/detail/storage.hpp>
#include <restock/model/performance.hpp>
#include <vector>

// What the search over levels knows of one warehouse: a `Sample` of its cost and slopes at each
// level that it tries, and a `Profile` of its demand, which says what can lie between two samples.
namespace restock::detail {

/// One warehouse at one level, with its best quantity.
template <typename Scalar>
struct Sample {
  Cover<Scalar> cover;
  Scalar level;  ///< 1 − cover.tail, with the digits that the difference would lose.
  Scalar cost;
  Scalar price;  ///< What one more unit short per cycle would cost: p·D/Q.
  /// Of demand at r. It is the mass if demand is discrete, and the hazard rate f/P(X > r) if the
  /// profile is `by_hazard`.
  Scalar density;
  Scalar rent = 0;  ///< What one more unit of storage would save.
};

/// What is known of the way in which r rises with the level.
enum class Shape {
  steps,     ///< Demand is discrete, or certain.
  unimodal,  ///< It has a known density, with one peak.
  unknown,
};

/// All but `shape` is set only for unimodal demand.
template <typename Scalar>
struct Profile {
  Shape shape;
  Scalar peak_tail = 0;  ///< P(X > mode)
  Scalar peak_density = 0;
  bool by_hazard = false;  ///< As `LevelSampler::by_hazard`.
  bool smooth = false;     ///< It has neither packs nor a storage limit.
};

/// Samples the warehouses of a network, which must outlive it.
template <typename Scalar>
class LevelSampler {
 public:
  LevelSampler(const Network<Scalar>& network, const Storage<Scalar>& storage) : network_(network) {
    for (Eigen::Index i = 0; i < network.size(); ++i)
      by_hazard_ = by_hazard_ && DistributionAccess::has_monotone_hazard(network.distribution(i));
    profiles_.reserve(position(network.size()));
    rooms_.reserve(position(network.size()));
    for (Eigen::Index i = 0; i < network.size(); ++i) {
      profiles_.push_back(make_profile(i));
      rooms_.push_back(storage.room(network, i));
    }
  }

  const Network<Scalar>& network() const { return network_; }
  const Profile<Scalar>& profile(Eigen::Index i) const { return profiles_[position(i)]; }
  const Scalar& room(Eigen::Index i) const { return rooms_[position(i)]; }

  /// Whether every warehouse's hazard rate is monotone. Slopes are then taken in −ln(1 − δ), and
  /// otherwise in δ.
  bool by_hazard() const { return by_hazard_; }

  /// Warehouse `i` at a level. Its sample at a level `nearby` can save work on the quantile.
  Sample<Scalar> sample(Eigen::Index i, const NormalPoint<Scalar>& at,
                        const Sample<Scalar>* nearby = nullptr) const {
    const Warehouse<Scalar>& w = network_.warehouse(i);
    const Cover<Scalar> cover =
        cover_at_level(network_, i, at, nearby != nullptr ? &nearby->cover : nullptr);
    Scalar quantity = best_quantity(w, cover.shortage);
    Scalar rent = 0;
    if (cover.reorder_point + quantity > room(i)) {
      quantity =
          best_quantity(within_room<Scalar>(w, room(i) - cover.reorder_point), cover.shortage);
      if (w.order_multiple == 0) rent = saving_per_unit(w, quantity, cover.shortage);
    }
    return {cover,
            cover.tail == at.tail ? at.level : Scalar(1 - cover.tail),
            costs(w, quantity, cover).total(),
            w.penalty_cost * (w.demand_mean / (quantity + tiny<Scalar>())),
            density_at(i, at, cover),
            rent};
  }

 private:
  Profile<Scalar> make_profile(Eigen::Index i) const {
    const Distribution<Scalar>& demand = network_.distribution(i);
    if (demand.discrete()) return {Shape::steps};
    const Warehouse<Scalar>& w = network_.warehouse(i);
    const bool smooth = w.order_multiple == 0 && !is_finite(w.max_stock);
    if (demand.unimodal()) {
      return {Shape::unimodal, demand.tail(demand.mode()),
              by_hazard_ ? Scalar(0) : demand.density(demand.mode()), by_hazard_, smooth};
    }
    if (!demand.empty()) return {Shape::unknown};
    const Scalar sigma = terms(network_).data(Term::sigma)[i];
    if (sigma == 0) return {Shape::steps};
    return {Shape::unimodal, Scalar(0.5), normal_density(Scalar(0)) / sigma, by_hazard_, smooth};
  }

  /// What ordering one unit more would save: D·(K + p·n)/Q² − h/2, and at least 0.
  static inline Scalar saving_per_unit(const Warehouse<Scalar>& w, const Scalar& quantity,
                                       const Scalar& shortage) {
    const Scalar per_order = w.order_cost + w.penalty_cost * shortage;
    return std::max<Scalar>(w.demand_mean / quantity * per_order / quantity - w.holding_cost / 2,
                            0);
  }

  inline Scalar density_at(Eigen::Index i, const NormalPoint<Scalar>& at,
                           const Cover<Scalar>& cover) const {
    const Distribution<Scalar>& demand = network_.distribution(i);
    Scalar density =
        demand.empty() ? Scalar(at.density / terms(network_).data(Term::sigma)[i]) : cover.density;
    // The cover has no density at r = 0, where it may be infinite.
    if (demand.unimodal() && cover.reorder_point == 0) density = demand.density(0);
    if (profile(i).by_hazard) density /= at.tail;
    return density;
  }

  const Network<Scalar>& network_;
  std::vector<Profile<Scalar>> profiles_;
  std::vector<Scalar> rooms_;
  bool by_hazard_ = true;
};

}  // namespace restock::detail
