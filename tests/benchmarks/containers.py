"""Measure the container backend in real time: under packet loss, at rest, and at scale.

Each command prints a Markdown table. Layouts are those of examples/dense.yaml.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from agents import DENSE, PROGRAM, Result, print_table

Table = list[dict[str, str]]


def run(**settings: object) -> Result:
    """Add the wall time and the journal to a result. Not converging by the end is no failure."""
    with tempfile.TemporaryDirectory() as folder:
        command = [str(PROGRAM), "run", str(DENSE), "--backend", "container", "--out", folder]
        for key, value in settings.items():
            command += ["--set", f"{key.replace('__', '.')}={value}"]
        start = time.monotonic()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        wall_s = time.monotonic() - start
        if done.returncode > 1:
            raise SystemExit(done.stderr)
        result: Result = json.loads(Path(folder, "result.json").read_text())
        journal = list(map(json.loads, Path(folder, "events.jsonl").read_text().splitlines()))
    return {**result, "wall_s": wall_s, "journal": journal}


def count(results: list[Result], event: str) -> int:
    return sum(line["event"] == event for result in results for line in result["journal"])


def loss(options: argparse.Namespace) -> Table:
    """The seeds of a lossy row run side by side: they spend their time waiting for TCP."""
    rows = []
    for share in options.loss:

        def play(seed: int, share: float = share) -> Result:
            end = {"duration_s": options.seconds} if share else {}
            return run(seed=seed, network__loss=share, nodes__count=options.stations, **end)

        with ThreadPoolExecutor(options.seeds if share else 1) as pool:
            results = list(pool.map(play, range(1, options.seeds + 1)))
        times = [result["convergence_s"] for result in results]
        rows.append(
            {
                "Loss": f"{share:.0%}",
                "Converged": f"{sum(r['converged'] for r in results)} of {len(results)}",
                "Median, s": f"{statistics.median(times):.1f}",
                "Worst, s": f"{max(times):.1f}",
                "Links wrongly down": str(count(results, "link_down")),
                "False verdicts": str(sum(r["safety"]["false_verdicts"] for r in results)),
                "Clashes": str(sum(r["safety"]["clashes"] for r in results)),
            }
        )
    return rows


def crash(options: argparse.Namespace) -> Table:
    """How long until the last agent that judges a killed one has done so."""
    rows = []
    for share in options.loss:
        at_s = options.seconds / 2
        result = run(
            network__loss=share,
            nodes__count=options.stations,
            events=f"[{{at_s: {at_s}, kill: b1}}]",
            duration_s=options.seconds,
        )
        waits = [
            line["t_s"] - at_s
            for line in result["journal"]
            if line["event"] == "down" and line["peer"] == "b1" and line["t_s"] > at_s
        ]
        known = f"{max(waits):.1f}" if waits else "never"
        rows.append({"Loss": f"{share:.0%}", "Verdicts": str(len(waits)), "Last after, s": known})
    return rows


def scale(_: argparse.Namespace) -> Table:
    rows = []
    for stations in (36, 250):
        result = run(nodes__count=stations, give_up_after_s=120)
        rows.append(
            {
                "Containers": str(stations),
                "Converged": "yes" if result["converged"] else "no",
                "Convergence, s": f"{result['convergence_s']:.1f}",
                "Set-up and clearing, s": f"{result['wall_s'] - result['duration_s']:.1f}",
                "Worst lag, s": f"{result['host']['worst_lag_s']:.2f}",
                "False verdicts": str(result["safety"]["false_verdicts"]),
                "Clashes": str(result["safety"]["clashes"]),
            }
        )
    return rows


def main() -> None:
    tables = {table.__name__: table for table in (loss, crash, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=list(tables))
    parser.add_argument("--loss", type=float, nargs="+", default=[0, 0.1, 0.2, 0.3])
    parser.add_argument("--stations", type=int, default=16)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=60, help="the length of a run")
    options = parser.parse_args()
    print_table(tables[options.table](options))


if __name__ == "__main__":
    main()
