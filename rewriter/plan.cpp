#include "rewriter/plan.h"

#include <algorithm>

#include "rewriter/resolver.h"
#include "rewriter/rules.h"

namespace xpart {

bool reads_position(const Expr& expr) {
  if (expr.is_call(Function::kPosition) || expr.is_call(Function::kLast)) return true;
  if (expr.op == Op::kMap) return reads_position(expr.args[0]);
  return std::ranges::any_of(expr.args, reads_position);
}

bool reads_context_node(const Expr& expr) {
  if (expr.op == Op::kContext || expr.is_call(Function::kLang)) return true;
  if (expr.op == Op::kMap) return reads_context_node(expr.args[0]);
  return std::ranges::any_of(expr.args, reads_context_node);
}

Plan make_plan(std::string_view xpath, const Bindings& bindings, std::span<const Rule> rules) {
  Plan plan{std::string(xpath), resolve(parse_xpath(xpath), bindings)};
  apply_rules(rules, plan);
  return plan;
}

Plan make_plan(std::string_view xpath, const Bindings& bindings) {
  return make_plan(xpath, bindings, all_rules());
}

}  // namespace xpart
