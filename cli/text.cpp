#include "text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "unicode.hpp"

namespace cli {
namespace {

// No-break, narrow no-break, thin, figure, ideographic and zero-width spaces, and a stray BOM.
constexpr std::array<std::string_view, 7> kWideSpaces = {"\u00a0", "\u202f", "\u2009", "\u2007",
                                                         "\u3000", "\u200b", "\ufeff"};

bool is_ascii_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

bool drop_space(std::string_view& text) {
  if (text.empty()) return false;
  if (is_ascii(text.back()))
    return is_ascii_space(text.back()) && take_suffix(text, text.substr(text.size() - 1));
  return std::any_of(kWideSpaces.begin(), kWideSpaces.end(),
                     [&](std::string_view space) { return take_suffix(text, space); });
}

bool is_control(int code) {
  return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
         (code >= 0x2066 && code <= 0x2069);
}

}  // namespace

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (text.substr(0, prefix.size()) != prefix) return false;
  text.remove_prefix(prefix.size());
  return true;
}

bool take_suffix(std::string_view& text, std::string_view suffix) {
  if (text.size() < suffix.size() || text.substr(text.size() - suffix.size()) != suffix)
    return false;
  text.remove_suffix(suffix.size());
  return true;
}

bool take_space(std::string_view& text) {
  if (text.empty()) return false;
  if (is_ascii(text.front()))
    return is_ascii_space(text.front()) && take_prefix(text, text.substr(0, 1));
  return std::any_of(kWideSpaces.begin(), kWideSpaces.end(),
                     [&](std::string_view space) { return take_prefix(text, space); });
}

std::string_view trim(std::string_view text) {
  while (take_space(text) || drop_space(text)) {
  }
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (is_upper(c)) c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

bool is_one_of(std::string_view word, std::string_view words) {
  while (!words.empty()) {
    const std::size_t end = std::min(words.find('|'), words.size());
    if (words.substr(0, end) == word) return true;
    words.remove_prefix(std::min(end + 1, words.size()));
  }
  return false;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of(separators), text.size());
    if (end > 0) pieces.push_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return pieces;
}

std::string printable(std::string_view text, bool keep_line_breaks) {
  if (std::all_of(text.begin(), text.end(), [](char c) { return c >= ' ' && c <= '~'; })) {
    return std::string(text);
  }
  std::string result;
  while (!text.empty()) {
    const std::string_view before = text;
    const int code = take_character(text);
    if (code < 0) {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(before.front()));
    } else if (!is_control(code) || (code == '\n' && keep_line_breaks)) {
      result += before.substr(0, before.size() - text.size());
    } else if (code == '\n' || code == '\t') {
      result += code == '\n' ? "\\n" : "\\t";
    } else {
      result += fmt::format("\\u{:04x}", code);
    }
  }
  return result;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  if (text.size() <= kLongest) return '"' + printable(text) + '"';
  return '"' + printable(text.substr(0, valid_size(text.substr(0, kLongest)))) + "...\"";
}

}  // namespace cli
