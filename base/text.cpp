#include "base/text.h"

#include <unicase.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

namespace xpart {
namespace {

std::string map_case(std::string_view text, decltype(u8_tolower)* mapping) {
  if (text.empty()) return {};
  std::size_t size = 0;
  const std::unique_ptr<std::uint8_t, void (*)(void*)> mapped(
      mapping(reinterpret_cast<const std::uint8_t*>(text.data()), text.size(), nullptr, nullptr, nullptr,
              &size),
      std::free);
  if (!mapped) throw std::bad_alloc();
  return {reinterpret_cast<const char*>(mapped.get()), size};
}

std::string quote(std::string_view text, char mark) {
  std::string quoted(1, mark);
  for (const char c : text) quoted.append(c == mark ? 2 : 1, c);
  return quoted + mark;
}

}  // namespace

std::size_t count_code_points(std::string_view text) {
  return text.size() - std::count_if(text.begin(), text.end(), is_continuation_byte);
}

std::string lower_case(std::string_view text) { return map_case(text, u8_tolower); }
std::string upper_case(std::string_view text) { return map_case(text, u8_toupper); }

std::string quote_literal(std::string_view text) { return quote(text, '\''); }
std::string quote_identifier(std::string_view name) { return quote(name, '"'); }

}  // namespace xpart
