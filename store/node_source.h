// Where a query finds its nodes: a snapshot of a store, or one document that was passed as a value.
#pragma once

#include <any>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "base/node.h"
#include "store/packed/block_filter.h"
#include "store/path_summary.h"

namespace xpart {

// `value` is the node's own text, empty for an element or a document, and lasts for the call.
// A namespace declaration is visited as the stored row that it is, not as a namespace node.
using RowVisitor = std::function<void(const Node& node, std::string_view value)>;
using TextVisitor = std::function<void(Pre pre, std::string_view text)>;
using FilterVisitor = std::function<void(std::size_t block, const BlockFilter& filter)>;

// Text that lasts for as long as a copy of `*holder` does. That pointer lasts until the source is next used.
struct HeldText {
  std::string_view text;
  const std::shared_ptr<const void>* holder;
  std::size_t holder_bytes;
};

// Used by one thread at a time.
class NodeSource {
 public:
  virtual ~NodeSource() = default;

  virtual const PathSummary& summary() const = 0;

  // The blocks of a path, in document order. The span lasts as long as the source.
  virtual std::span<const BlockHeader> blocks(PathId path) = 0;
  virtual std::shared_ptr<const NodeList> block_nodes(PathId path, std::size_t block) = 0;
  // Null where the source keeps no values for the block.
  virtual std::shared_ptr<const BlockValues> block_values(PathId path, std::size_t block) = 0;

  // Visits those of the path's blocks that have a filter, in order. A filter lasts for the call.
  virtual void visit_filters(PathId /*path*/, const FilterVisitor& /*visit*/) {}
  // The BlockFilter::Kinds of a block, if its filter tells. It is cheap once the filters have been visited.
  virtual std::optional<unsigned> filtered_kinds(PathId /*path*/, std::size_t /*block*/) {
    return std::nullopt;
  }

  // Where one pass over its nodes costs less than a look at each of `paths`, it appends the nodes of some of
  // them, in document order, and takes those out of the list.
  virtual void list_rare_paths(std::vector<PathId>& /*paths*/, NodeList& /*nodes*/) {}

  virtual std::optional<Node> find_row(Pre pre) = 0;
  // Visits `top` and every row below it, in document order.
  virtual void scan_subtree(const Node& top, const RowVisitor& visit) = 0;
  // Visits the text nodes in each of the subtrees, which are disjoint and in document order.
  virtual void scan_text(std::span<const Node> subtrees, const TextVisitor& visit) = 0;

  // The string-value of a stored node, if the source has it in one piece.
  virtual std::optional<HeldText> value_in_place(const Node& /*node*/) { return std::nullopt; }

  // Throws unless the headers of the path's blocks can be believed. For an answer that decodes none of them.
  virtual void verify_headers(PathId /*path*/) {}

  // Where a join keeps what it has derived from these nodes, for as long as they last. `owner` is a literal.
  std::any& kept(std::string_view owner) { return kept_[owner]; }

 private:
  std::map<std::string_view, std::any> kept_;
};

}  // namespace xpart
