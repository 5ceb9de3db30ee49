#include "convert/import/replacement.h"

#include <set>

#include "base/error.h"
#include "base/text.h"

namespace xpart {
namespace {

std::set<std::string> lower_names_in(const ImportPlan& plan) {
  std::set<std::string> names;
  for (const PlannedTable& table : plan.tables) names.insert(lower_case(table.name));
  return names;
}

}  // namespace

std::vector<std::string> tables_left_orphaned(StatementCache& sql, const ImportPlan& plan) {
  std::set<std::string> dropped = lower_names_in(plan);
  const auto is_dropped = [&](const std::string& name) { return dropped.contains(lower_case(name)); };
  std::vector<ImportedTable> others;
  for (const std::string& name : imported_table_names(sql)) {
    if (std::optional<ImportedTable> table = is_dropped(name) ? std::nullopt : read_table(sql, name))
      others.push_back(std::move(*table));
  }
  for (std::size_t known = 0; known < dropped.size();) {
    known = dropped.size();
    for (const ImportedTable& table : others) {
      if (std::ranges::any_of(table.parents, is_dropped)) dropped.insert(lower_case(table.name));
    }
  }
  std::vector<std::string> orphaned;
  for (const ImportedTable& table : others) {
    if (!is_dropped(table.name)) continue;
    if (table.has_file || !std::ranges::all_of(table.parents, is_dropped)) {
      throw Error("cannot replace the table " + *std::ranges::find_if(table.parents, is_dropped) +
                  ": some rows of the table " + table.name + " belong to it, and others do not; drop " +
                  table.name + " first, or begin the new names differently with the option \"prefix\"");
    }
    orphaned.push_back(table.name);
  }
  return orphaned;
}

void refuse_references(StatementCache& sql, const ImportPlan& plan,
                       const std::vector<std::string>& orphaned) {
  if (Statement enforced(sql.db(), "PRAGMA foreign_keys"); !enforced.step() || enforced.integer(0) == 0)
    return;
  std::set<std::string> dropped = lower_names_in(plan);
  for (const std::string& name : orphaned) dropped.insert(lower_case(name));
  for (Lease table = sql.borrow("SELECT name FROM @.sqlite_schema WHERE type = 'table' AND rootpage > 0");
       table->step();) {
    const std::string name(table->text(0));
    if (dropped.contains(lower_case(name))) continue;
    for (Statement key(sql.db(), sql.qualify("PRAGMA @.foreign_key_list(") + quote_literal(name) + ")");
         key.step();) {
      if (!dropped.contains(lower_case(key.text(2))) ||
          !has_row(sql, name, quote_identifier(key.text(3)) + " NOTNULL"))
        continue;
      throw Error(
          "cannot replace the table " + std::string(key.text(2)) + ": rows of the table " + name +
          " refer to it; delete them first, or begin the new names differently with the option \"prefix\"");
    }
  }
}

}  // namespace xpart
