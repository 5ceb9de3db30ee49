#include "engine/functions/item_call.h"

namespace xpart {

ItemCall::ItemCall(Operands& operands, std::size_t count, Taking taking) : run_(operands.run()) {
  for (std::size_t i = 0; i < std::min(count, operands.size()); ++i) {
    const Relation& relation = operands.relation(i);
    arguments_.push_back(taking == kAtoms ? atomized(run_, relation) : boxed(run_, relation));
    size_ = common_size(size_, relation.size());
  }
}

Column ItemCall::finish(Buffer<Item> results, ValueType type) {
  Column column{.type = ValueType::kItem, .items = std::move(results)};
  if (type == ValueType::kItem || type == ValueType::kString) {
    for (const Relation& argument : arguments_)
      column.owners.insert(column.owners.end(), argument.items->owners.begin(), argument.items->owners.end());
    column.drop_repeated_owners();
    arena_.give_to(column);
  }
  return type == ValueType::kItem ? column : convert_boxed(run_, column, type);
}

Relation ItemCall::sequences(ValueType type, const std::function<void(std::size_t, Buffer<Item>&)>& write) {
  Buffer<Range> ranges(size_);
  Buffer<Item> results;
  results.reserve(size_);
  for (std::size_t i = 0; i < size_; ++i) {
    ranges[i].begin = static_cast<std::uint32_t>(results.size());
    write(i, results);
    require_item_count(results.size(), kMaxSequenceItems);
    ranges[i].end = static_cast<std::uint32_t>(results.size());
    run_.spend(kWorkPerItem * (1 + ranges[i].size()));
  }
  return Relation::of(std::move(ranges), finish(std::move(results), type));
}

Column ItemCall::scalars(ValueType type, const std::function<Item(std::size_t)>& result) {
  Buffer<Item> results(size_);
  for (std::size_t i = 0; i < size_; ++i) {
    results[i] = result(i);
    run_.spend(kWorkPerItem);
  }
  return finish(std::move(results), type);
}

Relation ItemCall::map(ValueType type,
                       const std::function<std::optional<Item>(const Item&, std::size_t)>& result) {
  return sequences(type, [&](std::size_t i, Buffer<Item>& results) {
    const Item* item = first(0, i);
    if (const std::optional<Item> mapped = item != nullptr ? result(*item, i) : std::nullopt)
      results.push_back(*mapped);
  });
}

Relation ItemCall::replace_each(const std::function<Item(const Item&)>& replacement) {
  Relation used = compact(arguments_.at(0));
  Buffer<Item> results;
  results.reserve(used.items->size());
  for (const Item& item : used.items->items) {
    results.push_back(replacement(item));
    run_.spend(kWorkPerItem);
  }
  return Relation::of(std::move(used.ranges), finish(std::move(results), ValueType::kItem));
}

}  // namespace xpart
