"""Time the opening of the dashboard against a Voilà page with one slider, and weigh its kernel.

Run: python benchmarks/opening.py

Each visit is a new browser profile with an empty cache, timed from the request to the drawn
charts or slider. The two pages take turns, and the first visit to each is not counted.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import serving

VISITS = 5
SLIDER = "import ipywidgets\nipywidgets.IntSlider()"

# In the page's own clock, which starts with the request.
DRAWN = "([selector, n]) => document.querySelectorAll(selector).length >= n && performance.now()"
ONE_SLIDER, TWO_CHARTS = [".widget-slider .noUi-handle", 1], [".js-plotly-plot", 2]


def visit(browser, server: serving.Server, drawn: list) -> tuple[float, float, float]:
    """The seconds to open a page, and its kernel's resident and unshared megabytes."""
    page = serving.new_page(browser)
    page.goto(server.url, wait_until="commit")
    seconds = page.wait_for_function(DRAWN, arg=drawn).json_value() / 1000
    memory = max(server.kernels(), key=lambda kernel: kernel.create_time()).memory_full_info()
    page.close()
    page.context.close()
    time.sleep(2)  # for the kernel to end
    return seconds, memory.rss / 1e6, memory.uss / 1e6


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        notebook = serving.write_notebook(Path(folder, "slider.ipynb"), SLIDER)
        port = serving.free_port()
        voila = [serving.SCRIPTS / "voila", notebook, "--no-browser", f"--port={port}"]
        with (
            serving.running([*voila, "--Voila.ip=127.0.0.1"]) as stock,
            serving.lrnimbus() as ours,
            serving.chromium() as browser,
        ):
            stock.wait_for_log("is running at")
            stock.url = f"http://127.0.0.1:{port}/"
            rounds = [
                (visit(browser, stock, ONE_SLIDER), visit(browser, ours, TWO_CHARTS))
                for _ in range(VISITS + 1)
            ][1:]

    medians = [
        [statistics.median(figures) for figures in zip(*visits, strict=True)]
        for visits in zip(*rounds, strict=True)
    ]
    for name, figures in zip(["One slider", "Dashboard"], medians, strict=True):
        print("{:<11} {:.2f} s, kernel {:.0f} MB ({:.0f} MB unshared)".format(name, *figures))
    print(f"Ratio: {medians[1][0] / medians[0][0]:.2f} (target: at most 2, and 200 MB)")


if __name__ == "__main__":
    main()
