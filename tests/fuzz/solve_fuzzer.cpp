// Any doubles give an exception, or a finite plan that costs what it says and that no other level
// beats by more than it admits.
#include <fuzzer/FuzzedDataProvider.h>

#include <cstring>
#include <restock/restock.hpp>

#include "expect.hpp"

namespace {

/// Raw bits are nearly always refused, so most draws are made to look more like input.
double any_double(FuzzedDataProvider& data, double usual) {
  const int kind = data.ConsumeIntegralInRange(0, 7);
  if (kind < 3) return usual;
  if (kind == 3) return 0;
  if (kind < 7) {
    const int reach = kind == 6 ? 520 : 40;
    const double fraction = 1 + data.ConsumeIntegral<std::uint8_t>() / 256.0;
    return std::ldexp(fraction, data.ConsumeIntegralInRange(-reach, reach));
  }
  const auto bits = data.ConsumeIntegral<std::uint64_t>();
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

restock::Network<> any_network(FuzzedDataProvider& data) {
  const bool limits = data.ConsumeIntegralInRange(0, 3) == 3;
  const auto shortage = static_cast<restock::Shortage>(data.ConsumeIntegralInRange(0, 1));
  std::vector<restock::Warehouse<>> rows(data.ConsumeIntegralInRange<std::size_t>(1, 4));
  const auto any = [&](double usual) { return any_double(data, usual); };
  for (restock::Warehouse<>& w : rows) {
    w = {any(1200), any(240), any(2), any(1000), any(1), any(20), any(0)};
    if (!limits) continue;
    w.min_order = any(0);
    w.max_order = any(HUGE_VAL);
    w.order_multiple = any(0);
  }
  return restock::Network<>(rows, shortage);
}

void check(const restock::Network<>& network, const restock::Options<>& options,
           const restock::Plan<>& plan) {
  const double total = plan.cost.total();
  expect(plan.converged(), "checked input converges");
  expect(std::isfinite(total) && plan.order_quantity.allFinite() && plan.reorder_point.allFinite(),
         "the plan is finite");
  expect(plan.service_level >= options.min_service_level &&
             plan.service_level <= options.max_service_level,
         "the level keeps its bounds");
  expect(plan.cost.ordering >= 0 && plan.cost.cycle >= 0 && plan.cost.safety >= 0 &&
             plan.cost.penalty >= 0 && plan.cost_gap >= 0,
         "no cost is negative");
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const restock::Warehouse<>& w = network.warehouse(i);
    const double q = plan.order_quantity[i];
    expect(w.demand_mean == 0 ? q == 0 : q > 0 && q >= w.min_order && q <= w.max_order,
           "a quantity keeps its limits");
  }
  // Nearer to 1, a level alone has too few digits to give the same plan.
  if (plan.stockout_probability > 1e-6) {
    const double priced = restock::evaluate(network, plan.service_level).cost.total();
    expect(std::abs(priced - total) <= 1e-9 * total, "the plan costs what it says");
  }
  const double level = plan.service_level;
  for (const double other : {0.0, level * 0.99, 0.7, 0.95, level + (1 - level) / 100, 1.0}) {
    const double kept = std::clamp(other, options.min_service_level, options.max_service_level);
    expect(restock::evaluate(network, kept).cost.total() >= total * (1 - 1e-9) - plan.cost_gap,
           "no other level is cheaper");
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  FuzzedDataProvider data(bytes, size);
  std::optional<restock::Network<>> network;
  restock::Options<> options;
  restock::Plan<> plan;
  try {
    options = {any_double(data, 0.5), 1 - any_double(data, 1e-9)};
    network.emplace(any_network(data));
    plan = restock::solve(*network, options);
  } catch (const std::invalid_argument&) {
    return 0;
  }
  check(*network, options, plan);
  return 0;
}
