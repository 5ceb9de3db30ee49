// The nodes that the gaps of the index leave out, sorted by path, and presented as blocks with no values
// among those that are stored.
#pragma once

#include <memory_resource>

#include "store/node_source.h"

namespace xpart {

class GapNodes {
 public:
  // Gives the stored blocks of a path.
  using StoredBlocks = std::function<std::span<const BlockHeader>(PathId)>;

  // `nodes` are all those of the gaps on the paths that may lack blocks, in document order. `has_blocks` says
  // for each path whether any of its blocks are stored.
  GapNodes(NodeList nodes, std::vector<bool> has_blocks, StoredBlocks stored);

  bool has_blocks(PathId path) const { return has_blocks_[path]; }
  // As NodeSource's.
  void list_rare_paths(std::vector<PathId>& paths, NodeList& nodes) const;
  std::span<const BlockHeader> blocks(PathId path) { return listing(path).headers; }
  // A block's place among the stored blocks of its path, if it is one.
  std::optional<std::size_t> stored_place(PathId path, std::size_t block);
  // For any other.
  NodeList nodes(PathId path, std::size_t block);

 private:
  struct Listing {
    std::span<const BlockHeader> headers;
    const std::int64_t*
        places;  // where its nodes start in order_; or the complement of a stored block's place
  };

  void sort_by_path();
  const Listing& listing(PathId path);
  template <class Item>
  const Item* keep(const std::vector<Item>& items);

  NodeList nodes_;
  std::vector<bool> has_blocks_;
  StoredBlocks stored_;
  Buffer<std::uint32_t> order_;   // of the nodes, by path
  Buffer<std::uint32_t> starts_;  // of each path, in order_
  // There may be a million, of one block each, so they are made on demand and share their memory.
  Buffer<std::uint32_t> listing_of_;
  std::vector<Listing> listings_ = {{}};
  std::pmr::monotonic_buffer_resource memory_;
  std::vector<BlockHeader> headers_;
  std::vector<std::int64_t> places_;
};

}  // namespace xpart
