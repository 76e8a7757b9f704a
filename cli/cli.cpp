#include "cli.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <restock/version.hpp>

#include "table/number.hpp"
#include "text.hpp"

namespace cli {
namespace {

/// A number that `accepts` allows. A percent sign is understood.
template <typename Target>
CLI::Option* add_number(CLI::App& app, const std::string& name, Target& target,
                        const std::string& help, bool (*accepts)(double), const std::string& rule) {
  const auto read = [&target, name, accepts, rule](const std::string& text) {
    const std::optional<double> value = read_number(text).with_point;
    if (!value || text.find(',') != std::string::npos || !accepts(*value)) {
      throw InputError(fmt::format("{} is {}, but must be {}", name, in_quotes(text), rule));
    }
    target = *value;
  };
  return app.add_option_function<std::string>(name, read, help)->type_name("NUMBER");
}

CLI::Option* add_share(CLI::App& app, const std::string& name, std::optional<double>& target,
                       const std::string& help) {
  return add_number(
      app, name, target, help, [](double x) { return x > 0 && x < 1; },
      "strictly between 0 and 1, such as 0.95 or 95%");
}

CLI::Option* add_choice(CLI::App& app, const std::string& name, std::string& target,
                        const std::string& help, const std::vector<std::string>& choices) {
  return app.add_option(name, target, help)->check(CLI::IsMember(choices));
}

void add_file_flags(CLI::App& app, Request& request) {
  add_choice(app, "--format", request.format, "How to print the result", {"table", "csv", "json"});
  app.add_option("-o,--output", request.output, "Write the result to this file")->type_name("FILE");
  const std::string group = "Reading files";
  const auto add_setting = [&](const char* name, std::vector<std::string>& target, const char* form,
                               const char* help) {
    app.add_option(name, target, help)->type_name(form)->allow_extra_args(false)->group(group);
  };
  add_setting("--column", request.reading.columns, "FIELD=HEADER", "Take a field from this column");
  add_setting("--set", request.reading.values, "FIELD=VALUE", "Give every row this value");
  add_setting("--unit", request.reading.units, "FIELD=UNIT",
              "A field's unit of time: day, week, month, year");
  add_choice(app, "--decimal", request.reading.decimal, "The decimal mark", {"point", "comma"})
      ->group(group);
  app.add_option("--encoding", request.reading.encoding,
                 "For a file that is not Unicode or Windows-1252")
      ->group(group);
}

void add_model_flags(CLI::App& app, Request& request) {
  add_share(app, "--min-service-level", request.min_service_level,
            "The lowest level allowed (0.5)");
  add_share(app, "--max-service-level", request.max_service_level,
            "The highest level allowed (0.999999999)");
  add_choice(app, "--shortage", request.shortage, "What happens to unmet demand (lost)",
             {"lost", "backorder"});
}

void add_plan_flags(CLI::App& app, Request& request) {
  app.add_option("FILE", request.file, "One row per warehouse; - for standard input")->required();
  add_model_flags(app, request);
  app.add_option("--distribution", request.distribution,
                 "normal, gamma, lognormal, uniform, truncated-normal, poisson, negative-binomial "
                 "or empirical")
      ->type_name("NAME");
  CLI::Option* method =
      add_choice(app, "--method", request.method, "newton solves in all variables at once (auto)",
                 {"auto", "newton"});
  CLI::Option* trace = app.add_flag("--trace", request.trace,
                                    "Show the solver's work: every iteration with --method newton");
  CLI::Option* separate = app.add_flag("--separate-levels", request.separate_levels,
                                       "Give each warehouse its own level")
                              ->excludes(method, trace);
  CLI::Option* fixed = add_share(app, "--service-level", request.service_level,
                                 "Fix the level, and optimise the quantities");
  CLI::Option* target = add_share(app, "--fill-rate", request.fill_rate,
                                  "Meet this fill rate, in place of a penalty cost");
  for (CLI::Option* goal : {fixed, target}) {
    goal->excludes(method, trace, separate, app.get_option("--min-service-level"),
                   app.get_option("--max-service-level"));
  }
  fixed->excludes(target);
  add_file_flags(app, request);
}

void add_seed(CLI::App& app, Request& request) {
  app.add_option("--seed", request.seed, "The same seed gives the same result (1)")
      ->check(CLI::NonNegativeNumber.description(""));
}

void add_report(CLI::App& app, Request& request) {
  app.add_option("--report", request.report, "Also write a page to show")->type_name("FILE.html");
}

void add_locate_flags(CLI::App& app, Request& request) {
  app.add_option("--sites", request.sites, "One row per candidate site")
      ->type_name("FILE")
      ->required();
  app.add_option("--customers", request.customers, "One row per customer")
      ->type_name("FILE")
      ->required();
  CLI::Option* costs =
      app.add_option("--costs", request.costs, "One row per allowed site and customer")
          ->type_name("FILE");
  add_number(
      app, "--transport-rate", request.transport_rate, "Cost per unit and kilometre",
      [](double x) { return x >= 0; }, "0 or more")
      ->excludes(costs);
  add_number(
      app, "--time-limit", request.time_limit, "Stop after this many seconds (60)",
      [](double x) { return x > 0; }, "positive");
  app.add_option("--iterations", request.iterations, "Stop each stage after this many (1000)")
      ->check(CLI::Range(0, 1000000000).description(""));
  add_seed(app, request);
  add_model_flags(app, request);
  add_report(app, request);
  add_file_flags(app, request);
}

void add_estimate_flags(CLI::App& app, Request& request) {
  app.add_option("FILE", request.file, "One row per order line; - for standard input")->required();
  add_choice(app, "--period", request.period, "The unit of the estimates (week)",
             {"day", "week", "month"});
  add_choice(app, "--date-order", request.date_order, "How to read 01/02/03",
             {"dmy", "mdy", "ymd"});
  app.add_option("--from", request.from, "The first day that the history covers")
      ->type_name("DATE");
  app.add_option("--to", request.to, "The last day that it covers")->type_name("DATE");
  add_choice(app, "--returns", request.returns, "What to do with negative quantities (net)",
             {"net", "ignore"});
  add_file_flags(app, request);
}

int fail(std::ostream& err, std::string_view message, int status) {
  for (const std::string_view line : split(message, "\n"))
    err << "error: " << printable(line) << '\n';
  return status;
}

}  // namespace

int run(std::vector<std::string> arguments, const Streams& streams) {
  CLI::App app("Order quantities, reorder points and a shared service level, at least cost.",
               "restock");
  Request request;
  try {
    app.set_version_flag("--version", fmt::format("restock {}.{}.{}", RESTOCK_VERSION_MAJOR,
                                                  RESTOCK_VERSION_MINOR, RESTOCK_VERSION_PATCH));
    app.require_subcommand(0, 1);
    const auto add_command = [&](const char* name, const char* help,
                                 void (*command)(const Request&, const Streams&)) -> CLI::App& {
      return *app.add_subcommand(name, help)->callback([&, command] { command(request, streams); });
    };
    CLI::App& solve =
        add_command("solve", "Find the cheapest plan for a file of warehouses", run_solve);
    add_report(solve, request);
    add_plan_flags(solve, request);
    CLI::App& simulate =
        add_command("simulate", "Run that plan against random demand", run_simulate);
    add_seed(simulate, request);
    simulate.add_option("--cycles", request.cycles, "Order cycles per warehouse (20000)")
        ->check(CLI::Range(400, 1000000000).description(""));
    add_plan_flags(simulate, request);
    add_locate_flags(
        add_command("locate", "Choose sites and assign customers, with stock counted in",
                    run_locate),
        request);
    add_estimate_flags(
        add_command("estimate", "Turn order lines into means and deviations", run_estimate),
        request);

    std::reverse(arguments.begin(), arguments.end());  // CLI11 reads a vector from its back.
    app.parse(arguments);
    if (!app.get_subcommands().empty()) return 0;
    streams.err << app.help();
    return 2;
  } catch (const CLI::Success& done) {
    return app.exit(done, streams.out, streams.err);
  } catch (const CLI::ParseError& error) {
    return fail(streams.err, std::string(error.what()) + "; see --help", 2);
  } catch (const InputError& error) {
    return fail(streams.err, error.what(), 2);
  } catch (const std::invalid_argument& error) {
    return fail(streams.err, error.what(), 2);
  } catch (const std::exception& error) {
    return fail(streams.err, error.what(), 1);
  }
}

}  // namespace cli
