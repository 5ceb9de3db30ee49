#include "store/stored_nodes.h"

#include <algorithm>

#include "base/error.h"
#include "store/filter_table.h"
#include "store/schema.h"

namespace xpart {
namespace {

constexpr std::string_view kReadNodes =
    "SELECT Nodes FROM @.xml_block WHERE (Id, Path, First, Last, Count) = (?, ?, ?, ?, ?)";

}  // namespace

void StoredNodes::require_unchanged() const {
  if (token_ && *token_ != read_meta(*sql_, "token")) {
    throw Error(
        "a document was replaced or removed while a query was reading it; collect the query's rows first");
  }
}

void StoredNodes::report_missing(Pre pre) const {
  require_unchanged();
  throw Error::corrupt("node " + std::to_string(pre) + " is missing");
}

StoredNodes::Directory& StoredNodes::directory(PathId path) {
  if (Directory* known = cache_.find(path)) return *known;
  Directory directory;
  if (sql_ != nullptr) {
    Lease row = sql_->borrow(
        "SELECT Id, First, Last, Count FROM @.xml_block INDEXED BY xml_block_order WHERE Path = ? ORDER BY "
        "First");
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
  return cache_.add(path, std::move(directory));
}

// A rollback or a rebuild may give an id to another block while a query is open.
Lease StoredNodes::read_block(std::string_view sql, const BlockHeader& header, std::int64_t id) {
  Lease row = sql_->borrow(sql);
  if (!row->bind(id, header.path, header.first, header.last, header.count).step())
    report_missing(header.first);
  return row;
}

std::shared_ptr<const NodeList> StoredNodes::block_nodes(PathId path, std::size_t block) {
  Directory& own = directory(path);
  BlockCache::Entry& cached = own.blocks[block];
  if (!cached.nodes) {
    Lease row = read_block(kReadNodes, own.headers[block], cached.id);
    auto nodes = std::make_shared<const NodeList>(decode_nodes(own.headers[block], row->blob(0)));
    cache_.make_room(nodes->size() * sizeof(Node) + sizeof(NodeList));
    cached.nodes = std::move(nodes);
  }
  return cached.nodes;
}

std::shared_ptr<const BlockValues> StoredNodes::block_values(PathId path, std::size_t block) {
  Directory& own = directory(path);
  BlockCache::Entry& cached = own.blocks[block];
  if (!cached.values) {
    Lease row =
        read_block("SELECT Keys FROM @.xml_block WHERE (Id, Path, First, Last, Count) = (?, ?, ?, ?, ?)",
                   own.headers[block], cached.id);
    auto values = std::make_shared<const BlockValues>(own.headers[block], row->blob(0));
    cache_.make_room(values->bytes_held());
    cached.values = std::move(values);
  }
  return cached.values;
}

// Keeping filters costs more than reading them, so that waits for a second look-up.
void StoredNodes::visit_filters(PathId path, const FilterVisitor& visit) {
  if (sql_ == nullptr) return;
  Directory& own = directory(path);
  const auto offer = [&](std::size_t block, std::string_view bytes) {
    if (bytes.empty() || own.blocks[block].retained) return;
    own.blocks[block].kinds = BlockFilter(bytes).kinds();
    visit(block, BlockFilter(bytes));
  };
  if (!own.holds_filters && own.filter_bytes && *own.filter_bytes <= BlockCache::kFilterBytes) {
    cache_.make_room_for_filters(*own.filter_bytes);
    read_filters(*sql_, own.headers,
                 [&](std::size_t block, std::string_view bytes) { own.blocks[block].filter = bytes; });
    own.holds_filters = true;
  }
  if (own.holds_filters) {
    for (std::size_t block = 0; block < own.blocks.size(); ++block) offer(block, own.blocks[block].filter);
    return;
  }
  std::size_t total = 0;
  read_filters(*sql_, own.headers, [&](std::size_t block, std::string_view bytes) {
    total += bytes.size();
    offer(block, bytes);
  });
  own.filter_bytes = total;
}

std::optional<unsigned> StoredNodes::filtered_kinds(PathId path, std::size_t block) {
  if (!directory(path).filter_bytes) StoredNodes::visit_filters(path, [](std::size_t, const BlockFilter&) {});
  return directory(path).blocks[block].kinds;
}

void StoredNodes::retain(const BlockHeader& header) {
  Directory* own = cache_.find(header.path);
  if (own == nullptr) return;
  const auto found = std::ranges::lower_bound(own->headers, header.first, {}, &BlockHeader::first);
  if (found == own->headers.end() || found->first != header.first) return;
  const std::size_t block = found - own->headers.begin();
  own->blocks[block].retained = true;
  StoredNodes::block_nodes(header.path, block);
  StoredNodes::block_values(header.path, block);
}

void StoredNodes::verify_headers(PathId path) {
  Directory& own = directory(path);
  if (own.verified) return;
  for (std::size_t block = 0; block < own.blocks.size(); ++block) {
    // A decoded block has been verified, and if it is retained its row may be gone.
    if (own.blocks[block].nodes) continue;
    const Seal seal = seal_of(own.headers[block]);
    seal.require(seal.fits(read_block(kReadNodes, own.headers[block], own.blocks[block].id)->blob(0)));
  }
  own.verified = true;
}

}  // namespace xpart
