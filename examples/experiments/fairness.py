#!/usr/bin/env python3
"""The experiments of section 3.5 of Guo's thesis. docs/papers/guo.md discusses their results."""

import itertools
from collections.abc import Sequence
from functools import partial
from statistics import mean

from experiment import Row, Section, main, solve

Settings = dict[str, float]

# examples/fairness.yaml is the chapter's smaller network; the larger has half the power.
NETWORKS: list[Settings] = [
    {"users.count": 10},
    {
        "users.count": 15,
        "spectrum.max_power_w": 2.47365,
        "spectrum.channels": 7,
        "spectrum.power_levels": 3,
    },
]


def plan(algorithm: str, settings: Settings, seed: int) -> Section:
    section = solve("fairness", "fairness.yaml", algorithm, {**settings, "seed": seed})
    if section["stopped"]:
        raise SystemExit(f"{algorithm} stopped early ({section['stopped']}) on seed {seed}")
    return section


def power_control(layouts: int) -> list[Row]:
    rows: list[Row] = []
    for network, levels in itertools.product(NETWORKS, [1, 3, 10]):
        settings: Settings = {**network, "spectrum.power_levels": levels}
        plans = [plan("exact", settings, seed) for seed in range(1, layouts + 1)]
        rows.append(
            {
                "users": network["users.count"],
                "power_levels": levels,
                "mean served": f"{mean(each['users_served'] for each in plans):.2f}",
                "all served": f"{sum(each['all_served'] for each in plans)}/{layouts}",
            }
        )
    return rows


def servable_seeds(harshest: Settings, layouts: int) -> list[int]:
    seeds = (seed for seed in itertools.count(1) if plan("exact", harshest, seed)["all_served"])
    return list(itertools.islice(seeds, layouts))


def compare(settings: Settings, seeds: list[int]) -> Row:
    """The ratios are of smallest rates; BIPA's to the bound is the chapter's performance ratio."""
    plans = [(plan("bipa", settings, seed), plan("exact", settings, seed)) for seed in seeds]
    to_bound = [bipa["min_rate_bps"] / bipa["relaxation_bps"] for bipa, _ in plans]
    to_best = [bipa["min_rate_bps"] / exact["min_rate_bps"] for bipa, exact in plans]
    return {
        "served": f"{mean(exact['users_served'] for _, exact in plans):.2f}",
        "optimum Mbit/s": mean(exact["min_rate_bps"] for _, exact in plans) / 1e6,
        "BIPA/bound": mean(to_bound),
        "at bound": sum(ratio > 1 - 1e-6 for ratio in to_bound),
        "BIPA/optimum": mean(to_best),
        "worst": min(to_best),
        "at optimum": sum(ratio == 1 for ratio in to_best),
    }


def sweep(
    key: str, ranges: Sequence[Sequence[float]], layouts: int, screens: bool = True
) -> list[Row]:
    """A network keeps its layouts throughout. If it screens them, all their users can be served."""
    rows: list[Row] = []
    for network, values in zip(NETWORKS, ranges):
        harshest = {**network, f"spectrum.{key}": values[0]}
        seeds = servable_seeds(harshest, layouts) if screens else list(range(1, layouts + 1))
        for value in values:
            figures = compare({**network, f"spectrum.{key}": value}, seeds)
            users = network["users.count"]
            rows.append({"users": users, "drawn": seeds[-1], key: f"{value:g}", **figures})
    return rows


if __name__ == "__main__":
    main(
        __doc__,
        {
            "power-control": power_control,
            "channels": partial(sweep, "channels", [[5, 6, 7, 8, 9], [7, 9, 11, 13]]),
            # With so few levels, hardly any layout can be served in full.
            "levels": partial(sweep, "power_levels", [[2, 3, 4, 5]] * 2, screens=False),
            "threshold": partial(sweep, "interference_threshold_w", [[4e-4, 6e-4, 8e-4]] * 2),
        },
        layouts=20,
    )
