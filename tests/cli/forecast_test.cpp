#include "cli/harness.hpp"
#include "table/date.hpp"

// The schedule, a user's own forecast, and days without stock.
namespace harness {
namespace {

Arguments usual_costs(Arguments flags = {}) {
  flags.insert(flags.end(), {"--set", "lead_time=7days", "--set", "order_cost=20", "--set",
                             "holding_cost=2/year", "--fill-rate", "95%"});
  return flags;
}

/// The 91 days up to Sunday 2024-03-31. `rest(day)` is what follows the date.
template <typename Rest>
std::string quarter_of_lines(const std::string& product, const Rest& rest) {
  std::string lines;
  for (int day = 0; day < 91; ++day)
    lines += product + ',' + cli::date_text(cli::make_date(2024, 1, 1).value() + day) + ',' +
             rest(day) + '\n';
  return lines;
}

std::string two_products() {
  const auto varying = [](int day) { return std::to_string(8 + day % 5); };
  return "product,date,quantity\n" + quarter_of_lines("A", varying) +
         quarter_of_lines("B", varying);
}

Outcome with_forecast(const std::string& forecast, Arguments flags = {},
                      const std::string& history = two_products()) {
  const Folder folder;
  flags.insert(flags.end(), {"--forecast", folder.write("forecast.csv", forecast)});
  return pipe("plan", history, usual_costs(flags));
}

const std::string kFirst = "/products/0/warehouses/0/";

}  // namespace

TEST_CASE("--ahead gives one schedule in every format", "[cli]") {
  const Folder folder;
  Arguments flags = {"plan",     kData + "seasonal.csv", "--fill-rate", "95%", "--ahead", "12",
                     "--report", folder.path("r.html"),  "--format",    "json"};
  const json plan = parsed(run(flags));
  const json& item = plan.at(json::json_pointer("/products/0/warehouses/0"));
  REQUIRE(item.at("schedule").size() == 12);
  REQUIRE(text(item, "/schedule/0/period") == "2026-01-01");
  REQUIRE(item.at("schedule").at(0).at("reorder_point") == item.at("reorder_point"));
  REQUIRE(number(item, "/schedule/6/demand_mean") > 3 * number(item, "/schedule/0/demand_mean"));
  REQUIRE((plan.at("replay") == "rolling" && plan.at("replayed_periods") == 16));
  REQUIRE(number(plan, "/replayed_mean_stock") < number(plan, "/plain_rule_mean_stock"));
  REQUIRE_THAT(contents(folder.path("r.html")), says("The schedule") && says("2026-12-01"));

  flags.back() = "csv";
  const std::string csv = run(flags).out;
  REQUIRE(std::count(csv.begin(), csv.end(), '\n') == 1 + 3 * 12);
  REQUIRE_THAT(
      csv, says("product,warehouse,period,demand_mean,order_quantity,reorder_point\n") &&
               says("Fan,main,2026-07-01," + item.at("schedule").at(6).at("demand_mean").dump()));
  flags.back() = "table";
  REQUIRE_THAT(run(flags).out,
               says("2026-12-01") && says("from the past alone") && says("moving average"));
  flags[5] = "1000";
  REQUIRE_THAT(refusal(run(flags)), says("--ahead") && says("at most 120"));
}

TEST_CASE("a short history says that its replay is in sample, and a terminal sees progress",
          "[cli]") {
  const Outcome outcome = run(usual_costs({"plan", "-"}), "sku,W1,W2,W3,W4\nA,9,12,10,11\n", true);
  REQUIRE_THAT(outcome.out, says("in sample"));
  REQUIRE_THAT(outcome.err, says("planning and replaying: "));
  REQUIRE_THAT(pipe("plan", two_products(), usual_costs()).err, !says("planning and replaying"));
}

TEST_CASE("a forecast is read in any layout and period, and spread over the plan's", "[cli]") {
  const Arguments ahead = {"--ahead", "70"};
  const json wide = parsed(with_forecast("sku,Apr-24,May-24\nA,600,930\n", ahead));
  REQUIRE_THAT(number(wide, kFirst + "schedule/29/demand_mean"), near(20.0, 1e-12));
  REQUIRE_THAT(number(wide, kFirst + "schedule/30/demand_mean"), near(30.0, 1e-12));
  REQUIRE_THAT(number(wide, kFirst + "schedule/61/demand_mean"), within(10, 0.3));
  REQUIRE_THAT(number(wide, "/products/1/warehouses/0/demand_mean"), within(10, 0.3));
  for (const char* lines : {"product,month,forecast\nA,2024-04,600\nA,2024-05,930\n",
                            "product,month,quantity\na,2024-05,930\na,2024-03,7\na,2024-04,600\n"})
    REQUIRE(parsed(with_forecast(lines, ahead)).at("products") == wide.at("products"));

  const json weekly =
      parsed(with_forecast("product,month,mean,sd\nA,2024-04,600,60\n", {"--period", "week"}));
  REQUIRE_THAT(number(weekly, kFirst + "demand_mean"), near(600.0 * 7 / 30, 1e-12));
  REQUIRE_THAT(number(weekly, kFirst + "demand_sd"), near(60 * std::sqrt(7.0 / 30), 1e-12));
  const json blank = parsed(with_forecast("sku,Apr-24,May-24\nA,,0\n", ahead));
  REQUIRE_THAT(number(blank, kFirst + "schedule/0/demand_mean"), within(10, 0.3));
  REQUIRE(number(blank, kFirst + "schedule/30/demand_mean") == 0);
  const json undated =
      parsed(with_forecast("sku,W5,W6\nA,70,70\n", {}, "sku,W1,W2,W3,W4\nA,9,12,10,11\n"));
  REQUIRE_THAT(number(undated, kFirst + "demand_mean"), near(70.0, 1e-12));
}

TEST_CASE("a forecast's plain dates are not taken for the wrong periods", "[cli]") {
  const std::string header = "sku,date,forecast\n";
  const Arguments weekly = {"--period", "week"};
  for (const char* lines : {"A,2024-04-01,620\nA,2024-05-01,560\n", "A,2024-04-01,620\n"})
    REQUIRE_THAT(refusal(with_forecast(header + lines, weekly)), says("could be days"));
  REQUIRE_THAT(with_forecast(header + "A,2024-04-01,9\nA,2025-04-01,9\nA,2026-04-01,9\n").err,
               says("count as 0"));
  const std::string one_empty =
      header + "A,2024-04-01,40\nA,2024-04-02,\nA,2024-04-03,40\nA,2024-04-04,40\n";
  REQUIRE_THAT(number(parsed(with_forecast(one_empty, {"--period", "week", "--ahead", "1"})),
                      kFirst + "schedule/0/demand_mean"),
               near(280.0, 1e-12));

  const std::string sundays =
      header + "A,2024-03-31,700\nA,2024-04-07,70\nA,2024-04-14,70\nA,2024-04-21,70\n";
  const json plan = parsed(with_forecast(sundays, {"--to", "2024-03-30", "--ahead", "8"}));
  REQUIRE_THAT(number(plan, kFirst + "schedule/6/demand_mean"), near(100.0, 1e-12));
  REQUIRE_THAT(number(plan, kFirst + "schedule/7/demand_mean"), near(10.0, 1e-12));
  REQUIRE_THAT(with_forecast(sundays).err, says("700.0 units lie before"));
  REQUIRE_THAT(refusal(with_forecast("sku,Apr-24,May-24\nA,1e300,2\n")), says("forecast is"));
}

TEST_CASE("an item that is only forecast is planned, with a warning", "[cli]") {
  const Outcome outcome = with_forecast("sku,Apr-24,May-24\nC,600,620\n");
  REQUIRE_THAT(outcome.err, says("\"C\": in ") && says("from the forecast alone"));
  const json plan = parsed(outcome);
  REQUIRE(text(plan, "/products/2/product") == "C");
  REQUIRE_THAT(number(plan, "/products/2/warehouses/0/demand_mean"), near(20.0, 1e-12));
  REQUIRE(number(plan, "/products/2/warehouses/0/demand_sd") > 0);
}

TEST_CASE("a forecast that cannot be placed is refused", "[cli]") {
  REQUIRE_THAT(refusal(with_forecast("sku,Jan-24,Feb-24\nA,1,2\n")),
               says("no forecast for 2024-04-01"));
  REQUIRE_THAT(refusal(with_forecast("sku,Apr,May\nA,1,2\n")), says("lack a year"));
  REQUIRE_THAT(refusal(with_forecast("sku,Apr-24,May-24\nA,1,-2\n")),
               says("row 2") && says("negative"));
  REQUIRE_THAT(refusal(with_forecast("sku,date,forecast\nA,2024-04-01,70\nA,2024-04-08,70\n")),
               says("could be days"));
  REQUIRE_THAT(refusal(with_forecast("date,forecast\n2024-04,70\n")),
               says("does not name one item"));
  REQUIRE_THAT(refusal(with_forecast("sku,date,price\nA,2024-04,70\n")),
               says("no column holds forecast"));
  REQUIRE_THAT(with_forecast("sku,Jun-24,Jul-24\nA,1,2\n").err, says("starts at 2024-06-01"));
}

TEST_CASE("days without stock are unknown demand, not none", "[cli]") {
  const auto lines = [](const char* header, const char* out, const char* in) {
    return std::string("product,date,quantity,") + header + '\n' +
           quarter_of_lines("A", [&](int day) { return day % 10 < 3 ? out : in; });
  };
  for (const std::string& history :
       {lines("In Stock", "0,no", "10,yes"), lines("in_stock", ",FALSE", "10,"),
        lines("InStock", "4,0.0", "10,1.0")}) {
    REQUIRE_THAT(number(parsed(pipe("plan", history, usual_costs())), kFirst + "demand_mean"),
                 near(10.0, 1e-12));
    REQUIRE_THAT(number(parsed(pipe("plan", history, usual_costs({"--period", "week"}))),
                        kFirst + "demand_mean"),
                 near(70.0, 1e-12));
    REQUIRE_THAT(number(parsed(pipe("estimate", history)), "/estimates/0/demand_mean"),
                 near(70.0, 1e-12));
  }
  // Amounts of stock are no answer.
  const auto mean_of = [](const Outcome& outcome) {
    return number(parsed(outcome), "/estimates/0/demand_mean");
  };
  REQUIRE(mean_of(pipe("estimate", lines("Stock", "0,0", "10,1"))) < 50);
  const Outcome amounts = pipe("estimate", lines("In Stock", "0,0", "10,35"));
  REQUIRE(mean_of(amounts) < 50);
  REQUIRE_THAT(amounts.err, says("\"35\" is neither yes nor no"));
  REQUIRE(mean_of(pipe("estimate", lines("Open", "0,n", "10,y"), {"--column", "in_stock=Open"})) ==
          70);
  REQUIRE_THAT(refusal(pipe("estimate", lines("In Stock", "0,no", ",yes"))),
               says("quantity is empty"));
  REQUIRE_THAT(refusal(pipe("estimate", lines("In Stock", "0,no", "0,no"))),
               says("fewer than two periods"));
}

TEST_CASE("an outsized line is named with its date, and hardly moves the plan", "[cli]") {
  const std::string steady =
      "product,date,quantity\n" + quarter_of_lines("Filter", [](int) { return "10"; });
  const Outcome outcome = pipe("plan", steady + "Filter,2024-02-15,5000\n", usual_costs());
  REQUIRE_THAT(outcome.err, says("\"Filter\" (5,010 on 2024-02-15, counted as 30)"));
  const json plan = parsed(outcome);
  REQUIRE(text(plan, kFirst + "attention") == "outsized sale");
  REQUIRE((text(plan, kFirst + "outsized_period") == "2024-02-15" &&
           number(plan, kFirst + "outsized_demand") == 5010));
  REQUIRE_THAT(number(plan, kFirst + "reorder_point"), within(62, 5));
}

TEST_CASE("every item whose store is too small is named, or skipped on request", "[cli]") {
  const std::string history =
      "sku,max_stock,W1,W2,W3,W4\nA,5,9,12,10,11\nB,900,9,12,10,11\nC,6,9,12,10,11\n";
  REQUIRE_THAT(refusal(pipe("plan", history, usual_costs())),
               says("row 2") && says("row 4") && says("the least room"));
  REQUIRE(parsed(pipe("plan", history, usual_costs({"--skip-bad-rows"}))).at("products").size() ==
          1);
}

}  // namespace harness
