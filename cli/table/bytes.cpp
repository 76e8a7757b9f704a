#include "table/bytes.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>
#include <system_error>

#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kMaxFileBytes = std::size_t{1} << 30U;

[[noreturn]] void reject_size(const std::string& source) {
  throw InputError(source + ": the file is over the limit of 1 GiB; split it by product");
}

std::string read_all(std::istream& stream, const std::string& source, std::size_t expected) {
  std::string bytes;
  bytes.reserve(expected);
  std::array<char, 65536> chunk{};
  while (stream.read(chunk.data(), chunk.size()) || stream.gcount() > 0) {
    const auto count = static_cast<std::size_t>(stream.gcount());
    if (bytes.size() + count > kMaxFileBytes) reject_size(source);
    bytes.append(chunk.data(), count);
  }
  if (stream.bad()) throw InputError(source + ": reading failed");
  return bytes;
}

void reject_other_formats(std::string_view bytes, const std::string& source) {
  if (take_prefix(bytes, "\xd0\xcf\x11\xe0") || take_prefix(bytes, "<?xml")) {
    throw InputError(source +
                     ": this workbook has an old format or a password; save it as .xlsx or CSV");
  }
  constexpr std::size_t kOpening = 64;
  take_prefix(bytes, "\xef\xbb\xbf");
  const std::string opening = lower(trim(bytes.substr(0, kOpening)));
  for (const std::string_view start :
       {"<!doctype html", "<html", "<table", "<meta ", "<head>", "<style", "mime-version:"}) {
    if (opening.compare(0, start.size(), start) == 0)
      throw InputError(source +
                       ": this is a web page, whatever its name says; open it in a spreadsheet, "
                       "and save it as .xlsx or CSV");
  }
  if (take_prefix(bytes, "\x1f\x8b"))
    throw InputError(source + ": this is compressed; unpack it first");
}

std::size_t line_at(std::string_view text, std::size_t offset) {
  return 1 + static_cast<std::size_t>(std::count(text.begin(), text.begin() + offset, '\n'));
}

std::string convert(std::string& bytes, const std::string& encoding, const std::string& source) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError("--encoding " + in_quotes(encoding) +
                     " is unknown; `iconv -l` lists the names");
  }
  const std::unique_ptr<iconv_t, void (*)(iconv_t*)> closer(
      &converter, [](iconv_t* open) { iconv_close(*open); });
  std::string text;
  std::array<char, 65536> chunk{};
  char* in = bytes.data();
  std::size_t left = bytes.size();
  for (bool flushed = false; !flushed;) {
    // Some encodings hold a letter back, in case an accent follows.
    flushed = left == 0;
    char* out = chunk.data();
    std::size_t room = chunk.size();
    const bool failed =
        iconv(converter, flushed ? nullptr : &in, &left, &out, &room) == SIZE_MAX && errno != E2BIG;
    text.append(chunk.data(), out);
    if (text.size() > kMaxFileBytes) reject_size(source);
    if (failed) {
      throw InputError(
          fmt::format("{}: line {} is not valid {}; save the file as UTF-8, or name its encoding "
                      "with --encoding",
                      source, line_at(text, text.size()), printable(encoding)));
    }
  }
  return text;
}

/// The encoding that a byte-order mark declares.
std::string marked_encoding(std::string_view bytes) {
  if (take_prefix(bytes, "\xef\xbb\xbf")) return "UTF-8";
  if (take_prefix(bytes, "\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (take_prefix(bytes, "\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (take_prefix(bytes, "\xff\xfe")) return "UTF-16LE";
  return take_prefix(bytes, "\xfe\xff") ? "UTF-16BE" : "";
}

/// In UTF-16, every other byte of a Latin header or a number is zero.
std::string unmarked_utf16(std::string_view bytes) {
  const std::size_t size = std::min<std::size_t>(bytes.size(), 1024);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < size; ++i) zeros[i % 2] += bytes[i] == 0 ? 1U : 0U;
  if (4 * zeros[1] > size && 8 * zeros[0] < size) return "UTF-16LE";
  return 4 * zeros[0] > size && 8 * zeros[1] < size ? "UTF-16BE" : "";
}

/// In a one-byte encoding, letters beyond ASCII seldom happen to form a UTF-8 character.
bool mostly_utf8(std::string_view bytes) {
  std::ptrdiff_t balance = 0;
  while (!bytes.empty()) {
    const int code = take_character(bytes);
    if (code < 0) --balance;
    if (code >= 0x80) ++balance;
  }
  return balance > 0;
}

/// Empty for UTF-8.
std::string guess_encoding(const std::string& bytes, const std::string& source, Log& log) {
  std::string utf16 = unmarked_utf16(bytes);
  if (!utf16.empty() || bytes.find('\0') != std::string::npos) return utf16;
  const std::size_t valid = valid_size(bytes);
  if (valid == bytes.size()) return {};
  const std::size_t line = line_at(bytes, valid);
  if (mostly_utf8(bytes)) {
    throw InputError(
        fmt::format("{}: line {} is not UTF-8, though most of the file is; retype that line, or "
                    "name the encoding with --encoding",
                    source, line));
  }
  log.note(fmt::format(
      "{}: line {} is not UTF-8, so the file is read as Windows-1252; --encoding names another",
      source, line));
  return "WINDOWS-1252";
}

}  // namespace

std::string source_name(const std::string& path) {
  return path == "-" ? "standard input" : printable(path);
}

std::string read_bytes(const std::string& path, std::istream& standard_input) {
  const std::string source = source_name(path);
  if (path == "-") return read_all(standard_input, source, 0);
  std::error_code failure;
  if (std::filesystem::is_directory(path, failure))
    throw InputError(source + ": this is a folder, not a file");
  const std::uintmax_t size = std::filesystem::file_size(path, failure);
  if (!failure && size > kMaxFileBytes) reject_size(source);
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(source + ": " + std::generic_category().message(errno));
  return read_all(file, source, failure ? 0 : size);
}

std::string decode(std::string bytes, const std::string& encoding, const std::string& source,
                   Log& log) {
  reject_other_formats(bytes, source);
  std::string chosen = marked_encoding(bytes);
  if (chosen.empty()) chosen = encoding.empty() ? guess_encoding(bytes, source, log) : encoding;
  std::string text = chosen.empty() ? std::move(bytes) : convert(bytes, chosen, source);
  // Old programs end a file with Ctrl-Z, or pad it with zeros.
  text.erase(text.find_last_not_of("\x1a\0"sv) + 1);
  if (text.find('\0') != std::string::npos || valid_size(text) < text.size()) {
    throw InputError(source + ": this is not a text file; save the sheet as CSV");
  }
  std::string_view rest = text;
  while (take_prefix(rest, "\ufeff")) {
  }
  text.erase(0, text.size() - rest.size());
  return one_spelling(std::move(text));
}

}  // namespace cli
