#include "tests/durability/faults.h"

#include <sqlite3.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <new>

namespace xpart::test {
namespace {

std::atomic<int> armed_fault = -1;
std::atomic<std::int64_t> chances_so_far;
std::int64_t first_strike;
std::int64_t last_strike;

bool strikes(Fault fault) {
  if (armed_fault != static_cast<int>(fault)) return false;
  const std::int64_t chance = chances_so_far++;
  return chance >= first_strike && chance <= last_strike;
}

ssize_t write_page(int file, const void* bytes, std::size_t size, off_t offset) {
  if (strikes(Fault::kKill)) raise(SIGKILL);
  if (!strikes(Fault::kFullDisk)) return pwrite(file, bytes, size, offset);
  errno = ENOSPC;
  return -1;
}

int on_statement(unsigned /*event*/, void* db, void* /*statement*/, void* /*sql*/) {
  if (strikes(Fault::kInterrupt)) sqlite3_interrupt(static_cast<sqlite3*>(db));
  return 0;
}

int on_prepare(void* db, int /*action*/, const char*, const char*, const char*, const char*) {
  return on_statement(0, db, nullptr, nullptr);
}

// SQLite takes an allocator only before it starts.
const struct Hooks {
  Hooks() noexcept {
    static sqlite3_mem_methods real;
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &real);
    sqlite3_mem_methods failing = real;
    failing.xMalloc = [](int size) { return strikes(Fault::kSqliteMemory) ? nullptr : real.xMalloc(size); };
    failing.xRealloc = [](void* old, int size) {
      return strikes(Fault::kSqliteMemory) ? nullptr : real.xRealloc(old, size);
    };
    sqlite3_config(SQLITE_CONFIG_MALLOC, &failing);
    sqlite3_config(SQLITE_CONFIG_LOOKASIDE, 0, 0);
    sqlite3_vfs* files = sqlite3_vfs_find(nullptr);
    for (const char* call : {"pwrite", "pwrite64"}) {
      files->xSetSystemCall(files, call, reinterpret_cast<sqlite3_syscall_ptr>(write_page));
    }
  }
} hooks;

}  // namespace

Injection::Injection(sqlite3* db, Fault fault, std::int64_t at, bool lasting) : db_(db) {
  sqlite3_trace_v2(db, SQLITE_TRACE_STMT, on_statement, db);
  if (fault == Fault::kInterrupt) sqlite3_set_authorizer(db, on_prepare, db);
  chances_so_far = 0;
  first_strike = at;
  last_strike = lasting ? kNever : at;
  armed_fault = static_cast<int>(fault);
}

Injection::~Injection() {
  armed_fault = -1;
  sqlite3_trace_v2(db_, 0, nullptr, nullptr);
  sqlite3_set_authorizer(db_, nullptr, nullptr);
}

std::int64_t Injection::chances() { return chances_so_far; }

int run_in_child(const std::function<int()>& work) {
  const pid_t child = fork();
  if (child == 0) {
    try {
      _exit(work());
    } catch (...) {
      _exit(99);
    }
  }
  int status = -1;
  waitpid(child, &status, 0);
  return status;
}

}  // namespace xpart::test

// The extension finds these before the C++ library's. The sanitizers replace each form apart, so these do
// too.
void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
  return xpart::test::strikes(xpart::test::Fault::kOperatorNew) ? nullptr : std::malloc(size == 0 ? 1 : size);
}
void* operator new(std::size_t size) {
  if (void* memory = operator new(size, std::nothrow)) return memory;
  throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
void operator delete(void* memory, const std::nothrow_t&) noexcept { std::free(memory); }
