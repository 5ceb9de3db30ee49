#include "engine/functions/context_functions.h"

#include <algorithm>

#include "base/text.h"
#include "engine/functions/characters.h"
#include "engine/functions/conversion.h"
#include "engine/functions/function_table.h"
#include "engine/functions/item_functions.h"
#include "engine/relations/lifted_step.h"
#include "engine/relations/relation.h"
#include "engine/steps/ancestors.h"
#include "engine/values/node_values.h"

namespace xpart {
namespace {

struct IdEntry {
  std::string_view id;
  Node element;

  friend bool operator<(const IdEntry& a, const IdEntry& b) {
    return std::tie(a.id, a.element) < std::tie(b.id, b.element);
  }
};

// The ID attributes of `documents` that can match. A single token, the usual case, is a look-up by value.
NodeSet id_attributes(Run& run, const NodeList& documents, const Column& tokens) {
  Region region{{}, share(documents)};
  for (PathId path = kDocumentPath; path <= run.summary().last_path(); ++path) {
    if (run.summary().label(path).is_id) region.paths.push_back(path);
  }
  NodeSet all(std::move(region));
  if (tokens.size() != 1) return all;
  std::string_view rest = tokens.strings[0];
  const std::string token(take_token(rest));
  return rest.empty() ? match_values(run, all, Op::kEqual, Column::of_literal(token)) : all;
}

// For each of `nodes`, the first of `reached` along the axis.
Relation nearest_on_axis(Run& run, const NodeList& nodes, const NodeSet& reached, Axis axis) {
  return relate(run, nodes, reached.shared_list(run), {axis}, Window{1, 1});
}

bool is_language(std::string_view declared, std::string_view wanted) {
  const std::string lower = lower_case(declared) + "-";
  return lower.starts_with(lower_case(wanted) + "-");
}

}  // namespace

Relation roots_of(Run& run, const NodeList& nodes) {
  NodeList documents;
  Buffer<Range> ranges;
  ranges.reserve(nodes.size());
  for_each_document(run, nodes, [&](const Node& document, std::span<const Node> own) {
    const auto index = static_cast<std::uint32_t>(documents.size());
    documents.push_back(document);
    ranges.insert(ranges.end(), own.size(), {index, index + 1});
  });
  return Relation::of_nodes(std::move(ranges), share(std::move(documents)), true);
}

Operand bodies::id(Operands& call) {
  Run& run = call.run();
  const Relation& contexts = call.relation(0);
  const Relation& tokens = call.relation(1);
  const Relation texts = convert_items(run, tokens, ValueType::kString);
  const NodeList nodes = nodes_of(contexts).list(run);
  const Relation roots = roots_of(run, nodes);
  const Relation documents = in_order(run, compose(run, contexts, nodes, roots));

  const NodeSet attributes = id_attributes(run, roots.nodes(), *texts.items);
  const Column ids = string_values(run, attributes.list(run));
  const NodeList elements = ancestors_at(run, attributes.list(run), 1);
  const Buffer<std::uint32_t> owners = ancestor_indexes(run.summary(), elements, attributes.list(run), 1);
  std::vector<IdEntry> entries;
  for (std::size_t i = 0; i < owners.size(); ++i) entries.push_back({ids.strings[i], elements[owners[i]]});
  paced_sort(entries);

  // Where a document repeats an ID, its first element has it.
  NodeList found;
  const auto find = [&](std::string_view id, std::span<const Node> within) {
    for (auto document = within.begin(); document != within.end();) {
      const auto entry = std::lower_bound(entries.begin(), entries.end(), IdEntry{id, *document});
      if (entry == entries.end() || entry->id != id) return;
      if (document->contains(entry->element)) found.push_back(entry->element);
      document = gallop(document + 1, within.end(),
                        [&](const Node& next) { return next.last() < entry->element.pre(); });
    }
  };
  Buffer<Range> ranges(common_size(documents.size(), texts.size()));
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    const Range own = documents.range(i);
    ranges[i].begin = static_cast<std::uint32_t>(found.size());
    for (std::uint32_t item = texts.range(i).begin; item < texts.range(i).end; ++item) {
      std::string_view text = texts.items->strings[item];
      for (std::string_view id; !(id = take_token(text)).empty();) {
        find(id, std::span(documents.nodes()).subspan(own.begin, own.size()));
      }
      require_item_count(found.size());
      run.spend(1);
    }
    ranges[i].end = static_cast<std::uint32_t>(found.size());
  }
  return Relation::of_nodes(std::move(ranges), share(std::move(found)), false);
}

Operand bodies::lang(Operands& call) {
  Run& run = call.run();
  const Relation& contexts = call.relation(0);
  const Column& languages = call.column(1);
  static const AxisStep kUpward{Axis::kAncestorOrSelf, {NodeType::kElement}};
  static const AxisStep kXmlLang{Axis::kAttribute, {NodeType::kAttribute, "xml", std::nullopt, "lang"}};
  const Relation firsts = first_of_each(contexts);
  const NodeSet nodes = nodes_of(firsts);
  const NodeSet above = take_steps(run, nodes, {&kUpward, 1});
  const NodeSet attributes = take_steps(run, above, {&kXmlLang, 1});
  const NodeSet declarers(ancestors_at(run, attributes.list(run), 1));

  Relation nearest =
      compose(run, firsts, nodes.list(run), nearest_on_axis(run, nodes.list(run), declarers, kUpward.axis));
  nearest = compose(run, nearest, declarers.list(run),
                    nearest_on_axis(run, declarers.list(run), attributes, kXmlLang.axis));
  const Relation declared = convert_items(run, nearest, ValueType::kString);
  const Column wanted = convert(run, languages, ValueType::kString);
  Buffer<double> truths(common_size(declared.size(), wanted.size()));
  for (std::size_t i = 0; i < truths.size(); ++i) {
    const Range range = declared.range(i);
    truths[i] = range.size() > 0 && is_language(declared.items->strings[range.begin], wanted.string(i));
  }
  return Column::of_booleans(std::move(truths));
}

}  // namespace xpart
