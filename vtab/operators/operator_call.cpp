#include "vtab/operators/operator_call.h"

#include "rewriter/xpath/operators.h"

namespace xpart {
namespace {

std::int64_t first_handle(SqlArguments arguments) {
  return arguments[arguments[0].type() == SQLITE_INTEGER ? 0 : 1].integer();
}

}  // namespace

OperatorCall::OperatorCall(Connection& connection, SqlArguments arguments)
    : OperatorCall(Evaluation::of_handle(connection, first_handle(arguments)), arguments) {}

Op OperatorCall::op(std::size_t index) const {
  if (const BinaryOperator* known = binary_operator(text(index))) return known->op;
  refuse(index, "an operator");
}

Function OperatorCall::function(std::size_t index) const {
  if (const Signature* known = function_named(text(index))) return known->function;
  refuse(index, "the name of a function");
}

Hop OperatorCall::hop(std::size_t first) const {
  const std::optional<Axis> axis = axis_named(text(first));
  const std::int64_t length = arguments_[first + 1].integer();
  if (!axis) refuse(first, "an axis");
  if (length < 1 || length > kMaxPath) refuse(first + 1, "a number of steps");
  return {*axis, static_cast<std::uint32_t>(length)};
}

Window OperatorCall::window(std::size_t first, std::size_t iteration) {
  if (is_late_window(first)) {
    const Buffer<double>& ends = numbers(first + 1).numbers;
    const std::size_t at = ends.size() == 2 ? 0 : 2 * iteration;
    const auto end = [&](std::size_t index) {
      return index < ends.size() && ends[index] > 0
                 ? static_cast<std::int64_t>(std::min<double>(ends[index], kMaxPre))
                 : 0;
    };
    return {std::max<std::int64_t>(end(at), 1), end(at + 1) == kMaxPre ? Window::kUnbounded : end(at + 1),
            flag(first + 2)};
  }
  const SqlValue last = arguments_[first + 1];
  return {arguments_[first].integer(), last.is_null() ? Window::kUnbounded : last.integer(), flag(first + 2)};
}

void add_operators(Registry& registry, std::span<const OperatorDefinition> definitions) {
  for (const OperatorDefinition& definition : definitions) {
    registry.add_function(
        {definition.name, 1, ScalarFunction::kAnyNumber, Effect::kReadsStore,
         [apply = definition.apply](Connection& connection, SqlArguments arguments, SqlResult result) {
           OperatorCall call(connection, arguments);
           const Pacer pacer = call.run().pacer();
           result.integer(call.evaluation().put(apply(call)));
         }});
  }
}

}  // namespace xpart
