#include "rewriter/tuned_sql.h"

#include "base/text.h"
#include "rewriter/tuned_compiler.h"

namespace xpart {
namespace {

std::string with_clause(const Plan& plan, JoinMethod join, const std::string& context,
                        bool for_each_node = false) {
  TunedProgram program;
  const TunedProgram::Ref result = TunedCompiler(program, join).compile(plan.root, for_each_node);
  return program.to_sql(result, context);
}

}  // namespace

std::string tuned_sql_on_handles(const Plan& plan, JoinMethod join) {
  return with_clause(plan, join, "SELECT ?1") + "SELECT result FROM answer";
}

std::string lifted_sql_on_handles(const Plan& plan, JoinMethod join) {
  return with_clause(plan, join, "SELECT ?1", true) + "SELECT result FROM answer";
}

std::string tuned_sql(const Plan& plan, JoinMethod join, const std::string& options) {
  return "-- " + abridge(plan.xpath) + "\n" +
         with_clause(plan, join, "SELECT context FROM xpart_run(" + quote_literal(options) + ")") +
         "SELECT item AS " + (plan.root.type == ValueType::kNodeSet ? "Pre" : "Value") +
         " FROM answer CROSS JOIN xpart_items(result)";
}

}  // namespace xpart
