"""Check an installed copy of the package: its files, its examples and its command.

Run it outside the checkout, with the installation's Python, and with tests/ on PYTHONPATH.
"""

import os
import subprocess
from pathlib import Path

import serving

import lrnimbus_widgets as lrn

SOURCE = Path(__file__).resolve().parents[1] / "lrnimbus_widgets"
INSTALLED = Path(lrn.__file__).resolve().parent

assert INSTALLED != SOURCE, "this is the checkout, not an installed copy"
tracked = subprocess.check_output(["git", "ls-files"], cwd=SOURCE, text=True).splitlines()
missing = [name for name in [*tracked, "py.typed"] if not (INSTALLED / name).is_file()]
assert not missing, f"not installed: {missing}"

assert list(lrn.Session(lrn.examples.paper()).current.variables) == ["x"]
assert not lrn.data.sample().close.empty

not_activated = {"PATH": os.defpath, "VIRTUAL_ENV": None, "PYTHONPATH": None}
with serving.lrnimbus(env=not_activated) as server, serving.chromium() as browser:
    page = serving.new_page(browser)
    page.goto(server.link())
    serving.dashboard(page)
    assert page.errors == page.outside == []

print(f"The installed copy has its {len(tracked)} files, solves, and serves the dashboard.")
