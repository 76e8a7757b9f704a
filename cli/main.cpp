#include <unistd.h>

#include <csignal>
#include <iostream>

#include "cli.hpp"

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  // Past a limit on file size, a write should fail and be cleaned up, not kill the program.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  // Nor should a reader that leaves early cost the user their files.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  return cli::run({argv + 1, argv + argc},
                  {std::cin, std::cout, std::cerr, isatty(STDERR_FILENO) == 1});
}
