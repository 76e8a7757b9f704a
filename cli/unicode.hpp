#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// What the command needs of Unicode.
namespace cli {

/// Removes the first character and returns its code; for a byte that is not UTF-8, −1.
int take_character(std::string_view& text);

/// In UTF-8. `code` must be a character's.
void append_character(std::string& text, int code);

/// The bytes before the first that is not UTF-8.
std::size_t valid_size(std::string_view text);

/// Makes text that looks the same be the same: accents are composed, as on Windows, and no-break
/// spaces become plain ones. The text must be UTF-8.
std::string one_spelling(std::string text);

/// In lower case and without accents. Text that is not UTF-8 only loses its ASCII capitals.
std::string plain_letters(std::string_view text);

/// A name without its case, accents, width, spaces and final full stop. It must be UTF-8.
std::string loose_form(std::string_view name);

/// The columns that printable text takes in a terminal.
std::size_t display_width(std::string_view text);

}  // namespace cli
