"""Native Excel charts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from xlfuncs.books.templates.style import COLOURS, DASHES, GREY, INK, MARKERS, RULE


@dataclass(frozen=True)
class Series:
    """One curve, or one set of bars.

    `name`, `x` and `y` are references with their sheet, as a `Table` gives them.
    """

    name: str
    x: str
    y: str
    draw: Literal["line", "points", "both", "bars"] = "line"
    colour: int | None = None
    """A place in the palette. By default each series has the next colour and the next dash."""
    dash: int | None = None
    error: str | None = None
    """A reference to the half-widths of error bars."""
    marker_size: int = 5


@dataclass(frozen=True)
class Axis:
    title: str
    """With its unit."""
    format: str = "General"
    low: float | None = None
    high: float | None = None
    step: float | None = None
    """Between labels: in the axis' unit, or in categories."""
    log: bool = False


@dataclass(frozen=True)
class Chart:
    """What a chart shows. `Sheet.chart` gives it a place and a size."""

    title: str
    """Text, or = and a reference with its sheet."""
    description: str
    """The alt text: what the chart shows."""
    x: Axis
    y: Axis
    series: Sequence[Series]
    categories: bool = False
    """Whether x holds labels, evenly spaced, and not numbers. Bars need them."""
    edge_to_edge: bool = False
    """With `categories`: whether the axis ends at the first and last points, whatever they are."""
    sideways: bool = False
    """Whether bars lie across the page, those of one category in one line, as in a tornado."""


def draw_chart(workbook: Any, chart: Chart, width: int, height: int) -> Any:
    """Make XlsxWriter's chart, of this size in pixels. Lines are drawn over bars."""
    bars = [(i, s) for i, s in enumerate(chart.series) if s.draw == "bars"]
    lines = [(i, s) for i, s in enumerate(chart.series) if s.draw != "bars"]
    categories = chart.categories or bool(bars)
    line_type = {"type": "line"} if categories else {"type": "scatter", "subtype": "straight"}
    layers, overlap = [], {"overlap": 100} if chart.sideways else {}
    bar_type = {"type": "bar" if chart.sideways else "column"}
    for kind, members in ((bar_type, bars), (line_type, lines)):
        if members:
            layers.append(workbook.add_chart(kind))
            for place, series in members:
                layers[-1].add_series(_series(series, place) | overlap)
    drawn = layers[0]
    for layer in layers[1:]:
        drawn.combine(layer)
    title_font = {"size": 12, "bold": True, "color": INK}
    drawn.set_title({"name": chart.title, "name_font": title_font, "overlay": False})
    x_axis = _axis(chart.x) | {"label_position": "low"}
    if categories:
        x_axis["text_axis"] = True
        if chart.edge_to_edge:
            x_axis["position_axis"] = "on_tick"
        if chart.x.step:
            every = int(x_axis.pop("major_unit"))
            x_axis |= {"interval_unit": every, "interval_tick": every}
    grid = {"major_gridlines": {"visible": True, "line": {"color": RULE}}}
    y_axis = _axis(chart.y) | grid | {"label_position": "high" if chart.sideways else "low"}
    if chart.sideways:  # the first category goes on top, and the scale stays at the bottom
        x_axis, y_axis = y_axis, x_axis | {"reverse": True, "crossing": "max"}
    drawn.set_x_axis(x_axis)
    drawn.set_y_axis(y_axis)
    legend = {"position": "right" if len(chart.series) > 4 else "bottom", "font": {"size": 9}}
    drawn.set_legend(legend if len(chart.series) > 1 else {"none": True})
    drawn.set_chartarea({"border": {"color": RULE}})
    drawn.set_size({"width": width, "height": height})
    return drawn


def _series(series: Series, place: int) -> dict[str, Any]:
    colour = COLOURS[(place if series.colour is None else series.colour) % len(COLOURS)]
    pattern = place if series.dash is None else series.dash
    options: dict[str, Any] = {
        "name": f"={series.name}",
        "categories": f"={series.x}",
        "values": f"={series.y}",
    }
    if series.error:
        sizes = {"plus_values": f"={series.error}", "minus_values": f"={series.error}"}
        options["y_error_bars"] = {"type": "custom", "line": {"color": colour}, **sizes}
    if series.draw == "bars":
        return options | {"fill": {"color": colour}, "gap": 40}
    line = {"color": colour, "width": 1.75, "dash_type": DASHES[pattern % len(DASHES)]}
    marker = {
        "type": MARKERS[pattern % len(MARKERS)],
        "size": series.marker_size,
        "fill": {"color": colour},
        "border": {"color": colour},
    }
    return options | {
        "line": {"none": True} if series.draw == "points" else line,
        "marker": {"type": "none"} if series.draw == "line" else marker,
    }


def _axis(axis: Axis) -> dict[str, Any]:
    options = {
        "name": axis.title,
        "name_font": {"size": 10, "bold": False, "color": GREY},
        "num_font": {"size": 9, "color": GREY},
        "num_format": axis.format,
        "line": {"color": GREY},
        "min": axis.low,
        "max": axis.high,
        "major_unit": axis.step,
        "log_base": 10 if axis.log else None,
        "crossing": "min" if axis.log else None,
    }
    return {key: value for key, value in options.items() if value is not None}
