"""Rugged models, whose whole front is covered when a session opens."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from simulations import two_circles

import lrnimbus_widgets as lrn
from lrnimbus_widgets.core.progress import Progress, watch
from lrnimbus_widgets.engines.search.goal import Score
from lrnimbus_widgets.engines.search.local import descend
from lrnimbus_widgets.engines.search.space import Bounds

WISH = {"a": lrn.Improve(), "b": lrn.WorsenTo(-3)}


def kursawe(x, xi):
    """Kursawe's problem has kinks, many minima, and a front in four pieces."""
    return {
        "a": (-10 * np.exp(-0.2 * np.hypot(x[:2], x[1:3]))).sum(axis=0),
        "b": (abs(x[:3]) ** 0.8 + 5 * np.sin(x[:3] ** 3)).sum(axis=0),
    }


def rugged(model=kursawe, lower=-5, upper=(5, 5, 5), **options):
    return lrn.Simulation(model, lower, upper, minimize=["a", "b"], vectorized=True, **options)


def is_covered(session):
    return session.phases.nominal.engine.archive.covered


@pytest.fixture(scope="module")
def grid():
    """The outputs on a fine grid around the efficient decisions."""
    return kursawe(np.stack(np.meshgrid(*[np.linspace(-1.6, 0, 81)] * 3)).reshape(3, -1), None)


@pytest.mark.parametrize("seed", range(3))
def test_the_ideal_and_every_step_are_as_good_as_a_fine_grid(grid, seed):
    session = lrn.Session(rugged(seed=seed))
    assert is_covered(session)
    assert "budget" not in session.current.note
    assert session.ideal.tolist() == pytest.approx([-20, -11.6273], abs=5e-3)
    for bound in (-3, -2, -0.5):
        step = session.classify({"a": lrn.Improve(), "b": lrn.WorsenTo(bound)})
        assert step.nominal["b"] <= bound + 1e-6
        assert step.nominal["a"] <= grid["a"][grid["b"] <= bound].min() + 0.025


@pytest.mark.parametrize("seed", range(3))
def test_constraints_failed_runs_and_a_fixed_entry(seed):
    def model(x, xi):
        outputs = kursawe(x, xi) | {"room": -1 - x[0]}
        return outputs | {"a": np.where(x[1] > 2, np.nan, outputs["a"])}

    problem = rugged(model, [-5, -5, -5, 7], [5, 5, 5, 7], constraints=["room"], seed=seed)
    session = lrn.Session(problem)
    assert is_covered(session)
    # b is a sum over the entries. The constraint leaves x[0] only a narrow valley, near 1.67.
    x = np.linspace(-5, 5, 100_001)
    part = abs(x) ** 0.8 + 5 * np.sin(x**3)
    assert session.ideal["b"] == pytest.approx(part[x >= -1].min() + 2 * part.min(), abs=0.01)
    found = session.classify(WISH).variables["x"]
    assert found[0] >= -1 - 1e-6 and found[1] <= 2 and found[3] == 7
    assert (session.runs["x[3]"] == 7).all()


@pytest.mark.parametrize(
    "problem",
    [
        two_circles(vectorized=True),
        rugged(budget=500),
        rugged(integer=[0], budget=2000),
        rugged(
            lambda x, xi: kursawe(x, xi) | {"room": xi[0] - x[0]},
            uncertainty=lrn.Scenarios([[-2], [-1]], [-2]),
            constraints=["room"],
            budget=2000,
        ),
    ],
    ids=["smooth", "small budget", "integer", "uncertain constraint"],
)
def test_other_models_are_not_covered(problem):
    assert not is_covered(lrn.Session(problem))


def test_threads_and_a_saved_session_make_the_same_runs(tmp_path):
    session = lrn.Session(rugged())
    session.save(tmp_path / "s")
    with ThreadPoolExecutor(2) as pool:
        others = [lrn.Session(rugged(), executor=pool), lrn.Session.load(tmp_path / "s", rugged())]
        for each in (session, *others):
            each.classify(WISH)
    assert all(other.runs.equals(session.runs) for other in others)


def test_cancel_while_the_front_is_covered_still_gives_a_session():
    watcher, batches = Progress(), []

    def model(x, xi):
        batches.append(x.shape[1])
        if sum(batches) > 4000:
            watcher.cancel()
        return kursawe(x, xi)

    with watch(watcher):
        session = lrn.Session(rugged(model))
    assert batches[-1] <= 30 and sum(batches) < 4100  # A generation has 30 children.
    assert "cancelled" in session.current.note and not is_covered(session)
    assert session.classify(WISH).nominal["b"] <= -3 + 1e-6


def test_an_objective_that_is_the_same_at_every_corner_is_known_to_vary():
    def model(x, xi):
        steps = np.floor(20 * x[0]) / 20
        detour = np.ceil(4 * x[1]) * (steps > 0) * (steps < 1)  # It helps only between the ends.
        gain = detour * steps * (1 - steps) / 4
        return {"a": steps - gain, "b": 1 - steps - gain, "c": detour}

    problem = lrn.Simulation(model, 0, [1, 1], minimize=list("abc"), vectorized=True, budget=2000)
    session = lrn.Session(problem)
    assert session.nadir["c"] == session.ideal["c"] == 0
    assert session.current_phase.true_nadir.costs.tolist() == [1, 1, 4]


def test_a_descent_from_the_edge_of_a_step_is_not_taken_for_smooth():
    def score(points):
        terms = (points[:, :1] > 0).astype(float)
        return Score(terms, np.zeros(len(points)), terms[:, :0])

    end = descend(score, np.zeros(2), Bounds.cube(2), [])
    assert end.merit == 0 and not end.smooth
