import cvxpy as cp
import numpy as np
import pytest
from model import oracle
from model.checking import Case
from model.oracle import SETS, SKEW
from pytest import approx

import lrnimbus_widgets as lrn

C = np.array([0.5, -1.0, 2.0])
POSITIVE = np.array([2.0, 1.5, 1.0])


def pair():
    return oracle.both(SETS["box"](), SETS["scenarios"]())


def signed():
    return oracle.box([1, -2, -1], [2, -0.5, 1.5])


def mixed(x):
    return [cp.square(x[0]), cp.log(x[1] + 2), x[2]]


def mixed_value(x):
    return np.array([x[0] ** 2, np.log(x[1] + 2), x[2]])


# name: the set, the term, and the same function in NumPy, as branches of a maximum
TERMS = {
    "abs": (
        SETS["polyhedron"],
        lambda x, xi: abs(1 - xi @ x / 0.8),
        lambda x, xi: np.array([1, -1]) * (1 - xi @ x / 0.8),
    ),
    "abs on a ball": (
        SETS["skew ball p=3"],
        lambda x, xi: 2 * abs(xi @ x - 4) + cp.sum_squares(x),
        lambda x, xi: np.array([2, -2]) * (xi @ x - 4) + x @ x,
    ),
    "maximum with a number and a cvxpy scalar": (
        SETS["budget 1.5"],
        lambda x, xi: lrn.maximum(xi @ x, -0.5, x[1] - 1),
        lambda x, xi: np.array([xi @ x, -0.5, x[1] - 1]),
    ),
    "one set twice": (
        SETS["box"],
        lambda x, xi: xi @ x - 0.7 * (xi @ x[::-1]),
        lambda x, xi: xi @ x - 0.7 * xi @ x[::-1],
    ),
    "one set inside and outside abs": (
        SETS["box"],
        lambda x, xi: 0.5 * abs(xi @ x - 1) - xi @ x,
        lambda x, xi: np.array([0.5, -0.5]) * (xi @ x - 1) - xi @ x,
    ),
    "one set in two abs": (
        SETS["polyhedron"],
        lambda x, xi: abs(xi @ x) + abs(xi @ (SKEW @ x) - 1),
        lambda x, xi: oracle.signs(2) @ [xi @ x, xi @ SKEW @ x - 1],
    ),
    "nested maximum": (
        SETS["scenarios"],
        lambda x, xi: lrn.maximum(abs(xi @ x) + x[0], 1 - xi @ x) / 2,
        lambda x, xi: np.array([xi @ x + x[0], x[0] - xi @ x, 1 - xi @ x]) / 2,
    ),
    "two sets": (
        pair,
        lambda x, xi: xi[0] @ x - xi[1] @ x + 3,
        lambda x, xi: xi[:3] @ x - xi[3:] @ x + 3,
    ),
    "two sets joined by a maximum": (
        pair,
        lambda x, xi: xi[0] @ x + abs(xi[1] @ x) - 0.5 * -lrn.maximum(-xi[0] @ x, xi[1] @ x),
        lambda x, xi: np.array(
            [
                xi[:3] @ x + s * xi[3:] @ x + m / 2
                for s in (1, -1)
                for m in (-xi[:3] @ x, xi[3:] @ x)
            ]
        ),
    ),
    "difference of sets": (
        pair,
        lambda x, xi: (1 + xi[0] - C * xi[1] / 2) @ x,
        lambda x, xi: (1 + xi[:3] - C * xi[3:] / 2) @ x,
    ),
    "factor model": (
        SETS["ball p=2"],
        lambda x, xi: (C + SKEW @ xi) @ x + xi.T @ SKEW @ x,
        lambda x, xi: (C + SKEW @ xi) @ x + xi @ SKEW @ x,
    ),
    "entries": (
        signed,
        lambda x, xi: xi[0] * cp.square(x[0]) + xi[1:] @ x[1:] + abs(xi[-1] - x[2]),
        lambda x, xi: xi[0] * x[0] ** 2 + xi[1:] @ x[1:] + np.array([1, -1]) * (xi[2] - x[2]),
    ),
    "convex, concave and affine entries": (
        signed,
        lambda x, xi: xi @ mixed(x),
        lambda x, xi: xi @ mixed_value(x),
    ),
    "a stack that is scaled and shifted": (
        signed,
        lambda x, xi: xi @ (1 - cp.multiply(-POSITIVE, cp.hstack(mixed(x))) / 2),
        lambda x, xi: xi @ (1 + POSITIVE * mixed_value(x) / 2),
    ),
    "a column": (signed, lambda x, xi: xi @ cp.vstack(mixed(x)), lambda x, xi: xi @ mixed_value(x)),
    "squares where only the nominal scenario is positive": (
        lambda: oracle.box([-1, -1, -1], [2, 3, 1]),
        lambda x, xi: xi @ cp.square(x),
        lambda x, xi: xi @ x**2,
    ),
    **{
        f"convex g on a {name}": (
            region,
            lambda x, xi: xi @ (cp.square(x - C) - 1),
            lambda x, xi: xi @ ((x - C) ** 2 - 1),
        )
        for name, region in {
            "skew ball": lambda: oracle.ball(1.7, SKEW, POSITIVE),
            "polyhedron": lambda: oracle.cut_cube(POSITIVE),
            "budget": lambda: oracle.budget(1.5, POSITIVE),
            "list of scenarios": lambda: oracle.scenarios([[1, 0, 2], [0, 3, 1]]),
        }.items()
    },
    "a margin on a convex g": (
        signed,
        lambda x, xi: (POSITIVE + 0.5 - xi) @ cp.square(x - C),
        lambda x, xi: (POSITIVE + 0.5 - xi) @ (x - C) ** 2,
    ),
    "a difference of sets on a concave g": (
        lambda: oracle.both(oracle.box([2, 1, 1], [3, 4, 2]), SETS["scenarios"]()),
        lambda x, xi: -2 * ((xi[0] - xi[1]) @ cp.log(x + 2)) + xi[1] @ x,
        lambda x, xi: -2 * (xi[:3] - xi[3:]) @ np.log(x + 2) + xi[3:] @ x,
    ),
    "a shifted set on a stack, inside a maximum": (
        signed,
        lambda x, xi: lrn.maximum((xi - [1, -0.5, 0]) @ -cp.hstack(mixed(x)) / -2, x[0] - 3),
        lambda x, xi: np.array([(xi - [1, -0.5, 0]) @ mixed_value(x) / 2, x[0] - 3]),
    ),
    "a factor model on a convex g": (
        lambda: oracle.ball(2, None, POSITIVE),
        lambda x, xi: (SKEW @ xi) @ cp.exp(x) - 6 * cp.sum(x),
        lambda x, xi: (SKEW @ xi) @ np.exp(x) - 6 * x.sum(),
    ),
    "concave g, maximised": (
        lambda: oracle.ball(2, None, POSITIVE),
        lambda x, xi: -(xi @ cp.log(x + 2)),
        lambda x, xi: -xi @ np.log(x + 2),
    ),
}


@pytest.mark.parametrize("name", TERMS)
def test_a_term_matches_direct_maximisation(name):
    region, term, f = TERMS[name]
    case = Case(region(), term, f, sign=-1 if name in ("abs", "concave g, maximised") else 1)
    case.check_forms()
    case.check_session()


def test_a_set_that_occurs_twice_is_one_scenario_but_an_equal_set_is_another():
    x = cp.Variable(2, name="x")
    a, b = lrn.Box([0, 0], [1, 1]), lrn.Box([0, 0], [1, 1])
    problem = lrn.Problem({"one": lrn.Minimize(a @ x - a @ x), "two": lrn.Minimize(a @ x - b @ x)})
    assert problem.evaluate({"x": [1, 2]}).worst.tolist() == [0, 3]


def test_objectives_that_share_a_set_each_meet_their_own_worst_scenario():
    x, xi = cp.Variable(2, name="x"), lrn.Box([1, 2], [3, 5])
    problem = lrn.Problem({"low": lrn.Minimize(xi @ x), "high": lrn.Maximize(xi @ x)})
    solution = problem.evaluate({"x": [1, -1]})
    assert solution.scenarios["low"][xi].tolist() == [3, 2]
    assert solution.scenarios["high"][xi].tolist() == [1, 5]


def test_many_abs_terms_over_sets_of_their_own_are_not_multiplied_out():
    x = cp.Variable(30, name="x")
    miss = sum(abs(lrn.Box(1, 3) * x[i] - 2) for i in range(30))
    problem = lrn.Problem({"miss": lrn.Minimize(miss), "size": lrn.Minimize(cp.sum(x))})
    assert problem.evaluate({"x": np.full(30, 2)}).worst["miss"] == approx(30 * 4)


@pytest.mark.parametrize(
    ("write", "nominal", "worst"),
    [
        (lambda t: np.float64(2) * t, 4, 6),
        (lambda t: t * np.array([-2]), -4, -2),
        (lambda t: np.float64(1) - t, -1, 0),
        (lambda t: np.float64(1) + t, 3, 4),
        (lambda t: t / (2 * cp.Constant(2)), 0.5, 0.75),
        (lambda t: sum([t, +t, 1]), 5, 7),
        (lambda t: cp.sum([t, t]), 4, 6),
        (lambda t: np.abs(t - 5), 3, 4),
        (lambda t: np.maximum(2.5, t), 2.5, 3),
        (lambda t: lrn.maximum([t, 5 - t]), 3, 4),
        (lambda t: lrn.maximum(k * t for k in (1, 2)), 4, 6),
        (lambda t: lrn.maximum(t), 2, 3),
        (lambda t: 0 * abs(t), 0, 0),
    ],
)
def test_ways_to_write_a_term(write, nominal, worst):
    x = cp.Variable(name="x")
    goal = lrn.Minimize(write(lrn.Box(1, 3) @ x))
    solution = lrn.Problem({"goal": goal, "x": lrn.Minimize(x)}).evaluate({"x": 1})
    assert (solution.nominal["goal"], solution.worst["goal"]) == approx((nominal, worst))


@pytest.mark.parametrize(
    "write",
    [
        lambda xi, x: xi @ [x[0], x[1]],
        lambda xi, x: [x[0], x[1]] @ xi,
        lambda xi, x: xi @ cp.reshape(x, (2, 1), order="C"),
        lambda xi, x: np.array([1, -2]) @ xi + 0 * x[0],
        lambda xi, x: sum(entry * x[i] for i, entry in enumerate(xi)),
        lambda xi, x: xi["a"] * x[0] + xi["b"] * x[1],
        lambda xi, x: -(2 * xi) / -2 @ x,
        lambda xi, x: ([1, 1] - (1 - xi)) @ x,
    ],
)
def test_ways_to_write_an_inner_product(write):
    x, xi = cp.Variable(2, name="x"), lrn.Box([1, 2], [3, 5], labels=["a", "b"])
    problem = lrn.Problem({"goal": lrn.Minimize(write(xi, x)), "x": lrn.Minimize(x[0])})
    assert problem.evaluate({"x": [1, -2]}).worst["goal"] == approx(3 - 4)
