#include <map>
#include <pugixml.hpp>
#include <stdexcept>

#include "base/number.h"
#include "tests/differential/oracle.h"

namespace xpart::test {
namespace {

const void* identity(const pugi::xpath_node& node) {
  if (node.attribute()) return node.attribute().internal_object();
  return node.node().internal_object();
}

class PugixmlOracle final : public Oracle {
 public:
  PugixmlOracle(const std::string& xml, std::int64_t root) : next_(root) {
    if (!document_.load_string(xml.c_str(), pugi::parse_full | pugi::parse_ws_pcdata)) {
      throw std::runtime_error("pugixml cannot read " + xml);
    }
    number_subtree(document_);
    // pugixml knows the prefix only if it is declared.
    document_.document_element().append_attribute("xmlns:xml") = "http://www.w3.org/XML/1998/namespace";
  }

  Rows answer(const std::string& xpath, std::int64_t context) const override {
    const pugi::xpath_query query(xpath.c_str());
    const pugi::xpath_node& from = nodes_.at(context);
    switch (query.return_type()) {
      case pugi::xpath_type_number: return {"number:" + format_number(query.evaluate_number(from))};
      case pugi::xpath_type_string: return {"string:" + query.evaluate_string(from)};
      case pugi::xpath_type_boolean: return {query.evaluate_boolean(from) ? "boolean:true" : "boolean:false"};
      default: break;
    }
    pugi::xpath_node_set found = query.evaluate_node_set(from);
    found.sort();
    Rows rows;
    for (const pugi::xpath_node& node : found) rows.push_back(std::to_string(numbers_.at(identity(node))));
    return rows;
  }

 private:
  void number(const pugi::xpath_node& node) {
    nodes_[next_] = node;
    numbers_[identity(node)] = next_++;
  }

  // To pugixml a namespace declaration is an attribute. The generator writes those first, as the store has
  // them.
  void number_subtree(const pugi::xml_node& node) {
    number(node);
    for (const pugi::xml_attribute& attribute : node.attributes()) number({attribute, node});
    for (const pugi::xml_node& child : node.children()) number_subtree(child);
  }

  pugi::xml_document document_;
  std::int64_t next_;
  std::map<std::int64_t, pugi::xpath_node> nodes_;
  std::map<const void*, std::int64_t> numbers_;
};

}  // namespace

std::unique_ptr<Oracle> make_pugixml_oracle(const std::string& xml, std::int64_t root) {
  return std::make_unique<PugixmlOracle>(xml, root);
}

}  // namespace xpart::test
