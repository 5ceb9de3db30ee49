#include "engine/functions/item_functions.h"

#include <cmath>

#include "base/text.h"
#include "engine/functions/aggregates.h"
#include "engine/functions/conversion.h"
#include "engine/functions/function_table.h"
#include "engine/relations/iterations.h"
#include "engine/relations/range_minimum.h"
#include "engine/relations/relation.h"
#include "engine/sequences/boxing.h"
#include "engine/values/value_places.h"

namespace xpart {
namespace {

using Indexes = Buffer<std::uint32_t>;

template <class NumberOf>
Column number_ranges(const Relation& relation, ValueType type, NumberOf number_of) {
  Column column{type, {}, Buffer<double>(relation.size())};
  for_each_index(relation.size(), [&](std::size_t i) { column.numbers[i] = number_of(relation.ranges[i]); });
  return column;
}

// At most one item for each iteration: the one at its index, unless that is kNoIndex.
Relation pick(const Column& items, const Indexes& indexes) {
  Indexes present;
  present.reserve(indexes.size());
  Buffer<Range> ranges(indexes.size());
  for (std::size_t i = 0; i < indexes.size(); ++i) {
    pace(i);
    if (indexes[i] == kNoIndex) continue;
    if (present.empty() || present.back() != indexes[i]) present.push_back(indexes[i]);
    const auto end = static_cast<std::uint32_t>(present.size());
    ranges[i] = {end - 1, end};
  }
  return {std::move(ranges), std::make_shared<const Column>(items.gather(present))};
}

Indexes first_indexes(const Relation& relation) {
  Indexes indexes(relation.size());
  std::transform(relation.ranges.begin(), relation.ranges.end(), indexes.begin(),
                 [](Range range) { return range.size() > 0 ? range.begin : kNoIndex; });
  return indexes;
}

// `describe(label)` of each iteration's first node.
template <class Describe>
Column describe_first(Operands& call, Describe describe) {
  const Relation firsts = first_of_each(call.relation(0));
  Column names{ValueType::kString};
  for (const Node& node : firsts.nodes()) names.strings.push_back(describe(call.run().summary().label(node)));
  return names.gather(first_indexes(firsts));
}

Column convert_first(Operands& call, ValueType type) {
  if (call.is_column(0)) return convert(call.run(), call.column(0), type);
  const Relation firsts = first_of_each(call.relation(0));
  return convert(call.run(), *firsts.items, type).gather(first_indexes(firsts));
}

Relation extreme_items(Run& run, const Relation& relation, bool least) {
  const bool strings = relation.items->type == ValueType::kString;
  const Relation values = convert_items(run, relation, strings ? ValueType::kString : ValueType::kNumber);
  const Column& items = *values.items;
  return pick(items, best_of_ranges(values, [&](std::uint32_t a, std::uint32_t b) {
                if (strings)
                  return least ? items.strings[a] < items.strings[b] : items.strings[a] > items.strings[b];
                const double x = items.numbers[a];
                return std::isnan(x) || (least ? x < items.numbers[b] : x > items.numbers[b]);
              }));
}

// XPath 3.1 adds to nothing, which a negative zero stands for.
Column sum_items(Run& run, const Relation& relation, double start = 0) {
  const Relation values = convert_items(run, in_order(run, relation), ValueType::kNumber);
  const Buffer<double>& numbers = values.items->numbers;
  // A range that extends the one before it, as in a running total, carries on from that sum.
  Range summed;
  double sum = start;
  return number_ranges(values, ValueType::kNumber, [&](Range range) {
    if (range.begin != summed.begin || range.end < summed.end) {
      summed = {range.begin, range.begin};
      sum = start;
    }
    run.spend(range.end - summed.end);
    for (; summed.end < range.end; ++summed.end) sum += numbers[summed.end];
    return sum;
  });
}

Relation average_items(Run& run, const Relation& relation) {
  const Relation ordered = in_order(run, relation);
  Column means = sum_items(run, ordered);
  Indexes indexes(ordered.size(), kNoIndex);
  for (std::uint32_t i = 0; i < ordered.size(); ++i) {
    if (ordered.ranges[i].size() == 0) continue;
    means.numbers[i] /= ordered.ranges[i].size();
    indexes[i] = i;
  }
  return pick(means, indexes);
}

template <class Value, class AreSame>
Relation keep_first_of_each(Run& run, const Relation& values, const Buffer<Value>& items, AreSame are_same) {
  constexpr std::size_t kWorkPerProbe = 8;
  Indexes kept;
  Buffer<Range> ranges(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Range range = values.ranges[i];
    if (i > 0 && range == values.ranges[i - 1]) {
      ranges[i] = ranges[i - 1];
      continue;
    }
    SlotTable<std::uint32_t> seen(range.size());
    ranges[i].begin = static_cast<std::uint32_t>(kept.size());
    for (std::uint32_t item = range.begin; item < range.end; ++item) {
      run.spend(kWorkPerProbe);
      const Value& value = items[item];
      std::uint32_t& slot = seen.find(std::equal_to<>()(value, value) ? hash_of(value) : 0,
                                      [&](std::uint32_t other) { return are_same(items[other - 1], value); });
      if (slot != 0) continue;
      slot = item + 1;
      kept.push_back(item);
    }
    require_item_count(kept.size());
    ranges[i].end = static_cast<std::uint32_t>(kept.size());
  }
  return {std::move(ranges), std::make_shared<const Column>(values.items->gather(kept))};
}

Relation distinct_items(Run& run, const Relation& relation) {
  const Relation values =
      relation.items->nodes ? convert_items(run, in_order(run, relation), ValueType::kString) : relation;
  const Column& items = *values.items;
  if (items.type == ValueType::kString)
    return keep_first_of_each(run, values, items.strings, std::equal_to<>());
  // Here NaN equals NaN, and the two zeros are one.
  return keep_first_of_each(run, values, items.numbers,
                            [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); });
}

}  // namespace

Relation convert_items(Run& run, const Relation& relation, ValueType type) {
  if (relation.items->type == type) return relation;
  Relation converted = compact(relation);
  converted.items = std::make_shared<const Column>(convert(run, *converted.items, type));
  return converted;
}

Relation first_of_each(const Relation& relation) {
  const NodeList* nodes = relation.items->nodes.get();
  if (nodes == nullptr) return pick(*relation.items, first_indexes(relation));
  return pick(*relation.items, best_of_ranges(relation, [nodes](std::uint32_t a, std::uint32_t b) {
    return (*nodes)[a] < (*nodes)[b];
  }));
}

Operand bodies::string_join(Operands& call) {
  Run& run = call.run();
  const Relation& relation = call.relation(0);
  const Column& separators = call.column(1);
  const Relation values = convert_items(run, in_order(run, relation), ValueType::kString);
  const Column between = convert(run, separators, ValueType::kString);
  Column joined{
      ValueType::kString, {}, {}, Buffer<std::string_view>(common_size(values.size(), between.size()))};
  StringArena arena;
  for (std::size_t i = 0; i < joined.size(); ++i) {
    const Range range = values.range(i);
    if (i > 0 && range == values.range(i - 1) && between.size() == 1) {
      joined.strings[i] = joined.strings[i - 1];
      continue;
    }
    for (std::uint32_t item = range.begin; item < range.end; ++item) {
      pace(item);
      if (item > range.begin) arena.append(between.string(i));
      arena.append(values.items->strings[item]);
    }
    joined.strings[i] = arena.finish();
    run.spend(range.size());
  }
  arena.give_to(joined);
  return joined;
}

Operand bodies::count(Operands& call) {
  if (call.is_set(0)) return Column::of_numbers({static_cast<double>(call.set(0).size(call.run()))});
  const Relation& relation = call.relation(0);
  const auto size_of = [](Range range) { return range.size(); };
  return number_ranges(relation.unique ? relation : in_order(call.run(), relation), ValueType::kNumber,
                       size_of);
}

Operand bodies::boolean(Operands& call) {
  if (call.is_column(0)) return convert(call.run(), call.column(0), ValueType::kBoolean);
  return number_ranges(call.relation(0), ValueType::kBoolean, [](Range range) { return range.size() > 0; });
}

Operand bodies::string(Operands& call) { return convert_first(call, ValueType::kString); }
Operand bodies::number(Operands& call) { return convert_first(call, ValueType::kNumber); }

Operand bodies::name(Operands& call) {
  return describe_first(call, [](const PathLabel& label) { return label.name; });
}

Operand bodies::local_name(Operands& call) {
  return describe_first(call, [](const PathLabel& label) { return local_part_of(label.name); });
}

Operand bodies::namespace_uri(Operands& call) {
  return describe_first(call, [](const PathLabel& label) { return label.uri; });
}

// With a second operand, which is the sum of no items, it gives items.
Operand bodies::sum(Operands& call) {
  Run& run = call.run();
  if (call.size() == 1) return sum_items(run, call.relation(0));
  if (call.type(0) != ValueType::kNumber) return sum_of_atoms(call);
  const Relation& terms = call.relation(0);
  const Relation sums = boxed(run, Relation::each(sum_items(run, terms, -0.0)));
  const Relation zeros = atomized(run, call.relation(1));
  Relation both = concatenation(run, {sums, zeros});
  for (std::size_t i = 0; i < both.size(); ++i)
    both.ranges[i] = slice(both.ranges[i], terms.range(i).size() > 0 ? Window{1, 1} : Window{2}, false);
  return both;
}

Operand bodies::avg(Operands& call) {
  return call.type(0) == ValueType::kItem ? average_of_atoms(call)
                                          : average_items(call.run(), call.relation(0));
}

Operand bodies::min(Operands& call) {
  return call.type(0) == ValueType::kItem ? extreme_of_atoms(call, true)
                                          : extreme_items(call.run(), call.relation(0), true);
}

Operand bodies::max(Operands& call) {
  return call.type(0) == ValueType::kItem ? extreme_of_atoms(call, false)
                                          : extreme_items(call.run(), call.relation(0), false);
}

Operand bodies::distinct_values(Operands& call) {
  return call.type(0) == ValueType::kItem ? distinct_atoms(call)
                                          : distinct_items(call.run(), call.relation(0));
}

}  // namespace xpart
