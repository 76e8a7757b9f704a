#pragma once

#include <iosfwd>
#include <string>

#include "log.hpp"

// From a file to UTF-8 text.
namespace cli {

/// The name by which messages call `path`.
std::string source_name(const std::string& path);

/// The whole file, or all of `standard_input` for "-".
std::string read_bytes(const std::string& path, std::istream& standard_input);

/// Decodes by the byte-order mark, else by `encoding` if it is not empty, else by the content.
std::string decode(std::string bytes, const std::string& encoding, const std::string& source,
                   Log& log);

}  // namespace cli
