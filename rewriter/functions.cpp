#include "rewriter/functions.h"

#include <algorithm>
#include <string>

#include "base/text.h"
#include "rewriter/build.h"
#include "rewriter/lexer.h"

namespace xpart {
namespace {

using enum ValueType;

struct Signature {
  std::string_view name;
  std::optional<Function> function;  // absent where the plan says the same in another way
  ValueType result;
  // A letter for each parameter: s, n and b are converted to a string, number and boolean; N must be a node
  // set; I must be items; M must be items other than booleans; o is anything.
  std::string_view parameters;
  std::size_t required;
};

constexpr Signature kSignatures[] = {
    {"last", Function::kLast, kNumber, "", 0},
    {"position", Function::kPosition, kNumber, "", 0},
    {"count", Function::kCount, kNumber, "I", 1},
    {"id", Function::kId, kNodeSet, "o", 1},
    {"local-name", Function::kLocalName, kString, "N", 0},
    {"namespace-uri", Function::kNamespaceUri, kString, "N", 0},
    {"name", Function::kName, kString, "N", 0},
    {"string", Function::kString, kString, "s", 0},
    {"concat", Function::kConcat, kString, "ss", 2},
    {"starts-with", Function::kStartsWith, kBoolean, "ss", 2},
    {"contains", Function::kContains, kBoolean, "ss", 2},
    {"substring-before", Function::kSubstringBefore, kString, "ss", 2},
    {"substring-after", Function::kSubstringAfter, kString, "ss", 2},
    {"substring", Function::kSubstring, kString, "snn", 2},
    {"string-length", Function::kStringLength, kNumber, "s", 0},
    {"normalize-space", Function::kNormalizeSpace, kString, "s", 0},
    {"translate", Function::kTranslate, kString, "sss", 3},
    {"boolean", Function::kBoolean, kBoolean, "b", 1},
    {"not", Function::kNot, kBoolean, "b", 1},
    {"true", std::nullopt, kBoolean, "", 0},
    {"false", std::nullopt, kBoolean, "", 0},
    {"lang", Function::kLang, kBoolean, "s", 1},
    {"number", Function::kNumber, kNumber, "n", 0},
    {"sum", Function::kSum, kNumber, "M", 1},
    {"floor", Function::kFloor, kNumber, "n", 1},
    {"ceiling", Function::kCeiling, kNumber, "n", 1},
    {"round", Function::kRound, kNumber, "n", 1},
    {"ends-with", Function::kEndsWith, kBoolean, "ss", 2},
    {"lower-case", Function::kLowerCase, kString, "s", 1},
    {"upper-case", Function::kUpperCase, kString, "s", 1},
    {"string-join", Function::kStringJoin, kString, "Is", 1},
    {"distinct-values", Function::kDistinctValues, kString, "I", 1},
    {"min", Function::kMin, kNumber, "M", 1},
    {"max", Function::kMax, kNumber, "M", 1},
    {"avg", Function::kAvg, kNumber, "M", 1},
    {"exists", std::nullopt, kBoolean, "I", 1},
    {"empty", std::nullopt, kBoolean, "I", 1},
};

// The functions of later versions that people try most, each between spaces.
constexpr std::string_view kLaterFunctions =
    " abs base-uri codepoints-to-string collection compare contains-token current-date current-dateTime data"
    " deep-equal doc document-uri encode-for-uri exactly-one format-date format-number has-children head"
    " index-of insert-before matches node-name normalize-unicode one-or-more path remove replace reverse root"
    " round-half-to-even sort string-to-codepoints subsequence tail tokenize unordered zero-or-one ";

const Signature& signature_of(const Syntax& call) {
  const auto* found = std::ranges::find(kSignatures, call.text, &Signature::name);
  if (found != std::end(kSignatures)) return *found;
  const std::string name(call.text);
  if (prefix_of(name) == "fn") throw later_xpath_error(call.character, "the prefix fn:", "leave it out");
  if (prefix_of(name) == "xs" || kLaterFunctions.find(" " + name + " ") != std::string_view::npos) {
    throw later_xpath_error(call.character, name + "()");
  }
  throw Error::in_xpath(call.character, "there is no function named " + name + "()");
}

Expr pass_argument(Expr arg, char parameter, const Syntax& call) {
  const auto require = [&](bool holds, const char* wanted) {
    if (holds) return;
    throw Error::in_xpath(call.character, std::string(call.text) + "() needs " + wanted + ", but is given " +
                                              describe_type(arg));
  };
  switch (parameter) {
    case 's': return convert(std::move(arg), kString);
    case 'n': return convert(std::move(arg), kNumber);
    case 'b': return convert(std::move(arg), kBoolean);
    case 'N': require(arg.type == kNodeSet, "a node set"); break;
    case 'I': require(arg.has_items(), "a node set or a sequence"); break;
    case 'M': require(arg.has_items() && arg.type != kBoolean, "a node set or a sequence of numbers"); break;
    default:
      if (!arg.has_items()) return convert(std::move(arg), kString);
  }
  return arg;
}

Expr resolve_alias(std::string_view name, std::vector<Expr> args) {
  if (args.empty()) return make_literal(name == "true");
  Expr exists = make_exists(std::move(args[0]));
  return name == "empty" ? make_not(std::move(exists)) : std::move(exists);
}

// Sets the type of a function whose result is a sequence, which follows that of its argument.
void type_sequence(Expr& call) {
  Expr& items = call.args[0];
  call.is_sequence = true;
  if (call.function == Function::kAvg) return;
  // The values of nodes are untyped in XPath 2.0, so max(distinct-values(price)) still compares numbers.
  while (call.function != Function::kDistinctValues && items.is_call(Function::kDistinctValues)) {
    Expr inner = std::move(items.args[0]);
    items = std::move(inner);
  }
  if (items.is_sequence) call.type = items.type;
}

}  // namespace

std::string_view function_name(Function function) {
  return std::ranges::find(kSignatures, std::optional(function), &Signature::function)->name;
}

void check_call(const Syntax& call) {
  const Signature& signature = signature_of(call);
  const std::size_t given = call.operands.size();
  const std::size_t most = signature.parameters.size();
  const bool is_variadic = signature.function == Function::kConcat;
  if (given >= signature.required && (given <= most || is_variadic)) return;
  std::string wanted = std::to_string(signature.required);
  if (is_variadic) wanted += " or more";
  if (most > signature.required) wanted += " or " + std::to_string(most);
  throw Error::in_xpath(call.character, std::string(call.text) + "() takes " + wanted +
                                            (wanted == "1" ? " argument" : " arguments") + ", but is given " +
                                            std::to_string(given));
}

Expr resolve_call(const Syntax& call, std::vector<Expr> args) {
  const Signature& signature = signature_of(call);
  const std::string_view parameters = signature.parameters;
  if (args.empty() && !parameters.empty()) args.push_back(make_operation(Op::kContext, kNodeSet));
  if (signature.function == Function::kStringJoin && args.size() == 1) {
    args.push_back(make_literal(std::string()));
  }
  for (std::size_t i = 0; i < args.size(); ++i) {
    args[i] = pass_argument(std::move(args[i]), parameters[std::min(i, parameters.size() - 1)], call);
  }
  if (!signature.function) return resolve_alias(signature.name, std::move(args));

  const Function function = *signature.function;
  if (function == Function::kString || function == Function::kNumber || function == Function::kBoolean) {
    return std::move(args[0]);  // passing the argument has converted it
  }
  Expr expr = make_call(function, signature.result, std::move(args));
  if (function >= Function::kDistinctValues) type_sequence(expr);
  return expr;
}

std::string describe_type(const Expr& expr) {
  constexpr const char* kNames[] = {"node set", "boolean", "number", "string"};
  const std::string name = kNames[static_cast<int>(expr.type)];
  return expr.is_sequence ? "a sequence of " + name + "s" : "a " + name;
}

}  // namespace xpart
