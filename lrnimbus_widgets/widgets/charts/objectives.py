"""All the objectives at once: an axis each, with the best on top."""

import textwrap
from collections.abc import Sequence

import numpy as np

from ...model import Solution
from ...model.inputs import Array
from ..formats import Scale
from . import style
from .style import Figure, Trace

_KINDS = (("Typical", style.TYPICAL, "circle"), ("Worst case", style.WORST, "diamond"))


def objectives(
    scales: list[Scale],
    corners: Sequence[Solution],
    current: Solution,
    previous: Solution | None = None,
    preview: Solution | None = None,
    candidates: Sequence[Solution] = (),
) -> Figure:
    """The axes span ``corners`` and all that is drawn. A candidate's points carry its position."""
    shown = filter(None, [*corners, current, current.anchor, previous, preview, *candidates])
    costs = np.vstack([solution._costs for solution in shown])
    best, spans = costs.min(axis=0), np.array([scale.span for scale in scales])
    worst = np.maximum(costs.max(axis=0), best + spans / 20)
    places, steered = list(range(len(scales))), int(current.anchor is not None)
    rows = range(2 if any(scale.uncertain for scale in scales) else 1)

    def heights(values: Array) -> Array:
        return np.asarray((worst - values) / (worst - best))

    def line(solution: Solution | None, row: int, name: str, **look: object) -> Trace:
        # An absent line is all gaps, since the browser moves points faster than it adds traces.
        values = np.full(len(places), np.nan) if solution is None else solution._costs[row]
        return {
            "name": f"{name}, {_KINDS[row][0].lower()}",
            "x": places,
            "y": style.numbers(heights(values)),
            "hovertext": [
                style.plain(f"{name}, {_KINDS[row][0].lower()} {scale.name}: {scale.value(value)}")
                for scale, value in zip(scales, values, strict=True)
            ],
            "hoverinfo": "text",
            "mode": "lines+markers",
            "cliponaxis": False,
            **look,
        }

    traces = [_axes(scales, best, worst)]
    for row in reversed(rows):
        _, colour, symbol = _KINDS[row]
        faint = {"line": {"color": colour, "width": 1.5}, "marker": {"size": 5}, "opacity": 0.3}
        bold = {"line": {"color": colour, "width": 2.5}, "marker": {"size": 9, "symbol": symbol}}
        ahead = {
            "line": {"color": colour, "width": 2, "dash": "6px,4px"},
            "marker": {"size": 9, "symbol": f"{symbol}-open"},
        }
        traces += [
            line(previous, row, "Before", **faint),
            line(preview, row, "Preview", **ahead),
            line(current, row, "Now", **bold),
        ]
    traces += [_values(scales, current, preview, row) for row in rows]
    legend = [(_KINDS[row][0], _KINDS[row][1], "line") for row in rows]
    for k, candidate in enumerate(candidates):
        colour, symbol = style.SERIES[k % 5], style.SYMBOLS[k % 5]
        look = {"line": {"color": colour, "width": 1.5}, "marker": {"size": 10, "symbol": symbol}}
        traces.append(line(candidate, steered, letter(k), **look, customdata=[k] * len(places)))
        legend.append((letter(k), colour, "line"))

    width = max(8, 80 // len(scales))
    names = [textwrap.wrap(scale.title, width, max_lines=2, placeholder="…") for scale in scales]
    chart = style.figure(
        traces,
        height=256,
        margin={"l": 4, "r": 4, "t": 8 + 14 * max(map(len, names)), "b": 2},
        xaxis={
            "tickvals": places,
            "ticktext": ["<br>".join(map(style.plain, lines)) for lines in names],
            "tickangle": 0,
            "side": "top",
            "tickfont": {"size": 12 if len(scales) < 8 else 10},
            "range": [-0.5, len(places) - 0.5],
            "zeroline": False,
            "showgrid": False,
        },
        yaxis={"visible": False, "range": [-0.25 - 0.115 * len(rows), 1.19]},
    )
    legend += [("Before", style.MUTED, "faint")] * (previous is not None)
    return style.keyed(
        chart, *legend, *[("Preview", style.MUTED, "dashed")] * (preview is not None)
    )


def letter(k: int) -> str:
    return chr(ord("A") + k)


def _axes(scales: list[Scale], best: Array, worst: Array) -> Trace:
    return {
        "name": "Axes",
        "x": [x for scale in scales for x in (scale.i, scale.i, None)],
        "y": [-0.06, 1.06, None] * len(scales),
        "text": [
            style.plain(text)
            for scale in scales
            for text in (scale.value(worst[scale.i]), scale.value(best[scale.i]), "")
        ],
        "textposition": ["bottom center", "top center", "top center"] * len(scales),
        "textfont": {"color": style.MUTED, "size": 10},
        "mode": "lines+text",
        "line": {"color": style.GRID, "width": 2},
        "hoverinfo": "skip",
        "cliponaxis": False,
    }


def _values(scales: list[Scale], current: Solution, preview: Solution | None, row: int) -> Trace:
    """Write the values under the axes, clear of the lines, with the preview's if they fit."""

    def text(scale: Scale) -> str:
        now = scale.value(current._costs[row, scale.i])
        ahead = now if preview is None else scale.value(preview._costs[row, scale.i])
        both = f"{now.removesuffix(scale.unit).strip()} → {ahead}"
        return style.plain(now if ahead == now or len(both) * len(scales) > 78 else both)

    wanted = [scale for scale in scales if scale.uncertain or not row]
    return {
        "name": f"{_KINDS[row][0]} values",
        "x": [scale.i for scale in wanted],
        "y": [-0.29 - 0.115 * row] * len(wanted),
        "text": [text(scale) for scale in wanted],
        "textfont": {"color": _KINDS[row][1], "size": 12 if len(scales) < 8 else 10, "weight": 600},
        "mode": "text",
        "hoverinfo": "skip",
        "cliponaxis": False,
    }
