#pragma once

#include <array>
#include <filesystem>
#include <ostream>
#include <streambuf>
#include <string>

namespace cli {

/// A file that appears whole or not at all: it is written beside its place and then renamed. A
/// device, a pipe, or an open descriptor such as /dev/stdout is written directly.
class StagedFile : private std::streambuf {
 public:
  explicit StagedFile(const std::string& path);
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile() override;

  std::ostream& stream() { return stream_; }

  /// Throws unless every byte has reached the disk, or a pipe whose reader has had enough.
  void flush();
  void commit();

 private:
  int_type overflow(int_type next) override;
  int sync() override;
  [[noreturn]] void fail(int error) const;
  void copy_in_place();

  std::string name_;
  std::filesystem::path target_;
  std::string temporary_;  ///< Empty if it is written directly.
  int descriptor_ = -1;
  int error_ = 0;
  std::array<char, 65536> buffer_{};
  std::ostream stream_{this};
};

/// Where a path leads through its links, even if nothing is there yet. It stops at a descriptor's
/// name, since that stands for an open file and not for a place.
std::filesystem::path follow_links(const std::filesystem::path& path);

}  // namespace cli
