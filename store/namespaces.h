// Namespace nodes, which are worked out from the stored declarations.
#pragma once

#include <optional>
#include <string>

#include "store/node_source.h"

namespace xpart {

// The namespace nodes of an element, in document order. The first is always that of `xml`.
NodeList namespace_nodes(NodeSource& source, const Node& element);

// The string-value of a namespace node.
std::string namespace_uri_of(NodeSource& source, const Node& namespace_node);

// The node that users know by `id`, which is Node::id().
std::optional<Node> find_node(NodeSource& source, std::int64_t id);

}  // namespace xpart
