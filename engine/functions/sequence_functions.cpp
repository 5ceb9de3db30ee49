// The functions that select and reorder items of any type.
#include <cmath>

#include "base/error.h"
#include "base/number.h"
#include "engine/atomic/item_text.h"
#include "engine/atomic/ordering.h"
#include "engine/functions/function_table.h"
#include "engine/functions/item_call.h"
#include "engine/relations/iterations.h"

namespace xpart {
namespace {

Relation ordered_items(Operands& call, std::size_t argument = 0) {
  return in_order(call.run(), call.relation(argument));
}

Relation slice_all(Operands& call, const Window& window) {
  Relation relation = ordered_items(call);
  for_each_index(relation.size(),
                 [&](std::size_t i) { relation.ranges[i] = slice(relation.ranges[i], window, false); });
  return relation;
}

// Where in `range` a position lies; one that is outside it, at the nearer end.
std::uint32_t place_of(Range range, double position) {
  return range.begin + static_cast<std::uint32_t>(std::clamp<double>(position - 1, 0, range.size()));
}

Relation require_count(Operands& call, Occurrence occurrence, const char* code, const char* wanted) {
  Relation relation = ordered_items(call);
  for (const Range range : relation.ranges) {
    if (!allows(occurrence, range.size()))
      throw Error::in_query(
          code, std::string(wanted) + ", but is given " + std::to_string(range.size()) + " items");
  }
  return relation;
}

// NaN comes first.
bool sorts_before(const Item& a, const Item& b) {
  return compare_values(Op::kLess, a, b) || (is_nan(a) && !is_nan(b));
}

}  // namespace

Operand bodies::head(Operands& call) { return slice_all(call, {1, 1}); }
Operand bodies::tail(Operands& call) { return slice_all(call, {2}); }

Operand bodies::subsequence(Operands& call) {
  const Column& starts = call.numbers(1);
  const Column* lengths = call.size() > 2 ? &call.numbers(2) : nullptr;
  Relation relation = ordered_items(call);
  const std::size_t size =
      common_size(common_size(relation.size(), starts.size()), lengths ? lengths->size() : 1);
  relation = filled(std::move(relation), size);
  for (std::size_t i = 0; i < size; ++i) {
    pace(i);
    const double first = round_half_up(starts.number(i));
    const double end =
        lengths ? first + round_half_up(lengths->number(i)) : std::numeric_limits<double>::infinity();
    Range& range = relation.ranges[i];
    range = first < end ? Range{place_of(range, first), place_of(range, end)} : Range{};
  }
  return relation;
}

Operand bodies::remove(Operands& call) {
  const Relation all = ordered_items(call);
  const Relation positions = boxed(call.run(), call.relation(1));
  return pick_items(call.run(), *all.items, common_size(all.size(), positions.size()),
                    [&](std::size_t i, auto& kept) {
                      const Range range = all.range(i);
                      const double position = only_item(positions, i).decimal().to_double();
                      append_indexes({range.begin, place_of(range, position)}, kept);
                      append_indexes({place_of(range, position + 1), range.end}, kept);
                    });
}

Operand bodies::insert_before(Operands& call) {
  const Relation positions = boxed(call.run(), call.relation(1));
  Relation before = filled(call.relation(0), common_size(call.relation(0).size(), positions.size()));
  Relation after = before;
  for (std::size_t i = 0; i < before.size(); ++i)
    before.ranges[i].end = after.ranges[i].begin =
        place_of(after.ranges[i], only_item(positions, i).decimal().to_double());
  return concatenation(call.run(), {before, call.relation(2), after});
}

// Each range stays a range once all the items are reversed.
Operand bodies::reverse(Operands& call) {
  const Relation& relation = call.relation(0);
  const auto count = static_cast<std::uint32_t>(relation.items->size());
  Buffer<std::uint32_t> indexes(count);
  for (std::uint32_t i = 0; i < count; ++i) indexes[i] = count - 1 - i;
  Relation reversed = Relation::of(relation.ranges, relation.items->gather(indexes));
  for (Range& range : reversed.ranges) range = {count - range.end, count - range.begin};
  return reversed;
}

Operand bodies::sort(Operands& call) {
  constexpr std::size_t kWorkPerComparison = 16;
  const Relation all = compact(ordered_items(call));
  const Relation keys = atomized(call.run(), all);
  const Buffer<Item>& atoms = keys.items->items;
  return pick_items(call.run(), *all.items, all.size(), [&](std::size_t i, Buffer<std::uint32_t>& indexes) {
    append_indexes(all.ranges[i], indexes);
    std::stable_sort(indexes.end() - all.ranges[i].size(), indexes.end(),
                     [&](std::uint32_t a, std::uint32_t b) {
                       call.run().spend(kWorkPerComparison);
                       return sorts_before(atoms.at(a), atoms.at(b));
                     });
  });
}

Operand bodies::index_of(Operands& call) {
  ItemCall each(call);
  return each.sequences(ValueType::kNumber, [&](std::size_t i, Buffer<Item>& positions) {
    const std::span<const Item> atoms = each.items(0, i);
    const Item& wanted = each.one(1, i);
    for (std::size_t place = 0; place < atoms.size(); ++place) {
      pace(place);
      if (are_equal(atoms[place], wanted)) positions.push_back(Item::of_integer(place + 1));
    }
    call.run().spend(atoms.size());
  });
}

Operand bodies::zero_or_one(Operands& call) {
  return require_count(call, Occurrence::kOptional, "FORG0003", "zero-or-one() takes at most one item");
}

Operand bodies::one_or_more(Operands& call) {
  return require_count(call, Occurrence::kSome, "FORG0004", "one-or-more() takes at least one item");
}

Operand bodies::exactly_one(Operands& call) {
  return require_count(call, Occurrence::kOne, "FORG0005", "exactly-one() takes one item");
}

Operand bodies::data(Operands& call) { return atomized(call.run(), call.relation(0)); }

Operand bodies::error(Operands& call) {
  ItemCall each(call, 2);
  return each.sequences(ValueType::kItem, [&](std::size_t i, Buffer<Item>&) {
    const Item* code = each.first(0, i);
    throw Error::in_query(code != nullptr ? item_text(*code) : "FOER0000",
                          std::string(each.text_or(1, i, "error() was called")));
  });
}

}  // namespace xpart
