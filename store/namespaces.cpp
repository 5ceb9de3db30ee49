#include "store/namespaces.h"

#include <algorithm>
#include <limits>

#include "base/error.h"
#include "store/path_cursor.h"

namespace xpart {
namespace {

// The row of the declaration on `path`, if the ancestor of `element` that could make it does.
std::optional<Node> find_declaration(NodeSource& source, const Node& element, PathId path) {
  const Node declarer = PathCursor(source, source.summary().parent(path)).seek_around(element.pre());
  PathCursor declarations(source, path);
  if (!declarations.seek(declarer.pre()) || !declarer.contains(declarations.node())) return std::nullopt;
  return declarations.node();
}

std::string value_of(NodeSource& source, const Node& row) {
  std::string uri;
  source.scan_subtree(row, [&uri](const Node&, std::string_view value) { uri = value; });
  return uri;
}

}  // namespace

NodeList namespace_nodes(NodeSource& source, const Node& element) {
  const PathSummary& summary = source.summary();
  NodeList nodes = {element.namespace_node(kXmlDeclaration)};
  std::vector<std::string_view> bound;
  for (PathId above = element.path(); above != kDocumentPath; above = summary.parent(above)) {
    for (PathId path = summary.first_child(above); path != 0 && summary.type(path) == NodeType::kNamespace;
         path = summary.next_sibling(path)) {
      const std::string_view prefix = summary.label(path).name;
      if (std::find(bound.begin(), bound.end(), prefix) != bound.end()) continue;
      const std::optional<Node> declaration = find_declaration(source, element, path);
      if (!declaration) continue;
      bound.push_back(prefix);
      const bool undeclares = prefix.empty() && value_of(source, *declaration).empty();
      if (!undeclares) nodes.push_back(element.namespace_node(path));
    }
  }
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

std::string namespace_uri_of(NodeSource& source, const Node& namespace_node) {
  if (namespace_node.declaration() == kXmlDeclaration) return std::string(kXmlNamespace);
  const std::optional<Node> row =
      find_declaration(source, namespace_node.owner(), namespace_node.declaration());
  if (!row) throw Error::corrupt("node " + std::to_string(namespace_node.pre()) + " has lost a namespace");
  return value_of(source, *row);
}

std::optional<Node> find_node(NodeSource& source, std::int64_t id) {
  if (id == std::numeric_limits<std::int64_t>::min()) return std::nullopt;
  const std::optional<Node> row = source.find_row(id >= 0 ? id : -id >> kPathBits);
  if (!row || source.summary().type(*row) == NodeType::kNamespace) return std::nullopt;
  if (id >= 0) return row;
  if (source.summary().type(*row) != NodeType::kElement) return std::nullopt;
  for (const Node& node : namespace_nodes(source, *row)) {
    if (node.id() == id) return node;
  }
  return std::nullopt;
}

}  // namespace xpart
