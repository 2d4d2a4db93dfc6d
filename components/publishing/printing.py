"""A figure as a file for print. Plotly can make one only inside a browser, so Matplotlib does."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator
from typing import Any, Literal

import matplotlib.style
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Sheet
from matplotlib.ticker import FixedLocator, FuncFormatter, MultipleLocator, NullLocator

from largesse.components.publishing.fonts import fonts_for
from largesse.components.publishing.sizes import DOTS_PER_INCH, MM_PER_INCH, WIDTH
from largesse.components.publishing.traces import draw_overlays, draw_trace, legend_handle, plain
from largesse.plots.figures import Figure, saved_title

_STYLE = {
    "svg.fonttype": "none",
    # With a fixed salt, the same figure is the same file.
    "svg.hashsalt": "largesse",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 12),
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handlelength": 1.8,
    "legend.handletextpad": 0.5,
}
# Matplotlib's settings belong to the whole process.
_printing = threading.Lock()


def printed(figure: Figure, kind: Literal["svg", "png"], width_mm: float) -> bytes:
    """On white and exactly this wide: SVG with real text, or PNG at 300 dpi."""
    width = WIDTH.check(width_mm) / MM_PER_INCH
    fonts = {"font.family": fonts_for("".join(_texts(figure)))[0]}
    style: Any = _STYLE | fonts | {"font.size": min(max(5 + 0.65 * width, 6), 12)}
    file, undated = io.BytesIO(), {"Date": None} if kind == "svg" else None
    with _printing, warnings.catch_warnings(), matplotlib.style.context(["default", style]):
        # `missing_letters` tells the user.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        _sheet(figure, width).savefig(file, format=kind, dpi=DOTS_PER_INCH, metadata=undated)
    return file.getvalue()


def missing_letters(figure: Figure) -> str:
    """A note, if its PNG must show boxes for some letters."""
    missing = fonts_for("".join(_texts(figure)))[1]
    if not missing:
        return ""
    return (
        f"No installed font has the letters {missing[:10]}, so the PNG shows boxes for them. "
        "The SVG has the right text."
    )


def _texts(figure: Figure) -> Iterator[str]:
    for name in ("xaxis", "yaxis"):
        settings = figure["layout"][name]
        yield from map(
            plain, [settings.get("title", {}).get("text"), *settings.get("ticktext", ())]
        )
    for trace in figure["data"]:
        yield from map(plain, trace["text"] if trace["mode"] == "text" else [trace.get("name", "")])


def _sheet(figure: Figure, width: float) -> Sheet:
    layout = figure["layout"]
    is_picture = layout["xaxis"].get("visible") is False
    if is_picture:
        height = width * layout["yaxis"]["range"][1] / layout["xaxis"]["range"][1]
    else:
        height = 0.5 * width + 0.7
    sheet = Sheet((width, height), layout=None if is_picture else "constrained")
    FigureCanvasAgg(sheet)
    whole = height + _add_legend(sheet, figure)
    sheet.set_figheight(whole)
    frame = (0, 0, 1, height / whole)
    if is_picture:
        axes = sheet.add_axes(frame)
        axes.set_axis_off()
    else:
        axes = sheet.add_subplot()
        sheet.set_layout_engine("constrained", rect=frame)
    for place, trace in enumerate(figure["data"]):
        draw_trace(axes, trace, layer=2 + place / len(figure["data"]))
    draw_overlays(axes, layout)
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        settings = layout[f"{name}axis"]
        is_log = settings["type"] == "log"
        axes.set(**{f"{name}scale": "log" if is_log else "linear"})
        _set_ticks(axis, settings)
        if ends := settings.get("range"):
            axes.set(**{f"{name}lim": [10**end if is_log else end for end in ends]})
        if settings.get("zeroline"):
            (axes.axvline if name == "x" else axes.axhline)(0, color="0.5", lw=0.6, zorder=1)
    if title := saved_title(figure):
        axes.set_title(plain(title), loc="left", pad=14)
    return sheet


def _set_ticks(axis: Axis, settings: Figure) -> None:
    axis.set_label_text(plain(settings["title"]["text"]))
    axis.set_minor_locator(NullLocator())
    axis.grid(color="0.92", linewidth=0.5)
    axis.axes.set_axisbelow(True)
    if values := settings.get("tickvals"):
        axis.set_major_locator(FixedLocator(values))
    elif step := settings.get("dtick"):
        axis.set_major_locator(MultipleLocator(step))
    if texts := settings.get("ticktext"):
        axis.set_ticklabels(list(map(plain, texts)))
    elif spelling := settings.get("tickformat") or (",.12g" if settings["type"] == "log" else ""):
        axis.set_major_formatter(FuncFormatter(lambda value, _: format(value, spelling)))


def _add_legend(sheet: Sheet, figure: Figure) -> float:
    """Across the top, in as few rows as fit. Returns its height in inches."""
    traces = [each for each in figure["data"] if each.get("showlegend", True)]
    if not figure["layout"].get("showlegend") or not traces:
        return 0.0
    handles, room = list(map(legend_handle, traces)), sheet.get_figwidth()
    most_letters = int(room * 72 / (0.56 * matplotlib.rcParams["font.size"])) - 7
    names = [textwrap.fill(plain(each["name"]), most_letters) for each in traces]
    for columns in range(min(len(traces), 8), 0, -1):
        legend = sheet.legend(handles, names, loc="upper center", ncols=columns)
        box = legend.get_window_extent()
        if box.width / sheet.dpi <= room or columns == 1:
            break
        legend.remove()
    return box.height / sheet.dpi + 0.08
