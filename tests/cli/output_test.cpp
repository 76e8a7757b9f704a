#include <sys/resource.h>
#include <map>
#include <regex>

#include <csignal>

#include "cli/harness.hpp"
#include "output/grid.hpp"

namespace harness {
namespace {

const std::string kOddNames =
    "product,warehouse,demand,sd,lead_time,order_cost,holding_cost,penalty\n"
    "<b>&,=1+1,90,9,1,50,1,5\n"
    "P,\"a\x1b[2J\xc2\x9b\"\"b;\",90,9,1,50,1,5\n";

/// Every key of `kept` is in `now`, with the same value. More keys may have come.
void check_kept(const json& kept, const json& now, const char* corrected = "") {
  const std::regex may_differ(std::string(".*/(") + corrected + ")");
  const json leaves = kept.flatten();
  for (const auto& leaf : leaves.items()) {
    INFO(leaf.key());
    const json& value = now.at(json::json_pointer(leaf.key()));
    if (std::regex_match(leaf.key(), may_differ)) {
      REQUIRE((value.is_number() == leaf.value().is_number() &&
               value.is_boolean() == leaf.value().is_boolean()));
    } else if (leaf.value().is_number()) {
      const auto expected = leaf.value().get<double>();
      REQUIRE_THAT(value.get<double>(), near(expected, 1e-7) || within(expected, 1e-6));
    } else if (!leaf.value().is_null() && leaf.key().rfind("/warnings", 0) != 0) {
      REQUIRE(value.dump() == leaf.value().dump());
    }
  }
}

}  // namespace

TEST_CASE("names stay text in every format", "[cli]") {
  const Folder folder;
  for (const char* format : {"table", "csv", "json"}) {
    const Outcome outcome =
        run({"solve", "-", "--format", format, "--trace", "--report", folder.path("r.html")},
            kOddNames);
    REQUIRE(outcome.status == 0);
    REQUIRE_THAT(outcome.out + outcome.err, !says("\x1b") && !says("\xc2\x9b"));
  }
  REQUIRE_THAT(contents(folder.path("r.html")), says("&#60;b&#62;&#38;") && !says("<b>&") &&
                                                    !says("\x1b") && !says("<script") &&
                                                    says("Baseline"));
  REQUIRE_THAT(run({"solve", "-", "--format", "csv"}, kOddNames).out,
               says(",'=1+1,") && says("\"\"b;\","));
  REQUIRE(text(parsed(pipe("solve", kOddNames)), "/products/1/warehouses/0/warehouse") ==
          "a\x1b[2J\xc2\x9b\"b;");
  REQUIRE(text(parsed(pipe("solve", replaced(kOddNames, "=1", "'=1"))),
               "/products/0/warehouses/0/warehouse") == "=1+1");
  REQUIRE_THAT(refusal(pipe("solve", replaced(kOddNames, ",90,", ",\x1b[0m,"))), !says("\x1b"));
}

TEST_CASE("no first character makes a name a formula", "[cli]") {
  for (const std::string name : {"=A1", "+A1", "-A1", "@A1"}) {
    const Outcome outcome =
        run({"solve", "-", "--format", "csv"},
            "warehouse,demand_mean,demand_sd,lead_time,order_cost,holding_cost,penalty_cost\n" +
                name + ",9,1,1,1,1,9\n");
    REQUIRE_THAT(outcome.out, says(",'" + name + ','));
  }
}

TEST_CASE("a long result, written by several threads, is whole and in order", "[cli]") {
  std::string sheet = "product,demand,sd,lead_time,order_cost,holding_cost,penalty\n";
  for (int i = 0; i < 1500; ++i)
    sheet += 'P' + std::to_string(i) + ',' + std::to_string(i + 1) +
             (i % 300 == 0 ? ",900" : ",0") + ",1,50,1,5\n";
  const json result = parsed(pipe("solve", sheet));
  std::istringstream csv(run({"solve", "-", "--format", "csv"}, sheet).out);
  std::istringstream table(run({"solve", "-"}, sheet).out);
  std::string line;
  std::getline(csv, line);
  std::getline(table, line);
  const std::size_t width = line.size();
  for (std::size_t i = 0; i < 1500; ++i) {
    const std::string name = 'P' + std::to_string(i);
    REQUIRE(result.at("products").at(i).at("product") == name);
    REQUIRE((std::getline(csv, line) && line.rfind(name + ',', 0) == 0));
    REQUIRE((std::getline(table, line) && line.rfind(name + ' ', 0) == 0 && line.size() == width));
  }
  REQUIRE_THAT(result.at("warnings").dump(), says(R"(\"P600\" at \"main\" and 2 more)"));
}

TEST_CASE("amounts are rounded as printf rounds them", "[cli]") {
  for (int i = 200; i < 19999; ++i) {
    std::array<char, 32> expected{};
    std::snprintf(expected.data(), expected.size(), "%.1f", i * 0.05);
    REQUIRE(cli::amount_text(i * 0.05) == expected.data());
  }
  REQUIRE(cli::amount_text(-1234567.25) == "-1,234,567.2");
  REQUIRE(cli::amount_text(0.012345) == "0.0123");
}

TEST_CASE("an output never replaces an input", "[cli]") {
  const Folder folder;
  const std::string input = folder.write("in.csv", kOddNames);
  std::filesystem::create_symlink(input, folder.path("link"));
  std::filesystem::create_hard_link(input, folder.path("twin"));
  for (const std::string& target :
       {input, folder.path("./in.csv"), folder.path("link"), folder.path("twin")}) {
    REQUIRE_THAT(refusal(run({"solve", input, "--report", target})), says("is an input"));
    REQUIRE_THAT(refusal(run({"solve", input, "--output", target})), says("is an input"));
  }
  REQUIRE_THAT(refusal(run({"solve", input, "-o", folder.path("x"), "--report", folder.path("x")})),
               says("same file"));
  REQUIRE_THAT(refusal(run({"solve", input, "-o", folder.path("no/x")})), says("does not exist"));
  REQUIRE(contents(input) == kOddNames);
}

TEST_CASE("a file is written whole or not at all", "[cli]") {
  const Folder folder;
  const std::string old = folder.write("plan.txt", "old");
  const Arguments arguments = {"solve", "-", "--output", old};
  REQUIRE(run(arguments, "nonsense").status == 2);

  // A limit on file size fails a write part of the way through, as a full disk does.
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  const rlimit small{100, limit.rlim_max};
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  setrlimit(RLIMIT_FSIZE, &small);
  const Outcome full = run(arguments, kOddNames);
  setrlimit(RLIMIT_FSIZE, &limit);
  REQUIRE(full.status == 1);
  REQUIRE_THAT(full.err, says("cannot write"));
  REQUIRE(contents(old) == "old");
  REQUIRE(folder.files() == 1);

  REQUIRE(run(arguments, kOddNames).out.empty());
  REQUIRE(contents(old) == run({"solve", "-"}, kOddNames).out);

  std::istringstream in(kOddNames);
  std::ofstream closed;
  std::ostringstream err;
  REQUIRE(cli::run({"solve", "-", "--report", folder.path("r.html")}, {in, closed, err}) == 1);
  REQUIRE(folder.files() == 1);
}

TEST_CASE("figures for people keep the digits that matter", "[cli]") {
  REQUIRE(cli::amount_text(-1234567.84) == "-1,234,567.8");
  REQUIRE(cli::amount_text(0.01234) == "0.0123");
  REQUIRE(cli::percent_text(0.945) == "94.50%");
  REQUIRE(cli::percent_text(0.999993) == "99.99930%");
}

TEST_CASE("format version 1 still opens, and its keys keep their meaning", "[cli]") {
  const std::string kept = RESTOCK_SOURCE_DIR "/tests/data/format_1/";
  const std::vector<std::pair<std::string, Arguments>> runs = {
      {"solve", {"solve", kept + "warehouses.csv"}},
      {"separate", {"solve", kept + "spares.csv", "--separate-levels", "--shortage", "backorder"}},
      {"sheet",
       {"solve", kept + "sheet.csv", "--unit", "holding_rate=year", "--fill-rate", "0.98"}},
      {"locate",
       {"locate", "--sites", kept + "sites.csv", "--customers", kept + "customers.csv",
        "--transport-rate", "0.008"}},
      {"estimate", {"estimate", kept + "orders.csv"}}};
  for (auto [name, arguments] : runs) {
    arguments.insert(arguments.end(), {"--format", "json"});
    check_kept(json::parse(contents(kept + name + ".json")), parsed(run(arguments)));
  }
  // The figures are random, so here only the keys are kept.
  const json simulated =
      parsed(run({"simulate", kept + "warehouses.csv", "--cycles", "400", "--format", "json"}));
  const json keys = json::parse(contents(kept + "simulate.json")).flatten();
  for (const auto& leaf : keys.items()) REQUIRE(simulated.contains(json::json_pointer(leaf.key())));
}

TEST_CASE("the files and keys that 1.1 added keep their meaning", "[cli]") {
  const std::string old = RESTOCK_SOURCE_DIR "/tests/data/format_1/";
  const std::string kept = RESTOCK_SOURCE_DIR "/tests/data/release_1_1/";
  const std::vector<std::pair<std::string, Arguments>> runs = {
      {"plan", {"plan", old + "orders.csv", "--items", kept + "items.csv", "--fill-rate", "0.98"}},
      {"periods", {"plan", kept + "periods.xlsx", "--holdout"}},
      {"solve", {"solve", kept + "warehouses.csv", "--overflow-probability", "0.01"}},
      {"locate",
       {"locate", "--sites", kept + "sites.csv", "--customers", old + "customers.csv", "--current",
        kept + "current.csv", "--transport-rate", "0.008", "--max-sites", "3", "--max-distance",
        "600", "--gap", "0"}}};
  // 1.1 priced lost sales under review as backorders, and its rows did not add up. These figures
  // are corrected. Policies of normal demand are as they were. The figures of `plan` are estimates,
  // and its replays are now on unseen periods.
  const char* figures = "safety_stock|expected_shortage|safety_stock_cost|inventory_cost|fill_rate";
  const std::string costs =
      std::string(figures) +
      "|total_cost|expected_penalty|cost_gap|proved_optimal|baseline_cost|saving";
  const std::string policies =
      costs +
      "|service_level|order_quantity|reorder_point|order_now|ordering_cost|cycle_stock_"
      "cost|promised_fill_rate|replayed_.*|current_.*|demand_mean|demand_sd";
  const std::map<std::string, const char*> corrected = {{"plan", policies.c_str()},
                                                        {"periods", policies.c_str()},
                                                        {"solve", costs.c_str()},
                                                        {"locate", figures}};
  for (auto [name, arguments] : runs) {
    arguments.insert(arguments.end(), {"--format", "json"});
    check_kept(json::parse(contents(kept + name + ".json")), parsed(run(arguments)),
               corrected.at(name));
  }
}

TEST_CASE("the files and keys that 1.2 added keep their meaning", "[cli]") {
  const std::string kept = RESTOCK_SOURCE_DIR "/tests/data/release_1_2/";
  // No proof fixes the figures of a search or a forecast, so they may improve. What was read may
  // not change.
  const std::string open =
      "(?!(product|warehouse|period|position|room|overall_fill_rate|periods|dead_stock_value)$)[^/"
      "]*";
  const std::vector<std::pair<std::string, Arguments>> runs = {
      {"hub", {"solve", kept + "hub.csv", "--hub", "Central", "--fill-rate", "0.98"}},
      {"hub_simulated",
       {"simulate", kept + "hub.csv", "--hub", "Central", "--fill-rate", "0.98", "--cycles", "400",
        "--threads", "1"}},
      {"together",
       {"solve", kept + "range.csv", "--fill-rate", "0.99", "--overall", "units", "--min-fill-rate",
        "0.7", "--budget", "20000", "--room", "North=12"}},
      {"plan",
       {"plan", kept + "history.csv", "--items", kept + "items.csv", "--forecast",
        kept + "forecast.csv", "--fill-rate", "0.95", "--ahead", "1", "--max-cover", "200"}},
      {"in_stock", {"estimate", kept + "lines.csv", "--period", "day"}}};
  for (auto [name, arguments] : runs) {
    arguments.insert(arguments.end(), {"--format", "json"});
    check_kept(json::parse(contents(kept + name + ".json")), parsed(run(arguments)),
               name == "in_stock" ? "" : open.c_str());
  }
}

}  // namespace harness
