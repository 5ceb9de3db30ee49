// The best item of each of many ranges, at a cost that stays near linear however much they overlap.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "engine/relations/column.h"
#include "engine/sets/merge.h"

namespace xpart {

// Gives the index of an item that no other is `better(a, b)` than, by index; kNoIndex for an empty range.
template <class Better>
Buffer<std::uint32_t> best_of_ranges(const Relation& relation, Better better) {
  constexpr std::uint32_t kShortRange = 32;
  const auto best = [&](std::uint32_t a, std::uint32_t b) { return a == kNoIndex || better(b, a) ? b : a; };
  const std::size_t count = relation.items->size();
  Buffer<std::uint32_t> tree;  // a segment tree, built for the first long range
  const auto best_of_long = [&](Range range) {
    if (tree.empty()) {
      tree.resize(2 * count);
      std::iota(tree.begin() + static_cast<std::ptrdiff_t>(count), tree.end(), 0);
      for (std::size_t i = count - 1; i > 0; pace(--i)) tree[i] = best(tree[2 * i], tree[2 * i + 1]);
    }
    std::uint32_t found = kNoIndex;
    for (std::size_t low = range.begin + count, high = range.end + count; low < high; low /= 2, high /= 2) {
      if (low % 2 == 1) found = best(found, tree[low++]);
      if (high % 2 == 1) found = best(found, tree[--high]);
    }
    return found;
  };
  Buffer<std::uint32_t> found(relation.size(), kNoIndex);
  for (std::size_t i = 0; i < found.size(); ++i) {
    pace(i);
    const Range range = relation.ranges[i];
    if (range.size() > kShortRange && relation.size() > 1) {
      found[i] = i > 0 && range == relation.ranges[i - 1] ? found[i - 1] : best_of_long(range);
    } else {
      for (std::uint32_t item = range.begin; item < range.end; ++item) found[i] = best(found[i], item);
    }
  }
  return found;
}

}  // namespace xpart
