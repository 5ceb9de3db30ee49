#include "rewriter/portable_sql.h"

#include "base/error.h"

namespace xpart {

std::string portable_sql(const Plan& /*plan*/, const PortableOptions& /*options*/) {
  throw Error("this build cannot spell a plan as portable SQL");
}

}  // namespace xpart
