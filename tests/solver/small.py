"""Problems that can be solved by hand, and classifications for them."""

import cvxpy as cp
import numpy as np

import lrnimbus_widgets as lrn

MORE_PROFIT = {"profit": lrn.Improve(), "work": lrn.WorsenTo(9)}
LESS_WORK = {"profit": lrn.Free(), "work": lrn.Improve()}
DELTA = {"profit": 1, "work": 0}


def mix(**rows):
    """Minimise each row · x over the simplex: the image is the hull of the columns."""
    x = cp.Variable(len(next(iter(rows.values()))), nonneg=True, name="x")
    goals = {name: lrn.Minimize(np.array(row, float) @ x) for name, row in rows.items()}
    return lrn.Problem(goals, [cp.sum(x) == 1])


def close(found, expected, tolerance=1e-5):
    np.testing.assert_allclose(np.asarray(found, float), expected, rtol=0, atol=tolerance)
