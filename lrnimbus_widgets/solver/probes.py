"""Decisions of the right size, at which to measure a problem before it is scaled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Equality, Inequality

from ..model import Problem
from ..model.cost import expressions
from ..model.feasible import Domain
from ..model.inputs import Array
from ..model.numeric import Point, dense, frozen, function


@dataclass(frozen=True)
class Probes:
    """Some points, not necessarily feasible, and the size of each variable's entries."""

    points: Sequence[Point]
    sizes: dict[int, float]


def guess(problem: Problem) -> Probes:
    """Read the variables' sizes off the constants that they are compared with."""
    rows = [
        (c.args[0] - c.args[1], "equal" if isinstance(c, Equality) else "below")
        for c in problem.constraints
        if isinstance(c, Equality | Inequality) and c.expr.is_affine()
    ]
    nodes = [frozen(e) for goal in problem.objectives.values() for e in expressions(goal.term)]
    inner = [part for node in (*nodes, *problem.constraints) for part in _inner(node)]
    clues: dict[int, list[tuple[cp.Expression, str]]] = {}
    for expression, kind in (*rows, *((part, "inside") for part in inner)):
        for variable in expression.variables():
            clues.setdefault(variable.id, []).append((expression, kind))

    base = {v.id: np.zeros(v.shape) for v in problem.variables.values()}
    sizes: dict[int, float] = {}
    for _ in range(2):  # the second round sizes a variable by those that it is tied to
        for domain in problem._domains:
            key = domain.variable.id
            if key not in sizes and (size := _size(key, clues.get(key, [])[:20], base, domain)):
                sizes[key] = size
        base = {key: np.full(value.shape, sizes.get(key, 0.0)) for key, value in base.items()}
    sizes = {key: sizes.get(key, 1.0) for key in base}
    random = np.random.default_rng(0)
    points = [
        {
            (v := domain.variable).id: np.clip(
                share * sizes[v.id] * random.uniform(0.5, 1.5, v.shape), domain.lower, domain.upper
            )
            for domain in problem._domains
        }
        for share in (1.0, 1.0, 0.1, -0.5)
    ]
    return Probes([_nonzero(point, sizes, random) for point in points], sizes)


def around(points: Sequence[Point], before: Probes) -> Probes:
    """Return solved points with two more beside them, where nothing is zero by coincidence."""
    random = np.random.default_rng(0)
    sizes: dict[int, float] = {}
    extra: list[dict[int, Array]] = [{}, {}]
    for key, old in before.sizes.items():
        values = np.array([point[key] for point in points])
        largest, spread = float(abs(values).max()), float(np.ptp(values, axis=0).mean())
        sizes[key] = largest if largest > 1e-6 * old else old
        step = spread if spread > 1e-7 * sizes[key] else sizes[key] / values[0].size
        for point in extra:
            point[key] = values.mean(axis=0) + step * random.uniform(0.1, 0.5, values[0].shape)
    return Probes([*points, *extra], sizes)


def _nonzero(point: Point, sizes: dict[int, float], random: np.random.Generator) -> Point:
    """Keep a point off its bounds, where 1/x and log x have no value."""
    return {k: v + 0.02 * sizes[k] * random.uniform(0.5, 1, v.shape) for k, v in point.items()}


def _inner(node: cp.Expression) -> Iterator[cp.Expression]:
    """Yield the affine arguments of the nonlinear atoms."""
    plain = isinstance(node, cp.Constraint) or node.is_affine()
    for argument in node.args:
        if not argument.is_affine():
            yield from _inner(argument)
        elif not plain and not node.is_atom_affine() and argument.variables():
            yield argument


def _size(key: int, clues: list[tuple[cp.Expression, str]], base: Point, domain: Domain) -> float:
    """Return the size at which a variable outweighs the constants beside it, or 0."""
    lower, upper = np.ravel(domain.lower), np.ravel(domain.upper)
    found = {
        "forced": [lower[lower > 0], -upper[upper < 0]],
        "below": [-lower[lower < 0], upper[upper > 0]],
        "inside": [np.empty(0)],
    }
    for expression, kind in clues:
        value = function(expression)
        constant = dense(value(base)).ravel()
        # A long step, so that a small coefficient is not lost beside a large constant.
        moved = value({**base, key: np.full(base[key].shape, 2.0**60)})
        slope = abs(dense(moved).ravel() - constant) / 2.0**60
        ratio = np.divide(abs(constant), slope, out=np.zeros_like(slope), where=slope > 0)
        forced = np.full(len(ratio), kind == "equal") | ((constant > 0) & (kind == "below"))
        found["forced"].append(ratio[forced])
        found["inside" if kind == "inside" else "below"].append(ratio[~forced])
    typical = {}
    for kind, parts in found.items():
        ratios = np.concatenate(parts)
        if (ratios := ratios[(ratios > 0) & np.isfinite(ratios)]).size:
            typical[kind] = float(np.median(ratios))
    forced_size, loose = typical.pop("forced", 0.0), min(typical.values(), default=0.0)
    # A limit that is met at zero may be a mere "large number", and a forced one a mere "not zero".
    return forced_size if forced_size > 1e-6 * loose else loose
