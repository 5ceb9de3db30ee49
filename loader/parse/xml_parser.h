// From UTF-8 to events, on Expat.
#pragma once

#include <string>
#include <vector>

#include "loader/dtd/dtd_reader.h"
#include "loader/dtd/name_escapes.h"
#include "loader/expat_session.h"
#include "loader/parse/unescaping_handler.h"
#include "loader/sources/file_stream.h"
#include "loader/xml_handler.h"

namespace xpart {

constexpr std::int64_t kMaxElementDepth = 100'000;
// A tag, comment or processing instruction. Expat holds each whole, in a buffer whose size is an int.
constexpr std::size_t kMaxMarkupBytes = 500'000'000;
// Entities, and apart from them attribute defaults, may multiply a document by this much, once past the
// floor.
constexpr std::uint64_t kMaxExpansionRatio = 100;
constexpr std::uint64_t kExpansionFloorBytes = 8 << 20;

// The xi:include elements of a document, which stay as they are.
struct Inclusions {
  std::int64_t count = 0;
  std::string first_href;
};

// One parser serves many documents, one after another, and a fault in one does not spoil the next.
class XmlParser {
 public:
  XmlParser();

  // Reports all but the start and end of the document. Throws ParseFault, or what its arguments throw.
  // `likely_size` is 0 if it is unknown.
  void parse(ByteStream& text, const DtdFiles& files, XmlHandler& handler, Meter& meter,
             std::uint64_t likely_size = 0);
  // Of the last document.
  bool declares_entity(std::string_view name) { return dtd_.entities().has(name); }
  bool declares_prefix(std::string_view prefix) const { return dtd_.declares_prefix(prefix); }
  bool root_seen() const { return root_seen_; }
  bool doctype_seen() const { return dtd_.seen(); }
  const Inclusions& inclusions() const { return inclusions_; }

 private:
  void reset(const DtdFiles& files);
  std::size_t next_chunk_size() const;
  void feed(ByteStream& text, bool has_dtd, Meter& meter, std::uint64_t likely_size);
  [[noreturn]] void fail(ByteStream& text);
  void heed_escapes();

  void start_element(const char* name, const char** attributes);
  void end_element(const char* name);
  void declare_namespace(const char* prefix, const char* uri);
  void end_namespace(const char* prefix);
  void text(const char* piece, int size);
  void comment(const char* content);
  void processing_instruction(const char* target, const char* data);

  void read_attributes(const char** pairs);
  void count_defaults();
  void note_inclusion(XmlName name);

  ExpatSession session_;
  DtdReader dtd_{session_};
  ExpatParser expat_{nullptr, XML_ParserFree};
  XmlHandler* handler_ = nullptr;
  std::uint64_t fed_bytes_ = 0;
  std::uint64_t default_bytes_ = 0;
  std::int64_t depth_ = 0;
  std::string open_names_;  // back to back; Expat does not tell which one an end tag fails to close
  std::vector<std::size_t> open_name_starts_;
  bool root_seen_ = false;
  NameEscaper escaper_;
  std::optional<UnescapingHandler> unescaper_;
  std::string held_back_;              // read, and waiting for the next buffer
  std::vector<std::string> prefixes_;  // in scope
  bool may_include_ = false;
  Inclusions inclusions_;

  // Kept between tags, so that an event allocates nothing.
  std::string element_name_;
  std::vector<std::string> attribute_names_;
  std::vector<XmlAttribute> attributes_;
  std::vector<XmlNamespace> declarations_;
};

}  // namespace xpart
