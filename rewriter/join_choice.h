// Which join algorithm can serve which step, and which one `auto` picks for two node sets.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "base/axis.h"
#include "base/join_method.h"

namespace xpart {

// Why an algorithm that joins two node sets, from grid to opssj, cannot serve an axis. Empty if it can.
std::string_view why_not_served(JoinMethod method, Axis axis);

// How many of the steps, from the first, one Virtual Join can take. 0 if it cannot start.
std::size_t virtual_join_length(std::span<const AxisStep> steps);
// Why a step belongs to no Virtual Join.
std::string_view why_not_virtual(const AxisStep& step);

struct SideFacts {
  std::size_t size = 0;
  bool in_document_order = true;
};

// At how many heights of the PBiTree the ancestors lie; empty if there is no such index. It reads their
// codes, so it is asked only when that decides.
using HeightCounter = std::function<std::optional<int>()>;

// The rule of `auto` for structural_join. docs/joins.md has the measurements behind it.
JoinMethod choose_join(SideFacts ancestors, SideFacts descendants, const HeightCounter& count_heights);

}  // namespace xpart
