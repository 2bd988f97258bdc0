"""The synchronous scalarisations, and solutions between two others."""

import numpy as np
import pytest
from solver.oracle import Linear
from solver.small import DELTA, LESS_WORK, close, mix

import lrnimbus_widgets as lrn


def started(seed, robust):
    oracle = Linear(seed, short=seed % 2)
    session = lrn.Session(oracle.problem)
    if robust:
        oracle.robustify(session, np.full(oracle.k, 0.4))
    return oracle, session


@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_each_alternative_is_optimal_for_its_own_scalarisation(seed, robust):
    oracle, session = started(seed, robust)
    classes, bounds, improving, aims = oracle.classes(session)
    before, steps = session.current, len(session.history)
    found = session.alternatives(classes)
    assert session.current is before and len(session.history) == steps

    ideal, nadir = oracle.costs(session.ideal), oracle.costs(session.nadir)
    span, by = nadir - ideal, {name: s for s in found for name in s.label.split(", ")}
    aim = np.where(improving, aims, np.where(np.isinf(bounds), nadir, bounds))
    oracle.check(by["NIMBUS"], bounds, improving * oracle.weights(session), aims)
    oracle.check(by["ASF"], None, oracle.weights(session), aim, 1e-3)
    if (span > 1e-5).all():
        utopian, room = ideal - 1e-6 * span, nadir - aim
        oracle.check(by["STOM"], None, 1 / (aim - utopian), utopian, 1e-3)
        pull = np.divide(1, room, out=0 * room, where=room > 1e-4 * span)
        oracle.check(by["GUESS"], None, pull, nadir, 1e-3)


@pytest.mark.parametrize("solver", ["HIGHS", "CLARABEL"])
def test_the_four_by_hand(solver):
    # On the line a + b = 1, the reference point is (0.2, 0.6).
    session = lrn.Session(mix(a=[0, 1], b=[1, 0]), solver=solver)
    found = session.alternatives({"a": lrn.ImproveTo(0.2), "b": lrn.WorsenTo(0.6)})
    assert [each.label for each in found] == ["NIMBUS", "STOM", "ASF", "GUESS"]
    close([each.nominal["a"] for each in found], [0.4, 0.25, 0.3, 1 / 3], 1e-4)


def test_equal_alternatives_are_merged(bakery):
    (only,) = bakery.alternatives(LESS_WORK)
    assert only.label == "NIMBUS, STOM, ASF, GUESS"
    close(only.variables["x"], [2, 0], 1e-4)


@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_between_projects_evenly_spaced_decisions(seed, robust):
    oracle, session = started(seed, robust)
    a, b = session.current, oracle.step(session)
    found = session.between(a, b, 3)
    assert session.current is b
    for share, solution in zip((0.25, 0.5, 0.75), found, strict=True):
        aim = oracle.values((1 - share) * oracle.x(a) + share * oracle.x(b))
        oracle.check(solution, None, oracle.weights(session), aim)


def test_between_takes_step_numbers_and_the_phase_that_they_share(bakery):
    bakery.classify({"profit": lrn.Improve(), "work": lrn.WorsenTo(7.5)})
    bakery.robustify(DELTA)
    (middle,) = bakery.between(0, 1, 1)
    close(middle.variables["x"], [0, 4.5])
    assert bakery.select(middle) is middle and bakery.phase == "nominal"
    bakery.select(2)
    assert bakery.between(0, 2, 1)[0].phase == "robust"
