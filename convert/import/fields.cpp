#include "convert/import/fields.h"

#include <map>
#include <set>

#include "base/error.h"
#include "base/text.h"
#include "store/sql/sqlite_api.h"

namespace xpart {
namespace {

// An element that is always empty has a column too, which says whether it is there.
void collect_valued(Field& field, std::vector<Field*>& valued) {
  const bool has_value = field.is_markup || field.has_text || (!field.has_fields && field.depth > 0);
  if (has_value && field.depth > 0) valued.push_back(&field);
  for (Field* inner : field.fields) collect_valued(*inner, valued);
  if (has_value && field.depth == 0) valued.push_back(&field);
}

CellType type_of(const Field& field, const CellOptions& options) {
  if (field.is_markup) return CellType::kXml;
  return options.infer == true ? field.guess.type(field.name) : CellType::kText;
}

// One that suits both the values that the column has and the field's.
CellType wider_type(StatementCache& sql, const std::string& table, const ImportedColumn& old,
                    const Field& field, const CellOptions& options) {
  const CellType own = type_of(field, options);
  // A format rewrites dates, so it must apply to all of a column or to none of it.
  const bool is_rewritten = is_date(own) && !options.date_format.empty();
  const std::string column = quote_identifier(old.name);
  if (!is_numeric(old.type) && !is_date(old.type)) {
    if (!is_numeric(own) && !is_rewritten) return own;
    // Blanks have told nothing of its type.
    return has_row(sql, table, is_filled_sql(column)) ? CellType::kText : own;
  }
  if (field.guess.fits(old.type)) return old.type;
  if (is_date(old.type)) {
    throw Error("cannot append to the column " + old.name + " of the table " + table +
                ": its dates were rewritten to ISO 8601, but not every new value fits the format " +
                quote_literal(options.date_format) +
                "; import all the files at once, with the option \"replace\"");
  }
  const bool gains_fractions = old.type == CellType::kInteger && own == CellType::kReal;
  return gains_fractions && !has_row(sql, table, column + " NOT BETWEEN -1e15 AND 1e15") ? CellType::kReal
                                                                                         : CellType::kText;
}

// A name without a prefix has the first claim, so that `title` is not dc:title beside title.
std::map<const Field*, std::string> name_fields(const PlannedTable& table, std::vector<Field*> fields) {
  std::set<std::string> taken;
  for (const ImportedColumn& column : table.columns) taken.insert(lower_case(column.name));
  for (const std::string& name : table.foreign_columns) taken.insert(lower_case(name));
  std::stable_partition(fields.begin(), fields.end(),
                        [](const Field* field) { return field->name == field->written_name; });
  std::map<const Field*, std::string> names;
  for (const Field* field : fields) {
    std::string& name = names[field];
    for (int attempt = 0; name.empty() || !taken.insert(lower_case(name)).second; ++attempt) {
      name = field->depth == 0 ? "value" : attempt == 1 ? field->written_name : field->name;
      if (attempt > 1) name += "_" + std::to_string(attempt);
      if (is_reserved_column(lower_case(name))) name.insert(0, "_");
    }
  }
  return names;
}

// The rarest of the fields, as many as the table has no room for.
std::set<const Field*> overflow_of(sqlite3* db, PlannedTable& table, std::vector<Field*> fields) {
  const std::size_t limit = std::min(sqlite3_limit(db, SQLITE_LIMIT_COLUMN, -1),
                                     sqlite3_limit(db, SQLITE_LIMIT_VARIABLE_NUMBER, -1));
  // One is kept for `_more`, and one for widening a column.
  const std::size_t used =
      table.column_names().size() + table.foreign_columns.size() + (table.has_more ? 1 : 2);
  const std::size_t room = limit - std::min(limit, used);
  if (fields.size() <= room) return {};
  table.has_more = true;
  std::ranges::stable_sort(fields, std::greater(), &Field::count);
  return {fields.begin() + static_cast<std::ptrdiff_t>(room), fields.end()};
}

}  // namespace

void add_columns(StatementCache& sql, PlannedTable& table, Field& row, const CellOptions& options) {
  std::vector<Field*> valued;
  collect_valued(row, valued);
  std::vector<Field*> fresh;
  for (Field* field : valued) {
    const ImportedColumn* old = table.column_from(field->source);
    if (old == nullptr) {
      fresh.push_back(field);
      continue;
    }
    field->column = static_cast<int>(old - table.columns.data());
    table.columns[field->column].type = wider_type(sql, table.name, *old, *field, options);
  }
  const std::map<const Field*, std::string> names = name_fields(table, fresh);
  const std::set<const Field*> overflow = overflow_of(sql.db(), table, fresh);
  std::stable_partition(fresh.begin(), fresh.end(),
                        [&](const Field* field) { return !overflow.contains(field); });
  for (Field* field : fresh) {
    field->column = static_cast<int>(table.columns.size() + table.overflow.size());
    (overflow.contains(field) ? table.overflow : table.columns)
        .push_back({names.at(field), field->source, type_of(*field, options)});
  }
}

}  // namespace xpart
