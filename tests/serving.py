"""Real servers on loopback, and Chromium to visit them, for the tests and the benchmarks."""

import contextlib
import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import sysconfig
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest
from playwright.sync_api import sync_playwright

VIEWPORT = {"width": 1366, "height": 768}
PATIENCE = 90  # seconds; only a failing test waits this long
SCRIPTS = Path(sysconfig.get_path("scripts"))


@dataclass
class Server:
    """A running server. `url` ends in a slash, and `token` is empty if there is none."""

    process: subprocess.Popen
    log_file: Path
    url: str = ""
    token: str = ""

    def link(self, path=""):
        """The address of a page, with the token."""
        return self.url + path + (f"?token={self.token}" if self.token else "")

    def log(self):
        """All that the server has printed."""
        return self.log_file.read_text(errors="replace")

    def descendants(self):
        """Every process that the server has started, as ``psutil.Process``."""
        return psutil.Process(self.process.pid).children(recursive=True)

    def kernels(self):
        """The kernels that are running now, as ``psutil.Process``."""
        found = []
        for child in self.descendants():
            with contextlib.suppress(psutil.Error):
                if "ipykernel_launcher" in " ".join(child.cmdline()):
                    found.append(child)
        return found

    def wait_for_log(self, pattern):
        """The first match of a regular expression in the log, once there is one."""

        def search():
            stopped = self.process.poll() is not None
            match = re.search(pattern, self.log())
            assert match or not stopped, f"the server stopped:\n{self.log()}"
            return match

        return wait_until(search, f"the server to print {pattern}")


def wait_until(condition, what="the condition", timeout=PATIENCE):
    """Call `condition` until its result is true, and return that result."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def free_port():
    """A port on loopback that nothing is using."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def write_notebook(path, *cells, **metadata):
    """Write a notebook with these code cells, and return its path."""
    code = [nbformat.v4.new_code_cell(cell) for cell in cells]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, **metadata}
    nbformat.write(nbformat.v4.new_notebook(cells=code, metadata=metadata), path)
    return path


@contextlib.contextmanager
def running(command, cwd=None, env=None):
    """Run a server, away from the user's Jupyter settings, and stop it and its children after.

    `env` adds to the environment, and a value of ``None`` removes a variable.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
        env = os.environ | {name: Path(scratch, name) for name in homes} | (env or {})
        log_file = Path(scratch, "log")
        with log_file.open("w") as log:
            process = subprocess.Popen(
                [str(part) for part in command],
                cwd=cwd or scratch,
                env={name: str(value) for name, value in env.items() if value is not None},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        server = Server(process, log_file)
        try:
            yield server
        except BaseException:
            print(server.log(), file=sys.stderr)
            raise
        finally:
            _stop(server)


def _stop(server):
    if server.process.poll() is not None:
        return
    family = server.descendants()
    server.process.send_signal(signal.SIGTERM)
    with contextlib.suppress(subprocess.TimeoutExpired):
        server.process.wait(20)
    for process in family:
        with contextlib.suppress(psutil.Error):
            process.kill()
    server.process.kill()
    server.process.wait()


@contextlib.contextmanager
def lrnimbus(*args, cwd=None, env=None, scripts=SCRIPTS):
    """The real command with these arguments, on a free port. `scripts` is a venv's bin folder."""
    command = [Path(scripts, "lrnimbus"), "--port", "0", "--no-browser", *args]
    with running(command, cwd, env) as server:
        match = server.wait_for_log(r"is at (http://\S+?/)(?:\?token=(\S+))?\s")
        server.url, server.token = match[1], match[2] or ""
        yield server


@contextlib.contextmanager
def jupyterlab(root, *args, base_url="/", env=None, scripts=SCRIPTS):
    """JupyterLab on the folder `root`. Open ``server.link("lab/tree/NAME.ipynb")``."""
    token = secrets.token_hex(16)
    command = [
        Path(scripts, "jupyter-lab"),
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={free_port()}",
        f"--ServerApp.base_url={base_url}",
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",  # as window.jupyterapp
        # These three would ask the internet for news, updates and extensions.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        *args,
    ]
    with running(command, root, env) as server:
        origin = server.wait_for_log(r"(?s)is running at.*?(http://127\.0\.0\.1:\d+)/")[1]
        server.url, server.token = origin + base_url, token
        yield server


@contextlib.contextmanager
def chromium():
    """Headless Chromium from PATH or ``$CHROMIUM``. Without one, tests skip, but fail in CI."""
    names = [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome", "chrome"]
    path = next(filter(None, map(shutil.which, filter(None, names))), None)
    if path is None:
        reason = "no browser: put Chromium on PATH, or set CHROMIUM to its executable"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    flags = ["--disable-gpu", "--disable-quic", "--disable-sync"]
    # A page that asks for another host is noted by `new_page`, and the request goes nowhere.
    flags.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path, args=flags) as browser,
    ):
        yield browser


def new_page(browser, **options):
    """A new visitor's page, with cookies and storage of its own. Close ``page.context`` after.

    ``page.errors`` collects uncaught JavaScript errors, and ``page.outside`` the addresses beyond
    loopback that the page asked for.
    """
    context = browser.new_context(**{"viewport": VIEWPORT, **options})
    context.set_default_timeout(1000 * PATIENCE)
    page = context.new_page()
    page.errors, page.outside = [], []

    def note(request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https") and address.hostname != "127.0.0.1":
            page.outside.append(request.url)

    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.on("request", note)
    return page


def dashboard(page):
    """The dashboard on a page, once its Solve button and a chart have been drawn."""
    root = page.locator(".lrn").first
    root.get_by_role("button", name="Solve", exact=True).wait_for()
    root.locator(".js-plotly-plot .main-svg").first.wait_for()
    return root


def take_step(page, improve):
    """Improve the objective of that name, with the others free, and wait for the history's row."""
    root = dashboard(page)
    rows = root.get_by_label("Go to step").count()
    for dropdown in root.get_by_label("Class of").all():
        chosen = dropdown.get_attribute("aria-label") == f"Class of {improve}"
        dropdown.select_option(label="Improve" if chosen else "Free")
    root.get_by_role("button", name="Solve", exact=True).click()
    root.get_by_label(f"Go to step {rows}").wait_for()


def wait_for_copy(page, steps):
    """Wait until the browser has stored a decision with that many steps after its start."""
    stored = """() => new Promise((resolve) => {
        indexedDB.open("lrnimbus").onsuccess = ({ target }) => {
            const all = target.result.transaction("records").objectStore("records").getAll();
            all.onsuccess = () => resolve(all.result.map((record) => record.steps));
        };
    })"""
    wait_until(lambda: steps + 1 in page.evaluate(stored), "the browser to store the decision")


def fresh_environment(folder, *requirements, cwd=None):
    """Make a virtual environment, install into it from the network, and return its bin folder."""
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    scripts = Path(folder, SCRIPTS.name)
    pip = [scripts / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, *requirements], cwd=cwd, check=True)
    return scripts
