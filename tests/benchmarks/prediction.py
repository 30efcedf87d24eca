#!/usr/bin/env python3
"""Measure `cellweave predict` on real and generated traces, or fit its weights to some of them."""

import argparse
import json
import math
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("CELLWEAVE_BUILD", SOURCE / "build"))
HEADER = "user,time_s,x_m,y_m"
# A trace and a grid in metres; 0 is the trace's own cells.
FITTED = [
    *(("taxis 2-4", grid) for grid in (250, 500, 500, 1200)),
    *(("drives, first half", grid) for grid in (250, 500, 0)),
    ("drives, first half, every 30th fix", 500),
    ("town A, walkers", 300),
    ("town A, cars", 500),
    ("waypoints A", 300),
    ("waypoints A, every 15th fix", 500),
]
MEASURED = [
    ("drives", 500),
    ("taxis", 500),
    ("drives", 0),
    *(("drives, second half", grid) for grid in (200, 500, 1000, 0)),
    ("drives, second half, every 60th fix", 500),
    *(("taxis 0-1", grid) for grid in (250, 500, 1000, 2000)),
    ("taxis 0-1, every 2nd fix", 500),
    ("town B, walkers", 200),
    ("town B, cyclists", 500),
    ("waypoints B", 500),
    ("100,000 relays", 500),
]


def commuters(seed: int, speed_mps: float, interval_s: int, noise_m: float) -> list[str]:
    options = f"--seed {seed} --speed-mps {speed_mps} --interval-s {interval_s} --noise-m {noise_m}"
    script = str(SOURCE / "examples/experiments/commuters.py")
    command = [sys.executable, script, "--users", "8", "--fixes", "3000", *options.split()]
    return subprocess.check_output(command, text=True).splitlines()


def waypoints(seed: int, fastest_mps: float, interval_s: int) -> list[str]:
    """Straight legs at random speeds within a square of 4 km, with a pause after each."""
    rng, rows = random.Random(seed), [HEADER]
    for user in range(12):
        path = [complex(2000, 2000)]
        while len(path) < 5000:
            start, end = path[-1], complex(rng.uniform(0, 4000), rng.uniform(0, 4000))
            steps = math.ceil(abs(end - start) / rng.uniform(1, fastest_mps) / interval_s)
            path += [start + (end - start) * step / steps for step in range(1, steps + 1)]
            path += [end] * rng.randrange(30 // interval_s)
        rows += [f"{user},{i * interval_s},{p.real:.2f},{p.imag:.2f}" for i, p in enumerate(path)]
    return rows


def real_traces(drives_path: Path, taxis_path: Path) -> dict[str, list[str]]:
    """Each is a header and its rows."""
    drives, taxis = drives_path.read_text().splitlines(), taxis_path.read_text().splitlines()
    first, second = drives[: len(drives) // 2], drives[:1] + drives[len(drives) // 2 :]
    held_out = taxis[:1] + [row for row in taxis[1:] if row[0] in "01"]
    return {
        "drives": drives,
        "drives, first half": first,
        "drives, first half, every 30th fix": first[::30],
        "drives, second half": second,
        "drives, second half, every 60th fix": second[::60],
        "taxis": taxis,
        "taxis 0-1": held_out,
        "taxis 0-1, every 2nd fix": held_out[::2],
        "taxis 2-4": taxis[:1] + [row for row in taxis[1:] if row[0] not in "01"],
    }


def generated_traces() -> dict[str, list[str]]:
    return {
        "town A, walkers": commuters(2, 1.4, 5, 4),
        "town A, cars": commuters(2, 12, 1, 0),
        "town B, walkers": commuters(3, 1.2, 10, 8),
        "town B, cyclists": commuters(3, 5, 30, 5),
        "waypoints A": waypoints(1, 25, 1),
        "waypoints A, every 15th fix": waypoints(1, 25, 1)[::15],
        "waypoints B": waypoints(2, 15, 2),
        "100,000 relays": [HEADER]
        + [f"{i % 100},{i // 100 * 20},{i // 100 * 250},{i % 100 * 5000}" for i in range(200000)],
    }


def measure(path: Path, grid_m: int) -> list[str]:
    """CPU time is that of the whole command: reading, all four algorithms, scoring and writing."""
    command = [str(BUILD / "cellweave"), "predict", str(path), "--json", "--out", f"{path}.out"]
    command += ["--grid", str(grid_m)] if grid_m else []
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        result = json.load(process.stdout)["prediction"]
        usage = os.wait4(process.pid, 0)[2]
    scores = result["algorithms"]
    times_s = (scores[name]["median_time_error_s"] for name in ("hsmm", "line"))
    return [
        f"{grid_m} m" if grid_m else "cells",
        *(f"{100 * score['hit_rate']:.1f}" for score in scores.values()),
        f"{100 * scores['hsmm']['all_fixes_hit_rate']:.1f}",
        f"{100 * result['calibration_error']:.1f}",
        " / ".join("-" if time_s is None else f"{time_s:.0f}" for time_s in times_s),
        f"{round(result['fixes'] / (usage.ru_utime + usage.ru_stime), -3):,.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "drives", type=Path, nargs="?", help="the UCC 5G drives, with a cell column"
    )
    parser.add_argument(
        "taxis", type=Path, nargs="?", help="five Cabspotting taxis, numbered from 0"
    )
    parser.add_argument("--fit", action="store_true", help="print solvers/prediction/weights.c")
    options = parser.parse_args()
    if (options.drives or options.fit) and not options.taxis:
        parser.error("give both real traces, or neither to measure the generated ones alone")
    traces = generated_traces()
    if options.taxis:
        traces.update(real_traces(options.drives, options.taxis))
    with tempfile.TemporaryDirectory() as folder:
        for name, rows in traces.items():
            Path(folder, name).write_text("\n".join(rows) + "\n")
        if options.fit:
            words = [str(word) for name, grid_m in FITTED for word in (name, grid_m)]
            fitter = (BUILD / "tests/benchmarks/prediction_fit").resolve()
            subprocess.run([str(fitter), *words], cwd=folder, check=True)
            return
        print(
            "| Trace | Relays | hsmm | markov1 | markov2 | line | hsmm at all fixes "
            "| Calibration error | Time error, s: hsmm / line | Fixes/s |\n|---|" + "--:|" * 9
        )
        for name, grid_m in (row for row in MEASURED if row[0] in traces):
            print("|", " | ".join([name, *measure(Path(folder, name), grid_m)]), "|", flush=True)


if __name__ == "__main__":
    main()
