"""Searches on problems that are not convex, not smooth or not continuous."""

import itertools
import math

import numpy as np
import pytest
from simulations import IMPROVE_A, Counted, circles, dam, dams, two_circles

import lrnimbus_widgets as lrn
from lrnimbus_widgets.core.progress import Progress, watch
from lrnimbus_widgets.errors import InfeasibleError
from lrnimbus_widgets.solver import explore, scalarise


def test_a_smooth_problem_gives_the_exact_answers_and_repeats_no_run():
    model = Counted(circles)
    session = lrn.Session(two_circles(model))
    assert session.ideal.tolist() == pytest.approx([0, 0], abs=1e-6)
    assert session.nadir.tolist() == pytest.approx([2, 2], abs=2e-3)
    assert session.current.variables["x"] == pytest.approx([0.5, 0.5], abs=1e-3)
    step = session.classify(IMPROVE_A)
    assert step.nominal.tolist() == pytest.approx([0.08, 1.28], abs=1e-5)
    assert step.worst.equals(step.nominal)
    assert "best found" in step.note
    middle = session.between(0, 1, 1)[0].variables["x"]
    assert 0.2 < middle[0] < 0.5 and middle[1] == pytest.approx(middle[0], abs=1e-3)
    assert "NIMBUS" in session.alternatives({"a": lrn.Free(), "b": lrn.Improve()})[0].label
    # One run is repeated on purpose, to notice a model that is not repeatable.
    assert len(model.calls) - 1 == len(set(model.calls)) == len(session.runs)
    assert list(session.runs) == ["x[0]", "x[1]", "a", "b", "failure"]
    assert np.min(model.calls) >= -2 and np.max(model.calls) <= 3


def test_both_phases_of_a_model_with_a_kink():
    session = lrn.Session(dams(), start={"x": [4]})
    assert session.problem.uncertain.tolist() == [False, True]
    assert session.current.worst.tolist() == pytest.approx([16, 16.5])
    robust = session.robustify({"cost": 20, "damage": math.inf})
    assert robust.variables["x"] == pytest.approx([6], abs=1e-5)
    assert robust.worst["damage"] == pytest.approx(4.3, abs=1e-4)
    step = session.classify({"cost": lrn.Improve(), "damage": lrn.WorsenTo(9.4)})
    assert step.variables["x"] == pytest.approx([5], abs=1e-5)
    assert step.worst_case("damage").loc["flood", ["worst", "harm"]].tolist() == pytest.approx(
        [8, 9], abs=1e-4
    )


def test_many_local_minima():
    def model(x, xi):
        waves = (x - 1.3) ** 2 + 10 - 10 * np.cos(2 * np.pi * (x - 1.3))
        return {"waves": waves.sum(axis=0), "size": abs(x).sum(axis=0)}

    problem = lrn.Simulation(model, -5, [5] * 3, minimize=["waves", "size"], vectorized=True)
    assert lrn.Session(problem).ideal.tolist() == pytest.approx([0, 0], abs=4e-3)


@pytest.mark.parametrize("items", [6, 12])
def test_a_knapsack_agrees_with_enumeration(items):
    gain, joy, weight = np.random.default_rng(1).integers(1, 30, (3, items))

    def model(x, xi):
        assert (x == x.round()).all()
        return {"gain": gain @ x, "joy": joy @ x, "excess": weight @ x - weight.sum() / 2}

    every = np.array(list(itertools.product((0, 1), repeat=items)))
    every = every[every @ weight <= weight.sum() / 2]
    options = {"constraints": ["excess"], "integer": range(items), "vectorized": True}
    session = lrn.Session(
        lrn.Simulation(model, 0, [1] * items, maximize=["gain", "joy"], **options)
    )
    assert session.ideal.tolist() == [(every @ gain).max(), (every @ joy).max()]
    least = session.current.nominal["joy"] - 8
    step = session.classify({"gain": lrn.Improve(), "joy": lrn.WorsenTo(least)})
    assert step.nominal["gain"] == (every @ gain)[every @ joy >= least].max()


def test_integer_and_continuous_entries_together():
    def model(x, xi):
        return {"a": (x[0] - 2.4) ** 2 + (x[1] - x[0] / 7) ** 2, "b": x[0] + x[1]}

    problem = lrn.Simulation(model, [-0.5, 0], [20.5, 3], minimize=["a", "b"], integer=[0])
    corner = lrn.Session(problem).current_phase.corners[0]
    assert corner.variables["x"] == pytest.approx([2, 2 / 7], abs=1e-3)


def test_a_constraint_holds_in_a_worst_scenario_that_moves_with_the_decision():
    """x₀ cos ξ + x₁ sin ξ ≤ 1 for all ξ is the unit disc."""

    def model(x, xi):
        return {"a": x[0], "b": x[1], "load": x[0] * np.cos(xi[0]) + x[1] * np.sin(xi[0]) - 1}

    angles = lrn.Box([0], [np.pi / 2], nominal=[0.1], labels=["angle"])
    options = {"uncertainty": angles, "constraints": ["load"], "vectorized": True}
    session = lrn.Session(lrn.Simulation(model, 0, [2, 2], maximize=["a", "b"], **options))
    session.classify({"a": lrn.Improve(), "b": lrn.WorsenTo(0.6)})
    for solution in session.solutions:
        assert 0.998 < np.linalg.norm(solution.variables["x"]) <= 1 + 1e-7
    assert session.current.nominal.tolist() == pytest.approx([0.8, 0.6], abs=2e-3)
    (margin,) = session.problem.margins_at(session.current.point)
    assert margin.binding
    assert margin.scenario[0].worst == pytest.approx(math.asin(0.6), abs=5e-3)


def test_no_feasible_decision_names_the_constraint_and_the_scenario():
    def model(x, xi):
        return dam(x, xi) | {"overflow": xi[0] + 2 - x[0]}

    with pytest.raises(InfeasibleError, match=r"no feasible.*'overflow' by 1 at ξ = \[8.0\]"):
        lrn.Session(dams(model, constraints=["overflow"], vectorized=True))


def test_a_given_start_leads_into_a_tiny_feasible_region():
    def model(x, xi):
        return circles(x, xi) | {"outside": float(abs(x - 0.123).max() > 1e-3)}

    problem = two_circles(model, constraints=["outside"], budget=200)
    assert lrn.Session(problem, start={"x": [0.123, 0.123]}).ideal["a"] < 2 * 0.1231**2
    with pytest.raises(lrn.NimbusError, match="breaks 'outside' by 1"):
        lrn.Session(
            two_circles(
                lambda x, xi: circles(x, xi) | {"outside": x[0] - 1}, constraints=["outside"]
            ),
            start={"x": [2, 0]},
        )


def test_previews_make_no_runs():
    model = Counted(dam)
    session = lrn.Session(dams(model))
    phase, current, runs = session.current_phase, session.current, len(model.calls)
    asked = session.classification({"cost": lrn.Improve(), "damage": lrn.WorsenTo(4.7)})
    with watch(Progress(estimate=True)):
        preview = scalarise.nimbus(phase, current, asked)
        robust = explore.first_robust(session.phases, current, np.array([9.0, 9.0]))
        *_, front = explore.front(session.phases, None, 0, 1)
    assert len(model.calls) == runs
    assert preview.variables["x"] == pytest.approx([3], abs=0.4)
    assert preview.worst["damage"] > preview.nominal["damage"]
    assert robust.worst["damage"] < current.worst["damage"]
    assert len(front) > 10
    session.robustify({"cost": 9, "damage": 9})
    assert session.current.nominal["cost"] == pytest.approx(current.nominal["cost"] + 9, abs=1e-4)


def test_an_estimated_worst_case_stays_within_what_runs_have_given():
    def model(x, xi):
        return {"cost": x[0], "yield": (0.1 + x[0] ** 4) * xi[0]}  # No yield is negative.

    weather = lrn.Box([0], [1], nominal=[1])
    problem = lrn.Simulation(
        model, [0], [1], uncertainty=weather, minimize=["cost"], maximize=["yield"]
    )
    decisions, worst = lrn.Session(problem).phases.nominal.engine.archive.estimates()
    assert len(decisions) > 30 and worst[:, 1].max() <= 0  # Its cost is the negative yield.


def test_the_true_nadir_is_searched_for_on_a_copy_of_the_runs():
    session = lrn.Session(two_circles(vectorized=True))
    runs, nadir = len(session.runs), session.true_nadir()
    assert nadir["value"].tolist() == pytest.approx([2, 2], abs=5e-3)
    assert not nadir["proven"].any()
    assert len(session.runs) == runs


@pytest.mark.parametrize(
    ("outputs", "ideal"),
    [
        (lambda x: (1e9 * x[0] ** 2, 1e-7 * (x[0] - 1) ** 2), [0, 0]),
        (lambda x: (1e6 + x[0] ** 2, (x[0] - 1) ** 2 + 1e9 * (x[0] > 2)), [1e6, 0]),
        (lambda x: (np.floor(4 * abs(x[0] - 0.3)), np.round((x[0] - 1) ** 2, 2)), [0, 0]),
    ],
    ids=["units", "offset and penalty", "steps"],
)
def test_awkward_sizes_with_a_fixed_entry_and_a_constant_objective(outputs, ideal):
    def model(x, xi):
        return dict(zip("abc", (*outputs(x), 7), strict=True))

    problem = lrn.Simulation(model, [-2, 5], [3, 5], minimize=list("abc"), vectorized=True)
    session = lrn.Session(problem)
    ranges = (session.nadir - session.ideal)[:2]
    assert (abs(session.ideal[:2] - ideal) <= 1e-3 * ranges).all() and (ranges > 0).all()
    assert 0.3 < session.current.variables["x"][0] < 0.9
    assert session.current.variables["x"][1] == 5
