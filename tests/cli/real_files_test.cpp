// The ways in which files from real systems mislead. All inputs are invented.
#include "cli/harness.hpp"
#include "table/period.hpp"

namespace harness {
namespace {

/// A line for each of four weeks, with the date in place of @.
std::string four_weeks(const std::string& header, const std::string& lines) {
  std::string file = header + '\n';
  for (const char* date : {"2025-01-06", "2025-01-19", "2025-01-26", "2025-02-02"})
    file += replaced(lines, "@", date) + '\n';
  return file;
}

std::vector<double> means(const std::string& file, const Arguments& flags = {}) {
  const json result = parsed(pipe("estimate", file, flags));
  std::vector<double> all;
  for (const json& item : result.at("estimates")) all.push_back(item.at("demand_mean"));
  return all;
}

std::string warnings(const std::string& command, const std::string& file,
                     const Arguments& flags = {}) {
  std::string all;
  const json result = parsed(pipe(command, file, flags));
  for (const json& warning : result.at("warnings")) all += warning.get<std::string>();
  return all;
}

using Means = std::vector<double>;
const std::string kWeekly =
    "product,Weekly Demand,Weekly Demand SD,order_cost,Annual Holding Rate,penalty_cost,";

}  // namespace

TEST_CASE("keys are found, and one that is not used earns a warning", "[cli]") {
  for (const char* header :
       {"StockCode,Plant,InvoiceDate,Qty", "Artikel,Lager,Datum,Menge",
        "Código Artículo,Almacén,Fecha,Cantidad", "Produit,Entrepôt,Date de commande,Quantité"})
    REQUIRE(means(four_weeks(header, "A,x,@,10\nA,y,@,500\nB,y,@,7")) == Means{10, 500, 7});
  REQUIRE_THAT(warnings("estimate", four_weeks("ZZ9,date,qty", "17,@,10\n42,@,500")),
               says("looks like a key") && says("product=ZZ9"));
  REQUIRE_THAT(warnings("estimate", four_weeks("sku,Region,date,qty", "A,x,@,10\nA,y,@,500")),
               says("warehouse=Region"));
  REQUIRE(warnings("estimate", four_weeks("sku,Invoice,Customer,Rate,date,qty",
                                          "A,i@,x,1.5,@,1\nA,j@,y,2.5,@,5"))
              .empty());
  const std::string named = four_weeks("Name,Item,Date,Qty", "Shop,A,@,10\nCafe,A,@,10");
  REQUIRE_THAT(warnings("estimate", named), says("--set warehouse=main"));
  REQUIRE(means(named, {"--set", "warehouse=main"}) == Means{20});
  REQUIRE_THAT(warnings("estimate", four_weeks("sku,date,qty", "5.01235E+12,@,1")),
               says("rounded the code"));
  REQUIRE_THAT(warnings("estimate", four_weeks("sku,date,qty", "00731,@,1\n731,@,1")),
               says("leading zeros"));
  REQUIRE_THAT(refusal(pipe("estimate", "Tuote;Pvm\na;b\n")), says("\"Tuote\", \"Pvm\""));
}

TEST_CASE("what is not demand is not counted as demand", "[cli]") {
  REQUIRE(means(four_weeks("sku,date,Sales,Units Shipped", "A,@,250.00,10")) == Means{10});
  REQUIRE_THAT(refusal(pipe("estimate", four_weeks("sku,date,Sales", "A,@,$250"))),
               says("is money"));
  const std::string plain = four_weeks("sku,date,qty", "A,@,10");
  REQUIRE(means(plain + "A,2025-01-24,5000\nA,2025-01-27,-5000\n") == Means{10});
  REQUIRE_THAT(pipe("estimate", plain + "A,2025-01-27,-17\n").err, says("7 units are discarded"));
  REQUIRE(means(plain + "A,2025-01-24,500\nA,2025-01-27,-496\n", {"--returns", "cancel"}) ==
          Means{11});
  const std::string issues = four_weeks("sku,date,qty", "A,@,-20");
  REQUIRE(means(issues) == Means{20});
  REQUIRE_THAT(refusal(pipe("estimate", issues + "A,2025-01-16,200\n")), says("--ledger"));
  REQUIRE(means(issues + "A,2025-01-16,200\n", {"--ledger"}) == Means{20});
  const std::string mixed = four_weeks("sku,date,qty,Stat,UOM", "A,@,10,Shipped,EA") +
                            "A,2025-01-24,400,Cancelled,EA\nA,2025-01-17,2,Shipped,BOX\n";
  REQUIRE_THAT(warnings("estimate", mixed), says("Stat!=Cancelled") && says("mixes units"));
  REQUIRE(means(mixed, {"--where", "stat!=cancelled", "--where", "UOM=EA"}) == Means{10});
  REQUIRE_THAT(refusal(pipe("estimate", mixed, {"--where", "colour=red"})), says("no effect"));
}

TEST_CASE("a late launch is named, and can be left out", "[cli]") {
  const std::string file =
      "sku,W1,W2,W3,W4,W5,W6,W7,W8,W9,W10,W11,W12\nnew,,,,,,,-,0,90,110,90,110\nstray,1,0,0,1,0,0,"
      "90,110,90,110,90,110\n";
  REQUIRE_THAT(warnings("estimate", file), says("\"new\", \"stray\"") && says("--from-launch"));
  REQUIRE(means(file, {"--from-launch"}) == Means{100, 100});
}

TEST_CASE("totals are counted in their own periods", "[cli]") {
  for (const auto& [unit, labels] : std::vector<std::pair<std::string, Arguments>>{
           {"week", {"2020-W52", "2020-W53", "2021W01", "KW 2/2021"}},
           {"week", {"45663", "45670", "45677", "45684"}},
           {"month", {"2024-11", "12/2024", "202501", "Févr 2025"}},
           {"month", {"Nov-24", "Dec-24", "Jan-25", "Feb-25"}},
           {"month", {"2025-01-31", "2025-02-28", "2025-03-31", "2025-04-30"}},
           {"month", {"2025-01-02", "2025-02-03", "2025-03-03", "2025-04-01"}},
           {"quarter", {"2024-Q3", "Q4 2024", "2025Q1", "2025-Q2"}}}) {
    CAPTURE(labels);
    std::string lines = "sku,date,qty\n";
    std::string header = "sku";
    for (std::size_t i = 0; i < 4; ++i) {
      lines += "A," + labels[i] + (i == 3 ? ",18\n" : ",10\n");
      header += ',' + labels[i];
    }
    const json result = parsed(pipe("estimate", lines));
    REQUIRE(text(result, "/time_unit") == unit);
    REQUIRE(number(result, "/estimates/0/demand_mean") == 12);
    REQUIRE(number(result, "/estimates/0/demand_sd") == 4);
    if (labels[0] != "45663")
      REQUIRE(parsed(pipe("estimate", header + ",Total\nA,10,10,10,18,48\n")).at("estimates") ==
              result.at("estimates"));
  }
  const json scaled = parsed(pipe("estimate", "sku,Week 1,Week 2\nA,7,7\n", {"--period", "month"}));
  REQUIRE_THAT(number(scaled, "/estimates/0/demand_mean"), near(365.0 / 12, 1e-14));
  REQUIRE(number(scaled, "/estimates/0/demand_sd") == 0);
  REQUIRE(means("sku,Nov,Dec,Jan\nA,1,2,6\n") == Means{3});
  REQUIRE_THAT(refusal(pipe("estimate", "sku,Jan,Feb,Apr\nA,1,2,6\n")), says("does not follow"));
  REQUIRE_THAT(refusal(pipe("estimate", "sku,2025-01,2025-03\nA,1,2\n")), says("2 months after"));
  REQUIRE_THAT(refusal(pipe("estimate", "sku,Jan,Feb\nA,1,2\nA,3,4\n")), says("repeats row 2"));
  REQUIRE(cli::date_text(cli::first_day(
              cli::Grain::week, cli::read_period("2025-W01").value().number)) == "2024-12-30");
  REQUIRE_FALSE(cli::read_period("2025-W53"));
}

TEST_CASE("item lists are read as they come", "[cli]") {
  const auto plan = [](const std::string& file, const Arguments& flags = {}) {
    return parsed(pipe("solve", file, flags)).at("products");
  };
  const json clean = plan(kWeekly + "unit_cost,lead time (weeks)\nA,100,20,5000,25%,5,10,2\n");
  const json erp = plan(kWeekly +
                        "Unit Price,Standard Cost,Lead Time (working days),,\nA,100,20,\"CRC "
                        "5,000.00\",25%,5,40,10,10,,ask\n");
  for (const char* key : {"/0/total_cost", "/0/warehouses/0/reorder_point"})
    REQUIRE_THAT(number(erp, key), near(number(clean, key), 1e-14));
  REQUIRE(plan(kWeekly + "unit_cost\nA,100,20,5000,25%,5,10\n", {"--set", "lead_time=2 weeks"}) ==
          clean);
  const std::string gaps =
      kWeekly + "unit_cost,lead time (weeks)\nB,1,1,1,25%,5,0,2\nA,100,20,5000,25%,5,10,2\n";
  REQUIRE_THAT(refusal(pipe("solve", gaps)),
               says("column G") && says("unit_cost is 0") && says("--skip-bad-rows"));
  REQUIRE(plan(gaps + "C,1,1,1,25%,5,1,\n", {"--skip-bad-rows"}) == clean);
  REQUIRE_THAT(warnings("solve", gaps + "C,1,1,1,25%,5,1,\n", {"--skip-bad-rows"}),
               says("row 2") && says("row 4"));
  REQUIRE_THAT(refusal(pipe("solve", gaps, {"--skip-bad-rows", "--set", "order_cost=0"})),
               says("--set order_cost"));
  REQUIRE(means(four_weeks("sku,date,qty", "A,@,10") + "A,NA,30\n", {"--skip-bad-rows"}) ==
          Means{10});

  const std::string header = "sku,demand,sd,lead_time,order_cost,holding_cost";
  const json levels = plan(header + ",Service Level\nA,40,12,9,60,2,99%\nB,40,12,9,60,2,90\n");
  REQUIRE_THAT(number(levels, "/0/warehouses/0/reorder_point"),
               near(360 + 36 * 2.3263478740408408, 1e-12));
  REQUIRE_THAT(number(levels, "/1/warehouses/0/reorder_point"),
               near(360 + 36 * 1.2815515655446004, 1e-12));
  REQUIRE(plan(header + "\nA,40,12,9,60,2\n", {"--service-level", "0.99"}).at(0) == levels.at(0));
  const std::string rarely =
      warnings("solve", header + "\nA,100,10,4,500,0.1\n", {"--fill-rate", "0.95"});
  REQUIRE_THAT(rarely, says("nearly every cycle") && !says("over 5%"));
  REQUIRE_THAT(warnings("solve", header + ",penalty\nA,0.02,0.2,2,10,5,300\n"),
               says("order_multiple"));
  REQUIRE(number(plan(header + "\nA,0.05,0.3,2,20,0.5\n",
                      {"--fill-rate", "0.95", "--distribution", "negative-binomial"}),
                 "/0/warehouses/0/safety_stock") == 0);
}

}  // namespace harness
