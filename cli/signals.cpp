#include "cli/signals.h"

#include <sqlite3.h>

#include <atomic>
#include <csignal>
#include <stdexcept>

namespace xpart::cli {
namespace {

std::atomic<int> received = 0;
std::atomic<sqlite3*> connection = nullptr;

void on_signal(int number) {
  received = number;
  if (sqlite3* db = connection) sqlite3_interrupt(db);
}

}  // namespace

void catch_signals() {
  // Without SA_RESTART, so that a write to a full pipe ends too.
  struct sigaction action {};
  action.sa_handler = on_signal;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
  // A closed pipe ends the process quietly. Commands that print change nothing, so nothing is left undone.
  std::signal(SIGPIPE, SIG_DFL);
}

void interrupt_on_signal(sqlite3* db) { connection = db; }

bool is_stopping() { return received != 0; }

void throw_if_stopping() {
  if (is_stopping()) throw std::runtime_error("interrupted");
}

void end_if_stopping() {
  if (!is_stopping()) return;
  std::signal(received, SIG_DFL);
  std::raise(received);
}

}  // namespace xpart::cli
