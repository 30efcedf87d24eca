"""Measure the agents: scale, quality of plans, cost of the algorithms, and the two backends.

Each command prints a Markdown table. Layouts are those of examples/dense.yaml, or the files given.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

SOURCE = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("CELLWEAVE_BUILD", SOURCE / "build")) / "cellweave"
DENSE = SOURCE / "examples" / "dense.yaml"

Result = dict[str, Any]


def overrides(**settings: object) -> list[str]:
    """`a__b=c` sets the key a.b."""
    return [f"--set={key.replace('__', '.')}={value}" for key, value in settings.items()]


def run(scenario: Path, backend: str = "sim", **settings: object) -> Result:
    """Run a scenario, and add the wall time and peak memory."""
    with tempfile.TemporaryDirectory() as folder:
        command = [str(PROGRAM), "run", str(scenario), "--backend", backend, "--out", folder]
        command += overrides(**settings)
        start = time.monotonic()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        wall_s = time.monotonic() - start
        if child.returncode != 0:
            raise SystemExit(f"status {child.returncode} from: {' '.join(command)}")
        result: Result = json.loads(Path(folder, "result.json").read_text())
    if result["safety"]["clashes"]:
        raise SystemExit(f"a clash in: {' '.join(command)}")
    return {**result, "wall_s": wall_s, "peak_mb": usage.ru_maxrss / 1024}


def run_seeds(count: int, backend: str = "sim", **settings: object) -> list[Result]:
    """Run the dense example on the seeds from 1 to `count`."""
    return [run(DENSE, backend, seed=seed, **settings) for seed in range(1, count + 1)]


def figures(results: Sequence[Result]) -> dict[str, str]:
    """The means of the figures that every table has."""

    def each(key: str) -> float:
        return statistics.fmean(r["traffic"][key] / r["agents"] for r in results)

    return {
        "Mbit/s": f"{statistics.fmean(r['cells']['throughput_bps'] for r in results) / 1e6:,.1f}",
        "Convergence, s": f"{statistics.fmean(r['convergence_s'] for r in results):.2f}",
        "Messages an agent": f"{each('messages'):,.0f}",
        "kB an agent": f"{each('bytes') / 1e3:,.1f}",
    }


def print_table(rows: Sequence[dict[str, str]]) -> None:
    for cells in [list(rows[0]), ["--:"] * len(rows[0]), *(list(row.values()) for row in rows)]:
        print("|", " | ".join(cells), "|")


def scale(_: Sequence[Path]) -> list[dict[str, str]]:
    rows = []
    for count in (36, 400, 1024, 4096, 10000):
        result = run(DENSE, nodes__count=count)
        cost = {"Wall time, s": f"{result['wall_s']:.1f}", "MB": f"{result['peak_mb']:.0f}"}
        rows.append({"Stations": f"{count:,}", **figures([result]), **cost})
    return rows


def algorithms(_: Sequence[Path]) -> list[dict[str, str]]:
    choices = [
        ("greedy-global", "auto"),
        ("greedy-global", 20),
        ("greedy", ""),
        ("cooperative", ""),
    ]
    rows = []
    for count in (256, 1024):
        for name, quiet_ms in choices:
            settings = {"agent__cell_algorithm": name, "agent__quiet_ms": quiet_ms or "auto"}
            result = run(DENSE, "sim", nodes__count=count, **settings)
            label = f"`{name}`" + (f", `quiet_ms: {quiet_ms}`" if quiet_ms else "")
            rows.append({"Stations": f"{count:,}", "Algorithm": label, **figures([result])})
    return rows


def loss(_: Sequence[Path]) -> list[dict[str, str]]:
    rows = []
    for share in (0, 0.1, 0.3, 0.5):
        results = run_seeds(10, network__loss=share)
        idle = run(DENSE, network__loss=share, duration_s=3600)
        verdicts = {"False verdicts in an hour": str(idle["safety"]["false_verdicts"])}
        rows.append({"Loss": f"{share:.0%}", **figures(results), **verdicts})
    return rows


def rate(_: Sequence[Path]) -> list[dict[str, str]]:
    return [
        {"kbit/s": str(kbps), **figures(run_seeds(10, network__rate_bps=kbps * 1000))}
        for kbps in (64, 32, 16, 8)
    ]


def backends(_: Sequence[Path]) -> list[dict[str, str]]:
    return [
        {
            "Algorithm": f"`{name}`",
            "Backend": f"`{backend}`",
            **figures(run_seeds(5, backend, agent__cell_algorithm=name)),
        }
        for name in ("greedy", "cooperative")
        for backend in ("sim", "process")
    ]


def compare(label: str, path: Path, seeds: int, **settings: object) -> dict[str, str]:
    """Shares of the central solver's plans, summed over the seeds from 1."""
    contenders: dict[str, dict[str, object]] = {
        "`greedy`": {"agent__cell_algorithm": "greedy"},
        "Priced": {"agent__joint_moves": 0},
        "`cooperative`": {},
    }
    exact = [str(PROGRAM), "solve", "cells", str(path), "--algorithm=exact", "--time-limit=5"]
    central: list[Result] = []
    plans: dict[str, list[float]] = {name: [] for name in contenders}
    for seed in range(1, seeds + 1):
        command = [*exact, "--json", *overrides(seed=seed, **settings)]
        central.append(json.loads(subprocess.check_output(command))["cells"])
        for name, choice in contenders.items():
            result = run(path, "sim", seed=seed, **settings, **choice)
            plans[name].append(result["cells"]["throughput_bps"])
    best = [cells["throughput_bps"] for cells in central]
    return {
        "Layouts": f"{label}, seeds 1 to {seeds}",
        **{name: f"{sum(each) / sum(best):.1%}" for name, each in plans.items()},
        "Its worst seed": f"{min(a / b for a, b in zip(plans['`cooperative`'], best) if b):.1%}",
        "The solver's bound": f"{sum(cells['bound_bps'] for cells in central) / sum(best):.1%}",
    }


def quality(files: Sequence[Path]) -> list[dict[str, str]]:
    return [compare(f"`{path}`", path, 10) for path in files] or [
        compare("`thesis.yaml`", DENSE.with_name("thesis.yaml"), 100),
        compare("`dense.yaml`", DENSE, 10),
        compare("`dense.yaml` with 100 stations", DENSE, 10, nodes__count=100),
    ]


def main() -> None:
    tables = {each.__name__: each for each in (scale, algorithms, loss, rate, backends, quality)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=list(tables))
    parser.add_argument("files", nargs="*", type=Path, help="scenarios, for `quality`")
    arguments = parser.parse_args()
    print_table(tables[arguments.table](arguments.files))


if __name__ == "__main__":
    main()
