#include "unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <stdexcept>

#include "text.hpp"

namespace cli {
namespace {

const utf8proc_uint8_t* bytes(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

bool all_ascii(std::string_view text) {
  unsigned char any = 0;  // Without an early exit the loop is vectorised.
  for (const char c : text) any |= static_cast<unsigned char>(c);
  return any < 0x80;
}

std::string mapped(std::string_view text, int options) {
  utf8proc_uint8_t* result = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(bytes(text), static_cast<utf8proc_ssize_t>(text.size()), &result,
                   static_cast<utf8proc_option_t>(options));
  const std::unique_ptr<void, void (*)(void*)> owner(result, std::free);
  if (size < 0) throw std::runtime_error(utf8proc_errmsg(size));
  return {result, result + size};
}

}  // namespace

int take_character(std::string_view& text) {
  utf8proc_int32_t code = static_cast<unsigned char>(text.front());
  const utf8proc_ssize_t size =
      code < 0x80
          ? 1
          : utf8proc_iterate(bytes(text), static_cast<utf8proc_ssize_t>(text.size()), &code);
  text.remove_prefix(size > 0 ? static_cast<std::size_t>(size) : 1);
  return size > 0 ? code : -1;
}

void append_character(std::string& text, int code) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  text.append(bytes.begin(), bytes.begin() + utf8proc_encode_char(code, bytes.data()));
}

std::size_t valid_size(std::string_view text) {
  if (all_ascii(text)) return text.size();
  for (std::string_view rest = text; !rest.empty();) {
    const std::size_t done = text.size() - rest.size();
    if (take_character(rest) < 0) return done;
  }
  return text.size();
}

std::string one_spelling(std::string text) {
  if (all_ascii(text)) return text;
  std::string result;
  result.reserve(text.size());
  for (std::string_view rest = text; !rest.empty();) {
    // Short pieces, since the work on a run of accents grows with its square.
    std::size_t size = std::min<std::size_t>(rest.size(), 1024);
    if (size < rest.size()) {
      const std::size_t cut = rest.find_last_of("\r\n,;\t ", size);
      size = cut != std::string_view::npos && cut > 0 ? cut : valid_size(rest.substr(0, size));
    }
    const std::string_view piece = rest.substr(0, size);
    rest.remove_prefix(size);
    const std::string composed =
        all_ascii(piece) ? std::string(piece) : mapped(piece, UTF8PROC_STABLE | UTF8PROC_COMPOSE);
    for (std::string_view left = composed; !left.empty();) {
      const std::size_t plain = std::min(left.find("\u00a0"), left.size());
      result += left.substr(0, plain);
      left.remove_prefix(plain);
      if (take_prefix(left, "\u00a0")) result += ' ';
    }
  }
  return result;
}

std::string plain_letters(std::string_view text) {
  constexpr std::size_t kLongest = 1024;  // As in `one_spelling`.
  if (all_ascii(text) || text.size() > kLongest || valid_size(text) < text.size())
    return lower(text);
  const std::string apart =
      mapped(text, UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE | UTF8PROC_DECOMPOSE);
  // People leave accents off Latin and Greek letters. In other scripts a mark makes another letter.
  std::string plain;
  bool optional = false;
  for (std::string_view rest = apart; !rest.empty();) {
    const std::string_view before = rest;
    const int code = take_character(rest);
    const bool accent = code >= 0x300 && code < 0x370;
    if (!accent) optional = code < 0x400;
    if (!accent || !optional) plain += before.substr(0, before.size() - rest.size());
  }
  return plain;
}

std::string loose_form(std::string_view name) {
  std::string form = plain_letters(name);
  form.erase(std::remove(form.begin(), form.end(), ' '), form.end());
  if (!form.empty() && form.back() == '.') form.pop_back();
  return form;
}

std::size_t display_width(std::string_view text) {
  if (all_ascii(text)) return text.size();
  std::size_t width = 0;
  while (!text.empty()) {
    const int code = take_character(text);
    width += code < 0x80 ? 1 : static_cast<std::size_t>(utf8proc_charwidth(code));
  }
  return width;
}

}  // namespace cli
