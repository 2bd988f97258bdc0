"""The page with a simulation: it makes runs only when asked, and says "best found"."""

import json
from threading import Event

import pytest
from pages import Page
from simulations import Counted, dam, dams

from lrnimbus_widgets import examples, storage
from lrnimbus_widgets.engines.search import saving
from lrnimbus_widgets.widgets.app import app
from lrnimbus_widgets.widgets.browser import autosave


@pytest.fixture
def model():
    return Counted(dam)


@pytest.fixture
def page(model):
    page = Page(dams(model, budget=80))
    yield page
    page.dashboard.close()


def test_previews_make_no_runs_and_the_result_is_the_best_found(page, model):
    runs = len(model.calls)
    page.classify("Improve", 6)
    assert "an estimate from the runs so far" in page.text("advice")
    assert "Estimated from the runs so far" in page.text()
    assert len(model.calls) == runs
    page.click("Solve", "Make robust")
    assert page.session.solutions[1].nominal["damage"] == pytest.approx(6, abs=1e-4)
    runs = len(model.calls)
    page.settle()
    assert len(model.calls) == runs
    page.click("search curve")
    assert len(model.calls) > runs
    page.click("Accept")
    assert "safest choice is estimated" in page.text("result")
    page.click("Search for the safest choice")
    assert "About the safest choice: This is the best found" in page.text("result")
    assert "best values found" in page.text("result")
    page.click("Report")
    assert "best values found" in json.dumps(page.last("report")["tree"])
    copy = storage.restore(autosave.document(page.browsers_copy()), page.session.problem)
    assert copy.history.equals(page.session.history)


def test_cancel_keeps_the_best_so_far(page, model):
    started, cancelled, runs = Event(), Event(), len(model.calls)
    model.before = lambda count: started.set() or cancelled.wait()
    page.classify("Improve", 6)
    page.act("Solve", "click", wait=False)
    started.wait()
    page.dashboard._draw()
    page.act("cancel", "click", wait=False)
    cancelled.set()
    page.settle()
    assert "cancelled" in page.text()
    assert len(page.session.solutions) == 2 and len(model.calls) < runs + 8


def test_the_command_shows_the_first_searches_of_a_simulation_and_can_cancel_them(monkeypatch):
    started, cancelled = Event(), Event()
    model = Counted(dam, lambda count: count < 20 or started.set() or cancelled.wait())
    monkeypatch.setitem(examples.EXAMPLES, "lake", lambda: dams(model, title="A dam"))
    monkeypatch.setenv("LRNIMBUS_START", json.dumps({"example": "lake"}))
    dashboard = app()
    assert not model.calls
    page = Page(dashboard, wait=False)
    started.wait()
    dashboard._draw()
    assert "A dam" in page.text() and "portfolio" not in page.text()
    page.act("cancel", "click", wait=False)
    cancelled.set()
    page.settle()
    assert page.session.problem.title == "A dam" and "Solve" in page
    assert "cancelled" in page.session.current.note and len(model.calls) < 40
    dashboard.close()


def test_the_command_brings_back_a_simulation_without_searching_anew(monkeypatch):
    monkeypatch.setenv("LRNIMBUS_START", json.dumps({"example": "river"}))
    first = Page(app())
    first.classify("Improve", "Free", "Free", "Free")
    first.click("Solve")
    second = Page(app(), kept={"own": True}, voila=True)
    assert second.state.worker is None
    second.upload(first.browsers_copy(), kind="recalled")
    assert second.session.runs.equals(first.session.runs) and "Solve" in second
    for page in (first, second):
        page.dashboard.close()


def test_the_browser_is_sent_only_the_new_runs(monkeypatch):
    monkeypatch.setattr(saving, "_BLOCK", 50)
    page = Page(dams(budget=80))
    page.classify("Improve", 6)
    page.click("Solve")
    full_blocks = len(page.session.runs) // 50
    page.click("Make robust")
    sent = [name for name in page.last("keep")["pieces"] if name.startswith("runs/")]
    assert full_blocks > 2 and sent[0] == f"runs/{full_blocks}"
    document = autosave.document(page.browsers_copy())
    assert document == storage.decode(storage.encode(storage.dump(page.session)).encode())
    page.dashboard.close()


def test_a_sampled_scenario_that_the_search_missed_is_pointed_out():
    floods = dams(lambda x, xi: {"cost": x[0], "damage": xi[0]})
    sampled = floods.outcomes(floods.evaluate({"x": [1]}))["damage"][7]

    def spiked(x, xi):
        outputs = dam(x, xi)
        return outputs | {"damage": outputs["damage"] + 500 * (xi[0] == sampled)}

    for model, missed in ((dam, False), (spiked, True)):
        page = Page(dams(model, budget=80))
        page.click("Make robust", "Accept", "How often does it go well?")
        assert ("worse than the worst case that the search found" in page.text("spread")) == missed
        page.dashboard.close()
