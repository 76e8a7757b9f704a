#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <ostream>
#include <restock/location/locate.hpp>
#include <restock/solve/baseline.hpp>
#include <set>

#include "commands/model_fit.hpp"
#include "commands/policies.hpp"
#include "input/places/places.hpp"
#include "output/destination.hpp"
#include "output/json.hpp"
#include "output/page.hpp"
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

std::size_t at(Eigen::Index index) { return static_cast<std::size_t>(index); }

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
  require_converged(design.plan);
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

/// A design as grids and sentences.
class DesignView {
 public:
  DesignView(const Places& places, const restock::Design<>& design, double current_cost, Log& log)
      : places_(places),
        design_(design),
        current_cost_(current_cost),
        network_(places.problem.network(design.site_of)),
        customers_(places.sites.size(), 0) {
    for (const Eigen::Index site : design.site_of) ++customers_[at(site)];
    for (Eigen::Index site = 0; site < network_.size(); ++site) {
      if (customers_[at(site)] == 0 && !places.problem.sites()[at(site)].must_open) continue;
      open_.push_back(at(site));
      policies_.push_back(policy_of(network_, design.plan, site));
      check_fit(
          network_, site, policies_.back(), Promise::level,
          [&] { return in_quotes(places.sites[at(site)].name); }, log);
    }
  }

  bool is_proved() const { return design_.verdict == restock::Verdict::proved; }
  double gap() const {
    return design_.total_cost() > 0 ? 1 - design_.lower_bound / design_.total_cost() : 0;
  }

  Rows open_rows() const { return {0, open_.size()}; }
  Rows customer_rows() const { return {0, places_.customers.size()}; }

  Grid totals() const {
    const auto figure = [](const char* key, const char* title, Value value, bool percent = false) {
      return Column{key, title, [value](std::size_t) { return value; }, percent};
    };
    return {figure("open_sites", "Open sites", open_.size()),
            figure("service_level", "Service level", design_.plan.service_level, true),
            figure("total_cost", "Total cost", design_.total_cost()),
            figure("fixed_cost", "", design_.fixed_cost),
            figure("transport_cost", "", design_.transport_cost),
            figure("inventory_cost", "", design_.plan.cost.total()),
            figure("two_step_cost", "", design_.two_step_cost),
            figure("saving", "Saving", design_.two_step_cost - design_.total_cost()),
            figure("stopped_early", "", design_.stopped_early),
            figure("lower_bound", "", design_.lower_bound),
            figure("gap", "Gap to the bound", gap(), true),
            figure("proved", "", is_proved()),
            figure("current_cost", "Today's cost", current_cost_)};
  }

  Grid sites() const {
    Grid grid{{"site", "Site",
               [this](std::size_t i) { return std::string_view(places_.sites[open_[i]].name); }},
              {"customers", "Customers", [this](std::size_t i) { return customers_[open_[i]]; }},
              {"demand_mean", "Demand",
               [this](std::size_t i) { return network_.warehouses()[open_[i]].demand_mean; }},
              {"demand_sd", "",
               [this](std::size_t i) { return network_.warehouses()[open_[i]].demand_sd; }},
              {"fixed_cost", "",
               [this](std::size_t i) { return places_.problem.sites()[open_[i]].fixed_cost; }}};
    add_policy_columns(grid, policies_);
    grid.back().key = "inventory_cost";
    grid.back().title = "Inventory cost";
    add_limit_column(grid, policies_);
    return grid;
  }

  Grid assignments() const {
    return {{"customer", "Customer",
             [this](std::size_t k) { return std::string_view(places_.customers[k].name); }},
            {"site", "Site", [this](std::size_t k) {
               return std::string_view(places_.sites[at(design_.site_of[k])].name);
             }}};
  }

  std::vector<std::string> summary() const {
    std::vector<std::string> lines{
        fmt::format("Open {} of {} sites, at a shared service level of {}{}.", open_.size(),
                    places_.sites.size(), percent_text(design_.plan.service_level),
                    bound_text(design_.plan.bound)),
        fmt::format("Cost{}: {} (fixed {}, transport {}, inventory {}).",
                    per_time(places_.time_unit), amount_text(design_.total_cost()),
                    amount_text(design_.fixed_cost), amount_text(design_.transport_cost),
                    amount_text(design_.plan.cost.total())),
        fmt::format("{}: no design costs under {}, a gap of {:.2g}%.",
                    is_proved() ? "Proved" : "Not proved", amount_text(design_.lower_bound),
                    100 * gap()),
        fmt::format("Locating first and stocking afterwards costs {}; this design {}.",
                    amount_text(design_.two_step_cost),
                    saving_text(design_.total_cost(), design_.two_step_cost))};
    if (std::isnan(current_cost_)) return lines;
    const std::size_t moved = std::inner_product(design_.site_of.begin(), design_.site_of.end(),
                                                 places_.current_sites.begin(), std::size_t{0},
                                                 std::plus<>(), std::not_equal_to<>());
    lines.push_back(
        fmt::format("Today's assignment, at its best stock plan, costs {}; this design moves {} of "
                    "{} customers, and {}.",
                    amount_text(current_cost_), moved, design_.site_of.size(),
                    saving_text(design_.total_cost(), current_cost_)));
    return lines;
  }

  std::string report(const LocateFlags& flags, const Log& log) const {
    Page page("Network design");
    page.figures(totals(), 0);
    for (const std::string& line : summary()) page.paragraph(line);
    if (places_.has_coordinates) {
      page.charts({map()});
    } else {
      page.paragraph("For a map, give the sites and the customers latitude and longitude columns.");
    }
    const restock::Plan<>& plan = design_.plan;
    const restock::Plan<> classical = restock::baseline(network_, flags.model.levels());
    std::vector<svg::Bar> bars = cost_bars(plan.cost);
    bars.insert(bars.begin(),
                {{"Fixed", design_.fixed_cost}, {"Transport", design_.transport_cost}});
    page.charts({cost_curve(network_, flags.model.levels(),
                            {{"Optimum", {plan.service_level, plan.cost.total()}},
                             {"Baseline", {classical.service_level, classical.cost.total()}}},
                            places_.time_unit),
                 svg::bar_chart("Costs by kind", bars)});
    page.heading("Policies");
    page.table(sites(), open_rows());
    page.heading("Assignments");
    page.table(assignments(), customer_rows());
    std::vector<std::string> assumptions =
        model_assumptions(network_.shortage(), places_.time_unit,
                          std::any_of(open_.begin(), open_.end(), [&](std::size_t i) {
                            return network_.warehouses()[i].review_period.has_value();
                          }));
    assumptions.insert(
        assumptions.end(),
        {"Customers' demands are normal and independent. Each is served from one site.",
         "The baseline in the chart stocks the same sites with Wilson's quantities at the "
         "classical level.",
         fmt::format("The search ran from seed {}. The bound holds for every design and every "
                     "allowed level.",
                     flags.seed)});
    return page.finish(assumptions, log);
  }

 private:
  std::string map() const {
    std::vector<svg::MapSite> sites;
    for (const Place& site : places_.sites)
      sites.push_back({site.name, {site.longitude, site.latitude}, {}});
    for (std::size_t k = 0; k < places_.customers.size(); ++k) {
      const Place& customer = places_.customers[k];
      sites[at(design_.site_of[k])].customers.push_back(
          {customer.name, {customer.longitude, customer.latitude}});
    }
    return svg::assignment_map(sites);
  }

  const Places& places_;
  const restock::Design<>& design_;
  double current_cost_;
  restock::Network<> network_;
  std::vector<std::size_t> customers_;  ///< Per site.
  std::vector<std::size_t> open_;
  std::vector<Policy> policies_;
};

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

  if (destination.wants_report()) destination.write_report(view.report(flags, log));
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
