#include <ostream>

#include "commands/plan_view.hpp"
#include "output/destination.hpp"
#include "output/json.hpp"

namespace cli {
namespace {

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
  json.field("shortage", view.request.shortage);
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

}  // namespace

void run_solve(const Request& request, const Streams& streams) {
  Destination destination(streams.out, request.output, request.report, {request.file});
  Log log(streams.err);
  Reader reader(request.reading, kWarehouseFields, streams.in, log);
  const WarehouseFile file(request.file, model_choice(request), reader);
  const Plans plans = make_plans(file, request, log);
  const PlanView view{file, plans, request};

  if (destination.wants_report()) destination.write_report(solve_report(view, log));
  if (request.format == "json") {
    write_json(destination.result(), view, log);
  } else if (request.format == "csv") {
    write_csv(destination.result(), view.flat(), {0, file.rows().size()});
  } else {
    write_table(destination.result(), view);
  }
  destination.commit();
}

}  // namespace cli
