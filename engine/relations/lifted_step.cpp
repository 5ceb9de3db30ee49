#include "engine/relations/lifted_step.h"

#include <algorithm>

#include "engine/relations/relation.h"
#include "engine/steps/ancestors.h"

namespace xpart {
namespace {

// Finds in a sorted list the index of the first node past an order. It is quickest if orders only grow.
class Finder {
 public:
  explicit Finder(std::span<const Node> nodes) : nodes_(nodes), at_(nodes.begin()) {}

  std::uint32_t first_after(std::int64_t order) {
    const auto is_before = [order](const Node& node) { return node.order() <= order; };
    const bool goes_back = at_ != nodes_.begin() && !is_before(at_[-1]);
    at_ = goes_back ? std::partition_point(nodes_.begin(), at_, is_before)
                    : gallop(at_, nodes_.end(), is_before);
    return static_cast<std::uint32_t>(at_ - nodes_.begin());
  }
  std::uint32_t first_from(const Node& node) { return first_after(node.order() - 1); }

 private:
  std::span<const Node> nodes_;
  std::span<const Node>::iterator at_;
};

template <class RangeOf>
Relation by_context(const NodeList& contexts, SharedNodes items, RangeOf range_of) {
  Buffer<Range> ranges(contexts.size());
  for (std::size_t i = 0; i < contexts.size(); ++i) ranges[i] = range_of(contexts[i], i);
  return Relation::of_nodes(std::move(ranges), std::move(items), true);
}

// A counting sort of the candidates by the one of `upper` that they lie below.
Relation group_below(Run& run, const NodeList& upper, const SharedNodes& candidates, std::uint32_t distance) {
  const Buffer<std::uint32_t> groups = ancestor_indexes(run.summary(), upper, *candidates, distance);
  Buffer<Range> ranges(upper.size());
  for (const std::uint32_t group : groups) {
    if (group != kNoIndex) ++ranges[group].end;
  }
  std::uint32_t total = 0;
  for (Range& range : ranges) {
    range = {total, total + range.end};
    total = range.end;
  }
  if (std::is_sorted(groups.begin(), groups.end()))
    return Relation::of_nodes(std::move(ranges), candidates, true);
  NodeList items(total);
  for (Range& range : ranges) range.end = range.begin;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (groups[i] != kNoIndex) items[ranges[groups[i]].end++] = (*candidates)[i];
  }
  return Relation::of_nodes(std::move(ranges), share(std::move(items)), true);
}

Relation relate_downward(Run& run, const NodeList& contexts, const NodeList& candidates, Axis axis) {
  // An attribute or a namespace node is no descendant, only its own self, so those go to the end.
  const auto stands_alone = [&](const Node& node) {
    const NodeType type = run.summary().type(node);
    return type == NodeType::kAttribute || type == NodeType::kNamespace;
  };
  NodeList list = candidates;
  const auto tree_size = static_cast<std::uint32_t>(
      std::stable_partition(list.begin(), list.end(), std::not_fn(stands_alone)) - list.begin());
  const SharedNodes items = share(std::move(list));
  const std::span<const Node> all = *items;
  Finder begins(all.first(tree_size));
  Finder ends = begins;
  Finder alone(all.subspan(tree_size));
  return by_context(contexts, items, [&](const Node& node, std::size_t) {
    if (axis != Axis::kDescendant && stands_alone(node)) {
      return Range{tree_size + alone.first_from(node), tree_size + alone.first_after(node.order())};
    }
    return Range{axis == Axis::kDescendant ? begins.first_after(node.order()) : begins.first_from(node),
                 ends.first_after(axis == Axis::kSelf ? node.order() : node.end_order())};
  });
}

// The candidates that are ancestors of one context after another, outermost first.
class OpenAncestors {
 public:
  explicit OpenAncestors(const NodeList& candidates) : candidates_(candidates) {}

  // Returns how many entries of the stack are as they were.
  std::size_t advance_to(const Node& node, bool or_self) {
    while (!stack_.empty() && candidates_[stack_.back()].end_order() < node.order()) stack_.pop_back();
    const std::size_t unchanged = stack_.size();
    const std::int64_t limit = node.order() - (or_self ? 0 : 1);
    for (; next_ < candidates_.size() && candidates_[next_].order() <= limit; ++next_) {
      if (candidates_[next_].end_order() >= node.order()) stack_.push_back(next_);
    }
    return unchanged;
  }
  const Buffer<std::uint32_t>& stack() const { return stack_; }
  std::uint32_t passed() const { return next_; }

 private:
  const NodeList& candidates_;
  Buffer<std::uint32_t> stack_;
  std::uint32_t next_ = 0;
};

// Contexts with the same ancestors, or with more below them, share one copy of the stack.
Relation relate_ancestors(Run& run, const NodeList& contexts, const NodeList& candidates, bool or_self,
                          const Window& window) {
  OpenAncestors open(candidates);
  NodeList items;
  Buffer<Range> ranges;
  const bool is_whole = window.first == 1 && window.last == Window::kUnbounded;
  std::uint32_t copy = 0;  // where in `items` the latest copy starts
  for (const Node& node : contexts) {
    const std::size_t unchanged = open.advance_to(node, or_self);
    const auto depth = static_cast<std::uint32_t>(open.stack().size());
    const Range kept = slice({0, depth}, window, true);
    const bool shares = is_whole && (unchanged == depth || items.size() == copy + unchanged);
    if (!shares) copy = static_cast<std::uint32_t>(items.size());
    const Range fresh = shares ? Range{static_cast<std::uint32_t>(unchanged), depth} : kept;
    for (std::uint32_t i = fresh.begin; i < fresh.end; ++i) items.push_back(candidates[open.stack()[i]]);
    require_item_count(items.size());
    run.spend(fresh.size());
    ranges.push_back({copy, copy + kept.size()});
  }
  return Relation::of_nodes(std::move(ranges), share(std::move(items)), false);
}

Relation relate_siblings(Run& run, const NodeList& contexts, const SharedNodes& candidates, bool following) {
  const NodeList parents = ancestors_at(run, *candidates, 1);
  Relation families = group_below(run, parents, candidates, 1);
  const NodeList& items = families.nodes();
  const Buffer<std::uint32_t> parent_of = ancestor_indexes(run.summary(), parents, contexts, 1);
  Buffer<Range> unvisited = families.ranges;
  return by_context(contexts, families.items->nodes, [&](const Node& node, std::size_t i) {
    if (parent_of[i] == kNoIndex || !is_child_type(run.summary().type(node))) return Range{};
    Range& rest = unvisited[parent_of[i]];
    while (rest.begin < rest.end && items[rest.begin].order() < node.order() + (following ? 1 : 0))
      ++rest.begin;
    return following ? rest : Range{families.ranges[parent_of[i]].begin, rest.begin};
  });
}

Relation relate_following(Run& run, const NodeList& contexts, const SharedNodes& candidates) {
  DocumentFinder document_of(run);
  Finder begins(*candidates);
  Finder ends(*candidates);
  return by_context(contexts, candidates, [&](const Node& node, std::size_t) {
    return Range{begins.first_after(node.end_order()), ends.first_after(document_of(node).end_order())};
  });
}

// In postorder, the nodes that precede a node come before all others.
Relation relate_preceding(Run& run, const NodeList& contexts, const SharedNodes& candidates) {
  SharedNodes items = candidates;
  if (any_nested(*candidates)) {
    NodeList by_end = *candidates;
    paced_sort(by_end, &Node::last);
    items = share(std::move(by_end));
  }
  DocumentFinder document_of(run);
  Range range;
  return by_context(contexts, items, [&](const Node& node, std::size_t) {
    const auto pass = [&](std::uint32_t& index, Pre pre) {
      while (index < items->size() && (*items)[index].last() < pre) ++index;
    };
    pass(range.begin, document_of(node).pre());
    pass(range.end, node.pre());
    return range;
  });
}

// Where candidates nest, the preceding nodes in document order are a range less the open ancestors.
Relation window_of_nested_preceding(Run& run, const NodeList& contexts, const NodeList& candidates,
                                    const Window& window) {
  DocumentFinder document_of(run);
  Finder documents(candidates);
  OpenAncestors open(candidates);
  NodeList items;
  Buffer<Range> ranges;
  for (const Node& node : contexts) {
    open.advance_to(node, false);
    const Buffer<std::uint32_t>& skipped = open.stack();
    const std::uint32_t first = documents.first_from(document_of(node));
    const Range kept =
        slice({first, open.passed() - static_cast<std::uint32_t>(skipped.size())}, window, true);
    require_item_count(items.size() + kept.size());
    ranges.push_back(
        {static_cast<std::uint32_t>(items.size()), static_cast<std::uint32_t>(items.size() + kept.size())});
    for (std::uint32_t rank = kept.begin; rank < kept.end; ++rank) {
      const auto comes_before = [&](const std::uint32_t& index) {
        return index - (&index - skipped.data()) <= rank;
      };
      items.push_back(candidates[rank + (std::partition_point(skipped.begin(), skipped.end(), comes_before) -
                                         skipped.begin())]);
    }
    run.spend(kept.size());
  }
  return Relation::of_nodes(std::move(ranges), share(std::move(items)), false);
}

Relation relate_whole_axis(Run& run, const NodeList& contexts, const SharedNodes& candidates, Hop hop) {
  switch (hop.axis) {
    case Axis::kChild:
    case Axis::kAttribute:
    case Axis::kNamespace: return group_below(run, contexts, candidates, hop.length);
    case Axis::kParent: {
      const Buffer<std::uint32_t> parents = ancestor_indexes(run.summary(), *candidates, contexts, 1);
      return by_context(contexts, candidates, [&](const Node&, std::size_t i) {
        return parents[i] == kNoIndex ? Range{} : Range{parents[i], parents[i] + 1};
      });
    }
    case Axis::kFollowingSibling: return relate_siblings(run, contexts, candidates, true);
    case Axis::kPrecedingSibling: return relate_siblings(run, contexts, candidates, false);
    case Axis::kFollowing: return relate_following(run, contexts, candidates);
    case Axis::kPreceding: return relate_preceding(run, contexts, candidates);
    default: return relate_downward(run, contexts, *candidates, hop.axis);
  }
}

}  // namespace

Column count_ancestors(const NodeList& contexts, const NodeList& candidates, bool or_self) {
  OpenAncestors open(candidates);
  Buffer<double> counts;
  for (const Node& node : contexts) {
    open.advance_to(node, or_self);
    counts.push_back(static_cast<double>(open.stack().size()));
  }
  return Column::of_numbers(std::move(counts));
}

Relation relate(Run& run, const NodeList& contexts, const SharedNodes& candidates, Hop hop,
                std::optional<Window> window) {
  require_item_count(std::max(contexts.size(), candidates->size()));
  run.spend(contexts.size() + candidates->size());
  if (is_ancestor_axis(hop.axis)) {
    return relate_ancestors(run, contexts, *candidates, hop.axis == Axis::kAncestorOrSelf,
                            window.value_or(Window{}));
  }
  if (window && hop.axis == Axis::kPreceding && any_nested(*candidates)) {
    return window_of_nested_preceding(run, contexts, *candidates, *window);
  }
  Relation related = relate_whole_axis(run, contexts, candidates, hop);
  if (window) {
    for (Range& range : related.ranges) range = slice(range, *window, is_reverse(hop.axis));
  }
  return related;
}

}  // namespace xpart
