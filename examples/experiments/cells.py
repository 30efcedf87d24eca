#!/usr/bin/env python3
"""Repeat an experiment of chapter 5 of Guo's thesis, or measure what an interference margin buys.
Throughput is in Mbit/s, as a mean over random layouts of the users."""

import sys
from collections.abc import Mapping, Sequence
from functools import partial
from statistics import fmean

from experiment import Row, Section, main, solve

ALGORITHMS = ["exact", "cooperative", "greedy", "two-phase", "diga", "mipa"]


def plans(example: str, algorithm: str, keys: Mapping[str, object], layouts: int) -> list[Section]:
    seeds = range(1, layouts + 1)
    return [solve("cells", example, algorithm, {**keys, "seed": seed}) for seed in seeds]


def mean_mbps(results: list[Section], key: str = "throughput_bps") -> float:
    return fmean(result[key] for result in results) / 1e6


def compare(key: str, values: Sequence[float], layouts: int) -> list[Row]:
    rows: list[Row] = []
    for value in values:
        results = {name: plans("thesis.yaml", name, {key: value}, layouts) for name in ALGORITHMS}
        if not all(result["optimal"] for result in results["exact"]):
            print(f"at {key}={value}, exact did not prove every optimum", file=sys.stderr)
        rows.append({key: f"{value:g}", **{name: mean_mbps(results[name]) for name in results}})
    return rows


def margin(layouts: int) -> list[Row]:
    rows: list[Row] = []
    for margin_db in (0, 1, 3, 6, 10):
        keys = {"spectrum.interference_margin_db": margin_db}
        results = plans("dense.yaml", "cooperative", keys, layouts)
        slowest = [min(link["sinr_rate_bps"] for link in result["links"]) for result in results]
        rows.append(
            {
                "margin dB": margin_db,
                "planned": mean_mbps(results),
                "true SINR": mean_mbps(results, "sinr_throughput_bps"),
                "slowest link": fmean(slowest) / 1e6,
                "users served": round(fmean(result["users_served"] for result in results)),
            }
        )
    return rows


EXPERIMENTS = {  # by the number of the thesis's figure
    "5.3": partial(compare, "spectrum.receive_threshold_w", [2e-11, 5e-11, 1e-10, 2e-10, 5e-10]),
    "5.4": partial(compare, "spectrum.interference_threshold_w", [5e-12, 1e-11, 2e-11, 5e-11]),
    "5.5": partial(compare, "users.count", [5, 10, 20, 30, 40]),
    "5.6": partial(compare, "spectrum.power_levels", [1, 2, 5, 10, 20]),
}

if __name__ == "__main__":
    main(__doc__, {**EXPERIMENTS, "margin": margin}, layouts=100)
