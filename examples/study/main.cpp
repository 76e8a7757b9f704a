#include <exception>
#include <iostream>

#include "study.hpp"

int main(int argc, char** argv) try {
  if (argc != 2 || argv[1][0] == '-') {
    std::cerr << "usage: study FOLDER\nPrints the tables, and writes the figures to FOLDER.\n";
    return 2;
  }
  study::draw_figures(argv[1]);
  study::print_experiments(std::cout);
  return std::cout.flush() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
