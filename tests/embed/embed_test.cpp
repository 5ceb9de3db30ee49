#include "tests/support/catch.h"
#include "tests/support/repeat.h"
#include "tests/support/test_db.h"
#include "xpart/xpart.hpp"

namespace xpart::test {
namespace {

std::string value_of(const Database& db, const std::string& xpath) { return db.query(xpath).at(0).value; }

TEST_CASE("each way into the C interface registers xpart") {
  const auto own_extension =
      +[](sqlite3* db, char**, const sqlite3_api_routines*) { return xpart_register(db); };
  // First, while no call has yet fetched SQLite's routines.
  for (const auto entry : {own_extension, &sqlite3_xpart_init}) {
    sqlite3_auto_extension(reinterpret_cast<void (*)()>(entry));
    TestDb db(":memory:", TestDb::kStock);
    sqlite3_reset_auto_extension();
    CHECK(db.one("SELECT xpath_value('1 + 1')") == "2");
  }
  TestDb db(":memory:", TestDb::kStock);
  CHECK_THAT(db.error("SELECT xpart_version()"), Has("no such function"));
  CHECK(sqlite3_xpart_init(db.handle(), nullptr, nullptr) == SQLITE_OK);
  CHECK(xpart_register(db.handle()) == SQLITE_OK);
  CHECK(db.one("SELECT xpath_value('/a', '<a>x</a>')") == "x");
  CHECK(xpart_register(nullptr) == SQLITE_MISUSE);
}

TEST_CASE("a tinyxml2 document is stored with all its content") {
  tinyxml2::XMLDocument document;
  document.Parse(
      "<?xml version='1.0' encoding='latin1'?><!DOCTYPE a [<!ATTLIST a d CDATA "
      "'x'>]><a>é<![CDATA[<&]]><!--c--></a>");
  document.RootElement()->SetAttribute("k", "\"1\"\n\t<&");
  document.RootElement()->InsertNewText("\r]]>");
  Database db;
  const std::int64_t id = db.store("one", document);
  CHECK(db.store("one", document) == id);
  CHECK(db.query("/a").at(0).doc == id);
  CHECK(value_of(db, "/a") == "é<&\r]]>");
  CHECK(value_of(db, "/a/@k") == "\"1\"\n\t<&");
  CHECK(value_of(db, "concat(count(/a), /a/@d, //comment())") == "1xc");

  tinyxml2::XMLDocument raw(false);
  raw.Parse("<b k='&lt;\"'>&amp;</b>");
  db.store("two", raw);
  CHECK(value_of(db, "concat(/b/@k, /b)") == "<\"&");
}

TEST_CASE("text in a DOM never becomes markup") {
  Database db;
  tinyxml2::XMLDocument document;
  CHECK_THROWS(db.store("empty", document));
  document.Parse("<a/>");
  document.RootElement()->InsertNewComment("--><b/><!--");
  CHECK_THROWS_WITH(db.store("a", document), Has("cannot hold -->"));
  document.Parse("<a/>");
  document.RootElement()->SetAttribute("b='1' c", "2");
  CHECK_THROWS_WITH(db.store("a", document), Has("not an XML name"));
  CHECK(db.query("/").empty());
}

TEST_CASE("a result comes back as a document") {
  TestDb host(":memory:", TestDb::kStock);
  const Database db(host.handle());
  host.store("<r xmlns:p='u'><p:a k='1'><b>in</b> <?pi x?><i>vivo</i></p:a>" + repeat("<d>", 200) +
             repeat("</d>", 200) + "</r>");
  const Result a = db.query("//p:a").at(0);
  CHECK(a.type + " " + a.name + " " + a.value == "element p:a in vivo");
  tinyxml2::XMLPrinter printer(nullptr, true);
  db.to_document(a)->Print(&printer);
  CHECK(std::string(printer.CStr()) == R"(<p:a xmlns:p="u" k="1"><b>in</b> <?pi x?><i>vivo</i></p:a>)");
  CHECK(std::string(db.to_document(db.query("/").at(0))->RootElement()->LastChild()->Value()) == "d");
  CHECK(std::string(db.to_document(db.query("text()", a).at(0))->FirstChild()->Value()) == " ");
  CHECK_THROWS_WITH(db.to_document(db.query("@k", a).at(0)), Has("lone attribute"));
  CHECK_THROWS_WITH(db.to_document(db.query("1").at(0)), Has("scalar"));
  CHECK_THROWS_WITH(db.query("//a["), Has("XPath error"));
}

}  // namespace
}  // namespace xpart::test
