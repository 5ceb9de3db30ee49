// Finds the rows of an xml_table: all of them, or those that an equality may hold for.
#pragma once

#include <map>

#include "vtab/core/equality_index.h"
#include "vtab/core/id_range.h"
#include "vtab/xml_table/table_column.h"

namespace xpart {

// It remembers what it has worked out for as long as the store is unchanged, so that each probe of a join is
// a look-up. A look-up may give too many rows, and SQLite tests each again. It never leaves out a row whose
// text is not of the column's type, so that this is the same error as in a scan.
class RowFilter {
 public:
  // Throws Error unless `xpath` gives nodes.
  RowFilter(Connection& connection, const std::string& xpath, const std::string& options);

  const Query& query() const { return *query_; }
  const Options& options() const { return query_->options; }

  SharedNodes all(Evaluation& evaluation);
  const NodesById& by_id(Evaluation& evaluation);
  SharedNodes with_id(Evaluation& evaluation, SqlValue id);
  SharedNodes in_document(Evaluation& evaluation, SqlValue id);
  // The column is not XML, JSON or an ordinality, and outlives this filter.
  SharedNodes with_value(Evaluation& evaluation, const TableColumn& column, SqlValue value);

 private:
  struct ColumnIndex {
    int probes = 0;
    std::size_t work = 0;  // of those
    std::optional<bool> has_plain_numbers;
    std::optional<EqualityIndex> built;
  };

  void forget_if_stale(Evaluation& evaluation);
  SharedNodes at_rows(const std::vector<std::uint32_t>& rows) const;
  bool is_worth_building(Evaluation& evaluation, const ColumnIndex& index);
  SharedNodes ask_store(Evaluation& evaluation, const TableColumn& column, SqlValue value);
  SharedNodes passing(Evaluation& evaluation, const TableColumn& column, const std::string& test);
  SharedNodes with_number(Evaluation& evaluation, const TableColumn& column, SqlValue value);
  bool has_plain_numbers(Evaluation& evaluation, const TableColumn& column);
  EqualityIndex build(Evaluation& evaluation, const TableColumn& column);

  Connection& connection_;
  std::string options_;
  std::shared_ptr<const Query> query_;
  std::int64_t token_ = 0;
  SharedNodes all_;
  std::optional<NodesById> by_id_;
  std::optional<std::size_t> most_rows_;
  std::map<const TableColumn*, ColumnIndex> indexes_;
};

}  // namespace xpart
