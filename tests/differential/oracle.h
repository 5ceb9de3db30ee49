// An independent XPath engine, holding one document.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "tests/support/test_db.h"

namespace xpart::test {

// Nodes are numbered as the store numbers them, from `root`, in document order.
class Oracle {
 public:
  virtual ~Oracle() = default;
  // A row for each node, with its number; or one row of a scalar's type and value, as in "number:1.5".
  virtual Rows answer(const std::string& xpath, std::int64_t context) const = 0;
};

std::unique_ptr<Oracle> make_pugixml_oracle(const std::string& xml, std::int64_t root);
std::unique_ptr<Oracle> make_libxml2_oracle(const std::string& xml, std::int64_t root);

}  // namespace xpart::test
