"""Scores of `solve cells` on shared air, beside its baselines, as a Markdown table.

With no SCENARIO it generates a floor of access points and a field of scheduled cells.
SCENARIO=BPS also gives the score as a share of the best known one.
"""

import argparse
import json
import math
import random
import resource
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

SPEEDS_BPS = {4: 6.5e6, 7: 13e6, 9: 19.5e6, 12: 26e6, 16: 39e6, 20: 52e6, 22: 65e6}
WIFI = {
    "air": "wifi",
    "channels": 3,
    "channel_width_hz": 20e6,
    "power_levels": 6,
    "power_step_db": 3,
    "max_power_w": 0.1,
    "noise_w": 3.2e-13,
    "receive_threshold_w": 6.3e-12,
    "rates": [{"sinr_db": sinr, "bps": speed} for sinr, speed in SPEEDS_BPS.items()],
}
SCHEDULED = {
    "air": "scheduled",
    "channels": 6,
    "channel_width_hz": 5e6,
    "power_levels": 6,
    "power_step_db": 3,
    "max_power_w": 0.1,
    "noise_w": 1e-13,
    "receive_threshold_w": 1e-12,
    "interference_threshold_w": 1e-11,
}
BASELINES, BASELINE_SEEDS = ["full-reuse", "random", "least-used"], range(1, 11)


def generate(spectrum: dict[str, Any], stations: int, users_each: int) -> dict[str, Any]:
    """A station for each 625 m2, a loss of 40 + 38 log10(distance) dB, and 6 dB of shadowing."""
    draw, side_m = random.Random(1), 25 * math.sqrt(stations)

    def scatter(prefix: str, count: int) -> dict[str, tuple[float, float]]:
        return {
            f"{prefix}{i}": (draw.uniform(0, side_m), draw.uniform(0, side_m)) for i in range(count)
        }

    nodes, users = scatter("b", stations), scatter("u", stations * users_each)
    primaries = scatter("p", stations // 8 if "interference_threshold_w" in spectrum else 0)
    gains = [
        {"a": a, "b": b, "loss_db": 40 + 38 * math.log10(1 + distance_m) + draw.gauss(0, 6)}
        for a, here in nodes.items()
        for b, there in (nodes | users | primaries).items()
        if a < b and (distance_m := math.dist(here, there)) < 150
    ]
    return {
        "format": 2,
        "spectrum": spectrum,
        "propagation": {"model": "measured"},
        "nodes": [{"id": name} for name in nodes],
        "users": [{"id": name} for name in users],
        "primary_users": [
            {"id": name, "channel": i % spectrum["channels"]} for i, name in enumerate(primaries)
        ],
        "gains": gains,
    }


def generated(folder: str, stations: int) -> Iterator[str]:
    for name, spectrum, users_each in [
        ("wifi", WIFI, 4),
        ("steered", WIFI | {"steering": True}, 4),
        ("scheduled", SCHEDULED, 8),
    ]:
        path = Path(folder, f"{name}-{stations}.json")
        path.write_text(json.dumps(generate(spectrum, stations, users_each)))
        yield str(path)


def solve(program: str, path: str, *options: str) -> Any:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.check_output([program, "solve", "cells", path, "--json", *options])
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return json.loads(output)["cells"] | {"cpu_s": cpu_s}


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def compare_algorithms(program: str, cases: list[str]) -> None:
    row("Case", *(f"`{name}`" for name in BASELINES), "`cooperative`", "Of the best known", "CPU")
    row("---", *["--:"] * 6)
    for case in cases:
        path, _, best_bps = case.partition("=")
        scores = [
            statistics.mean(
                solve(program, path, "--algorithm", name, "--seed", str(seed))["score_bps"]
                for seed in BASELINE_SEEDS
            )
            for name in BASELINES
        ]
        cells = solve(program, path)
        share = f"{cells['score_bps'] / float(best_bps):.1%}" if best_bps else ""
        figures = [f"{score / 1e6:.2f}" for score in [*scores, cells["score_bps"]]]
        row(Path(path).stem, *figures, share, f"{cells['cpu_s']:.1f} s")


def compare_objectives(program: str, cases: list[str]) -> None:
    row("Case", "Objective", "Score", "Throughput", "Lowest rate")
    row("---", "---", *["--:"] * 3)
    for path in (case.partition("=")[0] for case in cases):
        for objective in ["proportional", "throughput", "max-min"]:
            cells = solve(program, path, "--set", f"agent.objective={objective}")
            figures = [
                cells[key] / 1e6 for key in ["score_bps", "throughput_bps", "least_rate_bps"]
            ]
            row(Path(path).stem, f"`{objective}`", *(f"{figure:.2f}" for figure in figures))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the path of cellweave")
    parser.add_argument("cases", nargs="*", metavar="SCENARIO[=BPS]")
    parser.add_argument("--stations", type=int, default=30, help="of each generated case")
    parser.add_argument("--objectives", action="store_true", help="compare the objectives instead")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        cases = options.cases or list(generated(folder, options.stations))
        (compare_objectives if options.objectives else compare_algorithms)(options.program, cases)


if __name__ == "__main__":
    main()
