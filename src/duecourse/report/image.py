"""The Gantt chart as a PNG or SVG image."""

import io
import warnings

from duecourse.model.result import Result, verdict
from duecourse.report.columns import printable
from duecourse.report.gantt import Gantt
from duecourse.report.words import number

# By kind of bar: its name in the legend, colour, hatching and height.
_STYLES = {
    "on-time": ("On time", "#0072b2", "", 0.7),
    "late": ("Late", "#e69f00", "///", 0.7),
    "missed": ("Misses deadline", "#a63c00", "xxx", 0.7),
    "setup": ("Changeover", "#8b96a3", "", 0.35),
}
_BREAK = "#e6eaee"
_MOST_ORDERS, _MOST_INCHES_TALL = 20_000, 100


def gantt_image(result: Result, file_format: str) -> bytes:
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

    gantt = Gantt(result.schedule, _MOST_ORDERS)
    inches = min(max(14, max(map(len, result.sequences)) / 12), 40)
    tall = min(1.8 + 0.45 * len(gantt.lanes), _MOST_INCHES_TALL)
    buffer = io.BytesIO()
    # Users' text stays text: a $ must not start a formula.
    with rc_context({"text.parse_math": False, "hatch.linewidth": 0.4}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(inches, tall), layout="constrained")
        axes = figure.subplots()
        axes.broken_barh(gantt.breaks, (-0.5, len(gantt.lanes)), color=_BREAK, linewidth=0)
        for row, lane in enumerate(gantt.lanes):
            axes.broken_barh(lane.breaks, (row - 0.5, 1), color=_BREAK, linewidth=0)
            for kind, (_, colour, hatch, height) in _STYLES.items():
                spans = [bar.span for bar in lane.bars if bar.kind == kind]
                look = {"facecolor": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0.3}
                axes.broken_barh(spans, (row - height / 2, height), **look)  # type: ignore[arg-type]
            for bar in lane.bars:
                left, width = bar.span
                if bar.label and width * inches > 0.062 * len(bar.label):
                    ink = "black" if bar.kind == "late" else "white"
                    axes.text(
                        left + width / 2,
                        row,
                        printable(bar.label),
                        color=ink,
                        size=6,
                        ha="center",
                        va="center",
                    )
        ticks = gantt.ticks(round(inches))
        axes.set_xticks([at for at, _ in ticks], [label for _, label in ticks], size=8)
        names = [printable(f"{lane.name[:30]}  {lane.load}".rstrip()) for lane in gantt.lanes]
        axes.set_yticks(range(len(names)), names)
        axes.set(xlim=(0, 1), ylim=(max(len(gantt.lanes), 1) - 0.5, -0.5))
        title = (
            f"{result.problem.name[:60] or 'Plan'}: cost {number(result.cost)}, {verdict(result)}"
        )
        if len(result.schedule) > _MOST_ORDERS:
            title += f" (the first {_MOST_ORDERS:,} orders are drawn)"
        axes.set_title(printable(title), loc="left")
        legend = [
            Patch(facecolor=colour, hatch=hatch, edgecolor="white", label=name)
            for kind, (name, colour, hatch, _) in _STYLES.items()
            if kind != "missed" or result.schedule.overrun
        ]
        if gantt.breaks or any(lane.breaks for lane in gantt.lanes):
            legend.append(Patch(color=_BREAK, label="No shift, or a breakdown"))
        figure.legend(handles=legend, loc="outside lower left", ncols=5, frameon=False)
        figure.savefig(buffer, format=file_format, dpi=120)
    return buffer.getvalue()
