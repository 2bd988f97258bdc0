"""Worst cases and robust optima by direct search, with NumPy and SciPy alone.

A `Region` describes a set by its definition. A function f(x, ξ) returns its smooth branches, and
its value is the largest of them.
"""

from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np
from scipy.optimize import linprog, minimize

import lrnimbus_widgets as lrn

CENTER = np.array([1.0, -0.5, 0.3])
SKEW = np.array([[2.0, 0.6, 0.0], [-0.4, 1.5, 0.5], [0.3, 0.0, 1.0]])


@dataclass
class Region:
    xi: Any  # the set under test
    nominal: np.ndarray
    slack: Any  # ξ → numbers that are all ≥ 0 just inside the set
    corners: Any = None  # points whose hull is the set, if it is a polytope

    def holds(self, point):
        return np.min(self.slack(point)) > -1e-7

    def argmax(self, f, concave=False):
        def value(point):
            return np.max(f(point))

        if self.corners is not None and not concave:
            return max(self.corners, key=value)
        found = [
            minimize(
                lambda point, k=k: -np.atleast_1d(f(point))[k],
                self.nominal + 0.01,
                constraints={"type": "ineq", "fun": self.slack},
                method="SLSQP",
                options={"ftol": 1e-13, "maxiter": 300},
            ).x
            for k in range(np.size(f(self.nominal)))
        ]
        return max(filter(self.holds, found), key=value)

    def max(self, f, concave=False):
        return np.max(f(self.argmax(f, concave)))


def signs(size):
    return np.array(list(product((-1.0, 1.0), repeat=size)))


def box(lower, upper, nominal=None):
    low, high = np.array(lower, dtype=float), np.array(upper, dtype=float)
    return Region(
        lrn.Box(lower, upper, nominal),
        (low + high) / 2 if nominal is None else np.array(nominal),
        lambda point: np.append(point - low, high - point),
        np.array(list(product(*zip(low, high, strict=True)))),
    )


def ball(p, A=None, center=CENTER, radius=0.8):
    matrix = np.eye(3) if A is None else np.diag(A) if np.ndim(A) == 1 else A
    unit = {1: np.vstack([np.eye(3), -np.eye(3)]), np.inf: signs(3)}.get(p)
    return Region(
        lrn.NormBall(center, radius, A, p),
        center,
        lambda point: radius - np.linalg.norm(matrix @ (point - center), p),
        None if unit is None else center + radius * np.linalg.solve(matrix, unit.T).T,
    )


def _corners(H, h):
    bases = (list(rows) for rows in combinations(range(len(H)), H.shape[1]))
    points = [np.linalg.solve(H[b], h[b]) for b in bases if abs(np.linalg.det(H[b])) > 1e-9]
    return np.unique(np.round([v for v in points if (H @ v <= h + 1e-9).all()], 12), axis=0)


def polyhedron(H, h, nominal):
    H, h, nominal = (np.array(part, dtype=float) for part in (H, h, nominal))
    return Region(lrn.Polyhedron(H, h, nominal), nominal, lambda v: h - H @ v, _corners(H, h))


def budget(gamma, center=CENTER):
    deviation = np.array([0.5, 1.0, 0.2])
    H = np.vstack([np.eye(3), -np.eye(3), signs(3)]) / deviation
    h = np.append(np.ones(6), np.full(8, gamma)) + H @ center
    xi = lrn.Budget(center, deviation, gamma)
    return Region(xi, center, lambda point: h - H @ point, _corners(H, h))


def scenarios(rows):
    rows = np.array(rows, dtype=float)

    def slack(point):
        A, b = np.vstack([rows.T, np.ones(len(rows))]), np.append(point, 1)
        return 0 if linprog(np.zeros(len(rows)), A_eq=A, b_eq=b).success else -1

    return Region(lrn.Scenarios(rows), rows.mean(axis=0), slack, rows)


def both(a, b):
    """Two polytopes as one, whose ξ is theirs end to end."""
    cut = len(a.nominal)
    return Region(
        (a.xi, b.xi),
        np.append(a.nominal, b.nominal),
        lambda point: np.append(a.slack(point[:cut]), b.slack(point[cut:])),
        np.array([np.append(u, v) for u in a.corners for v in b.corners]),
    )


def cut_cube(center=CENTER):
    H = np.vstack([np.eye(3), -np.eye(3), [[1, 1, 1], [-2, 1, 0]]])
    return polyhedron(H, H @ center + [0.6, 0.9, 0.5, 0.7, 0.4, 0.8, 1.0, 0.9], center)


def triangle():
    """A flat set: the probability simplex."""
    H = np.vstack([-np.eye(3), np.ones(3), -np.ones(3)])
    return polyhedron(H, [0, 0, 0, 1, -1], [0.5, 0.3, 0.2])


SETS = {
    "box": lambda: box([0.5, -1, -0.2], [2, 0.4, 0.5], [1, -0.5, 0.5]),
    "box with a fixed entry": lambda: box([0.5, -1, 0.3], [2, 0.4, 0.3]),
    **{f"ball p={p:g}": lambda p=p: ball(p) for p in (1, 1.5, 2, np.e, np.inf)},
    **{f"skew ball p={p:g}": lambda p=p: ball(p, SKEW) for p in (1, 1.23, 2, 3, 10, np.inf)},
    "diagonal ball": lambda: ball(4, np.array([2, -1, 3])),
    "tall ball": lambda: ball(2, np.vstack([SKEW, np.ones(3)])),
    "polyhedron": cut_cube,
    "flat polyhedron": triangle,
    **{f"budget {gamma:g}": lambda gamma=gamma: budget(gamma) for gamma in (0, 0.4, 1.5, 7)},
    "scenarios": lambda: scenarios([[1, -1, 0], [2, 0.5, -0.4], [0.2, -1.5, 1], [0.9, 0, 0.6]]),
}


def least_worst(f, region, bounds, allowed=None, concave=False):
    """Return min over x of max over ξ of f, adding one worst scenario at a time.

    ``allowed`` gives numbers that must be ≥ 0 at x.
    """
    listed = region.corners is not None and not concave
    points = list(region.corners) if listed else [region.nominal]
    start = np.append(np.mean(bounds, axis=1), 100.0)
    ftol = 1e-11

    def slack(z):
        rows = [z[-1] - np.atleast_1d(f(z[:-1], point)) for point in points]
        return np.concatenate([*rows, np.atleast_1d(allowed(z[:-1])) if allowed else []])

    for _ in range(80):
        found = minimize(
            lambda z: z[-1],
            start,
            jac=lambda z: np.eye(len(z))[-1],
            bounds=[*bounds, (None, None)],
            constraints={"type": "ineq", "fun": slack},
            method="SLSQP",
            options={"ftol": ftol, "maxiter": 300},
        ).x
        x, level = found[:-1], found[-1]
        if slack(found).min() < -1e-6:  # SLSQP can stall or run away, by the luck of rounding
            start = np.append(x, max(np.max(f(x, point)) for point in points) + 1)
            ftol = min(10 * ftol, 1e-7)
            continue
        points.append(region.argmax(lambda point, x=x: f(x, point), concave))
        if np.max(f(x, points[-1])) < level + 1e-5:
            return level
        start = np.append(x, level + 1)
    raise AssertionError("the reference search did not converge")


def least_nominal(f, region, bounds, allowed=None):
    return least_worst(f, Region(None, region.nominal, None, [region.nominal]), bounds, allowed)
