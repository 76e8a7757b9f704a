#include <fmt/format.h>

#include <algorithm>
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
    if (std::all_of(sizes.begin(), sizes.end(),
                    [&](int size) { return std::isnan(figure(figures, name, size)); }))
      continue;
    table += "\n| " + name + " |";
    for (const int size : sizes) table += ' ' + text(figure(figures, name, size)) + " |";
  }
  fmt::print("{}\n", table);
}

void print_ratio(const std::string& what, double value) {
  if (!std::isnan(value)) fmt::print("| {} | {} |\n", what, text(value));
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
  print_table(figures, {"rows", "rows_brent"}, {5, 200, 20000});
  print_table(figures, {"gamma", "gamma_brent", "poisson", "negative_binomial", "packs"},
              {20, 200, 2000});
  const std::vector<std::string> reviewed = {"reviewed_penalty", "reviewed_fill",
                                             "reviewed_lost_penalty", "reviewed_lost_fill",
                                             "reviewed_counts"};
  for (const std::string& name : reviewed) print_table(figures, {name, name + "_brent"}, {1});
  print_table(figures, {"reviewed_steady", "reviewed_shared"}, {1, 20});
  print_table(figures, {"large"}, {100000, 1000000, 10000000});

  const auto f = [&](const std::string& name, int size) { return figure(figures, name, size); };
  const auto against_brent = [&](const std::string& name, const std::string& peer,
                                 const std::vector<int>& at) {
    for (const int n : at)
      print_ratio(fmt::format("Brent over {}, N = {}", name, n), f(peer, n) / f(name, n));
  };
  fmt::print("\n| Measure | Result |\n|---|--:|\n");
  against_brent("rows", "rows_brent", {5, 200, 20000});
  against_brent("solve", "brent", sizes);
  against_brent("orders", "orders_brent", {8, 200});
  against_brent("storage", "storage_brent", {8, 200});
  against_brent("gamma", "gamma_brent", {200});
  for (const std::string& name : reviewed) {
    against_brent(name, name + "_brent", {1});
    print_ratio("Its plans cost more by, in percent",
                figure(figures, name + "_brent", 1, ":dearer"));
  }
  print_ratio(
      "Best general solver over solve, N = 200",
      std::fmin(std::fmin(f("nlopt", 200), f("ceres", 200)), f("ipopt", 200)) / f("solve", 200));
  print_ratio("Dense Newton over solve_newton, N = 200",
              f("dense_newton", 200) / f("solve_newton", 200));
  print_ratio("Time per warehouse, 10 million over 1 million",
              f("large", 10000000) / f("large", 1000000) / 10);
  print_ratio("Bytes per warehouse, network and plan",
              figure(figures, "large", 10000000, ":bytes"));
  print_ratio("Batch, speed on 2 threads over 1", f("batch", 1) / f("batch", 2));
  print_ratio("solve over trial, N = 200", f("solve", 200) / f("trial", 200));
  print_ratio("A customer's move under limits over the same without",
              f("limited_customer", 10) / f("customer", 10));
  print_ratio("Allocations in trial", figure(figures, "trial", 200, ":allocations"));
  fmt::print("\nA batch of a million networks of 20: {} million a second on 1 thread, {} on 2.\n",
             text(1e6 / f("batch", 1)), text(1e6 / f("batch", 2)));
}

}  // namespace bench
