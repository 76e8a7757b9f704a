#include "table/number.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "text.hpp"

namespace cli {
namespace {

constexpr std::array<std::string_view, 28> kCurrencySigns = {
    "US$", "MX$", "HK$", "NZ$", "R$", "A$", "C$", "S$", "$", "€", "£", "¥", "₹", "₩",
    "₽", "₺",   "zł",  "Kč",  "kr", "¤",  "₡",  "₪",  "₫", "₱", "฿", "₦", "₴", "S/"};

// ISO 4217, but for ALL, CUP and TOP, which are also words.
constexpr std::string_view kCurrencyCodes =
    "AED AFN AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN "
    "BZD CAD CDF CHF CLP CNY COP CRC CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD GBP GEL GHS GIP "
    "GMD GNF GTQ GYD HKD HNL HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KRW KWD "
    "KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD "
    "NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK "
    "SGD SLE SOS SRD SSP SYP SZL THB TJS TMT TND TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV "
    "WST XAF XCD XOF XPF YER ZAR ZMW";

/// The code as a view of the list, which outlives the cell; empty if there is none such.
std::string_view find_currency_code(std::string_view text) {
  if (text.size() != 3 || !std::all_of(text.begin(), text.end(), is_upper)) return {};
  const std::size_t at = kCurrencyCodes.find(text);
  return at == std::string_view::npos ? std::string_view() : kCurrencyCodes.substr(at, 3);
}

std::string_view take_currency(std::string_view& text) {
  if (text.size() < 2 || (is_digit(text.front()) && is_digit(text.back()))) return {};
  const auto take = [&](std::string_view sign) {
    return !sign.empty() && (take_prefix(text, sign) || take_suffix(text, sign));
  };
  for (const std::string_view sign : kCurrencySigns) {
    if (take(sign)) return sign;
  }
  if (text.size() < 4) return {};
  for (const std::string_view code :
       {find_currency_code(text.substr(0, 3)), find_currency_code(text.substr(text.size() - 3))}) {
    if (take(code)) return code;
  }
  return {};
}

std::string_view take_digits(std::string_view& text) {
  const auto count = std::find_if_not(text.begin(), text.end(), is_digit) - text.begin();
  const std::string_view digits = text.substr(0, static_cast<std::size_t>(count));
  text.remove_prefix(digits.size());
  return digits;
}

/// The digits before the decimal mark. Groups have three digits; in India, all but the last two.
std::optional<std::string> take_whole_part(std::string_view& text, std::string_view group_mark) {
  std::string digits(take_digits(text));
  const bool can_lead = !digits.empty() && digits.size() <= 3 && digits.front() != '0';
  std::size_t last_group = 3;
  while (take_prefix(text, group_mark) || take_space(text) || take_prefix(text, "'") ||
         take_prefix(text, "’")) {
    const std::string_view group = take_digits(text);
    last_group = group.size();
    if (!can_lead || (last_group != 3 && (last_group != 2 || group_mark != ",")))
      return std::nullopt;
    digits += group;
  }
  return last_group == 3 ? std::optional(digits) : std::nullopt;
}

std::optional<double> read_digits(std::string_view text, bool comma) {
  std::optional<std::string> plain = take_whole_part(text, comma ? "." : ",");
  if (!plain) return std::nullopt;
  if (take_prefix(text, comma ? "," : ".")) plain->append(".").append(take_digits(text));
  if (!text.empty() && text.front() != 'e' && text.front() != 'E') return std::nullopt;
  return read_plain_number(plain->append(text));
}

/// The usual cell: up to 15 digits, and perhaps a point that cannot be a thousands separator. The
/// digits and the power of ten are exact, so their quotient is correctly rounded.
bool read_short_number(std::string_view text, Number& number) {
  if (text.empty() || text.size() > 15 || !is_digit(text.back())) return false;
  std::int64_t digits = 0;
  std::int64_t scale = 0;
  for (const char c : text) {
    if (!is_digit(c) && (c != '.' || scale > 0)) return false;
    scale = c == '.' ? 1 : scale * 10;
    if (c != '.') digits = 10 * digits + (c - '0');
  }
  if (scale == 1000 && text.size() <= 7) return false;
  number.with_point =
      static_cast<double>(digits) / static_cast<double>(std::max<std::int64_t>(scale, 1));
  if (scale == 0) number.with_comma = number.with_point;
  return true;
}

bool take_minus(std::string_view& text) { return take_prefix(text, "-") || take_prefix(text, "−"); }

/// Strips a sign, a currency and a percent sign, in the orders that spreadsheets write them.
/// Returns the number of minus signs.
int take_ornaments(std::string_view& text, Number& number) {
  int minuses = 0;
  const auto take_signs = [&] {
    text = trim(text);
    if (text.size() > 2 && text.front() == '(' && take_suffix(text, ")")) {
      text.remove_prefix(1);
      ++minuses;
    }
    if (take_minus(text) || take_suffix(text, "-")) ++minuses;
    text = trim(text);
  };
  take_signs();
  number.currency = take_currency(text);
  if (!number.currency.empty()) take_signs();
  number.percent = number.currency.empty() && take_suffix(text, "%");
  if (minuses == 0) take_prefix(text, "+");
  text = trim(text);
  return minuses;
}

}  // namespace

std::optional<double> read_plain_number(std::string_view text) {
  // libc++ before 20 has no from_chars for double. The command never leaves the C locale.
  if (text.empty() || text.front() == '+' ||
      text.find_first_not_of("0123456789.eE+-") != std::string_view::npos)
    return std::nullopt;
  const std::string terminated(text);
  char* stop = nullptr;
  errno = 0;
  const double value = std::strtod(terminated.c_str(), &stop);
  if (*stop != '\0' || !std::isfinite(value) || (errno == ERANGE && value == 0))
    return std::nullopt;
  return value;
}

Number read_number(std::string_view text) {
  Number number;
  if (read_short_number(text, number)) return number;
  // A spreadsheet keeps a number as text with ="12" or '12.
  if (text.size() > 3 && text.back() == '"' && take_prefix(text, "=\"")) text.remove_suffix(1);
  take_prefix(text, "'");

  const int minuses = take_ornaments(text, number);
  if (minuses > 1 || text.empty()) return {};
  const auto reading = [&](bool comma) {
    std::optional<double> value = read_digits(text, comma);
    if (value && number.percent) *value /= 100;
    if (value && minuses == 1) *value = 0 - *value;
    return value;
  };
  number.with_point = reading(false);
  number.with_comma = reading(true);
  return number;
}

std::optional<double> read_hours(std::string_view text) {
  constexpr double kSixty = 60;
  std::optional<double> hours = read_plain_number(take_digits(text));
  double share = 1;
  for (int part = 0; hours && part < 2 && take_prefix(text, ":"); ++part) {
    const std::string_view digits = take_digits(text);
    const double count = digits.size() == 2 ? read_plain_number(digits).value_or(kSixty) : kSixty;
    if (count >= kSixty) return std::nullopt;
    *hours += count * (share /= kSixty);
  }
  return share < 1 && text.empty() ? hours : std::nullopt;
}

bool is_currency_code(std::string_view word) {
  std::string code(word);
  for (char& c : code) c = is_lower(c) ? static_cast<char>(c - 'a' + 'A') : c;
  return !find_currency_code(code).empty();
}

}  // namespace cli
