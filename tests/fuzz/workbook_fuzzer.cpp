// Any bytes, as a workbook, as its rows or as a number format, give a table or a refusal.
#include "expect.hpp"
#include "log.hpp"
#include "support/workbook.hpp"
#include "table/table.hpp"
#include "table/workbook.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes = as_text(data, size);
  const std::string rows =
      workbook::row(workbook::cell("45663", 4) + workbook::cell(bytes, static_cast<int>(size % 5)));
  for (const std::string& file : {bytes, workbook::make({{"name='a'", bytes}}),
                                  workbook::make({{"name='a'", rows}}, bytes)}) {
    std::string text;
    try {
      const cli::Workbook book(file, "book");
      text = book.text(book.tabs().front()).csv;
    } catch (const cli::InputError&) {
      continue;
    }
    const cli::Table table(text, ',', "book");  // It throws if the quoting is wrong.
    expect(table.rows() == 0 || table.row_number(table.rows() - 1) <= 1048576,
           "rows are those of a sheet");
  }
  return 0;
}
