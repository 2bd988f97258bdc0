from contextlib import ExitStack
from pathlib import Path

import pytest
import serving

TESTS = Path(__file__).resolve().parents[1]


@pytest.fixture
def board(page, paper_server):
    """A new visitor's dashboard. The test fails on a script error or an outside request."""
    page.goto(paper_server.url)
    yield serving.dashboard(page)
    assert (page.errors, page.outside) == ([], [])


@pytest.fixture
def serve(page, tmp_path):
    """Open a dashboard on one of the problems in tests/pages.py."""
    with ExitStack() as stack:

        def open_on(problem):
            cell = f"import pages, lrnimbus_widgets as lrn\nlrn.Dashboard(pages.{problem})"
            notebook = serving.write_notebook(tmp_path / "own.ipynb", cell)
            server = stack.enter_context(serving.lrnimbus(notebook, env={"PYTHONPATH": TESTS}))
            page.goto(server.url)
            return serving.dashboard(page)

        yield open_on
    assert (page.errors, page.outside) == ([], [])
