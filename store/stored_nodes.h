// The nodes of a store as it stands under one token, with a bounded cache of decoded blocks.
#pragma once

#include "store/block_cache.h"
#include "store/node_source.h"
#include "store/sql/statement.h"

namespace xpart {

// Each layout adds the nodes themselves.
class StoredNodes : public NodeSource {
 public:
  // With no `sql`, the nodes of a database that has no store: none.
  StoredNodes(StatementCache* sql, std::shared_ptr<const PathSummary> summary,
              std::optional<std::int64_t> token = {})
      : sql_(sql), summary_(std::move(summary)), token_(token) {}

  const PathSummary& summary() const override { return *summary_; }
  std::span<const BlockHeader> blocks(PathId path) override { return directory(path).headers; }
  std::shared_ptr<const NodeList> block_nodes(PathId path, std::size_t block) override;
  std::shared_ptr<const BlockValues> block_values(PathId path, std::size_t block) override;
  void visit_filters(PathId path, const FilterVisitor& visit) override;
  std::optional<unsigned> filtered_kinds(PathId path, std::size_t block) override;
  void verify_headers(PathId path) override;

  // Decodes the block for good, if these nodes know of it, because its row is about to go.
  void retain(const BlockHeader& header);
  // Hands the cache from the nodes under one token to those under the next.
  void swap_cache(BlockCache& other) { std::swap(cache_, other); }

 protected:
  StatementCache* sql() const { return sql_; }
  // For when something is not there: throws if that is because the store has changed.
  void require_unchanged() const;
  [[noreturn]] void report_missing(Pre pre) const;

 private:
  using Directory = BlockCache::Directory;

  Directory& directory(PathId path);
  Lease read_block(std::string_view sql, const BlockHeader& header, std::int64_t id);

  StatementCache* sql_;
  std::shared_ptr<const PathSummary> summary_;
  std::optional<std::int64_t> token_;  // tells a change under an open query from damage
  BlockCache cache_;
};

}  // namespace xpart
