// Runs a function of items down its operands.
#pragma once

#include "engine/relations/operand.h"
#include "engine/relations/relation.h"
#include "engine/sequences/boxing.h"
#include "engine/sequences/item_comparison.h"

namespace xpart {

// An item costs several times what a node does in a merge.
constexpr std::size_t kWorkPerItem = 8;

// Each result is computed as an item, and then held as `type`, which the plan chose. Its text may belong to
// the arguments or to arena().
class ItemCall {
 public:
  enum Taking { kAtoms, kItems };
  static constexpr std::size_t kAll = SIZE_MAX;

  // The first `count` operands are the arguments.
  explicit ItemCall(Operands& operands, std::size_t count = kAll, Taking taking = kAtoms);

  Run& run() const { return run_; }
  StringArena& arena() { return arena_; }
  std::size_t count() const { return arguments_.size(); }

  std::span<const Item> items(std::size_t argument, std::size_t iteration) const {
    if (argument >= count()) Item::refuse();
    return items_in(arguments_[argument], iteration);
  }
  // Null if there is none.
  const Item* first(std::size_t argument, std::size_t iteration) const {
    const std::span<const Item> all = items(argument, iteration);
    return all.empty() ? nullptr : all.data();
  }
  const Item& one(std::size_t argument, std::size_t iteration) const {
    return only_item(arguments_.at(argument), iteration);
  }
  // Of an argument that may be left out.
  std::string_view text_or(std::size_t argument, std::size_t iteration, std::string_view otherwise) const {
    return argument < count() ? one(argument, iteration).text() : otherwise;
  }

  // `write(iteration, items)` appends the results.
  Relation sequences(ValueType type, const std::function<void(std::size_t, Buffer<Item>&)>& write);
  // One result for each iteration.
  Column scalars(ValueType type, const std::function<Item(std::size_t)>& result);
  // No result where the first argument has no item; else that of `result(item, iteration)`.
  Relation map(ValueType type, const std::function<std::optional<Item>(const Item&, std::size_t)>& result);
  // Replaces each item of the first argument, once however many iterations share it.
  Relation replace_each(const std::function<Item(const Item&)>& replacement);

 private:
  Column finish(Buffer<Item> results, ValueType type);

  Run& run_;
  std::vector<Relation> arguments_;
  std::size_t size_ = 1;
  StringArena arena_;
};

inline Item string_item(std::string_view text) { return Item::of_text(ItemType::kString, text); }

}  // namespace xpart
