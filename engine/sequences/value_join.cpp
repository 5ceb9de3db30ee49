#include "engine/sequences/value_join.h"

#include <cmath>

#include "base/error.h"
#include "engine/relations/iterations.h"
#include "engine/relations/relation.h"
#include "engine/sequences/item_comparison.h"
#include "engine/values/comparison.h"
#include "engine/values/value_places.h"

namespace xpart {
namespace {

// `keys` are in the order of the items that have them, which are their `owners`.
template <class Value>
Relation hash_join(Run& run, const Relation& candidates, const Origins& owners, const Buffer<Value>& keys,
                   const Relation& probes, const Buffer<Value>& probe_values) {
  const ValuePlaces<Value> table(keys);
  const auto owner_of = [&owners](std::uint32_t place) { return owners[place]; };
  return pick_items(run, *candidates.items, candidates.size(),
                    [&](std::size_t i, Buffer<std::uint32_t>& found) {
                      const Range allowed = candidates.ranges[i];
                      const Range own = allowed.size() > 0 ? probes.range(i) : Range{};
                      const auto first = std::ssize(found);
                      for (std::uint32_t probe = own.begin; probe < own.end; ++probe) {
                        const std::span<const std::uint32_t> places = table.places_of(probe_values[probe]);
                        for (auto place = std::ranges::lower_bound(places, allowed.begin, {}, owner_of);
                             place != places.end() && owners[*place] < allowed.end; ++place) {
                          found.push_back(owners[*place]);
                        }
                        require_item_count(found.size());
                      }
                      run.spend(own.size());
                      if (own.size() > 1) paced_sort(std::span(found).subspan(first));
                      found.erase(std::unique(found.begin() + first, found.end()), found.end());
                    });
}

template <class Matches>
Relation nested_loop_join(Run& run, const Relation& candidates, Matches matches) {
  return pick_items(run, *candidates.items, candidates.size(),
                    [&](std::size_t i, Buffer<std::uint32_t>& found) {
                      const Range range = candidates.ranges[i];
                      for (std::uint32_t item = range.begin; item < range.end; ++item) {
                        if (matches(item, i)) found.push_back(item);
                      }
                      run.spend(range.size());
                    });
}

// A range of nodes may be in any order. Once they are sorted by key, each iteration has a range of that one
// list.
Relation sorted_join(const Relation& candidates, const Column& keys, Op op, const Column& probes) {
  Buffer<std::uint32_t> order;
  for (std::uint32_t item = 0; item < keys.size(); ++item) {
    if (!std::isnan(keys.numbers[item])) order.push_back(item);
  }
  const double sign = is_less(op) ? 1 : -1;
  paced_sort(order, [&](std::uint32_t item) { return sign * keys.numbers[item]; });
  Buffer<Range> ranges(candidates.size());
  with_comparison(op, [&](auto holds) {
    for (std::size_t i = 0; i < ranges.size(); ++i) {
      pace(i);
      if (candidates.ranges[i].size() == 0) continue;
      const auto matches = [&](std::uint32_t item) { return holds(keys.numbers[item], probes.number(i)); };
      ranges[i].end =
          static_cast<std::uint32_t>(std::ranges::partition_point(order, matches) - order.begin());
    }
  });
  return Relation::of_nodes(std::move(ranges), candidates.items->gather(order).nodes, candidates.unique);
}

Relation order_join(Run& run, const Relation& candidates, const Relation& keys, Op op,
                    const Relation& probes) {
  const Column key = extremes(keys, is_less(op));
  const Column probe = extremes(probes, !is_less(op));
  const auto has_all_or_none = [&](Range range) { return range.size() == 0 || range.size() == key.size(); };
  if (candidates.items->nodes && std::ranges::all_of(candidates.ranges, has_all_or_none))
    return sorted_join(candidates, key, op, probe);
  return with_comparison(op, [&](auto holds) {
    return nested_loop_join(run, candidates, [&](std::uint32_t item, std::size_t i) {
      return holds(key.numbers[item], probe.number(i));
    });
  });
}

}  // namespace

Relation join_by_value(Run& run, const Relation& candidates, const Relation& keys, Op op,
                       const Relation& probes) {
  if (candidates.items->size() == 0 || candidates.size() == 0) return candidates;
  require_size(probes.size(), candidates.size());
  const ValueType type = keys.items->type;
  if (type != probes.items->type || type == ValueType::kNodeSet || op == Op::kNotEqual ||
      (op != Op::kEqual && type != ValueType::kNumber)) {
    throw Error("xpart_join cannot compare these operands so");
  }
  const Relation by_item = filled(keys, candidates.items->size());
  if (op != Op::kEqual) return order_join(run, candidates, by_item, op, probes);

  const Origins owners = origins_of_pairs(by_item);
  const auto join = [&](const Column& key, const Column& probe) {
    return key.type == ValueType::kString
               ? hash_join(run, candidates, owners, key.strings, probes, probe.strings)
               : hash_join(run, candidates, owners, key.numbers, probes, probe.numbers);
  };
  const Relation each_key = pairs_of(by_item);
  if (type != ValueType::kItem) return join(*each_key.items, *probes.items);
  if (const auto typed = comparable_keys(op, *each_key.items, *probes.items))
    return join(typed->first, typed->second);
  return nested_loop_join(run, candidates, [&](std::uint32_t item, std::size_t i) {
    return any_pair_compares(run, op, items_in(by_item, item), items_in(probes, i));
  });
}

}  // namespace xpart
