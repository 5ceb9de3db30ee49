#include "store/path_cursor.h"

#include "base/error.h"

namespace xpart {

bool PathCursor::seek_block(Pre pre) {
  const auto from = blocks_.begin() + (pre > ceiling_ ? static_cast<std::ptrdiff_t>(block_) : 0);
  const auto found =
      gallop(from, blocks_.end(), [pre](const BlockHeader& block) { return block.last < pre; });
  if (found == blocks_.end()) return false;
  const std::size_t block = found - blocks_.begin();
  if (!nodes_ || block != block_) nodes_ = source_->block_nodes(path_, block);
  block_ = block;
  end_ = nodes_->data() + nodes_->size();
  at_ = nodes_->data();
  if (at_->last() < pre)
    at_ = std::partition_point(at_, end_, [pre](const Node& node) { return node.last() < pre; });
  floor_ = pre;
  ceiling_ = found->last;
  return true;
}

void PathCursor::report_missing(Pre pre) const {
  throw Error::corrupt("the index has no " + source_->summary().text(path_) + " at node " +
                       std::to_string(pre));
}

std::int64_t count_nodes(NodeSource& source, PathId path) {
  std::int64_t count = 0;
  for (const BlockHeader& block : source.blocks(path)) count += block.count;
  return count;
}

}  // namespace xpart
