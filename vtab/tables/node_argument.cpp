#include "vtab/tables/node_argument.h"

#include <cstring>
#include <unordered_set>

#include "base/error.h"
#include "vtab/tables/quote_abridged.h"

namespace xpart {
namespace {

constexpr std::size_t kWord = sizeof(std::int64_t);

std::string checksum_of(std::string_view ids) {
  const std::uint64_t sum = hash_bytes(ids);
  return {reinterpret_cast<const char*>(&sum), kWord};
}

std::vector<std::int64_t> distinct_ids(std::string_view blob) {
  if (blob.size() < kWord || blob.size() % kWord != 0 || !blob.starts_with(checksum_of(blob.substr(kWord)))) {
    throw Error("this BLOB is not a node set; make one with nodeset(node)");
  }
  std::vector<std::int64_t> ids(blob.size() / kWord - 1);
  if (!ids.empty()) std::memcpy(ids.data(), blob.data() + kWord, ids.size() * kWord);
  if (std::ranges::adjacent_find(ids, std::greater_equal()) == ids.end()) return ids;
  std::unordered_set<std::int64_t> seen(ids.size());
  std::erase_if(ids, [&seen](std::int64_t id) { return !seen.insert(id).second; });
  return ids;
}

// A set's nodes are often on one path, whose index answers several times faster than the rows.
NodeList find_nodes(Evaluation& evaluation, const std::vector<std::int64_t>& ids) {
  constexpr std::size_t kSamePathInARow = 4;
  NodeList nodes;
  nodes.reserve(ids.size());
  std::unique_ptr<PathCursor> cursor;
  std::size_t in_a_row = 0;
  for (const std::int64_t id : ids) {
    evaluation.run().spend(1);
    if (cursor && id > 0 && cursor->seek(id) && cursor->node().pre() == id) {
      nodes.push_back(cursor->node());
      continue;
    }
    const Node node = evaluation.node(id);
    in_a_row = !nodes.empty() && nodes.back().path() == node.path() ? in_a_row + 1 : 1;
    cursor.reset();
    if (in_a_row >= kSamePathInARow)
      cursor = std::make_unique<PathCursor>(evaluation.run().source(), node.path());
    nodes.push_back(node);
  }
  return nodes;
}

}  // namespace

std::string node_set_blob(std::span<const std::int64_t> ids) {
  const std::string_view bytes(reinterpret_cast<const char*>(ids.data()), ids.size_bytes());
  return checksum_of(bytes).append(bytes);
}

NodeList nodes_of_argument(Connection& connection, Evaluation& evaluation, SqlValue value,
                           std::string_view options) {
  if (value.type() == SQLITE_BLOB) return find_nodes(evaluation, distinct_ids(value.blob()));
  if (value.type() == SQLITE_INTEGER) {
    if (value.integer() == 0) return NodeSet::all_documents().list(evaluation.run());
    return {evaluation.node(value.integer())};
  }
  const std::shared_ptr<const Query> query = connection.query(value.text(), options);
  if (query->plan.root.type != ValueType::kNodeSet) {
    throw Error(quote_abridged(value.text()) +
                " gives no nodes; pass an XPath that does, a node's id or a nodeset()");
  }
  return *evaluation.evaluate(*query).nodes;
}

}  // namespace xpart
