// Runs a function of scalars down its columns.
#pragma once

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "base/error.h"
#include "engine/relations/operand.h"

namespace xpart {

// The arguments of one call. Their number and types are checked as they are asked for, since a user can
// write these calls in SQL by hand.
class ScalarCall {
 public:
  ScalarCall(Run& run, std::vector<const Column*> arguments) : run_(run), arguments_(std::move(arguments)) {
    for (const Column* argument : arguments_) size_ = common_size(size_, argument->size());
  }

  explicit ScalarCall(Operands& operands) : ScalarCall(operands.run(), operands.columns_from(0)) {}

  std::size_t size() const { return size_; }
  std::size_t count() const { return arguments_.size(); }
  const Column& strings(std::size_t index) const { return typed(index, true); }
  const Column& numbers(std::size_t index) const { return typed(index, false); }

  template <class NumberAt>
  Column numeric(ValueType type, NumberAt number_at) const {
    Column result{type, {}, Buffer<double>(size_)};
    fill(result.numbers, number_at);
    return result;
  }

  // For results that are parts of the first argument.
  template <class PartAt>
  Column parts(PartAt part_at) const {
    Column result{ValueType::kString, {}, {}, Buffer<std::string_view>(size_), arguments_[0]->owners};
    fill(result.strings, part_at);
    return result;
  }

  template <class WriteAt>
  Column written(WriteAt write_at) const {
    Column result{ValueType::kString, {}, {}, Buffer<std::string_view>(size_)};
    StringArena arena;
    fill(result.strings, [&](std::size_t i) {
      write_at(i, arena);
      return arena.finish();
    });
    arena.give_to(result);
    return result;
  }

 private:
  static constexpr std::size_t kBytesPerUnitOfWork = 16;
  static constexpr std::size_t kLongString = 1024;

  // Many contexts may share one long string, as siblings share their parent's. It is worked on only once.
  template <class Item, class ItemAt>
  void fill(Buffer<Item>& results, ItemAt item_at) const {
    const auto is_string = [](const Column* argument) { return argument->type == ValueType::kString; };
    if (std::ranges::none_of(arguments_, is_string)) {
      return for_each_index(size_, [&](std::size_t i) { results[i] = item_at(i); });
    }
    std::unordered_map<const char*, std::size_t> latest_use;
    for (std::size_t i = 0; i < size_; ++i) {
      const std::string_view text = longest_string(i);
      if (text.size() >= kLongString) {
        const auto [use, is_first] = latest_use.try_emplace(text.data(), i);
        if (const std::size_t earlier = std::exchange(use->second, i); !is_first && are_alike(earlier, i)) {
          results[i] = results[earlier];
          continue;
        }
      }
      results[i] = item_at(i);
      run_.spend(1 + text.size() / kBytesPerUnitOfWork);
    }
  }

  std::string_view longest_string(std::size_t i) const {
    std::string_view longest;
    for (const Column* argument : arguments_) {
      if (argument->type == ValueType::kString && argument->string(i).size() > longest.size())
        longest = argument->string(i);
    }
    return longest;
  }

  bool are_alike(std::size_t i, std::size_t j) const {
    return std::ranges::all_of(arguments_, [&](const Column* argument) {
      if (argument->type != ValueType::kString) return argument->number(i) == argument->number(j);
      const std::string_view a = argument->string(i);
      const std::string_view b = argument->string(j);
      return a.size() == b.size() && (a.data() == b.data() || a == b);
    });
  }

  const Column& typed(std::size_t index, bool is_string) const {
    if (index >= count() || arguments_[index]->nodes || arguments_[index]->type == ValueType::kItem ||
        is_string != (arguments_[index]->type == ValueType::kString)) {
      throw Error("an argument of xpart_call is missing, or has the wrong type");
    }
    return *arguments_[index];
  }

  Run& run_;
  std::vector<const Column*> arguments_;
  std::size_t size_ = 1;
};

}  // namespace xpart
