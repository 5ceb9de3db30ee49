#include <sqlite3.h>

#include <exception>

#include "cli/commands.h"
#include "cli/messages.h"
#include "cli/output.h"
#include "cli/signals.h"

int main(int count, char** arguments) {
  using namespace xpart::cli;
  catch_signals();
  // To count its memory, SQLite would take a lock for each allocation.
  sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
  Status status = kFailed;
  try {
    const std::optional<Request> request = parse_arguments(count, arguments);
    const Status outcome = request ? request->command(*request) : kFound;
    flush_output();
    status = outcome;
  } catch (const std::exception& error) {
    if (!is_stopping()) tell(in_command_terms(error.what()));
  }
  end_if_stopping();
  return status;
}
