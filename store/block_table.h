// Changes to xml_block, the table of the packed index.
#pragma once

#include "store/write_transaction.h"

namespace xpart {

void insert_block(StatementCache& sql, const PackedBlock& block);

// Takes the nodes of one document out of the blocks of `path`.
void remove_from_blocks(WriteTransaction& transaction, PathId path, const Node& document);

// Joins the small blocks that a run of small loads has left at the end of `path`.
void merge_last_blocks(WriteTransaction& transaction, PathId path);

}  // namespace xpart
