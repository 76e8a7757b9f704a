// Promised against replayed service on two public histories. docs/model.md names their sources.
#include <fmt/format.h>

#include <iostream>
#include <map>
#include <restock/demand/history.hpp>
#include <restock/model/fit.hpp>
#include <restock/simulation/replay.hpp>
#include <restock/solve/fill_rate.hpp>
#include <restock/solve/solve.hpp>

#include "table/bytes.hpp"
#include "table/date.hpp"
#include "table/table.hpp"

namespace {

using restock::Family;
using Series = std::vector<double>;

struct Item {
  Series demand;
  double lead_time;
};

struct History {
  const char* name;
  std::size_t block;  ///< Periods in a week, from whose totals the variance is taken.
  double cycle;       ///< Periods that Wilson's quantity lasts.
  std::vector<Item> items{};
};

double number(std::string_view text) { return std::stod(std::string(text)); }

auto active(const Series& demand, std::ptrdiff_t periods) {
  return std::count_if(demand.begin(), demand.begin() + periods, [](double x) { return x > 0; });
}

/// Items sold in the first four weeks and on 24 days or more, with returns left out.
History read_retail(const std::string& path) {
  const cli::Table table(cli::read_bytes(path, std::cin), ',', path);
  const auto day = [&](std::size_t row) {
    return static_cast<std::size_t>(cli::read_date(table.cell(row, 3))[0].value());
  };
  const std::size_t days = day(table.rows() - 1) - day(1) + 1;
  std::map<std::string_view, Series> all;
  for (std::size_t row = 1; row < table.rows(); ++row) {
    all.try_emplace(table.cell(row, 1), days).first->second.at(day(row) - day(1)) +=
        std::max(number(table.cell(row, 2)), 0.0);
  }
  History history{"Retail", 7, 30};
  for (const auto& [name, demand] : all) {
    if (active(demand, 28) > 0 && active(demand, static_cast<std::ptrdiff_t>(days)) >= 24)
      history.items.push_back({demand, 7});
  }
  return history;
}

/// Parts sold in 12 weeks or more.
History read_spares(const std::string& path) {
  const cli::Table table(cli::read_bytes(path, std::cin), ',', path);
  History history{"Spares", 1, 8};
  for (std::size_t row = 1; row < table.rows(); ++row) {
    Item item{{}, number(table.cell(row, 4))};
    for (std::size_t column = 6; column < table.columns(row); ++column)
      item.demand.push_back(std::max(number(table.cell(row, column)), 0.0));
    if (active(item.demand, static_cast<std::ptrdiff_t>(item.demand.size())) >= 12)
      history.items.push_back(item);
  }
  return history;
}

/// Plans on `seen` with backorders, for a fill rate of 95% if there is no penalty, and replays on
/// `met`.
restock::Replay<> try_plan(const History& history, const Series& seen, const Series& met,
                           double lead_time, Family family, bool reviewed, double penalty = 0) {
  Series weeks(seen.size() / history.block);
  for (std::size_t i = 0; i < weeks.size() * history.block; ++i)
    weeks[i / history.block] += seen[i];
  const auto week = restock::estimate_demand(weeks, weeks.size());
  const auto block = static_cast<double>(history.block);
  const double mean = week.mean / block;
  if (mean == 0) return {0, 0};
  restock::Warehouse<> w{mean,      week.sd / std::sqrt(block),
                         lead_time, mean * history.cycle * history.cycle / 2,
                         1,         penalty};
  if (reviewed) w.review_period = 1;
  const restock::Network<> network({w}, restock::Shortage::backorders, {restock::fit(family, w)});
  const auto plan = penalty > 0 ? restock::solve(network) : restock::solve_fill_rate(network, 0.95);
  return restock::replay(w, met, plan.order_quantity[0], plan.reorder_point[0],
                         {network.shortage()});
}

/// The same with the estimates that `restock plan` makes.
double fitted_fill_rate(const History& history, const Series& seen, const Series& met,
                        double lead_time) {
  const auto fit = restock::fit_history(seen, lead_time + 1, history.block);
  if (fit.mean == 0) return 0;
  restock::Warehouse<> w{fit.mean, fit.sd, lead_time, fit.mean * history.cycle * history.cycle / 2,
                         1,        0};
  w.review_period = 1;
  const restock::Network<> network({w}, restock::Shortage::backorders,
                                   {restock::fit(fit.family, w)});
  const auto plan = restock::solve_fill_rate(network, 0.95);
  return restock::replay(w, met, plan.order_quantity[0], plan.reorder_point[0],
                         {network.shortage()})
      .fill_rate;
}

void print_fill_rates(const History& history) {
  Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(6);
  int count = 0;
  for (const auto& [demand, lead_time] : history.items) {
    const auto cut = demand.begin() + static_cast<std::ptrdiff_t>(demand.size() * 2 / 3);
    const Series early(demand.begin(), cut);
    const Series late(cut, demand.end());
    // An item that is first sold in the last third gets no plan.
    if (active(early, cut - demand.begin()) == 0) continue;
    ++count;
    sums[5] += fitted_fill_rate(history, early, late, lead_time);
    sums[0] += try_plan(history, demand, demand, lead_time, Family::normal, false).fill_rate;
    for (const int reviewed : {0, 1}) {
      sums[1 + reviewed] +=
          try_plan(history, demand, demand, lead_time, Family::gamma, reviewed == 1).fill_rate;
      sums[3 + reviewed] +=
          try_plan(history, early, late, lead_time, Family::gamma, reviewed == 1).fill_rate;
    }
  }
  sums *= 100.0 / count;
  fmt::print("| {} | {} | {:.1f}% | {:.1f}% | {:.1f}% | {:.1f}%, {:.1f}%, {:.1f}% |\n",
             history.name, count, sums[0], sums[1], sums[2], sums[3], sums[4], sums[5]);
}

/// `stretch` multiplies the lead times. Each penalty is that which asks for about the given level.
void print_costs(const History& history, double stretch) {
  fmt::print("| {}, lead times × {} |", history.name, stretch);
  for (const double level : {0.9, 0.95, 0.99}) {
    double textbook = 0;
    double reviewed = 0;
    for (const auto& [demand, lead_time] : history.items) {
      const double penalty = history.cycle / (1 - level);
      textbook +=
          try_plan(history, demand, demand, stretch * lead_time, Family::normal, false, penalty)
              .cost.total();
      reviewed +=
          try_plan(history, demand, demand, stretch * lead_time, Family::gamma, true, penalty)
              .cost.total();
    }
    fmt::print(" {:.1f}% |", 100 * (1 - reviewed / textbook));
  }
  fmt::print("\n");
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: histories ORDER_LINES.csv PARTS.csv");
  const History retail = read_retail(argv[1]);
  const History spares = read_spares(argv[2]);
  fmt::print(
      "| History | Items | Textbook, normal | Textbook, gamma | Reviewed, gamma | Unseen last "
      "third: textbook, reviewed, with `fit_history` |\n|---|--:|--:|--:|--:|--:|\n");
  print_fill_rates(retail);
  print_fill_rates(spares);
  fmt::print(
      "\n| Replayed cost saved over the textbook plan | Penalty for 90% | 95% | 99% "
      "|\n|---|--:|--:|--:|\n");
  print_costs(retail, 1);
  print_costs(retail, 4);
  print_costs(spares, 1);
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
