#include "base/number.h"

#include <bit>
#include <cmath>
#include <random>

#include "tests/support/catch.h"

using xpart::format_number;
using xpart::parse_number;

TEST_CASE("only XPath's own syntax is a number") {
  CHECK(parse_number(" \n-12.50\t") == -12.5);
  CHECK(parse_number(".5") == 0.5);
  CHECK(parse_number("5.") == 5);
  CHECK(std::isinf(parse_number(std::string(400, '9'))));
  CHECK(parse_number("0." + std::string(400, '0') + "1") == 0);
  for (const char* text : {"", "-", ".", "+1", "1e3", "12abc", "1 2", "inf", "NaN", "--1", "0x10", "1.2.3"}) {
    CAPTURE(text);
    CHECK(std::isnan(parse_number(text)));
  }
}

TEST_CASE("numbers print in plain digits and come back the same") {
  CHECK(format_number(0.1 + 0.2) == "0.30000000000000004");
  CHECK(format_number(1e21) == "1000000000000000000000");
  CHECK(format_number(-1.5e-7) == "-0.00000015");
  CHECK(format_number(-0.0) == "0");
  std::mt19937_64 random(1);
  for (int i = 0; i < 2000; ++i) {
    const auto number = std::bit_cast<double>(random());
    if (std::isfinite(number)) REQUIRE(parse_number(format_number(number)) == number);
  }
}

TEST_CASE("round goes up on a tie") {
  CHECK(xpart::round_half_up(-2.5) == -2);
  CHECK(xpart::round_half_up(0.49999999999999994) == 0);
  CHECK(std::signbit(xpart::round_half_up(-0.25)));
}
