"""The tables and charts of docs/performance.md."""
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from statistics import geometric_mean

from matplotlib import rc_context
from matplotlib.figure import Figure

from engines import CUT_OFF_MS, Process, Query
from pages import DOCS, figure, markdown_table, replace_section

PAGE = "performance.md"


@dataclass
class Result:
    """Milliseconds for one query."""
    query: Query
    nodes: int
    xpart: float
    basex: float
    pugixml: float
    # Only for XMark.
    new_xpart: float = 0
    new_pugixml: float = 0
    growth: float = 0
    portable: float = 0
    portable_tenth: float = 0

    @property
    def speed_up(self) -> float:
        return min(self.basex, self.pugixml) / self.xpart


@dataclass
class Load:
    name: str
    xml_bytes: int
    xpart: Process
    xpart_bytes: int
    basex: Process
    basex_bytes: int


@dataclass
class Report:
    loads: list[Load] = field(default_factory=list)
    tenfold_load: Process | None = None
    xmark: list[Result] = field(default_factory=list)
    others: list[Result] = field(default_factory=list)


def time_text(ms: float) -> str:
    return "cut off" if ms >= CUT_OFF_MS else figure(ms)


def warm_cells(result: Result) -> list[str]:
    return [f"{result.nodes:,}", *map(time_text, [result.xpart, result.basex, result.pugixml]),
            figure(result.speed_up)]


def faster(ratios: Iterable[float]) -> str:
    return f"{figure(geometric_mean(ratios))} times faster"


def speed_rows(report: Report) -> Iterator[list[str]]:
    results = report.xmark
    finished = [r for r in results if min(r.basex, r.pugixml) < CUT_OFF_MS]
    worst = max(results, key=lambda r: r.xpart / r.basex)
    yield [f"{len(results)} XMark queries, warm, beside the faster of BaseX and pugixml for each",
           faster(r.speed_up for r in results)]
    yield [f"The {len(finished)} of them that a peer finishes", faster(r.speed_up for r in finished)]
    if paths := [r for r in results if r.query.id[0] in "SAB"]:
        yield ["The paths and filters among them (S, A, B)", faster(r.speed_up for r in paths)]
    yield [f"The worst beside BaseX ({worst.query.id})",
           f"{figure(worst.xpart / worst.basex)} times its time"]
    yield ["From a new process, beside pugixml", faster(r.new_pugixml / r.new_xpart for r in results)]
    yield [f"{len(report.others)} further queries, warm, beside the faster peer",
           faster(r.speed_up for r in report.others)]


def load_rows(report: Report) -> Iterator[list[str]]:
    for load in report.loads:
        if load.name in ("XMark", "CLDR"):
            yield [f"Loading {load.name}, beside BaseX",
                   f"{faster([load.basex.ms / load.xpart.ms])}, in {load.xpart.peak_mb:.0f} MB"]
    xmark = report.loads[0]
    yield ["Size of the XMark store", f"{figure(xmark.xpart_bytes / xmark.xml_bytes)} times the XML"]


def growth_rows(report: Report) -> Iterator[list[str]]:
    results, load = report.xmark, report.tenfold_load
    assert load
    yield ["Ten times the data: the load",
           f"{figure(load.ms / report.loads[0].xpart.ms)} times the time, in {load.peak_mb:.0f} MB"]
    steepest = max(results, key=lambda r: r.growth)
    yield ["Ten times the data: the queries",
           f"{figure(geometric_mean(r.growth for r in results))} times the time; "
           f"at worst {figure(steepest.growth)} ({steepest.query.id})"]
    steepest = max(results, key=lambda r: r.portable / r.portable_tenth)
    yield ["Portable SQL in stock SQLite",
           f"at worst {figure(max(r.portable for r in results) / 1000)} s; growth at worst "
           f"{figure(steepest.portable / steepest.portable_tenth)} ({steepest.query.id})"]


def summary(report: Report) -> str:
    rows = [*speed_rows(report), *load_rows(report), *growth_rows(report)]
    return markdown_table(["measure", "xpart"], rows, 2)


def draw(results: list[Result], name: str) -> None:
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "xpart", "font.size": 8}):
        chart = Figure(figsize=(10, 3), layout="constrained")
        axes = chart.subplots()
        ids = [result.query.id for result in results]
        for label, marker in [("xpart", "o"), ("BaseX", "s"), ("pugixml", "^")]:
            axes.plot(ids, [getattr(result, label.lower()) for result in results], marker, markersize=4,
                      label=label)
        axes.axhline(CUT_OFF_MS, color="gray", linestyle=":", linewidth=1, label="cut off")
        axes.set(yscale="log", ylabel="warm time, ms")
        axes.minorticks_off()
        axes.grid(linewidth=0.3)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
        (DOCS / "charts").mkdir(exist_ok=True)
        chart.savefig(DOCS / "charts" / name, metadata={"Date": None, "Creator": None})


def write(report: Report, setting: str) -> None:
    replace_section(PAGE, "setting", setting + "\n")
    replace_section(PAGE, "summary", summary(report))
    headline = [next(speed_rows(report)), *load_rows(report)]
    replace_section("../README.md", "headline", markdown_table(["measure", "xpart"], headline, 2))
    replace_section(PAGE, "loads", markdown_table(
        ["data", "XML, MB", "xpart, s", "BaseX, s", "xpart memory, MB", "BaseX memory, MB", "xpart store, MB",
         "BaseX store, MB"],
        [[load.name, *map(figure, [load.xml_bytes / 1e6, load.xpart.ms / 1000, load.basex.ms / 1000,
                                   load.xpart.peak_mb, load.basex.peak_mb, load.xpart_bytes / 1e6,
                                   load.basex_bytes / 1e6])] for load in report.loads]))
    warm = ["nodes", "xpart", "BaseX", "pugixml", "times faster"]
    replace_section(PAGE, "xmark", markdown_table(
        ["query", *warm, "new xpart", "new pugixml", "growth", "portable SQL", "its growth"],
        [[r.query.id, *warm_cells(r), time_text(r.new_xpart), time_text(r.new_pugixml),
          *map(figure, [r.growth, r.portable, r.portable / r.portable_tenth])] for r in report.xmark]))
    replace_section(
        PAGE, "others",
        markdown_table(["query", "XPath", *warm],
                       [[r.query.id, f"`{r.query.xpath}`", *warm_cells(r)] for r in report.others], 2))
    draw(report.xmark, "xmark.svg")
    draw(report.others, "others.svg")
