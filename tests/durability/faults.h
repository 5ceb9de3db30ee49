// Makes the nth allocation, write or statement of this process go wrong.
#pragma once

#include <cstdint>
#include <functional>

struct sqlite3;

namespace xpart::test {

enum class Fault { kSqliteMemory, kOperatorNew, kFullDisk, kInterrupt, kKill };

// Counts the chances for `fault` while it lives, on all threads. One at a time.
class Injection {
 public:
  static constexpr std::int64_t kNever = INT64_MAX;

  // The fault strikes at chance number `at`, from 0, and if it is `lasting` at every one after.
  Injection(sqlite3* db, Fault fault, std::int64_t at, bool lasting);
  ~Injection();
  Injection(const Injection&) = delete;
  Injection& operator=(const Injection&) = delete;

  static std::int64_t chances();

 private:
  sqlite3* db_;
};

// Runs `work` in a child process, and gives its status as waitpid() does. An exception is exit code 99.
int run_in_child(const std::function<int()>& work);

}  // namespace xpart::test
