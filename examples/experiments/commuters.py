#!/usr/bin/env python3
"""Print a trace of people who go back and forth through a town of irregular blocks."""

import argparse
import math
import random
from collections.abc import Iterator

Point = tuple[float, float]
Corner = tuple[int, int]
BLOCKS = 16


def route(start: Corner, end: Corner, taste: random.Random) -> Iterator[Corner]:
    """A shortest way along the streets, mostly straight on at each corner."""
    here, axis = list(start), taste.randrange(2)
    while tuple(here) != end:
        if here[axis] == end[axis] or (taste.random() < 0.25 and here[1 - axis] != end[1 - axis]):
            axis = 1 - axis
        here[axis] += 1 if end[axis] > here[axis] else -1
        yield here[0], here[1]


def seconds(town: dict[Corner, Point], speed_mps: float, rng: random.Random) -> Iterator[Point]:
    """Where one person is at each second: three haunts, the odd errand, and waits at corners."""
    haunts = rng.sample(sorted(town), 3)
    habit, here = rng.random(), haunts[0]
    while True:
        goal = rng.choice(haunts if rng.random() < 0.75 else sorted(town))
        for corner in route(here, goal, random.Random(f"{habit}{here}{goal}")):
            (x0, y0), (x1, y1), here = town[here], town[corner], corner
            steps = math.ceil(math.hypot(x1 - x0, y1 - y0) / speed_mps / rng.uniform(0.8, 1.2))
            for step in range(1, steps + 1):
                yield x0 + (x1 - x0) * step / steps, y0 + (y1 - y0) * step / steps
            yield from [(x1, y1)] * (rng.randrange(40) if rng.random() < 0.2 else 0)
        yield from [town[here]] * rng.randrange(300)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=3)
    parser.add_argument("--fixes", type=int, default=400, help="of each user")
    parser.add_argument("--interval-s", type=int, default=15)
    parser.add_argument("--speed-mps", type=float, default=10)
    parser.add_argument("--noise-m", type=float, default=3)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    town = {
        (i, j): (230 * i + 70 * j + rng.gauss(0, 35), 230 * j - 70 * i + rng.gauss(0, 35))
        for i in range(BLOCKS)
        for j in range(BLOCKS)
    }
    print("user,time_s,x_m,y_m")
    for user in range(options.users):
        path = seconds(town, options.speed_mps, rng)
        for time_s, place in zip(range(options.fixes * options.interval_s), path):
            if time_s % options.interval_s == 0:
                x_m, y_m = (rng.gauss(value, options.noise_m) for value in place)
                print(f"u{user + 1},{time_s},{x_m:.1f},{y_m:.1f}")


if __name__ == "__main__":
    main()
