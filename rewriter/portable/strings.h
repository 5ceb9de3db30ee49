// XPath's string functions, from SQLite's core functions alone. Both count in code points.
#pragma once

#include "rewriter/plan.h"
#include "rewriter/portable/row.h"

namespace xpart::portable {

Scalar string_literal(const std::string& text);

// `call` is of a function whose arguments are all strings and numbers, and `args` are their values.
Scalar string_function(Row& row, const Expr& call, std::vector<Scalar> args);

Scalar normalize_space(Row& row, const Scalar& text);

}  // namespace xpart::portable
