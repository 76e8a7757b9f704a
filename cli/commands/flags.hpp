#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "input/fields/reader.hpp"

namespace CLI {
class App;
class Option;
}  // namespace CLI

// How a subcommand declares its flags. CLI11 is slow to compile, so only flags.cpp includes it.
namespace cli {

class Flag {
 public:
  explicit Flag(CLI::Option* option) : option_(option) {}

  Flag required() const;
  /// Lets the flag stand without a value, and then mean this one.
  Flag or_alone(const std::string& value) const;
  Flag group(const std::string& title) const;
  Flag excludes(std::initializer_list<Flag> others) const;

 private:
  CLI::Option* option_;
};

/// The numbers that a flag takes, and how an error says so.
struct Rule {
  bool (*accepts)(double);
  const char* text;
};

inline constexpr Rule kShare{[](double x) { return x > 0 && x < 1; },
                             "strictly between 0 and 1, such as 0.95 or 95%"};
inline constexpr Rule kPositive{[](double x) { return x > 0; }, "positive"};
inline constexpr Rule kNotNegative{[](double x) { return x >= 0; }, "0 or more"};

/// Throws `InputError`, which names the flag, unless `text` is a number that keeps the rule.
double flag_number(const char* name, std::string_view text, Rule rule);

/// One subcommand. Each flag is written to its target, which must outlive the run.
class Command {
 public:
  explicit Command(CLI::App& app) : app_(&app) {}

  /// `form` stands for the value in the help, as FILE does.
  Flag text(const char* name, std::string& target, const char* form, const char* help) const;
  Flag list(const char* name, std::vector<std::string>& target, const char* form,
            const char* help) const;
  Flag files(const char* name, std::vector<std::string>& target, const char* help) const;
  Flag choice(const char* name, std::string& target, const std::vector<std::string>& choices,
              const char* help) const;
  Flag toggle(const char* name, bool& target, const char* help) const;

  /// A percent sign is understood.
  Flag number(const char* name, std::optional<double>& target, Rule rule, const char* help) const;

  /// From `least` to a billion.
  Flag count(const char* name, int& target, int least, const char* help) const;
  Flag seed(std::uint64_t& target) const;
  Flag threads() const;
  Flag report(std::string& target) const;

  /// A flag that is already declared.
  Flag flag(const char* name) const;

  /// What to do once the flags are read.
  void on_run(std::function<void()> action) const;

 private:
  CLI::App* app_;
};

/// The flags of every subcommand: how files are read, and where the result goes.
struct FileFlags {
  ReadFlags reading;
  std::string format;
  std::string output;

  void declare(const Command& command);
};

/// A subcommand's name, its line in the help, and what declares its flags.
struct Subcommand {
  const char* name;
  const char* help;
  std::function<void(const Command&)> declare;
};

/// Runs the subcommand that `arguments` name, or prints the help. Returns the exit status, and
/// throws `InputError` for bad usage.
int dispatch(const std::vector<Subcommand>& subcommands, std::vector<std::string> arguments,
             std::ostream& out, std::ostream& err);

}  // namespace cli
