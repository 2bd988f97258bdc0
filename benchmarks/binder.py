"""Follow the files in binder/ as Binder would, short of building the image, and open both links.

Run: python benchmarks/binder.py

It needs the network, Chromium and the Python that binder/runtime.txt names. It installs the last
commit into a fresh environment, and serves it under a URL prefix.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

import serving  # noqa: E402

NOTEBOOK = "notebooks/dashboard.ipynb"


def check_dockerfile(scratch: Path, home: Path) -> None:
    tools = serving.fresh_environment(scratch / "tools", "jupyter-repo2docker")
    command = [tools / "repo2docker", "--no-build", "--user-id=1000", "--user-name=jovyan", home]
    dockerfile = subprocess.check_output(command, stderr=subprocess.STDOUT, text=True)
    for expected in ("binder/requirements.txt", "binder/postBuild", "python=3.11"):
        assert expected in dockerfile, f"the Dockerfile does not mention {expected}"
    print("repo2docker's Dockerfile uses Python 3.11, the requirements and postBuild.")


def check_voila(server: serving.Server, browser) -> None:
    page = serving.new_page(browser)
    page.goto(server.link(f"voila/render/{NOTEBOOK}"))
    serving.take_step(page, "return")
    serving.wait_for_copy(page, steps=1)
    page.reload()
    serving.dashboard(page).get_by_label("Go to step 1").wait_for()
    serving.wait_until(lambda: len(server.kernels()) == 1, "the reloaded page's kernel to end")
    assert page.locator("#disconnected").count() == 1, "this is not the command's template"
    assert page.errors == page.outside == [], (page.errors, page.outside)
    (kernel,) = server.kernels()
    assert kernel.environ()["OPENBLAS_NUM_THREADS"] == "1"
    megabytes = [p.memory_info().rss / 1e6 for p in (kernel.parent(), kernel)]
    page.goto("about:blank")
    serving.wait_until(lambda: not server.kernels(), "the page's kernel to end")
    print("Voilà's page takes a step, keeps it over a reload, and leaves no kernel.")
    print("Server: {:.0f} MB, kernel: {:.0f} MB.".format(*megabytes))


def check_lab(server: serving.Server, browser) -> None:
    page = serving.new_page(browser)
    page.goto(server.link("lab/tree/notebooks"))
    page.locator(".jp-DirListing-item", has_text=Path(NOTEBOOK).name).dblclick()
    page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    serving.take_step(page, "return")
    print("JupyterLab lists the notebooks, and its dashboard takes a step.")


def main() -> None:
    wanted = (ROOT / "binder" / "runtime.txt").read_text().strip()
    if wanted != "python-{}.{}".format(*sys.version_info):
        sys.exit(f"The versions are pinned for {wanted}: run this with that Python.")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        home = scratch / "home"
        subprocess.run(["git", "clone", "--quiet", ROOT, home], check=True)
        check_dockerfile(scratch, home)

        requirements = ["jupyterlab", "--requirement", "binder/requirements.txt"]
        scripts = serving.fresh_environment(scratch / "venv", *requirements, cwd=home)
        subprocess.run([scripts / "pip", "check"], check=True)
        env = {"HOME": str(home), "PATH": f"{scripts}:/usr/bin:/bin"}
        subprocess.run(["bash", "binder/postBuild"], cwd=home, env=env, check=True)

        env |= {"JUPYTER_CONFIG_DIR": None, "OMP_NUM_THREADS": None, "OPENBLAS_NUM_THREADS": None}
        with (
            serving.jupyterlab(home, base_url="/user/x/", env=env, scripts=scripts) as server,
            serving.chromium() as browser,
        ):
            check_voila(server, browser)
            check_lab(server, browser)


if __name__ == "__main__":
    main()
