// The entry points of the static library. Its objects call SQLite through the table of routines, as the
// loadable extension's do, and SQLite hands that table only to an extension. So when a program calls in
// without one, a stand-in extension on a scratch connection fetches it.
#include <atomic>

#include "vtab/extension.h"
#include "xpart/xpart.h"

namespace {

std::atomic<const sqlite3_api_routines*> linked_routines = nullptr;
thread_local bool opening_scratch = false;

int keep_routines(sqlite3* /*db*/, char** /*message*/, const sqlite3_api_routines* api) {
  linked_routines = api;
  return SQLITE_OK;
}

void fetch_routines() {
  const auto stand_in = reinterpret_cast<void (*)()>(keep_routines);
  if (sqlite3_auto_extension(stand_in) != SQLITE_OK) return;
  sqlite3* scratch = nullptr;
  opening_scratch = true;
  sqlite3_open(":memory:", &scratch);
  opening_scratch = false;
  sqlite3_close(scratch);
  sqlite3_cancel_auto_extension(stand_in);
}

}  // namespace

int sqlite3_xpart_init(sqlite3* db, char** message, const sqlite3_api_routines* api) {
  // The program's own automatic extensions run on the scratch connection too, and may call xpart_register().
  if (opening_scratch) return SQLITE_OK;
  if (api == nullptr && linked_routines == nullptr) fetch_routines();
  if (api == nullptr) api = linked_routines;
  return db != nullptr && api != nullptr ? xpart::initialize(db, message, api) : SQLITE_MISUSE;
}

int xpart_register(sqlite3* db) { return sqlite3_xpart_init(db, nullptr, nullptr); }
