#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <vector>

#include "cli.hpp"
#include "support/catch.hpp"

// Runs the command inside the test program.
namespace harness {

using Arguments = std::vector<std::string>;
using nlohmann::json;

// Not inline, which would let other constants be made from it before it has its value.
const std::string kData = RESTOCK_SOURCE_DIR "/examples/data/";

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

inline Outcome run(const Arguments& arguments, const std::string& input = {},
                   bool terminal = false) {
  std::istringstream in(input);
  std::ostringstream out;
  std::ostringstream err;
  const int status = cli::run(arguments, {in, out, err, terminal});
  return {status, out.str(), err.str()};
}

/// Runs a subcommand on `input` as standard input.
inline Outcome pipe(const std::string& command, const std::string& input, Arguments flags = {}) {
  flags.insert(flags.begin(), {command, "-", "--format", "json"});
  return run(flags, input);
}

inline json parsed(const Outcome& outcome) {
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return json::parse(outcome.out);
}

/// The message of a run that must be refused as bad input.
inline std::string refusal(const Outcome& outcome) {
  INFO(outcome.err);
  REQUIRE(outcome.status == 2);
  REQUIRE(outcome.out.empty());
  return outcome.err;
}

inline double number(const json& object, const std::string& pointer) {
  return object.at(json::json_pointer(pointer)).get<double>();
}
inline std::string text(const json& object, const std::string& pointer) {
  return object.at(json::json_pointer(pointer)).get<std::string>();
}

inline std::string contents(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

inline std::string replaced(std::string subject, const std::string& from, const std::string& to) {
  REQUIRE(subject.find(from) != std::string::npos);
  for (std::size_t at = 0; (at = subject.find(from, at)) != std::string::npos; at += to.size())
    subject.replace(at, from.size(), to);
  return subject;
}

/// A temporary folder.
class Folder {
 public:
  Folder() { REQUIRE(mkdtemp(path_.data()) != nullptr); }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  std::string path(const std::string& name) const { return path_ + '/' + name; }
  std::string write(const std::string& name, const std::string& bytes) const {
    std::ofstream(path(name), std::ios::binary) << bytes;
    return path(name);
  }
  auto files() const { return std::distance(std::filesystem::directory_iterator(path_), {}); }

 private:
  std::string path_ = std::filesystem::temp_directory_path() / "restock-test-XXXXXX";
};

}  // namespace harness
