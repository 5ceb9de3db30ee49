#include "loader/input.h"

#include <expat.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <exception>

#include "loader/byte_stream.h"

namespace xpart {
namespace {

constexpr char kSeparator = '\x01';

class FileStream final : public ByteStream {
 public:
  explicit FileStream(const std::string& path)
      : path_(path), file_(std::fopen(path == "-" ? "/dev/stdin" : path.c_str(), "rbe"), std::fclose) {
    if (!file_) throw BadInput(path, std::strerror(errno));
  }
  std::size_t read(char* buffer, std::size_t size) override {
    const std::size_t count = std::fread(buffer, 1, size, file_.get());
    if (std::ferror(file_.get())) throw BadInput(path_, std::strerror(errno));
    return count;
  }

 private:
  std::string path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

class Parser {
 public:
  Parser(XmlHandler& handler, const char* encoding)
      : handler_(handler), expat_(XML_ParserCreateNS(encoding, kSeparator), XML_ParserFree) {
    if (!expat_) throw std::bad_alloc();
    XML_Parser expat = expat_.get();
    XML_SetUserData(expat, this);
    XML_SetReturnNSTriplet(expat, 1);
    XML_SetElementHandler(expat, call<&Parser::start>, call<&Parser::end>);
    XML_SetCharacterDataHandler(expat, call<&Parser::text>);
    XML_SetCommentHandler(expat, call<&Parser::comment>);
    XML_SetProcessingInstructionHandler(expat, call<&Parser::instruction>);
    XML_SetStartNamespaceDeclHandler(expat, call<&Parser::declare>);
    XML_SetDoctypeDeclHandler(expat, call<&Parser::start_doctype>, call<&Parser::end_doctype>);
  }

  void parse(ByteStream& input, std::string_view name, const InputProgress& progress) {
    XML_Parser expat = expat_.get();
    handler_.start_document(name);
    for (std::size_t count = 1, total = 0; count != 0;) {
      auto* buffer = static_cast<char*>(XML_GetBuffer(expat, kChunkBytes));
      if (!buffer) throw std::bad_alloc();
      count = input.fill(buffer, kChunkBytes);
      if (progress) progress(total += count, 0);
      const XML_Status status = XML_ParseBuffer(expat, static_cast<int>(count), count == 0);
      if (failure_) std::rethrow_exception(failure_);
      if (status == XML_STATUS_OK) continue;
      throw BadInput(std::string(name) + ":" + std::to_string(XML_GetCurrentLineNumber(expat)) + ":" +
                         std::to_string(XML_GetCurrentColumnNumber(expat) + 1),
                     XML_ErrorString(XML_GetErrorCode(expat)));
    }
    handler_.end_document();
  }

 private:
  template <auto kMethod, typename... Arguments>
  static void call(void* data, Arguments... arguments) {
    auto& self = *static_cast<Parser*>(data);
    if (self.failure_) return;
    try {
      (self.*kMethod)(arguments...);
    } catch (...) {
      self.failure_ = std::current_exception();
      XML_StopParser(self.expat_.get(), XML_FALSE);
    }
  }

  static XmlName split(std::string_view name, std::string& written) {
    const std::size_t first = name.find(kSeparator);
    if (first == name.npos) return {name, {}};
    const std::size_t last = name.rfind(kSeparator);
    if (first == last) return {name.substr(first + 1), name.substr(0, first)};
    written.assign(name.substr(last + 1)).append(":").append(name.substr(first + 1, last - first - 1));
    return {written, name.substr(0, first)};
  }

  void start(const char* name, const char** pairs) {
    std::size_t count = 0;
    while (pairs[2 * count]) ++count;
    if (written_.size() <= count) written_.resize(count + 1);
    attributes_.clear();
    const int id = XML_GetIdAttributeIndex(expat_.get());
    for (std::size_t i = 0; i < count; ++i) {
      const XmlName attribute = split(pairs[2 * i], written_[i]);
      attributes_.push_back(
          {attribute, pairs[2 * i + 1], static_cast<int>(2 * i) == id || attribute.written == "xml:id"});
    }
    handler_.start_element(split(name, written_[count]), declarations_, attributes_);
    declarations_.clear();
  }
  void end(const char*) { handler_.end_element(); }
  void text(const char* piece, int size) { handler_.text({piece, static_cast<std::size_t>(size)}); }
  void comment(const char* content) {
    if (!in_doctype_) handler_.comment(content);
  }
  void instruction(const char* target, const char* data) {
    if (!in_doctype_) handler_.processing_instruction(target, data);
  }
  void declare(const char* prefix, const char* uri) {
    const XmlNamespace declaration{prefix ? prefix : "", uri ? uri : ""};
    if (declaration.prefix != "xml") declarations_.push_back(declaration);
  }
  void start_doctype(const char*, const char*, const char*, int) { in_doctype_ = true; }
  void end_doctype() { in_doctype_ = false; }

  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> expat_;
  std::exception_ptr failure_;
  bool in_doctype_ = false;
  std::vector<std::string> written_;
  std::vector<XmlAttribute> attributes_;
  std::vector<XmlNamespace> declarations_;
};

}  // namespace

InputReport read_sources(const std::vector<std::string>& sources, const InputOptions& /*options*/,
                         XmlHandler& handler, const InputProgress& progress) {
  for (const std::string& source : sources) {
    FileStream file(source);
    Parser(handler, nullptr).parse(file, source, progress);
  }
  return {};
}

struct ValueReader::State {};

ValueReader::ValueReader() = default;
ValueReader::~ValueReader() = default;

InputReport ValueReader::read(XmlValue value, std::string_view name, const InputOptions& /*options*/,
                              XmlHandler& handler, const InputProgress& progress) {
  MemoryStream bytes(value.bytes);
  Parser(handler, value.decoded ? "UTF-8" : nullptr).parse(bytes, name, progress);
  return {};
}

}  // namespace xpart
