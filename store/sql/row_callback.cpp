#include "store/sql/row_callback.h"

#include <exception>

#include "base/error.h"

namespace xpart {
namespace {

constexpr const char* kReceiverType = "xpart_row";

struct RowReceiver {
  const std::function<void(CalledRow)>& visit;
  std::exception_ptr failure;
};

void take_row(sqlite3_context* context, int count, sqlite3_value** arguments) noexcept {
  auto* receiver =
      static_cast<RowReceiver*>(count > 0 ? sqlite3_value_pointer(arguments[0], kReceiverType) : nullptr);
  if (receiver == nullptr) return sqlite3_result_error(context, "xpart_row() is for xpart's own use", -1);
  try {
    receiver->visit(CalledRow(arguments + 1));
  } catch (...) {
    receiver->failure = std::current_exception();
    sqlite3_result_error_code(context, SQLITE_ERROR);
  }
}

}  // namespace

void register_row_callback(sqlite3* db) {
  const int code = sqlite3_create_function(db, kReceiverType, -1, SQLITE_UTF8 | SQLITE_DIRECTONLY, nullptr,
                                           take_row, nullptr, nullptr);
  if (code != SQLITE_OK) throw Error::database(code, sqlite3_errstr(code));
}

void for_each_called_row(Statement& query, const std::function<void(CalledRow)>& visit) {
  RowReceiver receiver{visit};
  query.bind_pointer_at(1, &receiver, kReceiverType);
  try {
    query.run();
  } catch (const Error&) {
    if (receiver.failure) std::rethrow_exception(receiver.failure);
    throw;
  }
}

}  // namespace xpart
