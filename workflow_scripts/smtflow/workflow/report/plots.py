"""The report's charts, as SVG images that can be put into an address."""

import base64
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from smtflow.workflow.report.costs import StepCost

# Okabe and Ito's colours and a grey, which people with any common colour blindness can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999"]
MARKERS = "os^D"
MOST_STEPS = 16
STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "smtflow",
    "text.parse_math": False,
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#888888",
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
}

Points = Sequence[tuple[float, float]]
Curves = Mapping[str, Points]


@matplotlib.rc_context(STYLE)
def line_chart(curves: Curves, x_label: str, y_label: str) -> str:
    figure = Figure(figsize=(7.2, 3.3), layout="constrained")
    lines = _lines(figure.add_subplot(), curves.values(), x_label, y_label)
    figure.legend(lines, list(curves), loc="outside right upper")
    return _address(figure)


@matplotlib.rc_context(STYLE)
def panel_chart(curves: Curves, x_label: str, y_label: str) -> str:
    """Each curve on axes of its own: on shared ones, the gaps between them would flatten all."""
    columns = min(2, len(curves))
    rows = -(-len(curves) // columns)
    figure = Figure(figsize=(4.5 * columns, 3 * rows), layout="constrained")
    for number, (label, points) in enumerate(curves.items(), 1):
        axes = figure.add_subplot(rows, columns, number)
        _lines(axes, [points], x_label, y_label)
        axes.set_title(label, loc="left", fontsize="medium")
    return _address(figure)


def _lines(axes: Axes, curves: Iterable[Points], x_label: str, y_label: str) -> list[Line2D]:
    lines = []
    for number, points in enumerate(curves):
        turn, colour = divmod(number, len(COLOURS))
        style = {"color": COLOURS[colour], "marker": MARKERS[turn % len(MARKERS)]}
        lines += axes.plot(*zip(*sorted(points), strict=True), markersize=4, **style)  # type: ignore[arg-type]
    axes.set(xlabel=x_label, ylabel=y_label)
    # An axis shorter than one point would make noise look like an effect.
    low, high = axes.get_ylim()
    margin = max(0, 1 - (high - low)) / 2
    axes.set_ylim(low - margin, high + margin)
    axes.grid(axis="y")
    axes.xaxis.set_major_locator(MaxNLocator(nbins=6, integer=True))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    return lines


@matplotlib.rc_context(STYLE)
def cost_chart(costs: Sequence[StepCost]) -> str:
    """The steps that took longest."""
    shown = costs[:MOST_STEPS][::-1]
    figure = Figure(figsize=(9, 0.8 + 0.24 * len(shown)), layout="constrained")
    time, memory = figure.subplots(1, 2, sharey=True)
    names = [cost.rule for cost in shown]
    unit, size = ("minutes", 60) if costs[0].seconds > 300 else ("seconds", 1)
    _bars(time, names, [cost.seconds / size for cost in shown], f"Time of all jobs, {unit}", 0)
    _bars(memory, names, [cost.megabytes for cost in shown], "Peak memory of a job, MB", 2)
    return _address(figure)


def _bars(axes: Axes, names: list[str], values: list[float], label: str, colour: int) -> None:
    bars = axes.barh(names, values, color=COLOURS[colour], height=0.7)
    texts = [f"{value:,.0f}" if value >= 10 or not value else f"{value:.1f}" for value in values]
    axes.bar_label(bars, texts, padding=3, fontsize=8.5)
    axes.margins(x=0.12, y=0.02)
    axes.set_xlabel(label)
    axes.tick_params(axis="y", length=0)


def _address(figure: Figure) -> str:
    image = io.BytesIO()
    figure.savefig(image, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
