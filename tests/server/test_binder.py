"""Binder's files. benchmarks/binder.py also installs from them, which needs the network."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest
import serving
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from serving import wait_until
from visitors import COUNTER

ROOT = Path(__file__).parents[2]


def test_the_pins_satisfy_every_dependency_and_install_the_package():
    lines = (ROOT / "binder" / "requirements.txt").read_text().splitlines()
    pairs = [line.split("==") for line in lines if "==" in line]
    pins = {canonicalize_name(name): version for name, version in pairs}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert "." in lines
    for needed in map(Requirement, project["dependencies"]):
        assert pins[canonicalize_name(needed.name)] in needed.specifier


@pytest.mark.thorough
def test_under_a_prefix_the_page_has_the_template_and_leaves_no_kernel(tmp_path, page):
    dashboard = json.loads((ROOT / "notebooks" / "dashboard.ipynb").read_bytes())
    serving.write_notebook(tmp_path / "app.ipynb", COUNTER, **dashboard["metadata"])
    shutil.copy(ROOT / "binder" / "jupyter_server_config.py", tmp_path)
    env = {"JUPYTER_CONFIG_DIR": tmp_path}
    with serving.jupyterlab(tmp_path, base_url="/user/x/", env=env) as server:
        page.goto(server.link("voila/render/app.ipynb"))
        page.get_by_role("button", name="Clicks: 0").click()
        page.get_by_role("button", name="Clicks: 1").wait_for()
        assert page.locator("#disconnected").count() == 1
        assert page.errors == page.outside == []
        fetched = page.evaluate("performance.getEntriesByType('resource').map((r) => r.name)")
        assert [name for name in fetched if "anywidget" in name]
        assert not [name for name in fetched if "plotly" in name]
        assert len(server.kernels()) == 1
        page.goto("about:blank")
        wait_until(lambda: not server.kernels(), "the page's kernel to end")
