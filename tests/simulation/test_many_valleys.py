"""Models with four objectives, whose front may lie in many separate valleys."""

from concurrent.futures import ThreadPoolExecutor

import moocore
import numpy as np
import pytest

import lrnimbus_widgets as lrn
from lrnimbus_widgets.core.progress import Progress, watch

NAMES = list("abcd")
CENTRES = np.array([[0.1, 0.1, 0.2], [0.9, 0.2, 0.1], [0.5, 0.9, 0.3], [0.4, 0.4, 0.9]])[..., None]


def rippled(x, xi):
    """Each objective is the squared distance to a centre, with ripples as Rastrigin's has."""
    gaps = x - CENTRES
    return dict(zip(NAMES, (gaps**2 + 0.05 * (1 - np.cos(30 * gaps))).sum(axis=1), strict=True))


def hinged(x, xi):
    """Each objective is convex, with kinks and a plateau."""
    return dict(zip(NAMES, np.maximum(abs(x - CENTRES).sum(axis=1) - 0.3, 0), strict=True))


def four(model=rippled, budget=8000, **options):
    return lrn.Simulation(
        model, 0, [1, 1, 1], minimize=NAMES, vectorized=True, budget=budget, **options
    )


def archive(session):
    return session.phases.nominal.engine.archive


def wish(session, better="a", slack=0.15):
    """Improve one objective, and let each of the others worsen a little."""
    now = session.current.nominal
    return {name: lrn.WorsenTo(now[name] + slack) for name in NAMES} | {better: lrn.Improve()}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """An open session, and the file that it saved before any step."""
    session, path = lrn.Session(four()), tmp_path_factory.mktemp("valleys") / "session.json"
    session.save(path)
    return session, path


def test_every_step_is_as_good_as_a_fine_grid(saved):
    session = lrn.Session.load(saved[1], four())
    assert archive(session).many_valleys
    grid = rippled(np.mgrid[0:1:101j, 0:1:101j, 0:1:101j].reshape(3, -1), None)
    for better in NAMES:
        limits = session.current.nominal.drop(better) + 0.15
        step = session.classify(wish(session, better))
        within = np.all([grid[name] <= limit for name, limit in limits.items()], axis=0)
        assert (step.nominal[limits.index] <= limits + 1e-6).all()
        assert step.nominal[better] <= grid[better][within].min() + 1e-6
        assert "budget" not in step.note


def test_a_saved_session_on_threads_makes_the_same_runs(saved):
    session, path = saved
    with ThreadPoolExecutor(2) as pool:
        other = lrn.Session.load(path, four(), executor=pool)
        for each in (session, other):
            before = len(each.runs)
            each.classify(wish(each))
            assert 4500 < len(each.runs) - before <= 8000
    assert other.runs.equals(session.runs)


def test_cancel_keeps_the_best_so_far(saved):
    watcher, batches = Progress(), []

    def model(x, xi):
        batches.append(x.shape[1])
        if sum(batches) > 1000:
            watcher.cancel()
        return rippled(x, xi)

    session = lrn.Session.load(saved[1], four(model))
    limits = session.current.nominal.drop("a") + 0.15
    with watch(watcher):
        step = session.classify(wish(session))
    runs = session.runs
    assert sum(batches) < 1100 and "cancelled" in step.note
    best = runs["a"][(runs[limits.index] <= limits + 1e-7).all(axis=1)].min()
    assert step.nominal["a"] == pytest.approx(best, abs=1e-3)


def test_a_convex_model_with_kinks_is_spared_the_extra_runs():
    session = lrn.Session(four(hinged))
    assert archive(session).covered and not archive(session).many_valleys
    before = len(session.runs)
    session.classify(wish(session))
    assert len(session.runs) - before < 3000


def test_constraints_and_failed_runs():
    def model(x, xi):
        outputs = rippled(x, xi) | {"room": 0.3 - x[0]}
        return outputs | {"b": np.where(abs(x[1] - 0.3) < 0.05, np.nan, outputs["b"])}

    session = lrn.Session(four(model, constraints=["room"]))
    assert archive(session).many_valleys
    limits = session.current.nominal.drop("a") + 0.15
    step = session.classify(wish(session))
    grid = model(np.mgrid[0.3:1:71j, 0:1:101j, 0:1:101j].reshape(3, -1), None)
    within = np.all([grid[name] <= limit for name, limit in limits.items()], axis=0)
    assert step.nominal["a"] <= grid["a"][within].min() + 1e-6
    x = step.variables["x"]
    assert x[0] >= 0.3 - 1e-6 and abs(x[1] - 0.3) >= 0.05


@pytest.mark.thorough
def test_hundreds_of_constraints():
    floors = {f"floor {k}": k / 1000 for k in range(300)}

    def model(x, xi):
        return rippled(x, xi) | {name: floor - x[0] for name, floor in floors.items()}

    session = lrn.Session(four(model, constraints=list(floors)))
    assert archive(session).many_valleys
    assert session.current.variables["x"][0] >= 0.299 - 1e-6


def test_the_efficient_decisions_follow_new_runs_and_later_failures(saved):
    session = lrn.Session.load(saved[1], four())
    stored = archive(session)

    def afresh():
        usable = stored.usable()
        return usable[moocore.is_nondominated(stored.nominal.all[usable])]

    assert np.array_equal(stored.efficient(), afresh())
    session.classify(wish(session))
    assert np.array_equal(stored.efficient(), afresh())
    stored.failed.all[stored.efficient()[::2]] = True
    assert np.array_equal(stored.efficient(), afresh())


@pytest.mark.thorough
def test_steps_on_the_lake_reach_two_narrow_valleys():
    lake = lrn.examples.lake()
    session = lrn.Session(lake)
    # Long evolutions found these two rules. Each is a witness of what a step can reach.
    for rule, bounded in (
        ([0.217195, 1.2676696, 0.5368359, 0.0861374, 0.2444742, 0.8781363], "inertia"),
        ([0.2686999, 0.0758531, 0.366094, 0.7019612, 1.7211952, 0.9058494], "reliability"),
    ):
        outputs = lake.simulator.function(np.c_[rule], np.c_[lake.sets[0].typical])
        known = {name: float(value[0]) for name, value in outputs.items()}
        free = dict.fromkeys(lake.names, lrn.Free())
        session.classify(free | {bounded: lrn.Improve()})
        if session.current.nominal["phosphorus"] > known["phosphorus"]:
            session.classify(free | {bounded: lrn.Keep(), "phosphorus": lrn.Improve()})
        limits = {bounded: lrn.WorsenTo(known[bounded] - 1e-9)}
        limits["phosphorus"] = lrn.WorsenTo(known["phosphorus"] + 0.01)
        step = session.classify(free | limits | {"benefit": lrn.Improve()})
        assert step.nominal["benefit"] >= known["benefit"] - 0.005 * 1.55  # 0.5 % of its range
