"""Measure how time and memory grow from 500 to 5,000 made-up assets, on problem (28).

Run: python benchmarks/growth.py

Each measurement has a new process, which first solves a small problem to load the libraries.
"""

import argparse
import multiprocessing
import resource
import sys

import numpy as np
import workload
from workload import Assets, timed

import lrnimbus_widgets as lrn

SIZES, TARGET, MOST_MB = (500, 5000), 12, 1000
ROWS = ("Session, ms", "robustify, ms", "a step, ms", "peak memory added, MB", "peak memory, MB")


def peak() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def walk(size: int) -> list[float]:
    assets, random = Assets(size), np.random.default_rng(0)
    building, session = timed(lambda: lrn.Session(assets.boxed()))
    robust = timed(session.robustify, workload.tolerances(session))[0]
    steps = [
        timed(session.classify, workload.request(session, random).classes)[0] for _ in range(21)
    ]
    return [1e3 * seconds for seconds in (building, robust, np.median(steps))]


def measure(size: int) -> list[float]:
    walk(7)
    before = peak()
    return [*walk(size), peak() - before, peak()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        found = pool.map(measure, SIZES * repeats, chunksize=1)
    small, large = np.median(np.reshape(found, (repeats, len(SIZES), -1)), axis=0)
    print(f"{f'median of {repeats}':24}{SIZES[0]:10,}{SIZES[1]:10,}")
    for row, one, other in zip(ROWS, small, large, strict=True):
        verdict = "meets" if other <= TARGET * one else "MISSES"
        print(f"{row:24}{one:10.1f}{other:10.1f}{other / one:7.1f}×  {verdict} {TARGET}×")
    print(f"The peak is {'under' if large[-1] < MOST_MB else 'OVER'} {MOST_MB:,} MB.")


if __name__ == "__main__":
    main()
