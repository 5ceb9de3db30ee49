// Moves over the nodes of one path. It decodes only the blocks that it lands in.
#pragma once

#include <memory>
#include <span>

#include "base/search.h"
#include "store/node_source.h"

namespace xpart {

class PathCursor {
 public:
  PathCursor(NodeSource& source, PathId path) : source_(&source), path_(path), blocks_(source.blocks(path)) {}

  // Goes to the first node whose subtree ends at or after `pre`, if there is one. A short move forward
  // costs least.
  bool seek(Pre pre) {
    if (pre < floor_ || pre > ceiling_) return seek_block(pre);
    floor_ = pre;
    at_ = gallop(at_, end_, [pre](const Node& node) { return node.last() < pre; });
    return true;
  }
  // Goes to the node that is, or contains, the row `pre`. The caller knows that this path has one.
  const Node& seek_around(Pre pre) {
    if (!seek(pre) || at_->pre() > pre) report_missing(pre);
    return *at_;
  }

  // These need a seek that succeeded.
  const Node& node() const { return *at_; }
  std::span<const Node> rest_of_block() const { return {at_, end_}; }
  std::size_t block() const { return block_; }
  std::size_t place() const { return at_ - nodes_->data(); }

 private:
  bool seek_block(Pre pre);
  [[noreturn]] void report_missing(Pre pre) const;

  NodeSource* source_;
  PathId path_;
  std::span<const BlockHeader> blocks_;
  std::size_t block_ = 0;
  std::shared_ptr<const NodeList> nodes_;
  const Node* at_ = nullptr;
  const Node* end_ = nullptr;
  // A seek between these ends at or after at_, within this block.
  Pre floor_ = 1;
  Pre ceiling_ = 0;
};

// How many nodes a path has.
std::int64_t count_nodes(NodeSource& source, PathId path);

}  // namespace xpart
