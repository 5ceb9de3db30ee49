// The optional index `scx`: the table StruDTD. All nodes on a path have one sid, so a node's Path stands for
// its sid, and nothing is stored for each node. docs/format.md has the table.
#pragma once

#include "store/optional_index.h"
#include "vtab/joins/stru_dtd.h"

namespace xpart {

constexpr std::string_view kScxIndex = "scx";

std::unique_ptr<const OptionalIndex> make_scx_index();

// The index must have been built. Throws Error::corrupt.
StruDtd read_structure(StatementCache& sql);

}  // namespace xpart
