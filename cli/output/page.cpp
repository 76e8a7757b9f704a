#include "output/page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "output/svg.hpp"

namespace cli {
namespace {

using svg::escape;

constexpr std::string_view kStyle = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 1100px;
       margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
h2 { margin-top: 1.6em; font-size: 1.2em; }
.figures, .charts { display: flex; flex-wrap: wrap; gap: 12px; align-items: flex-start; margin: 1em 0; }
.figures div { flex: 1 1 8em; background: #eef4f9; border-radius: 6px; padding: .7em 1em; }
.figures b { display: block; font-size: 1.5em; }
svg { max-width: 100%; height: auto; }
.small svg { width: 490px; }
.scroll { max-height: 32em; overflow: auto; margin: 1em 0; }
table { overflow-wrap: normal; border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: .25em .6em; border-bottom: 1px solid #ddd; text-align: right; }
td.text { overflow-wrap: anywhere; }
th { position: sticky; top: 0; background: #f4f4f4; }
.text { text-align: left; min-width: 7em; }
summary { cursor: pointer; padding: .3em 0; border-bottom: 1px solid #ddd; }
@media print { .scroll { max-height: none; } }
)";

}  // namespace

Page::Page(std::string_view title)
    : html_(fmt::format(R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title><style>{1}</style></head><body>
<h1>{0}</h1>
)",
                        escape(title), kStyle)) {}

void Page::heading(std::string_view text) { html_ += "<h2>" + escape(text) + "</h2>\n"; }

void Page::paragraph(std::string_view text) { html_ += "<p>" + escape(text) + "</p>\n"; }

void Page::list(const std::vector<std::string>& items) {
  html_ += "<ul>\n";
  for (const std::string& item : items) html_ += "<li>" + escape(item) + "</li>\n";
  html_ += "</ul>\n";
}

void Page::figures(const Grid& grid, std::size_t row) {
  html_ += R"(<div class="figures">)";
  for (const Column& column : grid) {
    const std::string text = cell_text(column, row);
    if (column.title.empty() || text.empty()) continue;
    html_ += fmt::format("<div>{}<b>{}</b></div>", escape(column.title), escape(text));
  }
  html_ += "</div>\n";
}

void Page::charts(const std::vector<std::string>& drawings) {
  html_ += R"(<div class="charts">)";
  for (const std::string& drawing : drawings) html_ += drawing;
  html_ += "</div>\n";
}

void Page::small_charts(const std::vector<std::string>& drawings) {
  html_ += R"(<div class="small">)";
  charts(drawings);
  html_ += "</div>\n";
}

void Page::table(const Grid& grid, Rows rows) {
  constexpr std::size_t kMostRows = 2000;
  const auto write_row = [&](std::string_view tag, const auto& text_of) {
    html_ += "<tr>";
    for (const Column& column : grid) {
      if (column.title.empty()) continue;
      const bool text = std::holds_alternative<std::string_view>(column.get(rows.first));
      html_ += fmt::format("<{0}{1}>{2}</{0}>", tag, text ? R"( class="text")" : "",
                           escape(text_of(column)));
    }
    html_ += "</tr>\n";
  };
  html_ += R"(<div class="scroll"><table>)";
  write_row("th", [](const Column& column) { return column.title; });
  for (std::size_t row = rows.first; row < std::min(rows.last, rows.first + kMostRows); ++row) {
    write_row("td", [row](const Column& column) { return cell_text(column, row); });
  }
  html_ += "</table></div>\n";
  if (rows.last - rows.first > kMostRows) {
    paragraph(fmt::format("These are the first {} of {} rows; --format csv gives them all.",
                          kMostRows, rows.last - rows.first));
  }
}

void Page::open_section(std::string_view summary) {
  html_ += "<details><summary>" + escape(summary) + "</summary>\n";
}

void Page::close_section() { html_ += "</details>\n"; }

std::string Page::finish(const std::vector<std::string>& assumptions, const Log& log) {
  heading("Assumptions");
  list(assumptions);
  heading("Warnings");
  log.warnings().empty() ? paragraph("None.") : list(log.warnings());
  if (!log.notes().empty()) {
    heading("How the input was read");
    list(log.notes());
  }
  return html_ + "</body></html>\n";
}

}  // namespace cli
