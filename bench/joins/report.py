"""Turns measurements into the charts in docs/charts and the tables in docs/joins.md."""
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import pages
from timing import CutOff, Measurement

SYMBOLS = "osD^vPX"
# Text stays text, and ids do not change from run to run.
SVG_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "xpart", "font.size": 8}


@dataclass(frozen=True)
class Chart:
    x_label: str
    is_curve: bool


CHARTS = {
    "luoma-sql": Chart("cells a side", True),
    "luoma-native": Chart("cells a side", True),
    "wang": Chart("", False),
    "tang-selectivity": Chart("selectivity, %", True),
    "tang-partitions": Chart("partitions", True),
    "kha": Chart("", False),
}


def distinct(values: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(values))


def draw_panel(axes: Axes, chart: Chart, points: list[Measurement]) -> None:
    xs = distinct(point.x for point in points)
    all_series = distinct(point.series for point in points)
    for i, series in enumerate(all_series):
        own = [point for point in points if point.series == series]
        style = {"marker": SYMBOLS[i], "markersize": 3.5, "color": f"C{i}"}
        offset = 0 if chart.is_curve else (i - (len(all_series) - 1) / 2) * 0.1
        for on_curve in (True, False):
            part = [point for point in own if (chart.is_curve and point.x.isdigit()) == on_curve]
            axes.plot([xs.index(point.x) + offset for point in part],
                      [point.milliseconds for point in part],
                      linestyle="-" if on_curve else "", linewidth=1,
                      label=series if on_curve == chart.is_curve else None, **style)
    if stopped := [point for point in points if isinstance(point.milliseconds, CutOff)]:
        axes.plot([xs.index(point.x) for point in stopped], [point.milliseconds for point in stopped],
                  "o", markersize=8, markerfacecolor="none", color="gray", label="cut off")
    slanted = sum(len(x) for x in xs) > 30
    axes.set_xticks(range(len(xs)), xs, rotation=30 if slanted else 0, ha="right" if slanted else "center")
    axes.set(yscale="log", title=points[0].panel, xlabel=chart.x_label)
    axes.minorticks_off()
    axes.grid(axis="y", linewidth=0.3)


def draw(chart: Chart, points: list[Measurement], path: Path) -> None:
    panels = distinct(point.panel for point in points)
    with rc_context(SVG_SETTINGS):
        figure = Figure(figsize=(10, 3), layout="constrained")
        row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
        for axes, panel in zip(row, panels):
            draw_panel(axes, chart, [point for point in points if point.panel == panel])
        row[0].set_ylabel("CPU time, ms")
        row[-1].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def figure_text(milliseconds: float) -> str:
    return ("> " if isinstance(milliseconds, CutOff) else "") + pages.figure(milliseconds)


def table(points: list[Measurement]) -> str:
    all_series = distinct(point.series for point in points)
    rows: dict[tuple[str, str], list[str]] = {}
    for point in points:
        cells = rows.setdefault((point.panel, point.x), [""] * len(all_series))
        cells[all_series.index(point.series)] = figure_text(point.milliseconds)
    return pages.markdown_table(["data", "case", *(f"{series}, ms" for series in all_series)],
                                [[*key, *cells] for key, cells in rows.items()], text_columns=2)


def write_report(measurements: list[Measurement], setting: str) -> None:
    charts = pages.DOCS / "charts"
    charts.mkdir(exist_ok=True)
    pages.replace_section("joins.md", "setting", setting + "\n")
    for experiment in distinct(point.experiment for point in measurements):
        points = [point for point in measurements if point.experiment == experiment]
        pages.replace_section("joins.md", experiment, table(points))
        if experiment in CHARTS:
            draw(CHARTS[experiment], points, charts / f"joins-{experiment}.svg")
