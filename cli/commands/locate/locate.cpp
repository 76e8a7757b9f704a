#include <fmt/format.h>

#include <cmath>
#include <ostream>
#include <restock/location/locate.hpp>
#include <set>

#include "commands/locate/design_view.hpp"
#include "output/destination.hpp"
#include "output/json.hpp"
#include "text.hpp"

namespace cli {
namespace {

struct LocateFlags {
  LocateFiles places;
  std::optional<double> time_limit = 60;
  std::optional<double> gap = 1e-4;
  int iterations = 1000;
  std::uint64_t seed = 1;
  ModelFlags model;
  std::string report;
  FileFlags files;

  void declare(const Command& command) {
    command.text("--sites", places.sites, "FILE", "One row per candidate site").required();
    command.text("--customers", places.customers, "FILE", "One row per customer").required();
    const Flag costs =
        command.text("--costs", places.costs, "FILE", "One row per allowed site and customer");
    command
        .number("--transport-rate", places.transport_rate, kNotNegative,
                "Cost per unit and kilometre")
        .excludes({costs});
    command.number("--max-distance", places.max_distance, kNotNegative,
                   "Serve no customer from further, in kilometres");
    command.text("--current", places.current, "FILE",
                 "Each customer's site today, to price and to start from");
    command.count("--max-sites", places.max_sites, 1, "Open at most this many sites");
    command.number("--gap", gap,
                   {[](double x) { return x >= 0 && x < 1; }, "at least 0 and under 1"},
                   "Stop when the design is proved within this share (0.01%)");
    command.number("--time-limit", time_limit, kPositive, "Stop after this many seconds (60)");
    command.count("--iterations", iterations, 0, "Stop each stage after this many (1000)");
    command.seed(seed);
    model.declare(command);
    command.report(report);
    files.declare(command);
  }
};

restock::Design<> search(const Places& places, const LocateFlags& flags, const Streams& streams) {
  restock::LocateOptions<> options{flags.model.levels(), flags.seed, flags.iterations,
                                   *flags.time_limit};
  options.gap = *flags.gap;
  options.start = places.current_sites;
  for (std::size_t k = 0; k < options.start.size(); ++k) {  // Today's sites may be too far.
    const auto costs = places.problem.transport().col(static_cast<Eigen::Index>(k));
    if (!std::isfinite(costs[options.start[k]])) costs.minCoeff(&options.start[k]);
  }
  double next_shown = 0;
  if (streams.err_is_terminal) {
    options.progress = [&](const restock::LocateProgress<>& now) {
      if (now.seconds < next_shown) return true;
      next_shown = now.seconds + 0.1;
      streams.err << fmt::format("\r\x1b[K{}: iteration {} of {}, best {}, at least {}, {:.1f} s",
                                 now.stage == 1 ? "locating" : "locating and stocking",
                                 now.iteration, flags.iterations, amount_text(now.best_cost),
                                 amount_text(now.lower_bound), now.seconds)
                  << std::flush;
      return true;
    };
  }
  restock::Design<> design = restock::locate(places.problem, options);
  if (streams.err_is_terminal) streams.err << "\r\x1b[K";
  if (design.verdict == restock::Verdict::none_exists) {
    throw InputError(
        "no design exists that keeps every capacity, max_stock, must_open and --max-sites; loosen "
        "one, or add a site");
  }
  if (design.verdict == restock::Verdict::none_found) {
    throw std::runtime_error(
        "no design was found that keeps every limit, though one may exist; raise --time-limit and "
        "--iterations, or loosen a limit");
  }
  require_converged(design.plan.status);
  return design;
}

double current_cost(const Places& places, const LocateFlags& flags, Log& log) {
  if (places.current_sites.empty()) return kUnknown;
  const restock::Network<> network = places.problem.network(places.current_sites);
  const std::set open(places.current_sites.begin(), places.current_sites.end());
  double cost = places.current_transport;
  for (Eigen::Index i = 0; i < network.size(); ++i) {
    const restock::Site<>& site = places.problem.sites()[at(i)];
    if (site.must_open || open.count(i) > 0) cost += site.fixed_cost;
    if (network.warehouse(i).demand_mean > site.capacity)
      log.warn("today's assignment exceeds the capacity, and is priced as if it did not",
               in_quotes(places.sites[at(i)].name));
  }
  try {
    return cost + restock::solve(network, flags.model.levels()).cost.total();
  } catch (const restock::InvalidField& error) {
    log.warn(
        fmt::format("today's assignment has no price, since {} {}", error.field(), error.rule()),
        in_quotes(places.sites[at(error.index())].name));
    return kUnknown;
  }
}

void run_locate(const LocateFlags& flags, const Streams& streams) {
  if (flags.places.costs.empty() && !flags.places.transport_rate) {
    throw InputError(
        "give transport costs with --costs FILE, or --transport-rate per unit and kilometre");
  }
  Destination destination(
      streams.out, flags.files.output, flags.report,
      {flags.places.sites, flags.places.customers, flags.places.costs, flags.places.current});
  Log log(streams.err);
  Reader reader(flags.files.reading, kLocateFields, streams.in, log);
  const Places places = read_places(flags.places, flags.model.kind(), reader);
  const restock::Design<> design = search(places, flags, streams);
  if (design.stopped_early)
    log.warn(
        "--time-limit cut the search short, so another run may give another design, and another "
        "saving");
  const DesignView view(places, design, current_cost(places, flags, log), log);
  log.flush_warnings();

  if (destination.wants_report())
    destination.write_report(view.report(flags.model.levels(), flags.seed, log));
  std::ostream& out = destination.result();
  if (flags.files.format == "json") {
    JsonWriter json(out, places.time_unit);
    json.fields(view.totals(), 0);
    json.array("sites", view.sites(), view.open_rows());
    json.array("assignments", view.assignments(), view.customer_rows());
    json.finish(log.warnings());
  } else if (flags.files.format == "csv") {
    write_csv(out, view.assignments(), view.customer_rows());
  } else {
    write_text(out, view.sites(), view.open_rows());
    out << '\n';
    for (const std::string& line : view.summary()) out << line << '\n';
    out << "--format csv, --format json and --report list each customer's site.\n";
  }
  destination.commit();
}

}  // namespace

Subcommand locate_command(const Streams& streams) {
  return subcommand("locate", "Choose sites and assign customers, with stock counted in",
                    run_locate, streams);
}

}  // namespace cli
