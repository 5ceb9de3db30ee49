// What is stored comes back equal under Canonical XML, with libxml2 as the judge.
#include <libxml/c14n.h>
#include <libxml/parser.h>

#include <memory>
#include <random>

#include "tests/support/catch.h"
#include "tests/support/test_db.h"

namespace xpart::test {
namespace {

std::string canonical(const std::string& xml) {
  const std::unique_ptr<xmlParserCtxt, void (*)(xmlParserCtxtPtr)> parser(xmlNewParserCtxt(),
                                                                          xmlFreeParserCtxt);
  const std::unique_ptr<xmlDoc, void (*)(xmlDocPtr)> document(
      xmlCtxtReadMemory(parser.get(), xml.data(), static_cast<int>(xml.size()), nullptr, nullptr,
                        XML_PARSE_NOENT | XML_PARSE_DTDATTR | XML_PARSE_NONET),
      xmlFreeDoc);
  REQUIRE((document && parser->nsWellFormed));
  xmlChar* bytes = nullptr;
  const int size = xmlC14NDocDumpMemory(document.get(), nullptr, XML_C14N_1_0, nullptr, 1, &bytes);
  REQUIRE(size > 0);
  std::string form(reinterpret_cast<const char*>(bytes), size);
  xmlFree(bytes);
  return form;
}

class Generator {
 public:
  std::string document() {
    return pick({"", "<?xml version='1.0'?>\n"}) +
           "<!DOCTYPE r [<!ENTITY e 'one two'><!ATTLIST b d CDATA 'x&#9;y'>]>" + misc() +
           "<r xmlns:p='urn:1' xmlns:q='urn:2'>" + content(4) + "</r>" + misc();
  }

 private:
  std::string pick(std::initializer_list<const char*> choices) {
    return choices.begin()[random_() % choices.size()];
  }
  std::string misc() { return pick({"", "\n", "<!-- <&> -->", "<!---->", "<?pi?>", "<?pi  a<&>? ?>"}); }
  std::string characters() {
    std::string text;
    for (auto count = random_() % 4; count > 0; --count) {
      text += pick({"x", " ", "\t", "\n", "\r\n", "&#9;", "&#10;", "&#13;", "&lt;", "&amp;amp;", "]]&gt;",
                    "\"", "&apos;", "é𝄞", "&#x85;&#x2028;", "&e;", "007"});
    }
    return text;
  }
  std::string element(int depth) {
    const std::string name = pick({"a", "b", "p:a", "q:b", "é"});
    std::string tag = "<" + name +
                      pick({"", "", " xmlns='urn:1'", " xmlns='urn:3'", " xmlns=''", " xmlns:p='urn:4'",
                            " xmlns:s='urn:1'"});
    for (const std::string attribute : {" k='", " p:k='", " xml:lang='"}) {
      if (random_() % 3 == 0) tag += attribute + characters() + "'";
    }
    return tag + ">" + content(depth - 1) + "</" + name + ">";
  }
  std::string content(int depth) {
    std::string xml;
    for (auto count = depth == 0 ? 0 : random_() % 4; count > 0; --count) {
      xml += characters();
      xml += random_() % 4 == 0 ? misc() : element(depth);
      xml += pick({"", "", "<![CDATA[<&]]]]><![CDATA[>]]>"});
    }
    return xml;
  }

  std::mt19937 random_{3};
};

TEST_CASE("a document comes back equal, and each subtree stands alone") {
  Generator generator;
  TestDb db;
  // Each element and attribute under the context, by URI, and each namespace in scope.
  const auto names = [&](const std::string& top, const std::string& context) {
    return db.rows(
        "SELECT type, name, value FROM xpath(?2 || '/descendant-or-self::*/namespace::*[. != \"\"] | ' || ?2 "
        "|| '//@*', " +
            context + ") ORDER BY 1, 2, 3",
        {top, context == "?1" ? "/*" : "."});
  };
  for (int trial = 0; trial < 150; ++trial) {
    const std::string xml = generator.document();
    CAPTURE(xml);
    db.exec("DELETE FROM xml_documents");
    db.store(xml);
    REQUIRE(canonical(db.one("SELECT xml FROM xml_documents")) == canonical(xml));
    REQUIRE(canonical(db.one("SELECT xml FROM xpath('/', ?)", {xml})) == canonical(xml));
    for (const std::string& node : db.rows("SELECT node FROM xpath('//*') LIMIT 6")) {
      const std::string subtree = db.one("SELECT xml FROM xpath('.', " + node + ")");
      REQUIRE(names(canonical(subtree), "?1") == names("", node));
    }
  }
}

}  // namespace
}  // namespace xpart::test
