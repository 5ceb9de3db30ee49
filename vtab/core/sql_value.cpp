#include "vtab/core/sql_value.h"

#include <new>

#include "base/error.h"
#include "store/sql/statement.h"

namespace xpart {
namespace {

// SQLite finds the length of no longer text by itself.
constexpr std::size_t kMaxMeasuredBytes = std::size_t{1} << 30;

}  // namespace

std::string_view SqlValue::text() const { return is_null() ? "" : text_of_value(value_); }

std::string_view SqlValue::blob() const {
  const auto* bytes = is_null() ? nullptr : static_cast<const char*>(sqlite3_value_blob(value_));
  if (bytes == nullptr) return text();
  return {bytes, static_cast<std::size_t>(sqlite3_value_bytes(value_))};
}

void SqlResult::text(std::string_view text) const {
  sqlite3_result_text64(context_, text.empty() ? "" : text.data(), text.size(), SQLITE_TRANSIENT,
                        SQLITE_UTF8);
}

void SqlResult::text(GrowingText text) const {
  if (text.view().size() >= kMaxMeasuredBytes) return this->text(text.view());
  // Given a length, SQLite would copy the text later, to end it with a NUL.
  sqlite3_result_text(context_, text.release(), -1, std::free);
}

void SqlResult::blob(std::string_view bytes) const {
  sqlite3_result_blob64(context_, bytes.empty() ? "" : bytes.data(), bytes.size(), SQLITE_TRANSIENT);
}

SqlFailure current_failure() noexcept {
  try {
    throw;
  } catch (const Error& error) {
    if (error.kind() == Error::Kind::kDatabase) return {error.sqlite_code(), error.what()};
    return {error.kind() == Error::Kind::kCorrupt ? SQLITE_CORRUPT_VTAB : SQLITE_ERROR, error.what()};
  } catch (const std::bad_alloc&) {
    return {SQLITE_NOMEM, "out of memory"};
  } catch (const std::exception& error) {
    return {SQLITE_ERROR, error.what()};
  } catch (...) {
    return {SQLITE_ERROR, "an unknown exception reached xpart"};
  }
}

}  // namespace xpart
