// A plan as a readable tree: its rewrites, the join that serves each step, and estimated rows.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "base/join_method.h"
#include "rewriter/plan.h"
#include "store/path_summary.h"

namespace xpart {

// How many nodes the store has on a path.
using PathCounter = std::function<std::int64_t(PathId)>;

// Whether the store's sids can decide a run of steps.
using SidCheck = std::function<bool(std::span<const AxisStep>)>;

// `sids_decide` is needed only for the join `scx`.
std::string explain(const Plan& plan, JoinMethod join, const PathSummary& summary, const PathCounter& count,
                    const SidCheck& sids_decide = {});

}  // namespace xpart
