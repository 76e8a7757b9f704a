#include "cli.hpp"

#include <ostream>

#include "parallel.hpp"
#include "text.hpp"

namespace cli {
namespace {

int fail(std::ostream& err, std::string_view message, int status) {
  for (const std::string_view line : split(message, "\n"))
    err << "error: " << printable(line) << '\n';
  return status;
}

}  // namespace

int run(std::vector<std::string> arguments, const Streams& streams) {
  use_threads(0);
  try {
    return dispatch({plan_command(streams), solve_command(streams), simulate_command(streams),
                     locate_command(streams), estimate_command(streams)},
                    std::move(arguments), streams.out, streams.err);
  } catch (const InputError& error) {
    return fail(streams.err, error.what(), 2);
  } catch (const std::invalid_argument& error) {
    return fail(streams.err, error.what(), 2);
  } catch (const std::exception& error) {
    return fail(streams.err, error.what(), 1);
  }
}

}  // namespace cli
