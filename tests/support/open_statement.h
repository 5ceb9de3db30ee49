// A statement that a test steps through itself.
#pragma once

#include <sqlite3.h>

#include <memory>

#include "tests/support/catch.h"
#include "tests/support/test_db.h"

namespace xpart::test {

using OpenStatement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

inline OpenStatement open_statement(TestDb& db, const char* sql) {
  sqlite3_stmt* statement = nullptr;
  REQUIRE(sqlite3_prepare_v2(db.handle(), sql, -1, &statement, nullptr) == SQLITE_OK);
  return {statement, sqlite3_finalize};
}

}  // namespace xpart::test
