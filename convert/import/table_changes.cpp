#include "convert/import/table_changes.h"

#include <sstream>

#include "base/error.h"
#include "base/text.h"
#include "store/sql/sqlite_api.h"

namespace xpart {
namespace {

std::vector<Widening> widenings_of(const PlannedTable& table) {
  return table.old ? table.widenings(*table.old) : std::vector<Widening>();
}

std::vector<std::string> additions_to(const PlannedTable& table, const std::string& schema) {
  return table.old ? table.alter_sql(schema, *table.old) : table.create_sql(schema);
}

std::string describe_widening(const PlannedTable& table, Widening widening) {
  return "the column " + widening.old->name + " of the table " + table.name + " changes from " +
         std::string(cell_type_name(widening.old->type)) + " to " +
         std::string(cell_type_name(widening.wider->type));
}

std::string_view loss_in(Widening widening) {
  if (widening.old->type == CellType::kText) return "; its earlier values, all blank, become NULL";
  if (widening.old->type == CellType::kBoolean)
    return "; its earlier values become true and false, in lower case";
  if (widening.old->type != CellType::kReal) return "";
  return "; its earlier numbers become plain decimals, and their trailing zeros are gone";
}

[[noreturn]] void refuse_change(const std::string& change, const std::string& obstacle) {
  throw Error("cannot append: " + change + " to hold the new values, which cannot be done because of " +
              obstacle + "; drop that, append, and create it again");
}

// In doubt, it does. SQLite keeps the text as CREATE TRIGGER name [BEFORE | AFTER] event.
bool fires_on_update(std::string_view name, std::string_view create_trigger) {
  std::istringstream words(lower_case(create_trigger));
  std::string event;
  for (int word = 0; word < 4; ++word) words >> event;
  if (event == "before" || event == "after") words >> event;
  return std::ranges::any_of(name, is_xml_space) || (event != "insert" && event != "delete");
}

// It would take the moving of values for a change of them, and might keep them from moving.
void refuse_update_triggers(StatementCache& sql, const std::string& table, const std::string& change) {
  Lease trigger = sql.borrow(
      "SELECT name, sql FROM (SELECT * FROM @.sqlite_schema UNION ALL SELECT * FROM sqlite_temp_schema)"
      " WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE");
  for (trigger->bind(table); trigger->step();) {
    if (fires_on_update(trigger->text(0), trigger->text(1)))
      refuse_change(change, "the trigger " + std::string(trigger->text(0)));
  }
}

// SQLite says "error in index mine after drop column: ...", and likewise of a view, a trigger or a table.
std::string obstacle_in(std::string_view message) {
  constexpr std::string_view kLead = "error in ";
  if (!message.starts_with(kLead))
    return "an index, a view or a trigger that uses it (" + std::string(message) + ")";
  message.remove_prefix(kLead.size());
  message = message.substr(0, std::min(message.find(" after "), message.find(": ")));
  return (message.starts_with("table ") ? "a generated column or a CHECK in the " : "the ") +
         std::string(message);
}

// `explain` throws a better error for one of SQLite's refusals.
template <class Explain>
void run_changes(StatementCache& sql, const PlannedTable& table, const std::vector<std::string>& statements,
                 const std::string& change, ImportSavepoint& savepoint, Explain explain) {
  for (const std::string& statement : statements) {
    if (statement.starts_with("UPDATE")) refuse_update_triggers(sql, table.name, change);
    try {
      savepoint.change_schema(statement);
    } catch (const Error& error) {
      if (error.sqlite_code() != SQLITE_ERROR) throw;
      if (std::string_view(error.what()).starts_with("too many columns")) {
        throw Error("cannot append: SQLite has no room for another column in the table " + table.name +
                    "; import all the files at once, with the option \"replace\"");
      }
      explain(error.what());
      throw;
    }
  }
}

}  // namespace

void make_or_alter_table(StatementCache& sql, const PlannedTable& table, ImportSavepoint& savepoint) {
  const std::string schema = sql.qualify("@.");
  for (const Widening widening : widenings_of(table)) {
    const std::string change = describe_widening(table, widening);
    run_changes(sql, table, table.widen_sql(schema, widening), change, savepoint,
                [&](std::string_view message) { refuse_change(change, obstacle_in(message)); });
  }
  run_changes(sql, table, additions_to(table, schema), "the table " + table.name + " gains the column _path",
              savepoint, [&](std::string_view message) {
                if (message.ends_with("already exists"))
                  throw Error("cannot make the table " + table.name + ": " + std::string(message) +
                              "; drop that index");
              });
}

std::vector<std::string> schema_changes(const PlannedTable& table, const std::string& schema) {
  std::vector<std::string> statements;
  for (const Widening widening : widenings_of(table))
    std::ranges::move(table.widen_sql(schema, widening), std::back_inserter(statements));
  std::ranges::move(additions_to(table, schema), std::back_inserter(statements));
  return statements;
}

std::vector<Notice> warnings_of_widenings(const PlannedTable& table) {
  std::vector<Notice> warnings;
  for (const Widening widening : widenings_of(table))
    warnings.push_back({describe_widening(table, widening).append(loss_in(widening))});
  return warnings;
}

}  // namespace xpart
