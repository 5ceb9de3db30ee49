// Has a query hand its rows to a function as it finds them. For a long scan that takes a third less time than
// to step to each row and ask for its columns.
#pragma once

#include <functional>

#include "store/sql/sqlite_api.h"
#include "store/sql/statement.h"

namespace xpart {

// The arguments of one call of xpart_row(), after its first.
class CalledRow {
 public:
  explicit CalledRow(sqlite3_value** columns) : columns_(columns) {}

  std::int64_t integer(int column) const { return sqlite3_value_int64(columns_[column]); }
  std::string_view text(int column) const { return text_of_value(columns_[column]); }

 private:
  sqlite3_value** columns_;
};

// Adds the function xpart_row(), which is false for each row.
void register_row_callback(sqlite3* db);

// Runs a query whose WHERE ends in `AND xpart_row(?1, column, ...)`. It throws what `visit` throws.
void for_each_called_row(Statement& query, const std::function<void(CalledRow)>& visit);

}  // namespace xpart
