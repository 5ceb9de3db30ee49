// The layout `rows`: Node and Part are ordinary tables, which stock SQLite reads.
#include <unordered_set>

#include "base/error.h"
#include "store/document_writer.h"
#include "store/rows/row_nodes.h"
#include "store/rows/row_writer.h"

namespace xpart {
namespace {

constexpr std::string_view kRowTables[] = {"Node", "Part"};
constexpr const char* kRowDefinitions[] = {
    "CREATE TABLE IF NOT EXISTS @.Node(Pre INTEGER PRIMARY KEY, Post INTEGER, Par INTEGER, Part INTEGER,"
    " Type INTEGER, Name TEXT, Value TEXT, Path INTEGER)",
    "CREATE TABLE IF NOT EXISTS @.Part(Part INTEGER PRIMARY KEY, Pre INTEGER, Post INTEGER, UNIQUE(Pre, "
    "Post))",
};

// Each query gives a line for each row that disagrees with the others. ?1 is the partition width.
constexpr const char* kRowChecks[] = {
    "SELECT 'node ' || n.Pre || ' is in the wrong partition' FROM @.Node AS n LEFT JOIN @.Part AS p USING "
    "(Part)"
    " WHERE p.Pre IS NOT n.Pre / ?1 OR p.Post IS NOT n.Post / ?1",
    "SELECT 'node ' || n.Pre || ' disagrees with its path' FROM @.Node AS n LEFT JOIN @.xml_summary AS s"
    " USING (Path) WHERE (n.Type IS NOT coalesce(s.Type, 0) OR coalesce(n.Name, '') <> "
    "coalesce(s.Name, ''))",
    "SELECT 'node ' || n.Pre || ' has the wrong parent' FROM @.Node AS n LEFT JOIN @.Node AS p ON p.Pre = "
    "n.Par"
    " LEFT JOIN @.xml_summary AS s ON s.Path = p.Path LEFT JOIN @.xml_summary AS own ON own.Path = n.Path"
    " WHERE n.Type <> 5 AND NOT coalesce(p.Pre < n.Pre AND p.Post > n.Post"
    " AND coalesce(own.Depth, n.Pre - n.Post) = s.Depth + 1, 0)",
    "SELECT 'Node has rows that belong to no document' WHERE"
    " (SELECT count(*) FROM @.Node) > (SELECT total(Nodes) FROM @.xml_doc)",
};

NodeBatch::Cell cell_at(StatementCache& sql, std::int64_t pre, std::int64_t post) {
  Lease row =
      sql.borrow("SELECT Part FROM @.Part INDEXED BY sqlite_autoindex_Part_1 WHERE Pre = ? AND Post = ?");
  if (!row->bind(pre, post).step()) throw Error::corrupt("a cell of the grid is missing");
  return {row->integer(0), pre, post};
}

void delete_rows(StatementCache& sql, const Node& document) {
  constexpr Pre kManyRows = 1 << 14;
  // SQLite empties a table in a third of the time that it takes to delete its rows.
  if (document.last() - document.pre() >= kManyRows &&
      sql.borrow("SELECT 1 WHERE (SELECT min(Pre) FROM @.Node) = ? AND (SELECT max(Pre) FROM @.Node) = ?")
          ->bind(document.pre(), document.last())
          .step()) {
    return sql.borrow("DELETE FROM @.Node")->run();
  }
  sql.borrow("DELETE FROM @.Node NOT INDEXED WHERE likelihood(Pre BETWEEN ? AND ?, 0.7)")
      ->bind(document.pre(), document.last())
      .run();
}

class RowsLayout final : public Layout {
 public:
  std::string_view name() const override { return "rows"; }
  std::span<const std::string_view> tables() const override { return kRowTables; }
  std::string node_table() const override { return "@.Node"; }
  std::string cell_table() const override { return "@.Part"; }

  void create(StatementCache& sql) const override {
    for (const char* definition : kRowDefinitions) sql.borrow(definition)->run();
  }

  void fill(WriteTransaction& transaction, NodeSource& source) const override {
    constexpr std::size_t kBatchBytes = std::size_t{1} << 20;
    StatementCache& sql = transaction.sql();
    const PathSummary& summary = source.summary();
    const std::int64_t width = transaction.settings().partition_width;
    RowWriter writer(transaction);
    NodeBatch batch;
    NodeBatch::Cell cell{0, -1, -1};
    NodeList open;
    for (const Node& document : document_nodes(sql)) {
      source.scan_subtree(document, [&](const Node& node, std::string_view value) {
        if (node.pre() != batch.first_pre + std::ssize(batch.rows) ||
            batch.values.size() + batch.rows.size() * sizeof batch.rows[0] >= kBatchBytes) {
          writer.append(batch);
          batch.clear();
          batch.first_pre = node.pre();
        }
        const Pre post = node.last() - summary.depth(node.path());
        if (cell.pre != node.pre() / width || cell.post != post / width)
          cell = cell_at(sql, node.pre() / width, post / width);
        while (!open.empty() && open.back().last() < node.pre()) open.pop_back();
        const PathLabel& label = summary.label(node.path());
        batch.values += value;
        batch.rows.push_back({post, open.empty() ? 0 : open.back().pre(), cell.part, label.name,
                              batch.values.size(), node.path(), label.type});
        if (node.last() > node.pre()) open.push_back(node);
      });
    }
    writer.append(batch);
  }

  std::shared_ptr<StoredNodes> read(StatementCache& sql, std::shared_ptr<const PathSummary> summary,
                                    std::optional<std::int64_t> token) const override {
    return std::make_shared<RowNodes>(&sql, std::move(summary), token);
  }

  Pre last_pre(StatementCache& sql) const override {
    Lease last = sql.borrow("SELECT max(Pre) FROM @.Node");
    return last->step() ? last->integer(0) : 0;
  }

  bool check(StatementCache& sql, StoredNodes& /*nodes*/, const FaultSink& report) const override {
    for (const char* check : kRowChecks) {
      Lease row = sql.borrow(check + std::string(" LIMIT ") + std::to_string(kMaxFaults));
      if (row->has_parameters()) row->bind(read_meta(sql, "partition_width"));
      while (row->step()) report(std::string(row->text(0)));
    }
    return true;
  }

  std::unique_ptr<NodeWriter> start_load(WriteTransaction& transaction,
                                         const LoadStart& /*start*/) const override {
    return std::make_unique<RowWriter>(transaction);
  }

  void remove_from(StatementCache& sql, Pre first) const override {
    sql.borrow("DELETE FROM @.Node WHERE Pre >= ?")->bind(first).run();
  }

  void set_values(WriteTransaction& transaction, std::span<const NewValue> values) const override {
    Lease update = transaction.sql().borrow("UPDATE OR FAIL @.Node SET Value = ? WHERE Pre = ?");
    for (const auto& [node, value] : values) update->bind(value, node.pre()).run();
  }

  bool removes_together() const override { return false; }

  std::vector<PathId> paths_of(WriteTransaction& transaction,
                               std::span<const Node> documents) const override {
    const PathSummary& summary = transaction.summary();
    std::unordered_set<PathId> paths;
    Lease row = transaction.sql().borrow(
        "SELECT Path FROM @.Node NOT INDEXED WHERE likelihood(Pre BETWEEN ? AND ?, 0.7) AND Path");
    for (const Node& document : documents) {
      for (row->bind(document.pre(), document.last()); row->step();) {
        const std::int64_t path = row->integer(0);
        if (!summary.has(path) || !paths.insert(path).second) continue;
        if (const PathId text = summary.find_child(path, {NodeType::kText})) paths.insert(text);
      }
    }
    return {paths.begin(), paths.end()};
  }

  void remove_nodes(WriteTransaction& transaction, std::span<const Node> documents) const override {
    StatementCache& sql = transaction.sql();
    const std::int64_t width = transaction.settings().partition_width;
    for (const Node& document : documents) {
      delete_rows(sql, document);
      // The cells at either end may be shared with a neighbour.
      sql.borrow(
             "DELETE FROM @.Part INDEXED BY sqlite_autoindex_Part_1"
             " WHERE Pre BETWEEN ?1 AND ?2 AND Post BETWEEN ?1 AND ?2 AND NOT EXISTS (SELECT 1 FROM"
             " @.Node AS n NOT INDEXED WHERE likelihood(n.Pre BETWEEN Part.Pre * ?3 AND Part.Pre * ?3 + ?3 - "
             "1, 0.7)"
             " AND +n.Part = Part.Part)")
          ->bind(document.pre() / width, document.last() / width, width)
          .run();
    }
  }
};

}  // namespace

const Layout& rows_layout() {
  static const RowsLayout layout;
  return layout;
}

}  // namespace xpart
