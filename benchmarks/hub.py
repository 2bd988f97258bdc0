"""Run the dashboard behind a real JupyterHub on loopback, with two users, and report its memory.

Run: python benchmarks/hub.py

It needs the network, npm and Chromium. The hub's settings are the ones in docs/serving.md, with
one shared password and plain processes in place of real accounts.
"""

import re
import secrets
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

import serving  # noqa: E402

USERS = ("student1", "student2")
PASSWORD = secrets.token_hex(8)


def install(folder: Path) -> Path:
    packages = [f"{ROOT}[lab]", "jupyterhub", "jupyterhub-idle-culler"]
    scripts = serving.fresh_environment(folder / "venv", *packages)
    proxy = ["npm", "install", "--silent", "--prefix", folder, "configurable-http-proxy"]
    subprocess.run(proxy, check=True)
    shutil.copy(ROOT / "binder" / "jupyter_server_config.py", folder / "venv" / "etc" / "jupyter")
    shutil.copytree(ROOT / "notebooks", folder / "notebooks")
    return scripts


def write_settings(folder: Path, url: str) -> None:
    manual = (ROOT / "docs" / "serving.md").read_text(encoding="utf-8")
    documented = re.search(r"```py\n(# jupyterhub_config\.py.*?)```", manual, re.DOTALL)[1]
    local = {
        "JupyterHub.bind_url": url,
        "JupyterHub.hub_bind_url": f"http://127.0.0.1:{serving.free_port()}",
        "ConfigurableHTTPProxy.api_url": f"http://127.0.0.1:{serving.free_port()}",
        "ConfigurableHTTPProxy.command": [f"{folder}/node_modules/.bin/configurable-http-proxy"],
        "JupyterHub.authenticator_class": "dummy",
        "DummyAuthenticator.password": PASSWORD,
        "JupyterHub.spawner_class": "simple",
        "SimpleLocalProcessSpawner.home_dir_template": f"{folder}/home/{{username}}",
        "Spawner.args": ["--allow-root"],
        "Spawner.http_timeout": serving.PATIENCE,
    }
    lines = [f"c.{name} = {value!r}\n" for name, value in local.items()]
    settings = documented.replace("/srv/lrnimbus", str(folder)) + "".join(lines)
    (folder / "jupyterhub_config.py").write_text(settings)


def log_in(browser, url: str, user: str):
    page = serving.new_page(browser)
    page.goto(url)
    page.get_by_label("Username").fill(user)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    serving.dashboard(page)
    assert f"/user/{user}/voila/render/" in page.url
    assert page.locator("#disconnected").count() == 1, "this is not the command's template"
    return page


def values(page) -> list[str]:
    """The objectives' values, and what each step of the history asked."""
    return serving.dashboard(page).locator(".lrn-row .lrn-value, td.lrn-asked").all_inner_texts()


def visit(hub: serving.Server, browser) -> None:
    first, second = pages = [log_in(browser, hub.url, user) for user in USERS]
    start = values(second)
    serving.take_step(first, "return")
    decided = values(first)
    assert decided != start == values(second)
    serving.take_step(second, "risk")
    assert values(second) != decided == values(first)
    assert all(page.errors == page.outside == [] for page in pages)
    print("Two users each took a step, and neither saw the other's.")

    for kernel in hub.kernels():
        user = kernel.environ()["JUPYTERHUB_USER"]
        megabytes = [p.memory_info().rss / 1e6 for p in (kernel.parent(), kernel)]
        print("{}: server {:.0f} MB, kernel {:.0f} MB".format(user, *megabytes))

    old = set(hub.kernels())
    serving.wait_for_copy(first, steps=1)
    first.reload()
    serving.wait_until(lambda: values(first) == decided, "the decision to come back")
    print("A reload brought the decision back.")
    serving.wait_until(lambda: len(old & set(hub.kernels())) == 1, "the old kernel to end")
    second.close()
    serving.wait_until(lambda: len(hub.kernels()) == 1, "the closed tab's kernel to end")
    assert first.goto(first.url.replace(*USERS)).status == 403
    first.close()
    serving.wait_until(lambda: not hub.kernels(), "the last kernel to end")
    print("One user cannot open the other's page. Reloads and closed tabs left no kernel.")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder, url = Path(scratch), f"http://127.0.0.1:{serving.free_port()}/"
        scripts = install(folder)
        write_settings(folder, url)
        node = Path(shutil.which("node")).parent
        env = {"PATH": f"{scripts}:{node}:/usr/bin:/bin"}
        with (
            serving.running([scripts / "jupyterhub"], folder, env) as hub,
            serving.chromium() as browser,
        ):
            hub.wait_for_log("JupyterHub is now running")
            hub.url = url
            visit(hub, browser)
            assert "idle-culler" in hub.log()


if __name__ == "__main__":
    main()
