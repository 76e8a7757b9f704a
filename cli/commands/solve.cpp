#include <ostream>

#include "commands/plan_view.hpp"
#include "output/destination.hpp"
#include "output/json.hpp"

namespace cli {
namespace {

struct SolveFlags {
  std::string file;
  std::string report;
  GoalFlags goal;
  FileFlags files;

  void declare(const Command& command) {
    command.text("FILE", file, "", "One row per warehouse; - for standard input").required();
    command.report(report);
    goal.declare(command);
    files.declare(command);
  }
};

void write_table(std::ostream& out, const PlanView& view) {
  write_text(out, view.flat(), {0, view.file.rows().size()});
  out << '\n';
  if (view.plans.products.size() == 1) {
    for (const std::string& line : view.summary(0)) out << line << '\n';
    return;
  }
  write_text(out, view.products(), {0, view.plans.products.size()});
  out << '\n' << view.total_summary() << '\n';
}

void write_json(std::ostream& out, const PlanView& view, const Log& log) {
  const Grid products = view.products();
  const Grid warehouses = view.warehouses();
  JsonWriter json(out, view.file.time_unit());
  json.field("shortage", view.goal.model.shortage);
  json.field("total_cost", view.total_cost().total());
  json.open_array("products");
  for (std::size_t i = 0; i < view.plans.products.size(); ++i) {
    json.open_object();
    json.fields(products, i);
    json.array("warehouses", warehouses, view.rows_of(i));
    json.close();
  }
  json.close();
  json.finish(log.warnings());
}

void run_solve(const SolveFlags& flags, const Streams& streams) {
  Destination destination(streams.out, flags.files.output, flags.report, {flags.file});
  Log log(streams.err);
  Reader reader(flags.files.reading, kWarehouseFields, streams.in, log);
  const WarehouseFile file(flags.file, model_choice(flags.goal), reader);
  const Plans plans = make_plans(file, flags.goal, log);
  const PlanView view{file, plans, flags.goal};

  if (destination.wants_report()) destination.write_report(solve_report(view, log));
  if (flags.files.format == "json") {
    write_json(destination.result(), view, log);
  } else if (flags.files.format == "csv") {
    write_csv(destination.result(), view.flat(), {0, file.rows().size()});
  } else {
    write_table(destination.result(), view);
  }
  destination.commit();
}

}  // namespace

Subcommand solve_command(const Streams& streams) {
  return subcommand("solve", "Find the cheapest plan for a file of warehouses", run_solve, streams);
}

}  // namespace cli
