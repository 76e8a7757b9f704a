#include "output/destination.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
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

/// The mode that `target` has, or that a new file would get.
mode_t mode_for(const fs::path& target) {
  struct stat status {};
  if (stat(target.c_str(), &status) == 0) return status.st_mode & 0777U;
  const mode_t mask = umask(0);
  umask(mask);
  return 0666U & ~mask;
}

/// Through links, and for files that do not exist yet.
bool same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  if (fs::exists(a, ignored))
    return fs::is_regular_file(a, ignored) && fs::equivalent(a, b, ignored);
  return fs::weakly_canonical(fs::absolute(a), ignored) ==
         fs::weakly_canonical(fs::absolute(b), ignored);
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
  if (!fs::is_directory(fs::absolute(path).parent_path(), ignored)) {
    throw InputError("the folder of " + printable(path) + " does not exist");
  }
}

}  // namespace

StagedFile::StagedFile(const std::string& path) : name_(printable(path)), target_(path) {
  std::error_code ignored;
  if (!fs::exists(path, ignored) || fs::is_regular_file(path, ignored)) {
    target_ = fs::weakly_canonical(fs::absolute(path));  // A link stays a link.
    if (fs::exists(target_) && access(target_.c_str(), W_OK) != 0) fail();
    std::string pattern = target_.parent_path() / ".restock-XXXXXX";
    const int descriptor = mkstemp(pattern.data());
    if (descriptor < 0) fail();
    close(descriptor);
    temporary_ = pattern;
  }
  errno = 0;
  stream_.open(temporary_.empty() ? path : temporary_, std::ios::binary);
}

StagedFile::~StagedFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void StagedFile::fail() const {
  throw std::runtime_error("cannot write " + name_ + ": " + last_error());
}

void StagedFile::flush() {
  if (stream_.is_open()) stream_.close();
  if (!stream_) fail();
  if (temporary_.empty()) return;
  const int descriptor = open(temporary_.c_str(), O_WRONLY | O_CLOEXEC);
  const bool synced = descriptor >= 0 && fsync(descriptor) == 0;
  if (descriptor >= 0) close(descriptor);
  if (!synced) fail();
}

void StagedFile::commit() {
  if (temporary_.empty()) return;
  chmod(temporary_.c_str(), mode_for(target_));  // Some file systems have no modes.
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

Destination::Destination(std::ostream& standard_output, std::string output, std::string report,
                         const std::vector<std::string>& inputs)
    : standard_output_(&standard_output),
      output_path_(std::move(output)),
      report_path_(std::move(report)) {
  check_target(output_path_, inputs);
  check_target(report_path_, inputs);
  if (!output_path_.empty() && wants_report() && same_file(output_path_, report_path_)) {
    throw InputError("--output and --report name the same file");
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

void Destination::commit() {
  if (output_) output_->flush();
  if (!standard_output_->flush())
    throw std::runtime_error("cannot write to standard output: " + last_error());
  if (output_) output_->commit();
  if (report_) report_->commit();
}

}  // namespace cli
