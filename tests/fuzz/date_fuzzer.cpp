// Any text is no date, or a day within the stated years whose ISO spelling reads back.
#include "expect.hpp"
#include "input/date.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  for (const std::optional<planner::Day>& day : planner::read_date(as_text(data, size))) {
    if (!day) continue;
    const std::string iso = planner::date_text(*day);
    expect(iso >= "1900-01-01" && iso <= "2199-12-31", "the year is in range");
    expect(planner::read_date(iso) == planner::DateReadings{day, day, day}, "ISO reads back");
    expect(planner::month_of(*day) == std::stoi(iso) * 12 + std::stoi(iso.substr(5)) - 1,
           "the month is that of the text");
  }
  return 0;
}
