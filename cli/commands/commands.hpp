#pragma once

#include <iosfwd>
#include <memory>

#include "commands/flags.hpp"

// The subcommands. Each declares its own flags beside its code.
namespace cli {

struct Streams {
  std::istream& in;
  std::ostream& out;
  std::ostream& err;
  bool err_is_terminal = false;
};

/// Declares a `Flags`, and has `run` called with it once it is read.
template <typename Flags>
Subcommand subcommand(const char* name, const char* help, void (*run)(const Flags&, const Streams&),
                      const Streams& streams) {
  return {name, help, [run, streams](const Command& command) {
            const auto flags = std::make_shared<Flags>();
            flags->declare(command);
            command.on_run([run, streams, flags] { run(*flags, streams); });
          }};
}

Subcommand plan_command(const Streams& streams);
Subcommand solve_command(const Streams& streams);
Subcommand simulate_command(const Streams& streams);
Subcommand locate_command(const Streams& streams);
Subcommand estimate_command(const Streams& streams);

}  // namespace cli
