// Writes finished rows into the tables of an import.
#pragma once

#include "convert/import/import_plan.h"

namespace xpart {

struct RowKeys {
  const Destination* destination;
  std::int64_t id;
  std::int64_t parent_id;  // 0 for a root
};

struct PendingCell {
  int column;
  std::size_t size;
};

// Whole rows, on their way from the thread that makes them to the one that inserts them.
struct FilledRows {
  struct Head {
    RowKeys keys;
    std::string_view file;
    std::size_t cells;
  };
  std::vector<Head> heads;
  std::vector<PendingCell> cells;
  std::string bytes;

  bool is_full() const {
    return bytes.size() + cells.size() * sizeof cells[0] + heads.size() * sizeof heads[0] >= 256 << 10;
  }
};

class RowInserter {
 public:
  RowInserter(StatementCache& sql, const ImportPlan& plan, const CellOptions& options);
  ~RowInserter();

  void insert(const FilledRows& rows);

 private:
  class Table;
  std::vector<Table> tables_;
};

}  // namespace xpart
