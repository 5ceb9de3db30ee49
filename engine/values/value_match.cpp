// match_values(): comparing nodes with a literal inside the index blocks.
#include <cmath>

#include "engine/sets/clip.h"
#include "engine/sets/sort.h"
#include "engine/values/comparison.h"
#include "engine/values/node_values.h"
#include "engine/values/text_reader.h"
#include "engine/values/value_locator.h"

namespace xpart {
namespace {

// Sorts nodes into those that match, and those that only their rows can decide.
class Matcher {
 public:
  Matcher(Op op, const Column& literal, bool casts)
      : op_(op),
        casts_(casts),
        literal_(literal),
        is_string_(literal.type == ValueType::kString),
        key_(is_string_ ? literal.strings[0] : ""),
        key_hash_(hash_bytes(key_.bytes())) {}

  bool is_look_up() const { return is_string_ && op_ == Op::kEqual; }

  // For each block of the path, whether its filter shows that nothing in it matches.
  std::vector<bool> excluded_blocks(NodeSource& source, PathId path) const {
    std::vector<bool> excluded(source.blocks(path).size());
    if (op_ == Op::kNotEqual) return excluded;
    const double number = is_string_ ? 0 : literal_.numbers[0];
    const std::uint64_t probe =
        is_string_ ? BlockFilter::probe_of(key_.bytes()) : BlockFilter::probe_of(number);
    const auto may_match = [&](const BlockFilter& filter) {
      if (is_string_) return filter.may_have(probe);
      // The range and the filter have only the short values that XPath 1.0 reads as numbers.
      if ((filter.kinds() & (BlockFilter::kLongText | BlockFilter::kNonNumber)) != 0) return true;
      if (casts_ && (filter.kinds() & BlockFilter::kEmpty) != 0) return true;
      if (op_ == Op::kEqual)
        return filter.least() <= number && number <= filter.greatest() && filter.may_have(probe);
      const bool wants_less = op_ == Op::kLess || op_ == Op::kLessOrEqual;
      return wants_less ? filter.least() <= number : filter.greatest() >= number;
    };
    source.visit_filters(
        path, [&](std::size_t block, const BlockFilter& filter) { excluded[block] = !may_match(filter); });
    return excluded;
  }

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
    } else if (!values.is_inline(code) || (casts_ && std::isnan(values.numbers()[code]))) {
      undecided_.push_back(node);
    } else if (with_comparison(
                   op_, [&](auto holds) { return holds(values.numbers()[code], literal_.numbers[0]); })) {
      matching_.push_back(node);
    }
  }

  NodeSet finish(Run& run) {
    sort_nodes(undecided_);
    is_string_ ? decide_strings(run) : decide_numbers(run);
    sort_nodes(matching_);
    return NodeSet(std::move(matching_));
  }

 private:
  void decide_strings(Run& run) {
    if (undecided_.empty()) return;
    const Buffer<char> equal = have_text(run, undecided_, literal_.strings[0]);
    for (std::size_t i = 0; i < undecided_.size(); ++i) {
      if ((equal[i] != 0) == (op_ == Op::kEqual)) matching_.push_back(undecided_[i]);
    }
  }

  void decide_numbers(Run& run) {
    for (std::size_t first = 0; first < undecided_.size();) {
      const NodeList batch = batch_from(undecided_, first, kRowsPerBatch);
      const Column truths =
          compare(op_, casts_ ? double_values(run, batch, false) : number_values(run, batch), literal_);
      for (std::size_t i = 0; i < batch.size(); ++i) {
        if (truths.numbers[i] != 0) matching_.push_back(batch[i]);
      }
      first += batch.size();
    }
  }

  const Op op_;
  const bool casts_;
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

void match_stretches(Run& run, PathId path, const NodeList* scope, Matcher& matcher) {
  std::size_t block = SIZE_MAX;
  SharedValues values;
  for_each_stretch(run, path, scope, [&](const PathCursor& cursor, std::span<const Node> nodes) {
    if (block != cursor.block()) values = run.source().block_values(path, block = cursor.block());
    matcher.test(nodes, values.get(), cursor.place());
    run.spend(nodes.size());
  });
}

// Reading the filters of a path costs about as much as decoding a thirtieth of its blocks.
bool is_worth_filters(std::span<const BlockHeader> blocks, const SharedNodes& scope) {
  constexpr std::ptrdiff_t kLeastBlocks = 8;
  if (!scope) return std::ssize(blocks) >= kLeastBlocks;
  const auto spanned = std::ranges::upper_bound(blocks, scope->back().last(), {}, &BlockHeader::first) -
                       std::ranges::lower_bound(blocks, scope->front().pre(), {}, &BlockHeader::last);
  return spanned >= std::max(kLeastBlocks, std::ssize(blocks) / 30);
}

void match_path(Run& run, PathId path, const SharedNodes& scope, Matcher& matcher) {
  NodeSource& source = run.source();
  const std::span<const BlockHeader> blocks = source.blocks(path);
  if (blocks.empty() || (scope && scope->empty())) return;
  std::vector<bool> excluded;
  if (is_worth_filters(blocks, scope)) excluded = matcher.excluded_blocks(source, path);
  const bool looks_up = matcher.is_look_up() && covers(scope, blocks.front()) && covers(scope, blocks.back());
  if (!looks_up && std::find(excluded.begin(), excluded.end(), true) == excluded.end())
    return match_stretches(run, path, scope.get(), matcher);
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    if (!excluded.empty() && excluded[block]) continue;
    if (const SharedValues values = looks_up ? source.block_values(path, block) : nullptr) {
      matcher.look_up(source, path, block, *values);
      run.spend(blocks[block].count / 8);
    } else {
      const NodeList part = clip_scope(scope.get(), blocks[block].first, blocks[block].last);
      match_stretches(run, path, &part, matcher);
    }
  }
}

}  // namespace

NodeSet match_values(Run& run, const NodeSet& nodes, Op op, const Column& literal, bool casts) {
  Matcher matcher(op, literal, casts);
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

bool has_only(Run& run, const std::vector<PathId>& paths, unsigned kinds) {
  NodeSource& source = run.source();
  unsigned found = 0;
  for (const PathId path : paths) {
    for (std::size_t block = 0; block < source.blocks(path).size() && (found & ~kinds) == 0; ++block) {
      if (const std::optional<unsigned> filtered = source.filtered_kinds(path, block)) {
        found |= *filtered;
        continue;
      }
      const SharedValues values = source.block_values(path, block);
      found |= values ? BlockFilter::kinds_in(*values) : unsigned{BlockFilter::kLongText};
      run.spend(kDefaultBlockSize);
    }
  }
  return (found & ~kinds) == 0;
}

}  // namespace xpart
