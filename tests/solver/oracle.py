"""Random linear problems, and their answers from plain LPs that list every vertex of each box.

This is Theorem 3.3 to the letter. It shares no code with the package. Values are minimised.
"""

from itertools import product

import cvxpy as cp
import numpy as np
from scipy.optimize import linprog

import lrnimbus_widgets as lrn


class Linear:
    """Shares that sum to 1. Each objective is the largest of some rows a·x + b."""

    def __init__(self, seed, short=False, units=None, x_unit=1.0, row_unit=1.0):
        random = self.random = np.random.default_rng(seed)
        n, k = int(random.integers(3, 7)), int(random.integers(2, 5))
        self.n, self.k, self.x_unit = n, k, x_unit
        self.units = np.ones(k) if units is None else np.resize(units, k)
        self.floor = -0.4 if short else 0.0
        self.G = random.uniform(0, 1, (2, n))
        self.h = self.G.mean(axis=1) + random.uniform(0.02, 0.3, 2)
        x = cp.Variable(n, nonneg=not short, name="x")
        self.names, self.signs = [f"f{i}" for i in range(k)], np.ones(k)
        self.pieces, objectives = {"nominal": [], "robust": []}, {}
        for i, name in enumerate(self.names):
            kind = random.choice(["min", "max", "abs", "certain"][: 4 if i else 3])
            lower = random.normal(0, 1, n)
            upper = lower + (kind != "certain") * random.uniform(0, 1.5, n)
            typical = lower + random.uniform(0, 1, n) * (upper - lower)
            factor, offset = self.units[i] / x_unit, random.normal()
            box = lrn.Box(factor * lower, factor * upper, factor * typical)
            term = (box.lower if kind == "certain" else box) @ x + self.units[i] * offset
            objectives[name] = (
                lrn.Maximize(term)
                if kind == "max"
                else lrn.Minimize(abs(term) if kind == "abs" else term)
            )
            self.signs[i] = -1 if kind == "max" else 1
            vertices = list(product(*zip(lower, upper, strict=True)))
            for phase, scenarios in (("nominal", [typical]), ("robust", vertices)):
                rows = self.signs[i] * np.array([[*xi, offset] for xi in scenarios])
                self.pieces[phase].append(np.vstack([rows, -rows]) if kind == "abs" else rows)
        row = row_unit / x_unit
        rules = [row * cp.sum(x) == row_unit, row * self.G @ x <= row_unit * self.h]
        self.problem = lrn.Problem(objectives, rules + [x >= self.floor * x_unit] * short)
        self.phase, self.caps = "nominal", np.full(k, np.inf)

    def x(self, solution):
        return solution.variables["x"] / self.x_unit

    def values(self, x, phase=None):
        return np.array([(rows @ [*x, 1]).max() for rows in self.pieces[phase or self.phase]])

    def costs(self, series):
        """Turn the package's values into ours."""
        return self.signs * series.to_numpy() / self.units

    def shown(self, costs):
        return dict(zip(self.names, self.signs * costs * self.units, strict=True))

    def robustify(self, session, delta, **options):
        anchor = session.current.anchor or session.current
        self.phase, self.caps = "robust", self.values(self.x(anchor), "nominal") + delta
        return session.robustify(dict(zip(self.names, delta * self.units, strict=True)), **options)

    def solve(self, cost=None, pull=None, reference=None, bounds=None):
        """Return the least cost·f, or the least max of pull·(f − reference), over (x, f, α)."""
        n, k = self.n, self.k
        unit, A, b = np.eye(k + 1), [np.hstack([self.G, np.zeros((2, k + 1))])], [self.h]
        for i in range(k):
            rows, typical = self.pieces[self.phase][i], self.pieces["nominal"][i]
            A.append(np.hstack([rows[:, :n], np.tile(-unit[i], (len(rows), 1))]))
            b.append(-rows[:, n])
            if np.isfinite(self.caps[i]):
                A.append(np.hstack([typical[:, :n], np.zeros((len(typical), k + 1))]))
                b.append(self.caps[i] - typical[:, n])
            if pull is not None and pull[i]:
                A.append([[*np.zeros(n), *(unit[i] - unit[k] / pull[i])]])
                b.append([reference[i]])
        limits = np.full(k, np.inf) if bounds is None else bounds
        found = linprog(
            [*np.zeros(n), *(unit[k] if cost is None else [*cost, 0])],
            np.vstack(A),
            np.concatenate(b),
            [[1] * n + [0] * (k + 1)],
            [1],
            [(self.floor, None)] * n + [(None, limit) for limit in limits] + [(None, None)],
        )
        return found.fun if found.status == 0 else None

    def ideal(self):
        return np.array([self.solve(cost) for cost in np.eye(self.k)])

    def check(self, solution, bounds=None, pull=None, reference=None, tolerance=1e-5):
        """Assert that it is feasible, truthful, efficient and, given a pull, optimal."""
        x, values = self.x(solution), self.values(self.x(solution))
        assert solution.phase == self.phase
        assert abs(x.sum() - 1) < 1e-6 and x.min() >= self.floor - 1e-9
        assert (self.G @ x <= self.h + 1e-6).all()
        np.testing.assert_allclose(self.costs(solution.worst), self.values(x, "robust"), atol=1e-9)
        nominal = self.values(x, "nominal")
        np.testing.assert_allclose(self.costs(solution.nominal), nominal, atol=1e-9)
        assert (nominal <= self.caps + 2e-6).all()
        assert bounds is None or (values <= bounds + 2e-6).all()
        best = self.solve(np.ones(self.k), bounds=values)  # None if only rounding got it there
        assert best is None or values.sum() - best < 10 * tolerance
        if pull is not None:
            pull = pull / pull.max()
            least = self.solve(pull=pull, reference=reference, bounds=bounds)
            assert (
                least is None or (pull * (values - reference))[pull > 0].max() < least + tolerance
            )

    def classes(self, session):
        """Return a random classification, and its bounds, improving objectives and aims."""
        now, ideal = self.values(self.x(session.current)), self.costs(session.ideal)
        random = self.random
        kinds = random.permutation(
            [random.integers(2), 3 + random.integers(2), *random.integers(5, size=self.k - 2)]
        )
        level = now - random.uniform(0.1, 1.2, self.k) * np.maximum(now - ideal, 0)
        bound = now + random.uniform(0, 0.5, self.k)
        levels, bounds = self.shown(level), self.shown(bound)
        classes = {
            name: [
                lrn.Improve(),
                lrn.ImproveTo(levels[name]),
                lrn.Keep(),
                lrn.WorsenTo(bounds[name]),
                lrn.Free(),
            ][kind]
            for name, kind in zip(self.names, kinds, strict=True)
        }
        limits = np.select([kinds == 3, kinds == 4], [bound, np.inf], now)
        return classes, limits, kinds < 2, np.where(kinds == 1, level, ideal)

    def weights(self, session):
        return session.weights.to_numpy() * self.units

    def step(self, session, tolerance=1e-5):
        """Take a random step, and check it against (6) or (8)."""
        classes, bounds, improving, aims = self.classes(session)
        solution = session.classify(classes)
        self.check(solution, bounds, improving * self.weights(session), aims, tolerance)
        return solution

    def walk(self, solver=None, steps=2, tolerance=1e-5):
        """Go through both phases at random, checking everything on the way."""
        session = lrn.Session(self.problem, solver=solver)
        middle = self.costs((session.ideal + session.nadir) / 2)
        self.check(session.current, None, self.weights(session), middle, tolerance)
        for phase in ("nominal", "robust"):
            if phase == "robust":
                delta = self.random.choice([0, 0.05, 0.3, 0.3, np.inf], self.k)
                self.check(self.robustify(session, delta), tolerance=tolerance)
            np.testing.assert_allclose(self.costs(session.ideal), self.ideal(), atol=tolerance)
            for _ in range(steps):
                self.step(session, tolerance)
        return session
