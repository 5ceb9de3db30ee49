#include "vtab/xml_table/row_filter.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "base/error.h"
#include "base/number.h"
#include "base/text.h"
#include "engine/values/node_values.h"
#include "store/document_writer.h"

namespace xpart {
namespace {

// A filter probes once, and the packed index answers. A join probes on, and is worth a sorted list of keys.
constexpr int kProbesBeforeSorting = 8;
// In the units of Run::spend(): planning a probe, and adding a row to that list.
constexpr std::size_t kWorkOfProbe = 512;
constexpr std::size_t kWorkOfSortedRow = 2;

double number_of(const Cell& cell) {
  const auto* integer = std::get_if<std::int64_t>(&cell);
  return integer != nullptr ? static_cast<double>(*integer) : std::get<double>(cell);
}

// An XPath test for being `text`; empty if no literal can hold it.
std::string test_for_text(std::string_view text) {
  const char quote = text.find('\'') == std::string_view::npos ? '\'' : '"';
  if (text.find(quote) != std::string_view::npos || text.find('\0') != std::string_view::npos) return "";
  return std::string(" = ") + quote + std::string(text) + quote;
}

// It also passes what XPath reads as NaN, which is 1e3, +1 and text that is no number; and the numbers that
// the type cannot hold.
std::string test_for_number(CellType type, double number) {
  const std::string literal = format_number(number) + "e0";
  const std::string misfit =
      type == CellType::kInteger ? "contains(., '.') or string-length() > 18" : "string-length() > 300";
  return "[not(number(.) < " + literal + " or number(.) > " + literal + ") or " + misfit + "]";
}

}  // namespace

RowFilter::RowFilter(Connection& connection, const std::string& xpath, const std::string& options)
    : connection_(connection), options_(options), query_(connection.query(xpath, options)) {
  if (query_->plan.root.type != ValueType::kNodeSet) {
    throw Error("the rows of an xml_table must be nodes, as in '//person', but " + quote_literal(xpath) +
                (item_type_of(query_->plan.root) == ItemType::kNode
                     ? " gives a sequence; write (...)/. for its nodes in document order"
                     : " gives values"));
  }
}

void RowFilter::forget_if_stale(Evaluation& evaluation) {
  if (token_ == evaluation.snapshot()->token) return;
  all_.reset();
  by_id_.reset();
  most_rows_.reset();
  indexes_.clear();
  token_ = evaluation.snapshot()->token;
}

SharedNodes RowFilter::all(Evaluation& evaluation) {
  forget_if_stale(evaluation);
  if (!all_) all_ = evaluation.evaluate(*query_).nodes;
  return all_;
}

const NodesById& RowFilter::by_id(Evaluation& evaluation) {
  const SharedNodes rows = all(evaluation);
  return by_id_ ? *by_id_ : by_id_.emplace(rows);
}

SharedNodes RowFilter::at_rows(const std::vector<std::uint32_t>& rows) const {
  NodeList found;
  for (const std::uint32_t row : rows) found.push_back((*all_)[row]);
  return share(std::move(found));
}

SharedNodes RowFilter::with_id(Evaluation& evaluation, SqlValue id) {
  const NodesById& rows = by_id(evaluation);
  const auto [first, end] = rows.places_in(IdRange::equal_to(id));
  return share(NodeList(rows.nodes()->data() + first, rows.nodes()->data() + end));
}

SharedNodes RowFilter::in_document(Evaluation& evaluation, SqlValue id) {
  if (!evaluation.snapshot()->has_store()) return share({});
  const std::optional<StoredDocument> document =
      find_document(evaluation.run().store()->sql(), IdRange::equal_to(id).low);
  if (!document) return share({});
  const SharedNodes rows = all(evaluation);
  const auto first = std::lower_bound(rows->begin(), rows->end(), document->root);
  return share(NodeList(
      first, std::ranges::upper_bound(first, rows->end(), document->root.end_order(), {}, &Node::order)));
}

SharedNodes RowFilter::with_value(Evaluation& evaluation, const TableColumn& column, SqlValue value) {
  if (value.is_null() || value.type() == SQLITE_BLOB) return share({});
  forget_if_stale(evaluation);
  ColumnIndex& index = indexes_[&column];
  if (!index.built && !is_worth_building(evaluation, index)) {
    const std::size_t before = evaluation.run().work();
    SharedNodes found = ask_store(evaluation, column, value);
    ++index.probes;
    index.work += evaluation.run().work() - before + kWorkOfProbe;
    if (found) return found;
  }
  if (!index.built) index.built = build(evaluation, column);
  return at_rows(index.built->find(equality_key(connection_.statements(), value)));
}

// Once the probes have cost as much.
bool RowFilter::is_worth_building(Evaluation& evaluation, const ColumnIndex& index) {
  if (index.probes < kProbesBeforeSorting) return false;
  if (!most_rows_) {
    const NodeSet rows = evaluation.select(*query_);
    std::size_t count = 0;
    // Every probe would list such rows again.
    if (rows.is_listed()) return true;
    for (const PathId path : rows.paths(evaluation.run()))
      count += count_nodes(evaluation.run().source(), path);
    most_rows_ = count;
  }
  return index.work >= *most_rows_ * kWorkOfSortedRow;
}

// Null if XPath cannot say it.
SharedNodes RowFilter::ask_store(Evaluation& evaluation, const TableColumn& column, SqlValue value) {
  if (column.default_text || !column.is_as_written() || column.query->plan.root.type != ValueType::kNodeSet)
    return nullptr;
  try {
    if (is_numeric(column.type)) return with_number(evaluation, column, value);
    // With a number, the other side's affinity, which is not known here, decides whether '007' equals 7.
    const std::string test = value.type() == SQLITE_TEXT ? test_for_text(value.text()) : "";
    return test.empty() ? nullptr : passing(evaluation, column, test);
  } catch (const Error& error) {
    if (!error.may_be_of_input()) throw;
    // A character that XPath forbids, a limit that the parts alone were within, or a cast that 3.1 refuses.
    return nullptr;
  }
}

SharedNodes RowFilter::passing(Evaluation& evaluation, const TableColumn& column, const std::string& test) {
  const std::string xpath = "(" + query_->plan.xpath + ")[(" + column.path + ")" + test + "]";
  return evaluation.evaluate(*connection_.query(xpath, options_)).nodes;
}

SharedNodes RowFilter::with_number(Evaluation& evaluation, const TableColumn& column, SqlValue value) {
  // SQLite may read a long number in text as another double than we do.
  if (value.type() == SQLITE_TEXT && value.text().size() > DBL_DIG) return nullptr;
  const std::optional<double> number = number_in(value);
  if (!number || !std::isfinite(*number) || column.type == CellType::kBoolean) return nullptr;
  std::optional<bool>& is_plain = indexes_[&column].has_plain_numbers;
  if (const bool is_known = is_plain.has_value(); !is_known || *is_plain) {
    // In case XPath 3.1 fails on text that is no number.
    is_plain = false;
    // This comes first, because it reads the filters that tell whether its answer will do.
    SharedNodes equal = passing(evaluation, column, " = " + format_number(*number));
    is_plain = is_known || has_plain_numbers(evaluation, column);
    if (*is_plain) return equal;
  }
  return passing(evaluation, column, test_for_number(column.type, *number));
}

bool RowFilter::has_plain_numbers(Evaluation& evaluation, const TableColumn& column) {
  const NodeSet cells =
      evaluation.select(*connection_.query("(" + query_->plan.xpath + ")/(" + column.path + ")", options_));
  const unsigned kinds = column.type == CellType::kReal ? unsigned{BlockFilter::kOtherNumber} : 0;
  // The index does not know the values of namespace nodes.
  return !(cells.is_listed() && has_namespace_node(cells.list(evaluation.run()))) &&
         has_only(evaluation.run(), cells.paths(evaluation.run()), kinds);
}

EqualityIndex RowFilter::build(Evaluation& evaluation, const TableColumn& column) {
  const SharedNodes rows = all(evaluation);
  StatementCache& sql = connection_.statements();
  EqualityIndex built;
  for_each_batch(evaluation, column, *rows, [&](ColumnMatches& matches, std::size_t first, std::size_t size) {
    for (std::uint32_t row = first; row < first + size; ++row) {
      matches.for_each_cell(row - first, [&](const std::optional<Cell>& cell) {
        if (!cell) return built.add_unreadable(row);
        if (const auto* text = std::get_if<std::string_view>(&*cell))
          return built.add(equality_key(sql, *text), row);
        if (*cell != Cell()) built.add(equality_key(number_of(*cell)), row);
      });
    }
    return true;
  });
  built.finish();
  return built;
}

}  // namespace xpart
