// The hash table of an equijoin on strings or numbers.
#pragma once

#include <bit>
#include <numeric>

#include "base/scatter.h"
#include "base/slot_table.h"
#include "engine/relations/column.h"
#include "engine/sets/merge.h"

namespace xpart {

inline std::uint64_t hash_of(std::string_view text) { return hash_bytes(text); }
// Adding 0 makes the two zeros one.
inline std::uint64_t hash_of(double number) {
  // A whole number differs from the next only in its high bits.
  const auto bits = std::bit_cast<std::uint64_t>(number + 0.0);
  return scatter(bits ^ bits >> 32, 32);
}

// For each value, the places of the items that have it, ascending.
template <class Value>
class ValuePlaces {
  auto holds(const Value& value) const {
    return [&](std::uint32_t slot) { return items_[slot - 1] == value; };
  }

 public:
  explicit ValuePlaces(const Buffer<Value>& items)
      : items_(items), slots_(items.size()), starts_(items.size() + 1) {
    Buffer<std::uint32_t> groups(items.size(), kNoIndex);
    for (std::uint32_t i = 0; i < items.size(); ++i) {
      pace(i);
      // NaN equals nothing, so each would start a group of its own in one slot.
      if (!std::equal_to<>()(items[i], items[i])) continue;
      std::uint32_t& first = slots_.find(hash_of(items[i]), holds(items[i]));
      if (first == 0) first = i + 1;
      ++starts_[groups[i] = first - 1];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    places_.resize(starts_.back());
    for (std::size_t i = items.size(); i-- > 0; pace(i)) {
      if (groups[i] != kNoIndex) places_[--starts_[groups[i]]] = static_cast<std::uint32_t>(i);
    }
  }

  std::span<const std::uint32_t> places_of(const Value& value) const {
    const std::uint32_t first = slots_.find(hash_of(value), holds(value));
    if (first == 0) return {};
    return {places_.begin() + starts_[first - 1], places_.begin() + starts_[first]};
  }

  bool has(const Value& value, Range range) const {
    const std::span<const std::uint32_t> places = places_of(value);
    const auto place = std::ranges::lower_bound(places, range.begin);
    return place != places.end() && *place < range.end;
  }

 private:
  const Buffer<Value>& items_;
  SlotTable<std::uint32_t> slots_;  // the first item with a value, which names its group
  Buffer<std::uint32_t> starts_;    // by group, in places_
  Buffer<std::uint32_t> places_;
};

}  // namespace xpart
