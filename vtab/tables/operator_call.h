// The arguments of one call of an xpart_ operator. Each accessor throws if its argument is of another kind.
#pragma once

#include "vtab/evaluation.h"
#include "vtab/sets/step.h"

namespace xpart {

class OperatorCall {
 public:
  // The first integer among the arguments is a handle, and names the evaluation.
  OperatorCall(Connection& connection, SqlArguments arguments);

  Evaluation& evaluation() const { return evaluation_; }
  Run& run() const { return evaluation_.run(); }
  std::size_t size() const { return arguments_.size(); }

  bool is_set(std::size_t index) { return std::holds_alternative<NodeSet>(operand(index)); }
  bool is_column(std::size_t index) { return std::holds_alternative<Column>(operand(index)); }
  const NodeSet& set(std::size_t index);
  const NodeList& nodes(std::size_t index) { return set(index).list(run()); }
  const Column& column(std::size_t index);
  const Column& numbers(std::size_t index);
  std::vector<const Column*> columns_from(std::size_t first);
  const Relation& relation(std::size_t index);

  std::string_view text(std::size_t index) const { return arguments_[index].text(); }
  std::int64_t integer(std::size_t index) const { return arguments_[index].integer(); }
  bool flag(std::size_t index) const { return arguments_[index].integer() != 0; }
  Op op(std::size_t index) const;
  Function function(std::size_t index) const;
  // These take two and three arguments.
  Hop hop(std::size_t first) const;
  Window window(std::size_t first) const;

 private:
  const Operand& operand(std::size_t index);

  SqlArguments arguments_;
  Evaluation& evaluation_;
  std::vector<SharedOperand> operands_;
};

}  // namespace xpart
