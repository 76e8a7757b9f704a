#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

namespace cli {

/// Numbers names in the order of their coming. A map with a node for each of a million names takes
/// several times as long, and as much memory.
class NameIndex {
 public:
  /// The name must outlive the index.
  std::size_t number(std::string_view name) {
    if (2 * names_.size() >= slots_.size()) grow();
    const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>()(name));
    std::size_t at = hash & (slots_.size() - 1);
    for (; slots_[at].number > 0; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at].hash == hash && names_[slots_[at].number - 1] == name)
        return slots_[at].number - 1;
    }
    names_.push_back(name);
    slots_[at] = {hash, static_cast<std::uint32_t>(names_.size())};
    return names_.size() - 1;
  }

 private:
  struct Slot {
    std::uint32_t hash;
    std::uint32_t number;  ///< From 1; 0 if the slot is free.
  };

  void grow() {
    std::vector<Slot> larger(4 * slots_.size());
    for (const Slot& slot : slots_) {
      std::size_t at = slot.hash & (larger.size() - 1);
      while (slot.number > 0 && larger[at].number > 0) at = (at + 1) & (larger.size() - 1);
      if (slot.number > 0) larger[at] = slot;
    }
    slots_.swap(larger);
  }

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::vector<std::string_view> names_;
};

}  // namespace cli
