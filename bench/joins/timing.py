"""Measurements, and the timing of SQL."""
import math
import sqlite3
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RUNS = 3
CUT_OFF_SECONDS = 2.0

Rows = list[tuple[Any, ...]]


class CutOff(float):
    """The time so far of a run that was stopped."""


@dataclass(frozen=True)
class Measurement:
    experiment: str
    panel: str
    x: str
    series: str
    milliseconds: float


class Stores:
    """Makes and opens databases in one folder, with the extension loaded."""

    def __init__(self, extension: Path, folder: Path) -> None:
        self.extension = extension
        self.folder = folder

    def connect(self, database: Path) -> sqlite3.Connection:
        db = sqlite3.connect(database, isolation_level=None)
        db.enable_load_extension(True)
        db.load_extension(str(self.extension))
        return db

    def make(self, name: str, xml: Path, indexes: Sequence[str], options: str = "{}") -> Path:
        database = self.folder / f"{name}.db"
        database.unlink(missing_ok=True)
        db = self.connect(database)
        db.execute("PRAGMA synchronous = OFF")
        db.execute("SELECT xml_load(?, ?)", [str(xml), options]).fetchall()
        for kind in indexes:
            db.execute("SELECT xml_index(?)", [kind]).fetchall()
        db.close()
        return database


def best_time(connection: Callable[[], sqlite3.Connection], sql: str, parameters: Sequence[Any],
              expected: Rows, runs: int = RUNS, cut_off: float = CUT_OFF_SECONDS) -> float:
    """The least CPU time of several runs, in milliseconds. A wrong answer ends the benchmark."""
    best = math.inf
    for _ in range(runs):
        db = connection()
        start = time.process_time()
        db.set_progress_handler(lambda: time.process_time() - start > cut_off, 100_000)
        try:
            rows = db.execute(sql, parameters).fetchall()
            best = min(best, (time.process_time() - start) * 1000)
        except sqlite3.OperationalError as error:
            if str(error) != "interrupted":
                raise
            return min(best, CutOff(cut_off * 1000))
        finally:
            db.set_progress_handler(None, 0)
        if rows != expected:
            raise SystemExit(f"wrong answer from {sql}")
        if best > CUT_OFF_SECONDS * 1000 / RUNS:
            break
    return best
