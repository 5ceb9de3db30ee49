// Nodes back to XML.
#pragma once

#include <string>

#include "store/node_source.h"

namespace xpart {

// A document comes back equal under Canonical XML, and an element with every namespace in scope at it.
// An attribute is `name="value"`, a namespace node is its declaration, and text is escaped.
std::string serialize(NodeSource& source, const Node& node);

}  // namespace xpart
