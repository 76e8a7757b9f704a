#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "commands/plan/catalogue_view.hpp"

namespace cli {
namespace {

using restock::ReplayKind;
using restock::ReplayTotals;

std::string items_text(std::size_t count) {
  return fmt::format("{} item{}", count_text(static_cast<double>(count)), count == 1 ? "" : "s");
}

/// Where items share limits and have prices, stock is compared by its value.
bool goes_by_value(const CatalogueView& view) {
  const std::optional<LimitView>& joint = view.policies().plans.joint;
  return joint && joint->has_prices;
}

std::string plain_rule_text(const CatalogueView& view) {
  constexpr const char* kRule = "a moving average with a safety factor";
  constexpr double kSame = 0.005;  // The rule's stock is no more exact than this share.
  const restock::CataloguePlan& plan = view.plan();
  const bool by_value = goes_by_value(view);
  const std::optional<double>& held = by_value ? plan.plain_rule_value : plan.plain_rule_stock;
  if (!held) return fmt::format("With any factor, {} would have filled less.", kRule);
  const double more = *held / (by_value ? plan.replayed.stock_value : plan.replayed.mean_stock) - 1;
  const std::string gap =
      !(std::abs(more) >= kSame) || !std::isfinite(more)
          ? "about as much"
          : fmt::format("{:.0f}% {}", 100 * std::abs(more), more > 0 ? "more" : "less");
  return fmt::format(
      "To fill {}, {} would have held {}{}: {}.",
      view.policies().goal.limits.overall == "value" ? "as much value" : "as many units", kRule,
      by_value ? "stock worth " : "", amount_text(*held), gap);
}

std::string replay_text(const CatalogueView& view) {
  const restock::CataloguePlan& plan = view.plan();
  const Grain grain = view.timeline().grain();
  const std::size_t periods = view.timeline().periods() - plan.first_replayed;
  const std::string span =
      fmt::format("The replay is on the {} {}{} from {}", periods, grain_name(grain),
                  periods == 1 ? "" : "s", view.period_name(plan.first_replayed));
  if (plan.replay_kind == ReplayKind::held_out) return span + ", which the plan has not seen.";
  const bool has_own =
      std::any_of(view.items().begin(), view.items().end(),
                  [](const restock::Item& item) { return !item.forecast.empty(); });
  const char* own = has_own ? " It tests the history's forecast, not yours." : "";
  if (plan.replay_kind == ReplayKind::in_sample) {
    return fmt::format(
        "The history is too short to test on unseen demand, so the replay is in sample, and "
        "may flatter the plan.{}",
        own);
  }
  return fmt::format("{}, with a new plan every {} from the past alone.{}", span,
                     grain <= Grain::week ? "four weeks" : grain_name(grain), own);
}

std::string lift_text(double lift) {
  constexpr double kSlight = 0.05;  // It shows as 0.0.
  if (std::abs(lift) < kSlight)
    return "The lift is 0.0: past plans give no reason to correct the model.";
  return fmt::format(
      "The lift is {:+.1f}: recent plans ran short {} than their model said, so this one holds {}.",
      lift, lift > 0 ? "more" : "less", lift > 0 ? "more" : "less");
}

std::string current_text(const ReplayTotals& current, const ReplayTotals& plan) {
  return fmt::format(
      "On the {} with a current policy, that fills {} from a stock of {}, at a cost of {}. The "
      "plan fills {} from {}, and {}.",
      current.items == 1 ? "item" : items_text(current.items), percent_text(current.fill_rate),
      amount_text(current.mean_stock), amount_text(current.cost), percent_text(plan.fill_rate),
      amount_text(plan.mean_stock), saving_text(plan.cost, current.cost));
}

std::string fill_rate_text(const CatalogueView& view) {
  const ReplayTotals& all = view.plan().replayed;
  const auto [promised, replayed] = view.fill_rates();
  if (view.policies().has_overall_fill_rate()) {
    return fmt::format("Overall fill rate: {} promised, {} replayed ({} as a mean over {}).",
                       percent_text(promised), percent_text(replayed), percent_text(all.fill_rate),
                       items_text(all.items));
  }
  return fmt::format("Fill rate, as a mean over {}: {} promised, {} replayed ({} of all units).",
                     items_text(all.items), percent_text(promised), percent_text(replayed),
                     percent_text(all.units_filled));
}

void add_service_and_stock(const CatalogueView& view, std::vector<std::string>& lines) {
  const ReplayTotals& all = view.plan().replayed;
  lines.push_back(fill_rate_text(view));
  if (view.has_levels() && !std::isnan(all.service_level)) {
    lines.push_back(fmt::format("Service level, over all orders: {} promised, {} replayed.",
                                percent_text(all.promised_service_level),
                                percent_text(all.service_level)));
  }
  lines.push_back(fmt::format("In the replay, mean stock is {} units, and the cost per year {}.",
                              amount_text(all.mean_stock), amount_text(view.per_year(all.cost))));
  if (view.has_prices() && !std::isnan(all.value_filled)) {
    lines.push_back(fmt::format("That stock is worth {}, and fills {} of demand by value.",
                                amount_text(all.stock_value), percent_text(all.value_filled)));
  }
  lines.push_back(plain_rule_text(view));
  lines.push_back(replay_text(view));
}

}  // namespace

std::vector<std::string> order_summary(const CatalogueView& view) {
  if (!view.has_orders()) return {};
  const restock::CataloguePlan& plan = view.plan();
  const auto count = [&](const restock::ItemList& list, const char* worth) {
    const std::string size = count_text(static_cast<double>(list.items.size()));
    return view.has_prices() && list.value > 0
               ? fmt::format("{}, {} {}", size, worth, amount_text(list.value))
               : size;
  };
  const auto unknown = std::count_if(plan.items.begin(), plan.items.end(), lacks_stock);
  std::vector<std::string> lines{
      fmt::format("Items to order now: {}.", count(plan.orders, "worth"))};
  if (unknown > 0)
    lines.back() += fmt::format(" That leaves out {} whose stock is unknown.",
                                items_text(static_cast<std::size_t>(unknown)));
  if (!plan.flagged_orders.items.empty())
    lines.push_back(fmt::format("Of those, flagged for a look first: {}.",
                                count(plan.flagged_orders, "worth")));
  if (!plan.excess.items.empty())
    lines.push_back(
        fmt::format("Items with excess stock: {}.", count(plan.excess, "the excess worth")));
  if (!plan.dead.items.empty())
    lines.push_back(
        fmt::format("Items that are no longer ordered: {}.", count(plan.dead, "with stock worth")));
  return lines;
}

std::vector<std::string> replay_summary(const CatalogueView& view) {
  const restock::CataloguePlan& plan = view.plan();
  std::vector<std::string> lines;
  if (std::isnan(plan.replayed.fill_rate)) {
    lines.emplace_back(
        "No item had demand in the replayed periods after its first plan, so there is no service "
        "to show.");
  } else {
    add_service_and_stock(view, lines);
  }
  if (plan.replay_kind != ReplayKind::in_sample) lines.push_back(lift_text(plan.lift));
  if (!std::isnan(plan.current.fill_rate)) {
    const auto yearly = [&](ReplayTotals totals) {
      totals.cost = view.per_year(totals.cost);
      return totals;
    };
    lines.push_back(current_text(yearly(plan.current), yearly(plan.replayed_where_current)));
    if (view.timeline().grain() != Grain::day && !view.columns().has("review_period")) {
      lines.push_back(
          fmt::format("The current policy is reviewed each day, and the plan each {}; give a "
                      "review_period to make them alike.",
                      grain_name(view.timeline().grain())));
    }
  }
  return lines;
}

}  // namespace cli
