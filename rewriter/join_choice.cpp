#include "rewriter/join_choice.h"

#include <algorithm>

namespace xpart {
namespace {

// One side this many times the other leaves long stretches to skip, and makes a small hash table.
constexpr std::size_t kLopsided = 16;
// Codes are read in blocks. That costs less than sorting only for a side of this many nodes, which has at
// least one in so many of the nodes in its extent.
constexpr std::size_t kManyToSort = 4096;
constexpr std::size_t kDense = 4;
// Each band of heights costs a pass over the descendants.
constexpr int kFewHeights = 8;

// The steps of a run are the arguments of one SQL call.
constexpr std::size_t kMaxVirtualSteps = 64;

bool goes_down(Axis axis) { return axis <= Axis::kDescendantOrSelf && axis != Axis::kNamespace; }

// Only elements and attributes have sids.
bool can_end_virtual_join(const AxisStep& step) {
  if (step.axis == Axis::kAttribute) return true;
  return (step.axis == Axis::kChild || step.axis == Axis::kDescendant) &&
         step.test.type == NodeType::kElement;
}

}  // namespace

std::string_view why_not_served(JoinMethod method, Axis axis) {
  switch (axis) {
    case Axis::kSelf: return "there is nothing to join";
    case Axis::kNamespace: return "namespace nodes are not stored";
    case Axis::kFollowingSibling:
    case Axis::kPrecedingSibling: return "it does not compare parents";
    case Axis::kFollowing:
    case Axis::kPreceding:
      return method == JoinMethod::kGrid ? "" : "it joins only ancestors with descendants";
    default: return "";
  }
}

std::size_t virtual_join_length(std::span<const AxisStep> steps) {
  std::size_t length = 0;
  for (std::size_t i = 0; i < steps.size() && goes_down(steps[i].axis); ++i) {
    if (can_end_virtual_join(steps[i])) length = i + 1;
  }
  return length;
}

std::size_t virtual_join_length(std::span<const Step> steps) {
  std::vector<AxisStep> run;
  for (const Step& step : steps.first(std::min(steps.size(), kMaxVirtualSteps))) {
    if (!run.empty() && std::ranges::any_of(step.predicates, &Predicate::is_positional)) break;
    run.push_back(step);
    if (!step.predicates.empty()) break;
  }
  return virtual_join_length(run);
}

std::string_view why_not_virtual(const AxisStep& step) {
  if (!goes_down(step.axis)) return "it follows only downward steps";
  if (step.axis == Axis::kChild || step.axis == Axis::kDescendant)
    return "only elements and attributes have sids";
  return "a run must end below its context";
}

JoinMethod choose_join(SideFacts ancestors, SideFacts descendants, const HeightCounter& count_heights) {
  const auto [smaller, larger] =
      std::minmax({ancestors, descendants}, [](SideFacts a, SideFacts b) { return a.size < b.size; });
  if (smaller.size * kLopsided > larger.size) return JoinMethod::kStackTree;
  if (!larger.in_document_order && larger.size >= kManyToSort && larger.size * kDense >= larger.extent) {
    const std::optional<int> heights = count_heights();
    if (heights == 1) return JoinMethod::kShcj;
    if (heights && *heights <= kFewHeights) return JoinMethod::kRollup;
  }
  return JoinMethod::kSkip;
}

}  // namespace xpart
