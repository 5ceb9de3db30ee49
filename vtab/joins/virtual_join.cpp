#include "vtab/joins/virtual_join.h"

#include <bit>
#include <unordered_map>

#include "vtab/joins/algorithms.h"

namespace xpart {
namespace {

// A set of the nodes on one root-to-leaf path, with a bit for each depth. Bit 0 is the document.
using Depths = std::uint64_t;
constexpr std::uint32_t kDepthBits = 64;

// A row of the paper's query pattern.
struct PatternStep {
  Axis axis;
  bool accepts_document;
  std::unordered_map<std::string_view, bool> accepts_element;  // by name as written
};

std::optional<PatternStep> pattern_step(const AxisStep& step, const PathSummary& summary) {
  PatternStep row{step.axis, summary.matches(kDocumentPath, step.test), {}};
  for (PathId path = kDocumentPath + 1; path <= summary.last_path(); ++path) {
    if (summary.type(path) != NodeType::kElement) continue;
    const bool accepted = summary.matches(path, step.test);
    if (row.accepts_element.try_emplace(summary.label(path).name, accepted).first->second != accepted) {
      return std::nullopt;
    }
  }
  return row;
}

// Where a step can start if it is to end at one of `ends`.
Depths step_back(Depths ends, Axis axis) {
  if (ends == 0 || axis == Axis::kSelf) return ends;
  if (axis == Axis::kChild || axis == Axis::kAttribute) return ends >> 1;
  const Depths deepest = std::bit_floor(ends);
  return (deepest - 1) | (axis == Axis::kDescendantOrSelf ? deepest : 0);
}

// matchPattern, from the leaf upward. It follows all choices at once, where the paper backtracks, and so
// finds every place at which the pattern can start, not only the first.
Depths match_pattern(std::span<const PatternStep> inner, Axis last_axis,
                     const std::vector<std::string>& names) {
  Depths here = step_back(Depths{1} << names.size(), last_axis);
  for (auto step = inner.rbegin(); step != inner.rend(); ++step) {
    // An attribute has nothing below it.
    if (step->axis == Axis::kAttribute) return 0;
    Depths accepted = step->accepts_document ? 1 : 0;
    for (std::size_t depth = 1; depth < names.size(); ++depth) {
      if (step->accepts_element.at(names[depth - 1])) accepted |= Depths{1} << depth;
    }
    here = step_back(here & accepted, step->axis);
  }
  return here;
}

}  // namespace

std::optional<VirtualJoin> VirtualJoin::plan(std::span<const AxisStep> steps, std::span<const PathId> paths,
                                             const StruDtd& structure, const PathSummary& summary) {
  std::vector<PatternStep> inner;
  for (const AxisStep& step : steps.first(steps.size() - 1)) {
    std::optional<PatternStep> row = pattern_step(step, summary);
    if (!row) return std::nullopt;
    inner.push_back(std::move(*row));
  }
  VirtualJoin planned;
  planned.start_depths_.resize(summary.last_path() + 1);
  for (const PathId path : paths) {
    const std::optional<Sid> sid = sid_of(structure, summary, path);
    if (!sid) return std::nullopt;
    const std::vector<std::string> names = structure.node_path(*sid, tag_of(summary, path));
    planned.start_depths_[path] = match_pattern(inner, steps.back().axis, names);
  }
  return planned;
}

Matches VirtualJoin::join(JoinSide context, JoinSide leaves, const NodeList& listed, JoinRun& run) const {
  for (const Match& match : stack_tree_join(context, leaves, run)) {
    const Depths starts = start_depths_[listed[match.right.front().slot].path()];
    for (const JoinNode& above : match.left) {
      if (above.depth < kDepthBits && (starts >> above.depth & 1) != 0) co_yield {only(above), match.right};
    }
  }
}

}  // namespace xpart
