#include "input/histories/items.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "input/fields/labels.hpp"
#include "input/histories/item_index.hpp"
#include "input/warehouses/distributions.hpp"
#include "input/warehouses/stock_columns.hpp"
#include "text.hpp"

namespace cli {

void ItemColumns::open_list(const std::string& path, Reader& reader) {
  numbers_.emplace(sheet_.emplace(path, kItemFields, reader));
  if (history_->has_products()) product_ = sheet_->require("product");
  if (history_->has_warehouses()) warehouse_ = sheet_->find("warehouse");
  if (warehouse_ == nullptr && sheet_->rows() > 1 && !history_->has_products()) {
    reader.log().error(history_->sheet().name() +
                       ": no column holds product, so it cannot be joined to the item list; pick "
                       "one with --column product=HEADER");
  }
  check_labels(*sheet_, product_);
  check_labels(*sheet_, warehouse_);
}

ItemColumns::ItemColumns(const std::string& path, HistoryFile& history, const ModelChoice& choice,
                         std::string_view date_order, Reader& reader)
    : history_(&history), choice_(choice) {
  if (!choice.distribution.empty()) choice_.distribution = standard_family(choice.distribution);
  if (!path.empty()) open_list(path, reader);
  take("lead_time", true, "; --items FILE can give it per item");
  take("order_cost", true);
  // A cost in the item list goes before a rate in the history, and the other way round.
  const bool listed = sheet_ && (sheet_->offers("holding_rate") || sheet_->offers("holding_cost"));
  if (uses_holding_rate(listed ? *sheet_ : history.sheet())) {
    take("holding_rate", true);
    take("unit_cost", true);
  } else {
    take("holding_cost", true, "; a holding_rate and a unit_cost will do as well");
  }
  take_goal();
  take_footprint();
  for (const char* field :
       {"lead_time_sd", "review_period", "min_order", "max_order", "order_multiple", "max_stock"})
    take(field);
  take_today(date_order);
  family_sheet_ = &sheet_for("distribution");
  family_ = sheet_for("distribution").find("distribution");
  if (!sheet_) return;
  if (stock_sheet_ != &*sheet_ || !stock_->allows_repeats())
    check_unique(*sheet_, warehouse_, product_);
  numbers_->settle();
  sheet_->note_columns();
}

const Sheet* ItemColumns::list() const {
  return sheet_ ? &*sheet_ : history_->has_row_per_item() ? &history_->sheet() : nullptr;
}

Sheet& ItemColumns::sheet_for(std::string_view field) {
  Sheet& history = history_->sheet();
  const bool picked_there = history.is_picked(field) && !(sheet_ && sheet_->is_picked(field));
  return sheet_ && !picked_there && (sheet_->offers(field) || !history.offers(field)) ? *sheet_
                                                                                      : history;
}

void ItemColumns::take(std::string_view field, bool required, std::string_view advice) {
  Sheet& sheet = sheet_for(field);
  if ((required ? sheet.require(field, advice) : sheet.find(field)) == nullptr) return;
  NumberColumns& numbers = &sheet == &history_->sheet() ? history_->numbers() : *numbers_;
  columns_[field] = {&sheet, &numbers.optional(field, std::nan(""))};
}

// A flag's target is for the items that have none of that kind. A penalty is for those without any.
void ItemColumns::take_goal() {
  Target::Kind kind = choice_.overall ? Target::fill_rate : choice_.target.kind;
  const Reader& reader = history_->sheet().reader();
  if (kind == Target::none &&
      (!reader.is_flagged("penalty_cost") || reader.is_flagged("fill_rate") ||
       reader.is_flagged("service_level")))
    kind = target_on_offer({&sheet_for("service_level"), &sheet_for("fill_rate")});
  const char* field = kind == Target::service_level ? "service_level" : "fill_rate";
  if (kind != Target::none) take(field);
  if (has(field) && choice_.target.kind != Target::none) {
    reader.log().note(
        fmt::format("the target's flag applies only to items whose {} is empty", field));
  }
  if (choice_.target.kind != Target::fill_rate && !choice_.overall)
    take("penalty_cost", kind == Target::none && !choice_.budget,
         "; without one, set a target such as --fill-rate 0.95");
}

// Such a field only adds to the result, so a cell that is no number must not end the run.
void ItemColumns::take_if_numbers(std::string_view field) {
  Sheet& sheet = sheet_for(field);
  if (!holds_numbers(sheet, field)) return;
  (&sheet == &history_->sheet() ? history_->numbers() : *numbers_).tolerate(field);
  take(field);
}

void ItemColumns::take_today(std::string_view date_order) {
  // An empty column says that these are unknown, which the user must see.
  for (const char* field : {"on_hand", "current_reorder_point"}) {
    if (!sheet_for(field).offers(field)) (sheet_ ? *sheet_ : history_->sheet()).allow_empty(field);
  }
  // An order line's "Order Quantity" or "Stock" says nothing of today.
  const auto is_given = [&](const char* field) {
    return &sheet_for(field) == list() || history_->sheet().reader().is_flagged(field);
  };
  const Sheet& points = sheet_for("current_reorder_point");
  const std::optional<std::size_t> point = points.peek("current_reorder_point");
  // Without a maximum beside it, "Min Quantity" is more likely the least order.
  const bool is_minimum =
      point && points.header(*point).has_word("min") && !points.is_picked("current_reorder_point");
  max_stock_is_policy_ = is_minimum && points.header(*point).has_word("stock") && has("max_stock");
  if (is_given("current_reorder_point") && !is_minimum) take("current_reorder_point");
  if (is_given("current_reorder_point") && is_minimum &&
      (points.offers("current_max") || max_stock_is_policy_))
    take_if_numbers("current_reorder_point");
  if (is_given("current_order_quantity")) take("current_order_quantity");
  if (has("current_reorder_point") && is_given("current_max")) take_if_numbers("current_max");
  for (const char* field : {"description", "supplier"}) {
    Sheet& sheet = sheet_for(field);
    if (const Sheet::Source* source = sheet.find_first(field)) texts_[field] = {&sheet, source};
  }
  if (!is_given("on_hand")) return;
  Sheet& sheet = sheet_for("on_hand");
  const bool is_list = &sheet != &history_->sheet();
  stock_sheet_ = &sheet;
  stock_.emplace(sheet, is_list ? *numbers_ : history_->numbers(), is_list ? product_ : nullptr,
                 is_list ? warehouse_ : nullptr, date_order);
}

void ItemColumns::take_footprint() {
  if (!has("unit_cost") && choice_.is_joint())
    take("unit_cost", choice_.needs_prices(), "; it gives the stock its value");
  if (!has("unit_cost") && sheet_for("unit_cost").offers_once("unit_cost"))
    take_if_numbers("unit_cost");
  if (!choice_.room) return;
  // An order line's "Volume" is what it sold.
  Reader& reader = history_->sheet().reader();
  if (&sheet_for("volume") == list() || reader.is_flagged("volume")) take("volume");
  note_volumes(has("volume"), reader.log());
}

std::vector<std::size_t> ItemColumns::join(std::vector<History>& histories) const {
  std::vector<std::size_t> rows;
  if (!sheet_) {
    for (const History& history : histories) rows.push_back(row_in(&history_->sheet(), history, 0));
    return rows;
  }
  Log& log = sheet_->reader().log();
  ItemIndex listed(product_ != nullptr, warehouse_ != nullptr);
  for (std::size_t row = 0; row < sheet_->rows(); ++row) {
    if (is_first_row(row))
      listed.add(sheet_->label(product_, row), sheet_->label(warehouse_, row), row);
  }
  std::vector<std::size_t> uses(sheet_->rows());
  std::vector<History> kept;
  for (History& history : histories) {
    const auto [places, exact] = listed.find(history.product, history.warehouse);
    // A loose spelling that fits several rows names none.
    if (places.empty() || (!exact && places.size() > 1)) {
      log.warn("in the history but not in " + sheet_->name() + ", so left out; add a row there",
               history_->subject(history));
      continue;
    }
    const auto last_good = std::find_if(places.rbegin(), places.rend(),
                                        [&](std::size_t row) { return !sheet_->skipped(row); });
    if (last_good == places.rend()) continue;
    const std::size_t row = *last_good;
    if (!exact)
      log.warn("spelt differently in " + sheet_->name() +
                   ", but taken as the same; if it is not, give it a row of its own",
               history_->subject(history));
    if (++uses[row] == 2 && (has_stock() || has("current_reorder_point"))) {
      log.warn(
          "one row of the item list gives several warehouses the same stock and current policy; "
          "give it a warehouse column",
          in_quotes(history.product));
    }
    rows.push_back(row);
    kept.push_back(std::move(history));
  }
  histories = std::move(kept);
  add_unsold(uses, histories, rows);
  return rows;
}

void ItemColumns::add_unsold(const std::vector<std::size_t>& uses, std::vector<History>& histories,
                             std::vector<std::size_t>& rows) const {
  const bool names_all =
      product_ != nullptr && (warehouse_ != nullptr || !history_->has_warehouses());
  const std::string_view only_place = histories.empty() ? "main" : histories.front().warehouse;
  for (std::size_t row = 0; row < uses.size(); ++row) {
    if (uses[row] > 0 || sheet_->skipped(row) || !is_first_row(row)) continue;
    const History unsold{sheet_->label(product_, row),
                         warehouse_ != nullptr ? sheet_->label(warehouse_, row) : only_place};
    const bool is_dead_stock =
        names_all && !histories.empty() && stock_sheet_ == list() && stock_->has_some(row);
    sheet_->reader().log().warn(
        fmt::format(
            "in {} but not in the history, so {}; check the code, or give your own --forecast",
            sheet_->name(), is_dead_stock ? "its stock counts as dead" : "without a plan"),
        in_quotes(unsold.product) +
            (warehouse_ != nullptr ? " at " + in_quotes(unsold.warehouse) : ""));
    if (!is_dead_stock) continue;
    // After the product's other warehouses, if it has any.
    const auto last =
        warehouse_ == nullptr
            ? histories.rend()
            : std::find_if(histories.rbegin(), histories.rend(),
                           [&](const History& one) { return one.product == unsold.product; });
    const auto place = last == histories.rend() ? histories.end() : last.base();
    rows.insert(rows.begin() + (place - histories.begin()), row);
    histories.insert(place, unsold);
  }
}

std::string_view ItemColumns::text(std::string_view field, const History& history,
                                   std::size_t row) const {
  const auto found = texts_.find(field);
  if (found == texts_.end()) return {};
  const auto& [sheet, source] = found->second;
  return sheet == &history_->sheet() && history.rows.empty()
             ? ""
             : sheet->label(source, row_in(sheet, history, row));
}

// The rows of an item's bins must agree, where they say anything.
double ItemColumns::listed_value(std::string_view field, const std::vector<double>& values,
                                 std::size_t row) const {
  double value = values[row];
  if (stock_sheet_ != list()) return value;
  for (const std::size_t other : stock_->rows_of(row)) {
    if (std::isnan(value)) value = values[other];
    // Lots are bought at different prices, and the first stands for all.
    if (std::isnan(values[other]) || values[other] == value || field == "unit_cost" ||
        sheet_->skipped(other))
      continue;
    sheet_->reject(other, field,
                   fmt::format("it differs from row {}, which is of the same item; make them agree",
                               sheet_->row_number(row)));
  }
  return value;
}

std::size_t ItemColumns::row_in(const Sheet* sheet, const History& history, std::size_t row) const {
  if (sheet != &history_->sheet()) return row;
  return history.rows.empty() ? 0 : history.rows[0];
}

// Over order lines it is the median, which passes over a discount; and a free sample has no price.
double ItemColumns::value(std::string_view field, const History& history, std::size_t row) const {
  const auto found = columns_.find(field);
  if (found == columns_.end()) return std::nan("");
  const auto& [sheet, values] = found->second;
  if (sheet != &history_->sheet()) return listed_value(field, *values, row);
  if (!sheet->column_of(field) || history.rows.size() == 1)
    return (*values)[row_in(sheet, history, row)];
  std::vector<double> given;
  for (const std::size_t line : history.rows) {
    if (field == "unit_cost" ? (*values)[line] > 0 : !std::isnan((*values)[line]))
      given.push_back((*values)[line]);
  }
  if (given.empty()) return history.rows.empty() ? std::nan("") : (*values)[history.rows[0]];
  const auto middle = given.begin() + static_cast<std::ptrdiff_t>(given.size() / 2);
  std::nth_element(given.begin(), middle, given.end());
  return *middle;
}

void ItemColumns::reject(const History& history, std::size_t row, std::string_view field,
                         const std::string& fault) const {
  const auto found = columns_.find(field);
  const Sheet* sheet = found != columns_.end() ? found->second.sheet
                       : list() != nullptr     ? list()
                                               : &history_->sheet();
  const bool flagged = sheet->reader().set_value(field) != nullptr;
  if (flagged || sheet != &history_->sheet() ||
      (history_->has_row_per_item() && !history.rows.empty()))
    return sheet->reject(row_in(sheet, history, row), field, fault);
  // No one order line is to blame.
  sheet->reader().log().warn(
      fmt::format("left out, since going by the {} {}; --items FILE can give another value",
                  history_->has_row_per_item() ? "history" : "order lines", fault),
      history_->subject(history));
}

bool ItemColumns::has_needed_fields(const History& history, std::size_t row,
                                    const Target& target) const {
  std::vector<std::string_view> needed = {"lead_time",    "order_cost", "holding_cost",
                                          "holding_rate", "unit_cost",  "volume"};
  const bool shares_aim = choice_.has_shared_aim() && !has("penalty_cost");
  if (target.kind == Target::none && choice_.target.kind == Target::none && !shares_aim) {
    needed.emplace_back(has("penalty_cost")    ? "penalty_cost"
                        : has("service_level") ? "service_level"
                                               : "fill_rate");
  }
  for (const std::string_view field : needed) {
    const double given = value(field, history, row);
    const bool may_be_zero = is_one_of(field, "lead_time|order_cost|penalty_cost|volume") ||
                             (field == "unit_cost" && !has("holding_rate"));
    if (field == "unit_cost" && may_be_zero && !choice_.needs_prices() &&
        (std::isnan(given) || !choice_.is_joint()))
      continue;
    if (!has(field) || given > 0 || (given == 0 && may_be_zero)) continue;
    reject(history, row, field,
           std::isnan(given) ? fmt::format("{} is empty", field)
                             : fmt::format("{} is {}, but must {}", field, given,
                                           may_be_zero ? "not be negative" : "be positive"));
    return false;
  }
  return true;
}

/// Checks the warehouse and sets the family. Returns false once a fault is reported.
bool ItemColumns::complete(restock::Item& item, const History& history, std::size_t row) const try {
  restock::Warehouse<> reviewed = item.warehouse;
  reviewed.review_period = reviewed.review_period.value_or(1);
  const restock::Network<> checked({reviewed});
  const bool has_cell = family_sheet_ != &history_->sheet() || !history.rows.empty();
  std::string_view family =
      has_cell ? family_sheet_->label(family_, row_in(family_sheet_, history, row)) : "";
  if (family.empty()) family = choice_.distribution;
  if (!family.empty()) item.family = reviewed_family(standard_family(family));
  return true;
} catch (const restock::InvalidField& error) {
  reject(history, row, error.field(), fmt::format("{} {}", error.field(), error.rule()));
  return false;
} catch (const std::invalid_argument& error) {
  reject(history, row, "", error.what());
  return false;
}

void ItemColumns::add_current_policy(restock::Item& item, const History& history,
                                     std::size_t row) const {
  const double point = value("current_reorder_point", history, row);
  const double quantity = value("current_order_quantity", history, row);
  const double most = value(
      max_stock_is_policy_ && !has("current_max") ? "max_stock" : "current_max", history, row);
  if (most > 0 && most < point && !(quantity > 0))
    return history_->sheet().reader().log().warn(
        "the current policy's maximum is under its minimum, so it is not replayed",
        history_->subject(history));
  if (quantity > 0) item.current_order_quantity = quantity;
  if (most > 0 && !(quantity > 0)) item.current_max = most;
  const bool is_all_zeros = point == 0 && (quantity == 0 || most == 0) &&
                            !item.current_order_quantity && !item.current_max;
  if (!std::isnan(point) && !is_all_zeros) item.current_reorder_point = point;
}

void ItemColumns::add_today(restock::Item& item, const History& history, std::size_t row,
                            const std::function<double(Day)>& periods_until) const {
  if (!stock_ || (stock_sheet_ == &history_->sheet() && history.rows.empty() &&
                  stock_sheet_->column_of("on_hand")))
    return;
  const std::size_t own = row_in(stock_sheet_, history, row);
  item.stock = stock_->stock(own, periods_until);
  item.discontinued = stock_->is_discontinued(own);
}

std::optional<restock::Item> ItemColumns::item(const History& history, std::size_t row,
                                               bool has_demand) const {
  const auto given = [&](std::string_view field) {
    const double number = value(field, history, row);
    return std::isnan(number) ? std::nullopt : std::optional(number);
  };
  const auto get = [&](std::string_view field, double blank = 0) {
    return given(field).value_or(blank);
  };
  restock::Item item{{}, {0, 0, 0, 1, 1, 0}};
  if (const auto level = given("service_level")) item.target = {Target::service_level, *level};
  if (const auto share = given("fill_rate")) item.target = {Target::fill_rate, *share};
  add_current_policy(item, history, row);
  item.footprint.unit_cost = has("unit_cost") ? std::max(get("unit_cost"), 0.0) : 1;
  if (!has_demand) return item;

  if (!has_needed_fields(history, row, item.target)) return std::nullopt;
  item.footprint.volume = get("volume", 1);
  if (item.footprint.unit_cost == 0 && choice_.is_joint())
    history_->sheet().reader().log().warn(kNoPrice, history_->subject(history));
  // Business systems write 0 for no limit.
  const auto limit = [&](std::string_view field) {
    return get(field) == 0 ? HUGE_VAL : get(field);
  };
  item.warehouse = {0,
                    0,
                    get("lead_time"),
                    get("order_cost"),
                    get("holding_cost", get("holding_rate") * get("unit_cost")),
                    item.target.kind == Target::fill_rate ? 0 : get("penalty_cost"),
                    get("lead_time_sd"),
                    get("min_order"),
                    limit("max_order"),
                    get("order_multiple"),
                    given("review_period"),
                    limit("max_stock")};
  if (!complete(item, history, row)) return std::nullopt;
  return item;
}

}  // namespace cli
