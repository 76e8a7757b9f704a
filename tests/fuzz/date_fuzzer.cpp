// Any text is no date, or a day within the stated years whose ISO spelling reads back.
#include "expect.hpp"
#include "table/date.hpp"
#include "table/period.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const std::optional<cli::Day>& day : cli::read_date(as_text(data, size))) {
    if (!day) continue;
    const std::string iso = cli::date_text(*day);
    expect(iso >= "1900-01-01" && iso <= "2199-12-31", "the year is in range");
    expect(cli::read_date(iso) == cli::DateReadings{day, day, day}, "ISO reads back");
    expect(cli::month_of(*day) == std::stoi(iso) * 12 + std::stoi(iso.substr(5)) - 1,
           "the month is that of the text");
  }
  const std::optional<cli::Period> period = cli::read_period(as_text(data, size));
  expect(!period || !period->dated ||
             cli::period_of(period->grain, cli::first_day(period->grain, period->number)) ==
                 period->number,
         "a period holds its first day");
  return 0;
}
