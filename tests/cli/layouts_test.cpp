// Histories and workbooks as they are really kept. Each expected figure is the one that its file
// was invented from.
#include "cli/harness.hpp"
#include "support/workbook.hpp"
#include "table/period.hpp"

namespace harness {
namespace {

const std::string kLayouts = RESTOCK_SOURCE_DIR "/tests/data/layouts/";
const Arguments kPlanFlags = {"--set", "lead_time=7days",     "--set",       "order_cost=20",
                              "--set", "holding_cost=2/year", "--fill-rate", "95%"};

Outcome on_layout(const std::string& command, const std::string& name, Arguments flags = {}) {
  flags.insert(flags.begin(), {command, kLayouts + name, "--format", "json"});
  return run(flags);
}

void require_means(const Outcome& outcome, const std::vector<double>& means, double periods) {
  const json estimates = parsed(outcome).at("estimates");
  INFO(outcome.err);
  REQUIRE(estimates.size() == means.size());
  for (std::size_t i = 0; i < means.size(); ++i) {
    REQUIRE_THAT(number(estimates[i], "/demand_mean"), within(means[i], 1e-9));
    REQUIRE(number(estimates[i], "/periods") == periods);
  }
}

Outcome by_day(const std::string& text, Arguments flags = {}) {
  flags.insert(flags.end(), {"--period", "day"});
  return pipe("estimate", text, flags);
}

/// A line for each day of two weeks, with `rest` after the date.
std::string fortnight(const std::string& rest) {
  std::string lines;
  for (int day = 10; day < 24; ++day) lines += "2024-01-" + std::to_string(day) + ',' + rest + '\n';
  return lines;
}

/// Text without quotes, cell for cell.
workbook::Tab as_tab(const std::string& name, const std::string& csv) {
  std::string rows;
  std::istringstream lines(csv);
  for (std::string line; std::getline(lines, line);) {
    std::string cells;
    std::istringstream row(line);
    for (std::string text; std::getline(row, text, ',');) {
      const bool is_number = text.find_first_not_of("-0123456789") == std::string::npos &&
                             text.find('-', 1) == std::string::npos;
      cells += is_number ? workbook::cell(text) : workbook::words({text});
    }
    rows += workbook::row(cells);
  }
  return {"name='" + name + "'", rows};
}

}  // namespace

TEST_CASE("each layout gives the demand that it holds, without a warning", "[cli]") {
  struct Case {
    std::string name;
    std::string period;
    std::vector<double> means;
    double periods;
  };
  for (const Case& one : std::vector<Case>{{"ytd.csv", "month", {100, 50}, 7},
                                           {"wide_total_es.csv", "month", {100, 50}, 12},
                                           {"year_month.csv", "month", {100}, 24},
                                           {"items_as_columns.csv", "day", {10, 4}, 14},
                                           {"noise_keys.csv", "day", {5}, 14},
                                           {"sap_en.csv", "day", {10}, 14},
                                           {"shopify.csv", "day", {2}, 14},
                                           {"odoo.csv", "day", {10, 4}, 28},
                                           {"comma_history.xlsx", "day", {167.0 / 28}, 28},
                                           {"qty_then_revenue.xlsx", "month", {100}, 12},
                                           {"two_header_rows.xlsx", "month", {100, 50}, 24},
                                           {"pivot.xlsx", "month", {100, 30}, 12},
                                           {"wrapped_header.xlsx", "day", {10}, 14},
                                           {"sheet_per_month.xlsx", "day", {20}, 91}}) {
    INFO(one.name);
    const Outcome outcome = on_layout("estimate", one.name, {"--period", one.period});
    require_means(outcome, one.means, one.periods);
    REQUIRE(parsed(outcome).at("warnings").empty());
  }
  REQUIRE_THAT(on_layout("estimate", "date1904_general.xlsx").err, says("from 2024-01-01"));
}

TEST_CASE("the same cells give the same plan as CSV and as a workbook", "[cli]") {
  for (const char* name : {"ytd", "lag", "wide_total_es", "year_month", "items_as_columns",
                           "sap_en", "shopify", "odoo"}) {
    INFO(name);
    const std::string csv = contents(kLayouts + name + ".csv");
    REQUIRE(parsed(pipe("plan", workbook::make({as_tab("a", csv)}), kPlanFlags)) ==
            parsed(pipe("plan", csv, kPlanFlags)));
  }
}

TEST_CASE("lags count backwards, and what has not ended is left out", "[cli]") {
  const std::string forwards =
      "SKU,M1,M2,M3,M4,M5,M6,M7,M8,M9,M10,M11,M12\nA,100,100,100,100,100,100,100,100,200,200,200,"
      "200\n";
  REQUIRE(parsed(on_layout("plan", "lag.csv", kPlanFlags)).at("products") ==
          parsed(pipe("plan", forwards, kPlanFlags)).at("products"));

  const int running = cli::period_of(cli::Grain::month, cli::today());
  std::string lines = "SKU,Month,Quantity\n";
  for (int month = running - 6; month <= running; ++month)
    lines += "A," + cli::date_text(cli::first_day(cli::Grain::month, month)) +
             (month < running ? ",300\n" : ",20\n");
  const Outcome outcome = pipe("estimate", lines);
  require_means(outcome, {300}, 6);
  REQUIRE_THAT(outcome.err, says("have not ended"));
  require_means(pipe("estimate", lines, {"--to", cli::date_text(cli::today())}), {260}, 7);
}

TEST_CASE("a period may take two columns, or a row per year", "[cli]") {
  require_means(pipe("estimate", "SKU,Year,Week,Qty\nA,2023,51,4\nA,2023,52,6\nA,2024,2,10\n"), {5},
                4);
  require_means(pipe("estimate", "SKU,Year,Q1,Q2,Q3,Q4\nA,2023,1,2,3,4\nA,2024,5,6,7,\n"), {4}, 7);
  require_means(
      pipe("estimate", "Produto;Ano;Mês;Quantidade\nA;2024;fevereiro;3\nA;2024;março;5\n"), {4}, 2);
  const std::string twice = ",Plan,,,Actual,,\nSKU,Jan,Feb,Mar,Jan,Feb,Mar\nA,9,9,9,1,2,3\n";
  REQUIRE_THAT(refusal(pipe("estimate", twice)),
               says("\"Plan\" and \"Actual\"") && says("--column quantity="));
  require_means(pipe("estimate", twice, {"--column", "quantity=Actual"}), {2}, 3);
}

TEST_CASE("a group's name is filled down, and its total left out", "[cli]") {
  const Outcome outcome =
      pipe("estimate",
           "SKU,Depot,Jan,Feb\nA,North,1,3\n,South,5,7\nA Total,,6,10\nB,North,2,4\n,South,6,8\nB "
           "Total,,8,12\nGrand Total,,14,22\n");
  require_means(outcome, {2, 6, 3, 7}, 2);
  REQUIRE_THAT(outcome.err, says("filled down") && says("only adds up"));
  REQUIRE_THAT(refusal(pipe("estimate", "SKU,Jan,Feb\nA,1,3\nB,2,4\nTotal,30,70\n")),
               says("row of totals"));
}

TEST_CASE("files and sheets of one layout are stacked", "[cli]") {
  const Folder folder;
  const std::string first = folder.write("a.csv", "date,sku,qty\n2024-01-01,A,1\n2024-01-02,A,2\n");
  const auto with = [&](const std::string& second) {
    return run(
        {"estimate", first, folder.write("b.csv", second), "--period", "day", "--format", "json"});
  };
  require_means(with("Qty;Date;SKU\n6;2024-01-03;A\n"), {3}, 3);
  REQUIRE_THAT(with("date,sku,qty\n2024-01-02,A,6\n").err, says("the same item and dates"));
  REQUIRE_THAT(refusal(with("date,qty\n2024-01-03,6\n")), says("b.csv has no column \"sku\""));
  REQUIRE_THAT(refusal(with("date,sku,qty\n2024-01-03,A,x\n")), says("b.csv: row 2"));
}

TEST_CASE("a reversal undoes its issue, and other movements are named", "[cli]") {
  require_means(by_day(contents(kLayouts + "reversal.csv"), {"--ledger"}), {10}, 28);
  // These reversals are partial and late, so only their kind tells them from receipts.
  const std::string head = "Posting Date,Material,Movement Type,Quantity\n";
  require_means(by_day(head + fortnight("M,601,-11") +
                           "2024-01-20,M,602,7\n2024-01-23,M,602,7\n2024-01-12,M,101,500\n",
                       {"--ledger"}),
                {10}, 14);
  require_means(by_day("date,sku,Type,qty\n" + fortnight("M,Sale,11") + fortnight("M,Return,1")),
                {10}, 14);
  require_means(by_day("date,sku,Product Type,qty\n" + fortnight("M,602,1") + fortnight("N,101,2")),
                {1, 2}, 14);

  const std::string mixed = contents(kLayouts + "inout.csv");
  REQUIRE_THAT(by_day(mixed).err, says("\"Purchase\" 50%") && says("--where \"Type!=Purchase\""));
  require_means(by_day(mixed, {"--where", "Type!=Purchase"}), {10}, 28);
  const std::string ledger = contents(kLayouts + "transfer.csv");
  REQUIRE_THAT(
      by_day(ledger, {"--ledger"}).err,
      says("--where \"Voucher Type!=Stock Entry\" --where \"Voucher Type!=Stock Reconciliation\""));
  require_means(by_day(ledger, {"--ledger", "--where", "Voucher Type!=Stock Entry", "--where",
                                "Voucher Type!=Stock Reconciliation"}),
                {10}, 84);
}

TEST_CASE("only a group's own cells are filled down", "[cli]") {
  REQUIRE_THAT(refusal(by_day("date,sku,qty\n" + fortnight("A,10") + fortnight(",2"))),
               says("name is missing"));
  REQUIRE_THAT(refusal(by_day("sku,description,date,qty\nA,Mug,2024-01-01,10\n,Shipping,2024-01-01,"
                              "1\nA,Mug,2024-01-02,10\n,Shipping,2024-01-02,1\n")),
               says("name is missing"));
  require_means(by_day("Order Reference,Order "
                       "Date,Product,Quantity\nS1,2024-01-01,A,10\nS2,2024-01-02,A,10\n,,B,2\n"),
                {10, 1}, 2);
  const std::string shop =
      "Name,Financial Status,Cancelled at,Created at,Lineitem quantity,Lineitem "
      "sku\n#1,paid,,2024-01-01,10,A\n#2,paid,,2024-01-02,10,A\n#3,voided,2024-01-03,2024-01-02,6,"
      "B\n#3,,,2024-01-02,60,A\n";
  REQUIRE_THAT(by_day(shop).err, says("--where \"Cancelled at=\""));
  for (const char* filter : {"Financial Status!=voided", "Cancelled at="})
    require_means(by_day(shop, {"--where", filter}), {10}, 2);
}

TEST_CASE("a pivot table's totals never count as demand", "[cli]") {
  const auto monthly = [](const std::string& text) { return pipe("estimate", text); };
  require_means(monthly("Warehouse,Product,Month,Qty\nN,A,2025-01,10\n,,2025-02,20\n,A "
                        "Total,,30\n,B,2025-01,1\n,,2025-02,3\n,B Total,,4\nTotal "
                        "N,,,34\nS,A,2025-01,5\n,,2025-02,7\n"),
                {15, 6, 2}, 2);
  require_means(monthly("Category,Product,Jan,Feb\nMugs,A,10,20\n,B,1,3\nMugs Total,,11,23\n"),
                {15, 2}, 2);
  require_means(monthly(",Jan,,Feb,\nRow Labels,Sum of Qty,Sum of Revenue,Sum of Qty,Sum of "
                        "Revenue\nA,10,100,20,200\n"),
                {15}, 2);
  require_means(monthly(",2024,,2024 Total,2025,,2025 Total,Grand Total\nRow "
                        "Labels,Nov,Dec,,Jan,Feb,,\nA,10,20,30,30,40,70,100\n"),
                {25}, 4);
  REQUIRE_THAT(refusal(monthly("Row Labels,Jan,Feb\nMugs,11,22\nA,10,20\nB,1,2\n")),
               says("tabular form"));
  require_means(by_day("sku,date,qty\nMint,2024-01-01,2\nMint Total,2024-01-02,2\n"), {1, 1}, 2);
}

TEST_CASE("a sheet per year is one history, but sheets that share dates may be different things",
          "[cli]") {
  const auto book = [](const std::vector<workbook::Tab>& tabs) {
    return pipe("estimate", workbook::make(tabs));
  };
  const std::string head = "SKU,Q1,Q2,Q3,Q4\n";
  require_means(book({as_tab("2025", head + "A,3,3,3,3"), as_tab("2024", head + "A,1,1,1,1")}), {2},
                8);
  require_means(
      book({as_tab("a", "SKU,Nov-24,Dec-24\nA,1,2"), as_tab("b", "SKU,Jan-25,Feb-25\nA,3,4")}),
      {2.5}, 4);
  REQUIRE_THAT(refusal(book({as_tab("Sales", "Date,SKU,Qty\n2024-01-01,A,1\n2024-03-01,A,1"),
                             as_tab("Purchases", "Date,SKU,Qty\n2024-02-01,A,600")})),
               says("--sheet"));
}

TEST_CASE("fiscal years, a 53rd week and the running lag are not taken at face value", "[cli]") {
  REQUIRE_THAT(
      refusal(pipe("estimate", "SKU,Fiscal Year,Month,Qty\nA,2024,Dec,10\nA,2024,Jan,10\n")),
      says("calendar year"));
  require_means(pipe("estimate", "SKU,Fiscal Year,Q3,Q4,Q1,Q2\nA,2022,1,1,1,1\nA,2023,3,3,3,3\n"),
                {2}, 8);
  require_means(pipe("estimate", "Year,Week,Qty\n2024.0,52.0,10\n2024,53,4\n2025,1,6\n"), {10}, 2);
  require_means(pipe("estimate", "SKU,M-2,M-1,M0\nA,10,10,2\n"), {10}, 2);
}

TEST_CASE("a receipt of an issue's size reverses nothing, if its kind says so", "[cli]") {
  const Outcome outcome =
      by_day("Pstng Date,Material,Plnt,MvT,Quantity\n" + fortnight("M,1,261,-10") +
             fortnight("M,2,261,-4") + "2024-01-12,M,1,101,10\n");
  require_means(outcome, {10, 4}, 14);
  REQUIRE(parsed(outcome).at("warnings").empty());
  require_means(by_day("date,Reason,qty\n" + fortnight("No return,10") + fortnight("Sample,1")),
                {11}, 14);
}

TEST_CASE("a workbook is read by its specification", "[cli]") {
  const json sound = parsed(on_layout("solve", "base.xlsx")).at("products");
  for (const char* name : {"v_and_is.xlsx", "rel_dot.xlsx"})
    REQUIRE(parsed(on_layout("solve", name)).at("products") == sound);
  REQUIRE_THAT(number(parsed(on_layout("solve", "duration_hours.xlsx")),
                      "/products/0/warehouses/0/reorder_point"),
               within(2911, 0.5));
  REQUIRE(number(parsed(on_layout("solve", "escape_header.xlsx")),
                 "/products/0/warehouses/0/order_quantity") == 500);
  REQUIRE(on_layout("solve", "whole.xlsx").status == 0);
  REQUIRE_THAT(on_layout("estimate", "filtered.xlsx").err,
               says("warning") && says("13 rows are hidden"));
  REQUIRE_THAT(on_layout("estimate", "half_swapped.xlsx").err,
               says("warning") && says("swapped day and month"));
}

TEST_CASE("what cannot be trusted is refused by name", "[cli]") {
  for (const char* name : {"xlsxwriter_formula.xlsx", "str_formula_uncalc.xlsx"})
    REQUIRE_THAT(refusal(on_layout("solve", name)), says("formula without a result"));
  REQUIRE_THAT(refusal(on_layout("solve", "damaged.xlsx")), says("is damaged"));
  REQUIRE_THAT(refusal(on_layout("solve", "mixed_currency.xlsx")), says("one currency"));
  REQUIRE_THAT(refusal(on_layout("estimate", "quoted_chf.xlsx")), says("is money"));
  REQUIRE_THAT(refusal(on_layout("estimate", "plain.ods")),
               says(".ods") && says("save it as .xlsx"));
  REQUIRE_THAT(refusal(pipe("estimate", "<html><table><tr><td>date")),
               says("web page") && says(".xlsx"));
}

}  // namespace harness
