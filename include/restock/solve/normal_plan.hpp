#pragma once

#include <restock/model/network.hpp>
#include <restock/solve/level.hpp>

// The fast path, for normal demand without order limits: one pass finds the level, and a second
// writes the plan.
namespace restock::detail {

template <typename Scalar>
void write_normal_plan(const Network<Scalar>& network, const Level<Scalar>& level,
                       Plan<Scalar>& plan) {
  const Terms<Scalar>& t = terms(network);
  const NormalPoint<Scalar>& at = level.at;
  plan.order_quantity = (t.a() + t.b() * at.loss).sqrt() * t.inverse_h();
  plan.reorder_point = t.mu() + t.sigma() * at.z;

  plan.service_level = at.level;
  plan.stockout_probability = at.tail;
  plan.bound = level.bound;
  plan.iterations = level.steps;
  plan.cost.cycle = level.stock / 2;
  plan.cost.safety = t.spread() * normal_safety(at, network.shortage());
  plan.cost.penalty = level.pressure * at.loss;
  // At the best quantities, holding the orders costs as much as placing them and running short.
  plan.cost.ordering = plan.cost.cycle - plan.cost.penalty;
  if (16 * plan.cost.ordering < plan.cost.cycle) {  // That difference has lost digits.
    plan.cost.ordering = (t.a() / (t.h() * plan.order_quantity.array() + tiny<Scalar>())).sum() / 2;
  }
}

template <typename Scalar>
Level<Scalar> find_level(const Network<Scalar>& network, const Options<Scalar>& options) {
  const Terms<Scalar>& t = terms(network);
  const auto gather = [&t](const Scalar& loss) {
    Moments<Scalar> moments{};
    add_moments(t.a().data(), t.b().data(), t.size(), loss, moments);
    return moments;
  };
  const auto odds = static_cast<double>(t.wilson_pressure() / (t.spread() + tiny<Scalar>()));
  const double z = first_z(odds, static_cast<double>(t.mean_risk()), network.shortage());
  return find_level(gather, t.spread(), network.shortage(), options,
                    normal_point(static_cast<Scalar>(z)));
}

template <typename Scalar>
void solve_normal(const Network<Scalar>& network, const Options<Scalar>& options,
                  Plan<Scalar>& plan) {
  const Level<Scalar> level = find_level(network, options);
  write_normal_plan(network, level, plan);
  certify_level(plan, level.status, level.imbalance, terms(network).spread(), network.shortage());
}

}  // namespace restock::detail
