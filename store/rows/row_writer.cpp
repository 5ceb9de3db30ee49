#include "store/rows/row_writer.h"

#include "base/error.h"
#include "store/sql/sqlite_api.h"

namespace xpart {
namespace {

constexpr int kColumns = 7;
// 128 rows stay within the 999 parameters that a host may allow.
constexpr std::size_t kRowsPerInsert[] = {128, 8, 1};

// OR FAIL spares SQLite a statement journal: WriteTransaction takes back a failed load. Leaving Pre to
// SQLite, which counts on from the last row, spares it a search for each row.
std::string insert_sql(std::size_t rows) {
  std::string sql =
      "INSERT OR FAIL INTO @.Node(Post, Par, Part, Type, Name, Value, Path) VALUES (?,?,?,?,?,?,?)";
  for (std::size_t row = 1; row < rows; ++row) sql += ",(?,?,?,?,?,?,?)";
  return sql;
}

template <class Value>
void bind_if(Statement& insert, int index, bool present, const Value& value) {
  present ? insert.bind_at(index, value) : insert.bind_at(index, nullptr);
}

void bind_row(Statement& insert, int first, const NodeBatch& batch, std::size_t index) {
  const NodeBatch::Row& row = batch.rows[index];
  const std::size_t value_start = index == 0 ? 0 : batch.rows[index - 1].value_end;
  const NodeType type = row.type;
  insert.bind_at(first, row.post);
  bind_if(insert, first + 1, row.parent != 0, row.parent);
  insert.bind_at(first + 2, row.part);
  insert.bind_at(first + 3, static_cast<int>(type));
  bind_if(insert, first + 4, !row.name.empty() || type == NodeType::kNamespace, row.name);
  bind_if(insert, first + 5, type != NodeType::kElement && type != NodeType::kDocument,
          std::string_view(batch.values.data() + value_start, row.value_end - value_start));
  bind_if(insert, first + 6, type != NodeType::kText, row.path);
}

}  // namespace

void RowWriter::insert_rows(const NodeBatch& batch) {
  static const std::string kInserts[] = {insert_sql(kRowsPerInsert[0]), insert_sql(kRowsPerInsert[1]),
                                         insert_sql(kRowsPerInsert[2])};
  std::size_t next = 0;
  if (next_pre_ != batch.first_pre && !batch.rows.empty()) {
    // The rows before these may have been removed.
    Lease insert = sql_.borrow(
        "INSERT INTO @.Node(Pre, Post, Par, Part, Type, Name, Value, Path) VALUES (?,?,?,?,?,?,?,?)");
    insert->bind(next_pre_ = batch.first_pre);
    bind_row(*insert, 2, batch, next++);
    insert->run();
  }
  for (std::size_t size = 0; size < std::size(kInserts); ++size) {
    const std::size_t rows = kRowsPerInsert[size];
    if (batch.rows.size() - next < rows) continue;
    Lease insert = sql_.borrow(kInserts[size]);
    while (batch.rows.size() - next >= rows) {
      for (std::size_t row = 0; row < rows; ++row)
        bind_row(*insert, static_cast<int>(row) * kColumns + 1, batch, next++);
      insert->run();
    }
  }
  next_pre_ += std::ssize(batch.rows);
  if (next > 0 && sqlite3_last_insert_rowid(transaction_.store().db()) != next_pre_ - 1) {
    throw Error("something else wrote to the table Node during a load; remove any trigger on it");
  }
}

std::int64_t RowWriter::append(NodeBatch& batch) {
  insert_rows(batch);
  for (const auto& [pre, post, part] : batch.closings) {
    sql_.borrow("UPDATE @.Node SET Post = ?, Part = ? WHERE Pre = ?")->bind(post, part, pre).run();
  }
  return std::ssize(batch.rows);
}

}  // namespace xpart
