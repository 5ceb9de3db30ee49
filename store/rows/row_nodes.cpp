#include "store/rows/row_nodes.h"

#include "base/error.h"
#include "store/sql/row_callback.h"

namespace xpart {
namespace {

// Reading on through this many rows costs about as much as seeking past them.
constexpr Pre kRowsPerSeek = 12;
}  // namespace

Node RowNodes::node_of_row(Pre pre, Pre post, std::int64_t path) const {
  const Pre last = summary().has(path) && post <= kMaxPre ? post + summary().depth(path) : 0;
  if (last < pre || last > kMaxPre)
    throw Error::corrupt("node " + std::to_string(pre) + " does not fit its path");
  return {pre, last, static_cast<PathId>(path)};
}

std::optional<Node> RowNodes::find_row(Pre pre) {
  if (sql() == nullptr) return std::nullopt;
  Lease row = sql()->borrow("SELECT Post, Path, Par FROM @.Node WHERE Pre = ?");
  if (!row->bind(pre).step()) return std::nullopt;
  const Pre post = row->integer(0);
  if (!row->is_null(1)) return node_of_row(pre, post, row->integer(1));
  const Pre parent = row->integer(2);
  row->reset();
  const std::int64_t parent_path = row->bind(parent).step() ? row->integer(1) : 0;
  return node_of_row(pre, post, summary().find_child(static_cast<PathId>(parent_path), {NodeType::kText}));
}

void RowNodes::scan_subtree(const Node& top, const RowVisitor& visit) {
  Lease query = sql()->borrow(
      "SELECT 1 FROM @.Node NOT INDEXED WHERE likelihood(Pre BETWEEN ?2 AND ?3, 0.7)"
      " AND xpart_row(?1, Pre, Post, Path, Value) ORDER BY Pre");
  struct OpenNode {
    Node node;
    PathId text_path;  // 0 until it has text
  };
  std::vector<OpenNode> open;
  Pre pre = top.pre();
  for_each_called_row(query->bind(nullptr, top.pre(), top.last()), [&](CalledRow row) {
    if (row.integer(0) != pre) report_missing(pre);
    while (!open.empty() && open.back().node.last() < pre) open.pop_back();
    std::int64_t path = open.empty() ? top.path() : row.integer(2);
    if (path == 0) {
      auto& [parent, text_path] = open.back();
      if (text_path == 0) text_path = summary().find_child(parent.path(), {NodeType::kText});
      path = text_path;
    }
    const Node node = node_of_row(pre, row.integer(1), path);
    if (open.empty() ? node.last() != top.last() : summary().parent(node.path()) != open.back().node.path()) {
      throw Error::corrupt("node " + std::to_string(pre) + " does not fit its parent");
    }
    if (node.last() > pre) open.push_back({node, 0});
    visit(node, row.text(3));
    ++pre;
  });
  if (pre <= top.last()) report_missing(pre);
}

void RowNodes::scan_text(std::span<const Node> subtrees, const TextVisitor& visit) {
  // The last row is asked for whatever it is, to notice a document that has gone.
  Lease row = sql()->borrow(
      "SELECT Pre, CASE Type WHEN 0 THEN Value END FROM @.Node NOT INDEXED"
      " WHERE likelihood(Pre BETWEEN ?1 AND ?2, 0.7) AND (Type = 0 OR Pre = ?2) ORDER BY Pre");
  for (auto subtree = subtrees.begin(); subtree != subtrees.end();) {
    auto final = subtree;
    while (final + 1 != subtrees.end() && final[1].pre() - final->last() <= kRowsPerSeek) ++final;
    Pre pre = 0;
    for (row->bind(subtree->pre(), final->last()); row->step();) {
      pre = row->integer(0);
      while (subtree->last() < pre) ++subtree;
      if (pre < subtree->pre()) continue;
      if (const std::string_view text = row->text(1); !text.empty()) visit(pre, text);
    }
    if (pre != final->last()) report_missing(final->last());
    subtree = final + 1;
  }
}

}  // namespace xpart
