#include "base/json.h"

#include <cmath>

#include "base/number.h"

namespace xpart {

void append_json_string(std::string& json, std::string_view text) {
  constexpr std::string_view kHexDigits = "0123456789abcdef";
  json += '"';
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      json.append(1, '\\').append(1, c);
    } else if (static_cast<unsigned char>(c) >= ' ') {
      json += c;
    } else if (c == '\n' || c == '\t') {
      json += c == '\n' ? "\\n" : "\\t";
    } else {
      json.append("\\u00").append(1, kHexDigits[c >> 4]).append(1, kHexDigits[c & 15]);
    }
  }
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
