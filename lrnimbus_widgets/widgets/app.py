"""The page that the ``lrnimbus`` command and Binder serve."""

import json
import os
from collections.abc import Callable
from functools import partial

from .. import examples
from ..model import Simulation
from .browser import autosave
from .dashboard import Dashboard
from .state.page import PageState


def app() -> Dashboard:
    """Return the dashboard, open on what the command's options name."""
    given = os.environ.get("LRNIMBUS_START") or "{}"
    options = json.loads(given)
    example = examples.EXAMPLES[options.get("example") or "paper"]()
    start: Callable[[PageState], object]
    if any(map(options.get, ("prices", "tickers", "table"))) or "group" in options:
        from . import group, portfolio, table

        way = group if "group" in options else table if options.get("table") else portfolio
        dashboard, start = Dashboard(example), partial(way.start, options=options)
    elif isinstance(example, Simulation):
        # Its first searches wait for the page, which can show their progress and cancel them.
        dashboard, start = Dashboard(), partial(_begin, example=example)
        dashboard._page.opening = example
    else:
        return Dashboard(example)
    dashboard._scope = autosave.scope(dashboard.session, given)
    dashboard._page.view.stage = "problem"
    dashboard._recovery.otherwise = partial(start, dashboard._page)
    return dashboard


def _begin(page: PageState, example: Simulation) -> None:
    page.progress("Setting it up…")
    page.begin(example)
