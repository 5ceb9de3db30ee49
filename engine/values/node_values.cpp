#include "engine/values/node_values.h"

#include <cmath>

#include "base/number.h"
#include "engine/atomic/cast.h"
#include "engine/sets/merge.h"
#include "engine/values/text_reader.h"
#include "engine/values/value_locator.h"

namespace xpart {

Column string_values(Run& run, const NodeList& nodes) {
  require_item_count(nodes.size());
  Column column{ValueType::kString, {}, {}, Buffer<std::string_view>(nodes.size())};
  ValueLocator locator(run);
  Buffer<std::uint32_t> unknown;
  for (std::uint32_t i = 0; i < nodes.size(); pace(i++)) {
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
  for (std::size_t i = 0; i < nodes.size(); pace(i++)) {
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
  for (std::size_t i = 0; i < places.size(); pace(i++)) numbers[places[i]] = parse_number(texts.strings[i]);
  return Column::of_numbers(std::move(numbers));
}

// What XPath 1.0 reads as a number is the same double in 3.1.
Column double_values(Run& run, const NodeList& nodes, bool gives_nan) {
  Column values = number_values(run, nodes);
  const Column texts =
      string_values(run, select_nodes(nodes, [&](std::size_t i) { return std::isnan(values.numbers[i]); }));
  const std::string_view* text = texts.strings.data();
  for (double& number : values.numbers) {
    if (!std::isnan(number)) continue;
    const std::optional<double> cast = parse_double(*text);
    if (!cast && !gives_nan) refuse_cast(Item::of_text(ItemType::kUntyped, *text), ItemType::kDouble);
    number = cast.value_or(number);
    ++text;
  }
  return values;
}

}  // namespace xpart
