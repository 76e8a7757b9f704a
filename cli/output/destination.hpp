#pragma once

#include <iosfwd>
#include <optional>
#include <string>
#include <vector>
#include "output/staged_file.hpp"

namespace cli {

/// Where one run's result and report go. Nothing appears on disk before `commit`.
class Destination {
 public:
  /// Any path may be empty. Throws `InputError` if one would overwrite an input or another.
  Destination(std::ostream& standard_output, std::string output, std::string report,
              const std::vector<std::string>& inputs, std::string orders = {});

  bool wants_report() const { return !report_path_.empty(); }
  std::ostream& result();
  void write_report(const std::string& page);
  void write_orders(const std::string& csv);
  void commit();

 private:
  std::ostream* standard_output_;
  std::string output_path_;
  std::string report_path_;
  std::string orders_path_;
  std::optional<StagedFile> orders_;
  std::optional<StagedFile> output_;
  std::optional<StagedFile> report_;
};

}  // namespace cli
