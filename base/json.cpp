#include "base/json.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "base/number.h"

namespace xpart {

namespace {

// Whether any of eight bytes is a control character, a quote or a backslash. Subtracting 1 from a byte that
// is 0, or 32 from one below that, sets a high bit that was clear.
bool needs_escape(const char* bytes) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  const std::uint64_t borrows =
      (word - kOnes * ' ') | ((word ^ kOnes * '"') - kOnes) | ((word ^ kOnes * '\\') - kOnes);
  return (borrows & ~word & kOnes * 0x80) != 0;
}

void append_escape(std::string& json, char c) {
  constexpr std::string_view kHexDigits = "0123456789abcdef";
  json += '\\';
  if (c == '"' || c == '\\') {
    json += c;
  } else if (c == '\n' || c == '\t') {
    json += c == '\n' ? 'n' : 't';
  } else {
    json.append("u00").append(1, kHexDigits[c >> 4]).append(1, kHexDigits[c & 15]);
  }
}

}  // namespace

void append_json_string(std::string& json, std::string_view text) {
  json += '"';
  std::size_t written = 0;
  for (std::size_t at = 0; at < text.size();) {
    while (text.size() - at >= 8 && !needs_escape(text.data() + at)) at += 8;
    if (text.size() >= 8 && text.size() - at < 8 && !needs_escape(text.data() + text.size() - 8)) break;
    for (const std::size_t end = std::min(at + 8, text.size()); at < end; ++at) {
      const char c = text[at];
      if (c != '"' && c != '\\' && static_cast<unsigned char>(c) >= ' ') continue;
      append_escape(json += text.substr(written, at - written), c);
      written = at + 1;
    }
  }
  json += text.substr(written);
  json += '"';
}

void append_json_number(std::string& json, double number) {
  if (std::isfinite(number)) {
    json += format_number(number);
  } else if (std::isnan(number)) {
    json += "null";
  } else {
    json += number > 0 ? "9e999" : "-9e999";
  }
}

}  // namespace xpart
