// Changes to xml_block, the table of the packed index.
#pragma once

#include "store/block_codec.h"
#include "store/statement.h"

namespace xpart {

void insert_block(StatementCache& sql, const PackedBlock& block);

// Takes the nodes of one document out of the blocks of `path`.
void remove_from_blocks(StatementCache& sql, PathId path, const Node& document, std::uint32_t block_size);

// Joins the small blocks that a run of small loads has left at the end of `path`.
void merge_last_blocks(StatementCache& sql, PathId path, std::uint32_t block_size);

}  // namespace xpart
