#include "loader/parse/xml_parser.h"

#include <cstring>
#include <random>
#include <utility>

#include "base/text.h"
#include "loader/parse/diagnosis.h"
#include "loader/repair/repair_filter.h"
#include "loader/sources/deep_stack.h"

namespace xpart {
namespace {

// A parser keeps its buffer and hash tables when it is reset, and clearing them costs as much as they are
// large.
constexpr std::uint64_t kReusableAfterBytes = 256 << 10;

// Expat counts the lines of each buffer but the last, which is a sixth of its work.
constexpr std::uint64_t kMaxSingleChunkBytes = 2 << 20;

constexpr std::string_view kXIncludeUri = "http://www.w3.org/2001/XInclude";

// Left to itself, Expat asks the kernel for a new salt for every document.
unsigned long hash_salt() {
  static const unsigned long salt = [] {
    std::random_device random;
    return std::uniform_int_distribution<unsigned long>(1)(random);
  }();
  return salt;
}

// Expat gives `local`, `uri local` or `uri local prefix`. Only the last needs to be copied, into `written`.
XmlName split_name(const char* name, std::string& written) {
  const char* first = std::strchr(name, kNameSeparator);
  if (!first) return {name, {}};
  const std::string_view uri(name, first);
  const char* second = std::strchr(first + 1, kNameSeparator);
  if (!second) return {first + 1, uri};
  written.assign(second + 1).append(1, ':').append(first + 1, second);
  return {written, uri};
}

}  // namespace

XmlParser::XmlParser() : session_{{this, &dtd_}} {}

void XmlParser::parse(ByteStream& text, const DtdFiles& files, XmlHandler& handler, Meter& meter,
                      std::uint64_t likely_size) {
  reset(files);
  handler_ = &handler;
  try {
    feed(text, files.chosen != nullptr, meter, likely_size);
  } catch (ParseFault& fault) {
    fault.place = escaper_.locate(fault.place);
    fault.reason = unescape_names(fault.reason);
    throw;
  }
}

void XmlParser::feed(ByteStream& text, bool has_dtd, Meter& meter, std::uint64_t likely_size) {
  XML_Parser expat = expat_.get();
  for (bool last = false; !last;) {
    const std::size_t size =
        fed_bytes_ == 0 && likely_size >= kChunkBytes && likely_size < kMaxSingleChunkBytes
            ? likely_size + 1
            : next_chunk_size();
    auto* buffer = static_cast<char*>(XML_GetBuffer(expat, static_cast<int>(held_back_.size() + size)));
    if (!buffer) throw std::bad_alloc();
    const std::size_t count = text.fill(buffer + held_back_.copy(buffer, held_back_.size()), size);
    last = count < size;
    meter.advance(0);
    const std::string_view chunk(buffer, held_back_.size() + count);
    const std::size_t piece_size = last ? chunk.size() : NameEscaper::piece_size(chunk);
    held_back_ = chunk.substr(piece_size);
    const std::string_view piece = escaper_.escape(chunk.substr(0, piece_size));
    fed_bytes_ += piece.size();
    session_.has_escapes |= escaper_.has_escaped();
    heed_escapes();

    XML_Status status = XML_STATUS_OK;
    const auto parse_piece = [&] {
      const int length = static_cast<int>(piece.size());
      status = piece.data() == buffer ? XML_ParseBuffer(expat, length, last)
                                      : XML_Parse(expat, piece.data(), length, last);
    };
    has_dtd || escaper_.saw_declaration() ? with_deep_stack(parse_piece) : parse_piece();
    if (status != XML_STATUS_OK || session_.failure) fail(text);
  }
}

void XmlParser::heed_escapes() {
  if (session_.has_escapes && !unescaper_) handler_ = &unescaper_.emplace(*handler_);
}

void XmlParser::reset(const DtdFiles& files) {
  if (!expat_ || fed_bytes_ > kReusableAfterBytes || dtd_.seen() || !XML_ParserReset(expat_.get(), "UTF-8")) {
    expat_.reset(XML_ParserCreateNS("UTF-8", kNameSeparator));
    if (!expat_) throw std::bad_alloc();
  }
  XML_Parser expat = session_.active = expat_.get();
  session_.failure = nullptr;
  fed_bytes_ = default_bytes_ = 0;
  depth_ = 0;
  open_names_.clear();
  open_name_starts_.clear();
  root_seen_ = may_include_ = session_.has_escapes = false;
  escaper_ = NameEscaper();
  unescaper_.reset();
  held_back_.clear();
  prefixes_.clear();
  inclusions_ = {};
  declarations_.clear();

  XML_SetUserData(expat, &session_);
  XML_SetHashSalt(expat, hash_salt());
  XML_SetReturnNSTriplet(expat, XML_TRUE);
  XML_SetBillionLaughsAttackProtectionMaximumAmplification(expat, kMaxExpansionRatio);
  XML_SetBillionLaughsAttackProtectionActivationThreshold(expat, kExpansionFloorBytes);
  XML_SetElementHandler(expat, callback<&XmlParser::start_element>, callback<&XmlParser::end_element>);
  XML_SetNamespaceDeclHandler(expat, callback<&XmlParser::declare_namespace>,
                              callback<&XmlParser::end_namespace>);
  XML_SetCharacterDataHandler(expat, callback<&XmlParser::text>);
  XML_SetCommentHandler(expat, callback<&XmlParser::comment>);
  XML_SetProcessingInstructionHandler(expat, callback<&XmlParser::processing_instruction>);
  dtd_.begin_document(files);
}

// Expat scans an unfinished token again from its start with each buffer. Doubling keeps that linear.
std::size_t XmlParser::next_chunk_size() const {
  const XML_Index parsed = XML_GetCurrentByteIndex(expat_.get());
  const std::uint64_t unfinished = parsed < 0 ? 0 : fed_bytes_ - parsed;
  if (unfinished >= kMaxMarkupBytes) {
    throw ParseFault{session_.place(), "a tag, comment or processing instruction is limited to " +
                                           std::to_string(kMaxMarkupBytes) + " bytes"};
  }
  return std::max<std::size_t>(kChunkBytes, std::min(unfinished, kMaxMarkupBytes - unfinished));
}

void XmlParser::fail(ByteStream& text) {
  if (session_.failure) std::rethrow_exception(std::exchange(session_.failure, nullptr));
  const XML_Error code = XML_GetErrorCode(expat_.get());
  if (code == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
  int offset = 0;
  int size = 0;
  const char* buffer = XML_GetInputContext(expat_.get(), &offset, &size);
  const std::string_view context = buffer ? std::string_view(buffer, size) : "";
  if (code == XML_ERROR_UNDEFINED_ENTITY) {
    if (const auto name = dtd_.entities().find_undeclared(context.substr(offset)))
      throw dtd_.undeclared_entity(*name);
  }
  std::string near = unescape_names(context.substr(0, offset));
  const std::size_t at = near.size();
  near += unescape_names(context.substr(offset)) + held_back_;
  try {
    near += PeekStream(text).peek(kChunkBytes);
  } catch (const BadInput&) {
    // That fault comes later than this one.
  } catch (const RootNeeded&) {
    // So does this.
  }
  ParseFault fault = diagnose({
      .code = code,
      .text = near,
      .at = at,
      .text_begins_document = session_.place().offset == static_cast<std::uint64_t>(offset),
      .in_doctype = dtd_.inside(),
      .doctype_seen = dtd_.seen(),
      .root_seen = root_seen_,
      .in_root = depth_ > 0,
      .open_element = std::string_view(open_names_).substr(depth_ > 0 ? open_name_starts_.back() : 0),
      .is_in_scope =
          [this](std::string_view prefix) {
            return std::ranges::count(prefixes_, prefix, unescape_names) > 0;
          },
      .dtd_declares = [this](std::string_view prefix) { return declares_prefix(prefix); },
  });
  fault.place = session_.place();
  throw ParseFault(std::move(fault));
}

void XmlParser::start_element(const char* name, const char** attributes) {
  if (++depth_ > kMaxElementDepth) {
    throw ParseFault{session_.place(),
                     "elements are nested more than " + std::to_string(kMaxElementDepth) + " deep"};
  }
  // A file of the DTD may have had the first escape.
  if (!std::exchange(root_seen_, true)) heed_escapes();
  attributes_.clear();
  if (*attributes) read_attributes(attributes);
  if (dtd_.seen() && (*attributes || !declarations_.empty())) {
    dtd_.check_start_tag();
    count_defaults();
  }
  const XmlName element = split_name(name, element_name_);
  open_name_starts_.push_back(open_names_.size());
  open_names_ += element.written;
  if (may_include_) note_inclusion(element);
  handler_->start_element(element, declarations_, attributes_);
  declarations_.clear();
}

void XmlParser::note_inclusion(XmlName name) {
  if (name.uri != kXIncludeUri || local_part_of(name.written) != "include" || ++inclusions_.count > 1) return;
  for (const XmlAttribute& attribute : attributes_) {
    if (attribute.name.written == "href") inclusions_.first_href = unescape_names(attribute.value);
  }
}

void XmlParser::read_attributes(const char** pairs) {
  std::size_t count = 1;
  while (pairs[2 * count]) ++count;
  if (attribute_names_.size() < count) attribute_names_.resize(count);
  for (std::size_t i = 0; i < count; ++i) {
    const XmlName name = split_name(pairs[2 * i], attribute_names_[i]);
    attributes_.push_back({name, pairs[2 * i + 1], name.written == "xml:id"});
  }
  if (!dtd_.seen()) return;
  if (const int id = XML_GetIdAttributeIndex(expat_.get()); id >= 0) attributes_[id / 2].is_id = true;
}

// Expat's own ratio leaves these out.
void XmlParser::count_defaults() {
  for (const XmlNamespace& declaration : declarations_)
    default_bytes_ += declaration.prefix.size() + declaration.uri.size();
  for (std::size_t i = XML_GetSpecifiedAttributeCount(expat_.get()) / 2; i < attributes_.size(); ++i) {
    default_bytes_ += attributes_[i].name.written.size() + attributes_[i].value.size();
  }
  if (default_bytes_ > kExpansionFloorBytes && default_bytes_ > kMaxExpansionRatio * fed_bytes_) {
    throw ParseFault{session_.place(), "attribute defaults expand the document more than " +
                                           std::to_string(kMaxExpansionRatio) + " times"};
  }
}

void XmlParser::end_element(const char* /*name*/) {
  --depth_;
  open_names_.erase(open_name_starts_.back());
  open_name_starts_.pop_back();
  handler_->end_element();
}

// Both strings last until the start tag has been reported.
void XmlParser::declare_namespace(const char* prefix, const char* uri) {
  const XmlNamespace declaration{prefix ? prefix : "", uri ? uri : ""};
  if (declaration.prefix != "xml") declarations_.push_back(declaration);
  prefixes_.emplace_back(declaration.prefix);
  may_include_ |= declaration.uri == kXIncludeUri;
}

void XmlParser::end_namespace(const char* /*prefix*/) {
  if (!prefixes_.empty()) prefixes_.pop_back();
}

void XmlParser::text(const char* piece, int size) { handler_->text({piece, static_cast<std::size_t>(size)}); }

void XmlParser::comment(const char* content) {
  if (!dtd_.inside()) handler_->comment(content);
}

void XmlParser::processing_instruction(const char* target, const char* data) {
  if (!dtd_.inside()) handler_->processing_instruction(target, data);
}

}  // namespace xpart
