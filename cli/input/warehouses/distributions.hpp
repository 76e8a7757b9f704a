#pragma once

#include <restock/demand/distribution.hpp>
#include <restock/demand/family.hpp>
#include <restock/model/fit.hpp>
#include <string_view>

// Distributions by the names that files and flags use.
namespace cli {

std::string_view family_name(restock::Family family);

/// The standard spelling of a family's name, or "empirical". Throws `std::invalid_argument`.
std::string_view standard_family(std::string_view text);

/// The family of a standard name. Throws `std::invalid_argument` for "empirical", which takes no
/// review period.
restock::Family reviewed_family(std::string_view name);

/// Lead-time demand for a standard name. `samples` lists numbers, for "empirical" only.
/// Throws `std::invalid_argument` if there is no such distribution.
restock::Distribution<> make_distribution(std::string_view family,
                                          const restock::Warehouse<>& warehouse,
                                          std::string_view samples, std::string_view decimal);

}  // namespace cli
