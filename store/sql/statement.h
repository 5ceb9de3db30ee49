// Prepared statements, and a cache of them. Every failure of SQLite throws Error::database.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;
struct sqlite3_value;

namespace xpart {

struct Blob {
  std::string_view bytes;
};

// Empty for NULL. It lasts as long as the value.
std::string_view text_of_value(sqlite3_value* value);

class Statement {
 public:
  Statement(sqlite3* db, std::string_view sql);

  // Parameters count from 1. Text and blobs are not copied: they must last until the statement is reset.
  void bind_at(int index, std::int64_t number);
  void bind_at(int index, std::string_view text);
  void bind_at(int index, Blob blob);
  void bind_at(int index, std::nullptr_t);
  void bind_real_at(int index, double number);
  void bind_pointer_at(int index, void* pointer, const char* type);
  // Makes every parameter NULL.
  void unbind() noexcept;
  template <class... Values>
  Statement& bind(const Values&... values) {
    [[maybe_unused]] int index = 0;
    (bind_at(++index, values), ...);
    return *this;
  }

  bool has_parameters() const;

  // Whether there is a row. The statement is reset when there is none, or on failure.
  bool step();
  // Steps to the end.
  void run();
  // Steps once and resets, and gives SQLite's code instead of throwing.
  int attempt() noexcept;
  void reset() noexcept;

  // Columns count from 0. A view lasts until the next step.
  bool is_null(int column) const;
  std::int64_t integer(int column) const;
  double real(int column) const;
  std::string_view text(int column) const;
  std::string_view blob(int column) const;
  sqlite3_value* value(int column) const;

 private:
  struct Finalizer {
    void operator()(sqlite3_stmt* statement) const;
  };

  void check(int code) const;

  std::unique_ptr<sqlite3_stmt, Finalizer> handle_;
};

// Lends statements by their text. Two borrowers of one text get two statements, so calls may nest.
class StatementCache {
  struct Shelf {
    std::vector<Statement> idle;
    bool discarded = false;
  };

 public:
  // Resets its statement and gives it back when it ends.
  class Lease {
   public:
    Lease(std::shared_ptr<Shelf> shelf, Statement statement);
    Lease(Lease&&) noexcept = default;
    Lease& operator=(Lease&&) = delete;
    ~Lease();

    Statement* operator->() { return &statement_; }
    Statement& operator*() { return statement_; }

   private:
    std::shared_ptr<Shelf> shelf_;
    Statement statement_;
  };

  // If there is a `schema`, each `@.` in the SQL stands for it.
  explicit StatementCache(sqlite3* db, std::string_view schema = {});

  sqlite3* db() const { return db_; }
  Lease borrow(std::string_view sql);
  std::string qualify(std::string_view sql) const;
  // Finalizes every idle statement now, and every lent one when it comes back.
  void clear();

 private:
  struct TextHash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  sqlite3* db_;
  std::string qualifier_;
  std::unordered_map<std::string, std::shared_ptr<Shelf>, TextHash, std::equal_to<>> shelves_;
};

using Lease = StatementCache::Lease;

}  // namespace xpart
