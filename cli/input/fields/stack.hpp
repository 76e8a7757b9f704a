#pragma once

#include "input/fields/header_rows.hpp"

// Several files or sheets of one layout, read as one.
namespace cli {

/// Whether they have the same headers, in any order.
bool have_one_layout(const std::vector<std::string>& headers,
                     const std::vector<std::string>& others);

/// Whether some row of one has the same product, warehouse and date as a row of another. They may
/// then be copies, or different places.
bool overlap(const std::vector<Layout>& layouts, const Wanted& wanted);

/// Throws unless they have one layout.
Layout stack(std::vector<Layout> layouts, Log& log);

}  // namespace cli
