#include "loader/parse/document_reader.h"

#include <memory>
#include <optional>
#include <utility>

#include "loader/parse/fault_message.h"
#include "loader/parse/partial_filter.h"
#include "loader/parse/strip_filter.h"
#include "loader/repair/repair_filter.h"
#include "loader/repair/repair_junk.h"

namespace xpart {
namespace {

std::string about(const DocumentSource& source, const std::string& what) {
  return escape_invalid_bytes(std::string(source.files.document) + ": " + what);
}

class IgnoringHandler final : public XmlHandler {
  void start_document(std::string_view) override {}
  void end_document() override {}
  void abandon_document() override {}
  void start_element(XmlName, std::span<const XmlNamespace>, std::span<const XmlAttribute>) override {}
  void end_element() override {}
  void text(std::string_view) override {}
  void comment(std::string_view) override {}
  void processing_instruction(std::string_view, std::string_view) override {}
};

// The repair filter runs ahead of the document's parser, so it cannot ask that one what the DTD declares.
class DtdProbe {
 public:
  explicit DtdProbe(const DtdFiles& files) : files_(files) {}

  // Null if there is no DTD.
  XmlParser* parser_for(const std::string& doctype) {
    if (doctype.empty() && !files_.chosen) return nullptr;
    if (parser_) return &*parser_;
    const std::string document = doctype + "<a/>";
    MemoryStream text(document);
    IgnoringHandler handler;
    const InputProgress no_progress;
    Meter meter(no_progress, 0);
    try {
      parser_.emplace().parse(text, files_, handler, meter);
    } catch (const ParseFault&) {
      // The document's parser is about to meet the same fault, and knows its place.
    }
    return &*parser_;
  }

 private:
  const DtdFiles& files_;
  std::optional<XmlParser> parser_;
};

// The stages before the parser, and what they have to report.
class DocumentText {
 public:
  DocumentText(const DocumentSource& source, const InputOptions& options)
      : source_(source),
        decoder_(source.bytes, source.files.document,
                 {.chosen = source.decoded ? "UTF-8" : std::optional<std::string_view>(options.encoding),
                  .repairs = options.repair}) {
    if (options.repair) begin_repair();
  }

  ByteStream& stream() { return repair_ ? static_cast<ByteStream&>(*repair_) : decoder_.text(); }
  FaultMessage message_for(const ParseFault& fault) const {
    return explain(fault, source_, decoder_, repair_.get());
  }

  void add_to(InputReport& report) const {
    const auto warn = [&](const std::string& what) { report.warnings.push_back({about(source_, what)}); };
    if (const IconvStream* converter = decoder_.converter(); converter && converter->reads_utf8()) {
      ++report.repairs["mislabelled UTF-8 documents"];
    } else if (converter && converter->looks_like_utf8()) {
      warn("it was read as " + decoder_.encoding() +
           ", as it declares, but its bytes are valid UTF-8; the option `repair` reads it as UTF-8");
    }
    if (!repair_) return;
    for (const auto& [kind, count] : repair_->counts()) report.repairs[kind] += count;
    if (decoder_.stray_bytes() > 0) report.repairs["stray bytes"] += decoder_.stray_bytes();
    if (!leading_junk_.empty()) warn("junk before the XML declaration was dropped: " + leading_junk_);
    if (!repair_->trailing_junk().empty())
      warn("junk after the root element was dropped: " + repair_->trailing_junk());
    if (!leading_junk_.empty() || !repair_->trailing_junk().empty()) ++report.repairs["documents amid junk"];
    if (adds_root_) warn("it had no single root element, so paths now begin with /root");
  }

 private:
  void begin_repair() {
    LeadingJunk junk;
    if (may_have_leading_junk(decoder_.text().peek_up_to(kMaxJunkBytes))) {
      const std::string_view head = decoder_.text().peek_up_to(source_.root_lookahead);
      junk = find_leading_junk(head);
      if (junk.size > 0) leading_junk_ = quote_start(head.substr(0, junk.size));
    }
    decoder_.begin_repair(junk.size);
    adds_root_ = source_.add_root || RepairFilter::needs_root(
                                         decoder_.text().peek_up_to(source_.root_lookahead), junk.is_wrapper);
    const auto dtd = std::make_shared<DtdProbe>(source_.files);
    repair_ = std::make_unique<RepairFilter>(
        decoder_.text(), RepairSettings{.add_root = adds_root_,
                                        .is_wrapped = junk.is_wrapper,
                                        .encoding = decoder_.trusts_declaration() ? decoder_.encoding() : "",
                                        .declares =
                                            [dtd](const std::string& doctype, std::string_view entity) {
                                              XmlParser* parser = dtd->parser_for(doctype);
                                              return parser && parser->declares_entity(entity);
                                            },
                                        .declares_prefix =
                                            [dtd](const std::string& doctype, std::string_view prefix) {
                                              const XmlParser* parser = dtd->parser_for(doctype);
                                              return parser && parser->declares_prefix(prefix);
                                            }});
  }

  const DocumentSource& source_;
  Decoder decoder_;
  std::unique_ptr<RepairFilter> repair_;
  std::string leading_junk_;
  bool adds_root_ = false;
};

}  // namespace

void DocumentReader::read(const DocumentSource& source, const InputOptions& options, XmlHandler& handler,
                          Meter& meter, InputReport& report) {
  DocumentText text(source, options);
  std::optional<StripFilter> strip;
  std::optional<PartialFilter> partial;
  XmlHandler& stripped = options.strip ? strip.emplace(handler) : handler;
  XmlHandler& receiver = options.partial ? partial.emplace(stripped) : stripped;

  receiver.start_document(escape_invalid_bytes(std::string(source.files.document)));
  unfinished_ = true;
  std::optional<FaultMessage> fault;
  try {
    parser_.parse(text.stream(), source.files, receiver, meter, source.likely_size);
    if (const std::string_view cut = source.bytes.cut(); !cut.empty())
      fault = {std::string(source.files.document), std::string(cut), true};
  } catch (const ParseFault& parse_fault) {
    fault = text.message_for(parse_fault);
  } catch (const RootNeeded&) {
    throw LateRoot(source.files.document,
                   "more follows a root element of over " + std::to_string(kRootLookaheadBytes >> 20) +
                       " MB; load it from a file of its own, which can be read twice to add a root");
  }
  if (fault) {
    if (fault->is_cut && partial && !parser_.root_seen()) throw CutBeforeRoot(fault->place, fault->reason);
    if (!fault->is_cut || !parser_.root_seen()) throw BadInput(fault->place, fault->reason);
    if (!partial) throw BadInput(fault->place, fault->reason.append(kPartialKeeps));
    report.warnings.push_back(
        {escape_invalid_bytes(fault->place + ": it was cut short here; " + partial->cut())});
  }
  unfinished_ = false;
  receiver.end_document();
  text.add_to(report);
  if (options.warn_doctype && parser_.doctype_seen())
    report.warnings.push_back(
        {about(source, "its DOCTYPE is lost; entities and default attributes are written out")});
  if (const Inclusions& inclusions = parser_.inclusions(); inclusions.count > 0) {
    report.warnings.push_back(
        {about(source, "the xi:include of " + quote_start(inclusions.first_href) +
                           " is left as it is; to expand it, first run `xmllint --xinclude`"),
         inclusions.count});
  }
}

void DocumentReader::abandon(XmlHandler& handler) {
  if (std::exchange(unfinished_, false)) handler.abandon_document();
}

}  // namespace xpart
