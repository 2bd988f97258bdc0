"""What robustness costs and buys, as δ grows from zero to minmax."""

import numpy as np

from ...model.inputs import Array
from ..formats import Scale
from ..tolerances import MINMAX, STOPS
from . import style
from .style import Figure

_TICKS = [STOPS.index(stop) for stop in (0, 1, 2, 5, 10, 20, 40, 70)]


def curve(scale: Scale, rows: Array | None, position: float) -> Figure:
    """``rows`` has a price and a gain for each notch of the slider. A point carries its notch."""
    rows = np.full((MINMAX + 1, 2), np.nan) if rows is None else rows
    known = [k for k in range(MINMAX + 1) if np.isfinite(rows[k]).all()]
    shown = rows[known] * scale.objective.factor
    names = [f"δ at {stop:g} %" for stop in STOPS] + ["Minmax"]
    kinds = [
        (f"Most that worst-case {scale.name} can gain", 1, "gains", style.WORST, "diamond"),
        (f"What typical {scale.name} then loses", 0, "loses", style.TYPICAL, "circle"),
    ]
    ends = style.padded([0.0, *shown.ravel()], 0.1)
    marker = {
        "name": "Your δ",
        "x": [position] * 2,
        "y": ends,
        "mode": "lines",
        "line": {"color": style.MUTED, "width": 1.5, "dash": "4px,3px"},
        "hoverinfo": "skip",
    }
    traces = [
        {
            "name": verb.capitalize(),
            "x": known,
            "y": style.numbers(shown[:, column]),
            "customdata": known,
            "hovertext": [
                style.plain(
                    f"{names[k]}: {'worst case' if column else 'typical'} "
                    f"{'gains' if (rows[k, column] >= 0) == bool(column) else 'loses'} "
                    f"{scale.size(rows[k, column])}"
                )
                for k in known
            ],
            "hoverinfo": "text",
            "mode": "lines+markers",
            "line": {"color": colour, "width": 2},
            "marker": {"size": 6, "symbol": symbol},
        }
        for _, column, verb, colour, symbol in kinds
    ]
    chart = style.figure(
        [marker, *traces],
        height=210,
        margin={"t": 6, "r": 28},
        hovermode="x",
        hoverdistance=-1,
        xaxis=style.titled(
            "δ, as a share of the range (uneven steps)",
            tickvals=[*_TICKS, MINMAX],
            ticktext=[f"{STOPS[k]:g} %" for k in _TICKS] + ["minmax"],
            range=[-0.5, MINMAX + 0.5],
            zeroline=False,
        ),
        yaxis=style.titled(scale.headed("Change", change=True), range=ends),
    )
    legend = [(name, colour, "line") for name, _, _, colour, _ in kinds]
    return style.keyed(chart, *legend, ("Your δ", style.MUTED, "dashed"))
