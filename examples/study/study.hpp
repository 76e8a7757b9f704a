#pragma once

#include <filesystem>
#include <iosfwd>
#include <restock/model/network.hpp>
#include <restock/newton/options.hpp>

// The experiments of León et al. (2024), on invented instances. docs/study.md has the results.
namespace study {

/// One size shares its demands and lead times across the variations and penalties.
restock::Network<> instance(int size, double variation, double penalty);

/// The article's algorithm: full steps, and at most 10 of them.
restock::newton::Options<> article_solver();

/// Prints the tables in Markdown, then whether each of the article's findings holds.
void print_experiments(std::ostream& out);

void draw_figures(const std::filesystem::path& folder);

}  // namespace study
