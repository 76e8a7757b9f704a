#include "table/archive.hpp"

#include <expat.h>
#include <fmt/format.h>
#include <zip.h>

#include <array>
#include <exception>

#include "log.hpp"
#include "text.hpp"

namespace cli {
namespace {

constexpr zip_uint64_t kMostUnpacked = zip_uint64_t{1} << 30U;
constexpr std::size_t kLongestXmlText = std::size_t{1} << 16U;
constexpr XML_Index kLongestXmlTag = 1 << 20;
constexpr int kDeepestXml = 64;

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

/// One run of expat. No exception may pass through it, so the first is kept for afterwards.
class XmlParser {
 public:
  XmlParser(const Archive& archive, const XmlVisitor& visitor)
      : archive_(archive), visitor_(visitor) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* name, const char** attributes) {
          guard(self, &XmlParser::open, XmlTag{local_name(name), attributes});
        },
        [](void* self, const char* name) { guard(self, &XmlParser::close, local_name(name)); });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
      guard(self, &XmlParser::add, std::string_view(text, static_cast<std::size_t>(size)));
    });
    // Entities can multiply a few bytes into gigabytes, and no spreadsheet declares any.
    XML_SetStartDoctypeDeclHandler(
        parser_.get(), [](void* self, const char*, const char*, const char*, int) {
          guard(self, &XmlParser::refuse, std::string_view("it holds a document type"));
        });
  }

  /// Returns whether to go on.
  bool feed(const char* bytes, int size) {
    const bool parsed = XML_Parse(parser_.get(), bytes, size, size == 0) == XML_STATUS_OK;
    if (failure_) std::rethrow_exception(failure_);
    if (!parsed && !stopped_) refuse(XML_ErrorString(XML_GetErrorCode(parser_.get())));
    fed_ += size;
    if (fed_ - last_event_ > kLongestXmlTag) refuse("a tag is over the limit of 1 MiB");
    return size > 0 && !stopped_;
  }

 private:
  template <typename Argument>
  static void guard(void* data, void (XmlParser::*action)(const Argument&),
                    const Argument& argument) {
    XmlParser& self = *static_cast<XmlParser*>(data);
    if (self.stopped_) return;
    self.last_event_ = self.fed_;
    try {
      (self.*action)(argument);
    } catch (...) {
      self.failure_ = std::current_exception();
      self.stopped_ = true;
    }
    if (self.stopped_) XML_StopParser(self.parser_.get(), XML_FALSE);
  }

  void open(const XmlTag& tag) {
    if (++depth_ > kDeepestXml) refuse("its elements nest too deeply");
    text_.clear();
    visitor_.open(tag);
  }

  void close(const std::string_view& name) {
    --depth_;
    stopped_ = visitor_.close && !visitor_.close(name, text_);
    text_.clear();
  }

  void add(const std::string_view& text) {
    if (text_.size() + text.size() > kLongestXmlText) refuse("a cell is over the limit of 64 KiB");
    text_ += text;
  }

  void refuse(const std::string_view& problem) { archive_.fail(problem); }

  const Archive& archive_;
  const XmlVisitor& visitor_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate(nullptr),
                                                                  XML_ParserFree};
  std::string text_;
  std::exception_ptr failure_;
  XML_Index fed_ = 0;
  XML_Index last_event_ = 0;
  int depth_ = 0;
  bool stopped_ = false;
};

}  // namespace

std::string_view XmlTag::operator[](std::string_view attribute) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (local_name(pair[0]) == attribute) return pair[1];
  }
  return {};
}

Archive::Archive(std::string bytes, std::string source)
    : bytes_(std::move(bytes)), source_(std::move(source)), zip_(nullptr, zip_discard) {
  zip_source_t* buffer = zip_source_buffer_create(bytes_.data(), bytes_.size(), 0, nullptr);
  if (buffer == nullptr) throw std::bad_alloc();
  zip_.reset(zip_open_from_source(buffer, ZIP_RDONLY, nullptr));
  if (!zip_) {
    zip_source_free(buffer);
    fail("it is damaged or cut short");
  }
  zip_uint64_t room = kMostUnpacked;
  for (zip_int64_t i = 0; i < zip_get_num_entries(zip_.get(), 0); ++i) {
    zip_stat_t entry{};
    zip_stat_index(zip_.get(), static_cast<zip_uint64_t>(i), 0, &entry);
    if (entry.size > room) fail("unpacked, it is over the limit of 1 GiB");
    room -= entry.size;
  }
}

void Archive::fail(std::string_view problem) const {
  throw InputError(
      fmt::format("{}: this workbook cannot be read, since {}; in the spreadsheet, save the sheet "
                  "as CSV or as a new .xlsx",
                  source_, problem));
}

bool Archive::has(const std::string& part) const {
  return zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

void Archive::read(const std::string& part, const XmlVisitor& visitor, bool glance) const {
  zip_stat_t entry{};
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(zip_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (!file || zip_stat(zip_.get(), part.c_str(), ZIP_FL_NOCASE, &entry) != 0)
    fail("it has no readable " + in_quotes(part));
  XmlParser parser(*this, visitor);
  std::array<char, 65536> chunk{};
  // libzip tests the checksum only at the file's end, so it is read on after the visitor has
  // enough.
  for (bool parsing = true; parsing || !glance;) {
    const zip_int64_t size = zip_fread(file.get(), chunk.data(), chunk.size());
    // The size that it declares may be false.
    if (size < 0 || static_cast<zip_uint64_t>(size) > entry.size)
      fail(in_quotes(part) + " is damaged");
    entry.size -= static_cast<zip_uint64_t>(size);
    parsing = parsing && parser.feed(chunk.data(), static_cast<int>(size));
    if (size == 0) return;
  }
}

}  // namespace cli
