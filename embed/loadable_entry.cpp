// The entry point of the loadable extension, and its only exported symbol.
#include "vtab/extension.h"

extern "C" __attribute__((visibility("default"))) int sqlite3_xpart_init(sqlite3* db, char** message,
                                                                         const sqlite3_api_routines* api) {
  return api != nullptr ? xpart::initialize(db, message, api) : SQLITE_MISUSE;
}
