#pragma once

#include <functional>
#include <restock/planning/doubts.hpp>
#include <string>

#include "log.hpp"

namespace cli {

/// What the warnings on one warehouse's policy need to know.
struct DoubtedPolicy {
  const restock::Policy& policy;
  restock::Target::Kind promise;
  const char* true_cost_remedy;  ///< Ends the warning on a planning cost.
};

void warn_of_doubt(const restock::Doubt& doubt, const DoubtedPolicy& doubted,
                   const std::string& subject, Log& log);

/// Warns where the model describes a warehouse poorly. `subject` is called only for a warning.
void check_fit(const restock::Network<>& network, Eigen::Index warehouse,
               const DoubtedPolicy& doubted, const std::function<std::string()>& subject, Log& log);

}  // namespace cli
