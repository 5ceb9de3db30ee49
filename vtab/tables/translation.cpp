// xpath_sql() and xpath_explain(), and the functions that make the portable SQL exact beside the extension.
#include <cmath>

#include "base/number.h"
#include "base/text.h"
#include "rewriter/explain.h"
#include "rewriter/portable_sql.h"
#include "rewriter/tuned_sql.h"
#include "store/path_cursor.h"
#include "vtab/connection.h"
#include "vtab/indexes/index_cache.h"
#include "vtab/indexes/pbitree_index.h"
#include "vtab/indexes/scx_index.h"
#include "vtab/sets/virtual_steps.h"
#include "vtab/surface.h"

namespace xpart {
namespace {

void xpath_sql(Connection& connection, SqlArguments arguments, SqlResult result) {
  if (arguments[0].is_null()) return;
  const std::shared_ptr<const Query> query = connection.query(arguments[0].text(), arguments[1].text());
  const Options& options = query->options;
  const JoinMethod join = options.names_join ? options.join.method : JoinMethod::kPartition;
  result.text(is_portable(join) ? portable_sql(query->plan, {join, options.schema})
                                : tuned_sql(query->plan, join, std::string(arguments[1].text())));
}

void xpath_explain(Connection& connection, SqlArguments arguments, SqlResult result) {
  if (arguments[0].is_null()) return;
  const std::shared_ptr<const Query> query = connection.query(arguments[0].text(), arguments[1].text());
  const JoinMethod join = query->options.join.method;
  Store& store = connection.store(query->options.schema);
  const Snapshot snapshot = store.read();
  NodeSource& nodes = *snapshot.nodes;
  if (snapshot.has_store() && needs_pbitree(join)) require_index(store, kPBiTreeIndex);
  const StruDtd structure =
      snapshot.has_store() && join == JoinMethod::kScx ? structure_of(store) : StruDtd();
  result.text(explain(
      query->plan, join, nodes.summary(), [&](PathId path) { return count_nodes(nodes, path); },
      [&](std::span<const AxisStep> steps) { return sids_decide(steps, structure, nodes.summary()); }));
}

void add_helper(Registry& registry, const char* name, void (*apply)(SqlValue, SqlResult)) {
  registry.add_function(
      {name, 1, 1, Effect::kNone,
       [apply](Connection&, SqlArguments arguments, SqlResult result) { apply(arguments[0], result); }});
}

}  // namespace

void register_translation(Registry& registry) {
  registry.add_function({"xpath_sql", 1, 2, Effect::kReadsStore, xpath_sql});
  registry.add_function({"xpath_explain", 1, 2, Effect::kReadsStore, xpath_explain});
  // NULL is SQLite's NaN.
  add_helper(registry, "xpart_format_number",
             [](SqlValue x, SqlResult out) { out.text(format_number(x.is_null() ? NAN : x.real())); });
  add_helper(registry, "xpart_parse_number",
             [](SqlValue s, SqlResult out) { out.real(parse_number(s.text())); });
  add_helper(registry, "xpart_lower_case", [](SqlValue s, SqlResult out) { out.text(lower_case(s.text())); });
  add_helper(registry, "xpart_upper_case", [](SqlValue s, SqlResult out) { out.text(upper_case(s.text())); });
}

}  // namespace xpart
