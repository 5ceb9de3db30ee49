#include "tests/differential/generator.h"

namespace xpart::test {

std::string Generator::expand(const std::string& pattern, int depth) {
  std::string xpath;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    xpath += pattern[i] == '%' ? of_kind(pattern[++i], depth - 1) : std::string(1, pattern[i]);
  }
  return xpath;
}

// A lower-case letter is the same kind of expression in a context of its own.
std::string Generator::of_kind(char kind, int depth) {
  if (kind >= 'a' && kind <= 'z') {
    ++open_contexts_;
    std::string inner = of_kind(static_cast<char>(kind - 'a' + 'A'), depth);
    --open_contexts_;
    return inner;
  }
  switch (kind) {
    case 'N': return node_set(depth);
    case 'L': return path(depth);
    case 'P': return predicate(depth);
    case 'Q': return sequence(depth);
    case 'B': return boolean(depth);
    case 'D': return number(depth);
    case 'S': return string(depth);
    case 'C': return pick({"=", "=", "=", "!=", "<", "<=", ">", ">="});
    case 'K': return pick({"1", "1", "2", "2", "3", "0", "1.5", "4"});
    case 'T': return "'" + text() + "'";
    case 'V': return of_kind(dialect_ == Dialect::kPugixml ? "NDS"[below(3)] : 'A', depth);
    case 'G': return dialect_ == Dialect::kPugixml ? "boolean(self::*[lang('en')])" : "lang('en')";
    case 'U':
      return expand(
          dialect_ == Dialect::kPugixml ? "(%N)[name()][not(self::processing-instruction())]" : "%N",
          depth + 1);
    case 'I': return chance(50) ? node_set(depth) : sequence(depth);
    default: return of_kind(dialect_ == Dialect::kWhole && chance(15) ? 'Q' : "NNNDDSSB"[below(8)], depth);
  }
}

std::string Generator::node_test(const std::string& axis) {
  if (axis == "namespace::") return pick({"*", "*", "node()", "p", "xml", "q"});
  if (dialect_ == Dialect::kWhole && chance(8)) return pick({"*:a", "*:x"});
  // Only by name as written do p:a and p:* mean the same under every binding of p.
  if (dialect_ != Dialect::kLibxml2 && chance(6)) return pick({"p:a", "p:*", "p:x"});
  if (axis == "@") return pick({"x", "x", "y", "*", "*", "node()", "xml:lang"});
  if (chance(5)) return pick({"comment()", "processing-instruction()", "processing-instruction('a')"});
  return pick({"a", "a", "b", "c", "*", "*", "*", "node()", "node()", "text()"});
}

std::string Generator::step(int depth) {
  if (chance(8)) return pick({".", "..", ".."});
  std::string axis =
      pick({"", "", "", "", "@", "@", "descendant::", "descendant-or-self::", "parent::", "ancestor::",
            "ancestor-or-self::", "following-sibling::", "preceding-sibling::", "self::"});
  if (dialect_ != Dialect::kLibxml2 && chance(14)) axis = pick({"following::", "preceding::"});
  if (dialect_ == Dialect::kWhole && chance(7)) axis = "namespace::";
  std::string xpath = axis + node_test(axis);
  while (chance(depth > 0 ? 33 : 10)) xpath += expand("[%p]", depth);
  return xpath;
}

std::string Generator::path(int depth) {
  std::string xpath = open_contexts_ > 0 && chance(70) ? "" : pick({"", "", "/", "//", "//", "//", ".//"});
  xpath += step(depth);
  while (chance(40)) {
    xpath += pick({"/", "/", "/", "//"});
    xpath += step(depth);
  }
  return xpath;
}

std::string Generator::predicate(int depth) {
  if (depth < 0 || chance(35)) {
    return expand(pick({"%K", "%K", "%K", "last()", "last() - %K", "position() %C %K", "%K %C position()",
                        "position() %C last() - %K", "position() %C %K and position() %C last()",
                        "not(position() %C %K)", "position() mod 2 = 0", "position() %C %K and @x"}),
                  depth);
  }
  return expand(
      pick({"%B", "%B", "%B", "%L", "%L", "%N", "%D", "%S", "%L %C %T", "%L %C %K", ". %C %T",
            "string() %C %T", "number(@x) %C %K", "string(@x) %C ''", "name() = 'a'", "local-name() = 'x'"}),
      depth + 1);
}

std::string Generator::node_set(int depth) {
  if (depth <= 0 || chance(60)) return chance(6) ? "." : path(depth);
  if (dialect_ == Dialect::kWhole && chance(40)) {
    return expand(
        pick({"%L/(%n)", "%L/(%l | %l)", "(%N)/(%n)[%p]/..", "id(%A)", "%L/id(%a)", "id(concat('i', %D))"}),
        depth);
  }
  if (dialect_ == Dialect::kLibxml2 && chance(50)) {
    return expand(pick({"(id(normalize-space(%S)))", "(id('i2 i0 i1'))/*", "(id(%L/@*[contains(., 'i')]))",
                        "(%L/namespace::*[. = 'u2']/..)", "(%L/namespace::q/parent::*)"}),
                  depth);
  }
  return expand(
      pick({"(%N | %N)", "(%L | %L | %L)", "(%N)[%p]", "(%N)[%p][%p]", "(%N)[%p]/*", "(%N)//a", "(/)"}),
      depth);
}

std::string Generator::sequence(int depth) {
  if (depth <= 0) return expand(pick({"%L/string()", "%L/number()", "%L/name()", "%L/position()"}), depth);
  return expand(pick({"%L/string(%a)", "%L/number(%a)", "%L/(%d)", "%L/(%s)", "%L/(%q)", "%L/(%b)",
                      "distinct-values(%I)", "min(%N)", "max(%N)", "avg(%N)", "min(%L/(%d))", "max(%L/(%s))",
                      "avg(%L/(%d))"}),
                depth);
}

std::string Generator::boolean(int depth) {
  if (depth <= 0)
    return expand(pick({"boolean(%L)", "not(%L)", "(%L %C %T)", "(%L %C %K)", "true()", "false()"}), depth);
  if (dialect_ == Dialect::kWhole && chance(15))
    return expand(pick({"exists(%I)", "empty(%I)", "ends-with(%S, %S)"}), depth);
  if (dialect_ == Dialect::kLibxml2 && chance(10)) return expand("(%L/namespace::p = 'u1')", depth);
  return expand(
      pick({"(%V %C %V)", "(%V %C %V)", "(%A = %A)", "(%B %C %D)", "(%N %C %N)", "(%B and %B)", "(%A or %B)",
            "not(%A)", "boolean(%A)", "(count(%N) %C %K)", "contains(%S, %S)", "starts-with(%S, %T)", "%G"}),
      depth);
}

std::string Generator::number(int depth) {
  if (open_contexts_ > 0 && chance(20)) return pick({"position()", "last()"});
  if (depth <= 0)
    return expand(pick({"%K", "%K", "count(%L)", "number(%L)", "number()", "string-length()"}), depth);
  if (dialect_ == Dialect::kWhole && chance(15))
    return expand(pick({"count(%Q)", "sum(%L/(%d))", "0.1", "(1 div %Q)"}), depth);
  if (dialect_ == Dialect::kLibxml2 && chance(10)) return expand("count(%L/namespace::*)", depth);
  return expand(
      pick({"count(%N)", "count(%N)", "sum(%N)", "number(%A)", "string-length(%S)", "(%D + %D)", "(%A - %D)",
            "(%D * %D)", "(%D div %D)", "(%D mod %D)", "(- %D)", "floor(%D)", "ceiling(%D)", "round(%D)"}),
      depth);
}

std::string Generator::string(int depth) {
  if (depth <= 0)
    return expand(pick({"%T", "%T", "''", "string(%L)", "string()", "name()", "normalize-space()"}), depth);
  if (dialect_ == Dialect::kWhole && chance(25)) {
    return expand(pick({"string(%A)", "lower-case(%S)", "upper-case(%S)", "string-join(%I, %S)"}), depth);
  }
  if (dialect_ == Dialect::kPugixml && chance(8))
    return expand("string(floor(%D mod 1000 * 8) div 8)", depth);
  return expand(pick({"string(%N)", "string(%N)", "string(count(%N))", "name(%N)", "local-name(%N)",
                      "namespace-uri(%U)", "concat(%S, %N, %S)", "substring(%S, %D)", "substring(%S, %D, %D)",
                      "substring-before(%S, %S)", "substring-after(%S, %T)", "normalize-space(%S)",
                      "translate(%S, %S, %S)", "translate(%S, 'xy1 ', 'yx2')", "translate(%S, 'x2x', 'z1')"}),
                depth);
}

std::string Generator::expression() { return of_kind('A', kDepth); }

}  // namespace xpart::test
