// XPath's functions and operators on scalars, a column at a time.
#pragma once

#include "vtab/sets/column.h"

namespace xpart {

using Columns = std::span<const Column* const>;

// string(), number() or boolean() of each item. A node gives its string-value.
Column convert(Run& run, const Column& column, ValueType type);

// kAdd to kModulo, kAnd and kOr take two columns, and kNegate one.
Column calculate(Run& run, Op op, Columns arguments);

// Any function whose arguments are scalars, and that needs no context.
Column call_scalar(Run& run, Function function, Columns arguments);

}  // namespace xpart
