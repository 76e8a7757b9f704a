// What the report's script needs: the table of all items, and their series. Those are thinned and
// rounded, so that a page of 10,000 items stays small.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "commands/plan/catalogue_view.hpp"
#include "output/page.hpp"
#include "text.hpp"

namespace cli {
namespace {

/// Without a "<", no text can end the script that it stands in.
std::string script_text(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : printable(text))
    quoted +=
        c == '"' || c == '\\' || c == '<' ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
  return quoted + '"';
}

/// With the digits that the page shows.
std::string script_value(const Value& value) {
  if (const auto* text = std::get_if<std::string_view>(&value)) return script_text(*text);
  if (const auto* count = std::get_if<std::size_t>(&value)) return std::to_string(*count);
  const auto* number = std::get_if<double>(&value);
  if (number == nullptr || !std::isfinite(*number)) return "null";
  return std::abs(*number) < 100 ? fmt::format("{:.4g}", *number)
                                 : fmt::format("{}", std::round(*number * 10) / 10);
}

/// `text_of(i)` for each i under `count`, as an array.
template <typename TextOf>
std::string script_array(std::size_t count, const TextOf& text_of) {
  std::string array = "[";
  for (std::size_t i = 0; i < count; ++i) array.append(i > 0 ? "," : "") += text_of(i);
  return array + ']';
}

/// The periods of the charts, in stretches of equal length. One starts with the plan for now.
class Stretches {
 public:
  explicit Stretches(const CatalogueView& view)
      : periods_(std::max(view.timeline().periods(),
                          view.now() + std::max<std::size_t>(view.ahead(), 1))) {
    // A point takes a byte. Charts need no more points than pixels, and say little with under 24.
    constexpr std::size_t kPointsInAll = 5000000;
    constexpr std::size_t kMostPerSeries = 800;
    constexpr std::size_t kLeastPerSeries = 24;
    constexpr std::size_t kWeek = 7;
    const std::size_t replayed_series = view.has_current() ? 4 : 3;
    const std::size_t per_item =
        periods_ + replayed_series * (periods_ - view.plan().first_replayed);
    length_ = std::min(per_item * view.items().size() / kPointsInAll, periods_ / kLeastPerSeries);
    length_ = std::max(length_, periods_ / kMostPerSeries) + 1;
    if (length_ > 1 && view.timeline().grain() == Grain::day)
      length_ = (length_ + kWeek - 1) / kWeek * kWeek;
    offset_ = (length_ - view.now() % length_) % length_;
  }

  std::size_t length() const { return length_; }
  std::size_t count() const { return of(periods_ - 1) + 1; }
  std::size_t of(std::size_t period) const { return (period + offset_) / length_; }
  std::size_t first_period(std::size_t stretch) const {
    return std::max(stretch * length_, offset_) - offset_;
  }

  /// As [first stretch, lowest, highest, a digit for each stretch's mean]; null if nothing is
  /// known.
  std::string pack(const std::vector<double>& values, std::size_t first) const {
    const std::vector<double> means = means_of(values, first);
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const double mean : means) {
      low = std::fmin(low, mean);
      high = std::fmax(high, mean);
    }
    if (low > high) return "null";
    const double step =
        high > low ? (high - low) / static_cast<double>(kBase64Digits.size() - 1) : 1;
    std::string digits;
    for (const double mean : means)
      digits += std::isnan(mean)
                    ? '.'
                    : kBase64Digits[static_cast<std::size_t>(std::lround((mean - low) / step))];
    return fmt::format(R"([{},{:.4g},{:.4g},"{}"])", of(first), low, high, digits);
  }

 private:
  std::vector<double> means_of(const std::vector<double>& values, std::size_t first) const {
    std::vector<double> means;
    double known = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (of(first + i) - of(first) == means.size()) {
        means.push_back(kUnknown);
        known = 0;
      }
      if (std::isnan(values[i])) continue;
      known += 1;
      means.back() = known == 1 ? values[i] : means.back() + (values[i] - means.back()) / known;
    }
    return means;
  }

  std::size_t periods_;
  std::size_t length_;
  std::size_t offset_;
};

/// One figure of the replayed plans, and on from there through the schedule, or else of the plan
/// for now.
std::string plan_series(const CatalogueView& view, const Stretches& stretches,
                        const restock::ItemPlan& item, double restock::PeriodPlan::*figure) {
  const restock::PeriodPlan now{item.demand_mean, item.policy.order_quantity,
                                item.policy.reorder_point};
  const std::vector<restock::PeriodPlan> coming =
      item.schedule.empty() ? std::vector{now} : item.schedule;
  const std::size_t first =
      item.past.empty() ? view.now() : std::min(item.first_replayed, view.now());
  std::vector<double> values(
      std::max(view.timeline().periods(), view.now() + coming.size()) - first, kUnknown);
  for (std::size_t i = 0; i < coming.size(); ++i)
    values[view.now() + i - first] = coming[i].*figure;
  for (std::size_t i = 0; i < item.past.size(); ++i)
    values[item.first_replayed + i - first] = item.past[i].*figure;
  return stretches.pack(values, first);
}

/// In the order that the script expects.
std::string item_series(const CatalogueView& view, const Stretches& stretches, std::size_t i) {
  const restock::ItemPlan& item = view.plan().items[i];
  const auto path = [&](const std::optional<restock::Replay<>>& replay) {
    return replay ? stretches.pack(replay->path, item.first_replayed) : "null";
  };
  return fmt::format(
      "[{},{},{},{},{}]", stretches.pack(view.items()[i].demand, 0),
      plan_series(view, stretches, item, &restock::PeriodPlan::demand_mean), path(item.replayed),
      plan_series(view, stretches, item, &restock::PeriodPlan::reorder_point), path(item.current));
}

std::string caption(const CatalogueView& view, const Stretches& stretches) {
  std::string text =
      "The plan starts where the shading does. Stock is replayed, not recorded, and is shown for "
      "one of several starting stocks.";
  if (stretches.length() > 1)
    text += fmt::format(" Each step is the mean of {} {}s.", stretches.length(),
                        grain_name(view.timeline().grain()));
  return text;
}

}  // namespace

std::string report_data(const CatalogueView& view, const Grid& grid) {
  Grid shown;
  std::copy_if(grid.begin(), grid.end(), std::back_inserter(shown),
               [](const Column& column) { return !column.title.empty(); });
  const auto column = [&](std::size_t k) {
    return fmt::format(R"({{"title":{},"text":{},"percent":{}}})", script_text(shown[k].title),
                       std::holds_alternative<std::string_view>(shown[k].get(0)), shown[k].percent);
  };
  const auto row = [&](std::size_t i) {
    return script_array(shown.size(), [&](std::size_t k) { return script_value(shown[k].get(i)); });
  };
  const Stretches stretches(view);
  const auto date = [&](std::size_t k) {
    return script_text(view.timeline().name(stretches.first_period(k)));
  };
  const auto stake = std::find_if(shown.begin(), shown.end(),
                                  [](const Column& one) { return one.key == "at_stake"; });
  const std::size_t items = view.items().size();
  return fmt::format(
      R"({{"columns":{},"sort":{},"rows":{},"period":"{}","dates":{},"now":{},"caption":{},"series":{}}})",
      script_array(shown.size(), column), stake - shown.begin(), script_array(items, row),
      grain_name(view.timeline().grain()), script_array(stretches.count(), date),
      stretches.of(view.now()), script_text(caption(view, stretches)),
      script_array(items, [&](std::size_t i) { return item_series(view, stretches, i); }));
}

}  // namespace cli
