#include "rewriter/explain.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "rewriter/functions.h"
#include "rewriter/join_choice.h"
#include "rewriter/operators.h"

namespace xpart {
namespace {

// The share of nodes that a predicate is taken to keep, for want of statistics on values.
constexpr double kEqualityShare = 0.1;
constexpr double kOtherShare = 0.5;

// What is known of the nodes that a step starts from.
struct Origins {
  bool are_region = false;  // all the nodes of some paths within disjoint subtrees
  bool are_lifted = false;  // a node set for each context of a predicate
};

bool is_major(Axis axis) {
  return axis == Axis::kDescendant || axis == Axis::kDescendantOrSelf || axis == Axis::kAncestor ||
         axis == Axis::kAncestorOrSelf || axis == Axis::kFollowing || axis == Axis::kPreceding;
}

std::string native_join(Axis axis, Origins origins) {
  if (is_downward(axis) && origins.are_region) return "path summary, no join";
  if (axis == Axis::kFollowing || axis == Axis::kPreceding) return "range of Pre";
  if (axis == Axis::kFollowingSibling || axis == Axis::kPrecedingSibling) return "merge join by parent";
  return is_reverse(axis) ? "search of the paths above" : "merge join";
}

// The join that serves a step, in words, if no algorithm is forced on it.
std::string join_for(const Step& step, JoinMethod join, Origins origins) {
  if (step.axis == Axis::kSelf) return "filter";
  if (step.axis == Axis::kNamespace) return "declarations in scope";
  if (!is_portable(join)) return native_join(step.axis, origins);
  if (!is_major(step.axis)) return "equijoin on Par";
  if (join == JoinMethod::kAccelerator) return "accelerator: pre/post inequalities";
  const bool climbs = (step.axis == Axis::kAncestor || step.axis == Axis::kAncestorOrSelf) &&
                      (origins.are_lifted || std::ranges::any_of(step.predicates, &Predicate::is_positional));
  return climbs ? "climb along Par" : "partition: equijoin on Part";
}

// Adds the join of the first step, or of each step of the run that it opens.
void add_joins(std::vector<std::string>& joins, std::span<const Step> steps, JoinMethod join, Origins origins,
               const SidCheck& sids_decide) {
  const Step& step = steps.front();
  const auto unserved = [&](std::string_view reason) {
    return join_for(step, join, origins) + "; not " + std::string(join_name(join)) + ", as " +
           std::string(reason);
  };
  if (joins_sets(join)) {
    const std::string_view reason = why_not_served(join, step.axis);
    return joins.push_back(reason.empty() ? std::string(join_name(join)) : unserved(reason));
  }
  if (join != JoinMethod::kScx) return joins.push_back(join_for(step, join, origins));
  const std::vector<AxisStep> run(steps.begin(), steps.begin() + virtual_join_length(steps));
  if (run.empty()) return joins.push_back(unserved(why_not_virtual(step)));
  if (sids_decide && !sids_decide(run)) {
    return joins.push_back(unserved("a sid passes 63 bits or a name has several namespaces"));
  }
  joins.insert(joins.end(), run.size() - 1, "scx: virtual");
  joins.emplace_back("scx: leaves");
}

// A guess at a node set: the paths that its nodes may lie on, and how many nodes there are.
struct Estimate {
  std::vector<PathId> paths;
  double rows = 0;
  Origins kind;
};

// The same nodes, as the contexts of a predicate or of a mapped step.
Estimate each_of(Estimate nodes) {
  nodes.kind.are_lifted = true;
  return nodes;
}

class Explainer {
 public:
  Explainer(JoinMethod join, const PathSummary& summary, const PathCounter& count,
            const SidCheck& sids_decide)
      : join_(join), summary_(summary), count_(count), sids_decide_(sids_decide) {}

  std::string tree(const Expr& root) {
    expression(root, documents(), 1);
    std::string text;
    for (const std::string& each : lines_) text += each + "\n";
    return text;
  }

 private:
  double nodes_on(const std::vector<PathId>& paths) const {
    double total = 0;
    for (const PathId path : paths) total += static_cast<double>(count_(path));
    return total;
  }

  // Whether one of the paths, which are in order of id, lies below another.
  bool nests(const std::vector<PathId>& paths) const {
    const auto is_listed = [&paths](PathId path) { return std::ranges::binary_search(paths, path); };
    return std::ranges::any_of(summary_.step(paths, {Axis::kAncestor}), is_listed);
  }

  Estimate documents() const { return {{kDocumentPath}, nodes_on({kDocumentPath})}; }

  std::size_t line(int depth, const std::string& text) {
    lines_.push_back(std::string(2 * static_cast<std::size_t>(depth), ' ') + abridge(text));
    return lines_.size() - 1;
  }

  void annotate(std::size_t line, const std::string& how, const Estimate& estimate) {
    const auto rows = static_cast<std::int64_t>(std::ceil(estimate.rows));
    lines_[line] += "  (" + how + (how.empty() ? "" : ", ") + "~" + std::to_string(rows) +
                    (rows == 1 ? " row)" : " rows)");
  }

  Estimate expression(const Expr& expr, const Estimate& context, int depth) {
    switch (expr.op) {
      case Op::kLiteral: line(depth, to_string(expr)); return {};
      case Op::kContext: annotate(line(depth, "context"), "", context); return context;
      case Op::kRoot: annotate(line(depth, "root"), "", documents()); return documents();
      case Op::kPath: return path(expr, context, depth);
      case Op::kFilter:
        line(depth, "filter");
        return predicates(expr.predicates, expression(expr.args[0], context, depth + 1), 1, depth + 1);
      case Op::kMap:
        line(depth, "for each node");
        return expression(expr.args[1], each_of(expression(expr.args[0], context, depth + 1)), depth + 1);
      default: return operation(expr, context, depth);
    }
  }

  static std::string label(const Expr& expr) {
    if (expr.op == Op::kCall) return std::string(function_name(expr.function)) + "()";
    if (expr.op == Op::kNegate) return "negate";
    if (expr.op == Op::kUnion) return "union";
    const std::string symbol(binary_operator(expr.op)->text);
    return expr.is_comparison() ? symbol + " as " + describe_type({.type = expr.compared_as}) : symbol;
  }

  Estimate operation(const Expr& expr, const Estimate& context, int depth) {
    const std::size_t head = line(depth, label(expr));
    Estimate all;
    for (const Expr& arg : expr.args) {
      const Estimate part = expression(arg, context, depth + 1);
      all.paths.insert(all.paths.end(), part.paths.begin(), part.paths.end());
      all.rows += part.rows;
    }
    if (expr.type != ValueType::kNodeSet) return {};
    if (expr.is_call(Function::kId)) {
      all = {summary_.step({kDocumentPath}, {Axis::kDescendant, {NodeType::kElement}}),
             std::max(all.rows, 1.0)};
    }
    std::ranges::sort(all.paths);
    all.paths.erase(std::unique(all.paths.begin(), all.paths.end()), all.paths.end());
    all.rows = std::min(all.rows, nodes_on(all.paths));
    annotate(head, "", all);
    return all;
  }

  Estimate path(const Expr& expr, const Estimate& context, int depth) {
    const Op origin = expr.args[0].op;
    Estimate nodes = origin == Op::kRoot ? documents() : context;
    if (origin == Op::kRoot || origin == Op::kContext) {
      annotate(line(depth, origin == Op::kRoot ? "path from the root" : "path from the context"), "", nodes);
    } else {
      line(depth, "path");
      nodes = expression(expr.args[0], context, depth + 1);
    }
    std::vector<std::string> joins;
    for (std::size_t i = 0; i < expr.steps.size(); ++i) {
      const Step& step = expr.steps[i];
      nodes.kind.are_region = nodes.kind.are_region || !nests(nodes.paths);
      if (i == joins.size())
        add_joins(joins, std::span(expr.steps).subspan(i), join_, nodes.kind, sids_decide_);
      const double origins = nodes.rows;
      nodes = after(step, nodes);
      annotate(line(depth + 1, to_string(static_cast<const AxisStep&>(step))), joins[i], nodes);
      nodes = predicates(step.predicates, nodes, origins, depth + 2);
    }
    return nodes;
  }

  // Nodes are taken to be spread evenly: a share of the origins reaches that share of the targets.
  Estimate after(const AxisStep& step, const Estimate& from) const {
    Estimate to{summary_.step(from.paths, step)};
    to.kind = {from.kind.are_region && is_downward(step.axis), from.kind.are_lifted};
    const double origins = nodes_on(from.paths);
    if (origins == 0) return to;
    to.rows = nodes_on(to.paths);
    if (step.axis == Axis::kNamespace) {
      to.rows = from.rows * static_cast<double>(to.paths.size());
    } else if (step.axis == Axis::kParent) {
      to.rows = std::min(to.rows, from.rows);
    } else if (step.axis != Axis::kFollowing && step.axis != Axis::kPreceding) {
      to.rows *= std::min(from.rows / origins, 1.0);
    }
    if (!is_downward(step.axis) && from.rows == 0) to.rows = 0;
    return to;
  }

  Estimate predicates(const std::vector<Predicate>& list, Estimate nodes, double origins, int depth) {
    for (const Predicate& predicate : list) {
      const std::size_t head = line(depth, to_string(predicate));
      if (const std::optional<Window>& window = predicate.window) {
        const auto width = static_cast<double>(std::max<std::int64_t>(window->last - window->first + 1, 0));
        nodes.rows = std::min(nodes.rows, origins * width);
        annotate(head, "window", nodes);
      } else {
        expression(predicate.test, each_of(nodes), depth + 1);
        nodes.rows *= predicate.test.op == Op::kEqual ? kEqualityShare : kOtherShare;
        annotate(head, predicate.is_positional ? "numbered" : "set at a time", nodes);
      }
      nodes.kind.are_region = false;
    }
    return nodes;
  }

  JoinMethod join_;
  const PathSummary& summary_;
  const PathCounter& count_;
  const SidCheck& sids_decide_;
  std::vector<std::string> lines_;
};

}  // namespace

std::string explain(const Plan& plan, JoinMethod join, const PathSummary& summary, const PathCounter& count,
                    const SidCheck& sids_decide) {
  std::string text = "xpath: " + abridge(plan.xpath) + "\njoin: " + std::string(join_name(join)) + "\n";
  text += plan.rewrites.empty() ? "rewrites: none\n" : "rewrites:\n";
  for (const AppliedRule& applied : plan.rewrites) {
    text += "  " + applied.rule + ": " + applied.before + "\n    => " + applied.after + "\n";
  }
  return text + "plan, giving " + describe_type(plan.root) + ":\n" +
         Explainer(join, summary, count, sids_decide).tree(plan.root);
}

}  // namespace xpart
