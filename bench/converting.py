#!/usr/bin/python3
"""Compares `xpart import` with an lxml script that fills the same tables, `xpart json` with xmltodict, and
six fields of XML in a column with one.

Checks the answers, then writes its table into docs/performance.md; with --quick it runs each once, and only
prints. Fails if a ratio misses its mark.
"""
import argparse
import contextlib
import json
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from engines import BENCH, BUILD, run_for_memory
from pages import figure, markdown_table, replace_section

LEAST_IMPORT_SPEEDUP = 4
LEAST_JSON_SPEEDUP = 10
MOST_FOR_SIX_FIELDS = 2
MOST_IMPORT_MB = 256
XMLTODICT = "import json, sys, xmltodict; print(json.dumps(xmltodict.parse(open(sys.argv[1], 'rb'))))"
FIELDS = ["/order/customer/name", "/order/@id", "/order/date", "/order/status", "/order/customer/city",
          "/order/total"]


def medians(runs: int, *works: Callable[[], object]) -> list[float]:
    """Of the time on the clock. The works take turns."""
    def seconds(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    rounds = [[seconds(work) for work in works] for _ in range(runs)]
    return [statistics.median(times) for times in zip(*rounds)]


def contents(path: Path) -> list[list[tuple[object, ...]]]:
    with contextlib.closing(sqlite3.connect(path)) as db:
        tables = db.execute("SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name").fetchall()
        return [db.execute(f'SELECT * FROM "{table}"').fetchall() for [table] in tables]


def time_imports(xmark: Path, folder: Path, runs: int) -> list[float]:
    ours, theirs, schema = folder / "ours.db", folder / "theirs.db", folder / "schema.sql"
    schema.write_bytes(subprocess.check_output([BUILD / "xpart", "import", ours, xmark, "--dry-run"]))

    def fill(path: Path, *command: str | Path) -> None:
        path.unlink(missing_ok=True)
        subprocess.run(command, check=True)

    script = BENCH / "peers/import_lxml.py"
    times = medians(runs, lambda: fill(ours, BUILD / "xpart", "import", "--quiet", ours, xmark),
                    lambda: fill(theirs, sys.executable, script, theirs, xmark, schema))
    if contents(ours) != contents(theirs):
        sys.exit("xpart import and the lxml script disagree")
    return times


def time_json(xmark: Path, runs: int) -> list[float]:
    ours: list[str | Path] = [BUILD / "xpart", "json", xmark]
    theirs: list[str | Path] = [sys.executable, "-c", XMLTODICT, xmark]
    # They differ by design in arrays of one and in mixed content, which these parts lack.
    parts = [(site["catgraph"], [person["name"] for person in site["people"]["person"]])
             for site in (json.loads(subprocess.check_output(command))["site"] for command in (ours, theirs))]
    if parts[0] != parts[1]:
        sys.exit("xpart json and xmltodict disagree")
    return medians(runs, lambda: subprocess.run(ours, check=True, stdout=subprocess.DEVNULL),
                   lambda: subprocess.run(theirs, check=True, stdout=subprocess.DEVNULL))


def time_fields() -> list[float]:
    with contextlib.closing(sqlite3.connect(":memory:")) as db:
        db.enable_load_extension(True)
        db.load_extension(str(BUILD / "libxpart"))
        db.execute("CREATE TABLE orders(body TEXT)")
        db.executemany("INSERT INTO orders VALUES (?)", (
            (f'<order id="o{i}"><date>2024-03-{i % 28 + 1:02}</date><status>paid</status><customer><name>c{i}'
             f'</name><city>Lima</city></customer><line sku="s{i % 499}" copies="2"/>'
             f'<total>{i % 1000}.50</total></order>',) for i in range(50_000)))

        def read(fields: list[str]) -> None:
            calls = ", ".join(f"count(xml_extract(body, '{field}'))" for field in fields)
            if set(db.execute(f"SELECT {calls} FROM orders").fetchone()) != {50_000}:
                sys.exit("xml_extract missed a field")

        return medians(5, lambda: read(FIELDS), lambda: read(FIELDS[:1]))


def import_peak_mb(xmark: Path, folder: Path) -> float:
    """Of one document of at least 1 GB, which holds XMark's again and again."""
    text = xmark.read_bytes()
    site = text[text.index(b"<site>"):]
    with (folder / "large.xml").open("wb") as large:
        large.writelines([b"<sites>", *[site] * (10**9 // len(site) + 1), b"</sites>"])
    return run_for_memory(BUILD / "xpart", "import", folder / "large.db", folder / "large.xml").peak_mb


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xmark", type=Path, help="an XMark document")
    parser.add_argument("--quick", action="store_true")
    arguments = parser.parse_args()
    runs = 1 if arguments.quick else 5
    with tempfile.TemporaryDirectory(dir=BUILD) as folder:
        comparisons = [
            ("`xpart import` of XMark", "an lxml `iterparse` script that is given the schema",
             time_imports(arguments.xmark, Path(folder), runs), LEAST_IMPORT_SPEEDUP),
            ("`xpart json` of XMark", "xmltodict and `json.dumps`", time_json(arguments.xmark, runs),
             LEAST_JSON_SPEEDUP),
            ("`xml_extract`: six fields of 50,000 values of 200 bytes", "one field", time_fields(),
             1 / MOST_FOR_SIX_FIELDS)]
        peak = 0 if arguments.quick else import_peak_mb(arguments.xmark, Path(folder))
    table = markdown_table(["median on the clock", "beside", "xpart, s", "the other, s", "other / xpart"],
                           [[task, peer, figure(ours), figure(theirs), figure(theirs / ours)]
                            for task, peer, (ours, theirs), _ in comparisons], text_columns=2)
    print(table)
    if not arguments.quick:
        replace_section("performance.md", "converting",
                        f"{table}\nImporting 1 GB of XMark, as one document, peaks at {peak:.0f} MB.\n")
    misses = [task for task, _, (ours, theirs), least in comparisons if theirs / ours < least]
    if misses or peak > MOST_IMPORT_MB:
        sys.exit(f"too slow: {misses}" if misses else f"an import took {peak:.0f} MB")


if __name__ == "__main__":
    main()
