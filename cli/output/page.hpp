#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "log.hpp"
#include "output/grid.hpp"

namespace cli {

constexpr std::string_view kBase64Digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// One self-contained HTML page. Every argument is escaped but a chart's SVG and the explorer's
/// data.
class Page {
 public:
  explicit Page(std::string_view title);

  void heading(std::string_view text);
  void paragraph(std::string_view text);
  void list(const std::vector<std::string>& items);

  /// The titled columns of one row, as large figures.
  void figures(const Grid& grid, std::size_t row);
  void charts(const std::vector<std::string>& drawings);

  /// A button that saves `csv`. It needs no script.
  void download(std::string_view label, std::string_view file_name, std::string_view csv);

  /// The table of all items, which assets/explorer.js makes from `data`: JSON without a "<".
  void explorer(std::string_view data);

  /// A long table scrolls, and a very long one is cut with a word on where the rest is. With
  /// `items`, choosing a row shows that item of the explorer.
  void table(const Grid& grid, Rows rows, const std::vector<std::size_t>& items = {});

  /// What is added between these two is folded away under `summary`.
  void open_section(std::string_view summary);
  void close_section();

  /// Ends the page with the assumptions, the warnings and how the input was read.
  std::string finish(const std::vector<std::string>& assumptions, const Log& log);

 private:
  std::string html_;
};

}  // namespace cli
