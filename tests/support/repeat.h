#pragma once

#include <string>
#include <string_view>

namespace xpart::test {

inline std::string repeat(std::string_view text, std::size_t times) {
  std::string repeated;
  while (times-- > 0) repeated += text;
  return repeated;
}

}  // namespace xpart::test
