#include "output/staged_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <system_error>
#include <utility>

#include "text.hpp"

namespace cli {
namespace {

namespace fs = std::filesystem;

/// −1 unless the path is like /dev/fd/3.
int descriptor_of(const fs::path& path) {
  const std::string name = path.filename();
  int descriptor = -1;
  std::error_code ignored;
  if (path.parent_path().filename() == "fd" &&
      fs::equivalent(path.parent_path(), "/dev/fd", ignored))
    std::from_chars(name.data(), name.data() + name.size(), descriptor);
  return descriptor;
}

/// Makes a rename last through a loss of power. Some file systems cannot, and need not.
void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace

fs::path follow_links(const fs::path& path) {
  constexpr int kMostLinks = 40;
  fs::path place = fs::absolute(path);
  std::error_code ignored;
  for (int i = 0; i < kMostLinks && descriptor_of(place) < 0 && fs::is_symlink(place, ignored); ++i)
    place = place.parent_path() / fs::read_symlink(place);
  return place;
}

StagedFile::StagedFile(const std::string& path)
    : name_(printable(path)), target_(follow_links(path)) {
  setp(buffer_.data(), buffer_.data() + buffer_.size());
  struct stat status {};
  const bool exists = stat(target_.c_str(), &status) == 0;
  if (!exists && errno != ENOENT) fail(errno);
  if (const int open_already = descriptor_of(target_); open_already >= 0) {
    descriptor_ = dup(open_already);  // It keeps its position, and whether it appends.
  } else if (exists && !S_ISREG(status.st_mode)) {
    descriptor_ = open(target_.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (!exists || access(target_.c_str(), W_OK) == 0) {
    std::string pattern = target_.parent_path() / ".restock-XXXXXX";
    descriptor_ = mkstemp(pattern.data());
    if (descriptor_ >= 0) temporary_ = std::move(pattern);
  }
  if (descriptor_ < 0) fail(errno);
}

StagedFile::~StagedFile() {
  close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void StagedFile::fail(int error) const {
  throw std::runtime_error("cannot write " + name_ + ": " + std::generic_category().message(error));
}

int StagedFile::sync() {
  for (const char* next = pbase(); next < pptr() && error_ == 0;) {
    const ssize_t written = write(descriptor_, next, static_cast<std::size_t>(pptr() - next));
    if (written < 0 && errno != EINTR) error_ = errno;
    if (written > 0) next += written;
  }
  setp(buffer_.data(), buffer_.data() + buffer_.size());
  return error_ == 0 ? 0 : -1;
}

StagedFile::int_type StagedFile::overflow(int_type next) {
  if (sync() != 0) return traits_type::eof();
  return next == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(next));
}

void StagedFile::flush() {
  if (sync() != 0 && error_ != EPIPE) fail(error_);
  if (!temporary_.empty() && fsync(descriptor_) != 0) fail(errno);
}

void StagedFile::commit() {
  if (temporary_.empty()) return;
  const mode_t mask = umask(0);
  umask(mask);
  struct stat old {};
  struct stat fresh {};
  const bool replaces = stat(target_.c_str(), &old) == 0;
  const bool same_owner =
      fstat(descriptor_, &fresh) == 0 && old.st_uid == fresh.st_uid && old.st_gid == fresh.st_gid;
  if (replaces && !same_owner && fchown(descriptor_, old.st_uid, old.st_gid) != 0)
    return copy_in_place();
  fchmod(descriptor_,
         replaces ? old.st_mode & 0777U : 0666U & ~mask);  // Some file systems have no modes.
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
  temporary_.clear();
  sync_folder(target_.parent_path());
}

// Only root may give a file away, so someone else's is filled from the finished copy.
void StagedFile::copy_in_place() {
  std::ofstream file(target_, std::ios::binary);
  file << std::ifstream(temporary_, std::ios::binary).rdbuf();
  file.close();
  if (!file)
    throw std::runtime_error("cannot write " + name_ + "; the whole result is in " +
                             printable(std::exchange(temporary_, {})));
}

}  // namespace cli
