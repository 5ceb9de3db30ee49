// Runs of downward steps under the algorithm `scx`.
#pragma once

#include "vtab/joins/stru_dtd.h"
#include "vtab/sets/forced_join.h"

namespace xpart {

// As many steps as one Virtual Join takes, from contexts that are no namespace nodes.
std::optional<ForcedSteps> virtual_steps(Run& run, const NodeList& contexts, std::span<const AxisStep> steps);

// A branch of a twig: those of `contexts` from which `steps` reach one of `targets`, which are some of the
// nodes that take_steps() gave. Where sids cannot decide, it goes back one step at a time.
NodeSet join_branch(Run& run, const NodeSet& contexts, const NodeSet& targets,
                    std::span<const AxisStep> steps);

// Whether sids decide a run of steps for which virtual_join_length() holds.
bool sids_decide(std::span<const AxisStep> steps, const StruDtd& structure, const PathSummary& summary);

}  // namespace xpart
