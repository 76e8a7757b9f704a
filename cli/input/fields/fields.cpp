#include "input/fields/fields.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <map>

#include <utility>

#include "table/number.hpp"
#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

constexpr std::array<std::pair<TimeUnit, std::string_view>, 7> kTimeUnits = {{
    {{"hour", 1.0 / 24}, "hour|hours|hourly|hr|hrs|stunden|horas|heures"},
    {{"day", 1}, "day|days|daily|tage|tagen|dia|dias|diaria|diario|jour|jours|journaliere"},
    {{"working day", 7.0 / 5},
     "workday|workdays|working day|working days|business day|business "
     "days|werktage|werktagen|arbeitstage|arbeitstagen"},
    {{"week", 7},
     "week|weeks|weekly|wk|wks|woche|wochen|semana|semanas|semanal|semaine|semaines|hebdomadaire"},
    {{"month", 365.0 / 12},
     "month|months|monthly|mo|mth|mths|monat|monate|mes|meses|mensual|mensal|mois|mensuel|"
     "mensuelle"},
    {{"quarter", 365.0 / 4}, "quarter|quarters|quarterly|qtr"},
    {{"year", 365},
     "year|years|yearly|annual|annually|annum|yr|yrs|jahr|jahre|ano|anos|anual|annee|annuel|"
     "annuelle"},
}};

/// A standard word, then the words that it stands for.
constexpr std::array<std::pair<std::string_view, std::string_view>, 12> kVariants = {{
    {"sd", "std|stdev|stddev|dev|deviation|standard|sigma"},
    {"mean", "avg|average|expected"},
    {"order", "ordering"},
    {"holding", "carrying"},
    {"cost", "costs"},
    {"min", "minimum"},
    {"max", "maximum"},
    {"quantity", "qty"},
    {"percent", "pct|percentage"},
    {"number", "no|nr"},
    {"lead time", "leadtime|lt"},
    {"", "per|in|of|the|unit|units|pcs|pieces|pro|je|de|do|da|em|del|en|por|al|la|du|des|d|par"},
}};

/// What only makes sense as a whole.
constexpr std::array<std::pair<std::string_view, std::string_view>, 9> kPhrases = {{
    {"workday",
     "working day|working days|business day|business days|work day|work days|dias habiles|dias "
     "laborables|jours ouvres"},
    {"day", "calendar day|calendar days|pro tag|je tag"},
    {"year", "par an|p a"},
    {"year bedarf", "jahresbedarf|jahresverbrauch|jahresabsatz"},
    {"month bedarf", "monatsbedarf|monatsverbrauch|monatsabsatz"},
    {"week bedarf", "wochenbedarf|wochenverbrauch|wochenabsatz"},
    {"day bedarf", "tagesbedarf|tagesverbrauch|tagesabsatz"},
    {"money", "revenue|turnover|umsatz|importe|montant"},
    {"on hand", "onhand"},
}};

/// Lower-case words, cut at punctuation and inside camelCase.
std::vector<std::string> words_of(std::string_view text) {
  std::string spaced;
  for (char before = ' '; !text.empty();) {
    if (take_space(text) || take_prefix(text, "€") || take_prefix(text, "£") ||
        take_prefix(text, "¥") || take_prefix(text, "–") || take_prefix(text, "’")) {
      spaced += before = ' ';
      continue;
    }
    const char c = text.front();
    text.remove_prefix(1);
    if (is_upper(c) && is_lower(before)) spaced += ' ';
    const bool in_word =
        is_upper(c) || is_lower(c) || is_digit(c) || static_cast<unsigned char>(c) >= 0x80;
    spaced += c == '%' ? " percent " : std::string(1, in_word ? c : ' ');
    before = c;
  }
  spaced = fmt::format(" {} ", fmt::join(split(plain_letters(spaced), " ()[]/"),
                                         " "));  // Wide brackets are plain by now.
  for (const auto& [standard, phrases] : kPhrases) {
    for (const std::string_view phrase : split(phrases, "|")) {
      const std::size_t at = spaced.find(phrase);
      if (at != std::string::npos && spaced[at - 1] == ' ' && spaced[at + phrase.size()] == ' ')
        spaced.replace(at, phrase.size(), standard);
    }
  }
  const std::vector<std::string_view> words = split(spaced, " ");
  return {words.begin(), words.end()};
}

std::string_view standard_form(std::string_view word) {
  for (const auto& [standard, variants] : kVariants) {
    if (is_one_of(word, variants)) return standard;
  }
  return is_currency_code(word) ? std::string_view() : word;
}

}  // namespace

std::optional<TimeUnit> find_time_unit(std::string_view word) {
  for (const auto& [unit, words] : kTimeUnits) {
    if (is_one_of(word, words)) return unit;
  }
  return std::nullopt;
}

Header::Header(std::string_view text) {
  constexpr std::size_t kLongest = 200;
  for (const std::string& word : words_of(text.substr(0, kLongest))) {
    squeezed_ += word;
    money_ = money_ || word == "money" || is_currency_code(word);
    if (const std::optional<TimeUnit> unit = find_time_unit(word)) {
      if (units_.empty() || units_[0].name != unit->name) units_.push_back(*unit);
    } else {
      for (const std::string_view part : split(standard_form(word), " ")) words_.emplace_back(part);
    }
  }
  std::sort(words_.begin(), words_.end());
  words_.erase(std::unique(words_.begin(), words_.end()), words_.end());
  percent_ = has_word("percent");
  for (const char* sign : {"$", "€", "£", "¥"})
    money_ = money_ || text.find(sign) != std::string_view::npos;
}

bool Header::has_word(std::string_view words) const {
  return std::any_of(words_.begin(), words_.end(),
                     [&](const std::string& word) { return is_one_of(word, words); });
}

int Header::rank(const Field& field) const {
  using Names = std::vector<std::pair<Header, int>>;
  thread_local std::map<std::string_view, Names> known;
  Names& names = known[field.name];
  if (names.empty()) {
    names.emplace_back(field.name, 0);
    for (const std::string_view name : split(field.synonyms, "|")) names.emplace_back(name, 0);
    for (const std::string_view name : split(field.fallbacks, "|")) names.emplace_back(name, 1);
    for (const std::string_view name : split(field.others, "|"))
      names.emplace_back(name, static_cast<int>(names.size()) + 1);
  }
  for (const auto& [name, rank] : names) {
    // "Week start" is a date, and "Start" is none.
    const bool same_words =
        !words_.empty() && name.words_ == words_ && (name.units_.empty() || !units_.empty());
    if (name.squeezed_ == squeezed_ || same_words) return rank;
  }
  return kNoMatch;
}

}  // namespace cli
