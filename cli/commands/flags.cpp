#include "commands/flags.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <charconv>
#include <restock/version.hpp>

#include "parallel.hpp"
#include "table/number.hpp"
#include "text.hpp"

namespace cli {
namespace {

/// CLI11 would read 010 as octal. Hexadecimal says what it is, and is taken.
template <typename Whole>
Whole read_whole(const char* name, const std::string& text, Whole least, Whole most) {
  std::string_view digits = text;
  take_prefix(digits, "+");
  const int base = take_prefix(digits, "0x") || take_prefix(digits, "0X") ? 16 : 10;
  Whole value = 0;
  const auto [stop, failure] =
      std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  if (failure != std::errc() || stop != digits.data() + digits.size() || value < least ||
      value > most) {
    throw InputError(fmt::format("{} is {}, but must be a whole number from {} to {}", name,
                                 in_quotes(text), least, most));
  }
  return value;
}

}  // namespace

Flag Flag::required() const { return Flag(option_->required()); }

Flag Flag::or_alone(const std::string& value) const {
  return Flag(option_->expected(0, 1)->default_str(value));
}

Flag Flag::group(const std::string& title) const { return Flag(option_->group(title)); }

Flag Flag::excludes(std::initializer_list<Flag> others) const {
  for (const Flag other : others) option_->excludes(other.option_);
  return *this;
}

Flag Command::text(const char* name, std::string& target, const char* form,
                   const char* help) const {
  return Flag(app_->add_option(name, target, help)->type_name(form));
}

Flag Command::list(const char* name, std::vector<std::string>& target, const char* form,
                   const char* help) const {
  return Flag(app_->add_option(name, target, help)->type_name(form)->allow_extra_args(false));
}

Flag Command::files(const char* name, std::vector<std::string>& target, const char* help) const {
  return Flag(app_->add_option(name, target, help)->type_name(""));
}

Flag Command::choice(const char* name, std::string& target, const std::vector<std::string>& choices,
                     const char* help) const {
  return Flag(app_->add_option(name, target, help)->check(CLI::IsMember(choices)));
}

Flag Command::toggle(const char* name, bool& target, const char* help) const {
  return Flag(app_->add_flag(name, target, help));
}

double flag_number(const char* name, std::string_view text, Rule rule) {
  const std::optional<double> number = read_number(text).with_point;
  const bool has_comma = text.find(',') != std::string_view::npos;
  if (number && !has_comma && rule.accepts(*number)) return *number;
  throw InputError(fmt::format("{} is {}, but must be {}{}", name, in_quotes(text), rule.text,
                               has_comma ? ", and have no comma" : ""));
}

Flag Command::number(const char* name, std::optional<double>& target, Rule rule,
                     const char* help) const {
  const auto read = [&target, name, rule](const std::string& text) {
    target = flag_number(name, text, rule);
  };
  return Flag(app_->add_option_function<std::string>(name, read, help)->type_name("NUMBER"));
}

Flag Command::count(const char* name, int& target, int least, const char* help) const {
  const auto read = [&target, name, least](const std::string& text) {
    target = read_whole(name, text, least, 1000000000);
  };
  return Flag(app_->add_option_function<std::string>(name, read, help)->type_name("INT"));
}

Flag Command::seed(std::uint64_t& target) const {
  const auto read = [&target](const std::string& text) {
    target = read_whole<std::uint64_t>("--seed", text, 0, UINT64_MAX);
  };
  return Flag(app_->add_option_function<std::string>("--seed", read,
                                                     "The same seed gives the same result (1)")
                  ->type_name("UINT"));
}

Flag Command::threads() const {
  const auto read = [](const std::string& text) {
    constexpr std::size_t kMostThreads = 1024;
    use_threads(read_whole<std::size_t>("--threads", text, 1, kMostThreads));
  };
  return Flag(
      app_->add_option_function<std::string>(
              "--threads", read, "The most threads to use (one for each core that is allowed)")
          ->type_name("INT"));
}

Flag Command::report(std::string& target) const {
  return text("--report", target, "FILE.html", "Also write a page to show");
}

Flag Command::flag(const char* name) const { return Flag(app_->get_option(name)); }

void Command::on_run(std::function<void()> action) const { app_->callback(std::move(action)); }

void FileFlags::declare(const Command& command) {
  command.choice("--format", format, {"table", "csv", "json"}, "How to print the result");
  command.text("-o,--output", output, "FILE", "Write the result to this file");
  command.threads();
  for (const Flag flag :
       {command.list("--column", reading.columns, "FIELD=HEADER", "Take a field from this column"),
        command.list("--set", reading.values, "FIELD=VALUE",
                     "Give every row this value, such as lead_time=7days"),
        command.list("--unit", reading.units, "FIELD=UNIT",
                     "A field's unit of time: hour, day, workday, week, month, quarter, year"),
        command.choice("--decimal", reading.decimal, {"point", "comma"}, "The decimal mark"),
        command.text("--encoding", reading.encoding, "NAME",
                     "For a file that is not Unicode or Windows-1252"),
        command.list("--sheet", reading.sheets, "NAME", "The sheet of a workbook to read"),
        command.list("--where", reading.filters, "HEADER=VALUE",
                     "Read only such rows; HEADER!=VALUE leaves them out"),
        command.toggle("--skip-bad-rows", reading.skip_bad_rows,
                       "List bad rows and go on without them")}) {
    flag.group("Reading files");
  }
}

int dispatch(const std::vector<Subcommand>& subcommands, std::vector<std::string> arguments,
             std::ostream& out, std::ostream& err) {
  CLI::App app("Order quantities, reorder points and a shared service level, at least cost.",
               "restock");
  app.set_version_flag("--version", fmt::format("restock {}.{}.{}", RESTOCK_VERSION_MAJOR,
                                                RESTOCK_VERSION_MINOR, RESTOCK_VERSION_PATCH));
  app.require_subcommand(0, 1);
  for (const Subcommand& each : subcommands)
    each.declare(Command(*app.add_subcommand(each.name, each.help)));
  std::reverse(arguments.begin(), arguments.end());  // CLI11 reads a vector from its back.
  try {
    app.parse(arguments);
  } catch (const CLI::Success& done) {
    return app.exit(done, out, err);
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (!app.get_subcommands().empty()) return 0;
  err << app.help();
  return 2;
}

}  // namespace cli
