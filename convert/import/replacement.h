// What the option `replace` drops besides the tables whose names it takes.
#pragma once

#include "convert/import/import_plan.h"

namespace xpart {

// The imported tables that hang below those that the plan replaces, and whose rows would be orphans. Throws
// Error, with the cure, if one of them has other rows too.
std::vector<std::string> tables_left_orphaned(StatementCache& sql, const ImportPlan& plan);

// Throws Error, with the cure, if foreign keys are on and rows of a table that stays refer to one that goes.
// SQLite would delete or change them.
void refuse_references(StatementCache& sql, const ImportPlan& plan, const std::vector<std::string>& orphaned);

}  // namespace xpart
