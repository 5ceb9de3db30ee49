"""Totals the orders that an application keeps as XML in a column, without storing anything new.

From the top of the checkout:  /usr/bin/python3 examples/orders.py build/libxpart
"""
import json
import sqlite3
import sys

ORDERS = [
    '<order><line book="b1" copies="2"/><line book="b4" copies="1"/></order>',
    '<order><line book="b1" copies="1"/></order>',
]

db = sqlite3.connect(":memory:")
db.enable_load_extension(True)
db.load_extension(sys.argv[1])

db.execute("CREATE TABLE orders(id INTEGER PRIMARY KEY, body TEXT)")
db.executemany("INSERT INTO orders(body) VALUES (?)", [(order,) for order in ORDERS])

for number, copies in db.execute("SELECT id, xpath_value('sum(//@copies)', body) FROM orders"):
    print(f"order {number}: {copies}")

# A value goes in as a variable, never into the text of the expression.
options = json.dumps({"vars": {"book": "b1"}})
query = "SELECT sum(value) FROM orders, xpath('//line[@book = $book]/@copies', body, ?)"
print("copies of b1:", db.execute(query, (options,)).fetchone()[0])
