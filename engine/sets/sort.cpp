#include "engine/sets/sort.h"

#include <algorithm>
#include <bit>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define XPART_WITH_POPCNT __attribute__((target_clones("popcnt", "default")))
#else
#define XPART_WITH_POPCNT
#endif

namespace xpart {
namespace {

constexpr std::size_t kFewNodes = 128;
// Past this, clearing and counting the bitmap costs more than comparing.
constexpr std::size_t kMaxWordsPerNode = 24;

// Each Pre is marked in a bitmap. The number of marks before a node's own is then its place.
struct Ranks {
  Pre lowest;
  Buffer<std::uint64_t> marks;
  Buffer<std::uint32_t> marks_before;  // each word

  std::uint64_t bit_of(const Node& node) const { return node.pre() - lowest; }
};

// GCC 12 lets no exception out of a cloned function, so these two are paced from outside.
XPART_WITH_POPCNT std::uint32_t count_marks(Ranks& ranks) {
  std::uint32_t total = 0;
  for (std::size_t word = 0; word < ranks.marks.size(); ++word) {
    ranks.marks_before[word] = total;
    total += std::popcount(ranks.marks[word]);
  }
  return total;
}

XPART_WITH_POPCNT void place_by_rank(std::span<const Node> nodes, const Ranks& ranks, NodeList& sorted) {
  for (const Node& node : nodes) {
    const std::uint64_t bit = ranks.bit_of(node);
    const std::uint64_t below = ranks.marks[bit / 64] & ((std::uint64_t{1} << bit % 64) - 1);
    sorted[ranks.marks_before[bit / 64] + std::popcount(below)] = node;
  }
}

bool sort_by_rank(NodeList& nodes) {
  if (nodes.size() < kFewNodes || nodes.size() > UINT32_MAX) return false;
  Pre lowest = kMaxPre;
  Pre highest = 0;
  PathId declarations = 0;
  for_each_index(nodes.size(), [&](std::size_t i) {
    lowest = std::min(lowest, nodes[i].pre());
    highest = std::max(highest, nodes[i].pre());
    declarations |= nodes[i].declaration();
  });
  const std::size_t words = (highest - lowest) / 64 + 1;
  if (declarations != 0 || words > nodes.size() * kMaxWordsPerNode) return false;
  Ranks ranks{lowest, Buffer<std::uint64_t>(words), Buffer<std::uint32_t>(words)};
  for_each_index(nodes.size(), [&](std::size_t i) {
    const std::uint64_t bit = ranks.bit_of(nodes[i]);
    ranks.marks[bit / 64] |= std::uint64_t{1} << bit % 64;
  });
  NodeList sorted(count_marks(ranks));
  in_strides(nodes.size(), [&](std::size_t begin, std::size_t end) {
    place_by_rank(std::span(nodes).subspan(begin, end - begin), ranks, sorted);
  });
  nodes.swap(sorted);
  return true;
}

}  // namespace

void sort_nodes(NodeList& nodes) {
  const auto out_of_order = [](const Node& a, const Node& b) { return !(a < b); };
  if (std::adjacent_find(nodes.begin(), nodes.end(), out_of_order) == nodes.end() || sort_by_rank(nodes))
    return;
  // A merge sort gains from the sorted runs that each path contributes.
  if (nodes.size() < kFewNodes) {
    std::sort(nodes.begin(), nodes.end());
  } else {
    paced_stable_sort(nodes);
  }
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

}  // namespace xpart
