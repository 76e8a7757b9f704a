#pragma once

#include <functional>
#include <string>

#include "commands/policies.hpp"

namespace cli {

/// The kind of service that the user asked for.
enum class Promise { level, fill_rate };

/// Warns where the planning cost is far from the true one. `remedy` ends the warning.
void check_planning_cost(const Policy& policy, const char* remedy,
                         const std::function<std::string()>& subject, Log& log);

/// Warns where the model describes a warehouse poorly. `subject` is called only for a warning.
void check_fit(const restock::Network<>& network, Eigen::Index warehouse, const Policy& policy,
               Promise promise, const std::function<std::string()>& subject, Log& log);

}  // namespace cli
