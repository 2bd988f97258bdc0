"""Fair problems whose numbers mislead about their size. Each answer is worked out by hand."""

import copy
import itertools
import math

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import lrnimbus_widgets as lrn

x, t = cp.Variable(2, name="x"), cp.Variable(name="t")
slack = cp.Variable(2, nonneg=True, name="slack")
on = cp.Variable(boolean=True, name="on")
P = cp.Variable((2, 2), PSD=True, name="P")
UNITS = np.array([1e9, 1e-7])
y = cp.multiply(UNITS, x)
TARGET = np.array([2e7, 3e7])

# The two objectives, the constraints, the ideal and the nadir.
CASES = {
    "mixed units in a row": (y[0], y[1], [x >= 0, UNITS @ x >= 1], (0, 0), (1, 1)),
    "mixed units in squares": (
        cp.sum_squares(y - [1, 0]),
        cp.sum_squares(y - [0, 1]),
        [],
        (0, 0),
        (2, 2),
    ),
    "mixed units in a ball": (y[0], y[1], [cp.sum_squares(y) <= 1], (-1, -1), (0, 0)),
    "1e20 for no bound": (x[0], x[1], [x >= 0, x <= 1e20, cp.sum(x) >= 1], (0, 0), (1, 1)),
    "inf for no bound": (x[0], x[1], [x >= 0, x <= [1, np.inf], cp.sum(x) >= 1], (0, 0), (1, 1)),
    "a ball in a huge box": (x[0], x[1], [x >= -1e9, x <= 1e9, cp.norm(x) <= 1], (-1, -1), (0, 0)),
    "a tiny bound and a huge one": (
        -x[0],
        -x[1],
        [x >= 1e-8, cp.sum(x) <= 1e9],
        (-1e9, -1e9),
        (0, 0),
    ),
    "big M": (-t, on, [t >= 0, t <= 5, t <= 1e9 * on], (-5, 0), (0, 1)),
    "a penalty on a cone": (
        cp.square(t - 1) + 1e6 * slack[0],
        cp.square(t) + slack[1],
        [slack <= 1e3],
        (0, 0),
        (1, 1),
    ),
    "a large matrix": (cp.trace(P), -P[0, 1], [cp.trace(P) <= 4e7], (0, -2e7), (4e7, 0)),
    "log_det": (
        -cp.log_det(P),
        cp.trace(P),
        [cp.trace(P) <= 2e6, P >> 1e5 * np.eye(2)],
        (-math.log(1e12), 2e5),
        (-math.log(1e10), 2e6),
    ),
    "entropy": (
        -cp.sum(cp.entr(x)),
        -x[0],
        [cp.sum(x) == 1e6],
        (1e6 * math.log(5e5), -1e6),
        (1e6 * math.log(1e6), -5e5),
    ),
    "divergence": (cp.sum(cp.kl_div(x, TARGET)), cp.sum(x), [x >= 0], (0, 0), (5e7, 5e7)),
    "exp": (cp.exp(t), -t, [t >= -32, t <= -30], (math.exp(-32), 30), (math.exp(-30), 32)),
    "huber": (cp.huber(1e-6 * t, 1e-6), cp.abs(t - 3), [], (0, 0), (5e-12, 3)),
    "a large divisor": (
        cp.quad_over_lin(x, t),
        t,
        [x >= 1, t >= 1e3, t <= 1e5],
        (2e-5, 1e3),
        (2e-3, 1e5),
    ),
    "SOC": (x[0], x[1], [cp.SOC(cp.Constant(1e9), x)], (-1e9, -1e9), (0, 0)),
    "NonNeg": (x[0], x[1], [cp.NonNeg(x), cp.NonNeg(cp.sum(x) - 1)], (0, 0), (1, 1)),
}


def two(a, b, constraints):
    return lrn.Problem({"a": lrn.Minimize(a), "b": lrn.Minimize(b)}, constraints)


@pytest.mark.parametrize("name", CASES)
def test_the_ideal_and_the_nadir(name):
    *parts, ideal, nadir = CASES[name]
    session, span = lrn.Session(two(*parts)), np.subtract(nadir, ideal)
    assert (session.ideal.to_numpy() - ideal) / span == approx([0, 0], abs=1e-5)
    assert (session.nadir.to_numpy() - nadir) / span == approx([0, 0], abs=5e-3)
    assert not session.current.note


def test_a_penalty_does_not_hide_a_range_from_the_weights():
    problem = two(t + 1e6 * slack[0], slack[1] - t, [t >= 0, t <= 1, slack <= 1e3])
    assert lrn.Session(problem).current.variables["t"] == approx(0.5, abs=1e-5)


def test_an_exponential_constraint_holds_though_it_is_vast_nearby():
    z = cp.multiply([1e-3, 1e-5], x)
    session = lrn.Session(two(-z[0], -z[1], [cp.sum(cp.exp(z)) <= 6, z >= -1]))
    assert session.ideal.to_numpy() == approx(-math.log(6 - math.exp(-1)), abs=1e-5)


def test_a_miss_in_billions_over_a_budget_with_integers():
    centre, deviation = np.array([1.3, -0.7]) * 1e9, np.array([0.2, 0.5]) * 1e9
    k = cp.Variable(2, integer=True, name="k")
    miss = abs(lrn.Budget(centre, deviation, 1) @ k - 4.1e9)
    session = lrn.Session(two(miss, cp.sum(k), [k >= -6, k <= 6]))
    session.robustify({"a": math.inf, "b": math.inf})
    grid = np.array(list(itertools.product(range(-6, 7), repeat=2)))
    worst = abs(grid @ centre - 4.1e9) + (abs(grid) * deviation).max(axis=1)
    assert session.ideal["a"] == approx(worst.min())


@pytest.mark.parametrize("weights", [(1e12, 1e-12), (5e-324, 5e-324), (1e308, 1e308)])
def test_extreme_weights(weights):
    problem = two(x[0], x[1], [x >= 0, cp.sum(x) >= 1])
    session = lrn.Session(
        problem, weights=dict(zip("ab", weights, strict=True)), reference={"a": 0, "b": 0}
    )
    share = 1 / (1 + weights[0] / weights[1])
    assert session.current.variables["x"] == approx([share, 1 - share], abs=1e-6)


def test_a_nadir_that_cannot_be_resolved_comes_with_a_note():
    session = lrn.Session(two(cp.exp(t), -t, [t >= 0, t <= 30]))
    assert "not proven" in session.current.note or session.nadir["a"] == approx(math.exp(30), 0.01)


def test_a_perspective_is_refused_by_name():
    s = cp.Variable(nonneg=True)
    with pytest.raises(lrn.NimbusError, match=r"'a'.*perspective.*explicit"):
        two(cp.perspective(cp.sum_squares(x), s), s, [x >= 1])


def test_a_deep_copy_of_a_solution_can_be_selected():
    session = lrn.Session(lrn.examples.blackboard())
    kept = copy.deepcopy({"problem": session.problem, "first": session.current})
    session.robustify({"profit": 1, "work": 0})
    session.select(kept["first"])
    assert session.phase == "nominal"
    assert kept["problem"].evaluate(session.current.variables).worst.equals(kept["first"].worst)
