#include "output/destination.hpp"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <iostream>
#include <system_error>
#include <utility>

#include "log.hpp"
#include "text.hpp"

namespace cli {
namespace {

namespace fs = std::filesystem;

std::string last_error() {
  return errno == 0 ? "the write failed" : std::generic_category().message(errno);
}

/// Whether standard output is a pipe whose reader has had enough, as `head` has.
bool reader_has_left(const std::ostream& stream) {
  pollfd output{STDOUT_FILENO, POLLOUT, 0};
  return &stream == &std::cout && poll(&output, 1, 0) == 1 &&
         (output.revents & (POLLERR | POLLHUP)) != 0;
}

/// Through links, and for files that do not exist yet.
bool same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  if (fs::exists(a, ignored))
    return fs::is_regular_file(a, ignored) && fs::equivalent(a, b, ignored);
  return fs::weakly_canonical(follow_links(a), ignored) ==
         fs::weakly_canonical(follow_links(b), ignored);
}

void check_target(const std::string& path, const std::vector<std::string>& inputs) {
  if (path.empty()) return;
  if (path == "-")
    throw InputError("name a file to write, not -; without --output the result is printed");
  for (const std::string& input : inputs) {
    if (!input.empty() && same_file(path, input == "-" ? "/dev/stdin" : input)) {
      throw InputError(printable(path) + " is an input; choose another name for the output");
    }
  }
  std::error_code ignored;
  if (fs::is_directory(path, ignored))
    throw InputError(printable(path) + " is a folder; name a file in it");
  if (!fs::is_directory(follow_links(path).parent_path(), ignored)) {
    throw InputError("the folder of " + printable(path) + " does not exist");
  }
}

}  // namespace

Destination::Destination(std::ostream& standard_output, std::string output, std::string report,
                         const std::vector<std::string>& inputs, std::string orders)
    : standard_output_(&standard_output),
      output_path_(std::move(output)),
      report_path_(std::move(report)),
      orders_path_(std::move(orders)) {
  const std::array<std::pair<std::string, std::string>, 3> targets{
      {{"--output", output_path_}, {"--report", report_path_}, {"--orders", orders_path_}}};
  for (auto target = targets.begin(); target != targets.end(); ++target) {
    check_target(target->second, inputs);
    for (auto other = targets.begin(); other != target; ++other) {
      if (!other->second.empty() && !target->second.empty() &&
          same_file(other->second, target->second))
        throw InputError(other->first + " and " + target->first + " name the same file");
    }
  }
}

std::ostream& Destination::result() {
  if (output_path_.empty()) return *standard_output_;
  if (!output_) output_.emplace(output_path_);
  return output_->stream();
}

void Destination::write_report(const std::string& page) {
  report_.emplace(report_path_).stream() << page;
  report_->flush();
}

void Destination::write_orders(const std::string& csv) {
  orders_.emplace(orders_path_).stream() << csv;
  orders_->flush();
}

void Destination::commit() {
  if (output_) output_->flush();
  if (!standard_output_->flush() && !reader_has_left(*standard_output_))
    throw std::runtime_error("cannot write to standard output: " + last_error());
  if (output_) output_->commit();
  if (report_) report_->commit();
  if (orders_) orders_->commit();
}

}  // namespace cli
