#!/usr/bin/env python3
"""The experiments of section 4.5 of Guo's thesis. docs/papers/guo.md discusses their results."""

import itertools
from statistics import mean

from experiment import Row, Section, main, solve

SETUPS = ["corner-even", "corner-random", "corners-even", "corners-random"]
ALGORITHMS = ["circle", "tvsc", "search", "exact"]


def reliefs(setup: str, algorithm: str, layouts: int, **keys: float) -> list[Section]:
    """A whole relief for each seed. The seed draws the indices, and times long walks."""
    settings = {f"disaster.{key}": value for key, value in keys.items()}
    return [
        solve("cover", f"disaster/{setup}.yaml", algorithm, {**settings, "seed": seed})
        for seed in range(1, layouts + 1)
    ]


def mean_in_round(runs: list[Section], number: int, key: str) -> str:
    """A relief that is over counts as 0."""
    total = sum(run["rounds"][number][key] for run in runs if number < len(run["rounds"]))
    return f"{total / len(runs):.1f}"


def over_time(layouts: int) -> list[Row]:
    """Figures 4.7 to 4.10."""
    rows: list[Row] = []
    for setup in SETUPS:
        runs = {name: reliefs(setup, name, layouts) for name in ALGORITHMS}
        for number in range(max(len(run["rounds"]) for run in runs["exact"])):
            busy = mean_in_round(runs["exact"], number, "busy_squares")
            relays = {name: mean_in_round(runs[name], number, "relays") for name in ALGORITHMS}
            rows.append({"set-up": setup, "round": number, "busy squares": busy, **relays})
    return rows


def against_range(layouts: int) -> list[Row]:
    """Figures 4.11 to 4.14."""
    rows: list[Row] = []
    for setup, range_m in itertools.product(SETUPS, [150, 170, 190, 210, 230, 250]):
        runs = {name: reliefs(setup, name, layouts, range_m=range_m) for name in ALGORITHMS}
        relays = {name: f"{mean(run['mean_relays'] for run in runs[name]):.2f}" for name in runs}
        rows.append({"set-up": setup, "range_m": range_m, **relays})
    return rows


def against_responders(layouts: int) -> list[Row]:
    """Figures 4.5 and 4.6."""
    rows: list[Row] = []
    for setup, count in itertools.product(SETUPS, [40, 100, 160, 280, 400]):
        runs = [run["rounds"] for run in reliefs(setup, "tvsc", layouts, responders=count)]
        busy = mean(mean(each["busy_squares"] for each in run) for run in runs)
        figures = {"rounds": f"{mean(map(len, runs)):.1f}", "busy squares": f"{busy:.1f}"}
        rows.append({"set-up": setup, "responders": count, **figures})
    return rows


if __name__ == "__main__":
    main(
        __doc__,
        {"time": over_time, "range": against_range, "responders": against_responders},
        layouts=10,
    )
