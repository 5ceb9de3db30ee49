// Ctrl-C and its kin interrupt SQLite, so that a change is rolled back before the process ends.
#pragma once

struct sqlite3;

namespace xpart::cli {

void catch_signals();
// The connection to interrupt, or null.
void interrupt_on_signal(sqlite3* db);

bool is_stopping();
// SQLite forgets an interrupt that comes between two statements; this does not.
void throw_if_stopping();
// Dies of the signal that came, if one did, so that a calling script stops too.
void end_if_stopping();

}  // namespace xpart::cli
