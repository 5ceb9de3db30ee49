// Writing JSON.
#pragma once

#include <string>
#include <string_view>

namespace xpart {

// Appends UTF-8 `text` as a JSON string, with its quotes.
void append_json_string(std::string& json, std::string_view text);

// Appends the shortest number that reads back the same. NaN is null, and an infinity is a number too large
// for a double, as SQLite writes it.
void append_json_number(std::string& json, double number);

}  // namespace xpart
