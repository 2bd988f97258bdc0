"""A lesson in real JupyterLab: its pictures are drawn with no network, and its dashboard works."""

import shutil
from pathlib import Path

import pytest
import serving
from playwright.sync_api import expect

FOLDER = Path(__file__).resolve().parents[2] / "notebooks"


@pytest.mark.thorough
def test_the_robustness_lesson_can_be_followed(page, tmp_path):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    with serving.jupyterlab(tmp_path) as server:
        page.goto(server.link("lab/tree/2-robustness.ipynb"))
        page.get_by_text("Python 3 (ipykernel) | Idle").wait_for()
        page.evaluate("() => jupyterapp.commands.execute('notebook:run-all-cells')")

        def show(text):
            """JupyterLab draws only the cells in sight."""
            page.evaluate(
                """text => {
                    const notebook = jupyterapp.shell.currentWidget.content;
                    const has = cell => cell.model.sharedModel.source.includes(text);
                    return notebook.scrollToItem(notebook.widgets.findIndex(has), "start");
                }""",
                text,
            )

        show("pictures.delta_curve(")
        page.locator(".js-plotly-plot").get_by_text("The gain: the worst year").wait_for()

        show("lrn.Dashboard(")
        board = page.locator(".lrn")
        board.get_by_label("Class of profit").select_option("Improve")
        board.get_by_label("Class of water").select_option("Worsen to")

        def enter(label, value):
            board.get_by_label(label).fill(value)
            board.get_by_label(label).press("Enter")

        enter("Level or bound for water", "9.5")
        board.get_by_role("button", name="Solve", exact=True).click()
        profit = board.get_by_role("group", name="profit", exact=True)
        expect(profit).to_contain_text("41.0", timeout=1000 * serving.PATIENCE)
        board.get_by_role("button", name="Make robust").click()
        enter("δ for profit", "2.5")
        board.get_by_text("to 38.5").first.wait_for()
        enter("δ for water", "0")
        expect(profit).to_contain_text("11.0", timeout=1000 * serving.PATIENCE)
        assert page.outside == []
