// Finds the books of a catalogue that are out of stock, and stores an order for them beside it.
// Usage: restock examples/library.xml
#include <cstdio>
#include <exception>
#include <xpart/xpart.hpp>

int main(int count, char** arguments) try {
  if (count != 2) {
    std::fputs("usage: restock CATALOGUE.xml\n", stderr);
    return 2;
  }
  xpart::Database db;
  db.load(arguments[1], R"({"strip": true})");

  tinyxml2::XMLDocument order;
  tinyxml2::XMLNode* root = order.InsertEndChild(order.NewElement("order"));
  for (const xpart::Result& book : db.query("//book[available = 'false']")) {
    const auto copy = db.to_document(book);
    copy->RootElement()->SetAttribute("copies", 3);
    root->InsertEndChild(copy->RootElement()->DeepClone(&order));
  }
  db.store("order", order);

  for (const xpart::Result& book : db.query("/order/book")) {
    std::puts(db.query("concat(title, ': ', @copies * price)", book)[0].value.c_str());
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
