// Help with an expression that is wrong, misleads, or finds nothing.
#pragma once

#include <string>

#include "cli/session.h"

namespace xpart::cli {

// Plans expressions, so that a mistake shows before any XML is loaded.
class XPathChecker {
 public:
  explicit XPathChecker(std::string options) : options_(std::move(options)) {}

  // Throws, with a caret under the place. True if the result is made of scalars.
  bool check(const std::string& xpath);

 private:
  std::string options_;
  Session db_{Session::kTemporary};
};

// Tells of what is right by the standard, but surely not meant.
void warn_of_traps(Session& db, const std::string& xpath, const std::string& options);

void tell_of_no_xml(Session& db);

// Tells of each name in `xpath` that the store does not have, with those that come near.
void suggest_names(Session& db, const std::string& xpath, const std::string& options);

}  // namespace xpart::cli
