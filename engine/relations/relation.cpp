// A relation is a list of items, and a range of it for each iteration. In <r><a/><b/><a/><b/><b/></r>,
// following-sibling::b from each `a` is this, with nodes by their Pre:
//
//   items   4 6 7
//   ranges  [0, 3) for the `a` at 3, [1, 3) for that at 5
//
//   slice() to [1]         ranges [0, 1) [1, 2)                       the items stay as they are
//   restrict_to({4, 7})    items 4 7, ranges [0, 2) [1, 2)            each end moves by what went before it
//   pairs_of()             items 4 6 7 6 7, an iteration for each     the only one that lists the pairs
//   pair_positions()       1 2 3 1 2
#include "engine/relations/relation.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "engine/sets/merge.h"
#include "engine/sets/sort.h"

namespace xpart {
namespace {

using Indexes = Buffer<std::uint32_t>;

std::uint32_t index_of_end(const auto& list) {
  require_item_count(list.size());
  return static_cast<std::uint32_t>(list.size());
}

// Builds a relation of nodes from `fill(iteration, nodes)`. An iteration for which `repeats` holds shares the
// range of the one before.
template <class Repeats, class Fill>
Relation build_sorted(Run& run, std::size_t iterations, Repeats repeats, Fill fill) {
  Buffer<Range> ranges(iterations);
  NodeList items;
  NodeList own;
  for (std::size_t i = 0; i < iterations; ++i) {
    pace(i);
    if (i > 0 && repeats(i)) {
      ranges[i] = ranges[i - 1];
      continue;
    }
    own.clear();
    fill(i, own);
    run.spend(own.size());
    sort_nodes(own);
    ranges[i].begin = index_of_end(items);
    require_item_count(items.size() + own.size());
    items.append(own);
    ranges[i].end = index_of_end(items);
  }
  return Relation::of_nodes(std::move(ranges), share(std::move(items)), false);
}

void append_range(const Relation& relation, std::size_t iteration, NodeList& nodes) {
  const Range range = relation.range(iteration);
  nodes.insert(nodes.end(), relation.nodes().begin() + range.begin, relation.nodes().begin() + range.end);
}

bool is_in_order(const Relation& relation) {
  const NodeList& nodes = relation.nodes();
  // How far the ascending run that starts at each item goes.
  Indexes run_ends(nodes.size() + 1, index_of_end(nodes));
  for (std::size_t i = nodes.size(); i-- > 1; pace(i))
    run_ends[i - 1] = nodes[i - 1] < nodes[i] ? run_ends[i] : i;
  return std::all_of(relation.ranges.begin(), relation.ranges.end(),
                     [&](Range range) { return range.end <= run_ends[range.begin]; });
}

// Keeps the items for which `keep(index)` holds, and moves each range to match.
template <class Keep>
Relation keep_items(const Relation& relation, Keep keep) {
  const std::size_t count = relation.items->size();
  Indexes kept(count + 1);
  Indexes kept_before(count + 1);
  for_each_index(count, [&](std::uint32_t i) {
    kept[kept_before[i]] = i;
    kept_before[i + 1] = kept_before[i] + (keep(i) ? 1 : 0);
  });
  if (kept_before[count] == count) return relation;
  kept.resize(kept_before[count]);
  Relation result{relation.ranges, std::make_shared<const Column>(relation.items->gather(kept)),
                  relation.unique};
  for (Range& range : result.ranges) range = {kept_before[range.begin], kept_before[range.end]};
  return result;
}

// Whether each range starts where the one before it ends, and they cover all the items.
bool tiles(const Relation& relation) {
  std::uint32_t next = 0;
  for (const Range range : relation.ranges) {
    if (range.begin != std::exchange(next, range.end)) return false;
  }
  return next == relation.items->size();
}

// For each node, its index in the sorted `list`, or kNoIndex.
Indexes indexes_in(const NodeList& list, const NodeList& nodes) {
  Indexes indexes(nodes.size());
  auto at = list.begin();
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    pace(i);
    const auto is_before = [&](const Node& node) { return node < nodes[i]; };
    const bool goes_back = i > 0 && nodes[i] < nodes[i - 1];
    at = goes_back ? std::partition_point(list.begin(), at, is_before) : gallop(at, list.end(), is_before);
    indexes[i] =
        at != list.end() && *at == nodes[i] ? static_cast<std::uint32_t>(at - list.begin()) : kNoIndex;
  }
  return indexes;
}

// For each iteration, the one range that is the union of `parts` over its items; nothing if some iteration's
// union has a gap, or if finding out would cost more than a few passes.
std::optional<Buffer<Range>> joined_ranges(const Relation& relation, const Buffer<Range>& parts) {
  constexpr std::size_t kMaxPasses = 8;
  std::size_t budget = kMaxPasses * (parts.size() + relation.size());
  Buffer<Range> joined(relation.size());
  WorkMeter meter;
  for (std::size_t i = 0; i < relation.size(); ++i) {
    const Range range = relation.ranges[i];
    if (i > 0 && range == relation.ranges[i - 1]) {
      joined[i] = joined[i - 1];
      continue;
    }
    if (range.size() > budget) return std::nullopt;
    meter.add(1 + range.size());
    budget -= range.size();
    Range& hull = joined[i];
    for (const Range part : std::span(parts).subspan(range.begin, range.size())) {
      if (part.size() == 0) continue;
      if (hull.size() == 0) hull = part;
      if (part.begin > hull.end || part.end < hull.begin) return std::nullopt;
      hull = {std::min(hull.begin, part.begin), std::max(hull.end, part.end)};
    }
  }
  return joined;
}

// Lays `parts`, which are ranges of `items`, end to end. Each of `ranges` names consecutive parts.
Relation concatenate(Buffer<Range> ranges, const Buffer<Range>& parts, const Column& items) {
  Indexes starts(parts.size() + 1);
  for_each_index(parts.size(), [&](std::size_t i) {
    require_item_count(std::size_t{starts[i]} + parts[i].size());
    starts[i + 1] = starts[i] + parts[i].size();
  });
  Indexes indexes(starts.back());
  WorkMeter meter;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    std::iota(indexes.begin() + starts[i], indexes.begin() + starts[i + 1], parts[i].begin);
    meter.add(1 + parts[i].size());
  }
  for (Range& range : ranges) range = {starts[range.begin], starts[range.end]};
  return {std::move(ranges), std::make_shared<const Column>(items.gather(indexes))};
}

bool any_overlap(const Buffer<Range>& parts, std::size_t item_count) {
  Buffer<char> taken(item_count);
  for (const Range part : parts) {
    for (std::uint32_t i = part.begin; i < part.end; ++i) {
      if (std::exchange(taken[i], 1) != 0) return true;
    }
  }
  return false;
}

// One operand of a union, placed in the merged list of both operands' items.
struct Placed {
  Indexes places;
  Indexes own_before;  // how many of its items before each are not the other operand's too

  Placed(const NodeList& own, const NodeList& other, const NodeList& merged)
      : places(indexes_in(merged, own)), own_before(1) {
    for (const std::uint32_t shared : indexes_in(other, own))
      own_before.push_back(own_before.back() + (shared == kNoIndex ? 1 : 0));
  }
  Range span(Range range) const {
    return range.size() == 0 ? Range{} : Range{places[range.begin], places[range.end - 1] + 1};
  }
  std::uint32_t own_in(Range range) const { return own_before[range.end] - own_before[range.begin]; }
};

// The union as ranges of the merged items, if no iteration's has a gap, as with two names on one axis.
std::optional<Relation> unite_as_ranges(const Relation& a, const Relation& b) {
  const auto ascends = [](const NodeList& nodes) {
    return std::adjacent_find(nodes.begin(), nodes.end(), std::not_fn(std::less<>())) == nodes.end();
  };
  if (!ascends(a.nodes()) || !ascends(b.nodes())) return std::nullopt;
  NodeList merged = unite(a.nodes(), b.nodes());
  const Placed left(a.nodes(), b.nodes(), merged);
  const Placed right(b.nodes(), a.nodes(), merged);
  Buffer<Range> ranges(common_size(a.size(), b.size()));
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    pace(i);
    const Range x = left.span(a.range(i));
    const Range y = right.span(b.range(i));
    ranges[i] = x.size() == 0   ? y
                : y.size() == 0 ? x
                                : Range{std::min(x.begin, y.begin), std::max(x.end, y.end)};
    const std::uint32_t surely_covered =
        std::max(a.range(i).size() + right.own_in(b.range(i)), b.range(i).size() + left.own_in(a.range(i)));
    if (surely_covered != ranges[i].size()) return std::nullopt;
  }
  return Relation::of_nodes(std::move(ranges), share(std::move(merged)), true);
}

// Which pairs belong to each iteration.
Buffer<Range> pair_ranges(const Relation& relation) {
  Buffer<Range> ranges(relation.size());
  std::uint32_t pairs = 0;
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    pace(i);
    ranges[i] = {pairs, pairs + relation.ranges[i].size()};
    require_item_count(pairs = ranges[i].end);
  }
  return ranges;
}

std::size_t count_pairs(const Buffer<Range>& ranges) { return ranges.empty() ? 0 : ranges.back().end; }

// An item for each pair, in ranges that tile.
Relation expand(const Relation& relation) {
  if (tiles(relation)) return relation;
  Buffer<Range> singles(relation.size());
  for (std::uint32_t i = 0; i < singles.size(); ++i) singles[i] = {i, i + 1};
  return concatenate(std::move(singles), relation.ranges, *relation.items);
}

template <class NumberOf>
Column number_pairs(const Relation& relation, NumberOf number_of) {
  Buffer<double> numbers;
  numbers.reserve(count_pairs(pair_ranges(relation)));
  for (const Range range : relation.ranges) {
    for (std::uint32_t i = 0; i < range.size(); ++i) numbers.push_back(number_of(i, range.size()));
  }
  return Column::of_numbers(std::move(numbers));
}

}  // namespace

Relation in_order(Run& run, Relation relation) {
  if (relation.items->type != ValueType::kNodeSet || is_in_order(relation)) return relation;
  return build_sorted(
      run, relation.size(), [&](std::size_t i) { return relation.ranges[i] == relation.ranges[i - 1]; },
      [&](std::size_t i, NodeList& nodes) { append_range(relation, i, nodes); });
}

Relation compact(const Relation& relation) {
  if (tiles(relation)) return relation;
  Buffer<std::int32_t> changes(relation.items->size() + 1);
  for_each_index(relation.size(), [&](std::size_t i) {
    ++changes[relation.ranges[i].begin];
    --changes[relation.ranges[i].end];
  });
  std::int32_t covering = 0;
  return keep_items(relation, [&](std::size_t i) { return (covering += changes[i]) > 0; });
}

NodeSet nodes_of(const Relation& relation) {
  NodeList nodes = compact(relation).nodes();
  sort_nodes(nodes);
  return NodeSet(std::move(nodes));
}

Relation compose(Run& run, const Relation& relation, const NodeList& middle, const Relation& onward) {
  require_size(onward.size(), middle.size());
  // Repeated nodes would multiply from step to step.
  const Relation first = relation.unique ? relation : in_order(run, relation);
  const Indexes places = indexes_in(middle, first.nodes());
  Buffer<Range> parts(places.size());
  for_each_index(places.size(), [&](std::size_t i) {
    if (places[i] != kNoIndex) parts[i] = onward.range(places[i]);
  });
  if (auto joined = joined_ranges(first, parts)) return {std::move(*joined), onward.items, onward.unique};
  Relation composed = concatenate(first.ranges, parts, *onward.items);
  composed.unique = onward.unique && !any_overlap(parts, onward.items->size());
  return composed;
}

Column spread(const Relation& relation, const NodeList& middle, const Column& values) {
  if (values.size() == 1) return values;
  require_size(values.size(), middle.size());
  return values.gather(indexes_in(middle, expand(relation).nodes()));
}

Relation unite(Run& run, const Relation& a, const Relation& b) {
  if (std::optional<Relation> shared = unite_as_ranges(a, b)) return std::move(*shared);
  return build_sorted(
      run, common_size(a.size(), b.size()),
      [&](std::size_t i) { return a.range(i) == a.range(i - 1) && b.range(i) == b.range(i - 1); },
      [&](std::size_t i, NodeList& nodes) {
        append_range(a, i, nodes);
        append_range(b, i, nodes);
      });
}

Relation restrict_to(const Relation& relation, const NodeList& allowed) {
  const Indexes places = indexes_in(allowed, relation.nodes());
  return keep_items(relation, [&](std::size_t i) { return places[i] != kNoIndex; });
}

Relation keep_shared_items(const Relation& relation, const Column& truths) {
  require_size(truths.size(), relation.items->size());
  return keep_items(relation, [&](std::size_t i) { return truths.number(i) != 0; });
}

Range slice(Range range, const Window& window, bool reverse) {
  const std::int64_t size = range.size();
  const auto skipped = static_cast<std::uint32_t>(std::clamp<std::int64_t>(window.first, 1, size + 1) - 1);
  const auto reached = static_cast<std::uint32_t>(std::clamp<std::int64_t>(window.last, skipped, size));
  if (reverse != window.from_end) return {range.end - reached, range.end - skipped};
  return {range.begin + skipped, range.begin + reached};
}

Relation pairs_of(const Relation& relation) { return Relation::each(*expand(relation).items); }

Column pair_positions(const Relation& relation, bool reverse) {
  return number_pairs(relation,
                      [reverse](std::uint32_t i, std::uint32_t size) { return reverse ? size - i : i + 1; });
}

Column pair_sizes(const Relation& relation) {
  return number_pairs(relation, [](std::uint32_t, std::uint32_t size) { return size; });
}

Relation keep_pairs(const Relation& relation, const Column& truths) {
  const Relation pairs = expand(relation);
  require_size(truths.size(), pairs.items->size());
  return keep_items(pairs, [&](std::size_t i) { return truths.number(i) != 0; });
}

Relation flatten(const Relation& relation, const Relation& results) {
  Buffer<Range> ranges = pair_ranges(relation);
  Buffer<Range> parts(count_pairs(ranges));
  require_size(results.size(), parts.size());
  for_each_index(parts.size(), [&](std::size_t i) { parts[i] = results.range(i); });
  return concatenate(std::move(ranges), parts, *results.items);
}

}  // namespace xpart
