#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "commands/model_fit.hpp"
#include "commands/plan/catalogue_view.hpp"
#include "text.hpp"

namespace cli {
namespace {

using restock::Attention;
using restock::ItemPlan;

bool needs(const ItemPlan& item, Attention reason) {
  return std::find(item.attention.begin(), item.attention.end(), reason) != item.attention.end();
}

/// Null for the reasons that a note counts.
const char* warning_text(Attention reason) {
  switch (reason) {
    case Attention::not_stocked:
      return kNotStocked;
    case Attention::above_all_demand:
      return "the reorder point is above all the demand in the history, so it rests on little; "
             "check it before you order, or give your own --forecast";
    case Attention::no_room:
      return "in some periods ahead max_stock leaves too little room for the goal, so the schedule "
             "only keeps the store full; raise max_stock";
    case Attention::stopped:
      return "demand has stopped, so it is not ordered; if it will return, give your own "
             "--forecast";
    case Attention::short_order:
      return "less is ordered than is needed: either max_order forbids more, so order again soon, "
             "or customers wait for an item that is no longer stocked";
    case Attention::long_lot:
      return "the minimum order or the pack covers more than --max-cover allows; ask for a smaller "
             "one, or buy to order";
    case Attention::outsized:
      return "one period's demand is far above all others, so the forecast counts only a part of "
             "it; if such sales will come again, give your own --forecast";
    case Attention::risen:
    case Attention::fallen:
      return "demand has lately doubled or halved, and the forecast follows it; if that will not "
             "last, give your own --forecast";
    case Attention::falls_short:
      return "the replay falls over 10 points short of the promised fill rate; look for sudden "
             "demand in --report, or raise the target";
    default:
      return nullptr;
  }
}

std::string outsized_text(const CatalogueView& view, const restock::Outsized& sale) {
  const Timeline& timeline = view.timeline();
  const std::string when = !timeline.is_dated() ? "in"
                           : timeline.grain() == Grain::day
                               ? "on"
                               : fmt::format("in the {} from", grain_name(timeline.grain()));
  return fmt::format(" ({} {} {}, counted as {})", count_text(sale.demand), when,
                     view.period_name(sale.period), count_text(sale.counted));
}

/// A warning names only its first few items, so those with most at stake come first.
void warn_of_items(const CatalogueView& view, const HistoryFile& file, Log& log) {
  const std::vector<ItemPlan>& items = view.plan().items;
  const auto size = [&](std::size_t i) {
    return items[i].at_stake + (items[i].order ? items[i].order->excess_value : 0);
  };
  std::vector<std::size_t> order(items.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return size(a) > size(b); });
  for (const std::size_t i : order) {
    const ItemPlan& item = items[i];
    for (const Attention reason : item.attention) {
      if (warning_text(reason) == nullptr) continue;
      std::string subject = file.subject(*view.source(i).history);
      if (reason == Attention::outsized) subject += outsized_text(view, item.outsized.value());
      if (reason == Attention::short_order && item.order && item.order->shortfall > 0)
        subject += fmt::format(" ({} short)", count_text(item.order->shortfall));
      log.warn(warning_text(reason), subject);
    }
  }
}

void warn_of_stock(const CatalogueView& view, const HistoryFile& file, Log& log) {
  for (std::size_t i = 0; view.has_orders() && i < view.items().size(); ++i) {
    const ItemPlan& item = view.plan().items[i];
    const auto subject = [&] { return file.subject(*view.source(i).history); };
    if (lacks_stock(item))
      log.warn("the stock is unknown, so nothing is ordered; fill in on_hand, with 0 for none",
               subject());
    if (item.order && item.order->overdue)
      log.warn(
          "an open order is overdue by more than the lead time, but counts; if it will not come, "
          "take it out of on_order",
          subject());
    if (item.order && item.order->late > 0 && item.policy.order_quantity > 0) {
      log.warn(
          "an open order is due later than a new one would arrive, so it does not count; if it can "
          "be brought forward, do that instead of ordering",
          fmt::format("{} ({} on order)", subject(), count_text(item.order->late)));
    }
  }
}

void note_several_lots(const CatalogueView& view, const HistoryFile& file, Log& log) {
  const std::vector<ItemPlan>& items = view.plan().items;
  const auto has_several = [](const ItemPlan& item) {
    return item.max_position && !item.policy.expected.order_up_to;
  };
  const auto first = std::find_if(items.begin(), items.end(), has_several);
  if (first == items.end()) return;
  log.note(fmt::format(
      "for {} of {} items a review orders several lots, as many as lift the position above the "
      "reorder point: for {}, up to {} (max_position)",
      std::count_if(first, items.end(), has_several), items.size(),
      file.subject(*view.source(static_cast<std::size_t>(first - items.begin())).history),
      count_text(first->max_position.value_or(0))));
}

void warn_of_policies(const CatalogueView& view, const HistoryFile& file, Log& log) {
  const bool lost = view.policies().file.shortage() == restock::Shortage::lost_sales;
  for (std::size_t i = 0; i < view.items().size(); ++i) {
    const Policy& policy = view.plan().items[i].policy;
    const auto subject = [&] { return file.subject(*view.source(i).history); };
    if (restock::has_doubtful_cost(policy))
      warn_of_doubt({restock::Doubt::planning_cost}, {policy, Target::none, kTrueCostRemedy},
                    subject(), log);
    if (lost && view.items()[i].current_reorder_point.value_or(0) < 0) {
      log.warn(
          "the current policy is not replayed, since with lost sales a negative reorder point "
          "never orders",
          subject());
    }
  }
}

void warn_of_limits(const CatalogueView& view, const Limits& limits, Log& log) {
  const restock::CataloguePlan& plan = view.plan();
  for (const std::size_t period : plan.periods_over_limits) {
    log.warn(
        "the forecast for this period does not fit the limits, so the schedule breaks them there, "
        "by as little as it can; raise them, or lower the target",
        std::string(view.period_name(view.now() + period)));
  }
  const auto warn = [&](const std::string& name, double held, double limit) {
    log.warn(
        "the replay held more than the limit, because stock was left over from demand that did not "
        "come, or earlier forecasts needed more; if the limit is strict, leave a margin",
        fmt::format("{} ({:.0f}% over)", name, 100 * (held / limit - 1)));
  };
  if (plan.replayed_over_budget)
    warn("--budget", plan.replayed.stock_value, limits.shared().budget);
  for (const std::size_t site : plan.replayed_over_room)
    warn("--room for " + in_quotes(limits.site_name(site)), plan.replayed_room[site],
         limits.shared().room[site]);
}

void note_assumptions(const CatalogueView& view, Log& log) {
  const ItemColumns& columns = view.columns();
  log.note(fmt::format(
      "assumed: a review each {}{}; unmet demand {} (--shortage); whole units where demand is "
      "whole{}{}",
      grain_name(view.timeline().grain()),
      columns.has("review_period") ? " where no review_period is given" : "",
      view.policies().file.shortage() == restock::Shortage::lost_sales ? "is lost" : "waits",
      view.has_current() && !columns.has("current_order_quantity") && !columns.has("current_max")
          ? "; the plan's quantities for the current policy"
          : "",
      columns.has("lead_time_sd") ? "; the mean lead time in the replay" : ""));
}

void note_counts(const std::vector<ItemPlan>& items, Log& log) {
  std::vector<std::string> parts;
  for (const auto& [reason, text] :
       {std::pair(Attention::discontinued, "discontinued, and so without orders"),
        std::pair(Attention::lumpy, "more lumpy than the plan allows for"),
        std::pair(Attention::no_demand, "without demand, and so without orders"),
        std::pair(Attention::unreplayed, "without a past plan to replay")}) {
    const auto count =
        std::count_if(items.begin(), items.end(),
                      [reason = reason](const ItemPlan& item) { return needs(item, reason); });
    if (count > 0) parts.push_back(fmt::format("{} {}", count, text));
  }
  const auto cut = std::count_if(items.begin(), items.end(),
                                 [](const ItemPlan& item) { return item.outsized.has_value(); });
  if (cut > 0)
    parts.push_back(
        fmt::format("{} with one period's demand cut (outsized_period in the CSV)", cut));
  if (parts.empty()) return;
  log.note(fmt::format("of {} item{}: {}", items.size(), items.size() == 1 ? "" : "s",
                       fmt::join(parts, "; ")));
}

}  // namespace

void log_findings(const CatalogueView& view, const HistoryFile& file, Log& log) {
  note_order_up_to(view.policies().plans.policies, log);
  note_assumptions(view, log);
  note_counts(view.plan().items, log);
  note_several_lots(view, file, log);
  warn_of_stock(view, file, log);
  warn_of_policies(view, file, log);
  warn_of_items(view, file, log);
  if (const std::optional<LimitView>& joint = view.policies().plans.joint) {
    joint->warn_of_small_orders(log);
    warn_of_limits(view, joint->limits, log);
  }
}

}  // namespace cli
