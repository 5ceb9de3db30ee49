"""The experiments that go through SQL, as a user's queries do."""
import json
import random
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from timing import CUT_OFF_SECONDS, Measurement, Stores, best_time

CELLS_A_SIDE = (1, 4, 16, 64, 256)
AXES = ("descendant", "ancestor", "following", "preceding")
LEAGUE_QUERIES = {axis: f"//player/{axis}::*" for axis in AXES}
XMARK_QUERIES = {
    "descendant": "//closed_auction//keyword",
    "ancestor": "//keyword/ancestor::listitem",
    "following": "//closed_auction/following::keyword",
    "preceding": "//closed_auction/preceding::keyword",
}
# In seconds: long enough to show how far behind the accelerator is.
LONG_CUT_OFFS = {XMARK_QUERIES["descendant"]: 5.0, XMARK_QUERIES["ancestor"]: 20.0}
KHA_QUERIES = (
    "//closed_auction/itemref",
    "//item/name",
    "//open_auction//description",
    "//open_auction//description//listitem",
    "//open_auction//description//keyword",
    "//closed_auctions/closed_auction/annotation/description/parlist/listitem/text/emph/keyword",
)
XMARK_SETS = {
    "few ancestors": ("//africa", "//text"),
    "few descendants": ("//text", "(//keyword)[position() <= 100]"),
    "even": ("//listitem", "//keyword"),
}
DENSE_SETS = {
    "few ancestors, 1 height": ("(//s1/a)[position() mod 50 = 0]", "//d"),
    "few ancestors, 8 heights": ("(//a)[position() mod 50 = 0]", "//d"),
    "few descendants": ("//a", "(//d)[position() mod 500 = 0]"),
    "even, 1 height": ("//s1/a", "//s1/a/d"),
    "even, 8 heights": ("//a", "//d"),
}


def write_league(path: Path) -> None:
    """A flat, regular document of about 50,000 nodes, like the statistics that Luoma used."""
    rng = random.Random(1)

    def player() -> str:
        figures = (f"<s{i}>{rng.randrange(100)}</s{i}>" for i in range(rng.randint(16, 25)))
        return f"<player>{''.join(figures)}</player>"

    def team() -> str:
        return f"<team>{''.join(player() for _ in range(40))}</team>"

    divisions = (f"<division>{''.join(team() for _ in range(5))}</division>" for _ in range(6))
    path.write_text(f"<season>{''.join(divisions)}</season>")


def write_dense(path: Path) -> None:
    """Nearly every node is an `a` or a `d`. Half lie in s1, and the others at seven more heights."""
    sections = ["<s1>" + "<a><d/></a>" * 210_000 + "</s1>"]
    sections += ["<s>" * depth + "<a><d/></a>" * 30_000 + "</s>" * depth for depth in range(5, 12)]
    path.write_text(f"<r>{''.join(sections)}</r>")


def options(join: str) -> str:
    return json.dumps({"join": join})


def luoma(stores: Stores, name: str, xml: Path, nodes: int, queries: dict[str, str]) -> Iterator[Measurement]:
    """Section 6.1: the portable SQL at each partitioning, and the plain accelerator."""
    for cells in CELLS_A_SIDE:
        width = json.dumps({"partition_width": nodes // cells + 2})
        db = stores.connect(stores.make("luoma", xml, ["relational"], width))
        spellings = {"partition": str(cells)}
        if cells == CELLS_A_SIDE[-1]:
            spellings["accelerator"] = "accelerator"
        for axis, query in queries.items():
            expected = db.execute("SELECT count(*), sum(node) FROM xpath(?)", [query]).fetchall()
            for join, x in spellings.items():
                sql = db.execute("SELECT xpath_sql(?, ?)", [query, options(join)]).fetchone()[0]
                elapsed = best_time(lambda: db, f"SELECT count(*), sum(Pre) FROM (\n{sql}\n)", [], expected,
                                    cut_off=LONG_CUT_OFFS.get(query, CUT_OFF_SECONDS))
                yield Measurement("luoma-sql", name, x, axis, elapsed)
        db.close()


def kha(stores: Stores, name: str, database: Path) -> Iterator[Measurement]:
    """Section 5: each run has a new connection, so that reading the index is counted, as in the paper."""
    def cold() -> sqlite3.Connection:
        db = stores.connect(database)
        db.execute("SELECT xpath_value('count(/)')").fetchall()
        return db

    sql = "SELECT count(*), sum(node) FROM xpath(?, 0, ?)"
    for number, query in enumerate(KHA_QUERIES, 1):
        expected = cold().execute(sql, [query, options("auto")]).fetchall()
        for join in ("stacktree", "scx", "auto"):
            elapsed = best_time(cold, sql, [query, options(join)], expected, runs=7)
            yield Measurement("kha", name, f"Q{number}", join, elapsed)


def auto_rule(stores: Stores, name: str, database: Path,
              cases: dict[str, tuple[str, str]]) -> Iterator[Measurement]:
    """structural_join on node sets, with the reading of the sets and of their codes counted."""
    db = stores.connect(database)
    rng = random.Random(1)

    def node_set(query: str, shuffled: bool) -> bytes:
        nodes = [node for node, in db.execute("SELECT node FROM xpath(?)", [query])]
        if shuffled:
            rng.shuffle(nodes)
        return bytes(db.execute("SELECT nodeset(value) FROM json_each(?)", [json.dumps(nodes)]).fetchone()[0])

    sql = "SELECT count(*), sum(ancestor * 3 + descendant) FROM structural_join(?, ?, ?)"
    for order in ("sorted", "unsorted"):
        for case, queries in cases.items():
            sides = [node_set(query, order == "unsorted") for query in queries]
            expected = db.execute(sql, [*sides, options("stacktree")]).fetchall()
            for join in ("stacktree", "skip", "inlj", "mhcj", "rollup", "auto"):
                elapsed = best_time(lambda: db, sql, [*sides, options(join)], expected)
                yield Measurement("auto", f"{name}, {order}", case, join, elapsed)
