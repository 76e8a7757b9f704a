#include "cli/harness.hpp"

namespace hub_test {

using namespace harness;

const std::string kRows =
    "product,warehouse,demand,sd,lead_time,order_cost,holding_cost,penalty_cost\n"
    "A,North,40,30,2,120,0.03,4\nA,<DC>,,,21,900,0.02,\nA,South,65,45,3,120,0.03,4\n"
    "B,<DC>,0,0,10,300,0.02,0\nB,North,5,4,2,50,0.03,4\n";
const Arguments kHub{"--hub", "<DC>", "--shortage", "backorder"};

TEST_CASE("solve gives each product's hub apart from its warehouses", "[cli]") {
  const Outcome outcome = pipe("solve", kRows, kHub);
  REQUIRE_THAT(outcome.err, says("planned as gamma") && says("continuous review"));
  const json product = parsed(outcome)["products"][0];
  REQUIRE((text(product, "/hub/warehouse") == "<DC>" && product["warehouses"].size() == 2 &&
           text(product, "/warehouses/1/warehouse") == "South"));
  const double rows =
      number(product, "/warehouses/0/total_cost") + number(product, "/warehouses/1/total_cost");
  REQUIRE_THAT(number(product, "/total_cost"),
               near(rows + number(product, "/hub/total_cost"), 1e-12));
  REQUIRE((number(product, "/saving") > 0 && number(product, "/warehouses/0/mean_wait") > 0 &&
           product["proved_optimal"] == false));
}

TEST_CASE("simulate runs a hub's network", "[cli][long]") {
  const json result = parsed(pipe("simulate", kRows, kHub));
  REQUIRE((result["warehouses"].size() == 3 && result["hubs"].size() == 2));
  for (const json& hub : result["hubs"])
    REQUIRE_THAT(number(hub, "/simulated_network_cost"),
                 near(number(hub, "/model_network_cost"), 0.02));
  for (const json& row : result["warehouses"])
    REQUIRE_THAT(number(row, "/simulated_fill_rate"),
                 within(number(row, "/model_fill_rate"), 0.01));
}

TEST_CASE("the report draws the network, and names stay text", "[cli]") {
  const Folder folder;
  REQUIRE(pipe("solve", kRows, {"--hub", "<DC>", "--report", folder.path("hub.html")}).status == 0);
  REQUIRE_THAT(contents(folder.path("hub.html")),
               says("The hub and its warehouses") && says("often right") && !says("<DC>"));
}

TEST_CASE("a product without demand, or with a bad hub, does not spoil the others", "[cli]") {
  const Outcome idle =
      run({"solve", "-", "--hub", "<DC>"}, replaced(kRows, "B,North,5,4", "B,North,0,0"));
  REQUIRE_THAT(idle.out, says("this plan saves") && !says("nan"));
  const Outcome skipped =
      pipe("solve", replaced(kRows, "0,0,10,", "0,0,x,"), {"--hub", "<DC>", "--skip-bad-rows"});
  REQUIRE(parsed(skipped)["products"].size() == 1);
  REQUIRE_THAT(skipped.err, says("hub's row is skipped") && says("not a number"));
}

TEST_CASE("rows that do not suit a hub are refused by name", "[cli]") {
  const auto refused = [](const std::string& from, const std::string& to) {
    return refusal(pipe("solve", replaced(kRows, from, to), kHub));
  };
  REQUIRE_THAT(refused("<DC>", "Plant"), says("no row of standard input has that warehouse"));
  REQUIRE_THAT(refused("B,<DC>,0,0", "B,East,3,1"), says("\"B\" has no row for the hub"));
  REQUIRE_THAT(refused("B,North,5,4,2,50,0.03,4\n", ""), says("no warehouse to supply"));
  REQUIRE_THAT(refused("B,<DC>,0,0", "B,<DC>,7,1"), says("row 5") && says("must be empty or 0"));
  REQUIRE_THAT(refused("A,South,65", "A,South,"), says("is empty"));
  REQUIRE_THAT(refusal(pipe("solve", kRows, {"--hub", "<DC>", "--distribution", "lognormal"})),
               says("not covered with a hub"));
  REQUIRE_THAT(refusal(pipe("solve", kRows, {"--hub", "<DC>", "--budget", "5"})), says("--hub"));
}

}  // namespace hub_test
