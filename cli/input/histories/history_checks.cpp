#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "input/histories/movements.hpp"
#include "text.hpp"
#include "unicode.hpp"

namespace cli {
namespace {

/// How one column's values lie among the order lines.
class ColumnProfile {
 public:
  ColumnProfile(const HistoryFile& file, const std::vector<History>& histories,
                std::size_t column) {
    std::unordered_map<Day, std::string_view> on_day;
    for (const History& history : histories) {
      const std::string_view first = file.sheet().cell(history.rows[0], column);
      for (const std::size_t row : history.rows) {
        const std::string_view value = file.sheet().cell(row, column);
        const Day day = file.dates().days[row];
        Use& use = values_.try_emplace(value, Use{day}).first->second;
        ++use.lines;
        use.recurs = use.recurs || day != use.day;
        if (value != first && split_ == nullptr) split_ = &history;
        const auto [other, is_new] = on_day.try_emplace(day, value);
        shares_days_ = shares_days_ || !is_new;
        varies_within_day_ = varies_within_day_ || other->second != value;
        ++lines_;
      }
    }
  }

  /// An item whose lines differ in this column, or null.
  const History* split() const { return split_; }

  /// The names of things come back on other days, which the numbers of invoices do not. Nor do they
  /// follow from the date, or have decimals as prices do.
  bool looks_like_key() const {
    std::size_t recurring = 0;
    for (const auto& [value, use] : values_) {
      const bool amount =
          value.find_first_of(".,") != std::string_view::npos && read_number(value).valid();
      if (use.recurs && !value.empty() && !amount && read_date(value) == DateReadings{})
        recurring += use.lines;
    }
    return split_ != nullptr && 2 * recurring > lines_ && (varies_within_day_ || !shares_days_);
  }

  /// A value that says that the line was never delivered, or "".
  std::string_view cancelled() const {
    std::string_view found;
    for (const auto& [value, use] : values_) {
      if (value.size() < 12 && value > found &&
          is_one_of(plain_letters(value),
                    "cancelled|canceled|void|voided|rejected|storniert|storno|anulado|cancelado|"
                    "annule|annulee"))
        found = value;
    }
    return found;
  }

  std::size_t size() const { return values_.size(); }

  /// A column of very many values holds no names of kinds or places.
  template <typename Predicate>
  bool has_value(const Predicate& holds) const {
    constexpr std::size_t kMostNames = 200;
    return size() <= kMostNames && std::any_of(values_.begin(), values_.end(),
                                               [&](const auto& each) { return holds(each.first); });
  }

  /// The commonest first.
  std::string examples() const {
    std::vector<std::pair<std::size_t, std::string_view>> ranked;
    ranked.reserve(values_.size());
    for (const auto& [value, use] : values_) ranked.emplace_back(lines_ - use.lines, value);
    std::sort(ranked.begin(), ranked.end());
    std::string text;
    for (std::size_t i = 0; i < std::min<std::size_t>(ranked.size(), 3); ++i)
      text += (i > 0 ? ", " : "") + in_quotes(ranked[i].second);
    return ranked.size() > 3 ? fmt::format("{} and {} more", text, ranked.size() - 3) : text;
  }

 private:
  struct Use {
    Day day;
    std::size_t lines = 0;
    bool recurs = false;
  };

  std::unordered_map<std::string_view, Use> values_;
  const History* split_ = nullptr;
  std::size_t lines_ = 0;
  bool shares_days_ = false;
  bool varies_within_day_ = false;
};

/// A column's header or its values must speak of places, or a way of shipping would pass for one.
bool could_be_warehouse(const Header& header, const ColumnProfile& profile) {
  constexpr std::string_view kPlaces =
      "warehouse|wh|whs|whse|depot|dc|store|shop|outlet|branch|site|plant|facility|location|loc|"
      "hub|centre|center|region|country|state|"
      "province|city|town|zone|area|territory|market|org|organization|company|lager|werk|filiale|"
      "land|almacen|bodega|tienda|pais|loja|magasin|"
      "north|south|east|west|central|main";
  if (header.has_word("to|destination")) return false;
  return header.has_word(kPlaces) ||
         profile.has_value([&](std::string_view value) { return Header(value).has_word(kPlaces); });
}

/// Whether the header says that lines are meant to be summed over this column.
bool is_no_key(const Header& header, bool has_products) {
  return header.says_money() || header.is_only_a_unit() || header.names("unit_cost") ||
         header.names("quantity") ||
         header.has_word(
             "customer|client|kunde|cliente|line|price|cost|amount|value|total|weight|discount|"
             "comment|remark|note|notes|weekday") ||
         (has_products && header.has_word("description|bezeichnung|descripcion|libelle"));
}

void check_column(const HistoryFile& file, const std::vector<History>& histories,
                  std::size_t column) {
  const Sheet& sheet = file.sheet();
  Log& log = sheet.reader().log();
  const Header& header = sheet.header(column);
  if (warn_of_movements(file, column)) return;
  if (is_no_key(header, file.has_products()) && !header.names("status")) return;
  const ColumnProfile profile(file, histories, column);
  const std::string name = printable(sheet.header_text(column));
  const std::string place = fmt::format("{}: column {}", sheet.name(), sheet.describe({column}));
  if (header.has_word("cancelled|canceled") && profile.size() > 1 &&
      profile.has_value([](std::string_view value) { return value.empty(); })) {
    log.warn(fmt::format(
        "{} marks cancelled orders, but they count as demand; leave them out with --where \"{}=\"",
        place, name));
  } else if (!profile.cancelled().empty() ||
             (header.has_word("status|cancelled|canceled") && profile.size() > 1)) {
    log.warn(
        fmt::format("{} is a status, and lines that are {} all count as demand; leave some out "
                    "with --where \"{}!={}\"",
                    place, profile.examples(), name,
                    profile.cancelled().empty() ? "VALUE" : printable(profile.cancelled())));
  } else if (header.names("unit_of_measure") && profile.split() != nullptr) {
    log.warn(
        fmt::format("{} mixes units ({}) within items such as {}, and they are added as they "
                    "stand; convert them, or keep one with --where \"{}=UNIT\"",
                    place, profile.examples(), file.subject(*profile.split()), name));
  } else if (profile.looks_like_key() &&
             (!file.has_products() || could_be_warehouse(header, profile)) &&
             (sheet.reader().set_value("warehouse") == nullptr || !file.has_products())) {
    log.warn(fmt::format(
        "{} looks like a key, but its lines for {} are added together; keep them apart with "
        "--column \"{}={}\", or pick some with --where",
        place, profile.examples(), file.has_products() ? "warehouse" : "product", name));
  }
}

}  // namespace

const Sheet::Source* find_warehouses(Sheet& sheet) {
  const std::optional<std::size_t> names = sheet.peek("warehouse");
  const std::optional<std::size_t> dates = sheet.peek("date");
  if (names && dates && lower(sheet.header_text(*names)) == "name" &&
      !sheet.is_picked("warehouse") && sheet.offers("product")) {
    std::unordered_map<std::string_view, std::string_view> first_dates;
    std::size_t row = 0;
    while (row < sheet.rows() &&
           first_dates.emplace(sheet.cell(row, *names), sheet.cell(row, *dates)).first->second ==
               sheet.cell(row, *dates))
      ++row;
    if (row == sheet.rows()) sheet.pass_over(*names);
  }
  return sheet.find("warehouse");
}

void check_unused_columns(const HistoryFile& file, const std::vector<History>& histories) {
  const Sheet& sheet = file.sheet();
  for (const std::size_t column : sheet.unused_columns()) check_column(file, histories, column);
  const std::optional<std::size_t> warehouses = sheet.column_of("warehouse");
  if (warehouses && lower(sheet.header_text(*warehouses)) == "name" &&
      !sheet.reader().is_flagged("warehouse") && file.has_products()) {
    sheet.reader().log().warn(
        fmt::format("{}: column {} is taken as the warehouse, but may name customers; if so, add "
                    "--set warehouse=main",
                    sheet.name(), sheet.describe({*warehouses})));
  }
  const std::optional<std::size_t> quantities = sheet.column_of("quantity");
  const auto has_cents = [&](const History& history) {
    const std::string_view text = sheet.cell(history.rows[0], quantities.value());
    return text.size() > 3 && (text[text.size() - 3] == '.' || text[text.size() - 3] == ',');
  };
  if (quantities && lower(sheet.header_text(*quantities)) == "sales" &&
      !sheet.reader().is_flagged("quantity") &&
      std::any_of(histories.begin(), histories.end(), has_cents)) {
    sheet.reader().log().warn(
        fmt::format("{}: column {} has two decimals, as money has, but is read as units; pick the "
                    "units with --column quantity=HEADER",
                    sheet.name(), sheet.describe({*quantities})));
  }
}

}  // namespace cli
