#include "cli/advice.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <stdexcept>

#include "base/text.h"
#include "cli/messages.h"

namespace xpart::cli {
namespace {

constexpr std::size_t kMaxSuggestions = 4;
constexpr std::size_t kFar = SIZE_MAX;

// An element's name, or an attribute's with its @.
using Name = std::string;

// The optimal string alignment distance, in which swapping two neighbours is one slip (Damerau, 1964).
std::size_t count_slips(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

std::string_view local_name(const Name& name) {
  return local_part_of(std::string_view(name).substr(name.starts_with('@') ? 1 : 0));
}

// 0 for names that differ only in letter case, prefix or @.
std::size_t distance(const Name& wanted, const Name& stored) {
  const std::string a = lower_case(local_name(wanted));
  const std::string b = lower_case(local_name(stored));
  const std::size_t allowed = std::min<std::size_t>(a.size() / 3, 2);
  if (const std::size_t slips = count_slips(a, b); slips <= allowed) return slips;
  return a.size() >= 3 && b.starts_with(a) ? 3 : kFar;
}

std::string near_names(const Name& wanted, const std::set<Name>& stored) {
  std::vector<std::pair<std::size_t, Name>> near;
  for (const Name& name : stored) {
    if (const std::size_t apart = distance(wanted, name); apart != kFar) near.emplace_back(apart, name);
  }
  std::ranges::sort(near);
  std::string list;
  for (std::size_t i = 0; i < std::min(near.size(), kMaxSuggestions) && near[i].first == near[0].first; ++i) {
    list += (i == 0 ? "" : " or ") + near[i].second;
  }
  return list;
}

// Under --ns a name's prefix is the user's own.
bool has_local_name(const std::set<Name>& stored, const Name& wanted) {
  return std::ranges::any_of(stored, [&](const Name& name) {
    return name.starts_with('@') == wanted.starts_with('@') && local_name(name) == local_name(wanted);
  });
}

}  // namespace

bool XPathChecker::check(const std::string& xpath) {
  Cursor first = db_.rows("SELECT kind, detail, character FROM xpart_inspect(?, ?)", {xpath, options_});
  first.next();
  if (first.text(0) == "gives") return first.text(1) == "values";
  throw std::runtime_error(with_caret(std::string(first.text(1)), xpath, first.integer(2)));
}

void warn_of_traps(Session& db, const std::string& xpath, const std::string& options) {
  Cursor row = db.rows("SELECT detail FROM xpart_inspect(?, ?) WHERE kind = 'warning'", {xpath, options});
  while (row.next()) tell("warning: " + in_command_terms(std::string(row.text(0))));
}

void tell_of_no_xml(Session& db) {
  tell(db.is_temporary() ? "no document could be read"
                         : "this database holds no XML; `xpart load` adds some");
}

void suggest_names(Session& db, const std::string& xpath, const std::string& options) {
  std::set<Name> stored;
  // A store that was loaded for one question cannot count its paths, but has lost none of them.
  const bool is_for_one_question = db.is_temporary() && !db.run("SELECT 1 FROM xml_documents").empty();
  Cursor row = db.rows(is_for_one_question
                           ? "SELECT iif(Type = 2, '@', '') || Name FROM xml_summary WHERE Type IN (1, 2)"
                           : "SELECT iif(type = 'attribute', '@', '') || name FROM xml_paths WHERE type IN "
                             "('element', 'attribute')");
  while (row.next()) stored.emplace(row.text(0));
  if (stored.empty()) return tell_of_no_xml(db);
  const bool by_uri = !db.run("SELECT json_type(?, '$.ns')", {options}).empty();
  std::set<Name> told;
  for (Cursor test = db.rows("SELECT detail FROM xpart_inspect(?, ?) WHERE kind = 'name'", {xpath, options});
       test.next();) {
    const Name name(test.text(0));
    if ((by_uri ? has_local_name(stored, name) : stored.contains(name)) || !told.insert(name).second)
      continue;
    const std::string near = near_names(name, stored);
    tell("nothing is named " + name +
         (near.empty() ? "; `xpart paths` shows what there is" : "; did you mean " + near + "?"));
  }
}

}  // namespace xpart::cli
