#!/usr/bin/env python3
"""Time solve routes, schedule and multipath on random meshes: backhaul.py [--nodes N] [RUN...]"""

import argparse
import json
import os
import resource
import subprocess
import tempfile
from pathlib import Path
from typing import Any

BUILD = Path(os.environ.get("CELLWEAVE_BUILD", Path(__file__).resolve().parents[2] / "build"))
RUNS = [
    "routes:mcfi",
    "routes:mcfi:objective=sum:demand_bps=1e6",
    "routes:mcfi-single",
    "routes:mcf-ropt",
    "multipath:ri3m",
    "multipath:ri3m:channels=12",
    "schedule:sm-tss",
]

# The side of the square that each node has, and the shares of gateways and users.
KINDS = {
    "dense": (100, 0, 0),
    "mesh": (300, 0, 0),
    "sparse": (500, 0, 0),
    "gateways": (400, 0.05, 0),
    "cells": (400, 0.2, 0),
    "users": (250, 0.02, 0.7),
}


def scenario(kind: str, nodes: int) -> dict[str, Any]:
    spacing_m, gateway_share, user_share = KINDS[kind]
    area = {"generate": "uniform", "width_m": round(spacing_m * nodes**0.5)}
    gateways, users = max(round(nodes * gateway_share) - 1, 0), round(nodes * user_share)
    middle_m = spacing_m * nodes**0.5 / 2
    return {
        "nodes": [
            {"id": "middle", "x_m": middle_m, "y_m": middle_m, "roles": ["gateway"]},
            {**area, "count": gateways, "prefix": "g", "roles": ["gateway"]},
            {**area, "count": nodes - 1 - gateways - users, "roles": ["relay"]},
        ],
        "mobility": {"model": "random-waypoint", "count": users, "pause_s": 1e6} if users else None,
        "duration_s": 1,
    }


def measure(path: Path, run: str, seed: int) -> tuple[float, float, bool]:
    """Return the CPU time, the gap to the bound, and whether it stopped at a limit."""
    problem, algorithm, *settings = run.split(":")
    command = [str(BUILD / "cellweave"), "solve", problem, str(path), "--algorithm", algorithm]
    command += ["--json", "--seed", str(seed), *(f"--set=planning.{each}" for each in settings)]
    before_s = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    answer = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)[problem]
    taken_s = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before_s
    gap = 0
    if problem == "schedule":
        gap = answer["slots"] / answer["bound"] - 1
    elif answer.get("bound"):
        value = answer["throughput_bps" if answer["objective"] == "sum" else "multiple"]
        gap = 1 - value / answer["bound"]
    return taken_s, gap, answer["stopped"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="*", default=RUNS, help="PROBLEM:ALGORITHM[:KEY=VALUE]...")
    parser.add_argument("--nodes", type=int, default=100)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    arguments = parser.parse_args()
    print(f"{'run':42} {'kind':9} {'worst s':>8} {'worst gap':>10} {'stopped':>8}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "mesh.json"
        for run in arguments.runs:
            for kind in arguments.kinds:
                path.write_text(json.dumps(scenario(kind, arguments.nodes)))
                rows = [measure(path, run, seed + 1) for seed in range(arguments.seeds)]
                times_s, gaps, stops = zip(*rows)
                figures = f"{max(times_s):8.2f} {max(gaps):10.1%} {sum(stops):8}"
                print(f"{run:42} {kind:9} {figures}", flush=True)


if __name__ == "__main__":
    main()
