#!/usr/bin/env bash
# Runs one of examples/ from the top of the checkout, and compares what it prints: examples.sh NAME BUILD_DIR
set -euo pipefail
extension=$2/libxpart

case $1 in
  shell)
    output=$(sqlite3 -init /dev/null -cmd ".load '$extension'" <examples/report.sql)
    expected='1 document loaded
On the Origin of Species|2031-02-14
Les Misérables|2031-03-01
fiction|3|30.75
science|2|12.0'
    ;;
  cpp)
    output=$("$2/tests/restock" examples/library.xml)
    expected='Les Misérables: 42.75'
    ;;
  python)
    output=$(/usr/bin/python3 examples/orders.py "$extension")
    expected=$'order 1: 3\norder 2: 1\ncopies of b1: 3'
    ;;
  node)
    modules=$(scripts/node-modules)
    output=$(NODE_PATH=$modules node examples/node/catalogue.js "$extension" de)
    expected='{"title":"Kinder- und Hausmärchen","year":1812,"authors":["Jacob Grimm","Wilhelm Grimm"]}'
    ;;
esac
diff <(echo "$expected") <(echo "$output")
