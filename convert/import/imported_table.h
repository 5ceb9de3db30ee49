// A table of an import, as planned or as the database has it, and its SQL.
//
// Comments in the CREATE TABLE say where each column comes from. They tell a reader, and they are all that a
// later import needs in order to append:
//
//   CREATE TABLE "book"(
//     "_id" /* one row for each book */ INTEGER PRIMARY KEY,
//     "_parent" /* shelf/book */ INTEGER REFERENCES "shelf"("_id") DEFERRABLE INITIALLY DEFERRED,
//     "lang" /* @lang */ TEXT,
//     "note" /* note as XML */ TEXT)
//
// Options that are not the defaults follow the primary key: /* read with decimal=',' */.
#pragma once

#include <algorithm>

#include "convert/cells/cell.h"
#include "store/sql/statement.h"

namespace xpart {

struct ImportedColumn {
  std::string name;
  // The path from the row, or ".". A name has {its URI} before it where that is not its parent's.
  std::string source;
  CellType type = CellType::kText;

  std::string_view sql_type() const { return is_numeric(type) ? cell_type_name(type) : "TEXT"; }
};

// A column that an append must give another type.
struct Widening {
  const ImportedColumn* old;
  const ImportedColumn* wider;
};

// The SQL function that gives a REAL as the shortest plain decimal that reads back the same.
constexpr const char* kPlainDecimalFunction = "xpart_plain_decimal";

struct ImportedTable {
  std::string name;
  std::string element;  // empty for a table that no import made
  std::vector<std::string> parents;
  // A foreign key has one table. With more parents than that, each has a column `_parent_TABLE` too.
  bool has_many_parents = false;
  // Where its rows lie in their parents'. If that differs from row to row, it is in the column `_path`.
  std::string place;
  bool has_path = false;
  bool has_file = false;  // for roots
  std::vector<ImportedColumn> columns;
  // Those that SQLite has no room for, which are members of the JSON object in the column `_more`.
  std::vector<ImportedColumn> overflow;
  bool has_more = false;
  // The names of those that the user has added, which an import leaves to their defaults.
  std::vector<std::string> foreign_columns;
  CellOptions cells;

  const ImportedColumn* column_from(std::string_view source) const {
    const auto found = std::ranges::find(columns, source, &ImportedColumn::source);
    return found == columns.end() ? nullptr : &*found;
  }

  std::string definition_of(const ImportedColumn& column) const;
  // The names of all columns that an import fills. First come `_id`, `_parent`, those of many parents,
  // `_path` and `_file`.
  std::vector<std::string> column_names() const;
  // The statements that make it and its indexes. `schema` is quoted and ends in a dot, or is empty.
  std::vector<std::string> create_sql(const std::string& schema) const;
  std::vector<Widening> widenings(const ImportedTable& old) const;
  std::vector<std::string> widen_sql(const std::string& schema, Widening widening) const;
  // Those that give `old` the columns that it lacks.
  std::vector<std::string> alter_sql(const std::string& schema, const ImportedTable& old) const;
};

// Whether a column of data must not have this name, which is in lower case.
bool is_reserved_column(std::string_view name);

// The ordinary table of this name, in any letter case, if there is one.
std::optional<ImportedTable> read_table(StatementCache& sql, const std::string& name);
// The condition that it is neither NULL nor blank.
std::string is_filled_sql(const std::string& quoted_column);
bool has_row(StatementCache& sql, const std::string& table, const std::string& condition);
std::vector<std::string> imported_table_names(StatementCache& sql);
// The greatest `_id` in any imported table, or 0.
std::int64_t last_imported_id(StatementCache& sql);

}  // namespace xpart
