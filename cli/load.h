// Loading, for the commands that read XML as well as databases.
#pragma once

#include "cli/database.h"
#include "cli/request.h"

namespace xpart::cli {

// The request's database, read-only; or its XML, loaded into a temporary one.
std::unique_ptr<Database> open_store(const Request& request);

}  // namespace xpart::cli
