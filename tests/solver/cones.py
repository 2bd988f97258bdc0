"""Random conic problems, with the same functions written by hand in plain cvxpy."""

import warnings

import cvxpy as cp
import numpy as np

import lrnimbus_widgets as lrn


class Curved:
    """A return in a ball, a norm, a sum of squares and a linear score, all minimised."""

    def __init__(self, seed, n=None, units=(1, 1, 1, 1), x_unit=1.0, row_unit=1.0):
        random = self.random = np.random.default_rng(seed)
        self.n = n = n or int(random.integers(3, 9))
        self.k = k = int(random.integers(2, 5))
        self.short, self.units, self.x_unit = n < 10 and seed % 2, np.array(units[:k]), x_unit
        self.mean, self.radius = random.normal(0, 1, n), random.uniform(0.3, 2)
        self.spread = random.uniform(0.3, 2, n)
        self.factor = random.normal(0, 1, (min(n + 2, 30), n)) + (n >= 10)
        self.target, self.score = random.dirichlet(np.ones(n)), random.normal(0, 1, n)
        x = cp.Variable(n, nonneg=not self.short, name="x")
        f = np.array(units) / x_unit
        ball = lrn.NormBall(f[0] * self.mean, f[0] * self.radius, 1 / self.spread)
        terms = [
            ball @ x,
            cp.norm(f[1] * self.factor @ x),
            f[2] * self.score @ x,
            f[3] / x_unit * cp.sum_squares(x - x_unit * self.target),
        ]
        self.names = [f"f{i}" for i in range(k)]
        rules = [row_unit / x_unit * cp.sum(x) == row_unit]
        rules += [row_unit / x_unit * cp.norm(x) <= row_unit] * self.short
        self.problem = lrn.Problem(
            dict(zip(self.names, map(lrn.Minimize, terms), strict=False)), rules
        )

    def named(self, values):
        return dict(zip(self.names, values * self.units, strict=True))

    def values(self, solution, robust):
        x = cp.Constant(solution.variables["x"] / self.x_unit)
        return self.functions(x, robust).value

    def functions(self, x, robust):
        spread = robust * self.radius * cp.norm(cp.multiply(self.spread, x))
        terms = [
            self.mean @ x + spread,
            cp.norm(self.factor @ x),
            self.score @ x,
            cp.sum_squares(x - self.target),
        ]
        return cp.hstack(terms[: self.k])

    def least(self, objective, robust, bounds=None, caps=None):
        """Return the least objective(f), or None where the plain solve is in any doubt."""
        x = cp.Variable(self.n)
        f, rules = self.functions(x, robust), [cp.sum(x) == 1]
        rules.append(cp.norm(x) <= 1 if self.short else x >= 0)
        for values, limits in ((f, bounds), (self.functions(x, False), caps)):
            if limits is not None:
                rules += [values[i] <= limits[i] for i in np.flatnonzero(np.isfinite(limits))]
        problem = cp.Problem(cp.Minimize(objective(f)), rules)
        with warnings.catch_warnings(action="ignore"):
            try:
                problem.solve("CLARABEL")
            except cp.SolverError:
                return None
        return problem.value if problem.status == cp.OPTIMAL else None

    def step(self, session, caps=None):
        """Take a random step and check it. Return whether the plain solve could judge it."""
        robust = caps is not None
        now = self.values(session.current, robust)
        first, second, *others = self.random.permutation(self.k)
        improving, bounds = np.arange(self.k) == first, now.copy()
        bounds[second] += self.random.choice([0.05, 0.3, np.inf])
        for i in others:
            improving[i] = self.random.random() < 0.4
        classes = {
            name: lrn.Improve() if up else lrn.Keep()
            for name, up in zip(self.names, improving, strict=True)
        }
        limit = self.named(bounds)[self.names[second]]
        classes[self.names[second]] = lrn.WorsenTo(limit) if limit < np.inf else lrn.Free()
        ideal = session.ideal.to_numpy() / self.units
        pull = (session.weights.to_numpy() * self.units)[improving]
        solution = session.classify(classes)
        found = self.values(solution, robust)
        assert (found <= bounds + 1e-5).all()
        assert not robust or (self.values(solution, False) <= caps + 1e-5).all()

        def shortfall(f):
            return cp.max(cp.multiply(pull / pull.max(), (f - ideal)[improving]))

        least = self.least(shortfall, robust, bounds, caps)
        assert least is None or shortfall(found).value < least + 2e-3
        # On a curved front, the tolerance of the plain solve alone buys about its square root.
        best = self.least(cp.sum, robust, found, caps)
        assert best is None or found.sum() < best + 5e-3
        return least is not None

    def walk(self, choices=(0, 0.05, 0.3, np.inf), solver=None):
        session = lrn.Session(self.problem, solver=solver)
        judged = self.step(session)
        anchor, delta = session.current, self.random.choice(choices, self.k)
        caps = self.values(anchor, False) + delta
        first = session.robustify(self.named(delta))
        assert (self.values(first, False) <= caps + 1e-5).all()
        assert self.values(first, True)[0] <= self.values(anchor, True)[0] + 1e-3
        return session, judged + self.step(session, caps)
