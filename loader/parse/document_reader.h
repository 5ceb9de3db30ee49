// One document, from its bytes to its events: decoding, repair, parsing, and the filters behind that.
#pragma once

#include "loader/input.h"
#include "loader/parse/xml_parser.h"

namespace xpart {

// A root must be added before the first element is reported, so repair looks this far for a second one.
constexpr std::size_t kRootLookaheadBytes = 16 << 20;

// The second root came too late. The caller may read the document again, with `add_root`.
class LateRoot : public BadInput {
 public:
  using BadInput::BadInput;
};

// With `partial`: the document ends before there is anything to keep.
class CutBeforeRoot : public BadInput {
 public:
  using BadInput::BadInput;
};

struct DocumentSource {
  PeekStream& bytes;
  const DtdFiles& files;  // with the document's name
  bool decoded = false;   // as in XmlValue
  bool add_root = false;
  bool can_be_read_again = false;
  std::size_t root_lookahead = kRootLookaheadBytes;
  std::uint64_t likely_size = 0;  // if it is known
};

// Keeps its parser, and the last DTD, from one document to the next.
class DocumentReader {
 public:
  // Throws BadInput for a fault of the document. Adds to the report only if there was none.
  void read(const DocumentSource& source, const InputOptions& options, XmlHandler& handler, Meter& meter,
            InputReport& report);
  // Tells the handler, if the last document was started and not ended.
  void abandon(XmlHandler& handler);

 private:
  XmlParser parser_;
  bool unfinished_ = false;
};

}  // namespace xpart
