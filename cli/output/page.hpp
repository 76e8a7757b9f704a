#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "log.hpp"
#include "output/grid.hpp"

namespace cli {

/// One self-contained HTML page, with no script. Every argument is escaped but a chart's SVG.
class Page {
 public:
  explicit Page(std::string_view title);

  void heading(std::string_view text);
  void paragraph(std::string_view text);
  void list(const std::vector<std::string>& items);

  /// The titled columns of one row, as large figures.
  void figures(const Grid& grid, std::size_t row);
  void charts(const std::vector<std::string>& drawings);
  void small_charts(const std::vector<std::string>& drawings);  ///< Two to a row.

  /// A long table scrolls, and a very long one is cut with a word on where the rest is.
  void table(const Grid& grid, Rows rows);

  /// What is added between these two is folded away under `summary`.
  void open_section(std::string_view summary);
  void close_section();

  /// Ends the page with the assumptions, the warnings and how the input was read.
  std::string finish(const std::vector<std::string>& assumptions, const Log& log);

 private:
  std::string html_;
};

}  // namespace cli
