// Every way to change a store, and a query, against every fault, at points spread over the whole change.
// XPART_FAULT_POINTS sets how many; a large number tries them all.
#include <sqlite3.h>
#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>

#include "tests/durability/faults.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/support/test_db.h"

namespace xpart::test {
namespace {

struct Change {
  bool has_store;
  const char* sql;              // ?1 is a folder, ?2 the other layout, and ?3 the options for this one
  const char* setup = nullptr;  // may have ?1
};

constexpr const char* kIndexText = R"(SELECT xml_index('text', '{"of": "//item"}'), ?1)";
constexpr Change kSetValues = {
    true, R"(SELECT xml_update('{"set": "//item[@id] | //@id", "value": "new"}'), ?1)", kIndexText};
constexpr Change kRewrite = {
    true,
    R"(SELECT xml_update('[{"set": "//@id", "value": 2}, {"insert": "<item>y</item>", "into": "/kept"}]'), ?1)",
    kIndexText};
// On two threads; and on rows, by way of a temporary file.
constexpr Change kLargeRewrite = {true, R"(SELECT xml_update('{"rename": "/large", "to": "renamed"}'), ?1)",
                                  "INSERT INTO xml_documents (name, xml) VALUES (?1, '<large>' || "
                                  "replace(hex(zeroblob(4200)), '0', '<a/>x') || '</large>')"};

constexpr const char* kSyncSql = R"(SELECT xml_load(?1, '{"sync": true}'))";
constexpr Change kSync = {true, kSyncSql, kSyncSql};

constexpr Change kChanges[] = {
    {false, "SELECT xml_load(?1, ?3)"},
    {false, "INSERT INTO log VALUES (xml_load(?1, ?3))"},
    {false, "INSERT INTO xml_documents (name, xml, options) VALUES (?1, '<new a=\"1\"/>', ?3)"},
    {true, "SELECT xml_load(?1, '{\"repair\": true, \"strip\": true}')"},
    {true, "INSERT INTO log VALUES (xml_load(?1))"},
    {true, "INSERT INTO xml_documents (name, xml) VALUES (?1, '<new a=\"1\"/>')"},
    {true, "INSERT INTO xml_documents (name, xml) VALUES (?1, '<one/>'), ('two', '<two/>')"},
    {true, "UPDATE xml_documents SET xml = '<changed>text</changed>' WHERE name = ?1 || '/a.xml'"},
    {true, "DELETE FROM xml_documents WHERE name <> ?1"},
    {true, "SELECT xml_index('rebuild'), ?1"},
    {true, "SELECT xml_index('relational'), ?1"},
    {true, "SELECT xml_convert(?2), ?1"},
    {true,
     "SELECT xml, xpath_value('count(@*)', node) FROM xpath('//item[@id = $n or not(@id)] | //b', 0, "
     "'{\"vars\": {\"n\": 1}}') WHERE ?1 > ''"},
    kSetValues,
    kRewrite,
    {true,
     R"(INSERT INTO log VALUES (xml_update('[{"set": "//@id", "value": 2}, {"remove": "/kept/*"}]') || ?1))"},
    {true, kIndexText},
    kSync,
    {true, R"(INSERT INTO log VALUES (xml_load(?1, '{"sync": true}')))"},
    kLargeRewrite,
};

// What can be seen of the store, through the extension and without it.
Rows state_of(TestDb& db) {
  Rows state = db.rows("SELECT id, name, nodes, xml FROM xml_documents");
  state.push_back(db.one("SELECT xpath_value('count(//node() | //@*)'), xml_check()"));
  if (db.one("SELECT count(*) FROM sqlite_schema WHERE name = 'Node'") == "0") return state;
  if (const std::string rows = db.one("SELECT count(*) FROM Node"); rows != "0")
    state.push_back(rows + db.one("SELECT count(*) FROM xml_meta WHERE Key = 'layout'"));
  return state;
}

class Trials {
 public:
  Trials(const Change& change, bool in_transaction, const char* journal = "DELETE")
      : change_(change), in_transaction_(in_transaction) {
    TestDb db(dir_.path("original.db"));
    db.exec(std::string("PRAGMA synchronous = OFF; PRAGMA page_size = 512; PRAGMA journal_mode = ") +
            journal + "; CREATE TABLE log(entry)");
    dir_.write("in/a.xml", "<old><item id='1'>x</item></old>");
    if (change.has_store) {
      db.rows("SELECT xml_load(?)", {folder_});
      if (std::string(change.sql).find("relational") == std::string::npos) db.index_rows();
      db.store("<kept><item/></kept>");
      const std::string gone = dir_.write("in/gone.xml", "<gone/>");
      if (change.setup != nullptr) db.rows(change.setup, {folder_});
      std::filesystem::remove(gone);
    }
    std::string items;
    for (int i = 0; i < 40; ++i) items += "<item id='" + std::to_string(i) + "'>some text</item>";
    dir_.write("in/a.xml",
               "<!DOCTYPE list [<!ENTITY e 'x'>]><list xmlns:p='u' p:a='&e;'>" + items + "</list>");
    dir_.write("in/b.xml", "<b><!--c--></b>");
    before = state_of(db);
  }

  std::string fresh_copy() const {
    for (const char* suffix : {"", "-journal", "-wal", "-shm"}) std::filesystem::remove(copy_ + suffix);
    std::filesystem::copy_file(dir_.path("original.db"), copy_);
    return copy_;
  }

  // Gives SQLite's code. The host commits whatever happens, as a careless one would.
  int run(TestDb& db, Fault fault, std::int64_t at, bool lasting) const {
    // With so small a cache, pages reach the file in the middle of the change.
    db.exec("PRAGMA synchronous = OFF; PRAGMA cache_size = 4");
    db.rows("SELECT count(*) FROM xpath('//item')");
    if (in_transaction_) db.exec("BEGIN; INSERT INTO log VALUES ('host')");
    sqlite3_stmt* statement = nullptr;
    sqlite3_prepare_v2(db.handle(), change_.sql, -1, &statement, nullptr);
    sqlite3_bind_text(statement, 1, folder_.c_str(), -1, SQLITE_STATIC);
    sqlite3_bind_text(statement, 2, runs_compact() ? "rows" : "compact", -1, SQLITE_STATIC);
    sqlite3_bind_text(statement, 3, with_layout().c_str(), -1, SQLITE_TRANSIENT);
    int code = SQLITE_OK;
    {
      const Injection injection(db.handle(), fault, at, lasting);
      while (sqlite3_step(statement) == SQLITE_ROW) continue;
      code = sqlite3_finalize(statement);
    }
    if (in_transaction_ && sqlite3_get_autocommit(db.handle()) == 0) db.exec("COMMIT");
    return code;
  }

  // Also learns `after`.
  std::vector<std::int64_t> points(Fault fault, std::int64_t default_count = 16) {
    TestDb db(fresh_copy());
    REQUIRE(run(db, fault, Injection::kNever, false) == SQLITE_OK);
    after = state_of(db);
    const std::int64_t chances = Injection::chances();
    const char* setting = std::getenv("XPART_FAULT_POINTS");
    const std::int64_t count = std::min<std::int64_t>(chances, setting ? std::atoll(setting) : default_count);
    std::vector<std::int64_t> points;
    for (std::int64_t i = 0; i < count; ++i) points.push_back(i * chances / count);
    return points;
  }

  Rows before;
  Rows after;

 private:
  TempDir dir_;
  std::string folder_ = dir_.path("in");
  std::string copy_ = dir_.path("copy.db");
  Change change_;
  bool in_transaction_;
  TestDb keeps_the_extension_loaded_;
};

void check_fault(Fault fault, int expected_code) {
  int failures = 0;
  for (const Change& change : kChanges) {
    if (runs_compact() && std::string_view(change.sql).find("relational") != std::string_view::npos) continue;
    for (const bool in_transaction : {false, true}) {
      Trials trials(change, in_transaction);
      for (const std::int64_t at : trials.points(fault)) {
        const bool lasting = at % 2 == 1;
        CAPTURE(change.sql, change.has_store, in_transaction, at, lasting);
        TestDb db(trials.fresh_copy());
        const int code = trials.run(db, fault, at, lasting);
        CHECK(sqlite3_get_autocommit(db.handle()) != 0);
        CHECK((code == SQLITE_OK ? expected_code : code) == expected_code);
        CHECK(state_of(db) == (code == SQLITE_OK ? trials.after : trials.before));
        failures += code == SQLITE_OK ? 0 : 1;
        db.store("<still/>", "usable");
      }
    }
  }
  CHECK(failures > 100);
}

TEST_CASE("a failed allocation in SQLite changes nothing") {
  check_fault(Fault::kSqliteMemory, SQLITE_NOMEM);
}
TEST_CASE("a failed operator new changes nothing") { check_fault(Fault::kOperatorNew, SQLITE_NOMEM); }
TEST_CASE("a full disk changes nothing") { check_fault(Fault::kFullDisk, SQLITE_FULL); }
TEST_CASE("an interrupt changes nothing") { check_fault(Fault::kInterrupt, SQLITE_INTERRUPT); }

// These windows are narrow: just after the schema has changed, and while the options are freed.
TEST_CASE("a first load survives faults at close intervals") {
  Trials trials({false, runs_compact() ? R"(SELECT xml_load(?1, '{"strip": true, "layout": "compact"}'))"
                                       : R"(SELECT xml_load(?1, '{"strip": true}'))"},
                false);
  for (const Fault fault : {Fault::kSqliteMemory, Fault::kOperatorNew, Fault::kInterrupt}) {
    for (const std::int64_t at : trials.points(fault, fault == Fault::kSqliteMemory ? 100 : 1000)) {
      CAPTURE(fault, at);
      TestDb db(trials.fresh_copy());
      const int code = trials.run(db, fault, at, true);
      CHECK(state_of(db) == (code == SQLITE_OK ? trials.after : trials.before));
    }
  }
}

TEST_CASE("a killed process changes nothing") {
  for (const char* journal : {"DELETE", "WAL"}) {
    for (const Change& change : {kChanges[0], kChanges[3], kChanges[4], kChanges[7], kChanges[11], kSetValues,
                                 kRewrite, kLargeRewrite, kSync}) {
      Trials trials(change, false, journal);
      const std::vector<std::int64_t> points = trials.points(Fault::kKill);
      REQUIRE(!points.empty());
      for (const std::int64_t at : points) {
        CAPTURE(journal, change.sql, at);
        const std::string path = trials.fresh_copy();
        const int status = run_in_child([&] {
          TestDb db(path);
          return trials.run(db, Fault::kKill, at, false);
        });
        CHECK(WIFSIGNALED(status));
        TestDb db(path);
        CHECK(state_of(db) == trials.before);
      }
    }
  }
}

}  // namespace
}  // namespace xpart::test
