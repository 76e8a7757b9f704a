#include "output/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "output/grid.hpp"
#include "text.hpp"
#include "unicode.hpp"

namespace cli::svg {
namespace {

// Told apart under the common kinds of colour blindness.
constexpr std::array<std::string_view, 7> kColours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                      "#e69f00", "#56b4e9", "#555555"};
constexpr double kWidth = 560;

std::string_view colour(std::size_t index) { return kColours[index % kColours.size()]; }

std::string label(double x, double y, std::string_view anchor, std::string_view text,
                  std::string_view more = {}) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" {}>{}</text>)", x, y, anchor,
                     more, escape(text));
}

std::string segment(Point a, Point b, std::string_view stroke, std::string_view more = {}) {
  return fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}" {}/>)", a.x, a.y, b.x,
                     b.y, stroke, more);
}

std::string dot(Point at, double radius, std::string_view fill, std::string_view name) {
  return fmt::format(
      R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}" fill="{}" stroke="#fff"><title>{}</title></circle>)",
      at.x, at.y, radius, fill, escape(name));
}

std::string frame(std::string_view title, double width, double height, const std::string& body) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}" role="img" aria-label="{2}" )"
      R"(font-family="sans-serif" font-size="12" fill="#222"><rect width="{0}" height="{1}" fill="#fff"/>{3}{4}</svg>)"
      "\n",
      width, height, escape(title),
      label(8, 18, "start", title, R"(font-size="14" font-weight="bold")"), body);
}

/// Maps values to pixels along one axis.
class Ruler {
 public:
  Ruler(Scale scale, double first_pixel, double last_pixel)
      : scale_(scale), first_(first_pixel), last_(last_pixel) {}

  bool shows(double value) const { return std::isfinite(spread(value)); }

  void include(double value) {
    if (!shows(value)) return;
    low_ = std::min(low_, spread(value));
    high_ = std::max(high_, spread(value));
  }

  void add_margin() {
    if (low_ > high_) low_ = high_ = 0;
    const double size = std::max(std::abs(low_), std::abs(high_));
    const double margin =
        high_ - low_ > 1e-9 * size ? (high_ - low_) / 20 : std::max(size / 20, 0.5);
    low_ -= margin;
    high_ += margin;
  }

  double pixel(double value) const {
    return first_ + (spread(value) - low_) / (high_ - low_) * (last_ - first_);
  }

  /// Round values, at least `gap` pixels apart.
  std::vector<Bar> ticks(double gap) const {
    std::vector<Bar> ticks;
    for (const double value : candidates()) {
      const bool crowded =
          !ticks.empty() && std::abs(pixel(value) - pixel(ticks.back().value)) < gap;
      if (spread(value) >= low_ && spread(value) <= high_ && !crowded)
        ticks.push_back({text(value), value});
    }
    return ticks;
  }

 private:
  double spread(double value) const {
    if (scale_ == Scale::level) return std::log(value / (1 - value));
    return scale_ == Scale::log ? std::log10(value) : value;
  }

  std::vector<double> candidates() const {
    std::vector<double> values;
    if (scale_ == Scale::level) {
      values = {1e-9, 1e-6, 1e-4, 0.001, 0.01, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98};
      for (int nines = 2; nines < 16; ++nines) {
        values.insert(values.end(), {1 - std::pow(10, -nines), 1 - std::pow(10, -nines) / 2});
      }
      return values;
    }
    const double rough = (high_ - low_) / 7;
    const double power = std::pow(10, std::floor(std::log10(rough)));
    double step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : 2);
    if (scale_ != Scale::linear) step = std::max(step, 1.0);
    for (int i = 0; i < 10; ++i) {
      const double value = (std::ceil(low_ / step) + i) * step;
      values.push_back(scale_ == Scale::log ? std::pow(10, value) : value);
    }
    return values;
  }

  std::string text(double value) const {
    if (scale_ == Scale::level) return fmt::format("{:.12g}%", 100 * value);
    if (scale_ == Scale::log) return fmt::format("{:g}", value);
    if (std::abs(value) < 1000) return fmt::format("{:.8g}", value);
    std::string amount = amount_text(value);
    return amount.substr(0, amount.rfind(".0"));
  }

  Scale scale_;
  double first_;
  double last_;
  double low_ = std::numeric_limits<double>::max();
  double high_ = std::numeric_limits<double>::lowest();
};

constexpr double kLeft = 96;
constexpr double kRight = kWidth - 16;
constexpr double kTop = 52;
constexpr double kBottom = 286;

std::string axes(const Chart& chart, const Ruler& x, const Ruler& y) {
  std::string body;
  for (const Bar& tick : x.ticks(52)) {
    const double at = x.pixel(tick.value);
    body += segment({at, kTop}, {at, kBottom}, "#e4e4e4") +
            label(at, kBottom + 16, "middle", tick.name);
  }
  for (const Bar& tick : y.ticks(20)) {
    const double at = y.pixel(tick.value);
    body +=
        segment({kLeft, at}, {kRight, at}, "#e4e4e4") + label(kLeft - 6, at + 4, "end", tick.name);
  }
  return body + label((kLeft + kRight) / 2, kBottom + 36, "middle", chart.x.label) +
         label(-(kTop + kBottom) / 2, 16, "middle", chart.y.label, R"x(transform="rotate(-90)")x");
}

}  // namespace

std::string escape(std::string_view text) {
  std::string result;
  for (const char c : printable(text)) {
    const bool special = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    result += special ? fmt::format("&#{};", int{c}) : std::string(1, c);
  }
  return result;
}

std::string line_chart(const Chart& chart) {
  Ruler x(chart.x.scale, kLeft, kRight);
  Ruler y(chart.y.scale, kBottom, kTop);
  const auto include = [&](const Point& point) {
    x.include(point.x);
    y.include(point.y);
  };
  for (const Line& line : chart.lines)
    std::for_each(line.points.begin(), line.points.end(), include);
  for (const Mark& mark : chart.marks) include(mark.at);
  x.add_margin();
  y.add_margin();

  std::string body = axes(chart, x, y);
  std::size_t index = 0;
  double legend = 12;
  const auto add_to_legend = [&](const std::string& name) {
    if (name.empty()) return;
    body += dot({legend + 4, 35}, 5, colour(index), name) + label(legend + 12, 39, "start", name);
    legend += 26 + 7.4 * static_cast<double>(display_width(printable(name)));
  };
  for (const Line& line : chart.lines) {
    body += fmt::format(R"(<polyline fill="none" stroke-width="2" stroke="{}" points=")",
                        colour(index));
    for (const Point& p : line.points) {
      if (x.shows(p.x) && y.shows(p.y))
        body += fmt::format("{:.1f},{:.1f} ", x.pixel(p.x), y.pixel(p.y));
    }
    body += "\"/>";
    add_to_legend(line.name);
    ++index;
  }
  double radius = 7;  // Each mark is smaller than the last, so that two in one place both show.
  for (const Mark& mark : chart.marks) {
    if (!x.shows(mark.at.x) || !y.shows(mark.at.y)) continue;
    body += dot({x.pixel(mark.at.x), y.pixel(mark.at.y)}, radius, colour(index), mark.name);
    add_to_legend(mark.name);
    radius = 4.5;
    ++index;
  }
  return frame(chart.title, kWidth, kBottom + 46, body);
}

std::string bar_chart(std::string_view title, const std::vector<Bar>& bars) {
  double longest = std::numeric_limits<double>::min();
  for (const Bar& bar : bars) longest = std::max(longest, std::abs(bar.value));
  std::string body;
  double y = 40;
  for (const Bar& bar : bars) {
    const double length = 170 * (std::abs(bar.value) / longest);
    body += label(124, y + 15, "end", bar.name) +
            label(138 + length, y + 15, "start", amount_text(bar.value));
    body += fmt::format(R"(<rect x="132" y="{}" width="{:.1f}" height="22" fill="{}"/>)", y, length,
                        colour(bar.value < 0 ? 1 : 0));
    y += 32;
  }
  return frame(title, 400, y + 4, body);
}

std::string supply_tree(const Node& hub, const std::vector<Node>& supplied) {
  constexpr std::size_t kMostDrawn = 24;
  constexpr double kBoxWidth = 190;
  constexpr double kPitch = 68;
  constexpr double kHubLeft = 8;
  constexpr double kTrunk = 220;
  constexpr double kSiteLeft = 450;
  const auto box = [&](const Node& node, Point left, std::string_view stroke) {
    // An inner picture cuts off a name that is too long for its box.
    return fmt::format(
        R"(<svg x="{}" y="{}" width="{}" height="58"><title>{}</title><rect x="1" y="1" width="{}" height="56" rx="6" fill="#f4f7fb" stroke="{}" stroke-width="2"/>{}{}{}</svg>)",
        left.x, left.y - 29, kBoxWidth, escape(node.name), kBoxWidth - 2, stroke,
        label(10, 18, "start", node.name, R"(font-weight="bold")"),
        label(10, 34, "start", node.policy), label(10, 49, "start", node.service));
  };
  const std::size_t drawn = std::min(supplied.size(), kMostDrawn);
  const auto height_of = [](double place) { return 80 + kPitch * place; };
  const double last = static_cast<double>(drawn) - 1;
  const double middle = height_of(std::min(last / 2, 2.0));
  std::string body = box(hub, {kHubLeft, middle}, colour(1)) +
                     label(kHubLeft, middle - 35, "start", hub.way) +
                     segment({kHubLeft + kBoxWidth, middle}, {kTrunk, middle}, "#888") +
                     segment({kTrunk, height_of(0)}, {kTrunk, height_of(last)}, "#888");
  for (std::size_t i = 0; i < drawn; ++i) {
    const double y = height_of(static_cast<double>(i));
    body += segment({kTrunk, y}, {kSiteLeft, y}, "#888") +
            label(kTrunk + 8, y - 6, "start", supplied[i].way) +
            box(supplied[i], {kSiteLeft, y}, colour(0));
  }
  if (drawn < supplied.size())
    body += label(kSiteLeft, height_of(last) + 46, "start",
                  fmt::format("and {} more", supplied.size() - drawn));
  return frame("The hub and its warehouses", kSiteLeft + kBoxWidth + kHubLeft, height_of(last) + 54,
               body);
}

std::string assignment_map(const std::vector<MapSite>& sites) {
  Point low{360, 90};
  Point high{-360, -90};
  const auto include = [&](const Point& p) {
    low = {std::min(low.x, p.x), std::min(low.y, p.y)};
    high = {std::max(high.x, p.x), std::max(high.y, p.y)};
  };
  for (const MapSite& site : sites) {
    include(site.at);
    for (const Mark& customer : site.customers) include(customer.at);
  }
  // A degree of longitude shrinks with the cosine of the latitude.
  const double squeeze = std::max(0.1, std::cos((low.y + high.y) / 2 * 0.0174533));
  const double scale =
      std::min(800 / ((high.x - low.x) * squeeze + 1e-6), 480 / (high.y - low.y + 1e-6));
  const auto place = [&](const Point& p) {
    return Point{480 + (p.x - (low.x + high.x) / 2) * squeeze * scale, 76 + (high.y - p.y) * scale};
  };

  std::string below =
      label(8, 38, "start",
            "Large dots are open sites, small ones their customers, and grey ones closed sites.");
  std::string above;
  std::size_t open = 0;
  for (const MapSite& site : sites) {
    if (site.customers.empty()) below += dot(place(site.at), 6, "#ccc", site.name + " (closed)");
  }
  for (const MapSite& site : sites) {
    if (site.customers.empty()) continue;
    const Point at = place(site.at);
    for (const Mark& customer : site.customers) {
      below += segment(at, place(customer.at), colour(open), R"(opacity="0.5")") +
               dot(place(customer.at), 3.5, colour(open), customer.name);
    }
    above += dot(at, 8, colour(open++), site.name) +
             label(at.x, at.y - 12, "middle", site.name,
                   R"(font-weight="bold" stroke="#fff" stroke-width="3" paint-order="stroke")");
  }
  return frame("Who is served from where", 960, std::ceil(place(low).y) + 24, below + above);
}

}  // namespace cli::svg
