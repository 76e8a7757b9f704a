#pragma once

#include <string>
#include <vector>

#include "commands/commands.hpp"

namespace cli {

/// Runs the `restock` command on the arguments after its name, and returns its exit status.
int run(std::vector<std::string> arguments, const Streams& streams);

}  // namespace cli
