"""Starts, δ, price and gain, and trade-offs."""

import math

import cvxpy as cp
import numpy as np
import pytest
from solver.oracle import Linear
from solver.small import DELTA, MORE_PROFIT, close, mix

import lrnimbus_widgets as lrn


def test_the_bakery_by_hand(bakery):
    close([bakery.ideal, bakery.nadir], [[34, 2], [6, 10.5]])
    close(bakery.weights, [1 / 28, 1 / 8.5])
    close(bakery.current.variables["x"], [0, 4])
    close(bakery.classify(MORE_PROFIT).variables["x"], [1.5, 5])


def test_price_and_gain_by_hand(bakery):
    # With 6 hours, each tray of bread displaces 2/3 of a cake: it costs 1/3 and gains 11/6.
    anchor = bakery.current
    close([anchor.price, anchor.gain], 0)
    found = bakery.robustify(DELTA)
    assert found.anchor is anchor
    close(found.variables["x"], [3, 2])
    close([found.price, found.gain, found.delta], [[1, 0], [5.5, 0], [1, 0]])


def test_robustify_again_keeps_x_star_and_measures_the_ranges_again(bakery):
    anchor = bakery.current
    bakery.robustify(DELTA)
    close(bakery.ideal["profit"], 9.5)
    assert bakery.robustify({"profit": 2, "work": 0}).anchor is anchor
    close(bakery.ideal["profit"], 15)
    bakery.undo()
    close(bakery.ideal["profit"], 9.5)


@pytest.mark.parametrize("seed", range(3))
def test_an_infinite_delta_is_minmax_robustness(seed):
    oracle = Linear(seed, short=True)
    session = lrn.Session(oracle.problem)
    oracle.check(oracle.robustify(session, np.full(oracle.k, math.inf)))
    assert np.isinf(oracle.caps).all()
    close(oracle.costs(session.ideal), oracle.ideal())


@pytest.mark.parametrize("seed", range(3))
def test_reference_points_and_weights_in_both_phases(seed):
    oracle = Linear(seed)
    aim, weights = oracle.random.normal(size=oracle.k), oracle.random.uniform(0.2, 5, oracle.k)
    named = dict(zip(oracle.names, weights, strict=True))
    session = lrn.Session(oracle.problem, reference=oracle.shown(aim), weights=named)
    oracle.check(session.current, None, weights, aim)
    found = oracle.robustify(session, np.full(oracle.k, 0.3), reference=oracle.shown(aim))
    oracle.check(found, None, weights, aim)
    close(session.weights, weights)


def test_a_problem_with_no_uncertainty_goes_through_both_phases():
    session = lrn.Session(mix(a=[0, 1], b=[1, 0]))
    close(session.robustify({"a": 0.1, "b": 0.2}).worst, [0.5, 0.5])
    close(session.classify({"a": lrn.Improve(), "b": lrn.Free()}).worst, [0.3, 0.7])


def test_a_dominated_start_is_kept_as_given_and_then_left():
    session = lrn.Session(mix(a=[0, 0, 1], b=[2, 1, 0]), start={"x": [1, 0, 0]})
    close(session.current.nominal, [0, 2])
    found = session.classify({"a": lrn.Improve(), "b": lrn.Free()})
    close(found.nominal, [0, 1])
    assert "was not efficient" in found.note


def test_binh_and_korn():
    x = cp.Variable(2, name="x")
    problem = lrn.Problem(
        {"near": lrn.Minimize(4 * cp.sum_squares(x)), "far": lrn.Minimize(cp.sum_squares(x - 5))},
        [x >= 0, x <= np.array([5, 3]), cp.square(x[0] - 5) + cp.square(x[1]) <= 25],
    )
    session = lrn.Session(problem)
    close(session.ideal, [0, 4])
    close(session.nadir, [136, 50], 0.02)
    # The efficient set is the diagonal up to (3, 3), and then the edge x₂ = 3.
    for bound, expected in ((100, [4, 3]), (136, [5, 3])):
        found = session.classify({"near": lrn.WorsenTo(bound), "far": lrn.Improve()})
        close(found.variables["x"], expected, 2e-3)
    found = session.classify({"near": lrn.Improve(), "far": lrn.WorsenTo(18)})
    close(found.variables["x"], [2, 2], 2e-3)


@pytest.mark.parametrize(
    ("kind", "best"), [("budget", 1.1709), ("box", 1.126685), ("ellipsoid", 1.15)]
)
def test_the_portfolio_of_bertsimas_and_sim(kind, best):
    i = np.arange(1, 151)
    p, sigma = 1.15 + 0.05 * i / 150, 0.05 / 450 * np.sqrt(2 * i * 150 * 151)
    r = {
        "budget": lrn.Budget(p, sigma, 5),
        "box": lrn.Box(p - sigma, p + sigma),
        "ellipsoid": lrn.NormBall(p, 1.5, 1 / sigma),
    }[kind]
    x = cp.Variable(150, nonneg=True, name="x")
    goals = {"return": lrn.Maximize(r @ x), "largest": lrn.Minimize(cp.max(x))}
    session = lrn.Session(lrn.Problem(goals, [cp.sum(x) == 1]))
    session.robustify(dict.fromkeys(goals, math.inf))
    close(session.ideal["return"], best, 5e-5)


def test_trade_offs_by_hand(bakery):
    (held,) = bakery.classify(MORE_PROFIT).tradeoffs
    assert (held.objective, held.limit, held.kind) == ("profit", "work", "bound")
    close(held.rate, 3, 1e-4)  # an hour more is a tray of bread


def curved_market():
    x = cp.Variable(4, nonneg=True, name="x")
    r = lrn.NormBall([0.05, 0.08, 0.11, 0.15], 0.1, [5, 2, 1, 0.5])
    goals = {
        "return": lrn.Maximize(r @ x),
        "spread": lrn.Minimize(1000 * cp.sum_squares(x)),
        "fee": lrn.Minimize(np.array([4, 3, 1, 0.5]) @ x),
    }
    return lrn.Problem(goals, [cp.sum(x) == 1])


@pytest.mark.parametrize(
    ("build", "solver", "room", "kinds"),
    [
        (lrn.examples.paper, None, 0.02, {"bound", "delta"}),
        (lrn.examples.paper, "SCIPY", 0.02, {"bound", "delta"}),
        (curved_market, None, 0.02, {"bound"}),
        (curved_market, None, 0.15, {"delta"}),
    ],
)
def test_trade_offs_match_finite_differences(build, solver, room, kinds):
    session = lrn.Session(build(), solver=solver)
    span, (*_, name) = abs(session.nadir - session.ideal), session.problem.objectives
    way, free = session.problem.objectives[name].sign, dict.fromkeys(span.index, lrn.Free())

    def solve(delta, bound):
        session.robustify(dict(delta))
        session.classify(free | {name: lrn.Improve()})
        return session.classify(free | {"return": lrn.Improve(), name: lrn.WorsenTo(bound)})

    session.robustify(dict(delta := 0.1 * span))
    bound = session.ideal[name] + room * way * span[name]
    found = solve(delta, bound)
    assert {held.kind for held in found.tradeoffs} == kinds
    for held in found.tradeoffs:
        step = 1e-4 * span[held.limit]
        if held.kind == "bound":
            looser = solve(delta, bound + way * step)
        else:
            looser = solve(delta + step * (span.index == held.limit), bound)
        slope = (looser.worst["return"] - found.worst["return"]) / step
        assert held.objective == "return" and held.rate == pytest.approx(slope, rel=0.02)


def test_a_tie_is_broken_alike_whatever_was_solved_before():
    """The bound on the size fixes the gain, so only the tiny sum decides the other two."""
    random = np.random.default_rng(1)
    x = cp.Variable(300, nonneg=True, name="x")
    gain, first, second = random.uniform(0, 1, (3, 300))
    goals = {"gain": lrn.Maximize(gain @ x), "size": lrn.Minimize(gain @ x)}
    goals |= {"first": lrn.Maximize(first @ x), "second": lrn.Maximize(second @ x)}
    session = lrn.Session(lrn.Problem(goals, [cp.sum(x) == 1, x <= 0.01]))
    for bound in np.linspace(session.current.nominal["size"], session.nadir["size"], 40)[1:-1]:
        found = []
        for detour in ("first", "second"):
            session.select(0)
            session.classify(dict.fromkeys(goals, lrn.Free()) | {detour: lrn.Improve()})
            session.select(0)
            asked = {"gain": lrn.Improve(), "size": lrn.WorsenTo(bound)}
            found.append(session.classify(dict.fromkeys(goals, lrn.Free()) | asked).nominal)
        np.testing.assert_allclose(*found, atol=1e-6)
