// Reads nodes from pages. Each stream is decoded only when it is needed, and is cached on its own.
#pragma once

#include "store/compact/gap_nodes.h"
#include "store/compact/index_gaps.h"
#include "store/compact/page_cache.h"
#include "store/compact/page_shape.h"
#include "store/stored_nodes.h"

namespace xpart {

class PagedNodes final : public StoredNodes {
 public:
  using StoredNodes::StoredNodes;

  // These add what the gaps of the index leave out. They are in paged_blocks.cpp.
  std::span<const BlockHeader> blocks(PathId path) override;
  std::shared_ptr<const NodeList> block_nodes(PathId path, std::size_t block) override;
  std::shared_ptr<const BlockValues> block_values(PathId path, std::size_t block) override;
  void visit_filters(PathId path, const FilterVisitor& visit) override;
  std::optional<unsigned> filtered_kinds(PathId path, std::size_t block) override;
  void list_rare_paths(std::vector<PathId>& paths, NodeList& nodes) override;
  void verify_headers(PathId path) override;

  std::optional<Node> find_row(Pre pre) override;
  void scan_subtree(const Node& top, const RowVisitor& visit) override;
  void scan_text(std::span<const Node> subtrees, const TextVisitor& visit) override;
  std::optional<HeldText> value_in_place(const Node& node) override;

  // The first row from `from` to `to`, or only its Pre.
  std::optional<Pre> first_pre(Pre from, Pre to);
  std::optional<Node> first_row(Pre from, Pre to);
  // Visits the path of each row of a subtree. It reads no values.
  void scan_paths(const Node& top, const std::function<void(PathId)>& visit);
  // Throws Error::corrupt unless all of the page that begins there decodes.
  void verify_page(Pre first);

 private:
  using SharedShape = std::shared_ptr<const PageShape>;
  using SharedValues = std::shared_ptr<const PageValues>;

  // Null if no page has the node.
  const SharedShape* find_shape(Pre pre, bool keep = true);
  const SharedShape& shape_at(Pre pre, bool keep = true);
  const SharedValues& values_at(Pre pre, Stream stream, bool keep = true);
  // Runs `decode(structure, row)` on the page that has the node, if one has.
  template <class Decode>
  void read_page(Pre pre, Stream stream, Decode decode);
  [[noreturn]] void report_lost(Pre pre) const;

  Node node_at(const SharedShape& shape, Pre pre) {
    const PathId path = shape->path(pre);
    return {pre, shape->runs_on(pre) ? later_end(shape, path) : shape->last_of(pre), path};
  }
  Pre later_end(SharedShape shape, PathId path);
  Pre first_leaving_open(Pre from, std::uint32_t depth);

  // Null if every node of the path is in a stored block.
  GapNodes* gap_nodes(PathId path);
  void read_gap(const IndexGap& gap, NodeList& nodes);

  bool has_read_gaps_ = false;
  std::unique_ptr<GapNodes> gap_nodes_;
  PageCache<PageShape> shapes_{std::size_t{32} << 20};
  PageCache<PageValues> texts_{std::size_t{104} << 20};
  PageCache<PageValues> rests_{std::size_t{24} << 20};
  std::shared_ptr<const void> holder_;  // of the latest value_in_place()
  // Of the page that was read last, whose other streams are often wanted next.
  std::optional<PageStructure> structure_;
  std::string sealed_structure_;
};

}  // namespace xpart
