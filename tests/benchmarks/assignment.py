"""Race the assignment solver against SciPy on the same matrices, and compare the optima.

Prints a Markdown table of our time and how many times longer SciPy took. Exits with 1 if SciPy
was faster anywhere.
"""

import argparse
import math
import subprocess
import sys
import time
from pathlib import Path
from typing import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

Matrix = NDArray[np.float64]
Random = np.random.Generator
COSTS_PER_BATCH = 200_000  # small matrices are timed many at a time, each a different one
ROUNDS = 5  # the best counts, as in assignment.c


def geometric(random: Random, size: int) -> Matrix:
    gaps = random.random((size, 1, 2)) - random.random((1, size, 2))
    return np.asarray(np.hypot(gaps[..., 0], gaps[..., 1]))


def product(random: Random, size: int) -> Matrix:
    factors = np.arange(1.0, size + 1)
    return np.outer(factors, factors)


def barred(random: Random, size: int, share: float, cost: float) -> Matrix:
    """Uniform costs with a share of them replaced, sparing one full matching."""
    bar = random.random((size, size)) < share
    bar[np.arange(size), random.permutation(size)] = False
    return np.where(bar, cost, random.random((size, size)))


KINDS: dict[str, Callable[[Random, int], Matrix]] = {
    "uniform": lambda random, size: random.random((size, size)),
    "integers 0 to 9": lambda random, size: random.integers(0, 10, (size, size)).astype(float),
    "integers 1 to 100": lambda random, size: random.integers(1, 101, (size, size)).astype(float),
    "all equal": lambda random, size: np.ones((size, size)),
    "geometric": geometric,
    "product i * j": product,
    "wide, n/2 x n": lambda random, size: random.random((size // 2, size)),
    "tall, n x n/2": lambda random, size: random.random((size, size // 2)),
    "80% forbidden": lambda random, size: barred(random, size, 0.8, math.inf),
    "half 1e308": lambda random, size: barred(random, size, 0.5, 1e308),
}


def time_ours(program: Path, batch: list[Matrix]) -> tuple[float, float]:
    command = [str(word) for word in (program, *batch[0].shape, len(batch))]
    done = subprocess.run(command, input=np.stack(batch).tobytes(), capture_output=True, check=True)
    seconds, total = done.stdout.split()
    return float(seconds), float(total)


def time_scipy(batch: list[Matrix]) -> tuple[float, float]:
    start_s = time.process_time()
    answers = [linear_sum_assignment(costs) for costs in batch]
    seconds = (time.process_time() - start_s) / len(batch)
    return seconds, sum(costs[answer].sum() for costs, answer in zip(batch, answers))


def race(program: Path, batch: list[Matrix]) -> tuple[float, float]:
    """Our best time, and SciPy's as a multiple of it."""
    our_s, our_total = time_ours(program, batch)
    their_s, their_total = min(time_scipy(batch) for _ in range(ROUNDS))
    if not math.isclose(our_total, their_total, rel_tol=1e-11):
        sys.exit(f"the optima differ: {our_total} here, {their_total} from SciPy")
    return our_s, their_s / our_s


def describe(seconds: float, ratio: float) -> str:
    amount = f"{seconds * 1e6:.3g} µs" if seconds < 0.999e-3 else f"{seconds * 1e3:.3g} ms"
    return f"{amount} ({ratio:.1f})"


def read_or_library(path: Path) -> Matrix:
    size, *costs = path.read_text().split()
    return np.array(costs, dtype=float).reshape(int(size), int(size))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="OR-Library assignment problems")
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--sizes", type=int, nargs="+", default=[8, 30, 100, 300, 1000])
    options = parser.parse_args()
    program = options.build / "tests/benchmarks/assignment"
    results = []
    print("| Costs |", " | ".join(f"n = {size:,}" for size in options.sizes), "|")
    print("|---" * (len(options.sizes) + 1) + "|")
    for name, make in KINDS.items():
        row = []
        for size in options.sizes:
            random = np.random.default_rng(size)
            count = max(1, COSTS_PER_BATCH // size**2)
            row.append(race(program, [make(random, size) for _ in range(count)]))
        print(f"| {name} |", " | ".join(describe(*result) for result in row), "|", flush=True)
        results += row
    for path in options.files:
        batch = [read_or_library(path)]
        results.append(race(program, batch))
        print(f"{path.name}: optimum {time_ours(program, batch)[1]:g} in {describe(*results[-1])}")
    return int(any(ratio < 1 for _, ratio in results))


if __name__ == "__main__":
    sys.exit(main())
