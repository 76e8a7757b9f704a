#include <random>

#include "cli/harness.hpp"
#include "table/date.hpp"

namespace harness {
namespace {

const Arguments kCosts = {"--set", "lead_time=7days",      "--set",       "order_cost=10",
                          "--set", "holding_cost=10/year", "--fill-rate", "0.95"};

Arguments costs_and(Arguments flags) {
  flags.insert(flags.end(), kCosts.begin(), kCosts.end());
  return flags;
}

/// Invented order lines of one product, from its demand on each day of two years.
template <typename Demand>
std::string order_lines(const std::string& product, const Demand& demand) {
  std::string lines;
  for (int day = 0; day < 728; ++day) {
    if (const int units = demand(day))
      lines += product + ',' + cli::date_text(44933 + day) + ',' + std::to_string(units) + '\n';
  }
  return lines;
}

const json& first_item(const json& plan, std::size_t product = 0) {
  return plan.at("products").at(product).at("warehouses").at(0);
}

}  // namespace

TEST_CASE("steady monthly totals get the fill rate that they are promised", "[cli]") {
  const json plan = parsed(pipe(
      "plan",
      "SKU,Jan-24,Feb-24,Mar-24,Apr-24,May-24,Jun-24,Jul-24,Aug-24,Sep-24,Oct-24,Nov-24,Dec-24\n"
      "A,100,104,97,101,99,103,96,100,102,98,101,99\n",
      {"--set", "lead_time=7days", "--set", "order_cost=20", "--set", "holding_cost=2/year",
       "--fill-rate", "95%"}));
  // Twelve months are too few to hit it exactly, but it must hold, and not by a wide margin.
  REQUIRE(number(plan, "/replayed_fill_rate") >= 0.945);
  REQUIRE(number(plan, "/replayed_fill_rate") < 0.97);
}

TEST_CASE("a plan takes an order cost of 0, and then orders up to a level", "[cli]") {
  const json item = first_item(
      parsed(run({"plan", kData + "orders.csv", "--set", "lead_time=7days", "--set", "order_cost=0",
                  "--set", "holding_cost=1/year", "--fill-rate", "95%", "--format", "json"})));
  REQUIRE(number(item, "/order_quantity") == 1);
  REQUIRE(number(item, "/order_up_to") == number(item, "/reorder_point") + 1);
}

TEST_CASE("a plan from lumpy order lines keeps its promise", "[cli][long]") {
  std::mt19937_64 random(1);
  std::string lines = "sku,date,qty\n";
  for (int i = 0; i < 100; ++i) {
    lines += order_lines(std::to_string(i), [&](int) {
      return random() % 30 == 0 ? 60 : random() % 8 == 0 ? 4 : 0;
    });
  }
  for (const Arguments& flags : {Arguments{}, Arguments{"--holdout"}}) {
    Arguments all = costs_and({"--shortage", "backorder"});
    all.insert(all.end(), flags.begin(), flags.end());
    const json plan = parsed(pipe("plan", lines, all));
    REQUIRE(number(plan, "/held_out_periods") == (flags.empty() ? 0 : 243));
    REQUIRE_THAT(number(plan, "/replayed_fill_rate"), within(0.95, 0.02));
    REQUIRE(std::fmod(number(first_item(plan), "/order_quantity"), 1) == 0);
    REQUIRE(std::fmod(number(first_item(plan), "/reorder_point"), 1) == 0);
  }
}

TEST_CASE("what is held out does not shape the plan, and shifts are named", "[cli]") {
  const std::string steady = "sku,date,qty\n" + order_lines("steady", [](int) { return 10; });
  const std::string lines = steady +
                            order_lines("up", [](int day) { return day < 600 ? 10 : 40; }) +
                            order_lines("was", [](int day) { return day < 500 ? 10 : 0; }) +
                            order_lines("young", [](int day) { return day < 600 ? 0 : 10; });
  const json all = parsed(pipe("plan", lines, kCosts));
  REQUIRE(first_item(all, 0).at("attention") == "");
  REQUIRE(first_item(all, 1).at("attention") == "risen");
  REQUIRE(first_item(all, 2).at("attention") == "stopped");
  // The two changes of level pass for a little of a season, which the young item shares.
  REQUIRE_THAT(number(first_item(all, 3), "/demand_mean"), within(10, 0.1));
  REQUIRE(all.at("warnings").size() == 2);
  const json held = parsed(pipe("plan", lines, costs_and({"--holdout", "25%"})));
  REQUIRE(first_item(held, 1).at("reorder_point") == first_item(held, 0).at("reorder_point"));
  REQUIRE(number(first_item(held, 1), "/replayed_fill_rate") < 0.7);
  REQUIRE(first_item(held, 3).at("attention") == "new");
  REQUIRE(first_item(held, 3).at("replayed_fill_rate").is_null());
}

TEST_CASE("an item list gives costs, targets, today's policy and the stock", "[cli]") {
  const Folder folder;
  const std::string history =
      "sku,W1,W2,W3,W4,W5,W6\n007,10,10,10,10,10,10\nB,5,5,5,5,5,5\nunlisted,1,1,1,1,1,1\n";
  const std::string items =
      "SKU,Lead Time (days),Order Cost,Weekly Holding Cost,Fill Rate,Reorder Point,Order "
      "Quantity,On Hand,On Order,=Note\n"
      "7,14,45,1,99%,100,30,-40,5,=1+1\nB,7,45,1,,,,900,,x\nunsold,7,45,1,,,,,,y\n";
  const Arguments flags = {"--items",     folder.write("items.csv", items),
                           "--fill-rate", "0.9",
                           "--shortage",  "backorder",
                           "--report",    folder.path("r.html")};
  const Outcome outcome = pipe("plan", history, flags);
  REQUIRE_THAT(outcome.err, says("\"unlisted\": in the history but not") &&
                                says("\"unsold\": in ") && says("\"007\": spelt differently"));
  const json plan = parsed(outcome);
  const json& first = first_item(plan);
  REQUIRE(number(first, "/fill_rate") >= 0.99);
  REQUIRE_THAT(number(first_item(plan, 1), "/fill_rate"), within(0.92, 0.02));
  // Reviewed daily, the position averages 115, and two weeks and half a day of demand leave before
  // it is seen.
  REQUIRE(first.at("current_fill_rate") == 1);
  REQUIRE_THAT(number(first, "/current_mean_stock"), within(115 - 10 * (2 + 0.5 / 7), 0.5));
  const double lifted = -35 + number(first, "/order_now") - number(first, "/reorder_point");
  REQUIRE((lifted > 0 && lifted <= number(first, "/order_quantity")));
  REQUIRE(first_item(plan, 1).at("order_now") == 0);
  REQUIRE(first_item(plan, 1).at("current_cost").is_null());
  REQUIRE_THAT(contents(folder.path("r.html")), says("Current policy") && says("Current stock"));
  REQUIRE_THAT(run({"plan", "-", flags[0], flags[1], flags[2], flags[3], "--format", "csv",
                    "--keep-columns"},
                   history)
                   .out,
               says(",'=Note\n") && says(",-40,5,'=1+1\n"));
  REQUIRE_THAT(refusal(pipe("plan", history, {flags[0], flags[1]})),
               says("row 3") && says("fill_rate is empty"));
}

TEST_CASE("a history's own columns give the costs", "[cli]") {
  const std::string lines =
      "sku,date,qty,price\nA,2025-01-06,9,4\nA,2025-01-07,9,0\nA,2025-01-08,9,4\nA,2025-01-09,9,"
      "1\nfree,2025-01-07,1,0\n";
  Arguments flags = {"--set", "lead_time=2days",       "--set", "order_cost=10",
                     "--set", "holding_rate=25%/year", "--set", "penalty_cost=3"};
  const Outcome outcome = pipe("plan", lines, flags);
  REQUIRE_THAT(outcome.err, says("\"free\": left out"));
  flags.insert(flags.end(), {"--set", "unit_cost=4"});
  REQUIRE(parsed(outcome).at("products").at(0) ==
          parsed(pipe("plan", lines, flags)).at("products").at(0));
  REQUIRE_THAT(refusal(pipe("plan", lines)), says("lead_time") && says("--fill-rate"));
  REQUIRE_THAT(pipe("plan", lines,
                    {"--set", "lead_time=2", "--set", "order_cost=1", "--set", "holding_cost=1",
                     "--service-level", "0.9"})
                   .err,
               says("lead times are taken in days"));
}

}  // namespace harness
