#include "vtab/sets/node_values.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "base/number.h"
#include "store/namespaces.h"
#include "vtab/sets/comparison.h"
#include "vtab/sets/merge.h"
#include "vtab/sets/sort.h"

namespace xpart {
namespace {

using Indexes = Buffer<std::uint32_t>;
using SharedValues = std::shared_ptr<const BlockValues>;

// Finds where the index keeps the value of one node after another.
class ValueLocator {
 public:
  explicit ValueLocator(Run& run) : source_(run.source()) {}

  // Null if the index has no values for the node.
  const BlockValues* locate(const Node& node, BlockValues::Code& code) {
    if (node.is_namespace()) return nullptr;
    if (node.path() != path_) {
      path_ = node.path();
      place_ = &places_.try_emplace(path_, Place{PathCursor(source_, path_)}).first->second;
    }
    place_->cursor.seek_around(node.pre());
    if (place_->block != place_->cursor.block()) {
      place_->block = place_->cursor.block();
      SharedValues values = source_.block_values(path_, place_->block);
      place_->values = values.get();
      if (values) visited_.push_back(std::move(values));
    }
    if (place_->values != nullptr) code = place_->values->code(place_->cursor.place());
    return place_->values;
  }

  void give_to(Column& column) {
    std::sort(visited_.begin(), visited_.end());
    column.owners.insert(column.owners.end(), visited_.begin(),
                         std::unique(visited_.begin(), visited_.end()));
  }

 private:
  struct Place {
    PathCursor cursor;
    std::size_t block = SIZE_MAX;
    const BlockValues* values = nullptr;
  };

  NodeSource& source_;
  std::unordered_map<PathId, Place> places_;
  PathId path_ = 0;
  Place* place_ = nullptr;
  std::vector<SharedValues> visited_;
};

// Reads the text below `nodes`, which are elements, documents and text in document order. A node inside
// another gets a part of the outer one's string, so memory does not grow with depth.
class TextCollector {
 public:
  TextCollector(const NodeList& nodes, StringArena& arena)
      : nodes_(nodes), arena_(arena), strings_(nodes.size()) {}

  Buffer<std::string_view> collect(NodeSource& source) {
    source.scan_text(outermost(nodes_), [this](Pre pre, std::string_view text) {
      advance_to(pre);
      arena_.append(text);
    });
    advance_to(kMaxPre);
    return std::move(strings_);
  }

 private:
  struct Part {
    std::size_t node;
    std::size_t begin;
    std::size_t end;
  };

  void advance_to(Pre pre) {
    for (; next_ < nodes_.size() && nodes_[next_].pre() <= pre; ++next_) {
      close_before(nodes_[next_].pre());
      open_.push_back({next_, arena_.current().size(), 0});
    }
    close_before(pre);
  }

  void close_before(Pre pre) {
    while (!open_.empty() && nodes_[open_.back().node].last() < pre) {
      closed_.push_back({open_.back().node, open_.back().begin, arena_.current().size()});
      open_.pop_back();
      if (!open_.empty()) continue;
      const std::string_view whole = arena_.finish();
      for (const Part& part : closed_) strings_[part.node] = whole.substr(part.begin, part.end - part.begin);
      closed_.clear();
    }
  }

  const NodeList& nodes_;
  StringArena& arena_;
  Buffer<std::string_view> strings_;
  std::size_t next_ = 0;
  std::vector<Part> open_;
  std::vector<Part> closed_;
};

// Sets the strings of `column` at `wanted` to the values of `nodes` there, from the rows.
void read_from_rows(Run& run, const NodeList& nodes, const Indexes& wanted, Column& column) {
  if (wanted.empty()) return;
  StringArena arena;
  NodeList subtrees;
  Indexes of_subtrees;
  for (const std::uint32_t i : wanted) {
    const NodeType type = run.summary().type(nodes[i]);
    if (type == NodeType::kElement || type == NodeType::kDocument || type == NodeType::kText) {
      subtrees.push_back(nodes[i]);
      of_subtrees.push_back(i);
      continue;
    }
    if (type == NodeType::kNamespace) {
      arena.append(namespace_uri_of(run.source(), nodes[i]));
    } else {
      run.source().scan_subtree(nodes[i],
                                [&arena](const Node&, std::string_view value) { arena.append(value); });
    }
    column.strings[i] = arena.finish();
  }
  sort_nodes(subtrees);
  const Buffer<std::string_view> strings = TextCollector(subtrees, arena).collect(run.source());
  std::size_t place = 0;
  for (const std::uint32_t i : of_subtrees) {
    if (place >= subtrees.size() || subtrees[place] != nodes[i]) {
      place = std::lower_bound(subtrees.begin(), subtrees.end(), nodes[i]) - subtrees.begin();
    }
    column.strings[i] = strings[place++];
  }
  arena.give_to(column);
}

Column strings_from_rows(Run& run, const NodeList& nodes) {
  Column column{ValueType::kString, {}, {}, Buffer<std::string_view>(nodes.size())};
  Indexes all(nodes.size());
  std::iota(all.begin(), all.end(), 0);
  read_from_rows(run, nodes, all, column);
  return column;
}

// Sorts nodes into those that match, and those that only their rows can decide.
class Matcher {
 public:
  Matcher(Op op, const Column& literal)
      : op_(op),
        literal_(literal),
        is_string_(literal.type == ValueType::kString),
        key_(is_string_ ? literal.strings[0] : ""),
        key_hash_(hash_bytes(key_.bytes())) {}

  bool is_look_up() const { return is_string_ && op_ == Op::kEqual; }

  // Goes straight to the matches of a whole block, and decodes its nodes only if there are some.
  void look_up(NodeSource& source, PathId path, std::size_t block, const BlockValues& values) {
    const auto equal = values.nodes_with(key_.bytes(), key_hash_);
    const auto unknown = values.nodes_of_unknown_value();
    if (equal.empty() && unknown.empty()) return;
    const SharedNodes nodes = source.block_nodes(path, block);
    NodeList& verdict = ValueKey::is_inline(key_.bytes()) ? matching_ : undecided_;
    for (const BlockValues::Code place : equal) verdict.push_back((*nodes)[place]);
    for (const BlockValues::Code place : unknown) undecided_.push_back((*nodes)[place]);
  }

  // `nodes` are consecutive in their block, from `place`.
  void test(std::span<const Node> nodes, const BlockValues* values, std::size_t place) {
    if (values == nullptr) {
      undecided_.insert(undecided_.end(), nodes.begin(), nodes.end());
    } else {
      for (const Node& node : nodes) test(node, *values, values->code(place++));
    }
  }

  void test(const Node& node, const BlockValues& values, BlockValues::Code code) {
    if (is_string_) {
      const std::string_view key = values.key(code);
      const bool same = key == key_.bytes();
      if (ValueKey::is_unknown(key) || (same && !ValueKey::is_inline(key))) return undecided_.push_back(node);
      if (same == (op_ == Op::kEqual)) matching_.push_back(node);
    } else if (!values.is_inline(code)) {
      undecided_.push_back(node);
    } else if (with_comparison(
                   op_, [&](auto holds) { return holds(values.numbers()[code], literal_.numbers[0]); })) {
      matching_.push_back(node);
    }
  }

  NodeSet finish(Run& run) {
    if (!undecided_.empty()) {
      const Column values = is_string_ ? strings_from_rows(run, undecided_) : number_values(run, undecided_);
      const Column truths = compare(op_, values, literal_);
      for (std::size_t i = 0; i < undecided_.size(); ++i) {
        if (truths.numbers[i] != 0) matching_.push_back(undecided_[i]);
      }
    }
    sort_nodes(matching_);
    return NodeSet(std::move(matching_));
  }

 private:
  const Op op_;
  const Column& literal_;
  const bool is_string_;
  const ValueKey key_;
  const std::uint64_t key_hash_;
  NodeList matching_;
  NodeList undecided_;
};

bool covers(const SharedNodes& scope, const BlockHeader& block) {
  return !scope ||
         (scope->size() == 1 && scope->front().pre() <= block.first && block.last <= scope->front().last());
}

void match_path(Run& run, PathId path, const SharedNodes& scope, Matcher& matcher) {
  NodeSource& source = run.source();
  const std::span<const BlockHeader> blocks = source.blocks(path);
  if (blocks.empty()) return;
  if (matcher.is_look_up() && covers(scope, blocks.front()) && covers(scope, blocks.back()) &&
      source.block_values(path, 0)) {
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      matcher.look_up(source, path, block, *source.block_values(path, block));
    }
    return;
  }
  std::size_t block = SIZE_MAX;
  SharedValues values;
  for_each_stretch(run, path, scope.get(), [&](const PathCursor& cursor, std::span<const Node> nodes) {
    if (block != cursor.block()) values = source.block_values(path, block = cursor.block());
    matcher.test(nodes, values.get(), cursor.place());
    run.spend(nodes.size());
  });
}

}  // namespace

Column string_values(Run& run, const NodeList& nodes) {
  require_item_count(nodes.size());
  Column column{ValueType::kString, {}, {}, Buffer<std::string_view>(nodes.size())};
  ValueLocator locator(run);
  Indexes unknown;
  for (std::uint32_t i = 0; i < nodes.size(); ++i) {
    BlockValues::Code code = 0;
    const BlockValues* values = locator.locate(nodes[i], code);
    if (values != nullptr && values->is_inline(code)) {
      column.strings[i] = ValueKey::text(values->key(code));
    } else {
      unknown.push_back(i);
    }
  }
  locator.give_to(column);
  read_from_rows(run, nodes, unknown, column);
  return column;
}

Column number_values(Run& run, const NodeList& nodes) {
  Buffer<double> numbers(nodes.size());
  ValueLocator locator(run);
  NodeList unknown;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    BlockValues::Code code = 0;
    const BlockValues* values = locator.locate(nodes[i], code);
    if (values != nullptr && values->is_inline(code)) {
      numbers[i] = values->numbers()[code];
    } else {
      unknown.push_back(nodes[i]);
      places.push_back(i);
    }
  }
  require_item_count(unknown.size());
  const Column texts = strings_from_rows(run, unknown);
  for (std::size_t i = 0; i < places.size(); ++i) numbers[places[i]] = parse_number(texts.strings[i]);
  return Column::of_numbers(std::move(numbers));
}

NodeSet match_values(Run& run, const NodeSet& nodes, Op op, const Column& literal) {
  Matcher matcher(op, literal);
  if (!nodes.is_listed()) {
    const Region& region = *nodes.region(run);
    for (const PathId path : region.paths) match_path(run, path, region.scope, matcher);
    return matcher.finish(run);
  }
  ValueLocator locator(run);
  for (const Node& node : nodes.list(run)) {
    BlockValues::Code code = 0;
    const BlockValues* values = locator.locate(node, code);
    values != nullptr ? matcher.test(node, *values, code) : matcher.test({&node, 1}, nullptr, 0);
  }
  return matcher.finish(run);
}

}  // namespace xpart
