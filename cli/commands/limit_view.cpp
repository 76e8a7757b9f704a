#include "commands/limit_view.hpp"

#include <fmt/format.h>

#include <cmath>
#include <ostream>

#include "commands/policies.hpp"

namespace cli {

using restock::Standing;

const char* LimitView::measure() const {
  return limits.shared().overall == restock::Overall::value ? "by value" : "by units";
}

std::string LimitView::stock_text(double value) const {
  return has_prices ? "a mean stock worth " + amount_text(value)
                    : fmt::format("a mean stock of {} units", amount_text(value));
}

std::string LimitView::gain_text(double price) const {
  // A price holds only at the margin, so the step is a round number under this share.
  constexpr double kSmallShare = 1e-3;
  const double step = std::pow(10, std::floor(std::log10(kSmallShare * limits.shared().budget)));
  const std::string gain =
      report.buys_fill_rate
          ? fmt::format("adds {} points to the fill rate", amount_text(100 * price * step))
          : fmt::format("saves {}{}", amount_text(price * step), per_time(time_unit));
  return fmt::format("At this margin, another {} of budget {}.", count_text(step), gain);
}

void LimitView::warn_of_small_orders(Log& log) const {
  if (!report.far_cheaper) return;
  const Standing& cheap = *report.far_cheaper;
  log.warn(
      fmt::format("the highest fill rate takes small and frequent orders, and costs {}{}; with "
                  "orders of their cheapest size, {} fills {} at a cost of {}; "
                  "to weigh the cost of orders, add --overall and the --fill-rate that you need",
                  amount_text(report.plan.cost), per_time(time_unit), stock_text(cheap.stock_value),
                  percent_text(cheap.fill_rate), amount_text(cheap.cost)));
}

std::vector<std::string> LimitView::summary() const {
  const restock::SharedLimits& shared = limits.shared();
  std::vector<std::string> lines{fmt::format("Overall fill rate, {}: {}, from {}.", measure(),
                                             percent_text(report.plan.fill_rate),
                                             stock_text(report.plan.stock_value))};
  if (report.fill_rate_price > 0) {
    lines.push_back(fmt::format("At this margin, a point of fill rate costs {}{}.",
                                amount_text(report.fill_rate_price), per_time(time_unit)));
  } else if (shared.overall != restock::Overall::none && !report.buys_fill_rate) {
    lines.emplace_back("The items' floors and own targets already give that; see --min-fill-rate.");
  }
  if (report.buys_fill_rate) {
    lines.emplace_back(
        "The plan seeks the highest fill rate, whatever its orders cost. The curve is of the "
        "cheapest plans for each fill rate.");
  }
  if (!std::isinf(shared.budget))
    lines.push_back(report.budget_price > 0 ? gain_text(report.budget_price)
                                            : "The budget is more than the plan needs.");
  if (report.cost_gap) {
    lines.push_back(
        fmt::format("No plan within the limits is cheaper by more than {:.2g}%.",
                    report.plan.cost > 0 ? 100 * *report.cost_gap / report.plan.cost : 0));
  }
  if (report.current) {
    lines.push_back(fmt::format(
        "By the same model, today's policy fills {}, from {}{}.",
        percent_text(report.current->fill_rate), stock_text(report.current->stock_value),
        report.without_current == 0
            ? ""
            : fmt::format(", with this plan for the {} that have none", report.without_current)));
  }
  return lines;
}

Grid LimitView::curve() const {
  const auto is_plan = [this](std::size_t i) {
    return report.curve[i].stock_value == report.plan.stock_value;
  };
  return {
      {"fill_rate", "Overall fill rate",
       [this](std::size_t i) { return report.curve[i].fill_rate; }, true},
      {"stock_value", stock_name(), [this](std::size_t i) { return report.curve[i].stock_value; }},
      {"total_cost", "Cost" + per_time(time_unit),
       [this](std::size_t i) { return report.curve[i].cost; }},
      {"chosen", report.buys_fill_rate ? "" : "Chosen", [is_plan](std::size_t i) {
         return is_plan(i) ? Value(std::string_view("this plan")) : Value(std::string_view());
       }}};
}

Grid LimitView::rooms() const {
  const std::string gain = report.buys_fill_rate ? "Fill rate gained per unit"
                                                 : fmt::format("Rent{}", per_time(time_unit));
  return {{"warehouse", "Warehouse",
           [this](std::size_t i) { return std::string_view(limits.site_name(i)); }},
          {"room", "Room", [this](std::size_t i) { return limits.shared().room[i]; }},
          {"room_used", "Used", [this](std::size_t i) { return report.room_used[i]; }},
          {"rent", gain, [this](std::size_t i) { return report.rent[i]; }, report.buys_fill_rate}};
}

void LimitView::write_text(std::ostream& out) const {
  if (report.curve.size() > 1) {
    cli::write_text(out, curve(), {0, report.curve.size()});
    out << '\n';
  }
  if (!report.rent.empty()) {
    cli::write_text(out, rooms(), {0, report.rent.size()});
    out << '\n';
  }
  for (const std::string& line : summary()) out << line << '\n';
}

void LimitView::write_json(JsonWriter& json) const {
  const Standing current = report.current.value_or(Standing{kUnknown, kUnknown, kUnknown});
  json.field("overall_fill_rate", report.plan.fill_rate);
  json.field("stock_value", report.plan.stock_value);
  json.field("buys_fill_rate", report.buys_fill_rate);
  json.field("fill_rate_price", report.fill_rate_price);
  json.field("budget_price", report.budget_price);
  json.field("cost_gap", report.cost_gap.value_or(kUnknown));
  json.field("current_overall_fill_rate", current.fill_rate);
  json.field("current_stock_value", current.stock_value);
  json.field("items_without_current", report.without_current);
  json.array("rooms", rooms(), {0, report.rent.size()});
  Grid points = curve();
  points.pop_back();
  json.array("curve", points, {0, report.curve.size()});
}

std::string LimitView::chart() const {
  // The scale of chances has no place for 0 or 1.
  const auto point = [](const Standing& at) {
    constexpr double kLeastShare = 1e-9;
    return svg::Point{std::clamp(at.fill_rate, kLeastShare, 1 - kLeastShare), at.stock_value};
  };
  svg::Chart chart{"What service costs in stock",
                   {fmt::format("Overall fill rate, {}", measure()), svg::Scale::level},
                   {stock_name()}};
  chart.lines.push_back({"Cheapest plans", {}});
  for (const Standing& at : report.curve) chart.lines[0].points.push_back(point(at));
  chart.marks.push_back({"This plan", point(report.plan)});
  if (report.current)
    chart.marks.push_back({report.without_current == 0 ? "Today's policy" : "Today's, where given",
                           point(*report.current)});
  return svg::line_chart(chart);
}

void LimitView::add_to(Page& page) const {
  page.heading("The catalogue as a whole");
  page.list(summary());
  if (report.curve.size() > 1) {
    page.charts({chart()});
    page.table(curve(), {0, report.curve.size()});
  }
  if (!report.rent.empty()) page.table(rooms(), {0, report.rent.size()});
}

}  // namespace cli
