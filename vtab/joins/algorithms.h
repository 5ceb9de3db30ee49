// The join algorithms. Each has a file of its own, which opens with its idea, its cost and its paper.
// Unless it says otherwise, each pairs every node of `ancestors` with the `descendants` inside it.
#pragma once

#include "base/axis.h"
#include "vtab/joins/join.h"

namespace xpart {

// Pairs each context node with the candidates on `axis`: descendant, ancestor, following or preceding.
// It knows nothing of documents, so for the last two, give it the nodes of one.
Matches grid_join(JoinSide context, JoinSide candidates, Axis axis, JoinRun& run);

// Gives one match for each descendant, in document order, with all its ancestors, outermost first.
Matches stack_tree_join(JoinSide ancestors, JoinSide descendants, JoinRun& run);
Matches index_nested_loop_join(JoinSide ancestors, JoinSide descendants, JoinRun& run);
Matches skip_join(JoinSide ancestors, JoinSide descendants, JoinRun& run);

// Every node must have a PBiTree code, and for the first, the ancestors' codes must be of one height.
Matches single_height_join(JoinSide ancestors, JoinSide descendants, JoinRun& run);
Matches multiple_height_join(JoinSide ancestors, JoinSide descendants, JoinRun& run);
Matches rollup_join(JoinSide ancestors, JoinSide descendants, JoinRun& run);
Matches vertical_partition_join(JoinSide ancestors, JoinSide descendants, JoinRun& run);

Matches p_join(JoinSide ancestors, JoinSide descendants, JoinRun& run);
Matches spatial_join(JoinSide ancestors, JoinSide descendants, JoinRun& run);
Matches optimized_spatial_join(JoinSide ancestors, JoinSide descendants, JoinRun& run);

}  // namespace xpart
