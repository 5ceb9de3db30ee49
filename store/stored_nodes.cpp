#include "store/stored_nodes.h"

#include <algorithm>

#include "base/error.h"
#include "store/schema.h"

namespace xpart {
namespace {

// Reading on through this many rows costs about as much as seeking past them.
constexpr Pre kRowsPerSeek = 12;
constexpr std::string_view kReadNodes =
    "SELECT Nodes FROM @.xml_block WHERE (Id, Path, First, Last, Count) = (?, ?, ?, ?, ?)";

}  // namespace

void StoredNodes::report_missing(Pre pre) const {
  if (token_ && *token_ != read_meta(*sql_, "token")) {
    throw Error(
        "a document was replaced or removed while a query was reading it; collect the query's rows first");
  }
  throw Error::corrupt("node " + std::to_string(pre) + " is missing");
}

StoredNodes::Directory& StoredNodes::directory(PathId path) {
  if (path == latest_path_) return *latest_;
  if (const auto known = directories_.find(path); known != directories_.end()) {
    latest_path_ = path;
    return *(latest_ = &known->second);
  }
  Directory directory;
  if (sql_ != nullptr) {
    Lease row = sql_->borrow("SELECT Id, First, Last, Count FROM @.xml_block WHERE Path = ? ORDER BY First");
    Pre previous_last = 0;
    for (row->bind(path); row->step();) {
      const BlockHeader header{path, static_cast<std::uint32_t>(row->integer(3)), row->integer(1),
                               row->integer(2)};
      if (header.first <= previous_last || header.last < header.first || header.last > kMaxPre ||
          header.count == 0 || header.count > kMaxBlockSize) {
        throw Error::corrupt("the index blocks of " + summary_->text(path) + " are out of order");
      }
      previous_last = header.last;
      directory.headers.push_back(header);
      directory.blocks.push_back({row->integer(0)});
    }
  }
  return directories_.emplace(path, std::move(directory)).first->second;
}

// A rollback or a rebuild may give an id to another block while a query is open.
Lease StoredNodes::read_block(std::string_view sql, const BlockHeader& header, std::int64_t id) {
  Lease row = sql_->borrow(sql);
  if (!row->bind(id, header.path, header.first, header.last, header.count).step())
    report_missing(header.first);
  return row;
}

// Forgetting everything is cruder than LRU, but costs a hit nothing, and a block decodes in microseconds.
void StoredNodes::make_room(std::size_t bytes) {
  cached_bytes_ += bytes;
  if (cached_bytes_ <= kBlockCacheBytes) return;
  for (auto& [path, directory] : directories_) {
    for (CachedBlock& block : directory.blocks) {
      if (!block.retained) block = {block.id};
    }
  }
  cached_bytes_ = bytes;
}

std::shared_ptr<const NodeList> StoredNodes::block_nodes(PathId path, std::size_t block) {
  Directory& own = directory(path);
  CachedBlock& cached = own.blocks[block];
  if (!cached.nodes) {
    Lease row = read_block(kReadNodes, own.headers[block], cached.id);
    auto nodes = std::make_shared<const NodeList>(decode_nodes(own.headers[block], row->blob(0)));
    make_room(nodes->size() * sizeof(Node) + sizeof(NodeList));
    cached.nodes = std::move(nodes);
  }
  return cached.nodes;
}

std::shared_ptr<const BlockValues> StoredNodes::block_values(PathId path, std::size_t block) {
  Directory& own = directory(path);
  CachedBlock& cached = own.blocks[block];
  if (!cached.values) {
    Lease row =
        read_block("SELECT Keys FROM @.xml_block WHERE (Id, Path, First, Last, Count) = (?, ?, ?, ?, ?)",
                   own.headers[block], cached.id);
    auto values = std::make_shared<const BlockValues>(own.headers[block], row->blob(0));
    make_room(values->bytes_held());
    cached.values = std::move(values);
  }
  return cached.values;
}

void StoredNodes::retain(const BlockHeader& header) {
  const auto known = directories_.find(header.path);
  if (known == directories_.end()) return;
  const std::vector<BlockHeader>& headers = known->second.headers;
  const auto found = std::ranges::lower_bound(headers, header.first, {}, &BlockHeader::first);
  if (found == headers.end() || found->first != header.first) return;
  const std::size_t block = found - headers.begin();
  known->second.blocks[block].retained = true;
  block_nodes(header.path, block);
  block_values(header.path, block);
}

void StoredNodes::verify_headers(PathId path) {
  Directory& own = directory(path);
  if (own.verified) return;
  for (std::size_t block = 0; block < own.blocks.size(); ++block) {
    // A decoded block has been verified, and if it is retained its row may be gone.
    if (own.blocks[block].nodes) continue;
    verify_seal(own.headers[block],
                read_block(kReadNodes, own.headers[block], own.blocks[block].id)->blob(0));
  }
  own.verified = true;
}

Node StoredNodes::node_of_row(Pre pre, Pre post, std::int64_t path) const {
  const Pre last = summary_->has(path) && post <= kMaxPre ? post + summary_->depth(path) : 0;
  if (last < pre || last > kMaxPre)
    throw Error::corrupt("node " + std::to_string(pre) + " does not fit its path");
  return {pre, last, static_cast<PathId>(path)};
}

std::optional<Node> StoredNodes::find_row(Pre pre) {
  if (sql_ == nullptr) return std::nullopt;
  Lease row = sql_->borrow("SELECT Post, Path, Par FROM @.Node WHERE Pre = ?");
  if (!row->bind(pre).step()) return std::nullopt;
  const Pre post = row->integer(0);
  if (!row->is_null(1)) return node_of_row(pre, post, row->integer(1));
  const Pre parent = row->integer(2);
  row->reset();
  const std::int64_t parent_path = row->bind(parent).step() ? row->integer(1) : 0;
  return node_of_row(pre, post, summary_->find_child(static_cast<PathId>(parent_path), {NodeType::kText}));
}

void StoredNodes::scan_subtree(const Node& top, const RowVisitor& visit) {
  Lease row =
      sql_->borrow("SELECT Pre, Post, Path, Value FROM @.Node WHERE Pre BETWEEN ? AND ? ORDER BY Pre");
  row->bind(top.pre(), top.last());
  NodeList open;
  for (Pre pre = top.pre(); pre <= top.last(); ++pre) {
    if (!row->step() || row->integer(0) != pre) report_missing(pre);
    while (!open.empty() && open.back().last() < pre) open.pop_back();
    std::int64_t path = open.empty() ? top.path() : row->integer(2);
    if (path == 0) path = summary_->find_child(open.back().path(), {NodeType::kText});
    const Node node = node_of_row(pre, row->integer(1), path);
    if (open.empty() ? node.last() != top.last() : summary_->parent(node.path()) != open.back().path()) {
      throw Error::corrupt("node " + std::to_string(pre) + " does not fit its parent");
    }
    if (node.last() > pre) open.push_back(node);
    visit(node, row->text(3));
  }
}

void StoredNodes::scan_text(std::span<const Node> subtrees, const TextVisitor& visit) {
  // The last row is asked for whatever it is, to notice a document that has gone.
  Lease row = sql_->borrow(
      "SELECT Pre, CASE Type WHEN 0 THEN Value END FROM @.Node NOT INDEXED"
      " WHERE Pre BETWEEN ?1 AND ?2 AND (Type = 0 OR Pre = ?2) ORDER BY Pre");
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
