// The conversions and checks that the resolver spells out. Each comment gives the operands after the first,
// which is the items.
#include "base/error.h"
#include "engine/atomic/cast.h"
#include "engine/atomic/item_text.h"
#include "engine/atomic/operations.h"
#include "engine/functions/function_table.h"
#include "engine/functions/item_call.h"
#include "engine/functions/item_functions.h"
#include "engine/functions/type_operands.h"
#include "engine/relations/iterations.h"
#include "engine/values/node_values.h"

namespace xpart {
namespace {

// The function conversion rules (XPath 3.1, section 3.1.5.2). A loose value is simply cast.
Item coerce_atom(const Item& atom, ItemType type, std::string_view user, StringArena& arena) {
  if (atom.is(type)) return atom;
  if (adapts(atom)) return cast_untyped(atom, type, arena);
  const bool is_promoted = type == ItemType::kDouble
                               ? atom.is(ItemType::kNumeric)
                               : type == ItemType::kString && atom.type() == ItemType::kAnyUri;
  if (is_promoted || atom.is_loose()) return cast(atom, type, arena);
  throw Error::in_query("XPTY0004", std::string(user) + " needs an " + describe(type) + ", but is given " +
                                        describe(atom) + "; cast it first");
}

bool effective_truth(std::span<const Item> items) {
  if (items.empty() || items[0].is_node()) return !items.empty();
  const Item& first = items[0];
  if (items.size() == 1 &&
      (is_stringlike(first.type()) || first.is(ItemType::kNumeric) || first.is(ItemType::kBoolean)))
    return truth_of(first);
  throw Error::in_query("FORG0006", (items.size() > 1 ? "a sequence that starts with " : "") +
                                        describe(first) +
                                        " is neither true nor false; use exists(), or `some`");
}

bool is_at_position(const Item& number, double position) {
  return number.is_floating() ? number.number() == position
                              : std::is_eq(number.decimal() <=> Decimal{static_cast<Int128>(position)});
}

}  // namespace

// The type that the numbers or strings stand for.
Operand bodies::box(Operands& call) {
  const ItemType type = type_operand(call, 1);
  return boxed(call.run(), call.relation(0), type, is_stringlike(type) ? type : ItemType::kString);
}

// `string`, `number` or `boolean`.
Operand bodies::unbox(Operands& call) {
  return convert_items(call.run(), in_order(call.run(), call.relation(0)), value_type_named(call.word(1)));
}

// The code of the error for an atomic value, and who needs the nodes.
Operand bodies::as_nodes(Operands& call) {
  Relation used = compact(boxed(call.run(), call.relation(0)));
  for (const Item& item : used.items->items) {
    if (!item.is_node())
      throw Error::in_query(call.word(1),
                            std::string(call.word(2)) + " needs nodes, but is given " + describe(item));
  }
  return Relation::of(std::move(used.ranges), nodes_among(*used.items));
}

// Whether text that is no number gives NaN.
Operand bodies::as_doubles(Operands& call) {
  Relation used = compact(in_order(call.run(), call.relation(0)));
  const bool gives_nan = call.numbers(1).size() == 1 && call.numbers(1).number(0) != 0;
  Column numbers = double_values(call.run(), used.nodes(), gives_nan);
  return Relation::of(std::move(used.ranges), std::move(numbers));
}

Operand bodies::loosen(Operands& call) {
  return ItemCall(call, 1, ItemCall::kItems).replace_each([](const Item& item) { return item.loosened(); });
}

// An occurrence, and who needs it.
Operand bodies::counted(Operands& call) {
  const Relation& given = call.relation(0);
  Relation relation = given.unique ? given : in_order(call.run(), given);
  require_occurrence(relation, occurrence_operand(call, 1), call.word(2));
  return relation;
}

// An atomic type, an occurrence, and who needs them.
Operand bodies::coerce(Operands& call) {
  const ItemType type = type_operand(call, 1);
  const std::string_view user = call.word(3);
  require_occurrence(in_order(call.run(), call.relation(0)), occurrence_operand(call, 2), user);
  ItemCall each(call, 1);
  return each.replace_each([&](const Item& atom) { return coerce_atom(atom, type, user, each.arena()); });
}

// In a predicate, the position, which a number must be.
Operand bodies::truth(Operands& call) {
  ItemCall each(call, ItemCall::kAll, ItemCall::kItems);
  return each.scalars(ValueType::kBoolean, [&](std::size_t i) {
    const std::span<const Item> items = each.items(0, i);
    const auto passes = [&](const Item& item) {
      return each.count() > 1 && item.is(ItemType::kNumeric) ? is_at_position(item, each.one(1, i).number())
                                                             : truth_of(item);
    };
    if (!items.empty() && items[0].is_loose()) return Item::of_boolean(std::ranges::any_of(items, passes));
    return Item::of_boolean(effective_truth(items) && passes(items[0]));
  });
}

// Nodes are put in document order, without repeats.
Operand bodies::path_result(Operands& call) {
  const Relation all = boxed(call.run(), call.relation(0));
  const auto node_at = [&](std::uint32_t item) { return all.items->items[item].node().order(); };
  return pick_items(call.run(), *all.items, all.size(), [&](std::size_t i, Buffer<std::uint32_t>& indexes) {
    const std::span<const Item> items = items_in(all, i);
    append_indexes(all.ranges[i], indexes);
    if (std::ranges::none_of(items, &Item::is_node)) return;
    if (!std::ranges::all_of(items, &Item::is_node))
      throw Error::in_query("XPTY0018", "a step gives both nodes and atomic values; write ! in place of /");
    const auto own = indexes.end() - std::ssize(items);
    paced_sort(std::span(own, indexes.end()), node_at);
    indexes.erase(std::unique(own, indexes.end(),
                              [&](std::uint32_t a, std::uint32_t b) { return node_at(a) == node_at(b); }),
                  indexes.end());
  });
}

}  // namespace xpart
