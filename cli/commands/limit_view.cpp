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

/// What 1% more of the budget would gain, at this price per unit of money.
std::string LimitView::gain_text(double price) const {
  constexpr double kPercent = 100;
  const double step = limits.shared().budget / kPercent;
  const std::string gain =
      report.buys_fill_rate
          ? fmt::format("add about {} points to the fill rate",
                        amount_text(kPercent * price * step))
          : fmt::format("save about {}{}", amount_text(price * step), per_time(time_unit));
  return fmt::format("Another {} of budget would {}.", amount_text(step), gain);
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
        "That is the most that the budget buys with orders of these sizes. Smaller ones may reach "
        "more, at a higher cost: add a --fill-rate and --overall to ask for it.");
  }
  if (report.budget_price > 0) {
    lines.push_back(gain_text(report.budget_price));
  } else if (!std::isinf(shared.budget) && !report.buys_fill_rate) {
    lines.emplace_back("The budget is more than the plan needs.");
  }
  if (report.cost_gap) {
    lines.push_back(
        fmt::format("No plan within the limits is cheaper by more than {:.2g}%.",
                    report.plan.cost > 0 ? 100 * *report.cost_gap / report.plan.cost : 0));
  }
  if (report.current) {
    lines.push_back(fmt::format("By the same model, today's policy fills {}, from {}.",
                                percent_text(report.current->fill_rate),
                                stock_text(report.current->stock_value)));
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
      {"chosen", "Chosen", [is_plan](std::size_t i) {
         return is_plan(i) ? Value(std::string_view("this plan")) : Value(std::string_view());
       }}};
}

Grid LimitView::rooms() const {
  const std::string gain = report.buys_fill_rate ? "Fill rate from one more"
                                                 : fmt::format("Rent{}", per_time(time_unit));
  return {{"warehouse", "Warehouse",
           [this](std::size_t i) { return std::string_view(limits.site_name(i)); }},
          {"room", "Room", [this](std::size_t i) { return limits.shared().room[i]; }},
          {"room_used", "Used", [this](std::size_t i) { return report.room_used[i]; }},
          {"rent", gain, [this](std::size_t i) { return report.rent[i]; }}};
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
  chart.lines.push_back({"Plans to choose from", {}});
  for (const Standing& at : report.curve) chart.lines[0].points.push_back(point(at));
  chart.marks.push_back({"This plan", point(report.plan)});
  if (report.current) chart.marks.push_back({"Today's policy", point(*report.current)});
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
