#include "input/histories/movements.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "text.hpp"

namespace cli {
namespace {

constexpr std::string_view kCodeHeaders =
    "movement|mvt|mvmt|bwa|bwart|bewegungsart|movimiento|movimento|mouvement";
constexpr std::string_view kKindHeaders =
    "type|kind|belegart|transaction|voucher|operation|direction|reason|tipo";
constexpr std::string_view kRouteHeaders = "from|to|source location|destination location";
/// A kind of these is no kind of movement.
constexpr std::string_view kOtherThings =
    "product|item|material|article|customer|client|payment|store|return";

constexpr std::string_view kNoDemandWords =
    "purchase|purchases|po|receipt|receipts|received|inbound|incoming|transfer|transfers|internal|"
    "write|writeoff|scrap|scrapped|damaged|"
    "shrinkage|adjustment|adjustments|adjust|reconciliation|stocktake|count|opening|einkauf|"
    "wareneingang|zugang|umlagerung|umbuchung|inventur|"
    "verschrottung|compra|entrada|traspaso|transferencia|ajuste|merma|achat|reception|transfert|"
    "ajustement|supplier|vendor|vendors";
constexpr std::string_view kReversalWords =
    "reversal|return|returns|refund|storno|retoure|retour|devolucion|devolucao|estorno";

// SAP's receipts, transfers, scrap and counts; and its reversals of issues, and customers' returns.
constexpr std::string_view kNoDemandCodes =
    "101|102|103|105|122|161|301|302|303|305|309|311|312|313|315|321|322|343|344|351|501|551|552|"
    "561|562|641|642|647|701|702|711|712";
constexpr std::string_view kReversalCodes = "202|222|242|252|262|282|602|651|653";

Movement movement_of(std::string_view kind, bool coded) {
  const Header words(kind);
  if (is_one_of(lower(kind), "in|stock entry") || words.has_word(kNoDemandWords) ||
      (coded && words.has_word(kNoDemandCodes)))
    return Movement::no_demand;
  const bool is_denied = words.has_word("number|not|non");  // "No" has the standard form "number".
  return (words.has_word(kReversalWords) && !is_denied) || (coded && words.has_word(kReversalCodes))
             ? Movement::reversal
             : Movement::plain;
}

using Kinds = std::map<std::string_view, Movement>;

/// Each value of a column; none unless it is a column of kinds.
Kinds kinds_in(const Sheet& sheet, std::size_t column) {
  constexpr std::size_t kMostKinds = 60;  // A column with more values names something else.
  const Header& header = sheet.header(column);
  const std::string name = lower(sheet.header_text(column));
  const bool coded = header.has_word(kCodeHeaders) || is_one_of(name, kCodeHeaders);
  if (!(coded || header.has_word(kKindHeaders) || is_one_of(name, kRouteHeaders)) ||
      header.has_word(kOtherThings))
    return {};
  Kinds kinds;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const auto [kind, is_new] = kinds.try_emplace(sheet.cell(row, column));
    if (is_new) kind->second = movement_of(kind->first, coded);
    if (kinds.size() > kMostKinds) return {};
  }
  return kinds;
}

std::vector<std::string> names_of(const Kinds& kinds, Movement wanted) {
  std::vector<std::string> names;
  for (const auto& [kind, movement] : kinds) {
    if (movement == wanted) names.push_back(in_quotes(kind));
  }
  return names;
}

/// The units of each kind, among the lines that have the sign of the demand.
std::map<std::string_view, double> units_by_kind(const HistoryFile& file, std::size_t column) {
  const Sheet& sheet = file.sheet();
  double sign = 0;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    if (!sheet.skipped(row) && file.movement(row) == Movement::plain)
      sign += file.quantity(row) < 0 ? -1 : 1;
  }
  std::map<std::string_view, double> units;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const double counted = sign < 0 ? -file.quantity(row) : file.quantity(row);
    if (!sheet.skipped(row) && file.movement(row) != Movement::reversal && counted > 0)
      units[sheet.cell(row, column)] += counted;
  }
  return units;
}

}  // namespace

std::vector<Movement> read_movements(const Sheet& sheet) {
  for (std::size_t column = 0; column < sheet.columns(); ++column) {
    const Kinds kinds = kinds_in(sheet, column);
    // Where there is no plain kind, the others are what the user wants to count.
    const std::size_t plain = names_of(kinds, Movement::plain).size();
    if (plain == 0 || plain == kinds.size()) continue;
    if (const std::vector<std::string> names = names_of(kinds, Movement::reversal);
        !names.empty()) {
      sheet.reader().log().note(fmt::format(
          "{}: lines whose {} is {} are taken to undo demand, whatever their sign", sheet.name(),
          in_quotes(sheet.header_text(column)), fmt::join(names, " or ")));
    }
    std::vector<Movement> movements(sheet.rows());
    for (std::size_t row = 0; row < sheet.rows(); ++row)
      movements[row] = kinds.at(sheet.cell(row, column));
    return movements;
  }
  return {};
}

bool warn_of_movements(const HistoryFile& file, std::size_t column) {
  const Sheet& sheet = file.sheet();
  const Kinds kinds = kinds_in(sheet, column);
  if (names_of(kinds, Movement::plain).size() == kinds.size()) return false;
  const std::map<std::string_view, double> units = units_by_kind(file, column);
  double total = 0;
  for (const auto& [kind, sum] : units) total += sum;
  std::vector<std::string> shares;
  std::vector<std::string> filters;
  for (const auto& [kind, sum] : units) {
    shares.push_back(fmt::format("{} {:.0f}%", in_quotes(kind), 100 * sum / total));
    if (kinds.at(kind) == Movement::no_demand)
      filters.push_back(
          fmt::format("--where \"{}!={}\"", printable(sheet.header_text(column)), printable(kind)));
  }
  if (filters.empty()) return true;
  sheet.reader().log().warn(fmt::format(
      "{}: column {} gives kinds of movement, and all count as demand ({} of the units); leave out "
      "purchases, transfers and write-offs with {}",
      sheet.name(), sheet.describe({column}), fmt::join(shares, ", "), fmt::join(filters, " ")));
  return true;
}

}  // namespace cli
