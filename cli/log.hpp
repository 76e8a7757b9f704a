#pragma once

#include <cstddef>
#include <iosfwd>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace cli {

/// Bad usage or input, which gives exit status 2. Each line of the message is one error.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Everything that is said beside the result. It goes to standard error, and into a report.
class Log {
 public:
  explicit Log(std::ostream& stream) : stream_(&stream) {}

  /// How the input was read.
  void note(const std::string& text);

  /// Records that a warning applies to `subject`. Each warning is given once, by `flush_warnings`.
  void warn(std::string_view warning, const std::string& subject = {});
  void flush_warnings();

  /// Takes over the warnings and errors that another thread has gathered.
  void absorb(const Log& other);

  /// Collects an error, so that the user sees several at once. Too many end the run.
  /// A `remedy` is said once, after them all.
  void error(const std::string& text, std::string_view remedy = {});
  void throw_if_errors();

  std::ostream& stream() const { return *stream_; }
  const std::vector<std::string>& notes() const { return notes_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Pending {
    std::string warning;
    std::vector<std::string> subjects;  ///< The first few.
    std::size_t count = 0;
  };

  std::ostream* stream_;
  std::vector<std::string> notes_;
  std::vector<std::string> warnings_;
  std::vector<Pending> pending_;
  std::vector<std::string> errors_;
  std::string remedy_;
};

}  // namespace cli
