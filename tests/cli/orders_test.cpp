// The order list of `plan`. steady.csv sells 10 a day.
#include "cli/harness.hpp"

namespace harness {
namespace {

const std::string kOrders = RESTOCK_SOURCE_DIR "/tests/data/orders/";

Outcome plan_with(const std::string& history, const std::string& items, Arguments flags = {}) {
  flags.insert(flags.begin(), {"plan", kOrders + history + ".csv", "--items", "-", "--fill-rate",
                               "95%", "--format", "json"});
  return run(flags, items.find(',') == std::string::npos ? contents(kOrders + items + "_items.csv")
                                                         : items);
}

Outcome two_years_of(const std::string& name, Arguments flags = {}) {
  flags.insert(flags.end(), {"--set", "order_cost=50", "--set", "holding_rate=25%/year", "--from",
                             "2024-01-01", "--to", "2025-12-31"});
  return plan_with(name, name, flags);
}

json item_in(const Outcome& outcome, std::size_t product = 0) {
  return parsed(outcome).at("products").at(product).at("warehouses").at(0);
}

const std::string kFilterColumns = "product,Lead Time (days),order_cost,Annual Holding Cost,";

}  // namespace

TEST_CASE("the position counts what is owed, and only what arrives in time", "[cli]") {
  const json owing = item_in(plan_with("steady", "backlog"));
  REQUIRE(number(owing, "/position") == 150 - 200 - 140);
  REQUIRE(number(owing, "/order_now") - 190 > number(owing, "/reorder_point"));
  const Outcome late = plan_with("steady", "late_po");
  REQUIRE((number(item_in(late), "/position") == 20 && number(item_in(late), "/order_now") > 0));
  REQUIRE(item_in(late).at("attention") == "late order");
  REQUIRE_THAT(late.err, says("500 on order") && says("does not count"));
  const std::string soon =
      replaced(contents(kOrders + "late_po_items.csv"), "2027-09-01", "2024-02-01");
  REQUIRE(number(item_in(plan_with("steady", soon)), "/position") == 520);
  const Outcome vague = plan_with("steady", replaced(soon, "2024-02-01", "03/04/2027"));
  REQUIRE(number(item_in(vague), "/position") == 20);  // It is late in March as in April.
  REQUIRE_THAT(vague.err, says("not clearly one date"));
  const Outcome unknown = plan_with("steady", "blank_onhand");
  REQUIRE(item_in(unknown).at("order_now").is_null());
  REQUIRE_THAT(unknown.err, says("\"Filter\": the stock is unknown"));
}

TEST_CASE("bins are added up, but stock that open orders repeat is not", "[cli]") {
  REQUIRE(number(item_in(plan_with("steady", "lots")), "/position") == 120);
  const std::string orders =
      kFilterColumns +
      "On Hand,On Order,PO Number\nFilter,10,20,2,50,30,P1\nFilter,10,20,2,50,30,P2\n";
  REQUIRE(number(item_in(plan_with("steady", orders)), "/position") == 110);
  REQUIRE_THAT(
      refusal(plan_with("steady",
                        kFilterColumns + "On Hand,Bin\nFilter,10,20,2,5,A\nFilter,30,20,2,5,B\n")),
      says("differs from row 2"));
  REQUIRE_THAT(refusal(plan_with("steady",
                                 kFilterColumns + "On Hand\nFilter,10,20,2,5\nFilter,10,20,2,5\n")),
               says("repeats row 2"));
}

TEST_CASE("what is owed counts on any row, and an unreadable cell makes only its item unknown",
          "[cli]") {
  const auto with = [](const std::string& columns, const std::string& one,
                       const std::string& other) {
    return plan_with("steady", kFilterColumns + columns + "\nFilter,10,20,2," + one +
                                   "\nFilter,10,20,2," + other + '\n');
  };
  const auto position = [](const Outcome& outcome) { return item_in(outcome).at("position"); };
  REQUIRE(position(with("PO Number,On Hand,On Order,Backorders", "p1,100,5,", "p2,100,5,80")) ==
          30);
  REQUIRE(position(with("Bin,On Hand,Backorders,Reserved", "x,100,5,2", "y,,5,2")) == 91);
  REQUIRE(position(with("PO,Line,On Hand,On Order", "p1,1,10,30", "p1,2,10,30")) == 70);
  REQUIRE(position(with("Bin,On Hand,Backorders", "x,100,-", "y,1,7")) == 94);
  REQUIRE(position(with("Bin,On Hand,Backorders", "x,100,n/a", "y,1,7")).is_null());
  REQUIRE_THAT(refusal(with("Lot,On Hand", "1,50", "1,50")), says("same item and place"));
  REQUIRE(item_in(with("Lot,On Hand,Status", "1,5,Active", "2,0,Obsolete")).at("attention") == "");
  REQUIRE(
      item_in(with("Lot,On Hand,State,Item Status", "1,5,TX,Phase out", "2,0,,")).at("attention") ==
      "discontinued");
  REQUIRE(
      item_in(with("Lot,On Hand,Min,Max", "1,5,60,20", "2,0,,")).at("current_fill_rate").is_null());
}

TEST_CASE("a limit of 0 is none, and a column that holds something else is passed over", "[cli]") {
  const json plain = item_in(plan_with("steady", kFilterColumns + "On Hand\nFilter,10,20,2,94\n"));
  REQUIRE(item_in(plan_with("steady", "zero")).at("order_now") == plain.at("order_now"));
  const Outcome odd = plan_with(
      "steady", kFilterColumns + "On Hand,Backorders,Price\nFilter,10,20,2,94,allowed,ask\n");
  REQUIRE(item_in(odd) == plain);
  REQUIRE_THAT(odd.err, says("not taken as backorders"));
}

TEST_CASE("what is discontinued or silent is listed apart, and not ordered", "[cli]") {
  const json gone = item_in(plan_with("steady", "disc"));
  REQUIRE((gone.at("order_now") == 0 && gone.at("attention") == "discontinued"));
  const Outcome dead = two_years_of("dead");
  for (const std::size_t product : {0U, 1U})
    REQUIRE((item_in(dead, product).at("order_now") == 0 &&
             item_in(dead, product).at("attention") == "stopped"));
  const Outcome unsold = plan_with(
      "steady", kFilterColumns + "On Hand,Unit Cost\nFilter,10,20,2,1000,3\nOld,10,20,2,7,100\n");
  REQUIRE(number(parsed(unsold), "/dead_stock_value") == 700);
}

TEST_CASE("an order keeps to max_order, and a lot to the cover", "[cli]") {
  const Outcome limited = plan_with("steady", "max2");
  const json item = item_in(limited);
  REQUIRE((item.at("order_now") == 100 && item.at("attention") == "short order"));
  REQUIRE(100 + number(item, "/shortfall") > number(item, "/reorder_point"));
  REQUIRE_THAT(limited.err, says("less is ordered than is needed"));
  // It sells 8 in two years.
  const json cheap = item_in(two_years_of("cheap"));
  REQUIRE((number(cheap, "/order_quantity") <= 5 && cheap.at("limit") == "max_cover"));
  REQUIRE(item_in(plan_with("steady", "lots", {"--max-cover", "7.05"})).at("order_quantity") == 70);
  const json forced = item_in(two_years_of("cheap", {"--set", "min_order=100"}));
  REQUIRE((forced.at("order_quantity") == 100 && forced.at("attention") == "long lot"));
}

TEST_CASE("today's policy is replayed as it is run", "[cli]") {
  REQUIRE(item_in(two_years_of("cluster")).at("current_fill_rate") == 1);
  REQUIRE(item_in(plan_with("cur_month", "cur")).at("current_fill_rate") == 1);
  // It orders 200 whenever the position is from 100 to under 125, and 100 leave while that is on
  // its way. So the position averages 111 to 120 and 100 more, less half a day's demand.
  const json range = item_in(plan_with("steady", "minmax"));
  REQUIRE(range.at("current_fill_rate") == 1);
  REQUIRE_THAT(number(range, "/current_mean_stock"), within(115.5, 5));
  const Outcome monthly =
      run({"plan", kOrders + "monthly.csv", "--set", "lead_time=7days", "--set", "order_cost=20",
           "--set", "holding_cost=2/year", "--fill-rate", "95%", "--format", "json"});
  const json item = item_in(monthly);
  REQUIRE(number(item, "/max_position") ==
          number(item, "/reorder_point") + number(item, "/order_quantity"));
  REQUIRE_THAT(monthly.err, says("orders several lots") && says("up to"));
}

TEST_CASE("the order list is by supplier, and its text stays text", "[cli]") {
  const Folder folder;
  const std::string history =
      "SKU,Supplier,Description,Price,On "
      "Hand,W1,W2,W3\nA,North,=1+1,1,0,5,5,5\nB,South,b,50,0,5,5,5\nC,North,c,900,0,5,5,5\nD,North,"
      "d,1,99,5,5,5\n";
  const Arguments flags = {"--set",    "lead_time=1week",     "--set",       "order_cost=1",
                           "--set",    "holding_cost=1/week", "--fill-rate", "95%",
                           "--orders", folder.path("o.csv")};
  parsed(pipe("plan", history, flags));
  REQUIRE_THAT(
      contents(folder.path("o.csv")),
      Catch::Matchers::Matches("supplier,product,warehouse,description,order_now,.*\nNorth,C,main,"
                               "c,.*\nNorth,A,main,'=1\\+1,.*\nSouth,B,main,b,.*\n"));
  REQUIRE_THAT(refusal(pipe("plan", replaced(history, "On Hand", "Other"), flags)),
               says("--orders needs"));
}

}  // namespace harness
