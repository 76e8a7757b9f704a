#include "input/warehouses/distributions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <restock/demand/empirical.hpp>
#include <restock/model/fit.hpp>

#include "table/number.hpp"
#include "text.hpp"

namespace cli {
namespace {

// In the order of restock::Family.
constexpr std::array<std::string_view, 8> kNames = {
    "normal",           "gamma",   "lognormal",         "uniform",
    "truncated-normal", "poisson", "negative-binomial", "empirical"};

std::string letters(std::string_view text) {
  std::string result = lower(text);
  result.erase(std::remove_if(result.begin(), result.end(),
                              [](char c) { return c == '-' || c == '_' || c == ' '; }),
               result.end());
  return result;
}

std::vector<double> read_samples(std::string_view text, std::string_view decimal) {
  std::vector<double> samples;
  for (const std::string_view word : split(text, " ;|\t\n")) {
    const Number number = read_number(word);
    const bool has_comma = word.find(',') != std::string_view::npos;
    const std::optional<double> value = decimal == "comma" ? number.with_comma : number.with_point;
    if (!value || number.percent || (has_comma && decimal != "comma")) {
      throw std::invalid_argument("the sample " + in_quotes(word) +
                                  " is not a plain number; separate samples with spaces, and pass "
                                  "--decimal comma for decimal commas");
    }
    samples.push_back(*value);
  }
  if (samples.empty())
    throw std::invalid_argument(
        "empirical demand needs observed lead-time demands in a samples column");
  return samples;
}

}  // namespace

std::string_view family_name(restock::Family family) {
  return kNames.at(static_cast<std::size_t>(family));
}

std::string_view standard_family(std::string_view text) {
  for (const std::string_view name : kNames) {
    if (name == text || letters(name) == letters(text)) return name;
  }
  throw std::invalid_argument(fmt::format("{} is no distribution; choose from {}", in_quotes(text),
                                          fmt::join(kNames, ", ")));
}

restock::Family reviewed_family(std::string_view name) {
  if (name == "empirical") {
    throw std::invalid_argument(
        "samples of lead-time demand do not show the undershoot that review_period counts; choose "
        "gamma or negative-binomial, or empty that cell");
  }
  return static_cast<restock::Family>(std::find(kNames.begin(), kNames.end(), name) -
                                      kNames.begin());
}

restock::Distribution<> make_distribution(std::string_view family,
                                          const restock::Warehouse<>& warehouse,
                                          std::string_view samples, std::string_view decimal) {
  if (family == "normal" && samples.empty()) return {};
  if (family == "empirical" && !warehouse.review_period)
    return restock::empirical(read_samples(samples, decimal));
  const restock::Family fitted = reviewed_family(family);
  if (!samples.empty()) {
    throw std::invalid_argument(fmt::format(
        "there are samples, but the distribution is {}; choose empirical, or empty them", family));
  }
  return restock::fit(fitted, warehouse);
}

}  // namespace cli
