#include <sqlite3ext.h>
SQLITE_EXTENSION_INIT1

extern "C" __attribute__((visibility("default"))) int sqlite3_xpart_init(sqlite3* db, char**,
                                                                         const sqlite3_api_routines* api) {
  SQLITE_EXTENSION_INIT2(api);
  const auto version = [](sqlite3_context* context, int, sqlite3_value**) {
    sqlite3_result_text(context, XPART_VERSION, -1, SQLITE_STATIC);
  };
  return sqlite3_create_function(db, "xpart_version", 0, SQLITE_UTF8, nullptr, version, nullptr, nullptr);
}
