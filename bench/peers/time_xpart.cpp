// usage: time_xpart EXTENSION DB < queries
// For each XPath, prints its count, the length of its nodes' text, and its warm time in milliseconds.
#include <sqlite3.h>

#include <cstdio>
#include <iostream>
#include <string>

#include "repeat.h"

namespace {

// Prepares the statement each time, as a program with a new query would.
std::string answer(sqlite3* db, const char* sql, const std::string& xpath) {
  sqlite3_stmt* statement = nullptr;
  sqlite3_prepare_v2(db, sql, -1, &statement, nullptr);
  sqlite3_bind_text(statement, 1, xpath.c_str(), -1, SQLITE_STATIC);
  if (sqlite3_step(statement) != SQLITE_ROW) {
    std::fprintf(stderr, "%s: %s\n", xpath.c_str(), sqlite3_errmsg(db));
    std::exit(2);
  }
  std::string value = std::to_string(sqlite3_column_int64(statement, 0));
  sqlite3_finalize(statement);
  return value;
}

}  // namespace

int main(int argc, char** argv) {
  sqlite3* db = nullptr;
  if (argc != 3 || sqlite3_open_v2(argv[2], &db, SQLITE_OPEN_READONLY, nullptr) != SQLITE_OK) return 2;
  sqlite3_enable_load_extension(db, 1);
  sqlite3_load_extension(db, argv[1], nullptr, nullptr);
  sqlite3_exec(db, "PRAGMA mmap_size = 17179869184", nullptr, nullptr, nullptr);
  for (std::string xpath; std::getline(std::cin, xpath);) {
    std::cout << answer(db, "SELECT count(*) FROM xpath(?)", xpath) << ' '
              << answer(db, "SELECT sum(length(value)) FROM xpath(?)", xpath) << ' ';
    // The spaces make each text new to the cache of plans, so that parsing and planning are timed.
    std::cout << median_milliseconds([&](std::size_t repetition) {
      answer(db, "SELECT sum(node) FROM xpath(?)", xpath + std::string(repetition + 1, ' '));
    }) << '\n';
  }
  return sqlite3_close(db);
}
