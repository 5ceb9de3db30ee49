// Runs an algorithm by name, on any nodes. It covers what an algorithm alone does not: the child axis,
// ancestors at several heights under shcj, and nodes that have no PBiTree code.
#pragma once

#include "base/join_method.h"
#include "vtab/joins/join.h"

namespace xpart {

enum class Containment { kDescendant, kChild };

// `method` is one of grid to opssj. Nodes of one document must all have codes, or none.
Matches containment_join(JoinMethod method, Containment relation, Side ancestors, Side descendants,
                         JoinRun& run);

}  // namespace xpart
