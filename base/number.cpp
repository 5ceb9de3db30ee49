#include "base/number.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>

#include "base/text.h"

namespace xpart {

double parse_number(std::string_view text) {
  constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
  text = trim(text);
  const bool negative = text.starts_with('-');
  const std::string_view digits = text.substr(negative ? 1 : 0);
  // from_chars would also take "inf" and "nan".
  if (digits.empty() || (digits[0] != '.' && (digits[0] < '0' || digits[0] > '9'))) return kNaN;
  double number = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, status] = std::from_chars(digits.data(), end, number, std::chars_format::fixed);
  if (stop != end) return kNaN;
  if (status == std::errc::result_out_of_range) {
    const bool tiny = digits[digits.find_first_not_of('0')] == '.';
    number = tiny ? 0 : std::numeric_limits<double>::infinity();
  }
  return negative ? -number : number;
}

std::string format_number(double number) {
  if (std::isnan(number)) return "NaN";
  if (std::isinf(number)) return number > 0 ? "Infinity" : "-Infinity";
  if (number == 0) return "0";
  // The fixed format of to_chars spells out a large number's binary value, so place the point by hand.
  char buffer[32] = {};
  std::to_chars(buffer, buffer + sizeof buffer - 1, std::fabs(number), std::chars_format::scientific);
  const std::string_view scientific(buffer);
  const std::size_t exponent = scientific.find('e');
  std::string digits(scientific.substr(0, exponent));
  std::erase(digits, '.');
  const long whole_digits = std::strtol(buffer + exponent + 1, nullptr, 10) + 1;
  if (whole_digits <= 0) {
    digits.insert(0, "0." + std::string(-whole_digits, '0'));
  } else if (whole_digits >= std::ssize(digits)) {
    digits.resize(whole_digits, '0');
  } else {
    digits.insert(whole_digits, ".");
  }
  return number < 0 ? "-" + digits : digits;
}

double round_half_up(double number) {
  // floor(x + 0.5) would round 0.49999999999999994 up.
  const double below = std::floor(number);
  return std::copysign(number - below >= 0.5 ? below + 1 : below, number);
}

}  // namespace xpart
