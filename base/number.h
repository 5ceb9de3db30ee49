// XPath 1.0's conversions between strings and numbers, exact in both directions.
#pragma once

#include <string>
#include <string_view>

namespace xpart {

// The nearest double to an optional minus and decimal digits between optional whitespace; else NaN.
double parse_number(std::string_view text);

// The fewest decimal digits that identify `number`, never with an exponent; or NaN, Infinity, -Infinity.
std::string format_number(double number);

// round(): ties go toward positive infinity, and a negative number keeps its sign at zero.
double round_half_up(double number);

}  // namespace xpart
