#include "table/workbook.hpp"

#include "cli/harness.hpp"
#include "support/workbook.hpp"

namespace harness {
namespace {

using workbook::cell;
using workbook::row;
using workbook::words;

std::string as_csv(const std::string& bytes) {
  const cli::Workbook book(bytes, "book");
  return book.text(book.tabs().at(0)).csv;
}

std::string order_rows(int quantity) {
  std::string rows = row(words({"SKU", "Date", "Qty"}));
  for (const char* serial : {"45663", "45676"})
    rows += row(words({"A"}) + cell(serial, 1) + cell(std::to_string(quantity)));
  return rows;
}

}  // namespace

TEST_CASE("a workbook's cells are read as the spreadsheet shows them", "[cli]") {
  const std::string rows =
      "<row r='2'><c r='B2' t='s'><v>0</v></c><c r='D2' t='s'><v>1</v></c></row>" +
      row(cell("45663.5", 1) + cell("0.17", 2) + cell("731", 3) + cell("3.5", 4) +
          cell("91.09999999999999") + cell("1.234") +
          "<c><f>A1</f></c><c t='e'><v>#N/A</v></c><c s='1'/>");
  REQUIRE(as_csv(workbook::make({{"name='a'", rows}})) ==
          "\n,\"Hinge\",,\"a,\"\"b\"\n"
          R"("2025-01-06","17%","00731","€3.5","91.1","1.2340","#NOT CALCULATED","#N/A")");
  const std::vector<workbook::Tab> one{{"name='a'", row(cell("44201", 4))}};
  REQUIRE(as_csv(workbook::make(one, "[$-409]mmm-yy", "date1904='1'")) == "\"2025-01-06\"");
  REQUIRE(as_csv(workbook::make(one, "[Red]0 \"days\"")) == "\"44201\"");
}

TEST_CASE("a sheet is chosen by its headers, or by name where two would do", "[cli]") {
  const auto mean = [](const Outcome& outcome) {
    return number(parsed(outcome), "/estimates/0/demand_mean");
  };
  REQUIRE(mean(pipe("estimate", workbook::make({{"name='Notes'", row(words({"SKU"}))},
                                                {"name='Old' state='hidden'", order_rows(1)},
                                                {"name='Orders'", order_rows(5)}}))) == 5);
  const std::string twins =
      workbook::make({{"name='North'", order_rows(5)}, {"name='South'", order_rows(7)}});
  REQUIRE_THAT(refusal(pipe("estimate", twins)), says("\"North\", \"South\"") && says("--sheet"));
  REQUIRE(mean(pipe("estimate", twins, {"--sheet", "south"})) == 7);
  REQUIRE_THAT(
      refusal(pipe("estimate", workbook::make({{"name='a'", order_rows(5)}}), {"--sheet", "b"})),
      says("no effect"));
}

TEST_CASE("a damaged or swollen workbook is refused", "[cli]") {
  const auto with = [](const std::string& rows) {
    return refusal(pipe("estimate", workbook::make({{"name='a'", rows}})));
  };
  REQUIRE_THAT(with("<row><c t='s'><v>2</v></c></row>"), says("does not hold"));
  REQUIRE_THAT(with("<row r='4000000000'/>"), says("past the last"));
  REQUIRE_THAT(with("<row><c r='ZZZZ1'/></row>"), says("past the last"));
  REQUIRE_THAT(with("<row>"), says("mismatched tag"));
  REQUIRE_THAT(with(row(words({std::string(70000, 'x')}))), says("64 KiB"));
  REQUIRE_THAT(
      refusal(pipe("estimate",
                   workbook::zipped({{"_rels/.rels", "<!DOCTYPE a [<!ENTITY b 'c'>]><a/>"}}))),
      says("document type"));
  const std::string whole = workbook::make({{"name='a'", order_rows(5)}});
  REQUIRE_THAT(refusal(pipe("estimate", whole.substr(0, whole.size() / 2))), says("cut short"));
  // The directory gives each part's unpacked size 24 bytes into its entry.
  std::string swollen = whole;
  swollen.at(whole.find("PK\1\2") + 27) = 0x50;
  REQUIRE_THAT(refusal(pipe("estimate", swollen)), says("1 GiB"));
}

}  // namespace harness
