"""Published test problems as simulations, each with decisions that cover its front densely."""

from functools import cache

import numpy as np
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy.optimize import differential_evolution

import lrnimbus_widgets as lrn


def truss(x, xi):
    """RE21."""
    a, b, c, d = x
    root = np.sqrt(2)
    return 200 * (2 * a + root * b + np.sqrt(c) + d), 0.02 * (1 / a + root / b - root / c + 1 / d)


def injector(x, xi):
    """RE37."""
    a, h, o, t = x
    f1 = 0.692 + 0.477 * a - 0.687 * h - 0.08 * o - 0.065 * t - 0.167 * a * a - 0.0129 * a * h
    f1 += 0.0796 * h * h - 0.0634 * a * o - 0.0257 * h * o + 0.0877 * o * o - 0.0521 * a * t
    f1 += 0.00156 * h * t + 0.00198 * o * t + 0.0184 * t * t
    f2 = 0.153 - 0.322 * a + 0.396 * h + 0.424 * o + 0.0226 * t + 0.175 * a * a + 0.0185 * a * h
    f2 += -0.0701 * h * h - 0.251 * a * o + 0.179 * h * o + 0.015 * o * o + 0.0134 * a * t
    f2 += 0.0296 * h * t + 0.0752 * o * t + 0.0192 * t * t
    f3 = 0.37 - 0.205 * a + 0.0307 * h + 0.108 * o + 1.019 * t - 0.135 * a * a + 0.0141 * a * h
    f3 += 0.0998 * h * h + 0.208 * a * o - 0.0301 * h * o - 0.226 * o * o + 0.353 * a * t
    f3 += -0.0497 * o * t - 0.423 * t * t + 0.202 * a * a * h - 0.281 * a * a * o
    f3 += -0.342 * a * h * h - 0.245 * h * h * o + 0.281 * h * o * o - 0.184 * a * t * t
    return f1, f2, f3 - 0.281 * a * h * o


def zdt(number):
    def model(x, xi):
        g = 1 + 9 * x[1:].mean(axis=0)
        ratio = x[0] / g
        wave = ratio * np.sin(10 * np.pi * x[0]) * (number == 3)
        return x[0], g * (1 - (ratio**2 if number == 2 else np.sqrt(ratio)) - wave)

    return model


def dtlz2(x, xi):
    radius = 1 + ((x[2:] - 0.5) ** 2).sum(axis=0)
    up, around = x[:2] * np.pi / 2
    flat = radius * np.cos(up)
    return flat * np.cos(around), flat * np.sin(around), radius * np.sin(up)


def kursawe(x, xi):
    return (
        (-10 * np.exp(-0.2 * np.hypot(x[:-1], x[1:]))).sum(axis=0),
        (abs(x) ** 0.8 + 5 * np.sin(x**3)).sum(axis=0),
    )


def minimised(function, lower, upper, count):
    names = [f"f{i + 1}" for i in range(count)]

    def model(x, xi):
        return dict(zip(names, function(x, xi), strict=True))

    return lambda seed: lrn.Simulation(
        model, lower, upper, minimize=names, vectorized=True, seed=seed
    )


def grid(*axes):
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(axes))


def even(low, high, count, size=1):
    return [np.linspace(low, high, count)] * size


@cache
def lake_decisions():
    """The lake's front has no formula, so the best of 1,232,000 runs stand in for it.

    They come from long evolutions on 24 achievement functions, and from four of pymoo's GDE3.
    """
    lake, random, tried = lrn.examples.lake(), np.random.default_rng(0), []
    bounds = lake.simulator.bounds
    ideal, ranges = np.array([0.1, -1.74, -1, -1]), np.array([2.2, 1.5, 0.1, 0.95])
    for pull in (*np.eye(4), *random.dirichlet(np.full(4, 0.7), 20)):

        def achievement(x, pull=pull):
            tried.append(x.T.copy())
            gaps = (costs(lake, x.T)[0] - ideal) / ranges
            return (pull / pull.max() * gaps).max(axis=1) + 1e-4 * gaps.sum(axis=1)

        differential_evolution(
            achievement,
            np.column_stack([bounds.lower, bounds.upper]),
            maxiter=200,
            tol=0,
            polish=False,
            updating="deferred",
            vectorized=True,
            rng=random,
        )

    class Lake(Problem):
        def _evaluate(self, x, out):
            tried.append(x.copy())
            out["F"] = costs(lake, x)[0]

    for seed in range(4):
        problem = Lake(n_var=6, n_obj=4, xl=bounds.lower, xu=bounds.upper)
        minimize(problem, GDE3(400, CR=0.9, F=(0, 0.7)), ("n_eval", 200_000), seed=seed)
    return np.vstack(tried)


def costs(model, decisions):
    """Return the nominal costs of some decisions, and their worst in any listed scenario."""
    simulator, tables = model.simulator, []
    listed = model.sets[0].listed if model.sets else None
    for scenario in (simulator.nominal, *(() if listed is None else listed)):
        rows = []
        for x in np.array_split(decisions, 1 + len(decisions) // 2000):
            outputs = simulator.function(x.T, np.tile(scenario[:, None], len(x)))
            rows.append(np.column_stack([outputs[name] for name in model.names]) * model.signs)
        tables.append(np.vstack(rows))
    return tables[0], np.max(tables, axis=0)


def _zdt_decisions():
    return grid(np.linspace(0, 1, 20_001) ** 2, *[[0.0]] * 29)


ROOT = np.sqrt(2)
# Name → the problem for a seed, and the reference decisions.
PROBLEMS = {
    "river": (lrn.examples.river, lambda: grid(*even(0.3, 1, 701, 2))),
    "river6": (lrn.examples.river_scenarios, lambda: grid(*even(0.3, 1, 701, 2))),
    "RE34": (lrn.examples.crashworthiness, lambda: grid(*even(1, 3, 15, 5))),
    "RE21": (
        minimised(truss, [1, ROOT, ROOT, 1], [3] * 4, 2),
        lambda: grid(*even(1, 3, 81), *even(ROOT, 3, 81), [ROOT], *even(1, 3, 81)),
    ),
    "RE37": (minimised(injector, [0] * 4, [1] * 4, 3), lambda: grid(*even(0, 1, 29, 4))),
    **{f"ZDT{k}": (minimised(zdt(k), [0] * 30, [1] * 30, 2), _zdt_decisions) for k in (1, 2, 3)},
    "DTLZ2": (
        minimised(dtlz2, [0] * 12, [1] * 12, 3),
        lambda: grid(*even(0, 1, 601, 2), *[[0.5]] * 10),
    ),
    "Kursawe": (
        minimised(kursawe, [-5] * 3, [5] * 3, 2),
        lambda: grid(*[np.r_[np.linspace(-1.6, -0.5, 89), np.linspace(-0.45, 0, 10)]] * 3),
    ),
    "lake": (lrn.examples.lake, lake_decisions),
}
