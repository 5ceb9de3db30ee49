// What both entry points do: that of the loadable extension, and that of the static library.
#pragma once

#include <sqlite3.h>

namespace xpart {

// Registers the whole SQL interface. `api` is not null; the first one given serves the whole process.
int initialize(sqlite3* db, char** message, const sqlite3_api_routines* api) noexcept;

}  // namespace xpart
