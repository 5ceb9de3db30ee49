#include "tests/support/catch.h"
#include "tests/support/test_db.h"

namespace xpart::test {

TEST_CASE("xpath_explain shows the rewrites, the tree, each step's join and the rows") {
  TestDb db;
  db.store("<r><a x='1'><b/><b/></a><a x='2'><b/><b/></a></r>");
  CHECK(db.one("SELECT xpath_explain('//a[count(@x) > 0]/b[1]/..')") == R"(xpath: //a[count(@x) > 0]/b[1]/..
join: auto
rewrites:
  count-to-exists: count(attribute::x) > 0
    => boolean(attribute::x)
  position-window: /descendant-or-self::node()/child::a[attribute::x]/child::b[position() = 1]/parent::node()
    => /descendant-or-self::node()/child::a[attribute::x]/child::b[1]/parent::node()
  descendant-step: /descendant-or-self::node()/child::a[attribute::x]/child::b[1]/parent::node()
    => /descendant::a[attribute::x]/child::b[1]/parent::node()
plan, giving a node set:
  path from the root  (~1 row)
    descendant::a  (path summary, no join, ~2 rows)
      [attribute::x]  (set at a time, ~1 row)
        boolean()
          path from the context  (~2 rows)
            attribute::x  (path summary, no join, ~2 rows)
    child::b  (path summary, no join, ~2 rows)
      [1]  (window, ~1 row)
    parent::node()  (search of the paths above, ~1 row)
)");
}

TEST_CASE("xpath_explain names the join that the spelling uses") {
  TestDb db;
  db.store("<a><a><b/></a></a>");
  const auto explained = [&db](const std::string& xpath, const std::string& join) {
    return db.one("SELECT xpath_explain(?, json_object('join', ?))", {xpath, join});
  };
  CHECK_THAT(explained("//a[b]/b", "auto"), Has("\n    child::b  (merge join,"));
  CHECK_THAT(explained("//b/ancestor::a", "partition"), Has("ancestor::a  (partition: equijoin on Part,"));
  CHECK_THAT(explained("//b[ancestor::a]", "partition"), Has("ancestor::a  (climb along Par,"));
  CHECK_THAT(explained("//b/ancestor::a", "accelerator"), Has("ancestor::a  (accelerator: pre/post"));
  CHECK_THAT(explained("/a/none", "auto"),
             Has("rewrites: none") && Has("child::none  (path summary, no join, ~0 rows)"));
}

}  // namespace xpart::test
