// The one error type. It is thrown inside, and turned into a SQLite code once, at the C boundary.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

namespace xpart {

class Error : public std::runtime_error {
 public:
  enum class Kind {
    kInput,     // bad XML, XPath, option or argument: the message names the place and the cure
    kCorrupt,   // stored data is damaged
    kDatabase,  // SQLite failed, with sqlite_code()
  };

  explicit Error(const std::string& message) : std::runtime_error(message) {}

  // `character` counts code points from 1. `code` is XPath 3.1's name for the error, which the planner adds.
  static Error in_xpath(std::size_t character, const std::string& reason, const char* code = "XPST0003") {
    Error error("XPath error at character " + std::to_string(character) + ": " + reason);
    error.character_ = character;
    error.code_ = code;
    return error;
  }
  // One of XPath's errors that a query meets as it runs. The operator that met it knows the place.
  static Error in_query(std::string_view code, const std::string& reason) {
    Error error(reason + " [" + std::string(code) + "]");
    error.code_ = "";
    return error;
  }
  Error with_code_shown() const {
    Error error = in_query(code_, what());
    error.character_ = character_;
    return error;
  }
  static Error corrupt(const std::string& what,
                       const std::string& cure = "run xml_check(), then xml_index('rebuild')") {
    return {Kind::kCorrupt, 0, "the XML store is damaged: " + what + "; " + cure};
  }
  static Error database(int sqlite_code, const std::string& message) {
    return {Kind::kDatabase, sqlite_code, message};
  }

  Kind kind() const { return kind_; }
  // An operator's error comes back through SQLite, as a plain SQLITE_ERROR.
  bool may_be_of_input() const { return kind_ == Kind::kInput || sqlite_code_ == kPlainSqliteError; }
  int sqlite_code() const { return sqlite_code_; }
  // The place in an XPath; 0 for an error that has none.
  std::size_t character() const { return character_; }
  // Null for an error that is not XPath's, and empty once the message has it.
  const char* code() const { return code_; }

 private:
  static constexpr int kPlainSqliteError = 1;

  Error(Kind kind, int sqlite_code, const std::string& message)
      : std::runtime_error(message), kind_(kind), sqlite_code_(sqlite_code) {}

  Kind kind_ = Kind::kInput;
  int sqlite_code_ = 0;
  std::size_t character_ = 0;
  const char* code_ = nullptr;
};

}  // namespace xpart
