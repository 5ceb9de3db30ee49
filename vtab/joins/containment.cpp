#include "vtab/joins/containment.h"

#include <bit>

#include "base/error.h"
#include "vtab/joins/algorithms.h"
#include "vtab/joins/code_equijoin.h"

namespace xpart {
namespace {

using Algorithm = Matches (*)(JoinSide, JoinSide, JoinRun&);

Matches grid_descendants(JoinSide ancestors, JoinSide descendants, JoinRun& run) {
  return grid_join(ancestors, descendants, Axis::kDescendant, run);
}

// Several heights need a single-height join each, which is the multiple-height join.
Matches join_each_height(JoinSide ancestors, JoinSide descendants, JoinRun& run) {
  const bool single = std::has_single_bit(heights_of(ancestors));
  return (single ? single_height_join : multiple_height_join)(ancestors, descendants, run);
}

Algorithm algorithm_of(JoinMethod method) {
  switch (method) {
    case JoinMethod::kGrid: return grid_descendants;
    case JoinMethod::kStackTree: return stack_tree_join;
    case JoinMethod::kInlj: return index_nested_loop_join;
    case JoinMethod::kSkip: return skip_join;
    case JoinMethod::kShcj: return join_each_height;
    case JoinMethod::kMhcj: return multiple_height_join;
    case JoinMethod::kRollup: return rollup_join;
    case JoinMethod::kVpj: return vertical_partition_join;
    case JoinMethod::kPJoin: return p_join;
    case JoinMethod::kPssj: return spatial_join;
    case JoinMethod::kOpssj: return optimized_spatial_join;
    default: throw Error("'" + std::string(join_name(method)) + "' does not join two node sets");
  }
}

// Leaves the nodes with codes in `side`, and returns the others.
JoinSide split_off_uncoded(JoinSide& side) {
  const JoinSide uncoded(
      std::partition(side.begin(), side.end(), [](const JoinNode& node) { return node.code != 0; }),
      side.end());
  side = side.first(side.size() - uncoded.size());
  return uncoded;
}

// No pair spans two documents, so those too deep for codes are a join of their own.
Matches join_by_codes(Algorithm algorithm, JoinSide ancestors, JoinSide descendants, JoinRun& run) {
  const JoinSide uncoded_ancestors = split_off_uncoded(ancestors);
  const JoinSide uncoded_descendants = split_off_uncoded(descendants);
  for (const Match& match : algorithm(ancestors, descendants, run)) co_yield match;
  for (const Match& match : stack_tree_join(uncoded_ancestors, uncoded_descendants, run)) co_yield match;
}

Matches join_descendants(JoinMethod method, JoinSide ancestors, JoinSide descendants, JoinRun& run) {
  const Algorithm algorithm = algorithm_of(method);
  if (ancestors.empty() || descendants.empty()) return {};
  return needs_pbitree(method) ? join_by_codes(algorithm, ancestors, descendants, run)
                               : algorithm(ancestors, descendants, run);
}

// Stable, so that a side in document order gives levels in document order.
void sort_by_depth(JoinSide side) {
  if (!std::ranges::is_sorted(side, {}, &JoinNode::depth))
    std::ranges::stable_sort(side, {}, &JoinNode::depth);
}

JoinSide level(JoinSide by_depth, std::uint32_t depth) {
  return {std::ranges::lower_bound(by_depth, depth, {}, &JoinNode::depth),
          std::ranges::upper_bound(by_depth, depth, {}, &JoinNode::depth)};
}

// Joins one level with another, rather than filter all pairs, which are quadratic in a deep document.
Matches join_levels(JoinMethod method, std::uint32_t levels, JoinSide ancestors, JoinSide descendants,
                    JoinRun& run) {
  sort_by_depth(ancestors);
  sort_by_depth(descendants);
  while (!ancestors.empty()) {
    const std::uint32_t depth = ancestors.front().depth;
    const JoinSide above = level(ancestors, depth);
    ancestors = ancestors.subspan(above.size());
    for (const Match& match : join_descendants(method, above, level(descendants, depth + levels), run))
      co_yield match;
  }
}

}  // namespace

Matches containment_join(JoinMethod method, Levels levels, JoinSide ancestors, JoinSide descendants,
                         JoinRun& run) {
  return levels ? join_levels(method, *levels, ancestors, descendants, run)
                : join_descendants(method, ancestors, descendants, run);
}

}  // namespace xpart
