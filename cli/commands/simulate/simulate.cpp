#include <fmt/format.h>

#include <cmath>
#include <ostream>
#include <restock/planning/simulate_policy.hpp>

#include "commands/simulate/comparison.hpp"
#include "input/warehouses/distributions.hpp"
#include "output/destination.hpp"
#include "output/json.hpp"
#include "text.hpp"

namespace cli {
namespace {

struct SimulateFlags {
  std::string file;
  std::uint64_t seed = 1;
  int cycles = 20000;
  GoalFlags goal;
  FileFlags files;

  void declare(const Command& command) {
    command.text("FILE", file, "", "One row per warehouse; - for standard input").required();
    command.seed(seed);
    command.count("--cycles", cycles, 400, "Order cycles per warehouse (20000)");
    goal.declare(command);
    files.declare(command);
  }
};

Comparison compare(const WarehouseList& file, const Product& product,
                   const restock::Network<>& network, std::size_t index, const Policy& policy,
                   const SimulateFlags& flags, Log& log) try {
  const WarehouseRow& row = file.rows()[index];
  // Each product gets its own streams, as each warehouse does.
  const restock::SimulatedPolicy run = restock::simulate_policy(
      network, static_cast<Eigen::Index>(index - product.first), policy,
      row.demand().family == "empirical" ? std::nullopt
                                         : std::optional(reviewed_family(row.demand().family)),
      {flags.seed + (std::uint64_t{product.first} << 32U), flags.cycles});
  if (run.other_shape) {
    log.warn(
        "the simulated demand has the row's mean and deviation, but not the shape of its "
        "distribution",
        file.subject(index));
  }
  if (run.policy.order_quantity != policy.order_quantity) {
    log.warn(
        "the order quantity is rounded to whole units, for the model as well; --set "
        "order_multiple=1 plans whole units",
        file.subject(index));
  }
  return {product.name, row.name, run.policy, run.simulated};
} catch (const restock::InvalidField& error) {
  log.error(fmt::format("{}: {} {}", file.sheet().where(file.rows()[index].row, error.field()),
                        error.field(), error.rule()));
  return {};
}

Grid columns(const std::vector<Comparison>& rows) {
  Grid grid{{"product", rows.front().product.empty() ? "" : "Product",
             [&rows](std::size_t i) { return rows[i].product; }},
            {"warehouse", "Warehouse", [&rows](std::size_t i) { return rows[i].warehouse; }},
            {"order_quantity", "", [&rows](std::size_t i) { return rows[i].model.order_quantity; }},
            {"reorder_point", "", [&rows](std::size_t i) { return rows[i].model.reorder_point; }}};
  using Simulation = restock::Simulation<>;
  using Model = const restock::Performance<>&;
  const auto add = [&](const std::string& key, const std::string& title, double (*model)(Model),
                       restock::Measurement<> Simulation::*measured) {
    const bool percent = key.find("cost") == std::string::npos;
    grid.push_back({"model_" + key, title,
                    [&rows, model](std::size_t i) { return model(rows[i].model.expected); },
                    percent});
    grid.push_back({"simulated_" + key, title.empty() ? "" : "simulated",
                    [&rows, measured](std::size_t i) { return (rows[i].simulated.*measured).mean; },
                    percent});
    grid.push_back(
        {key + "_half_width", title.empty() ? "" : "±",
         [&rows, measured](std::size_t i) { return (rows[i].simulated.*measured).half_width; },
         percent});
  };
  add(
      "service_level", "Service level", [](Model m) { return m.service_level; },
      &Simulation::service_level);
  add(
      "fill_rate", "Fill rate", [](Model m) { return m.fill_rate; }, &Simulation::fill_rate);
  add(
      "ordering_cost", "", [](Model m) { return m.cost.ordering; }, &Simulation::ordering_cost);
  add(
      "holding_cost", "", [](Model m) { return m.cost.cycle + m.cost.safety; },
      &Simulation::holding_cost);
  add(
      "penalty_cost", "", [](Model m) { return m.cost.penalty; }, &Simulation::penalty_cost);
  add(
      "total_cost", "Cost", [](Model m) { return m.cost.total(); }, &Simulation::total_cost);
  return grid;
}

std::vector<Comparison> compare_apart(const WarehouseList& file, const Plans& plans,
                                      const SimulateFlags& flags, Log& log) {
  std::vector<Comparison> comparisons;
  for (const Product& product : file.products()) {
    const restock::Network<> network = file.network(product);
    for (std::size_t i = product.first; i < product.last; ++i) {
      if (is_unstocked(file.rows()[i], plans.policies[i])) continue;
      comparisons.push_back(compare(file, product, network, i, plans.policies[i], flags, log));
    }
  }
  if (comparisons.empty()) log.error("the plan stocks nothing, so there is nothing to simulate");
  return comparisons;
}

/// Hubs go apart from the warehouses.
void write_json(JsonWriter& json, const Grid& grid, const std::vector<Comparison>& rows) {
  for (const bool hubs : {false, true}) {
    std::vector<std::size_t> chosen;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].network.has_value() == hubs) chosen.push_back(i);
    }
    if (chosen.empty()) continue;
    json.array(hubs ? "hubs" : "warehouses", {0, chosen.size()},
               [&](JsonWriter& object, std::size_t k) { object.fields(grid, chosen[k]); });
  }
}

void run_simulate(const SimulateFlags& flags, const Streams& streams) {
  Destination destination(streams.out, flags.files.output, {}, {flags.file});
  Log log(streams.err);
  const std::string fields = warehouse_fields(flags.goal);
  Reader reader(flags.files.reading, fields, streams.in, log);
  Sheet sheet(flags.file, fields, reader);
  const WarehouseList file = read_warehouses(sheet, model_choice(flags.goal));
  const Plans plans = make_plans(file, flags.goal, log);
  const std::vector<Comparison> comparisons =
      plans.hubs.empty() ? compare_apart(file, plans, flags, log)
                         : compare_with_hubs(file, plans, {flags.seed, flags.cycles}, log);
  log.throw_if_errors();
  log.flush_warnings();

  Grid grid = columns(comparisons);
  if (!plans.hubs.empty()) add_hub_columns(grid, comparisons);
  const Rows all{0, comparisons.size()};
  std::ostream& out = destination.result();
  if (flags.files.format == "json") {
    JsonWriter json(out, file.time_unit());
    write_json(json, grid, comparisons);
    json.finish(log.warnings());
  } else if (flags.files.format == "csv") {
    write_csv(out, grid, all);
  } else {
    write_text(out, grid, all);
    out << "\nEach figure of the model is followed by the simulated one and its 95% interval. "
           "Costs are"
        << per_time(file.time_unit()) << ".\n";
  }
  destination.commit();
}

}  // namespace

Subcommand simulate_command(const Streams& streams) {
  return subcommand("simulate", "Run that plan against random demand", run_simulate, streams);
}

}  // namespace cli
