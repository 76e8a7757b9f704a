#include "table/number_format.hpp"

#include <algorithm>

#include "table/number.hpp"
#include "text.hpp"

namespace cli {
namespace {

/// The numbers are those of ECMA-376, part 1, 18.8.30.
NumberFormat standard_format(std::size_t id) {
  const auto among = [id](std::size_t low, std::size_t high) { return id >= low && id <= high; };
  if (among(14, 17) || id == 22 || among(27, 31) || id == 36 || among(50, 58))
    return {NumberFormat::date};
  if (among(18, 21) || among(45, 47)) return {NumberFormat::duration};
  if (among(5, 8) || id == 42 || id == 44) return {NumberFormat::money};
  return {among(9, 10) ? NumberFormat::percent : NumberFormat::plain};
}

/// A format's code, sorted by what its parts do.
struct CodeParts {
  std::string marks;    ///< Outside quotes and brackets, in lower case.
  std::string literal;  ///< What the first section shows as it stands, such as a currency.
  bool names_currency = false;
  bool elapsed = false;
};

void take_bracket(std::string_view inside, CodeParts& parts) {
  if (take_prefix(inside,
                  "$")) {  // [$€-407] is a currency and a locale, and [$-407] only a locale.
    const std::string_view sign = inside.substr(0, inside.find('-'));
    parts.names_currency = parts.names_currency || !sign.empty();
    if (parts.marks.find(';') == std::string::npos) parts.literal += sign;
  } else {
    parts.elapsed = parts.elapsed || is_one_of(lower(inside), "h|hh|m|mm|s|ss");
  }
}

CodeParts sort_code(std::string_view code) {
  CodeParts parts;
  while (!code.empty()) {
    const char first = code.front();
    code.remove_prefix(1);
    std::size_t size = 0;
    if (first == '"' || first == '[')
      size = std::min(code.find(first == '[' ? ']' : '"'), code.size());
    if (first == '\\' || first == '_' ||
        first == '*') {  // Each takes one character, of any length.
      for (size = std::min<std::size_t>(code.size(), 1);
           size < code.size() && (static_cast<unsigned char>(code[size]) & 0xc0U) == 0x80U;)
        ++size;
    }
    const bool shown = parts.marks.find(';') == std::string::npos;
    if (first == '[') {
      take_bracket(code.substr(0, size), parts);
    } else if (first == '"' || first == '\\') {
      if (shown) parts.literal += code.substr(0, size);
    } else if (first != '_' && first != '*') {  // Those two only pad.
      parts.marks += first;
      if (shown && (first == '$' || !is_ascii(first))) parts.literal += first;
    }
    code.remove_prefix(std::min(size + (first == '"' || first == '[' ? 1 : 0), code.size()));
  }
  parts.marks = lower(parts.marks);
  return parts;
}

}  // namespace

NumberFormat read_number_format(std::size_t id, std::string_view code) {
  constexpr std::size_t kMostPadded = 20;
  if (code.empty()) return standard_format(id);
  if (code.size() <= kMostPadded && code.find_first_not_of('0') == std::string_view::npos)
    return {NumberFormat::plain, code.size()};
  CodeParts parts = sort_code(code);
  const auto has = [&](const char* text) { return parts.marks.find(text) != std::string::npos; };
  if (has("d") || has("y") || has("mmm")) return {NumberFormat::date};
  if (parts.elapsed || has("h:m") || has("m:s")) return {NumberFormat::duration};
  if (has("%")) return {NumberFormat::percent};
  std::string& sign = parts.literal;
  sign.erase(std::remove_if(sign.begin(), sign.end(),
                            [](char c) { return c == ' ' || c == '(' || c == ')' || c == '-'; }),
             sign.end());
  if (!read_number(sign + "1").currency.empty()) return {NumberFormat::money, 0, sign};
  return {parts.names_currency || sign.find('$') != std::string::npos ? NumberFormat::money
                                                                      : NumberFormat::plain};
}

}  // namespace cli
