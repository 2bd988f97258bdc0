import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lrnimbus_widgets as lrn

NO_BOUND = {"a": np.inf, "b": np.inf}


def pair(a, b, constraints=(), **options):
    return lrn.Problem({"a": a, "b": b}, constraints, **options)


@pytest.mark.parametrize(
    ("make", "best", "digits"),
    [
        (lambda p, s: lrn.Budget(p, s, 5), 1.1709, 5e-5),
        (lambda p, s: lrn.Box(p - s, p + s), 1.126685, 5e-7),
        (lambda p, s: lrn.NormBall(p, 1.5, np.diag(1 / s)), 1.15, 1e-6),
    ],
    ids=["budget", "box", "ellipsoid"],
)
def test_the_portfolio_of_bertsimas_and_sim(make, best, digits):
    i = np.arange(1, 151)
    mean, swing = 1.15 + 0.05 * i / 150, 0.05 / 450 * np.sqrt(2 * i * 150 * 151)
    x = cp.Variable(150, nonneg=True, name="x")
    xi = make(mean, swing)
    session = lrn.Session(pair(lrn.Maximize(xi @ x), lrn.Maximize(mean @ x), [cp.sum(x) == 1]))
    assert session.ideal["a"] == approx(1.2)
    session.robustify(NO_BOUND)
    robust = session.classify({"a": lrn.Improve(), "b": lrn.Free()})
    assert session.ideal["a"] == approx(best, abs=digits)
    assert robust.worst["a"] == approx(best, abs=digits)
    if isinstance(xi, lrn.NormBall):
        # The optimum is smooth, so the ρ term of (8) moves x far more than it moves the value.
        assert robust.variables["x"] == approx(np.full(150, 1 / 150), abs=5e-4)
        assert session.problem.evaluate({"x": np.full(150, 1 / 150)}).worst["a"] == approx(best)


def test_the_problem_of_binh_and_korn_has_no_uncertainty_to_guard_against():
    x = cp.Variable(2, name="x", bounds=[0, np.array([5, 3])])
    a, b = lrn.Minimize(4 * cp.sum_squares(x)), lrn.Minimize(cp.sum_squares(x - 5))
    session = lrn.Session(pair(a, b, [cp.square(x[0] - 5) + cp.square(x[1]) <= 25]))
    assert session.ideal.tolist() == approx([0, 4], abs=1e-4)
    assert session.nadir.tolist() == approx([136, 50], abs=0.01)
    robust = session.robustify({"a": 1, "b": 1})
    assert robust.worst.tolist() == robust.nominal.tolist()


def test_a_matrix_variable_and_a_scalar_one():
    """Two depots serve three shops, each from whichever is cheaper in the scenario that counts."""
    low, high = np.array([[1, 4, 2], [3, 2, 3]]), np.array([[9, 5, 3], [4, 8, 5]])
    ship, served = cp.Variable((2, 3), nonneg=True, name="ship"), cp.Variable(name="served")
    costs = lrn.Box(low.ravel(), high.ravel(), low.ravel())
    problem = pair(
        lrn.Minimize(costs @ cp.vec(ship, order="C")),
        lrn.Maximize(served),
        [cp.sum(ship, axis=0) == served, served >= 1, served <= 2],
    )
    session = lrn.Session(problem, reference={"a": 10, "b": 2})
    assert session.current.variables["ship"] == approx(np.array([[2, 0, 2], [0, 2, 0]]))
    robust = session.robustify({"a": np.inf, "b": 0})
    assert robust.variables["ship"] == approx(np.array([[0, 2, 2], [2, 0, 0]]))
    assert robust.variables["served"].shape == ()
    assert (robust.nominal["a"], robust.worst["a"]) == approx((18, 24))
    assert (robust.price["a"], robust.gain["a"]) == approx((18 - 10, 40 - 24))


@pytest.mark.parametrize(
    ("options", "constraints", "ideal"),
    [
        ({"nonpos": True}, lambda x: [x >= -1], [-1, 0]),
        ({"nonneg": True}, lambda x: [x <= 1], [-1, 3]),
        ({"bounds": [-1, 1]}, lambda x: [], [-2, 3]),
        ({"bounds": [np.array([0, -1]), 1]}, lambda x: [], [-1, 3]),
        ({}, lambda x: [x >= 0, x <= 1], [-1, 3]),
        ({"boolean": True}, lambda x: [], [-1, 3]),
        ({"integer": True}, lambda x: [cp.abs(x) <= 1.5], [-2, 3]),
    ],
)
def test_variables_of_each_sign_and_kind(options, constraints, ideal):
    x, xi = cp.Variable(2, name="x", **options), lrn.Box([1, -3], [2, -1])
    upside = lrn.Box([1, 2], [4, 4])
    session = lrn.Session(pair(lrn.Minimize(xi @ x), lrn.Maximize(upside @ x), constraints(x)))
    session.robustify(NO_BOUND)
    assert session.ideal.tolist() == approx(ideal, abs=1e-7)


@pytest.mark.parametrize(
    "write",
    [
        lambda x, M: cp.quad_form(x, np.eye(3) + 1) + cp.sum(cp.cumsum(x)),
        lambda x, M: cp.log_sum_exp(x) + cp.sum_largest(x, 2) - cp.geo_mean(x),
        lambda x, M: cp.sum(cp.huber(x) - cp.entr(x) + cp.inv_pos(x)) + cp.norm(x, 3),
        lambda x, M: cp.sum(cp.max(M, axis=1, keepdims=True) + cp.norm(M, axis=0)),
        lambda x, M: cp.lambda_max(M + M.T) + cp.normNuc(M) + cp.trace(M @ np.ones((3, 3))),
        lambda x, M: cp.sum(cp.diag(x) @ np.arange(3)) + cp.sum(cp.diag(M)[[0, 2]]) + M[1, 2],
        lambda x, M: cp.sum(cp.kron(np.eye(2), M)) + cp.tv(x) + cp.quad_over_lin(M, x[0]),
    ],
)
def test_plain_expressions_have_the_value_that_cvxpy_gives(write):
    x, M = cp.Variable(3, name="x"), cp.Variable((3, 3), name="M")
    expression = write(x, M)
    problem = pair(lrn.Minimize(expression), lrn.Maximize(x[0] + M[0, 0]))
    values = {x: np.array([0.5, 2, 1.2]), M: np.arange(9.0).reshape(3, 3) - 3}
    solution = problem.evaluate(values)
    assert x.value is None
    x.value, M.value = values[x], values[M]
    assert solution.nominal["a"] == solution.worst["a"] == approx(expression.value)


def test_a_parameter_is_read_when_the_problem_is_made():
    x, k = cp.Variable(name="x"), cp.Parameter(value=2.0)
    problem = pair(lrn.Minimize(lrn.Box(1, 3) @ (k * x)), lrn.Maximize(x), [x >= 1, x <= k])
    k.value = 10.0
    assert problem.evaluate({"x": 1}).worst["a"] == 6
    assert lrn.Session(problem).ideal.tolist() == approx([4, 2])


@pytest.fixture
def solution():
    x, names = cp.Variable(2, name="x"), ["<b>", "oats"]
    prices = lrn.Box([1, 2], [3, 9], [2, 8], labels=names)
    problem = pair(lrn.Maximize(prices @ x), lrn.Minimize(x[0]), labels={"x": names})
    return problem.evaluate({"x": pd.Series({"oats": 1, "<b>": -2})})


def test_a_solution_is_in_the_objectives_own_directions_and_order(solution):
    assert solution.variables["x"].tolist() == [-2, 1]
    assert list(solution.nominal.items()) == [("a", 4), ("b", -2)]
    assert list(solution.worst.items()) == [("a", -4), ("b", -2)]
    assert solution.scenarios["b"] == {}


def test_the_worst_case_table_puts_the_most_harmful_input_first(solution):
    table = solution.worst_case("a")
    assert table.index.tolist() == ["oats", "<b>"]
    assert table[["nominal", "worst", "harm"]].to_numpy().tolist() == [[8, 2, 6], [2, 3, 2]]
    assert solution.worst_case("b").empty


def test_a_solution_cannot_be_changed_through_what_it_returns(solution):
    solution.variables["x"][:] = 0
    values = solution.worst
    values["a"] = 0
    assert solution.variables["x"].tolist() == [-2, 1]
    assert solution.worst["a"] == -4


def test_labels_stay_text_in_a_notebook(solution):
    assert "&lt;b&gt;" in solution._repr_html_()


@pytest.mark.parametrize(
    ("options", "value", "span", "text"),
    [
        ({"percent": True}, 0.1042, 0.2, "10.4 %"),
        ({"unit": "€"}, -1234.56, 500, "−1,235 €"),
        ({"digits": 1}, 2.26, 0.001, "2.3"),
        ({}, -1e-12, 1, "0.00"),
        ({}, 2.5e9, 1e9, "2.50e9"),
        ({}, 1.234e-7, 1e-7, "1.23e−7"),
    ],
)
def test_values_are_shown_to_three_figures_of_their_range(options, value, span, text):
    assert lrn.Minimize(0, **options).show(value, span) == text
