// Where an algorithm that the option `join` forces takes over from the path summary.
#pragma once

#include <optional>

#include "vtab/sets/step.h"

namespace xpart {

struct ForcedSteps {
  NodeSet reached;
  std::size_t taken;  // how many of the steps, from the first
};

// Each gives nothing where the run's algorithm cannot serve.
inline std::optional<ForcedSteps> forced_steps(Run& /*run*/, const NodeSet& /*contexts*/,
                                               std::span<const AxisStep> /*steps*/) {
  return std::nullopt;
}
inline std::optional<NodeSet> forced_semi_join(Run& /*run*/, const NodeSet& /*contexts*/,
                                               const NodeSet& /*targets*/, Hop /*hop*/) {
  return std::nullopt;
}

}  // namespace xpart
