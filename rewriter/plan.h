// The plan: an XPath expression with its names resolved, its types known, every conversion spelled out and
// the rewrite rules applied. It depends on no store. Each spelling turns it into SQL.
#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "base/axis.h"

namespace xpart {

enum class ValueType { kNodeSet, kBoolean, kNumber, kString };

enum class Op {
  kLiteral,  // `literal`; variables have become literals
  kContext,  // the context node; at the top, a node set: one node, or every document
  kRoot,     // the document node of each node of kContext
  kPath,     // `steps` from the node set args[0]
  kFilter,   // `predicates` on the node set args[0], in document order
  kUnion,    // two or more node sets
  // args[1] with each node of args[0] as its context, as in a/(b|c) and a/string(@x). Node sets are united;
  // other values make a sequence, in the document order of args[0].
  kMap,
  kOr,   // two or more booleans
  kAnd,  // two or more booleans
  // Comparisons are made in `compared_as`. An operand is a scalar of that type, or else a node set or a
  // sequence whose items are converted to it, of which any one may satisfy the comparison. Only kEqual and
  // kNotEqual compare strings or booleans.
  kEqual,
  kNotEqual,
  kLess,
  kLessOrEqual,
  kGreater,
  kGreaterOrEqual,
  kAdd,  // two numbers, as are the next four
  kSubtract,
  kMultiply,
  kDivide,
  kModulo,
  kNegate,
  kCall,  // `function` of `args`
};

// Arguments have the types that XPath declares, and a default argument is written out as kContext.
// "Items" is a node set or a sequence.
enum class Function {
  kLast,
  kPosition,
  kCount,  // items
  kId,     // a string or items; looks in the documents of kContext
  kLocalName,
  kNamespaceUri,
  kName,
  kString,  // anything; of items, the first
  kConcat,
  kStartsWith,
  kContains,
  kSubstringBefore,
  kSubstringAfter,
  kSubstring,
  kStringLength,
  kNormalizeSpace,
  kTranslate,
  kBoolean,  // anything; of items, whether there is one, so exists() and empty() end as this too
  kNot,
  kLang,    // a string; asks of the first node of kContext
  kNumber,  // anything; of items, the first
  kSum,     // items, added in order
  kFloor,
  kCeiling,
  kRound,
  kEndsWith,
  kLowerCase,
  kUpperCase,
  kStringJoin,      // items, and the separator
  kDistinctValues,  // items; a sequence in order of first appearance, of strings if they were nodes
  // Of items; a sequence that is empty if they are. Nodes count as numbers, and any NaN gives NaN. kMin and
  // kMax of a sequence of strings compare code points and give a string.
  kMin,
  kMax,
  kAvg,
};

std::string_view function_name(Function function);

using Literal = std::variant<bool, double, std::string>;

struct Predicate;

struct Step : AxisStep {
  std::vector<Predicate> predicates;
};

struct Expr {
  Op op = Op::kLiteral;
  ValueType type = ValueType::kNodeSet;
  bool is_sequence = false;  // any number of scalars of `type`, rather than one
  std::vector<Expr> args;

  Literal literal;
  std::vector<Step> steps;
  std::vector<Predicate> predicates;
  ValueType compared_as = ValueType::kString;
  Function function = Function::kLast;

  bool has_items() const { return type == ValueType::kNodeSet || is_sequence; }
  bool is_call(Function called) const { return op == Op::kCall && function == called; }
  bool is_comparison() const { return op >= Op::kEqual && op <= Op::kGreaterOrEqual; }
};

// Positions `first` to `last`, from 1, counted along the axis or else back from its far end: [3] is
// {3, 3}, [position() > 1] is {2, kUnbounded}, [last()] is {1, 1, true}. Empty if last < first; first >= 1.
struct Window {
  static constexpr std::int64_t kUnbounded = std::numeric_limits<std::int64_t>::max();
  std::int64_t first = 1;
  std::int64_t last = kUnbounded;
  bool from_end = false;
};

struct Predicate {
  Expr test;                     // a boolean: [3] has become position() = 3
  bool is_positional = false;    // `test` reads position() or last() of this predicate's own context
  std::optional<Window> window;  // set when `test` holds at exactly these positions
};

// Whether `expr` reads position() or last() of its own context, as opposed to that of an inner predicate.
bool reads_position(const Expr& expr);
// Whether `expr` reads more of its own context node than which document it is in.
bool reads_context_node(const Expr& expr);

struct AppliedRule {
  std::string rule;
  std::string before;
  std::string after;
};

struct Plan {
  std::string xpath;
  Expr root;
  std::vector<AppliedRule> rewrites;
};

struct Bindings {
  // Absent: names match as written. Present: by URI, with these prefixes; "" is the default for elements.
  std::optional<std::map<std::string, std::string>> namespaces;
  std::map<std::string, Literal> variables;
};

// Throws Error::in_xpath.
Plan make_plan(std::string_view xpath, const Bindings& bindings);

// The expression as XPath on one line, for comments and explanations.
std::string to_string(const Expr& expr);
std::string to_string(const Step& step);
// With its brackets.
std::string to_string(const Predicate& predicate);
// `text` cut to a length that suits a comment, with its control characters turned into spaces.
std::string abridge(std::string text);

}  // namespace xpart
