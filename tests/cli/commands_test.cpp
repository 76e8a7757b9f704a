#include "cli/harness.hpp"

namespace harness {
namespace {

json solve_sample(const std::string& name, const Arguments& flags = {}) {
  return parsed(pipe("solve", contents(kData + name), flags));
}

}  // namespace

TEST_CASE("each flag of solve has its effect", "[cli]") {
  const auto with = [](const Arguments& flags, const std::string& key) {
    return number(solve_sample("warehouses.csv", flags), "/products/0/" + key);
  };
  const double best = with({}, "total_cost");
  REQUIRE_THAT(with({}, "saving"), near(with({}, "baseline_cost") - best, 1e-12));
  REQUIRE_THAT(with({"--method", "newton"}, "total_cost"), near(best, 1e-12));
  REQUIRE(with({"--min-service-level", "0.99"}, "service_level") == 0.99);
  REQUIRE(with({"--max-service-level", "80%"}, "service_level") == 0.8);
  REQUIRE(with({"--service-level", "0.3"}, "service_level") == 0.3);
  REQUIRE(with({"--shortage", "backorder"}, "total_cost") < best);
  REQUIRE(with({"--distribution", "Log-Normal"}, "total_cost") > best);
  REQUIRE_THAT(with({"--separate-levels"}, "cost_of_sharing"),
               near(best - with({"--separate-levels"}, "total_cost"), 1e-9));
  REQUIRE_THAT(with({"--fill-rate", "0.98"}, "warehouses/2/fill_rate"), near(0.98, 1e-12));
  REQUIRE(with({"--set", "order_multiple=500"}, "warehouses/0/order_quantity") == 1500);

  const std::string file = kData + "warehouses.csv";
  REQUIRE_THAT(run({"solve", file, "--method", "newton", "--trace"}).err, says("gradient norm"));
  REQUIRE_THAT(run({"solve", file, "--trace"}).err, says("above the optimum"));
  REQUIRE_THAT(run({"solve", file, "--fill-rate", "0.98"}).err, says("penalty_cost is left out"));
  REQUIRE_THAT(run({"solve", file, "--distribution", "poisson"}).err, says("spread from its mean"));
  REQUIRE_THAT(run({"solve", file, "--set", "demand_sd=900"}).err,
               says("negative") && says("gamma"));
  REQUIRE_THAT(run({"solve", file, "--max-service-level", "0.8"}).out, says("held down"));
}

TEST_CASE("combinations that cannot work are refused", "[cli]") {
  const auto with = [](const Arguments& flags) {
    return refusal(pipe("solve", contents(kData + "warehouses.csv"), flags));
  };
  REQUIRE_THAT(with({"--fill-rate", "0.9", "--service-level", "0.9"}), says("excludes"));
  REQUIRE_THAT(with({"--separate-levels", "--method", "newton"}), says("excludes"));
  REQUIRE_THAT(with({"--method", "newton", "--distribution", "gamma"}),
               says("needs normal demand"));
  REQUIRE_THAT(with({"--shortage", "backorder", "--min-service-level", "0.2"}), says("backorders"));
  REQUIRE_THAT(with({"--min-service-level", "0.9", "--max-service-level", "0.8"}), says("exceeds"));
  REQUIRE_THAT(with({"--service-level", "95"}), says("between 0 and 1"));
  REQUIRE_THAT(with({"--distribution", "weibull"}), says("choose from"));
  REQUIRE_THAT(with({"--distribution", "empirical"}), says("samples column"));
  REQUIRE_THAT(with({"--distribution", "negative-binomial", "--set", "demand_sd=1"}),
               says("row 2") && says("use poisson"));
  REQUIRE_THAT(refusal(run({})), says("solve"));
  REQUIRE(run({"solve", "--help"}).status == 0);
}

TEST_CASE("a model that implies negative stock gives no plan", "[cli]") {
  const std::string sheet =
      "warehouse,demand,sd,lead_time,order_cost,holding_cost,penalty,distribution\nlumpy,100,600,4,"
      "5,2,1,gamma\n";
  REQUIRE_THAT(refusal(pipe("solve", sheet, {"--shortage", "backorder"})),
               says("row 2") && says("negative stock") && says("--shortage lost"));
  const json fixed =
      parsed(pipe("solve", sheet, {"--shortage", "backorder", "--service-level", "0.95"}));
  REQUIRE(fixed.at("products").at(0).at("saving").is_null());
}

TEST_CASE("a planning cost is named, adds up, and earns a warning where it is far off", "[cli]") {
  const std::string rows =
      "warehouse,demand_mean,demand_sd,lead_time,order_cost,holding_cost,penalty_cost,review_"
      "period\n"
      "small lots,10,5,20,2,1,100,1\nlarge lots,1200,100,1,9000,1,40,0.05\n";
  const Outcome outcome = pipe("solve", rows);
  const json product = parsed(outcome).at("products").at(0);
  REQUIRE(product.at("planning_cost") == true);
  for (const std::string key : {"total_cost", "true_cost"}) {
    REQUIRE_THAT(number(product, "/warehouses/0/" + key) + number(product, "/warehouses/1/" + key),
                 near(number(product, "/" + key), 1e-12));
  }
  REQUIRE_THAT(outcome.err,
               says("over 2% from the true one") && says("small lots") && !says("large lots"));
  REQUIRE_THAT(run({"solve", "-"}, rows).out, says("Planning cost per") && says("True cost"));
  REQUIRE_THAT(run({"solve", "-", "--distribution", "gamma"}, rows).out, !says("lanning"));

  const Outcome free = pipe("solve", rows, {"--set", "order_cost=0"});
  const json first = parsed(free).at("products").at(0).at("warehouses").at(0);
  REQUIRE(number(first, "/order_up_to") ==
          number(first, "/order_quantity") + number(first, "/reorder_point"));
  REQUIRE_THAT(free.err, says("orders up to a level"));
  REQUIRE(product.at("warehouses").at(0).at("order_up_to").is_null());
}

TEST_CASE("a baseline that does not fit the room loses no plan", "[cli]") {
  const json plan = parsed(pipe("solve",
                                "warehouse,demand_mean,demand_sd,lead_time,order_cost,holding_cost,"
                                "penalty_cost,review_period,max_stock\n"
                                "a,10,10,14,1,0.01,0.1,1,140\n",
                                {"--distribution", "gamma"}));
  REQUIRE(plan.at("products").at(0).at("baseline_cost").is_null());
}

TEST_CASE("a review period is a column with a unit, and its absence can earn a warning", "[cli]") {
  const std::string header =
      "warehouse,demand per day,sd per day,lead time (days),order_cost,holding_cost per "
      "day,penalty,distribution\n";
  const std::string lumpy = header + "cv3,100,300,1,100,1,20,gamma\n";
  REQUIRE_THAT(pipe("solve", lumpy).err, says("not 77%") && says("--set review_period"));
  const Arguments weekly = {"--set", "review_period=1", "--unit", "review_period=week"};
  REQUIRE(
      parsed(pipe("solve", lumpy, weekly)) ==
      parsed(pipe("solve", lumpy, {"--set", "review_period=7", "--unit", "review_period=day"})));
  REQUIRE_THAT(refusal(pipe("solve", lumpy, {"--set", "review_period=1"})),
               says("--unit review_period"));
  for (const Arguments& flags : {weekly, Arguments{"--set", "review_period=0", "--shortage",
                                                   "backorder", "--min-service-level", "0.85"}}) {
    const json seen = parsed(pipe("simulate", lumpy, flags));
    REQUIRE(seen.at("warnings").empty());
    REQUIRE_THAT(number(seen, "/warehouses/0/simulated_service_level"),
                 within(number(seen, "/warehouses/0/model_service_level"), 0.02));
  }

  const std::string slow = header + "slow,0.05,0.2236,4,10,5,500,poisson\n";
  REQUIRE_THAT(pipe("solve", slow).err, says("fractions") && says("order_multiple"));
  const json whole =
      parsed(pipe("simulate", slow, {"--set", "review_period=0", "--shortage", "backorder"}));
  REQUIRE(std::fmod(number(whole, "/warehouses/0/order_quantity"), 1) == 0);
  REQUIRE_THAT(number(whole, "/warehouses/0/model_total_cost"),
               near(number(whole, "/warehouses/0/simulated_total_cost"), 0.03));

  REQUIRE_THAT(
      pipe("solve", header + "x,100,200,1,100,1,200,normal\n", {"--set", "review_period=0"}).err,
      says("--distribution gamma"));
  REQUIRE_THAT(refusal(pipe("solve", contents(kData + "spares.csv"), {"--set", "review_period=1"})),
               says("row 4") && says("undershoot"));
  REQUIRE(run({"solve", kData + "warehouses.csv"}).err.empty());
}

TEST_CASE("max_stock is a column, and the plan says where it binds", "[cli]") {
  const std::string sheet =
      "warehouse,demand,sd,lead_time,order_cost,holding_cost,penalty,Max "
      "Stock\nfree,100,30,4,50,1,20,\ntight,100,30,4,50,1,20,540\n";
  for (const Arguments& flags :
       {Arguments{}, Arguments{"--fill-rate", "0.95"}, Arguments{"--service-level", "0.9"}}) {
    const json rows = parsed(pipe("solve", sheet, flags)).at("products").at(0).at("warehouses");
    REQUIRE((rows[0].at("limit") == "" && rows[1].at("limit") == "max_stock"));
    REQUIRE_THAT(number(rows, "/1/order_quantity") + number(rows, "/1/reorder_point"),
                 near(540, 1e-9));
  }
  REQUIRE(text(parsed(pipe("solve", sheet, {"--overflow-probability", "5%"})),
               "/products/0/warehouses/1/limit")
              .empty());
  REQUIRE_THAT(refusal(pipe("solve", sheet, {"--min-service-level", "0.999"})),
               says("\"tight\": max_stock is 540") && says("585.414"));
}

TEST_CASE("each product gets its own plan, wherever its rows are", "[cli]") {
  const std::string header =
      "product,warehouse,demand,sd,lead_time,order_cost,holding_cost,penalty\n";
  const json both =
      parsed(pipe("solve", header + "A,x,90,9,1,50,1,5\nB,x,70,30,2,50,1,90\nA,y,40,8,3,50,1,5\n"));
  const json alone = parsed(pipe("solve", header + "A,x,90,9,1,50,1,5\nA,y,40,8,3,50,1,5\n"));
  REQUIRE(both.at("products").size() == 2);
  REQUIRE(both.at("products").at(0).dump() == alone.at("products").at(0).dump());
  const json spares = solve_sample("spares.csv");
  REQUIRE(text(spares, "/products/0/warehouses/2/distribution") == "empirical");
  REQUIRE(number(spares, "/products/0/warehouses/2/order_quantity") == 30);
}

TEST_CASE("simulate reports beside the model, repeatably", "[cli]") {
  const std::string input =
      "warehouse,demand,lead_time,order_cost,holding_cost,penalty,pack size\nA,4,3,40,0.5,30,1\n";
  Arguments flags = {"--distribution", "poisson", "--shortage", "backorder"};
  const json result = parsed(pipe("simulate", input, flags));
  REQUIRE_THAT(number(result, "/warehouses/0/simulated_service_level"),
               within(number(result, "/warehouses/0/model_service_level"),
                      2 * number(result, "/warehouses/0/service_level_half_width")));
  REQUIRE(parsed(pipe("simulate", input, flags)).dump() == result.dump());
  flags.insert(flags.end(), {"--seed", "2"});
  REQUIRE(parsed(pipe("simulate", input, flags)).dump() != result.dump());
  const auto with_seed = [&](const char* seed) {
    flags.back() = seed;
    return pipe("simulate", input, flags);
  };
  REQUIRE(parsed(with_seed("010")) == parsed(with_seed("10")));
  REQUIRE(parsed(with_seed("08")) == parsed(with_seed("8")));
  REQUIRE_THAT(refusal(with_seed("-1")), says("whole number"));
}

TEST_CASE("locate reads costs or coordinates", "[cli]") {
  const Folder folder;
  const std::string stock =
      "fixed_cost,lead_time,order_cost,holding_cost,penalty_cost,latitude,longitude\n";
  const Arguments base = {
      "locate",
      "--format",
      "json",
      "--sites",
      folder.write("s.csv", "site," + stock + "A,10,1,1,2,0,0,0\nB,25,1,1,2,0,60,90\n"),
      "--customers",
      folder.write("c.csv",
                   "customer,demand_mean,demand_sd,latitude,longitude\nx,0,0,0,0\ny,4,0,0,1\n")};
  const auto with = [&](Arguments flags, const std::string& input = {}, bool terminal = false) {
    flags.insert(flags.begin(), base.begin(), base.end());
    return run(flags, input, terminal);
  };
  // Wilson's cost for y is √(2·1·4·2) = 4, and a degree of the equator is 111.195 km.
  REQUIRE_THAT(number(parsed(with({"--transport-rate", "0.5"})), "/total_cost"),
               near(10 + 4 + 2 * 111.195, 1e-6));
  const std::string costs = "site,customer,cost\nA,y,1\nB,y,9\nB,x,2\n";
  const json result = parsed(with({"--costs", "-"}, costs));
  REQUIRE_THAT(number(result, "/total_cost"), near(25 + 9 + 2 + 4, 1e-14));
  REQUIRE(result.at("assignments").dump() ==
          R"([{"customer":"x","site":"B"},{"customer":"y","site":"B"}])");

  REQUIRE_THAT(refusal(with({"--costs", "-"}, replaced(costs, "B,x,2\n", ""))),
               says("no site can serve \"x\""));
  REQUIRE_THAT(refusal(with({"--costs", "-"}, costs + "C,x,1\n")),
               says("\"C\" is not in the file of sites"));
  REQUIRE_THAT(refusal(with({"--costs", "-"}, costs + "B,x,1\n")), says("repeats row 4"));
  REQUIRE_THAT(refusal(with({})), says("--transport-rate"));
  REQUIRE_THAT(refusal(with({"--transport-rate", "1", "--set", "capacity=3"})),
               says("no design exists"));
  REQUIRE(parsed(with({"--transport-rate", "1", "--set", "must_open=yes"})).at("fixed_cost") == 35);
  REQUIRE_THAT(
      refusal(with({"--transport-rate", "1", "--set", "must_open=yes", "--max-sites", "1"})),
      says("no design exists"));
  REQUIRE((result.at("proved") == true && number(result, "/lower_bound") <= 40 &&
           number(result, "/lower_bound") >= 39.996));
  const json today = parsed(with(
      {"--costs", "-", "--current", folder.write("now.csv", "customer,site\nx,B\ny,A\n")}, costs));
  REQUIRE_THAT(number(today, "/current_cost"), near(35 + 1 + 2 + 4, 1e-14));
  REQUIRE_THAT(refusal(with({"--transport-rate", "1", "--current", "-"}, "customer,site\nx,B\n")),
               says("\"y\" has no site"));
  REQUIRE(text(parsed(with(
                   {"--costs", "-", "--max-distance", "200", "--current", folder.path("now.csv")},
                   costs + "A,x,99\n")),
               "/assignments/0/site") == "A");
  REQUIRE_THAT(refusal(with({"--transport-rate", "1", "--max-distance", "100"})), says("111.2 km"));
  REQUIRE_THAT(with({"--transport-rate", "1"}, {}, true).err,
               says("iteration 1 of 1000") && says("at least"));
  REQUIRE(with({"--transport-rate", "1"}).err.empty());
  const std::string table =
      run({"locate", "--sites", base[4], "--customers", base[6], "--transport-rate", "1"}).out;
  REQUIRE(table.rfind("Site", 0) == 0);
  REQUIRE_THAT(table, !says("\ny ") && says("--format csv"));

  REQUIRE(with({"--transport-rate", "1", "--report", folder.path("r.html")}).status == 0);
  REQUIRE_THAT(contents(folder.path("r.html")),
               says("Who is served from where") && says("B (closed)"));
}

TEST_CASE("estimate counts whole periods, empty ones included", "[cli]") {
  // Whole weeks run from 8 to 28 January, with totals 6, 0 and 12 less a return of 3.
  const std::string orders =
      "product,warehouse,date,quantity\nA,x,2024-01-24,12\nA,x,2024-01-08,2\nA,x,2024-01-05,500\n"
      "A,x,2024-01-08,4\nA,x,2024-01-28,-3\nA,x,2024-01-30,500\nB,x,2024-01-16,30\n";
  const json result = parsed(pipe("estimate", orders));
  REQUIRE_THAT(number(result, "/estimates/0/demand_mean"), near(5, 1e-14));
  REQUIRE_THAT(number(result, "/estimates/0/demand_sd"), near(std::sqrt(21), 1e-14));
  REQUIRE_THAT(number(result, "/estimates/1/demand_mean"), near(10, 1e-14));
  REQUIRE(number(parsed(pipe("estimate", orders, {"--returns", "ignore"})),
                 "/estimates/0/demand_mean") == 6);
  REQUIRE(number(parsed(pipe("estimate", orders, {"--period", "day"})), "/estimates/1/periods") ==
          26);
  REQUIRE(number(parsed(pipe("estimate", orders,
                             {"--period", "month", "--from", "2023-12-01", "--to", "2024-02-29"})),
                 "/estimates/1/demand_mean") == 10);
  REQUIRE_THAT(refusal(pipe("estimate", orders, {"--period", "month"})), says("fewer than two"));
  REQUIRE_THAT(pipe("estimate", orders + "A,x,2042-01-01,1\n").err, says("mistyped"));
  REQUIRE_THAT(run({"estimate", kData + "orders.csv"}).err, says("Descaler") && says("lumpy"));

  const Arguments costs = {"--set",  "lead_time=14",      "--unit", "lead_time=day",
                           "--set",  "order_cost=9",      "--set",  "holding_cost=1",
                           "--unit", "holding_cost=week", "--set",  "penalty_cost=9"};
  const json plan = parsed(pipe("solve", run({"estimate", "-"}, orders).out, costs));
  REQUIRE(text(plan, "/time_unit") == "week");
  REQUIRE(text(plan, "/products/1/product") == "B");
}

TEST_CASE("estimate asks when day and month cannot be told apart", "[cli]") {
  const std::string orders = "date,quantity\n01/02/2024,1\n03/02/2024,5\n";
  const auto days = [](const std::string& input, Arguments flags) {
    flags.insert(flags.end(), {"--period", "day"});
    return number(parsed(pipe("estimate", input, flags)), "/estimates/0/periods");
  };
  REQUIRE_THAT(refusal(pipe("estimate", orders)),
               says("row 2, column A") && says("--date-order dmy"));
  REQUIRE(days(orders, {"--date-order", "dmy"}) == 3);
  REQUIRE(days(orders, {"--date-order", "mdy"}) == 61);
  REQUIRE(days(orders + "13/02/2024,1\n", {}) == 13);
  REQUIRE_THAT(refusal(pipe("estimate", orders + "13/02/2024,1\n02/13/2024,1\n")),
               says("row 5") && says("another order"));
}

TEST_CASE("the number of threads changes no result", "[cli]") {
  const auto planned = [](const std::string& threads) {
    return run({"plan", kData + "seasonal.csv", "--fill-rate", "95%", "--threads", threads});
  };
  REQUIRE((planned("1").status == 0 && planned("1").out == planned("3").out));
  REQUIRE_THAT(refusal(planned("0")),
               says("--threads is \"0\", but must be a whole number from 1"));
}

}  // namespace harness
