#pragma once

#include <string>
#include <string_view>
#include <vector>

// Charts as self-contained SVG, for the reports and the study.
namespace cli::svg {

/// A user's text, made safe for HTML and SVG.
std::string escape(std::string_view text);

struct Point {
  double x;
  double y;
};

enum class Scale {
  linear,
  count,  ///< Whole numbers.
  log,
  level,  ///< A chance, spaced by its log-odds so that 99% and 99.9% stand apart.
};

struct Axis {
  std::string label;
  Scale scale = Scale::linear;
};

struct Line {
  std::string name;  ///< For the legend; may be empty.
  std::vector<Point> points;
};

struct Mark {
  std::string name;
  Point at;
};

struct Chart {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Line> lines{};
  std::vector<Mark> marks{};
};

std::string line_chart(const Chart& chart);

struct Bar {
  std::string name;
  double value;
};

std::string bar_chart(std::string_view title, const std::vector<Bar>& bars);

/// A point of a map: x is the longitude and y the latitude.
struct MapSite {
  std::string name;
  Point at;
  std::vector<Mark> customers;  ///< None if the site is closed.
};

std::string assignment_map(const std::vector<MapSite>& sites);

/// A box of a network, with two lines under its name.
struct Node {
  std::string name;
  std::string policy;
  std::string service;
  std::string way;  ///< On the line that leads to it.
};

/// A hub on the left, and what it supplies on the right. Of very many, the first are drawn.
std::string supply_tree(const Node& hub, const std::vector<Node>& supplied);

}  // namespace cli::svg
