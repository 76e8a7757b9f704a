#include <fmt/format.h>

#include <cmath>
#include <restock/restock.hpp>

#include "output/destination.hpp"
#include "output/svg.hpp"
#include "study.hpp"

namespace study {
namespace {

namespace svg = cli::svg;

void save(const std::filesystem::path& path, const svg::Chart& chart) {
  cli::StagedFile file(path);
  file.stream() << svg::line_chart(chart);
  file.flush();
  file.commit();
}

svg::Chart cost_against_level() {
  svg::Chart chart{"Cost against level (N = 200, CV = 0.3)",
                   {"Service level", svg::Scale::level},
                   {"Cost over the optimal cost"}};
  for (const double penalty : {10, 50, 100}) {
    const restock::Network<> network = instance(200, 0.3, penalty);
    const double best = restock::solve(network).cost.total();
    svg::Line& line = chart.lines.emplace_back(svg::Line{fmt::format("p = {}", penalty), {}});
    for (int i = 0; i <= 100; ++i) {
      const double level = 1 / (1 + std::exp(-1.2 - 0.06 * i));
      line.points.push_back({level, restock::evaluate(network, level).cost.total() / best});
    }
  }
  return chart;
}

void draw_convergence(const std::filesystem::path& folder) {
  const auto chart = [](const std::string& what, svg::Axis axis) {
    return svg::Chart{
        what + " (N = 5, CV = 0.3)", {"Iteration", svg::Scale::count}, std::move(axis)};
  };
  svg::Chart error = chart("Error", {"Gradient norm", svg::Scale::log});
  svg::Chart cost = chart("Cost", {"Cost over the optimal cost"});
  svg::Chart level = chart("Service level", {"Service level", svg::Scale::level});
  svg::Chart quantities = chart("Order quantities at p = 10", {"Order quantity"});
  for (int i = 1; i <= 5; ++i) quantities.lines.push_back({fmt::format("Q{}", i), {}});
  for (const int penalty : {10, 50, 100}) {
    const restock::Network<> network = instance(5, 0.3, penalty);
    const double best = restock::solve(network).cost.total();
    for (svg::Chart* each : {&error, &cost, &level})
      each->lines.push_back({fmt::format("p = {}", penalty), {}});
    restock::newton::Options<> solver = article_solver();
    solver.observer = [&](const restock::newton::Iteration<>& step) {
      const double x = step.index;
      error.lines.back().points.push_back({x, step.residual.norm()});
      cost.lines.back().points.push_back({x, step.value / best});
      level.lines.back().points.push_back({x, step.x[5]});
      if (penalty != 10) return;
      Eigen::Index i = 0;
      for (svg::Line& line : quantities.lines) line.points.push_back({x, step.x[i++]});
    };
    restock::solve_newton(network, {}, solver);
  }
  save(folder / "error.svg", error);
  save(folder / "cost.svg", cost);
  save(folder / "level.svg", level);
  save(folder / "quantities.svg", quantities);
}

}  // namespace

void draw_figures(const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  save(folder / "cost_against_level.svg", cost_against_level());
  draw_convergence(folder);
}

}  // namespace study
