// usage: time_xpart EXTENSION DB [LARGER_DB] < queries
// For each XPath, prints its count, the length of its nodes' text, and its warm time in milliseconds.
// With two stores it prints instead how many times longer the second takes.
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

sqlite3* open_store(const char* extension, const char* path) {
  sqlite3* db = nullptr;
  sqlite3_open_v2(path, &db, SQLITE_OPEN_READONLY, nullptr);
  sqlite3_enable_load_extension(db, 1);
  sqlite3_load_extension(db, extension, nullptr, nullptr);
  sqlite3_exec(db, "PRAGMA mmap_size = 17179869184", nullptr, nullptr, nullptr);
  return db;
}

// `padding` makes the text new to the cache of plans, so that parsing and planning are timed.
void deliver(sqlite3* db, const std::string& xpath, std::size_t padding) {
  answer(db, "SELECT sum(node) FROM xpath(?)", xpath + std::string(padding + 1, ' '));
}

// The stores take short turns, because a machine's speed can drift by half within seconds.
double growth(sqlite3* small, sqlite3* large, const std::string& xpath) {
  constexpr std::size_t kTurns = 5;
  constexpr std::chrono::milliseconds kTurn(30);
  std::size_t padding = 0;
  const auto time_in = [&](sqlite3* db) {
    return median_milliseconds([&](std::size_t) { deliver(db, xpath, padding++); }, kTurn, 12);
  };
  std::vector<double> ratios;
  while (ratios.size() < kTurns) {
    const double before = time_in(small);
    ratios.push_back(time_in(large) / before);
  }
  return median(ratios);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3 && argc != 4) return 2;
  sqlite3* db = open_store(argv[1], argv[2]);
  sqlite3* larger = argc == 4 ? open_store(argv[1], argv[3]) : nullptr;
  for (std::string xpath; std::getline(std::cin, xpath);) {
    if (larger != nullptr) {
      std::cout << growth(db, larger, xpath) << '\n';
      continue;
    }
    std::cout << answer(db, "SELECT count(*) FROM xpath(?)", xpath) << ' '
              << answer(db, "SELECT sum(length(value)) FROM xpath(?)", xpath) << ' ';
    std::cout << median_milliseconds([&](std::size_t repetition) { deliver(db, xpath, repetition); }) << '\n';
  }
  sqlite3_close(larger);
  return sqlite3_close(db);
}
