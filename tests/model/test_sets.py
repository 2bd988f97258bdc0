import itertools

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from model import oracle
from model.checking import Case
from pytest import approx

import lrnimbus_widgets as lrn


def worst(term):
    t = cp.Variable(name="t")
    problem = lrn.Problem({"goal": lrn.Minimize(term), "t": lrn.Minimize(t)})
    return problem.evaluate({"t": 0}).worst["goal"]


@pytest.mark.parametrize("name", oracle.SETS)
def test_a_linear_term_matches_direct_maximisation(name):
    case = Case(oracle.SETS[name](), lambda x, xi: xi @ x, lambda x, xi: xi @ x)
    case.check_forms()
    case.check_session()


@pytest.mark.parametrize("name", ["box", "ball p=1", "ball p=2.71828", "polyhedron", "budget 1.5"])
def test_a_maximised_term_in_variables_of_known_sign(name):
    case = Case(oracle.SETS[name](), lambda x, xi: -xi @ x, lambda x, xi: -xi @ x, sign=-1, low=0)
    case.check_forms()
    case.check_session()


@pytest.mark.parametrize("name", oracle.SETS)
def test_a_zero_vector_has_a_scenario_in_the_set(name):
    case = Case(oracle.SETS[name](), lambda x, xi: xi @ x, lambda x, xi: xi @ x)
    assert case.check_solution(case.problem.evaluate({"x": np.zeros(3)})) == 0


@pytest.mark.parametrize(("p", "limit"), [(1.0001, 1), (1e5, np.inf)])
def test_a_ball_near_either_end_of_p_is_close_to_that_end(p, limit):
    region = oracle.ball(limit, oracle.SKEW)
    x = cp.Variable(3, name="x")
    xi = lrn.NormBall(oracle.CENTER, 0.8, oracle.SKEW, p)
    problem = lrn.Problem({"a": lrn.Minimize(xi @ x), "b": lrn.Minimize(x[0])}, [cp.abs(x) <= 1])
    session = lrn.Session(problem)
    session.robustify({"a": np.inf, "b": np.inf})
    best = oracle.least_worst(lambda x, xi: xi @ x, region, [(-1, 1)] * 3)
    assert session.ideal["a"] == approx(best, abs=1e-3)


@pytest.mark.parametrize("units", [(1e9, 1e9, 1e9), (1e-7, 1e-7, 1e-7), (1e6, 1, 1e-5)])
@pytest.mark.parametrize("F", [0, 1, -1], ids=["linear", "convex", "concave"])
def test_the_units_of_a_polyhedron_do_not_matter(units, F):
    region, units = oracle.cut_cube(), np.array(units)
    region.xi = lrn.Polyhedron(region.xi.H / units, region.xi.h, region.nominal * units)
    F = F * oracle.SKEW.T @ oracle.SKEW

    def term(x, xi):
        g = cp.multiply(1 / units, x)
        return lrn.quadratic(xi, F / np.outer(units, units), g) if F.any() else xi @ g

    def f(x, xi):
        return xi @ F @ xi / 2 + xi @ x

    case = Case(region, term, f)
    session = lrn.Session(case.problem)
    found = session.robustify({"goal": np.inf, "effort": np.inf})
    x, concave = found.variables["x"], F[0, 0] < 0
    assert found.worst["goal"] == approx(region.max(lambda xi: f(x, xi), concave), abs=1e-6)
    best = oracle.least_worst(f, region, case.bounds, lambda x: x.sum() - 1, concave)
    assert session.ideal["goal"] == approx(best, abs=1e-4)


def test_default_nominal_scenarios():
    assert lrn.Box([0, 2], [1, 6]).nominal == approx([0.5, 4])
    assert lrn.NormBall([1, 2], 3).nominal == approx([1, 2])
    assert lrn.Budget([1, 2], [1, 1], 1).nominal == approx([1, 2])
    assert lrn.Scenarios([[0, 0], [1, 4], [2, 2]]).nominal == approx([1, 2])


def test_a_nominal_scenario_off_the_centre_leaves_the_worst_case_alone():
    ball = lrn.NormBall([1, 1], 5, nominal=[4, 5])
    assert worst(ball @ [3, -4]) == approx(-1 + 25)
    assert lrn.Scenarios([[0, 0], [2, 4]], nominal=[0.5, 1]).nominal == approx([0.5, 1])


def test_one_number_stands_for_every_entry():
    assert lrn.Box(0, [1, 2]).lower.tolist() == [0, 0]
    assert lrn.Box([-1, -2], 0, nominal=0).nominal.tolist() == [0, 0]
    assert worst(lrn.Budget([0, 0], 0.5, np.inf) @ [1, -2]) == approx(1.5)
    assert worst(lrn.Budget(1, [0.5, 2], 1) @ [1, -2]) == approx(-1 + 4)
    assert worst(lrn.NormBall([0, 0], 1, A=2) @ [3, 4]) == approx(2.5)


def test_a_set_keeps_its_own_copy_of_the_data():
    upper = np.ones(2)
    box = lrn.Box(np.zeros(2), upper)
    upper[:] = 9
    assert box.upper.tolist() == [1, 1]
    with pytest.raises(ValueError, match="read-only"):
        box.upper[0] = 9


@pytest.mark.parametrize("labels", [None, ["Apples", "Beans"]])
def test_pandas_data_is_lined_up_by_label(labels):
    box = lrn.Box(pd.Series({"a": 1, "b": 10}), pd.Series({"b": 20, "a": 2}), labels=labels)
    assert box.upper.tolist() == [2, 20]
    assert list(box.labels) == (labels or ["a", "b"])
    assert worst(box @ pd.Series({"b": 1, "a": 0})) == 20


def test_the_columns_of_a_frame_label_the_entries():
    rows = lrn.Scenarios(pd.DataFrame({"a": [1, 2], "b": [3, 5]}), pd.Series({"b": 4, "a": 1.5}))
    assert rows.nominal.tolist() == [1.5, 4]
    H = pd.DataFrame({"a": [1, -1, 0, 0], "b": [0, 0, 1, -1]})
    shape = lrn.Polyhedron(H, [1, 0, 9, -5], pd.Series({"b": 6, "a": 0.5}))
    assert worst(shape["b"]) == approx(9)
    A = pd.DataFrame({"b": [0, 1], "a": [4, 0]})
    assert worst(lrn.NormBall(pd.Series({"a": 0, "b": 0}), 1, A)["a"]) == approx(0.25)


def test_labelled_matrices_are_lined_up_too():
    box = lrn.Box([1, 10], [2, 20], labels=["a", "b"])
    F = pd.DataFrame([[2, 0], [0, 0]], index=["b", "a"], columns=["b", "a"])
    assert worst(lrn.quadratic(box, F, 0)) == approx(20**2)
    assert worst((box @ F)[0]) == approx(2 * 20)
    H = pd.DataFrame([[1], [-1]], index=["most", "least"])
    assert worst(lrn.Polyhedron(H, pd.Series({"least": 1, "most": 5}), 0)) == approx(5)


@pytest.mark.parametrize("size", [1, 2, 4, 8])
def test_the_vertices_of_a_cube_given_by_rows(size):
    H = np.vstack([np.eye(size), -np.eye(size), np.ones(size)])
    cube = lrn.Polyhedron(H, [1] * size + [0] * size + [size], np.zeros(size))
    found = sorted(map(tuple, cube.vertices().round(8)))
    assert found == sorted(itertools.product((0, 1), repeat=size))


@pytest.mark.parametrize("units", [(1e9, 1e9, 1e9), (1e6, 1, 1e-5)])
@pytest.mark.parametrize(
    ("name", "scaled"),
    [
        ("box", lambda xi, k: lrn.Box(xi.lower * k, xi.upper * k, xi.nominal * k)),
        ("budget 1.5", lambda xi, k: lrn.Budget(xi.center * k, xi.deviation * k, xi.gamma)),
        ("skew ball p=1.23", lambda xi, k: lrn.NormBall(xi.center * k, 0.8, xi.A / k, xi.p)),
        ("skew ball p=2", lambda xi, k: lrn.NormBall(xi.center * k, 0.8, xi.A / k)),
        ("scenarios", lambda xi, k: lrn.Scenarios(xi.rows * k)),
    ],
)
def test_the_units_of_the_other_sets_do_not_matter(name, scaled, units):
    region, units = oracle.SETS[name](), np.array(units)
    region.xi = scaled(region.xi, units)
    case = Case(region, lambda x, xi: xi @ (x / units) + cp.sum_squares(x), None)
    session = lrn.Session(case.problem)
    session.robustify({"goal": np.inf, "effort": np.inf})
    best = oracle.least_worst(
        lambda x, xi: xi @ x + x @ x, region, case.bounds, lambda x: x.sum() - 1
    )
    assert session.ideal["goal"] == approx(best, abs=1e-4)
