#include "base/characters.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <utility>

#include "base/text.h"

namespace xpart {
namespace {

bool is_among(std::span<const CodeRange> ranges, char32_t code) {
  return std::ranges::any_of(ranges,
                             [code](CodeRange range) { return range.first <= code && code <= range.second; });
}

}  // namespace

Utf8Character first_character(std::string_view text) {
  if (text.empty()) return {.unfinished = true};
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  if (lead < 0xC2 || lead > 0xF4) return {};
  const std::size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  char32_t code = lead & (0x7F >> size);
  for (std::size_t i = 1; i < size; ++i) {
    if (i == text.size()) return {.unfinished = true};
    if (!is_continuation_byte(text[i])) return {};
    code = code << 6 | (text[i] & 0x3F);
  }
  constexpr char32_t kLeast[] = {0, 0, 0x80, 0x800, 0x10000};
  if (code < kLeast[size] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return {};
  return {code, size};
}

char32_t take_code_point(std::string_view& text) {
  const Utf8Character character = first_character(text);
  text.remove_prefix(std::max<std::size_t>(character.size, 1));
  return character.size > 0 ? character.code : 0xFFFD;
}

void append_character(std::string& text, char32_t code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr unsigned kLeads[] = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLeads[more] | code >> 6 * more);
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
}

std::size_t ascii_size(std::string_view text) {
  constexpr std::uint64_t kHighBits = 0x8080808080808080;
  std::size_t size = 0;
  for (std::uint64_t words[4]; size + sizeof words <= text.size(); size += sizeof words) {
    std::memcpy(words, text.data() + size, sizeof words);
    if (((words[0] | words[1] | words[2] | words[3]) & kHighBits) != 0) break;
  }
  for (std::uint64_t word = 0; size + sizeof word <= text.size(); size += sizeof word) {
    std::memcpy(&word, text.data() + size, sizeof word);
    if ((word &= kHighBits) == 0) continue;
    return size +
           (std::endian::native == std::endian::little ? std::countr_zero(word) : std::countl_zero(word)) / 8;
  }
  while (size < text.size() && static_cast<unsigned char>(text[size]) < 0x80) ++size;
  return size;
}

std::size_t valid_utf8_size(std::string_view text) {
  for (std::size_t size = 0;;) {
    if (size < text.size() && static_cast<unsigned char>(text[size]) < 0x80)
      size += ascii_size(text.substr(size));
    const std::size_t next = first_character(text.substr(size)).size;
    if (next == 0) return size;
    size += next;
  }
}

std::span<const CodeRange> name_start_ranges() {
  static constexpr CodeRange kRanges[] = {
      {':', ':'},       {'A', 'Z'},       {'_', '_'},       {'a', 'z'},
      {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},    {0x370, 0x37D},
      {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
      {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
  return kRanges;
}

std::span<const CodeRange> name_rest_ranges() {
  static constexpr CodeRange kRanges[] = {
      {'-', '.'}, {'0', '9'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}};
  return kRanges;
}

bool is_name_start_character(char32_t code) {
  if (code < 0x80) return ((code | 0x20) >= 'a' && (code | 0x20) <= 'z') || code == '_' || code == ':';
  return is_among(name_start_ranges(), code);
}

bool is_name_character(char32_t code) {
  return is_name_start_character(code) || is_among(name_rest_ranges(), code);
}

std::string_view leading_xml_name(std::string_view text) {
  static const std::array<bool, 256> kIsAsciiName = [] {
    std::array<bool, 256> table{};
    for (char32_t code = 0; code < 0x80; ++code) table[code] = is_name_character(code);
    return table;
  }();
  for (std::size_t size = 0;;) {
    if (size > 0) {
      while (size < text.size() && kIsAsciiName[static_cast<unsigned char>(text[size])]) ++size;
      if (size == text.size() || static_cast<unsigned char>(text[size]) < 0x80) return text.substr(0, size);
    }
    const Utf8Character next = first_character(text.substr(size));
    if (next.size == 0 || !(size == 0 ? is_name_start_character(next.code) : is_name_character(next.code)))
      return text.substr(0, size);
    size += next.size;
  }
}

}  // namespace xpart
