// One step on any axis, for every node set of a table at once.
#pragma once

#include "rewriter/plan.h"
#include "rewriter/portable/nodes.h"

namespace xpart::portable {

// axes.cpp
Nodes axis_step(Statement& statement, const Nodes& from, const AxisStep& step);

// major_axes.cpp: descendant, ancestor, following and preceding, and the first two with -or-self.
Nodes partition_step(Statement& statement, const Nodes& from, const AxisStep& step);
Nodes accelerator_step(Statement& statement, const Nodes& from, const AxisStep& step);

// sweeps.cpp. Each node has up to all the others on these axes, so listing the pairs would be quadratic.
constexpr bool is_wide(Axis axis) {
  return axis == Axis::kFollowing || axis == Axis::kPreceding || axis == Axis::kFollowingSibling ||
         axis == Axis::kPrecedingSibling;
}

// In both, each value of the keys of `origins` has one node, and `targets` has no keys.

// A table of the keys and Reach: how many of `targets` lie on a wide axis. A row may be missing for 0.
std::string count_along(Statement& statement, const Nodes& origins, Axis axis, const Nodes& targets);
// The nodes at those positions among `targets` on a wide axis. Names the table of `targets` twice.
Nodes window_along(Statement& statement, const Nodes& origins, Axis axis, const Nodes& targets,
                   const Window& window);

}  // namespace xpart::portable
