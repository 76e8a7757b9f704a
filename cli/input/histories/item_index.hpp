#pragma once

#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "input/fields/labels.hpp"

namespace cli {

/// Finds one file's items by another file's names: by their exact spelling, or else loosely.
class ItemIndex {
 public:
  /// A name that either file lacks plays no part.
  ItemIndex(bool by_product, bool by_warehouse)
      : by_product_(by_product), by_warehouse_(by_warehouse) {}

  void add(std::string_view product, std::string_view warehouse, std::size_t place) {
    const Key names = key(product, warehouse);
    exact_[names].push_back(place);
    loose_[loosely(names)].push_back(place);
  }

  struct Matches {
    std::vector<std::size_t> places;  ///< In the order in which they were added.
    bool exact;
  };

  Matches find(std::string_view product, std::string_view warehouse) const {
    const Key names = key(product, warehouse);
    if (const auto found = exact_.find(names); found != exact_.end()) return {found->second, true};
    const auto found = loose_.find(loosely(names));
    return {found != loose_.end() ? found->second : std::vector<std::size_t>(), false};
  }

 private:
  using Key = std::pair<std::string, std::string>;

  Key key(std::string_view product, std::string_view warehouse) const {
    return Key(by_product_ ? product : "", by_warehouse_ ? warehouse : "");
  }
  static Key loosely(const Key& names) {
    return {loose_name(names.first), loose_name(names.second)};
  }

  bool by_product_;
  bool by_warehouse_;
  std::map<Key, std::vector<std::size_t>> exact_;
  std::map<Key, std::vector<std::size_t>> loose_;
};

}  // namespace cli
