#include <fmt/core.h>

#include <cmath>

#include "bench.hpp"

namespace bench {
namespace {

/// NaN for what was not run, which then drops out of every table.
double figure(const Figures& figures, const std::string& name, int size,
              const std::string& counter = {}) {
  const auto found = figures.find(fmt::format("{}/{}{}", name, size, counter));
  return found == figures.end() ? NAN : found->second;
}

std::string text(double value) {
  if (std::isnan(value)) return "";
  return value < 100 ? fmt::format("{:.3g}", value) : fmt::format("{:.0f}", value);
}

void print_table(const Figures& figures, const std::vector<std::string>& names,
                 const std::vector<int>& sizes) {
  std::string table = "\n| µs |";
  std::string rule = "\n|---|";
  for (const int size : sizes) {
    table += fmt::format(" N = {} |", size);
    rule += "--:|";
  }
  table += rule;
  for (const std::string& name : names) {
    table += "\n| " + name + " |";
    for (const int size : sizes) table += ' ' + text(figure(figures, name, size)) + " |";
  }
  fmt::print("{}\n", table);
}

void print_target(const std::string& what, double value, bool at_least, double goal) {
  if (std::isnan(value)) return;
  fmt::print("| {} | {} {} | {} | {} |\n", what, at_least ? "≥" : "≤", goal, text(value),
             (at_least ? value >= goal : value <= goal) ? "met" : "missed");
}

}  // namespace

void print_summary(const Figures& figures) {
  const std::vector<int> sizes = {5, 20, 200, 2000, 100000};
  print_table(figures,
              {"solve", "network", "one_pass", "brent", "solve_newton", "nlopt", "ceres", "ipopt",
               "dense_newton"},
              sizes);
  print_table(figures, {"trial", "upper_bound", "commit"}, {5, 20, 200, 2000, 20000});
  print_table(figures, {"customer", "limited_customer", "site", "limited_site"}, {10, 200});
  print_table(figures, {"orders", "orders_brent", "storage", "storage_brent"}, {8, 200});
  print_table(figures, {"gamma", "poisson", "negative_binomial"}, {20, 200, 2000});
  print_table(figures, {"large"}, {100000, 1000000, 10000000});

  const auto f = [&](const char* name, int size) { return figure(figures, name, size); };
  fmt::print("\n| Measure | Target | Result | |\n|---|---|--:|---|\n");
  for (const int n : sizes)
    print_target(fmt::format("brent / solve, N = {}", n), f("brent", n) / f("solve", n), true, 3);
  print_target(
      "best general solver / solve, N = 200 (the target is for -march=native)",
      std::fmin(std::fmin(f("nlopt", 200), f("ceres", 200)), f("ipopt", 200)) / f("solve", 200),
      true, 100);
  for (const int n : {2000, 100000})
    print_target(fmt::format("solve / one_pass, N = {}", n), f("solve", n) / f("one_pass", n),
                 false, 3);
  print_target("dense_newton / solve_newton, N = 200",
               f("dense_newton", 200) / f("solve_newton", 200), true, 100);
  print_target("time per warehouse, 10 million / 1 million",
               f("large", 10000000) / f("large", 1000000) / 10, false, 1.5);
  print_target("bytes per warehouse, 10 million", figure(figures, "large", 10000000, ":bytes"),
               false, 160);
  print_target("batch, 1 thread / 2 threads", f("batch", 1) / f("batch", 2), true, 1.7);
  print_target("solve / trial, N = 200", f("solve", 200) / f("trial", 200), true, 10);
  print_target("trial, N = 20000 / N = 200", f("trial", 20000) / f("trial", 200), false, 2);
  print_target("commit, N = 20000 / N = 200", f("commit", 20000) / f("commit", 200), false, 2);
  print_target("allocations in trial", figure(figures, "trial", 200, ":allocations"), false, 0);
  for (const char* family : {"gamma", "poisson"}) {
    print_target(fmt::format("{}, N = 200, in ms", family), f(family, 200) / 1000, false, 20);
    print_target(fmt::format("{}, time per warehouse, N = 2000 / N = 200", family),
                 f(family, 2000) / f(family, 200) / 10, false, 1.5);
  }
  fmt::print("\nA batch of a million networks of 20: {} million a second on 1 thread, {} on 2.\n",
             text(1e6 / f("batch", 1)), text(1e6 / f("batch", 2)));
}

}  // namespace bench
