#include "vtab/sets/virtual_steps.h"

#include "rewriter/join_choice.h"
#include "vtab/indexes/scx_index.h"
#include "vtab/joins/virtual_join.h"
#include "vtab/sets/join_input.h"

namespace xpart {
namespace {

std::optional<VirtualJoin> plan_join(std::span<const AxisStep> steps, const StruDtd& structure,
                                     const PathSummary& summary) {
  return VirtualJoin::plan(steps, candidate_paths(summary, steps.back()), structure, summary);
}

// The contexts, on the left, or the leaves, on the right, that the steps connect.
NodeList connected(Run& run, const VirtualJoin& join, const NodeList& contexts, const NodeList& leaves,
                   NodeSpan Match::*side) {
  JoinNodes above = join_nodes(run, contexts);
  JoinNodes below = join_nodes(run, leaves);
  JoinRun settings = join_run(run);
  return paired_nodes(run, side == &Match::left ? contexts : leaves,
                      join.join(above, below, leaves, settings), side);
}

NodeSet join_step_by_step(Run& run, const NodeSet& contexts, NodeSet targets,
                          std::span<const AxisStep> steps) {
  std::vector<NodeSet> origins{contexts};
  for (std::size_t i = 0; i + 1 < steps.size(); ++i)
    origins.push_back(take_steps(run, origins.back(), steps.subspan(i, 1)));
  for (std::size_t i = steps.size(); i-- > 0;) targets = semi_join(run, origins[i], targets, {steps[i].axis});
  return targets;
}

}  // namespace

std::optional<ForcedSteps> virtual_steps(Run& run, const NodeList& contexts,
                                         std::span<const AxisStep> steps) {
  steps = steps.first(virtual_join_length(steps));
  if (steps.empty()) return std::nullopt;
  const std::optional<VirtualJoin> join = plan_join(steps, structure_of(*run.store()), run.summary());
  if (!join) return std::nullopt;
  const NodeList leaves = candidates_for(run, contexts, steps.back());
  const bool is_basic =
      std::ranges::all_of(contexts, [](const Node& node) { return node.path() == kDocumentPath; });
  NodeList reached =
      is_basic ? select_nodes(leaves, [&](std::size_t i) { return join->reaches_from_document(leaves[i]); })
               : connected(run, *join, contexts, leaves, &Match::right);
  return ForcedSteps{NodeSet(std::move(reached)), steps.size()};
}

NodeSet join_branch(Run& run, const NodeSet& contexts, const NodeSet& targets,
                    std::span<const AxisStep> steps) {
  if (steps.empty() || targets.list(run).empty()) return NodeSet();
  const NodeList& nodes = contexts.list(run);
  if (run.join().method == JoinMethod::kScx && virtual_join_length(steps) == steps.size() &&
      !has_namespace_node(nodes)) {
    if (const std::optional<VirtualJoin> join = plan_join(steps, structure_of(*run.store()), run.summary())) {
      return NodeSet(connected(run, *join, nodes, targets.list(run), &Match::left));
    }
  }
  return join_step_by_step(run, contexts, targets, steps);
}

bool sids_decide(std::span<const AxisStep> steps, const StruDtd& structure, const PathSummary& summary) {
  return plan_join(steps, structure, summary).has_value();
}

}  // namespace xpart
