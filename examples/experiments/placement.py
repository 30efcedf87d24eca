#!/usr/bin/env python3
"""The experiments of section 6 of Lin et al. docs/papers/lin.md discusses their results."""

import itertools
import json
import math
import random
import subprocess
import sys
from statistics import mean

from experiment import PROGRAM, Row, Section, main

# Subscribers and candidate sites, as in the paper's table 2.
SCENARIOS = {"I": (22, 40), "II": (40, 60), "III": (65, 100)}


def layout(seed: int, subscribers: int, candidates: int) -> Section:
    """The paper's powers and band, in a cell of 1 km whose edge hears the station at 0 dB."""
    draw = random.Random(seed).random

    def place(name: str, inner: float) -> Section:
        angle, radius_m = draw() * math.tau, 1000 * math.sqrt(
            inner**2 + draw() * (1 - inner**2)
        )
        x_m, y_m = radius_m * math.cos(angle), radius_m * math.sin(angle)
        return {"id": name, "x_m": round(x_m, 2), "y_m": round(y_m, 2)}

    def subscriber(name: str) -> Section:
        demand_bps = round((50e3 + 350e3 * draw()) * min(1, 65 / subscribers))
        return {**place(name, 0.3), "demand_bps": demand_bps}

    return {
        "relays": 12,
        "bandwidth_hz": 20e6,
        "station_power_w": 1,
        "relay_power_w": 0.5,
        "noise_w": 1e-9,
        "path_loss_exponent": 3,
        "station": {"x_m": 0, "y_m": 0},
        "candidates": [place(f"c{i}", 0.1) for i in range(candidates)],
        "subscribers": [subscriber(f"s{i}") for i in range(subscribers)],
    }


def solve(placement: Section, *options: str) -> Section:
    """Where the demand is not met, the capacity is None."""
    command = [str(PROGRAM), "solve", "relays", "-", "--json", *options]
    scenario = json.dumps({"format": 1, "placement": placement})
    if not PROGRAM.exists():
        sys.exit(f"there is no {PROGRAM}; run ./build.sh first")
    done = subprocess.run(command, input=scenario, capture_output=True, encoding="utf-8")
    if done.returncode not in (0, 1):
        sys.exit(done.stderr.strip())
    section: Section = json.loads(done.stdout)["placement"]
    return section


def gain(_: int) -> list[Row]:
    """Figure 3: the gain in rate by the relay's place, for a subscriber at (1, 0)."""
    cell: Section = {**layout(1, 1, 1), "relays": 1}
    cell["subscribers"] = [{"id": "s", "x_m": 1000, "y_m": 0, "demand_bps": 0}]

    def ratio(x: float, y: float) -> float:
        plan = solve({**cell, "candidates": [{"id": "c", "x_m": 1000 * x, "y_m": 1000 * y}]})
        rates = plan["subscribers"][0]["bps_per_hz"]
        return float(rates["cooperative"] / rates["direct"])

    across = [0, 0.2, 0.4, 0.5, 0.6, 0.8, 1, 1.2]
    return [{"y": y, **{f"x = {x}": ratio(x, y) for x in across}} for y in (0.6, 0.4, 0.2, 0.0)]


def capacity(layouts: int) -> list[Row]:
    """Figure 5, in Mbit/s. A plan that misses the demand counts as 0, and has no gap."""
    rows: list[Row] = []
    for (name, size), relays in itertools.product(SCENARIOS.items(), [4, 8, 12, 16]):
        cells = [{**layout(seed, *size), "relays": relays} for seed in range(1, layouts + 1)]
        exact = [solve(cell) for cell in cells]
        heuristic = [solve(cell, "--algorithm", "heuristic") for cell in cells]
        plain = [
            solve({**c, "relaying": "non-cooperative"}, "--algorithm", "heuristic") for c in cells
        ]
        gaps = [
            100 * (1 - quick["capacity_bps"] / best["capacity_bps"])
            for quick, best in zip(heuristic, exact)
            if quick["feasible"]
        ]
        rows.append(
            {
                "scenario": name,
                "relays": relays,
                "bound": mean(plan["upper_bound_bps"] / 1e6 for plan in exact),
                "exact": mean((plan["capacity_bps"] or 0) / 1e6 for plan in exact),
                "heuristic": mean((plan["capacity_bps"] or 0) / 1e6 for plan in heuristic),
                "mean gap %": f"{mean(gaps):.1f}" if gaps else "",
                "worst gap %": f"{max(gaps):.1f}" if gaps else "",
                "non-cooperative bound": mean(plan["upper_bound_bps"] / 1e6 for plan in plain),
            }
        )
    return rows


def rates(layouts: int) -> list[Row]:
    """Figure 6: subscribers' gains over direct transmission, with 12 relays."""
    rows: list[Row] = []
    for name, relaying in itertools.product(SCENARIOS, ["cooperative", "non-cooperative"]):
        cells = [layout(seed, *SCENARIOS[name]) for seed in range(1, layouts + 1)]
        gains = [
            100
            * (each["bps_per_hz"][relaying.replace("-", "_")] / each["bps_per_hz"]["direct"] - 1)
            for cell in cells
            for each in solve({**cell, "relaying": relaying})["subscribers"]
        ]
        figures = {"least %": min(gains), "mean %": mean(gains), "most %": max(gains)}
        figures["better off %"] = 100 * mean(each > 0 for each in gains)
        rows.append(
            {"scenario": name, "relaying": relaying, **{k: round(v) for k, v in figures.items()}}
        )
    return rows


if __name__ == "__main__":
    main(__doc__, {"gain": gain, "capacity": capacity, "rates": rates}, layouts=20)
