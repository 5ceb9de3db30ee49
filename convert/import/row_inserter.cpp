#include "convert/import/row_inserter.h"

#include <algorithm>
#include <forward_list>
#include <utility>

#include "base/json.h"
#include "base/text.h"

namespace xpart {
namespace {

// A statement of several rows opens the table and its indexes once. There may be a thousand tables, so each
// statement stays small.
constexpr int kMostRowsAtOnce = 16;
constexpr int kMostParametersOfManyRows = 256;

// OR FAIL spares SQLite a statement journal.
std::string sql_to_insert(StatementCache& sql, const ImportedTable& table, int rows) {
  std::string names;
  std::string marks;
  for (const std::string& name : table.column_names()) {
    names.append(names.empty() ? "(" : ",").append(quote_identifier(name));
    marks.append(marks.empty() ? "(?" : ",?");
  }
  std::string text =
      sql.qualify("INSERT OR FAIL INTO @.") + quote_identifier(table.name) + names + ") VALUES ";
  for (int row = 0; row < rows; ++row) text.append(row > 0 ? "," : "").append(marks).append(")");
  return text;
}

}  // namespace

class RowInserter::Table {
 public:
  Table(StatementCache& sql, const PlannedTable& table, const CellOptions& options)
      : sql_(sql),
        table_(table),
        options_(options),
        width_(static_cast<int>(table.column_names().size())),
        rows_at_once_(std::clamp(kMostParametersOfManyRows / width_, 1, kMostRowsAtOnce)),
        one_row_(sql.db(), sql_to_insert(sql, table, 1)) {
    for (const ImportedColumn& column : table.columns) readers_.emplace_back(column.type, options);
    const int keys = 1 + (table.parents.empty() ? 0 : 1) +
                     (table.has_many_parents ? static_cast<int>(table.parents.size()) : 0);
    path_parameter_ = keys + (table.has_path ? 1 : 0);
    file_parameter_ = path_parameter_ + (table.has_file ? 1 : 0);
  }

  // A row may wait for others that are expected, and its text must last until they have come.
  void expect_row() {
    if (++expected_ == rows_at_once_ && takes_many() && !many_rows_)
      many_rows_.emplace(sql_.db(), sql_to_insert(sql_, table_, rows_at_once_));
  }

  void set(std::size_t column, std::string_view text) {
    if (column >= readers_.size()) return set_overflow(table_.overflow[column - readers_.size()], text);
    const int parameter = file_parameter_ + 1 + static_cast<int>(column);
    // The survey has seen to it that every text is of its column's type.
    const Cell cell = readers_[column].read(text).value_or(text);
    if (const auto* kept = std::get_if<std::string_view>(&cell))
      bind(parameter, is_date(table_.columns[column].type) ? made_.emplace_front(*kept) : *kept);
    if (const auto* integer = std::get_if<std::int64_t>(&cell)) bind(parameter, *integer);
    if (const auto* real = std::get_if<double>(&cell)) insert().bind_real_at(place_of(parameter), *real);
  }

  void finish_row(const RowKeys& keys, std::string_view file) {
    bind(1, keys.id);
    if (keys.parent_id == 0) {
      bind(file_parameter_, file);
    } else {
      bind(2, keys.parent_id);
      if (table_.has_many_parents) bind(3 + keys.destination->parent, keys.parent_id);
      if (table_.has_path) bind(path_parameter_, table_.places[keys.destination->place]);
    }
    if (!more_.empty())
      bind(file_parameter_ + 1 + static_cast<int>(readers_.size()), made_.emplace_front(more_ + '}'));
    more_.clear();
    if (++waiting_ < rows_at_once_ && takes_many()) return;
    insert().run();
    insert().unbind();
    made_.clear();
    expected_ -= std::exchange(waiting_, 0);
  }

 private:
  bool takes_many() const { return rows_at_once_ > 1 && expected_ >= rows_at_once_; }
  Statement& insert() { return takes_many() ? *many_rows_ : one_row_; }
  int place_of(int parameter) const { return waiting_ * width_ + parameter; }
  void bind(int parameter, std::int64_t number) { insert().bind_at(place_of(parameter), number); }
  void bind(int parameter, std::string_view text) { insert().bind_at(place_of(parameter), text); }

  void set_overflow(const ImportedColumn& column, std::string_view text) {
    if (options_.means_null(text)) return;
    append_json_string(more_ += more_.empty() ? '{' : ',', column.name);
    append_json_string(more_ += ':', options_.trim ? trim(text) : text);
  }

  StatementCache& sql_;
  const PlannedTable& table_;
  const CellOptions& options_;
  int width_;
  int rows_at_once_;
  Statement one_row_;
  std::optional<Statement> many_rows_;
  std::vector<CellReader> readers_;
  int path_parameter_;
  int file_parameter_;  // or else the last before the columns of data
  int expected_ = 0;    // rows that are not inserted yet
  int waiting_ = 0;     // those of them that are bound
  std::string more_;
  std::forward_list<std::string> made_;  // bound text that lies in no FilledRows
};

RowInserter::RowInserter(StatementCache& sql, const ImportPlan& plan, const CellOptions& options) {
  tables_.reserve(plan.tables.size());
  for (const PlannedTable& table : plan.tables) tables_.emplace_back(sql, table, options);
}

RowInserter::~RowInserter() = default;

void RowInserter::insert(const FilledRows& rows) {
  for (const FilledRows::Head& head : rows.heads) tables_[head.keys.destination->table].expect_row();
  const char* text = rows.bytes.data();
  const PendingCell* cell = rows.cells.data();
  for (const FilledRows::Head& head : rows.heads) {
    Table& table = tables_[head.keys.destination->table];
    for (const PendingCell* end = cell + head.cells; cell != end; text += cell++->size)
      table.set(cell->column, {text, cell->size});
    table.finish_row(head.keys, head.file);
  }
}

}  // namespace xpart
