#include "output/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <climits>

#include "output/assets.hpp"
#include "output/svg.hpp"

namespace cli {
namespace {

using svg::escape;

std::string base64(std::string_view bytes) {
  constexpr unsigned kBitsPerDigit = 6;
  std::string text;
  unsigned buffer = 0;
  unsigned bits = 0;
  for (const char byte : bytes) {
    buffer = buffer << CHAR_BIT | static_cast<unsigned char>(byte);
    for (bits += CHAR_BIT; bits >= kBitsPerDigit; bits -= kBitsPerDigit)
      text += kBase64Digits[(buffer >> (bits - kBitsPerDigit)) % kBase64Digits.size()];
  }
  if (bits > 0) text += kBase64Digits[(buffer << (kBitsPerDigit - bits)) % kBase64Digits.size()];
  return text.append((4 - text.size() % 4) % 4, '=');
}

}  // namespace

// The policy lets the browser run our script, by its hash, and no other.
Page::Page(std::string_view title)
    : html_(fmt::format(R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{2}'">
<title>{0}</title><style>{1}</style></head><body>
<h1>{0}</h1>
)",
                        escape(title), assets::kStyle, base64(assets::kScriptHash))) {}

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

void Page::download(std::string_view label, std::string_view file_name, std::string_view csv) {
  html_ += fmt::format(
      "<p><a class=\"button\" download=\"{}\" href=\"data:text/csv;base64,{}\">{}</a></p>\n",
      escape(file_name), base64(csv), escape(label));
}

void Page::explorer(std::string_view data) {
  html_ += fmt::format(
      R"(<noscript><p>This table needs scripts; --format csv gives the same figures.</p></noscript>
<div id="explorer"></div>
<script type="application/json" id="data">{}</script>
<script type="module">{}</script>
)",
      data, assets::kScript);
}

void Page::table(const Grid& grid, Rows rows, const std::vector<std::size_t>& items) {
  constexpr std::size_t kMostRows = 2000;
  const auto write_row = [&](std::string_view tag, const auto& text_of) {
    for (const Column& column : grid) {
      if (column.title.empty()) continue;
      const bool text = std::holds_alternative<std::string_view>(column.get(rows.first));
      html_ += fmt::format("<{0}{1}>{2}</{0}>", tag, text ? R"( class="text")" : "",
                           escape(text_of(column)));
    }
    html_ += "</tr>\n";
  };
  html_ += R"(<div class="scroll"><table><tr>)";
  write_row("th", [](const Column& column) { return column.title; });
  for (std::size_t row = rows.first; row < std::min(rows.last, rows.first + kMostRows); ++row) {
    html_ += items.empty() ? "<tr>" : fmt::format(R"(<tr data-item="{}">)", items[row]);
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
