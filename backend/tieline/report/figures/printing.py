"""Plotly figures as files for a journal. Matplotlib draws them, since Plotly would need a browser.

Only what an article's figures use is understood: scatter traces on plain or ternary axes.
"""

import io
import math
import re
import threading
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from tieline.arrays import Array
from tieline.report.figures.style import Plate
from tieline.report.markup import stretches

DPI = 300
MM = 1 / 25.4
# Points on paper for each of Plotly's pixels.
_SCALE = 0.55
_FONT_SIZE = 7.5
_SETTINGS: Any = {
    "font.family": "DejaVu Sans",
    "font.size": _FONT_SIZE,
    "axes.titlesize": _FONT_SIZE,
    "axes.linewidth": 0.6,
    "mathtext.default": "regular",
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "tieline",
    **{f"{axis}tick.direction": "in" for axis in "xy"},
    **{"xtick.top": True, "ytick.right": True},
}
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle-up": "^", "triangle-down": "v"}
_MARKERS |= {"cross": "P", "x": "X", "star": "*", "pentagon": "p", "hexagon": "h"}
_FILLS = {"": "full", "-open": "none", "-open-dot": "left", "-dot": "bottom"}
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
# Of the components at the top, the left and the right.
_CORNERS = np.array([[0.5, math.sqrt(3) / 2], [0, 0], [1, 0]])
# Matplotlib's settings and its typesetting of formulas belong to the whole process.
_drawing = threading.Lock()


def printed(plate: Plate, formats: Sequence[str]) -> dict[str, bytes]:
    """The file of each format: pdf, svg or png."""
    files = {}
    with _drawing, mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(_SETTINGS)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = _figure(plate)
        for name in formats:
            content = io.BytesIO()
            figure.savefig(content, format=name, dpi=DPI, metadata=_UNDATED[name])
            figure.set_layout_engine(None)  # it has done its work
            files[name] = content.getvalue()
    return files


def _figure(plate: Plate) -> Figure:
    figure = Figure(layout="constrained")
    entries: dict[str, dict[str, Any]] = {}
    for number, panel in enumerate(plate.panels):
        axes = figure.add_subplot(plate.rows, plate.columns, number + 1)
        letter = f"({chr(ord('a') + number)}) " * (len(plate.panels) > 1)
        for trace, artist in _draw(axes, panel.figure, _text(letter + panel.label)):
            if trace.name and trace.showlegend is not False:
                # The symbols and the curve of one name share an entry.
                entries.setdefault(trace.name, {})[trace.mode] = artist
    names = sorted(entries, key=lambda name: "none" in entries[name])
    labels = [*map(_text, names)]
    longest = max((len(line) for label in labels for line in label.splitlines()), default=0)
    columns = max(1, int(plate.width * MM * 72 / (_FONT_SIZE * (0.58 * longest + 4))))
    rows = math.ceil(len(names) / columns)
    if names:
        handles: list[Any] = [(*entries[name].values(),) for name in names]
        figure.legend(
            handles,
            labels,
            loc="outside lower center",
            ncols=math.ceil(len(names) / rows),
            frameon=False,
            columnspacing=1.2,
            handletextpad=0.5,
        )
    line_count = rows * max((label.count("\n") + 1 for label in labels), default=0)
    figure.set_size_inches(
        plate.width * MM, (plate.rows * plate.row_height + 2 + 4 * line_count) * MM
    )
    return figure


def _draw(axes: Axes, figure: Any, title: str) -> list[tuple[Any, Any]]:
    """Returns each trace with what stands for it in a legend."""
    layout, drawn = figure.layout, []
    is_ternary = layout.ternary.sum is not None
    for trace in figure.data:
        if is_ternary:
            x, y = (np.array([trace.a, trace.b, trace.c], dtype=float).T @ _CORNERS).T
        else:
            x, y = np.array([trace.x, trace.y], dtype=float)
        drawn.append((trace, _trace(axes, trace, x, y, is_clipped=trace.cliponaxis is not False)))
    if is_ternary:
        _triangle(axes, [_text(corner.text) for corner in layout.annotations])
        axes.text(-0.09, 0.84, title, va="top")
        return drawn
    axes.set_title(title, loc="left", pad=3)
    axes.locator_params(nbins=6, steps=[1, 2, 5, 10])
    for name in "xy":
        given, axis = layout[f"{name}axis"], getattr(axes, f"{name}axis")
        axis.set_label_text(_text(given.title.text))
        ends = given.range and np.array(given.range)
        if given.type == "log":
            axes.set(**{f"{name}scale": "log"})
            steps = (
                (1,) if np.ptp(ends) > 2.5 else (1, 2, 5) if np.ptp(ends) > 0.8 else range(1, 10)
            )
            axis.set_major_locator(LogLocator(subs=[*steps]))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
            ends = 10.0**ends
        if given.range:
            axes.set(**{f"{name}lim": ends})
    return drawn


def _trace(axes: Axes, trace: Any, x: Array, y: Array, is_clipped: bool) -> Any:
    if trace.fill == "toself":
        return axes.fill(x, y, facecolor=_colour(trace.fillcolor), linewidth=0)[0]
    line, marker = trace.line, trace.marker
    looks: dict[str, Any] = {"linestyle": "none", "clip_on": is_clipped}
    if "lines" in trace.mode:
        dashes = _DASHES.get(line.dash or "solid", "--")
        looks |= {"linestyle": dashes, "color": line.color, "linewidth": _SCALE * line.width}
    if "markers" in trace.mode:
        shape, fill = re.split("(?=-open|-dot|$)", marker.symbol, maxsplit=1)
        looks |= {
            "marker": _MARKERS[shape],
            "markersize": _SCALE * marker.size * (0.85 if shape in ("square", "diamond") else 1),
            "fillstyle": _FILLS[fill],
            "markerfacecolor": marker.color,
            "markerfacecoloralt": "white",
            "markeredgecolor": marker.color,
            "markeredgewidth": 0.6,
        }
    if "error_y" in trace and trace.error_y.array is not None:
        errors = np.array(trace.error_y.array, dtype=float)
        axes.errorbar(x, y, errors, fmt="none", ecolor=marker.color, elinewidth=0.4, zorder=1)
    return axes.plot(x, y, **looks)[0]


def _triangle(axes: Axes, names: list[str]) -> None:
    """Each scale rises towards its component's corner, and its ticks continue its grid lines."""
    axes.set(aspect="equal", xlim=(-0.09, 1.09), ylim=(-0.02, 0.88))
    axes.set_axis_off()
    grid, ticks, gap = [], [], np.full(2, np.nan)
    for k, corner in enumerate(_CORNERS):
        along, across = _CORNERS[k - 1], _CORNERS[k - 2]
        outwards = along - across
        for share in (0.2, 0.4, 0.6, 0.8):
            start, end = (other + share * (corner - other) for other in (along, across))
            grid += [start, end, gap]
            ticks += [start, start + 0.018 * outwards, gap]
            x, y = start + (0.075, 0.065, 0.058)[k] * outwards
            axes.text(x, y, f"{share:g}", size=_FONT_SIZE - 1, ha="center", va="center")
    axes.plot(*np.transpose(grid), color="0.85", linewidth=0.3, zorder=0)
    edges = [*_CORNERS, _CORNERS[0], gap, *ticks]
    axes.plot(*np.transpose(edges), color="black", linewidth=0.6, zorder=1, clip_on=False)
    places = (
        ((0.5, 0.88), "center", "bottom"),
        ((-0.09, -0.1), "left", "top"),
        ((1.09, -0.1), "right", "top"),
    )
    for name, ((x, y), side, level) in zip(names, places, strict=False):
        axes.text(x, y, name, ha=side, va=level, size=_FONT_SIZE - 0.5)


def _text(text: str) -> str:
    """From Plotly's markup to Matplotlib's. Only our own symbols stand inside tags."""
    lines = []
    for line in text.split("<br>"):
        parts = []
        for words, is_italic, script in stretches(Markup(line)):
            if is_italic or script:
                symbol = rf"\mathit{{{words}}}" if is_italic else words
                parts.append("$" + {"": "", "sub": "_", "sup": "^"}[script] + f"{{{symbol}}}$")
            else:
                parts.append(words.replace("\\", "∖").replace("$", r"\$"))
        lines.append(re.sub(r"\}\$\$(?=[_^])", "}", "".join(parts)))
    return "\n".join(lines)


def _colour(rgba: str) -> tuple[float, float, float, float]:
    red, green, blue, alpha = map(float, re.findall(r"[\d.]+", rgba))
    return red / 255, green / 255, blue / 255, alpha
