#include "engine/relations/iterations.h"

#include <algorithm>

#include "base/error.h"
#include "engine/relations/relation.h"
#include "engine/sets/merge.h"

namespace xpart {
namespace {

Column joined(const std::vector<const Column*>& columns) {
  Column all{columns[0]->type};
  NodeList nodes;
  for (const Column* column : columns) {
    if (column->type != all.type) throw Error("the operands of an xpart_ function have different types");
    require_item_count(nodes.size() + all.numbers.size() + all.strings.size() + column->size());
    require_item_count(all.items.size() + column->items.size(), kMaxSequenceItems);
    if (column->nodes) nodes.append(*column->nodes);
    all.numbers.append(column->numbers);
    all.strings.append(column->strings);
    all.items.append(column->items);
    all.owners.insert(all.owners.end(), column->owners.begin(), column->owners.end());
  }
  all.drop_repeated_owners();
  if (all.type == ValueType::kNodeSet) return Column::of_nodes(share(std::move(nodes)));
  return all;
}

Range moved_by(Range range, std::size_t offset) {
  return {static_cast<std::uint32_t>(range.begin + offset), static_cast<std::uint32_t>(range.end + offset)};
}

// Calls `take(iteration, truth, its number in that branch)`. A branch of size 1 stands for all.
template <class Take>
void merge_branches(std::size_t iterations, const Column& truths, std::size_t chosen, std::size_t otherwise,
                    Take take) {
  const std::size_t count = iterations_where(iterations, truths, true).size();
  if (count > 0) require_size(chosen, count);
  if (count < iterations) require_size(otherwise, iterations - count);
  std::size_t next[2] = {};
  for (std::size_t i = 0; i < iterations; ++i) {
    pace(i);
    const bool truth = truths.number(i) != 0;
    take(i, truth, (truth ? chosen : otherwise) == 1 ? 0 : next[truth ? 1 : 0]++);
  }
}

std::span<const Node> nodes_in(const Relation& relation, std::size_t iteration) {
  const Range range = relation.range(iteration);
  return std::span(relation.nodes()).subspan(range.begin, range.size());
}

}  // namespace

Origins origins_in(const Column& column, std::size_t outer_iterations) {
  Origins origins(column.numbers.size());
  for (std::size_t i = 0; i < origins.size(); ++i) {
    pace(i);
    if (!(column.numbers[i] >= 0 && column.numbers[i] < static_cast<double>(outer_iterations)))
      throw Error("an xpart_ function was given an iteration that does not exist");
    origins[i] = static_cast<std::uint32_t>(column.numbers[i]);
  }
  return origins;
}

Column column_of(const Origins& origins) {
  Buffer<double> numbers(origins.size());
  for_each_index(origins.size(), [&](std::size_t i) { numbers[i] = origins[i]; });
  return Column::of_numbers(std::move(numbers));
}

Origins origins_of_pairs(const Relation& relation) {
  std::size_t pairs = 0;
  for (const Range range : relation.ranges) pairs += range.size();
  require_item_count(pairs);
  Origins origins;
  origins.reserve(pairs);
  WorkMeter meter;
  for (std::uint32_t i = 0; i < relation.size(); ++i) {
    origins.insert(origins.end(), relation.ranges[i].size(), i);
    meter.add(1 + relation.ranges[i].size());
  }
  return origins;
}

Origins iterations_where(std::size_t iterations, const Column& truths, bool wanted) {
  require_item_count(iterations);
  if (iterations > 0) require_size(truths.size(), iterations);
  Origins origins;
  for_each_index(iterations, [&](std::uint32_t i) {
    if ((truths.number(i) != 0) == wanted) origins.push_back(i);
  });
  return origins;
}

Origins used_origins(Origins origins) {
  origins.erase(std::unique(origins.begin(), origins.end()), origins.end());
  return origins;
}

Origins places_among_used(Origins origins) {
  std::uint32_t place = 0;
  for (std::size_t i = 0; i < origins.size(); ++i) {
    pace(i);
    const bool is_last_of_its_kind = i + 1 < origins.size() && origins[i + 1] != origins[i];
    origins[i] = place;
    place += is_last_of_its_kind ? 1 : 0;
  }
  return origins;
}

Operand repeat(Run& run, const Operand& operand, const Column& origins) {
  if (const auto* column = std::get_if<Column>(&operand)) {
    if (column->size() == 1 && origins.size() > 0) return *column;
    return column->gather(origins_in(origins, column->size()));
  }
  if (std::holds_alternative<NodeSet>(operand) && origins.size() > 0) return operand;
  const Relation relation = as_relation(run, operand);
  if (relation.size() == 1 && origins.size() > 0) return relation;
  const Origins outer = origins_in(origins, relation.size());
  Relation repeated{Buffer<Range>(outer.size()), relation.items, relation.unique};
  for_each_index(outer.size(), [&](std::size_t i) { repeated.ranges[i] = relation.ranges[outer[i]]; });
  return repeated;
}

Relation filled(Relation relation, std::size_t iterations) {
  require_item_count(iterations);
  if (iterations > 0) require_size(relation.size(), iterations);
  relation.ranges.resize(iterations, relation.size() == 1 ? Range(relation.ranges[0]) : Range{});
  return relation;
}

Column choose(std::size_t iterations, const Column& truths, const Column& chosen, const Column& otherwise) {
  Buffer<std::uint32_t> indexes(iterations);
  merge_branches(iterations, truths, chosen.size(), otherwise.size(),
                 [&](std::size_t i, bool truth, std::size_t nth) {
                   indexes[i] = static_cast<std::uint32_t>(truth ? nth : chosen.size() + nth);
                 });
  return joined({&chosen, &otherwise}).gather(indexes);
}

Relation choose(std::size_t iterations, const Column& truths, const Relation& chosen,
                const Relation& otherwise) {
  const std::size_t offset = chosen.items->size();
  Relation both = offset == 0 ? otherwise : chosen;
  if (offset > 0 && otherwise.items->size() > 0)
    both = Relation::of({}, joined({chosen.items.get(), otherwise.items.get()}));
  both.ranges.resize(iterations);
  merge_branches(iterations, truths, chosen.size(), otherwise.size(),
                 [&](std::size_t i, bool truth, std::size_t nth) {
                   both.ranges[i] = truth ? chosen.ranges[nth] : moved_by(otherwise.ranges[nth], offset);
                 });
  return both;
}

Relation concatenation(Run& run, const std::vector<Relation>& parts) {
  std::size_t iterations = 1;
  std::vector<const Column*> columns;
  for (const Relation& part : parts) {
    iterations = common_size(iterations, part.size());
    columns.push_back(part.items.get());
  }
  return pick_items(run, joined(columns), iterations, [&](std::size_t i, Buffer<std::uint32_t>& indexes) {
    std::size_t offset = 0;
    for (const Relation& part : parts) {
      require_item_count(indexes.size() + part.range(i).size());
      append_indexes(moved_by(part.range(i), offset), indexes);
      offset += part.items->size();
    }
  });
}

Relation common_nodes(Run& run, const Relation& a, const Relation& b, bool are_in_both) {
  if (are_in_both && a.size() == 1 && b.size() != 1) return common_nodes(run, b, a, true);
  if (b.size() == 1) {
    const NodeList others = nodes_of(b).list(run);
    return restrict_to(a, are_in_both ? others : subtract(nodes_of(a).list(run), others));
  }
  const Relation left = in_order(run, a);
  const Relation right = in_order(run, b);
  return pick_items(
      run, *left.items, common_size(a.size(), b.size()), [&](std::size_t i, Buffer<std::uint32_t>& indexes) {
        const std::span<const Node> own = nodes_in(left, i);
        const std::span<const Node> others = nodes_in(right, i);
        const bool walks_others = are_in_both && others.size() < own.size();
        for (const Node& node : walks_others ? others : own) {
          const std::span<const Node> searched = walks_others ? own : others;
          const auto found = std::lower_bound(searched.begin(), searched.end(), node);
          if ((found != searched.end() && *found == node) == are_in_both)
            indexes.push_back(
                static_cast<std::uint32_t>((walks_others ? &*found : &node) - left.nodes().data()));
        }
        run.spend(walks_others ? others.size() : own.size());
      });
}

Relation group_by_parent(Run& run, const Relation& children, const Relation& parents) {
  require_size(children.size(), parents.size());
  std::vector<std::pair<std::uint32_t, std::uint32_t>> members;  // a pair of `parents`, and a child
  std::uint32_t pairs = 0;
  for (std::size_t i = 0; i < parents.size(); ++i) {
    const std::span<const Node> upper = nodes_in(parents, i);
    const std::span<const Node> lower = nodes_in(children, i);
    std::uint32_t child = children.range(i).begin;
    for (const std::uint32_t parent :
         ancestor_indexes(run.summary(), {upper.begin(), upper.end()}, {lower.begin(), lower.end()}, 1)) {
      if (parent != kNoIndex) members.emplace_back(pairs + parent, child);
      ++child;
    }
    require_item_count(members.size());
    require_item_count(pairs += upper.size());
    run.spend(lower.size());
  }
  paced_sort(members);
  auto next = members.begin();
  return pick_items(run, *children.items, pairs, [&](std::size_t pair, Buffer<std::uint32_t>& indexes) {
    for (; next != members.end() && next->first == pair; ++next) indexes.push_back(next->second);
  });
}

}  // namespace xpart
