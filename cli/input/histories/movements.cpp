#include "input/histories/movements.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "text.hpp"

namespace cli {
namespace {

/// What the values of one column say of each line.
class Kinds {
 public:
  explicit Kinds(const Header& header)
      : coded_(
            header.has_word("movement|mvt|mvmt|bwart|bewegungsart|movimiento|movimento|mouvement")),
        is_given_((coded_ ||
                   header.has_word(
                       "type|kind|belegart|transaction|voucher|operation|direction|reason|tipo")) &&
                  !header.has_word("product|item|material|article|customer|client|payment|store")) {
  }

  bool is_given() const { return is_given_; }

  bool is_no_demand(std::string_view kind) const {
    constexpr std::string_view kWords =
        "purchase|purchases|po|receipt|receipts|received|inbound|incoming|transfer|transfers|"
        "internal|entry|write|writeoff|scrap|scrapped|damaged|"
        "shrinkage|adjustment|adjustments|adjust|reconciliation|stocktake|count|opening|einkauf|"
        "wareneingang|zugang|umlagerung|umbuchung|inventur|"
        "verschrottung|compra|entrada|traspaso|transferencia|ajuste|merma|achat|reception|"
        "transfert|ajustement|supplier|vendor";
    // SAP's receipts, transfers, scrap and counts, and their reversals.
    constexpr std::string_view kCodes =
        "101|102|103|105|122|161|301|302|303|305|309|311|312|313|315|321|322|343|344|351|501|551|"
        "552|561|562|641|642|647|701|702|711|712";
    const Header words(kind);
    return lower(kind) == "in" || words.has_word(kWords) || (coded_ && words.has_word(kCodes));
  }

  bool undoes_demand(std::string_view kind) const {
    constexpr std::string_view kWords =
        "reversal|return|returns|refund|storno|retoure|retour|devolucion|devolucao|estorno";
    constexpr std::string_view kCodes = "202|222|242|252|262|282|602|651|653";  // SAP's.
    const Header words(kind);
    return (words.has_word(kWords) || (coded_ && words.has_word(kCodes))) && !is_no_demand(kind);
  }

 private:
  bool coded_;  ///< Only then is a number a kind of movement.
  bool is_given_;
};

/// A column with more values names something else.
constexpr std::size_t kMostKinds = 60;

/// Each value of a column, and whether it undoes demand. Empty if they are too many to be kinds.
std::map<std::string_view, bool> sort_kinds(const Sheet& sheet, std::size_t column) {
  const Kinds kinds(sheet.header(column));
  std::map<std::string_view, bool> undoes;
  for (std::size_t row = 0; kinds.is_given() && row < sheet.rows(); ++row) {
    const auto [kind, is_new] = undoes.try_emplace(sheet.cell(row, column));
    if (is_new) kind->second = kinds.undoes_demand(kind->first);
    if (undoes.size() > kMostKinds) return {};
  }
  return undoes;
}

/// The units of each kind, among the lines of the sign that counts as demand. Empty if the values
/// are too many to be kinds.
std::map<std::string_view, double> units_by_kind(const HistoryFile& file,
                                                 const std::vector<History>& histories,
                                                 std::size_t column) {
  std::map<std::string_view, std::array<double, 2>> by_sign;
  std::size_t lines = 0;
  std::size_t negative = 0;
  for (const History& history : histories) {
    for (const std::size_t row : history.rows) {
      if (file.is_reversal(row)) continue;
      const double quantity = file.quantity(row);
      by_sign[file.sheet().cell(row, column)][quantity < 0 ? 1 : 0] += std::abs(quantity);
      if (by_sign.size() > kMostKinds) return {};
      ++lines;
      negative += quantity < 0 ? 1 : 0;
    }
  }
  std::map<std::string_view, double> units;
  for (const auto& [kind, sums] : by_sign) {
    const double counted = sums[2 * negative > lines ? 1 : 0];
    if (counted > 0) units[kind] = counted;
  }
  return units;
}

}  // namespace

std::vector<bool> find_reversals(const Sheet& sheet) {
  for (std::size_t column = 0; column < sheet.columns(); ++column) {
    const std::map<std::string_view, bool> undoes = sort_kinds(sheet, column);
    std::vector<std::string> names;
    for (const auto& [kind, is_reversal] : undoes) {
      if (is_reversal) names.push_back(in_quotes(kind));
    }
    // Where --where keeps nothing else, they are what the user wants to count.
    if (names.empty() || names.size() == undoes.size()) continue;
    sheet.reader().log().note(
        fmt::format("{}: lines whose {} is {} are taken to undo demand, whatever their sign",
                    sheet.name(), in_quotes(sheet.header_text(column)), fmt::join(names, " or ")));
    std::vector<bool> reversals(sheet.rows());
    for (std::size_t row = 0; row < sheet.rows(); ++row)
      reversals[row] = undoes.at(sheet.cell(row, column));
    return reversals;
  }
  return {};
}

bool warn_of_movements(const HistoryFile& file, const std::vector<History>& histories,
                       std::size_t column) {
  const Sheet& sheet = file.sheet();
  const Kinds kinds(sheet.header(column));
  if (!kinds.is_given()) return false;
  const std::map<std::string_view, double> units = units_by_kind(file, histories, column);
  double total = 0;
  for (const auto& [kind, sum] : units) total += sum;
  std::vector<std::string> shares;
  std::vector<std::string> filters;
  for (const auto& [kind, sum] : units) {
    shares.push_back(fmt::format("{} {:.0f}%", in_quotes(kind), 100 * sum / total));
    if (kinds.is_no_demand(kind))
      filters.push_back(
          fmt::format("--where \"{}!={}\"", printable(sheet.header_text(column)), printable(kind)));
  }
  if (filters.empty()) return false;
  sheet.reader().log().warn(fmt::format(
      "{}: column {} gives kinds of movement, and all count as demand ({} of the units); leave out "
      "purchases, transfers and write-offs with {}",
      sheet.name(), sheet.describe({column}), fmt::join(shares, ", "), fmt::join(filters, " ")));
  return true;
}

}  // namespace cli
