#!/usr/bin/python3
"""Times edits, syncs and word searches on both layouts, each beside a load in the same run.

Writes its table into docs/editing.md, unless --quick or --only is given. Fails if a ratio is past its bound.
"""
import argparse
import json
import multiprocessing
import os
import re
import sqlite3
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from pages import figure, markdown_table, processor_name, replace_section
from scale import record, small_files

ROOT = Path(__file__).resolve().parent.parent
LAYOUTS = ("rows", "compact")
RUNS = 3
TURNS = 5


class Timing(NamedTuple):
    seconds: float
    peak_mb: float


class Line(NamedTuple):
    what: str
    timing: Timing
    load_seconds: float
    bound: float | None = None  # on the ratio to the load


def connect(extension: str, database: Path) -> sqlite3.Connection:
    db = sqlite3.connect(database, isolation_level=None)
    db.enable_load_extension(True)
    db.load_extension(extension)
    return db


def run_statement(extension: str, database: Path, sql: str, parameters: list[str],
                  expected: int | None) -> Timing:
    """From opening the database to the end of the commit, so that no cache of xpart's is warm."""
    keeps_it_loaded = connect(extension, Path(":memory:"))
    start = time.perf_counter()
    rows = connect(extension, database).execute(sql, parameters).fetchall()
    seconds = time.perf_counter() - start
    keeps_it_loaded.close()
    if not rows or not rows[0][0] or expected not in (None, rows[0][0]):
        raise ValueError(f"{sql} with {parameters} gave {rows}")
    peak_kb = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return Timing(seconds, int(peak_kb) * 1024 / 10**6)


class Store(NamedTuple):
    extension: str
    path: Path
    layout: str

    def time(self, sql: str, *parameters: str, expected: int | None = None) -> Timing:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            running = process.submit(run_statement, self.extension, self.path, sql, [*parameters], expected)
            return running.result()

    def load(self, source: Path, sync: bool = False, expected: int | None = None) -> Timing:
        options = json.dumps({"layout": self.layout, "sync": sync})
        return self.time("SELECT xml_load(?, ?)", str(source), options, expected=expected)

    def load_anew(self, source: Path, sync: bool = False) -> Timing:
        self.path.unlink(missing_ok=True)
        return self.load(source, sync)

    def edit(self, edit: dict[str, str]) -> Timing:
        return self.time("SELECT xml_update(?)", json.dumps([edit]))


def median(timings: Iterator[Timing]) -> Timing:
    return statistics.median_low(timings)


def time_edits(store: Store, xmark: Path) -> Iterator[Line]:
    # In turn, since a machine's speed drifts.
    turns = [(store.load_anew(xmark), store.edit({"insert": "<tag>new</tag>", "into": "//item"}))
             for _ in range(TURNS)]
    load, rewrite = (median(iter(timings)) for timings in zip(*turns))
    store.load_anew(xmark)

    def one_value() -> Timing:
        return median(store.edit({"set": f"//person[@id = 'person{run}']/name", "value": "Ada"})
                      for run in range(RUNS))

    yield Line("Load XMark", load, load.seconds)
    yield Line("Set one value", one_value(), load.seconds, 0.02)
    yield Line("Double every `price`", store.edit({"set": "//price", "from": ". * 2"}), load.seconds)
    yield Line("Insert into every `item`", rewrite, load.seconds, 2)
    index = store.time("SELECT xml_index('text', ?)", json.dumps({"of": "//item | //person"}))
    yield Line("Index the text of every `item` and `person`", index, load.seconds)
    search = median(store.time("SELECT snippet FROM xml_search('gold') LIMIT 10") for _ in range(RUNS))
    yield Line("The ten best snippets for `gold`", search, load.seconds)
    yield Line("Set one indexed value", one_value(), load.seconds, 0.02)


def time_syncs(store: Store, folder: Path, files: int) -> Iterator[Line]:
    def change_and_sync(run: int) -> Timing:
        for number in range(run, files, files // 10):
            (folder / f"{number}.xml").write_text(record(number) + f"<!--{time.time_ns()}-->")
        return store.load(folder, sync=True, expected=10)

    load = median(store.load_anew(folder) for _ in range(RUNS))
    yield Line(f"Load {files:,} files", load, load.seconds)
    yield Line("Sync them into a new store", store.load_anew(folder, sync=True), load.seconds)
    again = median(change_and_sync(run) for run in range(RUNS))
    yield Line("Sync after 10 have changed", again, load.seconds, 0.2)


def cells(line: Line) -> list[str]:
    return [figure(line.timing.seconds * 1000), f"{line.timing.seconds / line.load_seconds:.2g}",
            f"{line.timing.peak_mb:.0f}"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xmark", type=Path)
    parser.add_argument("--extension", default=str(ROOT / "build/libxpart"))
    parser.add_argument("--only", choices=["edits", "syncs"])
    parser.add_argument("--quick", action="store_true", help="sync a hundredth as many files")
    args = parser.parse_args()
    files = 1000 if args.quick else 100_000

    columns: list[list[Line]] = [[] for _ in LAYOUTS]
    with tempfile.TemporaryDirectory() as scratch:
        stores = [Store(args.extension, Path(scratch) / "store.db", layout) for layout in LAYOUTS]
        if args.only != "syncs":
            for column, store in zip(columns, stores):
                column += time_edits(store, args.xmark)
        if args.only != "edits":
            folder = small_files(Path(scratch), files)
            for column, store in zip(columns, stores):
                column += time_syncs(store, folder, files)

    header = ["", *(title for layout in LAYOUTS for title in (f"`{layout}`, ms", "of the load", "peak MB"))]
    table = markdown_table(header, [[row[0].what, *(cell for line in row for cell in cells(line))]
                                    for row in zip(*columns)])
    table += (f"\nMeasured on {os.cpu_count()} cores of {processor_name()}, with SQLite "
              f"{sqlite3.sqlite_version} and its default pragmas, "
              f"on {args.xmark.stat().st_size / 10**6:.0f} MB of XMark.\n")
    print(table)
    if not args.quick and not args.only:
        replace_section("editing.md", "upkeep", table)
    return int(any(line.bound is not None and line.timing.seconds > line.bound * line.load_seconds
                   for column in columns for line in column))


if __name__ == "__main__":
    sys.exit(main())
