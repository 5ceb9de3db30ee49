// Random documents and expressions over one small vocabulary, so that most expressions find something.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <random>
#include <string>

namespace xpart::test {

// Each independent engine has gaps and faults of its own, so each is asked only what it answers rightly.
enum class Dialect {
  // No namespace axis, id() or text beyond ASCII, no long fraction turned into a string, no node set
  // ordered against a boolean, no lang() of an attribute, and no namespace-uri() of a node that has no name.
  kPugixml,
  // No following or preceding axis, no order among namespace nodes, and no sign or point in text.
  kLibxml2,
  // Everything, with the conveniences of XPath 2.0. The spellings can only be held to each other.
  kWhole,
};

class Generator {
 public:
  Generator(std::uint64_t seed, Dialect dialect) : random_(seed), dialect_(dialect) {}

  // From 0 to `limit` - 1. The same for a seed on every platform, which the standard distributions are not.
  int below(std::size_t limit) { return static_cast<int>(random_() % limit); }
  std::string pick(std::initializer_list<const char*> choices) {
    return choices.begin()[below(choices.size())];
  }

  std::string document();
  std::string expression();
  // Its answer on several documents is its answers on each, one after another.
  std::string location_path() { return path(kDepth); }

 private:
  static constexpr int kDepth = 3;

  bool chance(int percent) { return below(100) < percent; }

  std::string text();
  std::string start_tag(const std::string& name, bool is_root);
  std::string element(int depth, int& budget);

  // Replaces each placeholder in a pattern with a random expression of that kind, from left to right.
  std::string expand(const std::string& pattern, int depth);
  std::string of_kind(char kind, int depth);
  std::string node_test(const std::string& axis);
  std::string step(int depth);
  std::string path(int depth);
  std::string predicate(int depth);
  std::string node_set(int depth);
  std::string sequence(int depth);
  std::string boolean(int depth);
  std::string number(int depth);
  std::string string(int depth);

  std::mt19937_64 random_;
  Dialect dialect_;
  int next_id_ = 0;
  int open_contexts_ = 0;  // position() and last() have no agreed value outside one
};

}  // namespace xpart::test
