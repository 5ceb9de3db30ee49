// The functions that look around their context node.
#pragma once

#include "vtab/sets/column.h"

namespace xpart {

// For each of `nodes`, its document node.
Relation roots_of(Run& run, const NodeList& nodes);

// id() and lang(), where `contexts` has each iteration's context nodes.
Relation find_by_id(Run& run, const Relation& contexts, const Relation& tokens);
Column has_language(Run& run, const Relation& contexts, const Column& languages);

}  // namespace xpart
