#include "vtab/sets/scalar_functions.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>

#include "base/error.h"
#include "base/number.h"
#include "base/text.h"
#include "vtab/sets/node_values.h"
#include "vtab/sets/string_functions.h"

namespace xpart {
namespace {

// The arguments of one call. Their number and types are checked as they are asked for, since a user can
// write these calls in SQL by hand.
class Call {
 public:
  Call(Run& run, Columns arguments) : run_(run), arguments_(arguments) {
    for (const Column* argument : arguments) size_ = common_size(size_, argument->size());
  }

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
      for (std::size_t i = 0; i < size_; ++i) results[i] = item_at(i);
      return;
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
      run_.spend(text.size() / kBytesPerUnitOfWork);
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
    if (index >= count() || arguments_[index]->nodes ||
        is_string != (arguments_[index]->type == ValueType::kString)) {
      throw Error("an argument of xpart_call is missing, or has the wrong type");
    }
    return *arguments_[index];
  }

  Run& run_;
  Columns arguments_;
  std::size_t size_ = 1;
};

template <class Apply>
Column map_numbers(const Call& call, ValueType type, Apply apply) {
  const Column& a = call.numbers(0);
  return call.numeric(type, [&](std::size_t i) { return apply(a.number(i)); });
}

template <class Apply>
Column combine_numbers(const Call& call, ValueType type, Apply apply) {
  const Column& a = call.numbers(0);
  const Column& b = call.numbers(1);
  return call.numeric(type, [&](std::size_t i) { return apply(a.number(i), b.number(i)); });
}

// fmod is slow, and most operands are small whole numbers.
double modulo(double a, double b) {
  constexpr double kLimit = std::numeric_limits<std::uint32_t>::max();
  if (a > 0 && a <= kLimit && b >= 1 && b <= kLimit) {
    const auto x = static_cast<std::uint32_t>(a);
    const auto y = static_cast<std::uint32_t>(b);
    if (x == a && y == b) return x % y;
  }
  return std::fmod(a, b);
}

Column search(const Call& call, Function function) {
  const Column& texts = call.strings(0);
  const Column& parts = call.strings(1);
  const auto find = [&](std::size_t i) { return find_text(texts.string(i), parts.string(i)); };
  if (function == Function::kSubstringBefore || function == Function::kSubstringAfter) {
    return call.parts([&](std::size_t i) -> std::string_view {
      const std::size_t place = find(i);
      if (place == std::string_view::npos) return "";
      const std::string_view text = texts.string(i);
      return function == Function::kSubstringBefore ? text.substr(0, place)
                                                    : text.substr(place + parts.string(i).size());
    });
  }
  return call.numeric(ValueType::kBoolean, [&](std::size_t i) {
    if (function == Function::kStartsWith) return texts.string(i).starts_with(parts.string(i));
    if (function == Function::kEndsWith) return texts.string(i).ends_with(parts.string(i));
    return find(i) != std::string_view::npos;
  });
}

Column substring(const Call& call) {
  const Column& texts = call.strings(0);
  const Column& starts = call.numbers(1);
  const Column* lengths = call.count() > 2 ? &call.numbers(2) : nullptr;
  return call.parts([&](std::size_t i) {
    const double first = round_half_up(starts.number(i));
    const double end = lengths != nullptr ? first + round_half_up(lengths->number(i))
                                          : std::numeric_limits<double>::infinity();
    return characters_between(texts.string(i), first, end);
  });
}

Column translate(const Call& call) {
  const Column& texts = call.strings(0);
  const Column& from = call.strings(1);
  const Column& to = call.strings(2);
  std::optional<Translator> translator;
  return call.written([&](std::size_t i, StringArena& arena) {
    if (!translator || from.size() > 1 || to.size() > 1) translator.emplace(from.string(i), to.string(i));
    const std::string_view text = texts.string(i);
    arena.keep(translator->translate(text, arena.room(text.size() * translator->growth())));
  });
}

Column rewrite_strings(const Call& call, Function function) {
  const Column& texts = call.strings(0);
  return call.written([&](std::size_t i, StringArena& arena) {
    const std::string_view text = texts.string(i);
    switch (function) {
      case Function::kNormalizeSpace: return arena.keep(normalize_space(text, arena.room(text.size())));
      case Function::kLowerCase: return arena.append(lower_case(text));
      case Function::kUpperCase: return arena.append(upper_case(text));
      default:
        for (std::size_t part = 0; part < call.count(); ++part) arena.append(call.strings(part).string(i));
    }
  });
}

}  // namespace

Column convert(Run& run, const Column& column, ValueType type) {
  if (column.type == type) return column;
  if (column.nodes)
    return type == ValueType::kString ? string_values(run, *column.nodes) : number_values(run, *column.nodes);
  const Column* arguments[] = {&column};
  const Call call(run, arguments);
  if (type == ValueType::kString) {
    return call.written([&](std::size_t i, StringArena& arena) {
      const double number = column.numbers[i];
      if (column.type == ValueType::kBoolean) return arena.append(number != 0 ? "true" : "false");
      arena.append(format_number(number));
    });
  }
  const bool is_string = column.type == ValueType::kString;
  return call.numeric(type, [&](std::size_t i) -> double {
    if (type == ValueType::kNumber) return is_string ? parse_number(column.strings[i]) : column.numbers[i];
    return is_string ? !column.strings[i].empty() : column.numbers[i] != 0 && !std::isnan(column.numbers[i]);
  });
}

Column calculate(Run& run, Op op, Columns arguments) {
  const Call call(run, arguments);
  switch (op) {
    case Op::kOr: return combine_numbers(call, ValueType::kBoolean, std::logical_or<>());
    case Op::kAnd: return combine_numbers(call, ValueType::kBoolean, std::logical_and<>());
    case Op::kAdd: return combine_numbers(call, ValueType::kNumber, std::plus<>());
    case Op::kSubtract: return combine_numbers(call, ValueType::kNumber, std::minus<>());
    case Op::kMultiply: return combine_numbers(call, ValueType::kNumber, std::multiplies<>());
    case Op::kDivide: return combine_numbers(call, ValueType::kNumber, std::divides<>());
    case Op::kModulo: return combine_numbers(call, ValueType::kNumber, modulo);
    default: return map_numbers(call, ValueType::kNumber, std::negate<>());
  }
}

Column call_scalar(Run& run, Function function, Columns arguments) {
  const Call call(run, arguments);
  switch (function) {
    case Function::kStartsWith:
    case Function::kEndsWith:
    case Function::kContains:
    case Function::kSubstringBefore:
    case Function::kSubstringAfter: return search(call, function);
    case Function::kConcat:
    case Function::kNormalizeSpace:
    case Function::kLowerCase:
    case Function::kUpperCase: return rewrite_strings(call, function);
    case Function::kSubstring: return substring(call);
    case Function::kTranslate: return translate(call);
    case Function::kStringLength:
      return call.numeric(ValueType::kNumber, [&texts = call.strings(0)](std::size_t i) {
        return static_cast<double>(count_code_points(texts.string(i)));
      });
    case Function::kNot: return map_numbers(call, ValueType::kBoolean, std::logical_not<>());
    case Function::kFloor:
      return map_numbers(call, ValueType::kNumber, [](double x) { return std::floor(x); });
    case Function::kCeiling:
      return map_numbers(call, ValueType::kNumber, [](double x) { return std::ceil(x); });
    case Function::kRound: return map_numbers(call, ValueType::kNumber, round_half_up);
    default: throw Error(std::string(function_name(function)) + "() is not a function of scalars");
  }
}

}  // namespace xpart
