// usage: time_pugixml warm|count FILE... < queries
// `warm` prints what time_xpart does, or "cut-off". `count` only answers, for timing a whole process.
#include <sys/wait.h>
#include <unistd.h>

#include <iostream>
#include <pugixml.hpp>
#include <string>

#include "repeat.h"

namespace {

using Documents = std::vector<pugi::xml_document>;

template <class Visit>
void for_each_result(const Documents& documents, const std::string& xpath, Visit visit) {
  const pugi::xpath_query query(xpath.c_str());
  for (const pugi::xml_document& document : documents) {
    pugi::xpath_node_set nodes = query.evaluate_node_set(document);
    nodes.sort();
    for (const pugi::xpath_node& node : nodes) visit(node);
  }
}

void measure(const Documents& documents, const std::string& xpath) {
  const pugi::xpath_query text("string(.)");
  std::size_t count = 0;
  std::size_t characters = 0;
  alarm(kCutOffSeconds);
  for_each_result(documents, xpath, [&](const pugi::xpath_node& node) {
    ++count;
    for (const char c : text.evaluate_string(node)) characters += (c & 0xC0) != 0x80 ? 1 : 0;
  });
  alarm(0);
  volatile std::size_t sum = 0;
  const double time = median_milliseconds([&](std::size_t) {
    std::size_t ids = 0;
    for_each_result(documents, xpath, [&](const pugi::xpath_node& node) { ids += node.node().hash_value(); });
    sum = ids;
  });
  std::cout << count << ' ' << characters << ' ' << time << std::endl;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3) return 2;
  Documents documents(argc - 2);
  for (int i = 2; i < argc; ++i) {
    if (!documents[i - 2].load_file(argv[i], pugi::parse_full | pugi::parse_ws_pcdata)) return 2;
  }
  for (std::string xpath; std::getline(std::cin, xpath);) {
    if (std::string(argv[1]) == "count") {
      std::size_t count = 0;
      for_each_result(documents, xpath, [&count](const pugi::xpath_node&) { ++count; });
      std::cout << count << std::endl;
    } else if (fork() == 0) {
      // A query cannot be stopped, but its process can.
      measure(documents, xpath);
      _exit(0);
    } else if (int status = 0; wait(&status) > 0 && status != 0) {
      if (!WIFSIGNALED(status) || WTERMSIG(status) != SIGALRM) return 2;
      std::cout << "cut-off" << std::endl;
    }
  }
  // Freeing the documents is no part of answering.
  _exit(0);
}
