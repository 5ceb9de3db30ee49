#include "engine/values/comparison.h"

#include <cmath>

#include "base/error.h"
#include "engine/relations/range_minimum.h"
#include "engine/values/value_places.h"

namespace xpart {
namespace {

// Up to this many pairs an iteration, trying each is quickest.
constexpr std::uint64_t kFewPairs = 16;

bool holds_strings(const Column& left, const Column& right) {
  const bool strings = left.type == ValueType::kString;
  if (strings != (right.type == ValueType::kString) || left.nodes || right.nodes ||
      left.type == ValueType::kItem || right.type == ValueType::kItem) {
    throw Error("the two sides of a comparison have different types");
  }
  return strings;
}

// One side of a comparison, with what is built on demand for its long ranges.
template <class Value>
class ComparedItems {
 public:
  explicit ComparedItems(const Buffer<Value>& items) : items_(items) {}

  std::span<const Value> items(Range range) const { return {items_.data() + range.begin, range.size()}; }

  bool has(const Value& value, Range range) {
    if (!index_) index_.emplace(items_);
    return index_->has(value, range);
  }

  // Whether some item of the range is != another, or itself.
  bool varies(Range range) {
    if (run_ends_.empty()) {
      run_ends_.assign(items_.size(), static_cast<std::uint32_t>(items_.size()));
      for (std::size_t i = items_.size() - 1; i > 0; --i)
        run_ends_[i - 1] = items_[i - 1] == items_[i] ? run_ends_[i] : i;
    }
    return run_ends_[range.begin] < range.end;
  }

 private:
  const Buffer<Value>& items_;
  std::optional<ValuePlaces<Value>> index_;
  Buffer<std::uint32_t> run_ends_;
};

template <class Value>
bool any_equal(Run& run, ComparedItems<Value>& walked, Range walked_range, ComparedItems<Value>& probed,
               Range probed_range) {
  const std::span<const Value> values = walked.items(walked_range);
  const std::span<const Value> others = probed.items(probed_range);
  const bool few = std::uint64_t{values.size()} * others.size() <= kFewPairs;
  if (!few) run.spend(values.size());
  return std::any_of(values.begin(), values.end(), [&](const Value& value) {
    return few ? std::find(others.begin(), others.end(), value) != others.end()
               : probed.has(value, probed_range);
  });
}

template <class Value>
Column test_equality(Run& run, Op op, const Relation& left, const Buffer<Value>& left_items,
                     const Relation& right, const Buffer<Value>& right_items) {
  ComparedItems<Value> a(left_items);
  ComparedItems<Value> b(right_items);
  Buffer<double> truths(common_size(left.size(), right.size()));
  for (std::size_t i = 0; i < truths.size(); ++i) {
    pace(i);
    const Range x = left.range(i);
    const Range y = right.range(i);
    if (x.size() == 0 || y.size() == 0) continue;
    if (i > 0 && x == left.range(i - 1) && y == right.range(i - 1)) {
      truths[i] = truths[i - 1];
    } else if (op == Op::kNotEqual) {
      truths[i] = left_items[x.begin] != right_items[y.begin] || a.varies(x) || b.varies(y);
    } else {
      truths[i] = x.size() <= y.size() ? any_equal(run, a, x, b, y) : any_equal(run, b, y, a, x);
    }
  }
  return Column::of_booleans(std::move(truths));
}

Column order_strings(Op op, const Relation& left, const Relation& right) {
  const auto extreme_strings = [](const Relation& relation, bool least) {
    const Buffer<std::string_view>& strings = relation.items->strings;
    return relation.items->gather(best_of_ranges(relation, [&](std::uint32_t a, std::uint32_t b) {
      return least ? strings[a] < strings[b] : strings[a] > strings[b];
    }));
  };
  Column truths = compare(op, extreme_strings(left, is_less(op)), extreme_strings(right, !is_less(op)));
  for (std::size_t i = 0; i < truths.size(); ++i) {
    if (left.range(i).size() == 0 || right.range(i).size() == 0) truths.numbers[i] = 0;
  }
  return truths;
}

}  // namespace

Column extremes(const Relation& relation, bool least) {
  const Buffer<double>& numbers = relation.items->numbers;
  const Buffer<std::uint32_t> indexes = best_of_ranges(relation, [&](std::uint32_t a, std::uint32_t b) {
    return std::isnan(numbers[b]) || (least ? numbers[a] < numbers[b] : numbers[a] > numbers[b]);
  });
  return Column::of_numbers(numbers).gather(indexes);
}

Column compare(Op op, const Column& left, const Column& right) {
  const bool strings = holds_strings(left, right);
  Buffer<double> truths(common_size(left.size(), right.size()));
  with_comparison(op, [&](auto holds) {
    for_each_index(truths.size(), [&](std::size_t i) {
      truths[i] = strings ? holds(left.string(i), right.string(i)) : holds(left.number(i), right.number(i));
    });
  });
  return Column::of_booleans(std::move(truths));
}

Column compare_any(Run& run, Op op, const Relation& left, const Relation& right) {
  if (holds_strings(*left.items, *right.items)) {
    if (op != Op::kEqual && op != Op::kNotEqual) return order_strings(op, left, right);
    return test_equality(run, op, left, left.items->strings, right, right.items->strings);
  }
  if (op == Op::kEqual || op == Op::kNotEqual) {
    return test_equality(run, op, left, left.items->numbers, right, right.items->numbers);
  }
  return compare(op, extremes(left, is_less(op)), extremes(right, !is_less(op)));
}

}  // namespace xpart
