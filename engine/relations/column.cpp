#include "engine/relations/column.h"

#include <algorithm>
#include <limits>

#include "base/error.h"
#include "engine/sets/merge.h"
#include "rewriter/xpath/limits.h"

namespace xpart {
namespace {

template <class Value>
Buffer<Value> gather_items(const Buffer<Value>& items, std::span<const std::uint32_t> indexes, Value none) {
  Buffer<Value> gathered(indexes.size());
  for_each_index(indexes.size(),
                 [&](std::size_t i) { gathered[i] = indexes[i] == kNoIndex ? none : items[indexes[i]]; });
  return gathered;
}

}  // namespace

void require_item_count(std::size_t count, std::size_t most) {
  if (count <= most) return;
  throw Error::in_query(kLimitCode, "this XPath needs more than " + std::to_string(most) +
                                        " intermediate items; narrow its context nodes or its ranges, or "
                                        "bound the axis with a position such as [1]");
}

Column Column::of_literal(const Literal& literal) {
  if (const auto* truth = std::get_if<bool>(&literal)) return of_booleans({*truth ? 1.0 : 0.0});
  if (const auto* number = std::get_if<double>(&literal)) return of_numbers({*number});
  const auto text = std::make_shared<const std::string>(std::get<std::string>(literal));
  return {ValueType::kString, {}, {}, {*text}, {text}};
}

Column Column::gather(std::span<const std::uint32_t> indexes) const {
  switch (type) {
    case ValueType::kNodeSet:
      return of_nodes(share(gather_items(*nodes, indexes, Node(0, 0, kDocumentPath))));
    case ValueType::kBoolean: return of_booleans(gather_items(numbers, indexes, 0.0));
    case ValueType::kNumber:
      return of_numbers(gather_items(numbers, indexes, std::numeric_limits<double>::quiet_NaN()));
    case ValueType::kItem:
      require_item_count(indexes.size(), kMaxSequenceItems);
      return {type, {}, {}, {}, owners, gather_items(items, indexes, Item())};
    default: return {type, {}, {}, gather_items(strings, indexes, std::string_view("")), owners};
  }
}

void Column::drop_repeated_owners() {
  std::ranges::sort(owners);
  owners.erase(std::unique(owners.begin(), owners.end()), owners.end());
}

void require_size(std::size_t size, std::size_t iterations) {
  if (size != iterations && size != 1) throw Error("the operands of an xpart_ function have different sizes");
}

std::size_t common_size(std::size_t a, std::size_t b) {
  if (a != 1) require_size(b, a);
  return a == 1 ? b : a;
}

const NodeList& Relation::nodes() const {
  if (items->type != ValueType::kNodeSet)
    throw Error("an xpart_ function was given values where it needs nodes");
  return *items->nodes;
}

Relation Relation::whole(Column items) {
  require_item_count(items.size());
  return {{{0, static_cast<std::uint32_t>(items.size())}}, std::make_shared<const Column>(std::move(items))};
}

Relation Relation::each(Column items) {
  require_item_count(items.size());
  Buffer<Range> ranges(items.size());
  for_each_index(ranges.size(), [&](std::uint32_t i) { ranges[i] = {i, i + 1}; });
  return {std::move(ranges), std::make_shared<const Column>(std::move(items))};
}

}  // namespace xpart
