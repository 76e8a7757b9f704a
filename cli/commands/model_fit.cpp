#include "commands/model_fit.hpp"

#include <fmt/format.h>

#include "output/grid.hpp"

namespace cli {
namespace {

using restock::Doubt;

const char* doubt_text(Doubt::Kind kind) {
  switch (kind) {
    case Doubt::planning_cost:
      return "normal demand under review is planned by a simpler cost, which is over 2% from the "
             "true one here; ";
    case Doubt::undershoot:
      return "customer orders jump past the reorder point, which this model leaves out; add --set "
             "review_period=0, or the time between your reviews";
    case Doubt::skew:
      return "real demand is never negative and so is skewed, which normal demand is not; plan "
             "with --distribution gamma";
    case Doubt::negative_demand:
      return "the distribution gives negative lead-time demand a chance of over 1%; gamma fits "
             "better, or poisson or negative-binomial for a few whole units";
    case Doubt::fractional_counts:
      return "counted demand is ordered in fractions, and its cost leaves out half a unit of "
             "stock; add --set review_period=0 to mend both, or --set order_multiple=1";
    case Doubt::tiny_order:
      return "the order quantity is under one unit; if units cannot be split, add --set "
             "order_multiple=1";
    case Doubt::many_shortages:
      return "the orders are so large that the target is met though nearly every cycle runs out, "
             "with the reorder point under the lead-time demand; if that is too often, use "
             "--service-level";
    case Doubt::long_shortages:
      return "over 5% of demand finds no stock, and the model leaves out the time spent without "
             "it; check the cost with `restock simulate`";
    case Doubt::never_orders:
      break;
  }
  return "the reorder point is negative, so with lost sales no order would ever be placed; raise "
         "the service level, or use gamma demand";
}

}  // namespace

void warn_of_doubt(const Doubt& doubt, const DoubtedPolicy& doubted, const std::string& subject,
                   Log& log) {
  const restock::Performance<>& plan = doubted.policy.expected;
  std::string text = doubt_text(doubt.kind);
  std::string figures;
  if (doubt.kind == Doubt::planning_cost) {
    text += doubted.true_cost_remedy;
    figures = fmt::format(" (planned {}, true {})", amount_text(plan.cost.total()),
                          amount_text(plan.true_cost));
  } else if (doubt.kind == Doubt::undershoot || doubt.kind == Doubt::skew) {
    const bool fills = doubted.promise == restock::Target::fill_rate;
    figures =
        fmt::format(" (expect a {} of {:.0f}%, not {:.0f}%)", fills ? "fill rate" : "level",
                    100 * doubt.expected, 100 * (fills ? plan.fill_rate : plan.service_level));
  }
  log.warn(text, subject + figures);
}

void check_fit(const restock::Network<>& network, Eigen::Index warehouse,
               const DoubtedPolicy& doubted, const std::function<std::string()>& subject,
               Log& log) {
  for (const Doubt& doubt : restock::doubts(network, warehouse, doubted.policy, doubted.promise))
    warn_of_doubt(doubt, doubted, subject(), log);
}

}  // namespace cli
