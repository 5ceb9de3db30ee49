#include "convert/import/imported_table.h"

#include "base/text.h"
#include "convert/import/kept_options.h"

namespace xpart {
namespace {

constexpr std::string_view kRowComment = "one row for each ";
constexpr std::string_view kOptionsLead = " PRIMARY KEY /* read with ";

struct ColumnSql {
  std::string name;
  std::string sql;
  std::string index_condition;  // " " for a whole index, and empty for none
};

std::string commented(const std::string& name, const std::string& comment) {
  return quote_identifier(name) + " /* " + comment + " */";
}

// Ends the comment of a TEXT column that holds something more particular.
std::string mark_of(CellType type) { return " as " + std::string(cell_type_name(type)); }

std::string comment_after(std::string_view lead, std::string_view create_table) {
  const std::size_t at = create_table.find(lead);
  if (at == std::string_view::npos) return "";
  create_table.remove_prefix(at + lead.size());
  return std::string(create_table.substr(0, create_table.find(" */")));
}

// A row is inserted when its element ends, and so after its children.
std::string reference_to(const std::string& parent) {
  return " REFERENCES " + quote_identifier(parent) + "(\"_id\") DEFERRABLE INITIALLY DEFERRED";
}

std::vector<ColumnSql> definitions_of(const ImportedTable& table) {
  const std::string options = write_kept_options(table.cells);
  std::vector<ColumnSql> all = {
      {"_id", commented("_id", std::string(kRowComment) + table.element) + " INTEGER" +
                  (options.empty() ? " PRIMARY KEY" : std::string(kOptionsLead) + options + " */")}};
  if (!table.parents.empty()) {
    all.push_back({"_parent",
                   (table.has_path ? "\"_parent\"" : commented("_parent", table.place)) + " INTEGER" +
                       (table.has_many_parents ? "" : reference_to(table.parents[0])),
                   " "});
  }
  for (std::size_t i = 0; table.has_many_parents && i < table.parents.size(); ++i) {
    const std::string name = "_parent_" + table.parents[i];
    all.push_back({name, quote_identifier(name) + " INTEGER" + reference_to(table.parents[i]),
                   " WHERE " + quote_identifier(name) + " IS NOT NULL"});
  }
  if (table.has_path) all.push_back({"_path", "\"_path\" TEXT"});
  if (table.has_file) all.push_back({"_file", "\"_file\" TEXT"});
  for (const ImportedColumn& column : table.columns)
    all.push_back({column.name, table.definition_of(column)});
  if (table.has_more) all.push_back({"_more", "\"_more\" TEXT"});
  return all;
}

// No table of an import has a space in its name, unless the prefix has.
void add_index(std::vector<std::string>& statements, const std::string& schema, const std::string& table,
               const ColumnSql& column) {
  if (column.index_condition.empty()) return;
  statements.emplace_back(trim("CREATE INDEX " + schema + quote_identifier(table + " by " + column.name) +
                               " ON " + quote_identifier(table) + "(" + quote_identifier(column.name) + ")" +
                               column.index_condition));
}

void read_column(ImportedTable& table, const std::string& name, std::string_view type, std::string comment) {
  if (name == "_id" && comment.starts_with(kRowComment)) table.element = comment.substr(kRowComment.size());
  if (name == "_parent") table.place = comment;
  table.has_many_parents |= name.starts_with("_parent_");
  table.has_path |= name == "_path";
  table.has_file |= name == "_file";
  table.has_more |= name == "_more";
  if (is_reserved_column(name)) return;
  if (comment.empty()) return table.foreign_columns.push_back(name);
  ImportedColumn& column = table.columns.emplace_back(ImportedColumn{name});
  for (const CellType number : {CellType::kInteger, CellType::kReal, CellType::kBoolean}) {
    if (type == cell_type_name(number)) column.type = number;
  }
  for (const CellType marked : {CellType::kXml, CellType::kDate, CellType::kDateTime}) {
    if (!comment.ends_with(mark_of(marked))) continue;
    column.type = marked;
    comment.resize(comment.size() - mark_of(marked).size());
  }
  column.source = std::move(comment);
}

}  // namespace

std::string ImportedTable::definition_of(const ImportedColumn& column) const {
  const CellType type = column.type;
  const bool is_marked = type == CellType::kXml || (is_date(type) && !cells.date_format.empty());
  return commented(column.name, column.source + (is_marked ? mark_of(type) : "")) + " " +
         std::string(column.sql_type());
}

std::vector<std::string> ImportedTable::column_names() const {
  std::vector<std::string> names;
  for (const ColumnSql& column : definitions_of(*this)) names.push_back(column.name);
  return names;
}

std::vector<std::string> ImportedTable::create_sql(const std::string& schema) const {
  std::vector<std::string> statements = {"CREATE TABLE " + schema + quote_identifier(name) + "("};
  for (const ColumnSql& column : definitions_of(*this)) {
    statements[0].append("\n  ").append(column.sql).append(",");
    add_index(statements, schema, name, column);
  }
  statements[0].back() = ')';
  return statements;
}

std::vector<Widening> ImportedTable::widenings(const ImportedTable& old) const {
  std::vector<Widening> all;
  for (const ImportedColumn& column : columns) {
    const ImportedColumn* before = old.column_from(column.source);
    if (before != nullptr && definition_of(*before) != definition_of(column))
      all.push_back({before, &column});
  }
  return all;
}

// SQLite cannot change a column's type, so the values move to a new column, which then takes the name.
std::vector<std::string> ImportedTable::widen_sql(const std::string& schema, Widening widening) const {
  const std::string table = schema + quote_identifier(name);
  const std::string column = quote_identifier(widening.old->name);
  std::string value = column;
  if (widening.old->type == CellType::kText)
    value = "iif(" + is_filled_sql(column) + ", " + column + ", NULL)";
  if (widening.old->type == CellType::kBoolean)
    value = "CASE " + column + " WHEN 1 THEN 'true' WHEN 0 THEN 'false' ELSE " + column + " END";
  if (widening.old->type == CellType::kReal) {
    // A cast drops digits, and quote() makes some up.
    value = kPlainDecimalFunction + ("(" + column + ")");
    if (cells.decimal == ',') value = "replace(" + value + ", '.', ',')";
    value = "iif(typeof(" + column + ") = 'real', " + value + ", " + column + ")";
  }
  const std::string alter = "ALTER TABLE " + table;
  return {
      alter + " ADD COLUMN " + definition_of({"_parent wider", widening.wider->source, widening.wider->type}),
      "UPDATE " + table + " SET \"_parent wider\" = " + value, alter + " DROP COLUMN " + column,
      alter + " RENAME COLUMN \"_parent wider\" TO " + column};
}

std::vector<std::string> ImportedTable::alter_sql(const std::string& schema, const ImportedTable& old) const {
  const std::string table = schema + quote_identifier(name);
  const std::vector<std::string> old_names = old.column_names();
  std::vector<std::string> statements;
  for (const ColumnSql& column : definitions_of(*this)) {
    if (std::ranges::count(old_names, column.name) > 0) continue;
    statements.push_back("ALTER TABLE " + table + " ADD COLUMN " + column.sql);
    if (column.name == "_path" && !old.place.empty())
      statements.push_back("UPDATE " + table + " SET _path = " + quote_literal(old.place) +
                           " WHERE _parent NOTNULL");
    add_index(statements, schema, name, column);
  }
  return statements;
}

bool is_reserved_column(std::string_view name) {
  return name == "_id" || name == "_path" || name == "_file" || name == "_more" ||
         name.starts_with("_parent");
}

std::optional<ImportedTable> read_table(StatementCache& sql, const std::string& name) {
  Lease entry = sql.borrow(
      "SELECT name, sql FROM @.sqlite_schema WHERE type = 'table' AND rootpage > 0 AND name = ? COLLATE "
      "NOCASE");
  if (!entry->bind(name).step()) return std::nullopt;
  ImportedTable table{std::string(entry->text(0))};
  table.cells = read_kept_options(comment_after(kOptionsLead, entry->text(1)));
  const std::string argument = "(" + quote_literal(table.name) + ")";
  for (Statement column(sql.db(), sql.qualify("PRAGMA @.table_info") + argument); column.step();) {
    const std::string column_name(column.text(1));
    read_column(table, column_name, column.text(2),
                comment_after(quote_identifier(column_name) + " /* ", entry->text(1)));
  }
  for (Statement key(sql.db(), sql.qualify("PRAGMA @.foreign_key_list") + argument); key.step();) {
    if (key.text(3).starts_with("_parent")) table.parents.emplace(table.parents.begin(), key.text(2));
  }
  return table;
}

std::string is_filled_sql(const std::string& quoted_column) {
  return "trim(" + quoted_column + ", char(9, 10, 13, 32)) <> ''";
}

bool has_row(StatementCache& sql, const std::string& table, const std::string& condition) {
  return Statement(sql.db(),
                   sql.qualify("SELECT 1 FROM @.") + quote_identifier(table) + " WHERE " + condition)
      .step();
}

std::vector<std::string> imported_table_names(StatementCache& sql) {
  std::vector<std::string> names;
  const std::string mark = "\"_id\" /* " + std::string(kRowComment);
  Lease table = sql.borrow("SELECT name FROM @.sqlite_schema WHERE type = 'table' AND instr(sql, ?)");
  for (table->bind(mark); table->step();) names.emplace_back(table->text(0));
  return names;
}

std::int64_t last_imported_id(StatementCache& sql) {
  std::int64_t last = 0;
  for (const std::string& name : imported_table_names(sql)) {
    Statement greatest(sql.db(), sql.qualify("SELECT max(_id) FROM @.") + quote_identifier(name));
    if (greatest.step()) last = std::max(last, greatest.integer(0));
  }
  return last;
}

}  // namespace xpart
