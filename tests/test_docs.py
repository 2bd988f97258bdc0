"""The Python in the README and the manual runs: a page's blocks in order, offline."""

import re
import socket
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^ *(`{3,})([^\n`]*)\n(.*?)^ *\1 *$", re.MULTILINE | re.DOTALL)


def blocks(text):
    """Each ``python`` block, after enough blank lines that a traceback gives the page's line."""
    return [
        "\n" * text.count("\n", 0, match.start(3)) + textwrap.dedent(match[3])
        for match in FENCE.finditer(text)
        if match[2].split()[:1] == ["python"]
    ]


@pytest.fixture
def offline(monkeypatch):
    def refuse(*arguments, **_):
        pytest.fail(f"A block reached for the network: {arguments}. Fence it as ```py.")

    monkeypatch.setattr(socket.socket, "connect", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setitem(sys.modules, "yfinance", None)  # It does not use Python's sockets.


@pytest.mark.usefixtures("offline")
@pytest.mark.parametrize(
    "path",
    [path for path in PAGES if blocks(path.read_text("utf-8"))],
    ids=lambda path: path.relative_to(ROOT).as_posix(),
)
def test_a_page_runs(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for block in blocks(path.read_text("utf-8")):
        exec(compile(block, str(path), "exec"), namespace)


def test_only_python_blocks_are_taken_and_they_keep_their_lines():
    page = "```py\nno\n```\n\n```python\na = 1\n```\n- item\n  ```python\n  b = 2\n  ```\n"
    assert blocks(page) == ["\n" * 5 + "a = 1\n", "\n" * 9 + "b = 2\n"]
