#pragma once

#include <iostream>
#include <restock/planning/item.hpp>
#include <sstream>
#include <string>
#include <vector>

#include "commands/timeline.hpp"

// A history, read as `restock plan` reads it.
struct Catalogue {
  std::string name;
  restock::Period period;
  std::vector<std::vector<double>> demand{};  ///< Per item and period.
};

inline Catalogue read_catalogue(const std::string& path) {
  std::ostringstream notes;
  cli::Log log(notes);
  const cli::ReadFlags reading;
  const cli::HistoryFlags flags;
  cli::Reader reader(reading, cli::kHistoryFields, std::cin, log);
  cli::HistoryFile file({path}, cli::kHistoryFields, "", reader);
  file.finish();
  reader.finish();
  std::vector<cli::History> histories = file.histories();
  const cli::Timeline timeline(file, histories, file.dates().grain, flags, log);
  settle_negatives(histories, flags, "cancel", timeline.grain(), log);
  const std::string name = path.substr(path.rfind('/') + 1);
  Catalogue catalogue{name.substr(0, name.find('.')), timeline.period()};
  for (const cli::History& history : histories)
    catalogue.demand.push_back(timeline.demand(history));
  return catalogue;
}
