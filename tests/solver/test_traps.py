"""The numerical traps that docs/method.md lists."""

import cvxpy as cp
import numpy as np
import pytest
from solver.cones import Curved
from solver.oracle import Linear
from solver.small import close, mix

import lrnimbus_widgets as lrn

both = pytest.mark.parametrize("solver", ["HIGHS", "CLARABEL"])
UNITS = (1e9, 1e-7, 1, 1e4)


@pytest.mark.parametrize("seed", range(10))
def test_no_tolerance_at_all_on_cones(seed):
    session, _ = Curved(seed).walk(choices=(0,))
    assert (session.current.price <= 1e-5).all()


@both
def test_a_small_free_gain_is_not_left_unused(solver):
    # Once a is at its best, the maximum is blind to b and c.
    problem = mix(a=[1, 0, 0, 0], b=[0, 1, 0.999, 1], c=[0, 1, 1, 1])
    session = lrn.Session(problem, start={"x": [1, 0, 0, 0]}, solver=solver)
    found = session.classify({"a": lrn.Improve(), "b": lrn.Free(), "c": lrn.Free()})
    close(found.variables["x"], [0, 0, 1, 0], 2e-3)


@both
def test_ties_in_the_payoff_table_do_not_spoil_the_nadir(solver):
    session = lrn.Session(mix(a=[0, 0, 0, 1, 7], b=[9, 2, 5, 0, 0]), solver=solver)
    close(session.ideal, [0, 0])
    close(session.nadir, [1, 2], 1e-3)


@both
@pytest.mark.parametrize("value", [0, 5, 1e9])
def test_a_constant_objective_leaves_the_others_alone(solver, value):
    session = lrn.Session(mix(a=[0, 1], b=[1, 0], flat=[value] * 2), solver=solver)
    close(session.current.nominal[:2], [0.5, 0.5], 1e-3)
    assert 0 < session.weights["flat"] * max(value, 1) < 100
    classes = {"a": lrn.Improve(), "b": lrn.WorsenTo(0.8), "flat": lrn.Improve()}
    close(session.alternatives(classes)[0].nominal[:2], [0.2, 0.8])
    close(session.classify(classes).nominal[:2], [0.2, 0.8])
    stuck = session.classify({"a": lrn.Free(), "b": lrn.Free(), "flat": lrn.Improve()})
    assert "'flat' is at its best" in stuck.note
    close(stuck.nominal[:2], [0.2, 0.8])


@both
def test_objectives_that_do_not_conflict_have_one_solution(solver):
    session = lrn.Session(mix(a=[1, 2, 3], b=[4, 9, 5]), solver=solver)
    close([session.ideal, session.nadir, session.current.nominal], [[1, 4]] * 3)
    assert np.isfinite(session.weights).all()
    assert len(session.alternatives({"a": lrn.Improve(), "b": lrn.Free()})) == 1


@both
def test_two_objectives_that_move_as_one(solver):
    session = lrn.Session(lrn.examples.paper(), solver=solver)
    names = list(session.problem.objectives)
    before = session.robustify(dict(zip(names, [0.01, 0.23, 0.01, 0.3], strict=True)))
    classes = dict.fromkeys(names, lrn.Keep()) | {"return": lrn.Improve(), "risk": lrn.Free()}
    stuck = session.classify(classes | {"return": lrn.Free(), "risk": lrn.Improve()})
    close(stuck.worst["risk"], 1 - stuck.worst["return"] / 0.08)
    found = session.classify(classes | dict.fromkeys(names[2:], lrn.Free()))
    assert found.worst["return"] >= before.worst["return"] - 1e-7
    close(found.worst[:2], session.ideal[:2], 1e-4)


@pytest.mark.parametrize("kind", [Linear, Curved])
@pytest.mark.parametrize(("x_unit", "row_unit"), [(1, 1), (1e6, 1e-6), (1e-5, 1e7)])
def test_units_of_1e9_and_1e_minus_7(kind, x_unit, row_unit):
    plain, odd = kind(4), kind(4, units=UNITS, x_unit=x_unit, row_unit=row_unit)
    odd.walk()
    expected, found = (lrn.Session(each.problem).current.variables["x"] for each in (plain, odd))
    close(found / x_unit, expected, 2e-3)


@both
def test_a_solution_beyond_the_nadir_estimate(solver):
    # The payoff table sees only the first three columns. The fourth is efficient, with c = 5.
    session = lrn.Session(mix(a=[0, 1, 1, 0.1], b=[1, 0, 1, 0.1], c=[1, 1, 0, 5]), solver=solver)
    close(session.nadir, [1, 1, 1], 1e-3)
    found = session.classify({"a": lrn.Improve(), "b": lrn.Improve(), "c": lrn.Free()})
    close(found.nominal, [0.1, 0.1, 5], 1e-3)
    classes = {"a": lrn.Free(), "b": lrn.Keep(), "c": lrn.ImproveTo(3)}
    assert all(each.nominal["c"] < 3 for each in session.alternatives(classes))
    close(session.classify(classes).nominal, [1, 0.1, 0.9], 1e-3)


@both
def test_an_objective_that_is_flat_in_the_payoff_table_alone(solver):
    session = lrn.Session(mix(a=[0, 1, 0.1], b=[1, 0, 0.1], c=[0, 0, 1]), solver=solver)
    session.classify({"a": lrn.Improve(), "b": lrn.Improve(), "c": lrn.Free()})
    close(session.current.nominal, [0.1, 0.1, 1], 1e-3)
    back = session.classify({"a": lrn.Free(), "b": lrn.Free(), "c": lrn.Improve()})
    close(back.nominal["c"], 0)


@both
def test_when_nothing_can_improve_the_current_solution_comes_back_with_a_note(solver):
    session = lrn.Session(mix(a=[0, 1], b=[1, 0], c=[0, 1]), solver=solver)
    before = session.current
    found = session.classify({"a": lrn.Improve(), "b": lrn.Keep(), "c": lrn.Free()})
    assert found.note.startswith("Nothing can improve: 'a' cannot get better within these limits")
    np.testing.assert_array_equal(found.variables["x"], before.variables["x"])


@both
def test_one_objective_that_is_stuck_does_not_hide_another(solver):
    x = cp.Variable(2, bounds=[0, 1], name="x")
    goals = {"a": x[0], "b": 1 - x[0], "c": x[1], "d": 1 - x[1]}
    problem = lrn.Problem({name: lrn.Minimize(goal) for name, goal in goals.items()})
    weights = {"a": 1, "b": 1, "c": 1, "d": 2}  # a pins the maximum, and the sum would leave c be
    session = lrn.Session(problem, start={"x": [0.9, 0.5]}, weights=weights, solver=solver)
    classes = {"a": lrn.Improve(), "b": lrn.Keep(), "c": lrn.Improve(), "d": lrn.WorsenTo(0.8)}
    close(session.classify(classes).variables["x"], [0.9, 0.2])


def test_an_infinite_bound_times_zero_does_not_confine_a_helper_variable():
    x = cp.Variable(2, nonneg=True, name="x")
    far = cp.sum(cp.abs(2 * (np.array([[1.0, 0], [0, 3]]) @ x)))
    problem = lrn.Problem({"a": lrn.Minimize(far), "b": lrn.Minimize(x[0])}, [cp.sum(x) == 1])
    for solver in ("HIGHS", "SCIPY"):
        session = lrn.Session(problem, solver=solver)
        close([session.ideal, session.nadir], [[2, 0], [6, 1]])


@both
@pytest.mark.parametrize("far", [1e6, 1e20, 1e308])
def test_levels_and_limits_far_beyond_the_ranges(solver, far):
    problem = mix(a=[0, 1e-3], b=[1e-3, 0])
    session = lrn.Session(problem, reference={"a": far, "b": -far}, solver=solver)
    close(session.current.variables["x"], [0, 1])
    classes = {"a": lrn.ImproveTo(-far), "b": lrn.WorsenTo(far)}
    for found in session.alternatives(classes):
        close(found.variables["x"], [1, 0], 1e-3)
    session.robustify({"a": far, "b": far})
    close(session.classify(classes).variables["x"], [1, 0])
    assert len(session.history) == 3
