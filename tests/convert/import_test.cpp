#include <sqlite3.h>

#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/support/repeat.h"
#include "tests/support/test_db.h"

namespace xpart::test {
namespace {

constexpr const char* kImport = "SELECT xml_import(?, ?)";
constexpr const char* kAppend = R"({"append": true})";
constexpr const char* kReplace = R"({"replace": true})";

struct Importing {
  TempDir dir;
  TestDb db;

  std::string import(const std::string& xml, const std::string& options = "{}") {
    return db.one(kImport, {dir.write("a.xml", xml), options});
  }
  std::string refusal(const std::string& xml, const std::string& options = "{}") {
    return db.error(kImport, {dir.write("a.xml", xml), options});
  }
  // Each table with its columns, but for _id.
  Rows tables() {
    return db.rows(
        "SELECT t.name || ': ' || coalesce(group_concat(c.name, ' '), '') FROM sqlite_schema t LEFT JOIN "
        "pragma_table_info(t.name) c ON c.name <> '_id' WHERE t.type = 'table' GROUP BY t.rowid");
  }
};

TEST_CASE_METHOD(Importing, "what repeats is a table, and the rest folds") {
  const auto [xml, expected] = GENERATE(table<const char*, Rows>({
      {"<r k='1'><h><t>x</t><e/></h><a>1</a><a u='m'>2</a></r>",
       {"r: _file k h_t h_e", "a: _parent u value"}},
      {"<r><x><i k='1'/><i/></x><y><i k='2'/></y></r>", {"r: _file", "i: _parent _path k"}},
      {"<r><x><n>1</n><n>2</n></x><y><n>3</n></y></r>", {"r: _file y_n", "n: _parent value"}},
      {"<r><s t='1'><s t='2'/></s></r>", {"r: _file", "s: _parent _parent_r _parent_s _path t"}},
      {"<r><Id><o><Id>1</Id></o></Id></r>", {"r: _file Id_o_Id"}},
      {"<r><p k='1'>a <b>b</b><b/></p></r>", {"r: _file p p_k"}},
      {"<r><p><b>a</b> <i>b</i></p><l><i>1</i> <i>2</i></l></r>", {"r: _file p", "i: _parent value"}},
      {"<r xmlns:d='u' id='1' _id='2'><d:t/><t/><ID/><d:only/></r>", {"r: _file id __id d:t t ID_2 only"}},
      {"<r xmlns:p='u' xmlns:q='u'><p:a/><q:a/><A/><A/><sqlite_a/><sqlite_a/></r>",
       {"r: _file", "a: _parent", "A_2: _parent", "_sqlite_a: _parent"}},
  }));
  CAPTURE(xml);
  CHECK(import(xml) == std::to_string(expected.size()));
  CHECK(tables() == expected);
}

TEST_CASE_METHOD(Importing, "keys are declared and indexed, and hold with foreign keys on") {
  db.exec("PRAGMA foreign_keys = ON");
  const std::string xml = "<r><o n='1'><l>a</l><l>b</l></o><o n='2'><l>c</l></o></r>";
  import(xml);
  import(xml, kReplace);
  const std::string join = "SELECT value FROM o JOIN l ON l._parent = o._id WHERE o._id = 2";
  CHECK(db.rows(join) == Rows{"a", "b"});
  CHECK_THAT(db.rows("EXPLAIN QUERY PLAN " + join).back(), Has("USING INDEX"));
  CHECK_THAT(db.error("DELETE FROM o"), Has("FOREIGN KEY"));
  CHECK(db.rows("SELECT name, rows, parents FROM xml_import_report") ==
        Rows{"r|1|[]", R"(o|2|["r"])", R"(l|3|["o"])"});
}

TEST_CASE_METHOD(Importing, "values keep their meaning") {
  import(R"(<r xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns="d">
    <a n="1" z="01234" x="1.50" b="True"><t> a<!---->b </t><p>x <i:b/>&#13;</p></a>
    <a n="" z="7" x="2" b="false"><t i:nil="true"/><p>1 &lt; 2</p></a></r>)");
  CHECK(db.rows("SELECT quote(n), quote(z), quote(x), quote(b), quote(t) FROM a") ==
        Rows{"1|'01234'|1.5|1|' ab '", "NULL|'7'|2.0|0|NULL"});
  CHECK(db.rows("SELECT xpath_value('string()', p), xpath_value('namespace-uri(*)', p) FROM a") ==
        Rows{"x \r|d", "1 < 2|d"});
}

TEST_CASE_METHOD(Importing, "a stray word does not make one cell of a dump") {
  import("<r>oops" + repeat("<a>" + std::string(100, 'x') + "</a>", 11000) + "</r>");
  CHECK(db.one("SELECT value, (SELECT count(*) FROM a) FROM r") == "oops|11000");
}

TEST_CASE_METHOD(Importing, "pieces of text between children are never glued") {
  import("<r><i>12<br/>34</i><i>5<br/> <br/>6 <br/>7<!---->8</i></r>", R"({"tables": "i"})");
  CHECK(db.rows("SELECT value FROM i") == Rows{"12 34", "5 6 78"});
  import("<dump>1" + repeat("<a>" + std::string(100, 'x') + "</a>", 11000) + "2</dump>");
  CHECK(db.one("SELECT value FROM dump") == "1 2");
}

TEST_CASE_METHOD(Importing, "no table hides a table-valued function") {
  Rows names = db.rows(
      "SELECT name FROM pragma_module_list WHERE name NOT GLOB 'fts*' AND name NOT GLOB 'rtree*' AND name "
      "NOT IN ('geopoly', 'bytecode', 'tables_used', 'carray')");
  REQUIRE(std::ranges::count(names, "xpath") == 1);
  names.insert(names.end(), {"JSON_Each", "json_tree", "pragma_table_info"});
  for (const std::string& name : names) {
    import("<" + name + "/>", kReplace);
    CHECK(db.one("SELECT name FROM xml_import_report") == "_" + name);
  }
}

TEST_CASE_METHOD(Importing, "numbers that become text gain no digit, and the change is reported") {
  import("<r><a>10</a><a>0.00001</a><a>51.50735091234567</a><a>-9.50</a><a>1e+23</a><a/></r>");
  import("<r><a>n/a</a></r>", kAppend);
  CHECK(db.rows("SELECT value FROM a") ==
        Rows{"10", "0.00001", "51.50735091234567", "-9.5", "1" + std::string(23, '0'), "NULL", "n/a"});
  CHECK(db.rows("SELECT widened FROM xml_import_report") == Rows{"[]", R"(["value"])"});
  CHECK_THAT(db.one("SELECT detail FROM xml_load_report WHERE action = 'warning'"),
             Has("value of the table a changes from REAL to TEXT") && Has("trailing zeros"));
}

TEST_CASE_METHOD(Importing, "an append reads values as the first import did") {
  import("<r><a n='1,5' w='2,5' d='04/03/2024' m='soon' t=' x '/><a/></r>",
         R"({"decimal": ",", "date_format": "%d/%m/%Y", "nulls": ["-", "*/ '\"\\"], "trim": true})");
  import(R"(<r><a n='2,5' w='3,5 kg' d='05/03/2024' m='06/03/2024' t=' y '/><a n='-' t='*/ &apos;"\'/></r>)",
         kAppend);
  import("<r><a n='3,5'/></r>", R"({"append": true, "decimal": ","})");
  const Rows expected = {"1.5|2,5|2024-03-04|soon|x", "2.5|3,5 kg|2024-03-05|06/03/2024|y",
                         "3.5|NULL|NULL|NULL|NULL"};
  const std::string select = "SELECT n, w, d, m, t FROM a WHERE coalesce(n, t) NOTNULL";
  CHECK(db.rows(select) == expected);
  for (const std::string option :
       {R"("decimal": ".")", R"("date_format": "%m/%d/%Y")", R"("nulls": "-")", R"("infer": false)"}) {
    CHECK_THAT(refusal("<r><a n='1'/></r>", R"({"append": true, )" + option + "}"),
               Has(option.substr(0, option.find(':'))) && Has("leave that option out"));
  }
  CHECK_THAT(refusal("<r><a d='07/03/2024'/><a d='never'/></r>", kAppend),
             Has("the column d") && Has("replace"));
  CHECK(db.rows(select) == expected);
}

TEST_CASE_METHOD(Importing, "what keeps a column from widening is named, with a cure that works") {
  const auto [kind, rest] = GENERATE(table<std::string, std::string>({
      {"index", "ON a(value)"},
      {"index", "ON a(_id) WHERE \"value\" > 1"},
      {"view", "AS SELECT value FROM a"},
      {"trigger", "AFTER DELETE ON a BEGIN SELECT old.value; END"},
      {"trigger", "BEFORE UPDATE ON a BEGIN SELECT raise(IGNORE); END"},
      {"trigger", "UPDATE ON A BEGIN SELECT 1; END"},
  }));
  import("<r><a>1</a><a>2</a></r>");
  db.exec("CREATE " + kind + " mine " + rest);
  CHECK_THAT(refusal("<r><a>x</a></r>", kAppend),
             Has("from INTEGER to TEXT") && Has("the " + kind + " mine; drop that"));
  CHECK(db.one("SELECT count(*), typeof(value) FROM a") == "2|integer");
  db.exec("DROP " + kind + " mine");
  import("<r><a>x</a></r>", kAppend);
  CHECK(db.rows("SELECT value FROM a") == Rows{"1", "2", "x"});
}

TEST_CASE_METHOD(Importing, "an append fires a user's triggers only for its rows, and fills in defaults") {
  import("<r><x><a>1</a><a>2</a></x></r>");
  db.exec(R"(
    ALTER TABLE a ADD status TEXT NOT NULL DEFAULT 'new';
    CREATE TABLE seen(id);
    CREATE TRIGGER counts AFTER INSERT ON a BEGIN INSERT INTO seen VALUES (new._id); UPDATE seen SET id = id; END;
    CREATE TEMP TRIGGER guards BEFORE UPDATE ON a BEGIN SELECT raise(IGNORE); END)");
  const std::string more = "<r><y><a status='own'>x</a><a/></y></r>";
  CHECK_THAT(refusal("<r><y><a/><a/></y></r>", kAppend), Has("_path") && Has("the trigger guards"));
  db.exec("DROP TRIGGER guards");
  import(more, kAppend);
  CHECK(db.rows("SELECT _path, value, status, status_2 FROM a") ==
        Rows{"r/x/a|1|new|NULL", "r/x/a|2|new|NULL", "r/y/a|x|new|own", "r/y/a||new|NULL"});
  CHECK(db.one("SELECT count(*) FROM seen") == "2");
}

TEST_CASE_METHOD(Importing, "a column that has only been blank takes the type of what is appended") {
  import("<r><a d='' n=' ' t=''/><a t='x'/></r>", R"({"decimal": ",", "date_format": "%d/%m/%Y"})");
  import("<r><a d='03/04/2024' n='1,5' t='1,5'/></r>", kAppend);
  CHECK(db.rows("SELECT widened FROM xml_import_report") == Rows{"[]", R"(["d","n"])"});
  import("<r><a d='04/04/2024'/></r>", kAppend);
  CHECK(db.rows("SELECT quote(d), quote(n), quote(t) FROM a") ==
        Rows{"NULL|NULL|''", "NULL|NULL|'x'", "'2024-04-03'|1.5|'1,5'", "'2024-04-04'|NULL|NULL"});
}

TEST_CASE_METHOD(Importing, "an append may repeat options that name what its file lacks") {
  import("<r><tag>a</tag><body><p/></body></r>", R"({"tables": "tag", "keep_xml": "body"})");
  import("<r/>", R"({"tables": "tag", "keep_xml": "body", "append": true})");
  CHECK(db.one("SELECT count(*) FROM r") == "2");
}

TEST_CASE_METHOD(Importing, "an append that SQLite refuses says how to go on") {
  import("<r><a n='1'/><a/></r>");
  db.exec("PRAGMA legacy_alter_table = ON; CREATE VIEW v AS SELECT n FROM a");
  CHECK_THAT(refusal("<r><a n='x'/></r>", kAppend), Has("the column n") && Has("drop that"));
  db.exec("DROP VIEW v");
  sqlite3_limit(db.handle(), SQLITE_LIMIT_COLUMN, 12);
  for (int column = 3; column < 12; ++column) db.exec("ALTER TABLE a ADD c" + std::to_string(column));
  CHECK_THAT(refusal("<r><a n='x'/></r>", kAppend), Has("no room for another column") && Has("replace"));
  db.exec("ALTER TABLE a RENAME TO kept");
  CHECK_THAT(refusal("<r><a/><a/></r>", kAppend), Has("a by _parent") && Has("drop that index"));
}

TEST_CASE_METHOD(Importing, "a replacement does not cascade into a user's table") {
  db.exec("PRAGMA foreign_keys = ON");
  import("<r><a/><a/></r>");
  db.exec("CREATE TABLE note(a REFERENCES A ON DELETE CASCADE); INSERT INTO note VALUES (2)");
  CHECK_THAT(refusal("<r/>", kReplace), Has("rows of the table note refer to it"));
  CHECK(db.one("SELECT a FROM note") == "2");
  db.exec("UPDATE note SET a = NULL");
  CHECK(import("<r/>", kReplace) == "1");
}

TEST_CASE_METHOD(Importing, "a replacement leaves no orphans") {
  db.exec("PRAGMA foreign_keys = ON");
  import("<r><a><b/><b/></a><a/></r>");
  import("<other><c/><c/></other>");
  import("<R/>", kReplace);
  CHECK(tables() == Rows{"other: _file", "c: _parent", "R: _file"});
  CHECK(db.one("SELECT count(*) FROM xml_load_report WHERE detail GLOB 'the table [ab] is dropped*'") == "2");

  db.one(kImport, {dir.write("x.xml", "<x><s/><s/></x>"),
                   R"({"sources": [")" + dir.write("y.xml", "<y><s/><s/></y>") + "\"]}"});
  CHECK_THAT(refusal("<x/>", kReplace), Has("some rows of the table s") && Has("drop s first"));
  CHECK(db.one("SELECT count(*) FROM s") == "4");
}

TEST_CASE_METHOD(Importing, "depth needs no stack") {
  import(repeat("<a>", 20000) + "x" + repeat("</a>", 20000));
  CHECK(db.one("SELECT count(*), max(value), count(_file) FROM a") == "20000|x|1");
}

TEST_CASE_METHOD(Importing, "the rarest of too many columns go into one JSON object") {
  sqlite3_limit(db.handle(), SQLITE_LIMIT_COLUMN, 20);
  std::string fields;
  for (int i = 0; i < 30; ++i) fields += " f" + std::to_string(i) + "='" + std::to_string(i) + "'";
  import("<r><a" + fields + "/><a f29='1'/></r>");
  import("<r><a f29='x' late='y'/></r>", kAppend);
  CHECK(db.rows("SELECT f29, _more ->> 'f28', _more ->> 'late' FROM a") ==
        Rows{"29|28|NULL", "1|NULL|NULL", "x|NULL|y"});
}

TEST_CASE_METHOD(Importing, "too many tables are refused with a cure that works") {
  std::string xml = "<r><w>";
  for (int i = 0; i < 1001; ++i) xml += repeat("<t" + std::to_string(i) + "/>", 2);
  CHECK_THAT(refusal(xml += "</w></r>"), Has("more than 1000 tables") && Has("keep_xml"));
  CHECK(import(xml, R"({"keep_xml": "w"})") == "1");
}

TEST_CASE_METHOD(Importing, "an append adds columns, and widens those that would lose a value") {
  import("<r><x><a i='1' z='2' f='0.30000000000000004' b='true'/><a/></x></r>");
  import("<r><y><a i='1.5' z='02' f='n/a' b='no' new='3'/><a/></y></r>", kAppend);
  import("<r><x><a i='4'/></x></r>", kAppend);
  CHECK(db.rows("SELECT _path, quote(i), quote(z), f + 0 = 0.1 + 0.2, b, new FROM a WHERE i") ==
        Rows{"r/x/a|1.0|'2'|1|true|NULL", "r/y/a|1.5|'02'|0|no|3", "r/x/a|4.0|NULL|NULL|NULL|NULL"});
  CHECK(db.one("SELECT count(*) FROM r JOIN a ON a._parent = r._id") == "5");
}

TEST_CASE_METHOD(Importing, "what an import must not touch is refused, and nothing changes") {
  db.store("<kept/>");
  db.exec("CREATE TABLE mine(x); CREATE VIEW seen AS SELECT 1");
  import("<r><one>1</one></r>");
  const Rows before = tables();
  const auto [xml, options, message] = GENERATE(table<const char*, const char*, const char*>({
      {"<R/>", "{}", "give the option \"replace\""},
      {"<osm><node/><node/></osm>", kReplace, "belongs to its XML store"},
      {"<seen/>", kReplace, "the view named seen"},
      {"<mine/>", kAppend, "which no import made"},
      {"<r><one/><one/></r>", kAppend, "/r/one: it repeats"},
      {"<r><one>a <b/></one></r>", kAppend, "keep_xml"},
      {"<r/>", R"({"append": true, "replace": true})", "not both"},
      {"<new/>", R"({"tables": ["absent"]})", "no element has that name"},
  }));
  db.exec("BEGIN; INSERT INTO mine VALUES (1)");
  CHECK_THAT(refusal(xml, options), Has(message));
  db.exec("COMMIT");
  CHECK(tables() == before);
  CHECK(db.one("SELECT x, xml_check() FROM mine") == "1|ok");
}

TEST_CASE_METHOD(Importing, "it is refused where it could not be undone, or is not called directly") {
  const std::string call = "xml_import('" + dir.write("a.xml", "<r/>") + "', '" + kReplace + "')";
  db.exec("CREATE TABLE log(x); CREATE VIEW v AS SELECT " + call);
  CHECK_THAT(db.error("INSERT INTO log VALUES (" + call + ")"), Has("call it from a SELECT"));
  CHECK_THAT(db.error("SELECT * FROM v"), Has("unsafe use"));
  db.exec("INSERT INTO log VALUES (1); SELECT " + call + " FROM log");
  CHECK(db.one("SELECT last_insert_rowid()") == "1");
  CHECK_THAT(db.error("SELECT " + call + " FROM log"), Has("a SELECT with no FROM"));
}

TEST_CASE_METHOD(Importing, "an interrupt at any point leaves the old tables") {
  const bool is_in_transaction = GENERATE(false, true);
  import("<r><a>old</a><a/></r>");
  const std::string file = dir.write("new.xml", "<r><a>1</a><a/><b/><b/></r>");
  struct Fuse {
    sqlite3* db;
    int steps;
  } fuse{db.handle(), 0};
  const auto burn = [](void* data) {
    auto& own = *static_cast<Fuse*>(data);
    if (--own.steps == 0) sqlite3_interrupt(own.db);
    return 0;
  };
  int failures = 0;
  for (bool is_done = false; !is_done; ++failures) {
    if (is_in_transaction) db.exec("BEGIN");
    fuse.steps = 1 + 3 * failures;
    sqlite3_progress_handler(db.handle(), 1, burn, &fuse);
    db.error(kImport, {file, kReplace});
    sqlite3_progress_handler(db.handle(), 0, nullptr, nullptr);
    if (!is_in_transaction) REQUIRE(sqlite3_get_autocommit(db.handle()) != 0);
    if (sqlite3_get_autocommit(db.handle()) == 0) db.exec("COMMIT");
    is_done = tables().size() == 3;
    REQUIRE(db.one("SELECT max(value), count(*) FROM a") == (is_done ? "1|2" : "old|2"));
  }
  CHECK(db.one("SELECT count(*) FROM b") == "2");
  CHECK(failures > 20);
}

TEST_CASE_METHOD(Importing, "it goes to the database that the option schema names") {
  db.exec("ATTACH ':memory:' AS \"o d\"");
  import("<r><a>1</a><a/></r>", R"({"schema": "o d"})");
  import("<r><a>x</a></r>", R"({"schema": "o d", "append": true})");
  CHECK(tables().empty());
  CHECK(db.rows("SELECT value FROM \"o d\".a") == Rows{"1", "NULL", "x"});
}

}  // namespace
}  // namespace xpart::test
