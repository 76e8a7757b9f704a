// Any bytes, as a file of warehouses or of order lines, give valid JSON or a refusal, and no
// control character reaches the terminal.
#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "cli.hpp"
#include "expect.hpp"

namespace {

void check(const std::vector<std::string>& arguments, const std::string& bytes) {
  std::istringstream in(bytes);
  std::ostringstream out;
  std::ostringstream err;
  const int status = cli::run(arguments, {in, out, err});
  const std::string said = err.str();
  if (status != 0 && status != 2) std::cerr << said;
  expect(status == 0 || status == 2, "the input is solved or refused");
  expect(status == 0 ? nlohmann::json::accept(out.str()) : out.str().empty(),
         "the result is whole or absent");
  expect(std::none_of(said.begin(), said.end(),
                      [](unsigned char c) { return (c < ' ' && c != '\n') || c == 0x7f; }),
         "messages hold no control character");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes = as_text(data, size);
  if (bytes.find("date") != std::string::npos || bytes.find("Jan") != std::string::npos) {
    check({"plan", "-", "--format", "json", "--set", "lead_time=7days", "--set", "order_cost=9",
           "--set", "holding_cost=1/year", "--fill-rate", "0.95", "--skip-bad-rows"},
          bytes);
    check({"estimate", "-", "--format", "json"}, bytes);
  } else if (bytes.find("Holding %") != std::string::npos) {
    check({"solve", "-", "--format", "json", "--unit", "holding_rate=year", "--fill-rate", "0.98"},
          bytes);
  } else {
    check({"solve", "-", "--format", "json"}, bytes);
  }
  return 0;
}
