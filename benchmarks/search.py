"""How good a simulation's searches are, and how many runs they need.

    python benchmarks/search.py [--seeds 20] [--first 0] [--fresh 3000000] [PROBLEM ...]

Each session takes ten random classifications. A step's error is how much its achievement value
exceeds the best that any reference decision has within the same limits, as a share of the ranges.

Each solve is also given to a fresh ``differential_evolution`` with SciPy's defaults, which stops
when its population agrees to 0.1 %, for as many seeds as fit into ``--fresh`` runs. While it misses
more solves than we do and needs less than five times our runs, its population is doubled.
"""

import argparse
import time
from dataclasses import dataclass
from itertools import pairwise

import moocore
import numpy as np
from scipy.optimize import differential_evolution
from search_problems import PROBLEMS, costs

import lrnimbus_widgets as lrn

STEPS = 10


@dataclass
class Solve:
    """Minimise max pull (f − aim), for f within ``bounds`` and nominal f within ``caps``."""

    row: int
    pull: np.ndarray
    aim: np.ndarray
    bounds: np.ndarray
    caps: np.ndarray
    found: np.ndarray

    def value(self, table):
        """The achievement value of each decision, or over 1000 if it breaks a limit."""
        slack = 1e-7 * (1 + abs(self.aim))
        excess = np.maximum(table[self.row] - self.bounds, table[0] - self.caps) - slack
        excess = np.maximum(excess, 0).sum(axis=1)
        counted = self.pull > 0
        value = (self.pull * (table[self.row] - self.aim))[:, counted].max(axis=1)
        return np.where(excess > 0, 1000 + excess, value)

    def error(self, reference, found=None):
        found = self.found if found is None else found
        own = self.value(found[:, None])[0]
        # Only reference decisions that do better in every term need a closer look.
        better = np.arange(reference.shape[1])
        for i in np.flatnonzero(self.pull):
            better = better[reference[self.row, better, i] < self.aim[i] + own / self.pull[i]]
        return own - self.value(reference[:, better]).min(initial=own)


def classes(session, random):
    """Improve one objective that can improve, and let another worsen."""
    phase, problem = session.current_phase, session.problem
    now, span = phase.values(session.current), phase.span
    room = (now - phase.ideal) / span
    up = random.choice(np.flatnonzero(room >= min(0.05, room.max())))
    down = random.choice(np.flatnonzero(np.arange(len(now)) != up))
    chosen = {}
    for i, name in enumerate(problem.names):
        level = problem.signed(i, now[i] - random.uniform(0.3, 0.9) * room[i] * span[i])
        bound = problem.signed(i, now[i] + random.uniform(0.05, 0.4) * span[i])
        better = [lrn.Improve()] + [lrn.ImproveTo(level)] * int(room[i] > 0.01)
        worse = [lrn.WorsenTo(bound), lrn.WorsenTo(bound), lrn.Free()]
        options = better if i == up else worse if i == down else [*better, *worse, lrn.Keep()]
        chosen[name] = options[random.integers(len(options))]
    return chosen


def ideals(session):
    phase = session.current_phase
    row, axes = int(session.phase == "robust"), np.diag(1 / phase.span)
    pairs = zip(axes, phase.corners, strict=True)
    return [Solve(row, a, phase.ideal, phase.free, phase.caps, c.costs) for a, c in pairs]


def steer(model, seed):
    """Take a session through its steps. Return its ideals and its steps, and its runs."""
    session, random = lrn.Session(model), np.random.default_rng(seed)
    ends, phase = ideals(session), session.current_phase
    aim = (phase.ideal + phase.nadir) / 2
    pull = phase.weights
    steps = [Solve(0, pull, aim, phase.free, phase.caps, session.current.costs)]
    for step in range(STEPS):
        if step == STEPS // 2 and model.sets and model.sets[0].listed is not None:
            session.robustify(dict(zip(model.names, 0.2 * phase.span, strict=True)))
            ends += ideals(session)
        phase, chosen = session.current_phase, classes(session, random)
        asked = session.classification(chosen)
        aim = np.where(np.isfinite(asked.levels), asked.levels, phase.ideal)
        row, pull = int(session.phase == "robust"), asked.improving * phase.weights
        found = session.classify(chosen).costs
        steps.append(Solve(row, pull, aim, asked.bounds, phase.caps, found))
    return ends, steps, len(session.phases.nominal.engine.runs())


def afresh(model, solve, population, random):
    """Return the costs that a fresh evolution finds, and its runs."""
    bounds, runs = model.simulator.bounds, 0

    def value(x):
        nonlocal runs
        runs += x.shape[1] * (len(model.sets[0].listed) if solve.row else 1)
        return solve.value(costs(model, x.T))

    best = differential_evolution(
        value,
        np.column_stack([bounds.lower, bounds.upper]),
        popsize=population,
        tol=0,
        atol=1e-3,
        polish=False,
        updating="deferred",
        vectorized=True,
        rng=random,
    )
    return np.array(costs(model, best.x[None]))[:, 0], runs


def misses(ends, steps):
    """Count the ideals with an error over 0.1 %, and the steps with one over 0.5 %."""
    return sum(error > 1e-3 for error in ends) + sum(error > 5e-3 for error in steps)


def compare(build, sessions, reference, most_runs):
    """Print how fresh evolutions fare on the solves of some sessions."""
    population = 15  # for each variable, which is SciPy's default
    while True:
        runs = our_runs = missed = our_missed = seeds = 0
        for seed, (ends, steps, count) in sessions.items():
            if runs >= most_runs:
                break
            model, solves, random = build(seed=seed), ends + steps, np.random.default_rng(seed)
            found, counts = zip(
                *(afresh(model, s, population, random) for s in solves), strict=True
            )
            errors = [solve.error(reference, f) for solve, f in zip(solves, found, strict=True)]
            # A step that finds nothing better stays where it was, and that costs no run.
            stays = [np.inf] + [step.error(reference, old.found) for old, step in pairwise(steps)]
            missed += misses(errors[: len(ends)], np.minimum(errors[len(ends) :], stays))
            our_missed += misses(*([s.error(reference) for s in each] for each in (ends, steps)))
            runs, our_runs, seeds = runs + sum(counts), our_runs + count, seeds + 1
        print(
            f"{'':8} afresh with {population} a variable, on {seeds} seeds: {runs / seeds:,.0f} "
            f"runs, {runs / our_runs:.1f}×; it missed {missed}, and we {our_missed}",
            flush=True,
        )
        if missed <= our_missed or runs >= 5 * our_runs:
            return
        population *= 2


def measure(name, seeds, fresh):
    build, decisions = PROBLEMS[name]
    model = build(seed=0)
    reference = np.array(costs(model, decisions()))
    if not model.sets or model.sets[0].listed is None:  # Otherwise robust steps need the others.
        reference = reference[:, moocore.is_nondominated(reference[0])]
    start = time.process_time()
    sessions = {seed: steer(build(seed=seed), seed) for seed in seeds}
    seconds = (time.process_time() - start) / len(seeds)
    ends, steps = ([solve for each in sessions.values() for solve in each[i]] for i in (0, 1))
    runs = np.mean([count for *_, count in sessions.values()])
    print(
        f"{name:8} ideal {_largest([solve.error(reference) for solve in ends], 1e-3)}, "
        f"step {_largest([solve.error(reference) for solve in steps], 5e-3)}, "
        f"{runs:,.0f} runs and {seconds:.1f} s a session; "
        f"{reference.shape[1]:,} reference points",
        flush=True,
    )
    if fresh:
        compare(build, sessions, reference, fresh)


def _largest(errors, limit):
    return f"{max(errors):.3%} ({sum(error > limit for error in errors)} of {len(errors)} missed)"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS))
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--fresh", type=int, default=3_000_000)
    options = parser.parse_args()
    for problem in options.problems:
        measure(problem, range(options.first, options.first + options.seeds), options.fresh)
