"""The panels that know of stocks. They load on first use, and the data layer with them."""

from collections.abc import Mapping
from typing import Any

from ..desk import Desk
from ..nodes import Child


def ahead(desk: Desk) -> Child:
    """The form, if new data is waiting in it: then it belongs above the present problem."""
    return _cards(desk, leading=True)


def setup(desk: Desk) -> Child:
    """The form that makes a portfolio problem, in its usual place."""
    return _cards(desk, leading=False)


def hindsight(desk: Desk) -> Child:
    """The check after the fact, for the Result step."""
    from .check import check

    return check(desk)


def reported(desk: Desk) -> Child:
    """What the report says of a portfolio's data."""
    from .summary import summary

    return summary(desk)


def start(desk: Desk, options: Mapping[str, Any]) -> None:
    """Open on the data that the ``lrnimbus`` command names."""
    from .command import open_on

    open_on(desk, options)


def _cards(desk: Desk, *, leading: bool) -> Child:
    from .choices import choices
    from .form import form_of
    from .preview import preview
    from .sources import sources

    form = form_of(desk)
    if form.leading != leading:
        return None
    panels = [sources] if form.trial.prices is None else [sources, choices, preview]
    return [desk.guarded(panel) for panel in panels]
