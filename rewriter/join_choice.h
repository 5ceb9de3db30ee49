// Which join algorithm can serve which step, and which one `auto` picks for two node sets.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "base/join_method.h"
#include "rewriter/plan.h"

namespace xpart {

constexpr bool goes_up(Axis axis) {
  return axis == Axis::kParent || axis == Axis::kAncestor || axis == Axis::kAncestorOrSelf;
}

// Why an algorithm that joins_sets() cannot serve an axis. Empty if it can.
std::string_view why_not_served(JoinMethod method, Axis axis);

// How many of the steps, from the first, one Virtual Join can take. 0 if it cannot start.
std::size_t virtual_join_length(std::span<const AxisStep> steps);
// The same for the steps of a plan. A predicate ends a run, and one that reads positions stands alone.
std::size_t virtual_join_length(std::span<const Step> steps);
// Why a step belongs to no Virtual Join.
std::string_view why_not_virtual(const AxisStep& step);

struct SideFacts {
  std::size_t size = 0;
  bool in_document_order = true;
  std::size_t extent = 0;  // of Pre, from its first node to its last
};

// At how many heights of the PBiTree the ancestors lie; empty if there is no such index. It reads their
// codes, so it is asked only when that decides.
using HeightCounter = std::function<std::optional<int>()>;

// The rule of `auto` for structural_join. docs/joins.md has the measurements behind it.
JoinMethod choose_join(SideFacts ancestors, SideFacts descendants, const HeightCounter& count_heights);

}  // namespace xpart
