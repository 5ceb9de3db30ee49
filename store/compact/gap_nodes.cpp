#include "store/compact/gap_nodes.h"

#include <numeric>

#include "store/compact/index_gaps.h"

namespace xpart {

GapNodes::GapNodes(NodeList nodes, std::vector<bool> has_blocks, StoredBlocks stored)
    : nodes_(std::move(nodes)), has_blocks_(std::move(has_blocks)), stored_(std::move(stored)) {}

void GapNodes::list_rare_paths(std::vector<PathId>& paths, NodeList& nodes) const {
  // Passing over this many nodes costs as much as looking into one path.
  constexpr std::size_t kNodesPerLook = 256;
  if (paths.size() * kNodesPerLook < nodes_.size()) return;
  std::vector<bool> is_wanted(has_blocks_.size());
  std::erase_if(paths, [&](PathId path) {
    return static_cast<bool>(is_wanted[path] = path > kAlwaysIndexedPaths && !has_blocks_[path]);
  });
  for_each_index(nodes_.size(), [&](std::size_t i) {
    if (is_wanted[nodes_[i].path()]) nodes.push_back(nodes_[i]);
  });
}

void GapNodes::sort_by_path() {
  Buffer<std::uint32_t> order(nodes_.size());
  Buffer<std::uint32_t> starts(has_blocks_.size() + 1);
  for (const Node& node : nodes_) ++starts[node.path()];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (std::size_t i = nodes_.size(); i-- > 0;)
    order[--starts[nodes_[i].path()]] = static_cast<std::uint32_t>(i);
  listing_of_ = Buffer<std::uint32_t>(has_blocks_.size());
  order_ = std::move(order);
  starts_ = std::move(starts);
}

template <class Item>
const Item* GapNodes::keep(const std::vector<Item>& items) {
  Item* kept = std::pmr::polymorphic_allocator<Item>(&memory_).allocate(items.size());
  std::uninitialized_copy(items.begin(), items.end(), kept);
  return kept;
}

const GapNodes::Listing& GapNodes::listing(PathId path) {
  // Each use of a block copies its nodes.
  constexpr std::uint32_t kNodesPerBlock = 64;
  if (starts_.empty()) sort_by_path();
  if (listing_of_[path] != 0) return listings_[listing_of_[path]];
  const std::span<const BlockHeader> stored =
      has_blocks_[path] ? stored_(path) : std::span<const BlockHeader>();
  headers_.clear();
  places_.clear();
  std::size_t next = 0;
  const auto add_stored_up_to = [&](Pre pre) {
    for (; next < stored.size() && stored[next].first <= pre; ++next) {
      headers_.push_back(stored[next]);
      places_.push_back(~static_cast<std::int64_t>(next));
    }
  };
  for (std::uint32_t place = starts_[path]; place < starts_[path + 1]; ++place) {
    const Node& node = nodes_[order_[place]];
    add_stored_up_to(node.pre());
    if (!headers_.empty() && node.pre() <= headers_.back().last) continue;
    if (headers_.empty() || places_.back() < 0 || headers_.back().count == kNodesPerBlock) {
      headers_.push_back({path, 0, node.pre()});
      places_.push_back(place);
    }
    ++headers_.back().count;
    headers_.back().last = node.last();
  }
  add_stored_up_to(kMaxPre);
  listings_.push_back({{keep(headers_), headers_.size()}, keep(places_)});
  listing_of_[path] = static_cast<std::uint32_t>(listings_.size() - 1);
  return listings_.back();
}

std::optional<std::size_t> GapNodes::stored_place(PathId path, std::size_t block) {
  const std::int64_t place = listing(path).places[block];
  return place < 0 ? std::optional<std::size_t>(~place) : std::nullopt;
}

NodeList GapNodes::nodes(PathId path, std::size_t block) {
  const Listing& own = listing(path);
  NodeList nodes(own.headers[block].count);
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = nodes_[order_[own.places[block] + i]];
  return nodes;
}

}  // namespace xpart
