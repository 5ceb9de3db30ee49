// Searching a sorted range for something that is likely to be near its start.
#pragma once

#include <algorithm>
#include <iterator>

namespace xpart {

// std::partition_point, at a cost logarithmic in the distance moved rather than in the size of the range
// (Bentley and Yao, "An Almost Optimal Algorithm for Unbounded Searching", 1976).
template <class Iterator, class IsBefore>
inline Iterator gallop(Iterator first, Iterator last, IsBefore is_before) {
  constexpr int kSingleSteps = 8;
  for (int i = 0; i < kSingleSteps; ++i, ++first) {
    if (first == last || !is_before(*first)) return first;
  }
  std::ptrdiff_t stride = kSingleSteps;
  for (; stride < last - first && is_before(first[stride]); stride *= 2) first += stride;
  return std::partition_point(first, first + std::min(stride, last - first), is_before);
}

}  // namespace xpart
