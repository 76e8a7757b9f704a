// The rolling backtest of `plan_catalogue`, on any histories that `restock plan` reads. Without
// one, it runs on invented steady demand. docs/forecast.md has the results.
#include <fmt/format.h>

#include "steady.hpp"

namespace {

using backtest::Result;
using backtest::Setting;
using restock::Period;

/// A few large items decide some catalogues, and with them the lead times that they happen to draw.
constexpr int kMixedDraws = 4;

/// Rates are means over the draws, and stocks geometric means.
Result mean_of_draws(const Catalogue& catalogue, Setting setting) {
  const int draws = setting == Setting::mixed ? kMixedDraws : 1;
  Result mean{0, 0, 1, 1, 1};
  for (int draw = 1; draw <= draws; ++draw) {
    std::cerr << fmt::format("{}: draw {} of {}\n", catalogue.name, draw, draws);
    const Result one =
        backtest::run(backtest::items_of(catalogue, setting, draw), catalogue.period);
    mean.units_filled += one.units_filled / draws;
    mean.fill_rate += one.fill_rate / draws;
    mean.promised_stock *= std::pow(one.promised_stock, 1.0 / draws);
    mean.stock *= std::pow(one.stock, 1.0 / draws);
    mean.plain_stock *= std::pow(one.plain_stock, 1.0 / draws);
  }
  return mean;
}

void print_setting(const std::vector<Catalogue>& catalogues, Setting setting) {
  fmt::print(
      "\n| {} | Items | Units filled | Mean over items | Stock | At 95%: stock | Plain rule | "
      "Ratio |\n|---|--:|--:|--:|--:|--:|--:|--:|\n",
      setting == Setting::mixed ? "Mixed" : "Fixed");
  double log_ratios = 0;
  for (const Catalogue& catalogue : catalogues) {
    const Result result = mean_of_draws(catalogue, setting);
    log_ratios += std::log(result.stock / result.plain_stock);
    fmt::print("| {} | {} | {:.1f}% | {:.1f}% | {:.3g} | {:.3g} | {:.3g} | {:.2f} |\n",
               catalogue.name, catalogue.demand.size(), 100 * result.units_filled,
               100 * result.fill_rate, result.promised_stock, result.stock, result.plain_stock,
               result.stock / result.plain_stock);
  }
  fmt::print("| Geometric mean | | | | | | | {:.3f} |\n",
             std::exp(log_ratios / static_cast<double>(catalogues.size())));
}

/// One fill rate for all units, against a target for each item. Both have the first draw.
void print_overall(const std::vector<Catalogue>& catalogues, Setting setting) {
  fmt::print(
      "\n| {} | Units filled | Stock | Per item: filled | Stock | Ratio | Both at 95% "
      "|\n|---|--:|--:|--:|--:|--:|--:|\n",
      setting == Setting::mixed ? "Mixed" : "Fixed");
  Eigen::Array2d log_ratios(0, 0);
  for (const Catalogue& catalogue : catalogues) {
    const std::vector<restock::Item> items = backtest::items_of(catalogue, setting, 1);
    const Result overall = backtest::run(items, catalogue.period, restock::Overall::units);
    const Result apart = backtest::run(items, catalogue.period);
    const Eigen::Array2d ratios(overall.promised_stock / apart.promised_stock,
                                overall.stock / apart.stock);
    log_ratios += ratios.log();
    fmt::print("| {} | {:.1f}% | {:.3g} | {:.1f}% | {:.3g} | {:.2f} | {:.2f} |\n", catalogue.name,
               100 * overall.units_filled, overall.promised_stock, 100 * apart.units_filled,
               apart.promised_stock, ratios[0], ratios[1]);
  }
  const Eigen::Array2d means = (log_ratios / static_cast<double>(catalogues.size())).exp();
  fmt::print("| Geometric mean | | | | | {:.3f} | {:.3f} |\n", means[0], means[1]);
}

void print_steady(const Catalogue& catalogue) {
  const std::vector<restock::Item> items = backtest::items_of(catalogue, Setting::fixed, 1);
  const Result result = backtest::run(items, catalogue.period);
  const auto rival_at = [&](double step) {
    return backtest::steady_outcome(items, catalogue.period, backtest::promise_at(step));
  };
  const restock::detail::Outcome usual = rival_at(backtest::kUsualStep);
  const double rival = backtest::stock_at_promise_of(rival_at);
  fmt::print("| {} | {:.1f}% | {:.1f}% | {:.3f} | {:.3f} |\n", catalogue.name,
             100 * result.units_filled, 100 * usual.filled,
             result.promised_stock * result.demand / usual.mean_stock,
             result.stock * result.demand / rival);
}

void print_steady() {
  fmt::print(
      "| Steady demand | Units filled | With `fit_history` | Stock over its | Both at 95% "
      "|\n|---|--:|--:|--:|--:|\n");
  print_steady(backtest::invent_steady("Daily, slow", Period::day, 728, 0.05, 2, 0.1));
  print_steady(backtest::invent_steady("Daily, fast", Period::day, 728, 5, 200, 0.3));
  print_steady(backtest::invent_steady("Weekly", Period::week, 156, 5, 500, 0.3));
  print_steady(backtest::invent_steady("Weekly, lumpy", Period::week, 156, 1, 50, 2.5));
  print_steady(backtest::invent_steady("Monthly", Period::month, 48, 2, 1000, 0.15));
}

/// Fractions are kilograms or metres, which do not add up with pieces.
void keep_whole_units(Catalogue& catalogue) {
  const auto has_fractions = [](const std::vector<double>& demand) {
    return std::any_of(demand.begin(), demand.end(), [](double x) { return x > std::floor(x); });
  };
  auto& all = catalogue.demand;
  all.erase(std::remove_if(all.begin(), all.end(), has_fractions), all.end());
}

}  // namespace

int main(int argc, char** argv) try {
  std::vector<Catalogue> catalogues;
  bool whole = false;
  bool overall = false;
  for (const std::string& argument : std::vector<std::string>(argv + 1, argv + argc)) {
    whole = whole || argument == "--whole";
    overall = overall || argument == "--overall";
    if (argument == "--whole" || argument == "--overall") continue;
    if (argument.rfind("--", 0) == 0)
      throw std::invalid_argument("usage: backtest [--overall] [[--whole] HISTORY]...");
    catalogues.push_back(read_catalogue(argument));
    if (std::exchange(whole, false)) keep_whole_units(catalogues.back());
  }
  if (catalogues.empty()) {
    print_steady();
  } else {
    for (const Setting setting : {Setting::fixed, Setting::mixed})
      (overall ? print_overall : print_setting)(catalogues, setting);
  }
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
