#include <restock/solve/solve.hpp>

#include "cli/harness.hpp"
#include "table/date.hpp"
#include "table/number.hpp"

namespace harness {
namespace {

const std::string kHeader =
    "warehouse,demand_mean,demand_sd,lead_time,order_cost,holding_cost,penalty_cost\n";
const std::string kClean =
    kHeader + "North,1200,240,2,1000,0.5,20\nMálaga,800,200,3,1500,1.25,20\n";

std::string utf16(const std::string& clean, bool big) {
  std::string bytes;
  for (const char c : replaced(clean, "á", "\xe1"))
    bytes += big ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

}  // namespace

TEST_CASE("the command prints the library's plan", "[cli]") {
  const auto plan = restock::solve(
      restock::Network<>({{1200, 240, 2, 1000, 0.5, 20}, {800, 200, 3, 1500, 1.25, 20}}));
  const Outcome outcome = pipe("solve", kClean);
  REQUIRE(outcome.err.empty());
  const json result = parsed(outcome);
  REQUIRE(text(result, "/products/0/product").empty());
  REQUIRE(text(result, "/products/0/warehouses/1/warehouse") == "Málaga");
  REQUIRE_THAT(number(result, "/products/0/service_level"), near(plan.service_level, 1e-14));
  REQUIRE_THAT(number(result, "/products/0/total_cost"), near(plan.cost.total(), 1e-14));
  REQUIRE_THAT(number(result, "/products/0/warehouses/1/order_quantity"),
               near(plan.order_quantity[1], 1e-14));
  REQUIRE_THAT(number(result, "/products/0/warehouses/1/reorder_point"),
               near(plan.reorder_point[1], 1e-14));
}

TEST_CASE("files as people save them give the same plan", "[cli]") {
  const std::string semicolons = replaced(kClean, ",", ";");
  const std::string commas = replaced(semicolons, ".", ",");
  const std::vector<std::string> forms = {
      "\xef\xbb\xbf" + kClean,
      "\xff\xfe" + utf16(kClean, false),
      "\xfe\xff" + utf16(kClean, true),
      utf16(kClean, false),
      replaced(kClean, "á", "\xe1"),
      replaced(kClean, "\n", "\r\n"),
      replaced(kClean, "\n", "\r"),
      kClean.substr(0, kClean.size() - 1),
      kClean + "\x1a",
      replaced(kClean, "á", "a\u0301"),
      semicolons,
      replaced(kClean, ",", "\t"),
      "sep=^\n" + replaced(kClean, ",", "^"),
      replaced(replaced(kClean, "North", "\"North\""), "240", " \"240\" "),
      replaced(replaced(kClean, ",20\n", ",20,\"a, b\nc \"\"d\"\"\"\n"), "penalty_cost",
               "penalty_cost,remark"),
      commas,
      replaced(commas, "1200", "1.200"),
      replaced(commas, "1200", "1\u202f200,00"),
      replaced(kClean, "1200", "\"1,200\""),
      replaced(kClean, "1200", "1'200"),
      replaced(replaced(kClean, "1000", "\"$1,000.00\""), "0.5", "$ .5"),
      replaced(commas, "1000", "1.000 €"),
      replaced(replaced(kClean, "1200", "1.2E+03"), "0.5", "5e-1"),
      replaced(kClean, ",", " ,\u00a0"),
      "\"Plan\" for May, draft\n\n" + kClean,
      replaced(kClean, "\n", "\n,,,,,,\n\n"),
      ',' + replaced(replaced(kClean, ",", ",,"), "\n", ",\n,"),
      "Penalty,id,HOLDING COST,order-cost,Lead Time,Std "
      "Dev,AvgDemand,Depot\n20,1,0.5,1000,2,240,1200,North\n20,2,1.25,1500,3,200,800,Málaga\n",
  };
  const json clean = parsed(pipe("solve", kClean));
  for (const std::string& form : forms) {
    CAPTURE(form);
    REQUIRE(parsed(pipe("solve", form)).dump() == clean.dump());
  }
  REQUIRE_THAT(pipe("solve", forms[4]).err, says("Windows-1252"));
  REQUIRE_THAT(pipe("solve", forms.back()).err,
               says("demand_sd from \"Std Dev\"") && says("not used: column B \"id\""));
  REQUIRE(text(parsed(pipe("solve", replaced(kClean, "á", "\xe1"), {"--encoding", "cp1251"})),
               "/products/0/warehouses/1/warehouse") == "Mбlaga");
}

TEST_CASE("a last letter that could take an accent is kept", "[cli]") {
  const std::string sheet =
      "demand_mean,demand_sd,lead_time,order_cost,holding_cost,penalty_cost,warehouse\n1,1,1,1,1,1,"
      "Hanoi";
  REQUIRE(text(parsed(pipe("solve", sheet, {"--encoding", "cp1258"})),
               "/products/0/warehouses/0/warehouse") == "Hanoi");
}

TEST_CASE("one name typed in two ways does not split a product silently", "[cli]") {
  const auto with_products = [](const std::string& first, const std::string& second) {
    return pipe("solve", "product," + replaced(replaced(kClean, "North", first + ",North"),
                                               "Málaga", second + ",Málaga"));
  };
  const Outcome clean = with_products("Café set", "Café set");
  REQUIRE(parsed(clean).at("products").size() == 1);
  for (const char* same : {"Cafe\u0301 set", "Café\u00a0set"}) {
    REQUIRE(with_products("Café set", same).out == clean.out);
  }
  for (const char* alike : {"CAFÉ SET", "Café  set.", "Ｃａｆé set", "Cafe set"}) {
    const Outcome outcome = with_products("Café set", alike);
    REQUIRE(parsed(outcome).at("products").size() == 2);
    REQUIRE_THAT(outcome.err, says("(row 2)") && says("(row 3): the names look alike"));
  }
  REQUIRE(with_products("Rod 1.5", "Rod 15").err.empty());
  REQUIRE(with_products("ガス", "カス").err.empty());
  REQUIRE(with_products("мой", "мои").err.empty());
  REQUIRE(with_products("कल", "कुल").err.empty());
  REQUIRE_THAT(refusal(with_products("Café set", "Caf\xe9 set")), says("line 3 is not UTF-8"));
}

TEST_CASE("an ambiguous file is refused, with its place and the remedy", "[cli]") {
  const std::string doubtful = kHeader + "North,\"1,200\",240,2,1000,1,20\n";
  REQUIRE_THAT(refusal(pipe("solve", doubtful)),
               says("row 2, column B") && says("1200 or 1.2") && says("--decimal"));
  REQUIRE(pipe("solve", doubtful, {"--decimal", "point"}).out ==
          pipe("solve", replaced(doubtful, "\"1,200\"", "1200")).out);
  REQUIRE(pipe("solve", doubtful, {"--decimal", "comma"}).out ==
          pipe("solve", replaced(doubtful, "\"1,200\"", "1.2")).out);
  REQUIRE_THAT(refusal(pipe("solve", replaced(kHeader + "A,1.200,240,2,1000,1,20\n", ",", ";"))),
               says("--decimal"));
  REQUIRE_THAT(refusal(pipe("solve", replaced(kClean, "0.5", "\"0,5\""))),
               says("one mark in a column"));

  const std::string twice =
      replaced(replaced(kClean, ",20\n", ",20,7\n"), "penalty_cost", "penalty_cost,Demand");
  REQUIRE_THAT(refusal(pipe("solve", twice)),
               says("B \"demand_mean\", H \"Demand\"") && says("--column demand_mean="));
  REQUIRE(pipe("solve", twice, {"--column", "demand_mean=demand_mean"}).out ==
          pipe("solve", kClean).out);
  REQUIRE_THAT(refusal(pipe("solve", replaced(kClean, "Málaga", "North"))),
               says("row 3, column A") && says("repeats row 2"));
  REQUIRE_THAT(refusal(pipe("solve", kClean + "Total,2100,450,6,2600,1.85,41\n")),
               says("row 4") && says("delete the row"));
  REQUIRE_THAT(refusal(pipe("solve", kClean + ",2000,440,5,2500,1.75,40\n")),
               says("row 4") && says("name is missing"));
  REQUIRE_THAT(refusal(pipe("solve", replaced(kClean, "1200", "1,200"))),
               says("row 2") && says("8 cells"));
  REQUIRE_THAT(
      refusal(pipe("solve", replaced(replaced(replaced(kClean, ",20\n", ",20,\n"), "1200", "1,200"),
                                     "penalty_cost", "penalty_cost,min_order"))),
      says("9 cells"));
  REQUIRE_THAT(refusal(pipe("solve", replaced(replaced(kClean, "1000", "$1000"), "1500", "€1500"))),
               says("one currency"));
  REQUIRE_THAT(refusal(pipe("solve", replaced(kClean, "240", "20%"))), says("percentage"));
}

TEST_CASE("several errors are reported at once", "[cli]") {
  REQUIRE_THAT(refusal(pipe("solve", replaced(replaced(kClean, "240", "n/a"), "1500", ""))),
               says("row 2, column C") && says("row 3, column E"));
  REQUIRE_THAT(refusal(pipe("solve", replaced(replaced(kClean, "240", "(240)"), "1500", "0"))),
               says("demand_sd is -240") && says("order_cost is 0"));
  REQUIRE_THAT(refusal(pipe("solve", replaced(kClean, "240", ""))),
               says("row 2, column C") && says("empty"));
}

TEST_CASE("what is not a table, or is too large, is refused", "[cli]") {
  REQUIRE_THAT(refusal(pipe("solve", "PK\3\4....")), says("workbook") && says("CSV"));
  REQUIRE_THAT(refusal(pipe("solve", std::string("a\0bcdefgh\n", 10))), says("not a text file"));
  REQUIRE_THAT(refusal(pipe("solve", "")), says("empty"));
  REQUIRE_THAT(refusal(pipe("solve", kHeader)), says("no rows"));
  REQUIRE_THAT(refusal(pipe("solve", "1,2,3\n")), says("no header"));
  REQUIRE_THAT(refusal(pipe("solve", replaced(kClean, "North", "\"North"))),
               says("row 2") && says("quote"));
  REQUIRE_THAT(refusal(pipe("solve", replaced(kClean, "North", std::string(70000, 'x')))),
               says("64 KiB"));
  REQUIRE_THAT(refusal(pipe("solve", kClean + std::string(1100000, ','))), says("1 MiB"));
  REQUIRE_THAT(refusal(run({"solve", kData + "absent.csv"})), says("No such file"));
  const Folder folder;
  std::filesystem::resize_file(folder.write("huge.csv", kClean), std::uintmax_t{3} << 29U);
  REQUIRE_THAT(refusal(run({"solve", folder.path("huge.csv")})), says("1 GiB"));
}

TEST_CASE("units are converted, and must be known for all or none", "[cli]") {
  // Weekly: deviation 10·√7, lead time 2 ± 0.5, holding 0.2 · 73 · 7/365.
  const auto plan =
      restock::solve(restock::Network<>({{700, 10 * std::sqrt(7), 2, 100, 0.28, 9, 0.5}}));
  const std::string sheet =
      "SKU,Weekly_Demand_Units,Std_Dev_Daily_Demand,Lead_Time_Days,lead time sd "
      "(days),Ordering_Cost_EUR,Unit_Cost_EUR,Holding_Cost_Percent\n"
      "A,700,10,14,3.5,100,73,0.2\n";
  const Arguments flags = {"--set", "penalty_cost=9", "--unit", "holding_rate=year"};
  for (const char* rate : {",0.2\n", ",20\n", ",20%\n"}) {
    const json result = parsed(pipe("solve", replaced(sheet, ",0.2\n", rate), flags));
    REQUIRE(text(result, "/time_unit") == "week");
    REQUIRE_THAT(number(result, "/total_cost"), near(plan.cost.total(), 1e-13));
    REQUIRE_THAT(number(result, "/products/0/warehouses/0/reorder_point"),
                 near(plan.reorder_point[0], 1e-12));
  }
  REQUIRE_THAT(refusal(pipe("solve", sheet)),
               says("--set penalty_cost=") && says("--unit holding_rate="));
  REQUIRE_THAT(refusal(pipe("solve", sheet + "B,700,10,14,3.5,100,73,20\n", flags)),
               says("% sign"));
  REQUIRE_THAT(refusal(pipe("solve", kClean, {"--unit", "lead_time=day"})),
               says("--unit demand_mean=") && says("--unit holding_cost="));
  REQUIRE_THAT(refusal(pipe("solve", kClean, {"--unit", "order_cost=day"})),
               says("no unit of time"));
  REQUIRE_THAT(refusal(pipe("solve", kClean, {"--set", "colour=red"})), says("FIELD is one of"));
  REQUIRE_THAT(refusal(pipe("solve", kClean, {"--column", "lead_time=Weeks"})),
               says("no column has that header"));
}

TEST_CASE("every unit of time has its length", "[cli]") {
  const std::string sheet = kHeader + "North,1,0,1,1,1,1\n";  // The reorder point is the lead time.
  for (const auto& [unit, per_year] :
       {std::pair("hour", 8760.0), std::pair("day", 365.0), std::pair("week", 365.0 / 7),
        std::pair("month", 12.0), std::pair("quarter", 4.0), std::pair("year", 1.0)}) {
    const json result =
        parsed(pipe("solve", sheet,
                    {"--unit", "demand_mean=year", "--unit", "demand_sd=year", "--unit",
                     "holding_cost=year", "--unit", std::string("lead_time=") + unit}));
    REQUIRE_THAT(number(result, "/products/0/warehouses/0/reorder_point"),
                 near(1 / per_year, 1e-14));
  }
}

TEST_CASE("numbers have only the readings that their grouping allows", "[cli]") {
  using cli::read_number;
  REQUIRE(read_number("1,234,567.5").with_point == 1234567.5);
  REQUIRE(read_number("12,34,567").with_point == 1234567);
  REQUIRE(read_number("-1.234,5 EUR").with_comma == -1234.5);
  REQUIRE(read_number("12,5 %").with_comma == 0.125);
  REQUIRE(read_number("=\"12\"").with_point == 12);
  REQUIRE(read_number("1.200").ambiguous());
  REQUIRE_FALSE(read_number("0.200").ambiguous());
  REQUIRE_FALSE(read_number("1200,500").with_point);
  for (const char* bad : {"", "-", ".", "1,2,3", "1 2", "1e", "1e999", "nan", "inf", "0x10", "--1",
                          "12 days", "1-2", "$5%"}) {
    CAPTURE(bad);
    REQUIRE_FALSE(read_number(bad).valid());
  }
}

TEST_CASE("dates are read in their usual spellings", "[cli]") {
  for (const char* spelling : {"2024-02-29", "2024/2/29", "20240229", "29.02.2024", "29 Feb 2024",
                               "29-FEB-24", "February 29th, 2024", "Thu, 29 Feb 2024 10:00",
                               "2024-02-29T23:59:59Z", "29/2/2024 9:30 PM"}) {
    CAPTURE(spelling);
    REQUIRE(cli::date_text(cli::read_date(spelling)[0].value()) == "2024-02-29");
  }
  REQUIRE(cli::read_date("2024-01-01")[0].value() % 7 == 0);  // A Monday.
  for (const char* bad :
       {"", "2023-02-29", "2024-13-01", "45351", "2024-02", "soon", "1/2/3", "31 Smarch 2024"}) {
    CAPTURE(bad);
    REQUIRE(cli::read_date(bad) == cli::DateReadings{});
  }
}

}  // namespace harness
