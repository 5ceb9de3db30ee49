#include "store/sql/statement.h"

#include "base/error.h"
#include "base/text.h"
#include "store/sql/sqlite_api.h"

namespace xpart {
namespace {

constexpr std::size_t kMaxCachedStatements = 128;

// SQLite takes a null pointer for NULL, and an empty view may hold one.
const char* bytes_of(std::string_view text) { return text.empty() ? "" : text.data(); }

// An interrupt while a virtual table connects comes back as a plain error, with only its text to tell.
Error last_error(sqlite3* db) {
  const std::string message = sqlite3_errmsg(db);
  return Error::database(
      message == sqlite3_errstr(SQLITE_INTERRUPT) ? SQLITE_INTERRUPT : sqlite3_extended_errcode(db), message);
}

}  // namespace

void Statement::Finalizer::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

std::string_view text_of_value(sqlite3_value* value) {
  if (sqlite3_value_type(value) == SQLITE_NULL) return "";
  const auto* text = reinterpret_cast<const char*>(sqlite3_value_text(value));
  const auto size = static_cast<std::size_t>(sqlite3_value_bytes(value));
  if (text == nullptr && (size > 0 || sqlite3_value_type(value) != SQLITE_BLOB)) throw std::bad_alloc();
  return {text == nullptr ? "" : text, size};
}

Statement::Statement(sqlite3* db, std::string_view sql) {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(db, sql.data(), static_cast<int>(sql.size()), &statement, nullptr) != SQLITE_OK) {
    throw last_error(db);
  }
  handle_.reset(statement);
}

void Statement::check(int code) const {
  if (code != SQLITE_OK) throw Error::database(code, sqlite3_errstr(code));
}

void Statement::bind_at(int index, std::int64_t number) {
  check(sqlite3_bind_int64(handle_.get(), index, number));
}

void Statement::bind_at(int index, std::string_view text) {
  check(sqlite3_bind_text64(handle_.get(), index, bytes_of(text), text.size(), SQLITE_STATIC, SQLITE_UTF8));
}

void Statement::bind_at(int index, Blob blob) {
  check(sqlite3_bind_blob64(handle_.get(), index, bytes_of(blob.bytes), blob.bytes.size(), SQLITE_STATIC));
}

void Statement::bind_at(int index, std::nullptr_t) { check(sqlite3_bind_null(handle_.get(), index)); }

void Statement::bind_real_at(int index, double number) {
  check(sqlite3_bind_double(handle_.get(), index, number));
}

void Statement::bind_pointer_at(int index, void* pointer, const char* type) {
  check(sqlite3_bind_pointer(handle_.get(), index, pointer, type, nullptr));
}

void Statement::unbind() noexcept { sqlite3_clear_bindings(handle_.get()); }

bool Statement::has_parameters() const { return sqlite3_bind_parameter_count(handle_.get()) > 0; }

bool Statement::step() {
  const int code = sqlite3_step(handle_.get());
  if (code == SQLITE_ROW) return true;
  reset();
  if (code != SQLITE_DONE) throw last_error(sqlite3_db_handle(handle_.get()));
  return false;
}

void Statement::run() {
  while (step()) {
  }
}

int Statement::attempt() noexcept {
  const int code = sqlite3_step(handle_.get());
  reset();
  return code;
}

void Statement::reset() noexcept { sqlite3_reset(handle_.get()); }

bool Statement::is_null(int column) const {
  return sqlite3_column_type(handle_.get(), column) == SQLITE_NULL;
}
std::int64_t Statement::integer(int column) const { return sqlite3_column_int64(handle_.get(), column); }
double Statement::real(int column) const { return sqlite3_column_double(handle_.get(), column); }

sqlite3_value* Statement::value(int column) const { return sqlite3_column_value(handle_.get(), column); }

std::string_view Statement::text(int column) const {
  const auto* text = reinterpret_cast<const char*>(sqlite3_column_text(handle_.get(), column));
  if (text != nullptr) return {text, static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column))};
  if (sqlite3_errcode(sqlite3_db_handle(handle_.get())) == SQLITE_NOMEM) throw std::bad_alloc();
  return "";
}

std::string_view Statement::blob(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(handle_.get(), column));
  if (bytes == nullptr) return text(column);
  return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

StatementCache::Lease::Lease(std::shared_ptr<Shelf> shelf, Statement statement)
    : shelf_(std::move(shelf)), statement_(std::move(statement)) {}

StatementCache::Lease::~Lease() {
  // Staying within the capacity means that this cannot throw.
  if (!shelf_ || shelf_->discarded || shelf_->idle.size() == shelf_->idle.capacity()) return;
  statement_.reset();
  shelf_->idle.push_back(std::move(statement_));
}

StatementCache::StatementCache(sqlite3* db, std::string_view schema)
    : db_(db), qualifier_(schema.empty() ? "" : quote_identifier(schema)) {}

std::string StatementCache::qualify(std::string_view sql) const {
  std::string qualified;
  for (std::size_t mark = 0; !qualifier_.empty() && (mark = sql.find("@.")) != std::string_view::npos;) {
    qualified.append(sql.substr(0, mark)).append(qualifier_);
    sql.remove_prefix(mark + 1);
  }
  return qualified.append(sql);
}

StatementCache::Lease StatementCache::borrow(std::string_view sql) {
  auto found = shelves_.find(sql);
  if (found == shelves_.end()) {
    if (shelves_.size() >= kMaxCachedStatements) clear();
    found = shelves_.emplace(sql, std::make_shared<Shelf>()).first;
  }
  std::shared_ptr<Shelf> shelf = found->second;
  if (shelf->idle.empty()) {
    shelf->idle.reserve(shelf->idle.capacity() + 1);
    return {std::move(shelf), Statement(db_, qualify(sql))};
  }
  Statement statement = std::move(shelf->idle.back());
  shelf->idle.pop_back();
  return {std::move(shelf), std::move(statement)};
}

void StatementCache::clear() {
  for (auto& [sql, shelf] : shelves_) {
    shelf->discarded = true;
    shelf->idle.clear();
  }
  shelves_.clear();
}

}  // namespace xpart
