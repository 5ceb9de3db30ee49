// XPath's functions of node sets and sequences, for all iterations at once.
#pragma once

#include "vtab/sets/column.h"

namespace xpart {

// The same ranges over the items' strings or numbers.
Relation convert_items(Run& run, const Relation& relation, ValueType type);

Column count_items(Run& run, const Relation& relation);
Column has_items(const Relation& relation);
Relation first_of_each(const Relation& relation);
// string(), number(), name(), local-name() or namespace-uri() of each iteration's first item.
Column first_item(Run& run, const Relation& relation, Function function);

Column sum_items(Run& run, const Relation& relation);
Column join_items(Run& run, const Relation& relation, const Column& separators);
// min(), max(), avg() or distinct-values().
Relation reduce_items(Run& run, const Relation& relation, Function function);

}  // namespace xpart
