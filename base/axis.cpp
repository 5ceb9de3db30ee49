#include "base/axis.h"

#include <array>

#include "base/error.h"

namespace xpart {
namespace {

constexpr std::array<std::string_view, 13> kAxisNames = {"self",
                                                         "child",
                                                         "attribute",
                                                         "namespace",
                                                         "descendant",
                                                         "descendant-or-self",
                                                         "following-sibling",
                                                         "following",
                                                         "parent",
                                                         "ancestor",
                                                         "ancestor-or-self",
                                                         "preceding-sibling",
                                                         "preceding"};
constexpr std::string_view kPiOpening = "processing-instruction(";

std::string test_text(const NodeTest& test) {
  if (!test.type) return "node()";
  if (test.type == NodeType::kText) return "text()";
  if (test.type == NodeType::kComment) return "comment()";
  if (test.type == NodeType::kPi) {
    return std::string(kPiOpening) + (test.local ? "'" + *test.local + "')" : ")");
  }
  const std::string local = test.local.value_or("*");
  if (test.uri) return "Q{" + *test.uri + "}" + local;
  if (!test.prefix) return test.local ? "*:" + local : local;
  return test.prefix->empty() ? local : *test.prefix + ":" + local;
}

NodeTest parse_test(std::string_view text, Axis axis) {
  if (text == "node()") return {};
  if (text == "text()") return {NodeType::kText};
  if (text == "comment()") return {NodeType::kComment};
  NodeTest test{principal_type(axis)};
  if (text.starts_with(kPiOpening)) {
    test.type = NodeType::kPi;
    text.remove_prefix(kPiOpening.size());
    if (text.size() >= 3) test.local = text.substr(1, text.size() - 3);
    return test;
  }
  if (const std::size_t brace = text.rfind('}'); text.starts_with("Q{") && brace != std::string_view::npos) {
    test.uri = text.substr(2, brace - 2);
    text.remove_prefix(brace + 1);
  } else if (const std::size_t colon = text.find(':'); colon != std::string_view::npos) {
    if (!text.starts_with("*:")) test.prefix = text.substr(0, colon);
    text.remove_prefix(colon + 1);
  } else if (text != "*") {
    test.prefix = "";
  }
  if (text != "*") test.local = text;
  return test;
}

}  // namespace

std::string_view axis_name(Axis axis) { return kAxisNames[static_cast<std::size_t>(axis)]; }

std::optional<Axis> axis_named(std::string_view name) {
  for (std::size_t i = 0; i < kAxisNames.size(); ++i) {
    if (kAxisNames[i] == name) return static_cast<Axis>(i);
  }
  return std::nullopt;
}

std::string to_string(const AxisStep& step) {
  return std::string(axis_name(step.axis)) + "::" + test_text(step.test);
}

AxisStep parse_axis_step(std::string_view text) {
  const std::size_t colons = text.find("::");
  const std::optional<Axis> axis = axis_named(text.substr(0, colons));
  if (!axis || colons == std::string_view::npos) {
    throw Error("'" + std::string(text) + "' is not a step; write axis::test");
  }
  return {*axis, parse_test(text.substr(colons + 2), *axis)};
}

}  // namespace xpart
