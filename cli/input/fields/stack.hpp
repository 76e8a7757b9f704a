#pragma once

#include "input/fields/header_rows.hpp"

// Several files or sheets of one layout, read as one.
namespace cli {

/// Where all have the same months or weeks as headers, and each has a year of its own in its name,
/// adds that to them.
void date_by_names(std::vector<Layout>& layouts);

/// Whether they have the same headers, in any order, or differ only in having different periods.
bool have_one_layout(const Layout& one, const Layout& other);

/// Whether the dates of some item in one reach into its dates in another. They may then be copies,
/// or hold different things.
bool overlap(const std::vector<Layout>& layouts, const Wanted& wanted);

/// Throws unless they have one layout.
Layout stack(std::vector<Layout> layouts, Log& log);

}  // namespace cli
