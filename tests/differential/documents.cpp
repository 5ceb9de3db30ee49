#include "tests/differential/generator.h"

namespace xpart::test {

std::string Generator::text() {
  if (dialect_ != Dialect::kPugixml && chance(25))
    return pick({"é", "xÉy", "日本", "i1", "i2 i3", "i4 i0 i4"});
  if (dialect_ != Dialect::kLibxml2 && chance(25)) return pick({"-1", "2.5", "-0", ".5", "0.25 "});
  return pick({"x", "y", "xy", "1", "2", "3", "0", " 2 ", "x  y", " ", "\n", "10"});
}

std::string Generator::start_tag(const std::string& name, bool is_root) {
  std::string tag = "<" + name;
  if (is_root || chance(10)) tag += " xmlns:p='" + pick({"u1", "u2"}) + "'";
  if (chance(8)) tag += " xmlns:q='u2'";
  // libxml2 matches names by URI, and keeps a namespace node for xmlns=''.
  if (dialect_ != Dialect::kLibxml2 && chance(8)) tag += " xmlns='" + pick({"u1", ""}) + "'";
  for (const std::string attribute : {"x", "y", "p:x"}) {
    if (chance(30)) tag += " " + attribute + "='" + (chance(10) ? "" : text()) + "'";
  }
  if (chance(10)) tag += " xml:lang='" + pick({"en", "EN-us", "de", ""}) + "'";
  if (chance(20)) tag += " xml:id='i" + std::to_string(next_id_++) + "'";
  return tag + ">";
}

std::string Generator::element(int depth, int& budget) {
  const std::string name = pick({"a", "a", "a", "b", "b", "c", "p:a"});
  std::string xml = start_tag(name, depth == 0);
  for (int children = depth == 0 ? 2 + below(5) : below(5); children > 0 && budget > 0; --children) {
    --budget;
    const int kind = below(20);
    if (kind < 11) {
      xml += element(depth + 1, budget);
    } else if (kind < 18) {
      xml += text();
    } else {
      xml += pick({"<!--x-->", "<!--2-->", "<?a 1?>", "<?b?>"});
    }
  }
  return xml + "</" + name + ">";
}

std::string Generator::document() {
  next_id_ = 0;
  int budget = 3 + below(35);
  std::string xml = pick({"", "", "<!--y-->", "<?a x?>"});
  xml += element(0, budget);
  return xml + pick({"", "", "<!--3-->"});
}

}  // namespace xpart::test
