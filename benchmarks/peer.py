"""Time `classify` and `alternatives`, checks included, against DESDEO's `solve_sub_problems`.

Run: python benchmarks/peer.py PYTHON

PYTHON is the interpreter of an environment with DESDEO 2 in it (pip install desdeo). The problem
is a made-up LP with four objectives. Each step of one random walk is taken here, and by each of
DESDEO's solvers and ways of writing the problem. The ratio is against the fastest of those that
reach the same objective values at every step.
"""

import argparse
import json
import subprocess
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
import workload
from workload import Assets, timed

import lrnimbus_widgets as lrn

METHODS, SAME = ("NIMBUS", "STOM", "ASF", "GUESS"), 1e-3


class Peer:
    """DESDEO, in a process of its own. It times itself."""

    def __init__(self, process: subprocess.Popen[str], session: lrn.Session, rows: Any) -> None:
        self._process, self._session = process, session
        self.ways = self._ask(rows=rows.tolist(), ideal=[*session.ideal], nadir=[*session.nadir])

    def solve(self, way: str, asked: workload.Request, count: int) -> tuple[float, np.ndarray]:
        reference = -np.where(asked.improving, asked.aims, asked.bounds)
        current = [*self._session.current.nominal]
        return self._ask(way=way, current=current, reference=reference.tolist(), count=count)

    def agrees(self, theirs: Any, ours: list[lrn.Solution]) -> bool:
        found = {name: one.nominal for one in ours for name in one.label.split(", ")}
        pairs = zip(METHODS, theirs, strict=False)
        return bool(theirs) and all(
            (abs(found[name] - values) <= SAME).all() for name, values in pairs
        )

    def _ask(self, **message: Any) -> Any:
        print(json.dumps(message), file=self._process.stdin, flush=True)
        for line in self._process.stdout:
            if line.startswith("answer "):  # solvers print too
                return json.loads(line.removeprefix("answer "))
        raise SystemExit("DESDEO's process ended. Is DESDEO 2 installed in that environment?")


def start(rows: np.ndarray) -> lrn.Session:
    x = cp.Variable(rows.shape[1], nonneg=True, name="x")
    goals = {f"f{i}": lrn.Maximize(row @ x) for i, row in enumerate(rows)}
    return lrn.Session(lrn.Problem(goals, [cp.sum(x) == 1]))


def objectives(assets: Assets) -> np.ndarray:
    """Return four rows to maximise, each with a range of 1, so that the utopian points agree."""
    rows = np.array([assets.typical, -assets.swing, assets.esg, assets.ratio])
    session = start(rows)
    return rows / (session.ideal - session.nadir).to_numpy()[:, None]


def compare(peer: Peer, session: lrn.Session, count: int, steps: int) -> tuple[list, list]:
    random, ours, theirs = np.random.default_rng(0), [], {way: [] for way in peer.ways}
    for _ in range(steps):
        asked = workload.request(session, random)
        answers = {way: peer.solve(way, asked, count) for way in theirs}
        call = session.classify if count == 1 else session.alternatives
        seconds, found = timed(call, asked.classes)
        ours.append(seconds)
        solutions = [found] if count == 1 else found
        theirs = {
            way: [*theirs[way], seconds]
            for way, (seconds, values) in answers.items()
            if peer.agrees(values, solutions)
        }
        if not theirs:
            raise SystemExit(f"The answers differ: {answers} and {solutions}")
        session.select(solutions[0])
    print("  " + "; ".join(f"{way} {np.median(t) * 1e3:.0f} ms" for way, t in theirs.items()))
    return ours, min(theirs.values(), key=np.median)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python")
    parser.add_argument("--steps", type=int, default=21)
    options = parser.parse_args()
    command = [options.python, "-W", "ignore", str(Path(__file__).with_name("peer_process.py"))]
    print(f"{f'median of {options.steps} steps':44}{'ours':>12}{'DESDEO':>13}")
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        for size in (7, 500):
            rows = objectives(Assets(size))
            session = start(rows)
            peer = Peer(process, session, rows)
            for what, count, target in (("classify", 1, 15), ("alternatives", 4, 30)):
                times = compare(peer, session, count, options.steps)
                workload.report(f"{what}, {size} assets", *times, target)


if __name__ == "__main__":
    main()
