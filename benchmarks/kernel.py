"""Weigh one visitor's kernel over 200 steps on the paper's case, and time those steps.

Run: python benchmarks/kernel.py

A step is two slider moves and Solve. Step 11 is Make robust, so that both phases are in memory
from then on. The visitor speaks the page's protocol, with no browser.
"""

import random
import statistics
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import serving
from deciders import Decider

STEPS, ROBUST_STEP, EVERY = 200, 11, 20


def main() -> None:
    rng, sizes, times = random.Random(0), [], []
    with serving.lrnimbus() as server, Decider(server) as visitor:
        visitor.arrive()
        (kernel,) = server.kernels()
        print(f"On opening: {kernel.memory_info().rss / 1e6:.1f} MB")
        print("Step  Resident MB  Unshared MB  Median Solve, ms")
        for step in range(1, STEPS + 1):
            if step == ROBUST_STEP:
                visitor.use("Make robust", "click")
            else:
                times.append(visitor.classify(rng)[1])
            assert visitor.steps() == step, f"step {step} was lost: {visitor.text()}"
            if step % EVERY == 0:
                memory = kernel.memory_full_info()
                sizes.append(memory.rss / 1e6)
                median, times = 1000 * statistics.median(times), []
                print(f"{step:4} {sizes[-1]:12.1f} {memory.uss / 1e6:12.1f} {median:17.0f}")
    growth = 1000 * (sizes[-1] - sizes[0]) / (STEPS - EVERY)
    print(f"Largest: {max(sizes):.0f} MB (target: 200). From step {EVERY}: {growth:.0f} kB a step.")


if __name__ == "__main__":
    main()
