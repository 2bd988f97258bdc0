"""The figures of Koushki, Miettinen and Soleimani-damaneh (2022), section 4, in our signs."""

import numpy as np
import pytest

import lrnimbus_widgets as lrn

NAMES = ["return", "risk", "sustainability", "liquidity"]
X0 = [0, 0, 0.0019, 0.3136, 0, 0.6845, 0]
X1 = [0, 0, 0, 0.2998, 0, 0.6695, 0.0307]
X2 = [0, 0, 0, 0.2628, 0, 0.6294, 0.1078]
X3 = [0, 0, 0, 0.1848, 0.3621, 0.2689, 0.1842]
X4 = [0, 0, 0, 0.0127, 0.3981, 0.2844, 0.3049]
X6 = [0, 0, 0, 0.0932, 0.4482, 0.2260, 0.2326]


def named(*values):
    return dict(zip(NAMES, values, strict=True))


def close(found, printed):
    np.testing.assert_allclose(found, printed, rtol=0, atol=0.002)


ONES = {"weights": named(1, 1, 1, 1)}


@pytest.fixture(params=[{}, ONES, ONES | {"solver": "CLARABEL"}])
def session(request):
    return lrn.Session(lrn.examples.paper(), start={"x": X0}, **request.param)


def two_steps(session):
    return (
        session.classify(named(lrn.Improve(), lrn.WorsenTo(0.3), lrn.Keep(), lrn.ImproveTo(2))),
        session.classify(named(lrn.Keep(), lrn.WorsenTo(0.4), lrn.ImproveTo(0.18), lrn.Improve())),
    )


def test_the_nominal_ideal_and_the_start(session):
    close(session.ideal, [0.2247, 0, 0.1816, 2.7764])
    close(session.current.nominal, [0.1007, 0.2592, 0.1459, 1.8373])


def test_the_two_nominal_steps(session):
    first, second = two_steps(session)
    close(first.variables["x"], X1)
    close(first.nominal, [0.1040, 0.3, 0.1459, 1.8689])
    close(second.variables["x"], X2)
    close(second.nominal, [0.1120, 0.4, 0.1459, 1.9404])


@pytest.mark.parametrize(
    ("risk", "ideal"),
    [
        (0.21, [-0.0851, 2.0636, 0.1603, 2.2120]),  # printed
        (0.23, [-0.0850, 2.0619, 0.1622, 2.2209]),  # an independent LP, at the printed δ
    ],
)
def test_the_robust_ideal(session, risk, ideal):
    two_steps(session)
    session.robustify(named(0.01, risk, 0.01, 0.3))
    assert session.phase == "robust"
    close(session.ideal, ideal)


@pytest.mark.parametrize(("x", "printed"), [(X3, -0.2115), (X4, -0.2115), (X6, -0.1888)])
def test_the_worst_return_of_the_printed_portfolios(x, printed):
    close(lrn.examples.paper().evaluate({"x": x}).worst["return"], printed)


def test_the_final_choice_is_dominated(session):
    two_steps(session)
    final = session.problem.evaluate({"x": X6}).worst
    session.robustify(named(0.01, 0.21, 0.01, 0.3), reference=final)
    better = session.classify(
        named(lrn.Improve(), lrn.Free(), *map(lrn.WorsenTo, final[NAMES[2:]]))
    )
    close(better.worst["return"], -0.167)
