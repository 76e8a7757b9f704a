#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>

#include "input/reader.hpp"

// The subcommands and their flags.
namespace cli {

struct Streams {
  std::istream& in;
  std::ostream& out;
  std::ostream& err;
  bool err_is_terminal = false;
};

/// Each subcommand fills the part that it has flags for.
struct Request {
  std::string file;
  ReadFlags reading;
  std::string format;
  std::string output;
  std::string report;

  std::optional<double> min_service_level;
  std::optional<double> max_service_level;
  std::string shortage = "lost";

  std::optional<double> service_level;
  std::optional<double> fill_rate;
  bool separate_levels = false;
  std::string distribution;
  std::string method = "auto";
  bool trace = false;

  std::uint64_t seed = 1;
  int cycles = 20000;

  std::string sites;
  std::string customers;
  std::string costs;
  std::optional<double> transport_rate;
  double time_limit = 60;
  int iterations = 1000;

  std::string period = "week";
  std::string date_order;
  std::string from;
  std::string to;
  std::string returns = "net";
};

void run_solve(const Request& request, const Streams& streams);
void run_simulate(const Request& request, const Streams& streams);
void run_locate(const Request& request, const Streams& streams);
void run_estimate(const Request& request, const Streams& streams);

}  // namespace cli
