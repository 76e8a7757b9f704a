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
  write_text(out, view.with_review(view.flat()), {0, view.file.rows().size()});
  out << '\n';
  if (view.plans.products.size() == 1) {
    for (const std::string& line : view.summary(0)) out << line << '\n';
  } else {
    write_text(out, view.products(), {0, view.plans.products.size()});
    out << '\n' << view.total_summary() << '\n';
  }
  if (view.plans.joint) view.plans.joint->write_text(out << '\n');
}

void run_solve(const SolveFlags& flags, const Streams& streams) {
  Destination destination(streams.out, flags.files.output, flags.report, {flags.file});
  Log log(streams.err);
  const std::string fields = warehouse_fields(flags.goal);
  Reader reader(flags.files.reading, fields, streams.in, log);
  Sheet sheet(flags.file, fields, reader);
  WarehouseList file = read_warehouses(sheet, model_choice(flags.goal));
  file.keep_names();
  sheet.forget_cells();
  const Plans plans = make_plans(file, flags.goal, log);
  log.flush_warnings();
  const PlanView view{file, plans, flags.goal};

  if (destination.wants_report()) destination.write_report(solve_report(view, log));
  if (flags.files.format == "json") {
    JsonWriter json(destination.result(), file.time_unit());
    const Grid grid = view.with_review(view.warehouses());
    view.write_products(json,
                        [&](JsonWriter& object, std::size_t row) { object.fields(grid, row); });
    json.finish(log.warnings());
  } else if (flags.files.format == "csv") {
    write_csv(destination.result(), view.with_review(view.flat()), {0, file.rows().size()});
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
