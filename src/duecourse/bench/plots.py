"""A campaign's plots, as PNG."""

import io
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from duecourse.bench.results import Results
from duecourse.model.instance import Floats

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#000000")


def convergence_plot(results: Results) -> bytes:
    times, curves = _times(results), []
    for row in results.outcomes:
        costs = np.array([[_cost_at(run.history, times) for run in runs] for runs in row])
        gaps = results.gap_of(costs.transpose(2, 0, 1))[:, results.reference > 0]
        curves.append(gaps.mean(axis=(1, 2)) if gaps.size else np.zeros(len(times)))
    figure, axes = _draw(results, times, curves, "Convergence", "mean gap to the reference (%)")
    if not (np.array(curves) < 0).any():  # a curve that crosses 0 would look like a cliff
        axes.set_yscale("symlog", linthresh=0.01)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set_ylim(bottom=0)
    return _png(figure)


def time_to_target_plot(results: Results) -> bytes:
    times, curves = _times(results), []
    for row in results.outcomes:
        pairs = zip(row, results.reference, strict=True)
        needed = np.array([run.seconds_to(target) for runs, target in pairs for run in runs], float)
        curves.append(100 * (needed[:, None] <= times).mean(axis=0))
    figure, axes = _draw(
        results, times, curves, "Time to target", "runs at the reference value (%)"
    )
    axes.set_ylim(0, 101)
    return _png(figure)


def _times(results: Results) -> Floats:
    return np.geomspace(1e-3, max(float(results.seconds.max()) * 1.05, 1e-2), 200)


def _cost_at(history: Any, times: Floats) -> Floats:
    """NaN before the first plan."""
    moments, costs = np.array(history)[:, :2].T
    return np.append(np.nan, costs)[np.searchsorted(moments, times, side="right")]


def _draw(
    results: Results, times: Floats, curves: list[Floats], title: str, measure: str
) -> tuple[Figure, Any]:
    figure = Figure(figsize=(8, 4.5 + 0.1 * len(curves)), layout="constrained")
    axes = figure.subplots()
    looks = zip(cycle(_COLOURS), cycle(("-", "--", "-.", ":")))
    for label, curve, (colour, dashes) in zip(results.labels, curves, looks, strict=False):
        axes.plot(times, curve, dashes, color=colour, label=label)
    axes.set(
        xscale="log", xlim=(times[0], times[-1]), xlabel="seconds", ylabel=measure, title=title
    )
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure, axes


def _png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=110)
    return buffer.getvalue()
