// The values of the option `join`.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace xpart {

enum class JoinMethod {
  kAuto,
  kPartition,
  kAccelerator,
  kGrid,
  kStackTree,
  kInlj,
  kSkip,
  kShcj,
  kMhcj,
  kRollup,
  kVpj,
  kPJoin,
  kPssj,
  kOpssj,
  kScx,
};

constexpr std::array<std::string_view, 15> kJoinNames = {
    "auto", "partition", "accelerator", "grid",  "stacktree", "inlj",  "skip", "shcj",
    "mhcj", "rollup",    "vpj",         "pjoin", "pssj",      "opssj", "scx"};

constexpr std::string_view join_name(JoinMethod method) { return kJoinNames[static_cast<int>(method)]; }

constexpr std::optional<JoinMethod> join_named(std::string_view name) {
  for (std::size_t i = 0; i < kJoinNames.size(); ++i) {
    if (kJoinNames[i] == name) return static_cast<JoinMethod>(i);
  }
  return std::nullopt;
}

// Whether the method is a spelling in plain SQL, rather than native code.
constexpr bool is_portable(JoinMethod method) {
  return method == JoinMethod::kPartition || method == JoinMethod::kAccelerator;
}

// Whether the method is an algorithm that pairs any two node sets.
constexpr bool joins_sets(JoinMethod method) {
  return method >= JoinMethod::kGrid && method <= JoinMethod::kOpssj;
}

constexpr bool needs_pbitree(JoinMethod method) {
  return method >= JoinMethod::kShcj && method <= JoinMethod::kVpj;
}

}  // namespace xpart
