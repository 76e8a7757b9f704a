#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace cli {

/// An element that opens. Names are without their prefix.
struct XmlTag {
  std::string_view name;
  const char** attributes;

  /// Empty if it is absent.
  std::string_view operator[](std::string_view attribute) const;
};

/// What to do with the parts of an XML file; the last two are optional.
struct XmlVisitor {
  std::function<void(const XmlTag&)> open;
  /// Gets an element's name and its text since the last tag. False stops the reading.
  std::function<bool(std::string_view name, std::string_view text)> close{};
};

/// A zip archive of XML files, as a workbook is. Every failure is an `InputError`.
class Archive {
 public:
  /// Refuses one that would unpack to over 1 GiB, before it unpacks any of it.
  Archive(std::string bytes, std::string source);
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  ~Archive() = default;

  bool has(const std::string& part) const;

  /// Streams one file through `visitor`. Its checksum is tested, unless this is only a `glance`.
  void read(const std::string& part, const XmlVisitor& visitor, bool glance = false) const;

  [[noreturn]] void fail(std::string_view problem) const;

 private:
  std::string bytes_;
  std::string source_;
  std::unique_ptr<zip, void (*)(zip*)> zip_;
};

}  // namespace cli
