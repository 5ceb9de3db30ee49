#include "vtab/tables/operator_call.h"

#include "base/error.h"
#include "rewriter/operators.h"

namespace xpart {
namespace {

std::int64_t first_handle(SqlArguments arguments) {
  return arguments[arguments[0].type() == SQLITE_INTEGER ? 0 : 1].integer();
}

[[noreturn]] void refuse(std::size_t index, const std::string& wanted) {
  throw Error("argument " + std::to_string(index + 1) + " of an xpart_ function must be " + wanted);
}

}  // namespace

OperatorCall::OperatorCall(Connection& connection, SqlArguments arguments)
    : arguments_(arguments),
      evaluation_(Evaluation::of_handle(connection, first_handle(arguments))),
      operands_(arguments.size()) {}

const Operand& OperatorCall::operand(std::size_t index) {
  if (index >= size()) refuse(index, "given");
  if (!operands_[index]) operands_[index] = evaluation_.take(arguments_[index].integer());
  return *operands_[index];
}

const NodeSet& OperatorCall::set(std::size_t index) {
  if (!is_set(index)) refuse(index, "a node set");
  return std::get<NodeSet>(operand(index));
}

const Column& OperatorCall::column(std::size_t index) {
  if (!is_column(index)) refuse(index, "a column");
  return std::get<Column>(operand(index));
}

const Column& OperatorCall::numbers(std::size_t index) {
  if (column(index).type == ValueType::kString) refuse(index, "a column of booleans");
  return column(index);
}

std::vector<const Column*> OperatorCall::columns_from(std::size_t first) {
  std::vector<const Column*> columns;
  for (std::size_t index = first; index < size(); ++index) columns.push_back(&column(index));
  return columns;
}

const Relation& OperatorCall::relation(std::size_t index) {
  if (!std::holds_alternative<Relation>(operand(index))) {
    operands_[index] = std::make_shared<const Operand>(as_relation(run(), operand(index)));
  }
  return std::get<Relation>(operand(index));
}

Op OperatorCall::op(std::size_t index) const {
  for (const BinaryOperator& known : kBinaryOperators) {
    if (known.text == text(index)) return known.op;
  }
  refuse(index, "an operator");
}

Function OperatorCall::function(std::size_t index) const {
  const std::string_view name = text(index);
  for (int function = 0; function <= static_cast<int>(Function::kAvg); ++function) {
    if (function_name(static_cast<Function>(function)) == name) return static_cast<Function>(function);
  }
  refuse(index, "the name of a function");
}

Hop OperatorCall::hop(std::size_t first) const {
  const std::optional<Axis> axis = axis_named(text(first));
  const std::int64_t length = arguments_[first + 1].integer();
  if (!axis) refuse(first, "an axis");
  if (length < 1 || length > kMaxPath) refuse(first + 1, "a number of steps");
  return {*axis, static_cast<std::uint32_t>(length)};
}

Window OperatorCall::window(std::size_t first) const {
  const SqlValue last = arguments_[first + 1];
  return {arguments_[first].integer(), last.is_null() ? Window::kUnbounded : last.integer(), flag(first + 2)};
}

}  // namespace xpart
