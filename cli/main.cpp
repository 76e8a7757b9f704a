#include <unistd.h>

#include <csignal>
#include <iostream>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cli.hpp"

int main(int argc, char** argv) {
#ifdef __GLIBC__
  // A long column goes back to the system when it is freed. By default, up to 32 MB would stay.
  constexpr int kLargeBlock = 1 << 20;
  mallopt(M_MMAP_THRESHOLD, kLargeBlock);
#endif
  std::ios::sync_with_stdio(false);
  // Past a limit on file size, a write should fail and be cleaned up, not kill the program.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  // Nor should a reader that leaves early cost the user their files.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  return cli::run({argv + 1, argv + argc},
                  {std::cin, std::cout, std::cerr, isatty(STDERR_FILENO) == 1});
}
