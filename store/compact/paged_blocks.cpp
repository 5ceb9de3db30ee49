// The blocks of a compact store: those that are stored, and those that stand for the gaps of its index.
#include "store/compact/paged_nodes.h"

namespace xpart {

void PagedNodes::read_gap(const IndexGap& gap, NodeList& nodes) {
  Pre pre = gap.first;
  // Documents that have been removed leave holes.
  const auto skip_to = [&](Pre next) {
    if (const std::optional<Pre> lost = pre < next ? first_pre(pre, next - 1) : std::nullopt)
      report_lost(*lost);
    pre = std::max(pre, next);
  };
  Lease page = sql()->borrow(
      "SELECT First FROM @.xml_page INDEXED BY xml_page_order WHERE First BETWEEN"
      " coalesce((SELECT max(First) FROM @.xml_page INDEXED BY xml_page_order WHERE First <= ?1), 0) AND ?2 "
      "ORDER BY First");
  for (page->bind(gap.first, gap.last); page->step();) {
    skip_to(page->integer(0));
    const SharedShape* found = find_shape(pre, false);
    if (found == nullptr) continue;
    const SharedShape shape =
        *found;  // NOLINT(performance-unnecessary-copy-initialization): reading on drops it
    for (const Pre end = std::min(gap.last, shape->last()); pre <= end; ++pre) {
      if (shape->path(pre) > kAlwaysIndexedPaths) nodes.push_back(node_at(shape, pre));
    }
  }
  skip_to(gap.last + 1);
}

GapNodes* PagedNodes::gap_nodes(PathId path) {
  if (path <= kAlwaysIndexedPaths) return nullptr;
  if (has_read_gaps_) return gap_nodes_.get();
  if (const std::vector<IndexGap> gaps = read_gaps(*sql()); !gaps.empty()) {
    NodeList nodes;
    nodes.reserve(summary().last_path());  // most have one
    for (const IndexGap& gap : gaps) read_gap(gap, nodes);
    std::vector<bool> has_blocks(summary().last_path() + 1);
    Lease row =
        sql()->borrow("SELECT Path FROM @.xml_block INDEXED BY xml_block_order WHERE Path > ? AND Path <= ?");
    for (row->bind(kAlwaysIndexedPaths, summary().last_path()); row->step();)
      has_blocks[row->integer(0)] = true;
    gap_nodes_ = std::make_unique<GapNodes>(std::move(nodes), std::move(has_blocks),
                                            [this](PathId own) { return StoredNodes::blocks(own); });
  }
  has_read_gaps_ = true;
  return gap_nodes_.get();
}

std::span<const BlockHeader> PagedNodes::blocks(PathId path) {
  GapNodes* gaps = gap_nodes(path);
  return gaps != nullptr ? gaps->blocks(path) : StoredNodes::blocks(path);
}

std::shared_ptr<const NodeList> PagedNodes::block_nodes(PathId path, std::size_t block) {
  GapNodes* gaps = gap_nodes(path);
  const std::optional<std::size_t> stored = gaps != nullptr ? gaps->stored_place(path, block) : block;
  return stored ? StoredNodes::block_nodes(path, *stored)
                : std::make_shared<const NodeList>(gaps->nodes(path, block));
}

std::shared_ptr<const BlockValues> PagedNodes::block_values(PathId path, std::size_t block) {
  GapNodes* gaps = gap_nodes(path);
  const std::optional<std::size_t> stored = gaps != nullptr ? gaps->stored_place(path, block) : block;
  return stored ? StoredNodes::block_values(path, *stored) : nullptr;
}

void PagedNodes::visit_filters(PathId path, const FilterVisitor& visit) {
  GapNodes* gaps = gap_nodes(path);
  if (gaps == nullptr) return StoredNodes::visit_filters(path, visit);
  std::size_t block = 0;
  StoredNodes::visit_filters(path, [&](std::size_t stored, const BlockFilter& filter) {
    while (block < gaps->blocks(path).size() && gaps->stored_place(path, block) != stored) ++block;
    if (block < gaps->blocks(path).size()) visit(block, filter);
  });
}

std::optional<unsigned> PagedNodes::filtered_kinds(PathId path, std::size_t block) {
  GapNodes* gaps = gap_nodes(path);
  const std::optional<std::size_t> stored = gaps != nullptr ? gaps->stored_place(path, block) : block;
  return stored ? StoredNodes::filtered_kinds(path, *stored) : std::nullopt;
}

void PagedNodes::list_rare_paths(std::vector<PathId>& paths, NodeList& nodes) {
  if (GapNodes* gaps = gap_nodes(paths.back())) gaps->list_rare_paths(paths, nodes);
}

void PagedNodes::verify_headers(PathId path) {
  const GapNodes* gaps = gap_nodes(path);
  if (gaps == nullptr || gaps->has_blocks(path)) StoredNodes::verify_headers(path);
}

}  // namespace xpart
