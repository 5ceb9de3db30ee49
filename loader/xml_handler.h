// The events that pass from a reader of XML to whatever keeps it.
#pragma once

#include <span>
#include <string_view>

namespace xpart {

struct XmlName {
  std::string_view written;  // with its prefix
  std::string_view uri;      // empty for no namespace
};

struct XmlAttribute {
  XmlName name;
  std::string_view value;
  bool is_id = false;  // xml:id, or declared as ID in the DTD
};

// The default namespace has an empty prefix, and xmlns="" an empty URI. The prefix `xml` is never reported.
struct XmlNamespace {
  std::string_view prefix;
  std::string_view uri;
};

// Text is UTF-8, valid for the length of the call. A handler may throw; the reader then stops and rethrows.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  virtual void start_document(std::string_view name) = 0;
  virtual void end_document() = 0;
  // In place of end_document(), for a bad document that is skipped. Its elements may still be open.
  virtual void abandon_document() = 0;

  virtual void start_element(XmlName name, std::span<const XmlNamespace> declarations,
                             std::span<const XmlAttribute> attributes) = 0;
  virtual void end_element() = 0;
  // One text node may come in several pieces, of any size.
  virtual void text(std::string_view piece) = 0;
  virtual void comment(std::string_view text) = 0;
  virtual void processing_instruction(std::string_view target, std::string_view data) = 0;
};

}  // namespace xpart
