#pragma once

#include <zip.h>

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

// Writes small .xlsx files, with the parts that ECMA-376 asks for.
namespace workbook {

inline std::string zipped(const std::map<std::string, std::string>& parts) {
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, bytes] : parts)
    zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0),
                 0);
  zip_stat_t written{};
  if (zip_close(archive) != 0 || zip_source_stat(buffer, &written) != 0)
    throw std::runtime_error("zip failed");
  std::string bytes(written.size, '\0');
  zip_source_open(buffer);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_close(buffer);
  zip_source_free(buffer);
  return bytes;
}

struct Tab {
  std::string attributes;  ///< Its name, and perhaps its state.
  std::string rows;
};

/// Styles 1 to 4 are a date, a percentage, a code of five digits and `format`. The shared strings
/// are "Hinge", in two runs with a phonetic guide, and "a,\"b".
inline std::string make(const std::vector<Tab>& tabs,
                        const std::string& format = "[$€-407]#,##0.00",
                        const std::string& properties = "") {
  const auto link = [](const std::string& id, const std::string& kind, const std::string& target) {
    return "<Relationship Id='" + id + "' Type='relationships/" + kind + "' Target='" + target +
           "'/>";
  };
  std::map<std::string, std::string> parts{
      {"_rels/.rels",
       "<Relationships>" + link("a", "officeDocument", "xl/workbook.xml") + "</Relationships>"},
      {"xl/strings.xml",
       "<sst><si><r><t>Hin</t></r><r><t>ge</t></r><rPh><t>x</t></rPh></si><si><t>a,\"b</t></si></"
       "sst>"},
      {"xl/styles.xml",
       "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='00000'/><numFmt numFmtId='165' "
       "formatCode='" +
           format +
           "'/></numFmts><cellStyleXfs><xf numFmtId='14'/></cellStyleXfs><cellXfs><xf "
           "numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='9'/><xf numFmtId='164'/><xf "
           "numFmtId='165'/></cellXfs></styleSheet>"}};
  std::string links =
      link("s", "sharedStrings", "strings.xml") + link("y", "styles", "/xl/styles.xml");
  std::string sheets;
  for (std::size_t i = 0; i < tabs.size(); ++i) {
    const std::string id = "t" + std::to_string(i);
    links += link(id, "worksheet", id);
    sheets += "<sheet " + tabs[i].attributes + " r:id='" + id + "'/>";
    parts["xl/" + id] = "<worksheet><sheetData>" + tabs[i].rows + "</sheetData></worksheet>";
  }
  parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>";
  parts["xl/workbook.xml"] =
      "<workbook><workbookPr " + properties + "/><sheets>" + sheets + "</sheets></workbook>";
  return zipped(parts);
}

inline std::string words(const std::vector<std::string>& texts) {
  std::string cells;
  for (const std::string& text : texts)
    cells += "<c t='inlineStr'><is><t>" + text + "</t></is></c>";
  return cells;
}

inline std::string cell(const std::string& value, int style = 0) {
  return "<c s='" + std::to_string(style) + "'><v>" + value + "</v></c>";
}

inline std::string row(const std::string& cells) { return "<row>" + cells + "</row>"; }

}  // namespace workbook
