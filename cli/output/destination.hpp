#pragma once

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

namespace cli {

/// A file that appears whole or not at all: it is written beside its place and then renamed.
class StagedFile {
 public:
  explicit StagedFile(const std::string& path);
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile();

  std::ostream& stream() { return stream_; }

  /// Throws unless every byte has reached the disk.
  void flush();
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string name_;
  std::filesystem::path target_;
  std::string temporary_;  ///< Empty for a device or a pipe, which is written directly.
  std::ofstream stream_;
};

/// Where one run's result and report go. Nothing appears on disk before `commit`.
class Destination {
 public:
  /// Either path may be empty. Throws `InputError` if one would overwrite an input or the other.
  Destination(std::ostream& standard_output, std::string output, std::string report,
              const std::vector<std::string>& inputs);

  bool wants_report() const { return !report_path_.empty(); }
  std::ostream& result();
  void write_report(const std::string& page);
  void commit();

 private:
  std::ostream* standard_output_;
  std::string output_path_;
  std::string report_path_;
  std::optional<StagedFile> output_;
  std::optional<StagedFile> report_;
};

}  // namespace cli
