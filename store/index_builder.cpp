#include "store/index_builder.h"

#include <algorithm>
#include <utility>

namespace xpart {
namespace {

constexpr std::size_t kMaxBytesHeld = std::size_t{16} << 20;
// A builder, and the block that it becomes.
constexpr std::size_t kBytesPerPath = sizeof(BlockBuilder) + sizeof(PackedBlock);

}  // namespace

const ValueKey& KeyTracker::leaf(NodeType type, std::string_view value) {
  if (type != NodeType::kText) return other_ = ValueKey(value);
  content_ = content_ == Content::kEmpty ? Content::kOneText : Content::kMore;
  return text_ = ValueKey(value);
}

ValueKey KeyTracker::close() {
  switch (std::exchange(content_, Content::kMore)) {
    case Content::kEmpty: return ValueKey("");
    case Content::kOneText: return text_;
    default: return {};
  }
}

void IndexBuilder::add(const Node& node, std::string_view key, std::vector<PackedBlock>& full) {
  const PathId path = node.path();
  if (path >= by_path_.size()) by_path_.resize(path + 1);
  if (!by_path_[path]) {
    by_path_[path] = std::make_unique<BlockBuilder>();
    started_.push_back(path);
    bytes_held_ += kBytesPerPath;
  }
  BlockBuilder& builder = *by_path_[path];
  bytes_held_ -= builder.bytes_held();
  builder.add(node, key);
  if (builder.count() == block_size_) full.push_back(builder.finish());
  bytes_held_ += builder.bytes_held();
  if (bytes_held_ > kMaxBytesHeld) flush(full);
}

void IndexBuilder::flush(std::vector<PackedBlock>& blocks) {
  std::sort(started_.begin(), started_.end());
  for (const PathId path : started_) {
    if (by_path_[path]->count() > 0) blocks.push_back(by_path_[path]->finish());
    by_path_[path].reset();
  }
  started_.clear();
  bytes_held_ = 0;
}

}  // namespace xpart
