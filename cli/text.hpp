#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

// Small operations on UTF-8 text.
namespace cli {

inline bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
inline bool is_lower(char c) { return c >= 'a' && c <= 'z'; }

/// Removes `prefix` if `text` starts with it.
bool take_prefix(std::string_view& text, std::string_view prefix);
bool take_suffix(std::string_view& text, std::string_view suffix);

/// Removes one leading space of any kind, such as a no-break space.
bool take_space(std::string_view& text);
std::string_view trim(std::string_view text);

/// ASCII letters only.
std::string lower(std::string_view text);

/// Whether `word` is among the `|`-separated `words`.
bool is_one_of(std::string_view word, std::string_view words);

/// The non-empty pieces between any of `separators`.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

/// Spells out control and text-direction characters and bytes that are not UTF-8, which a terminal
/// might obey.
std::string printable(std::string_view text, bool keep_line_breaks = false);

/// A user's text for a message: printable, in quotes, and cut if it is long.
std::string in_quotes(std::string_view text);

}  // namespace cli
