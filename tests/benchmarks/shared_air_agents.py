"""The agents on shared air, in the simulator, as a Markdown table: their score, and what it costs.

With no SCENARIO it generates a floor of access points and a field of scheduled cells.
SCENARIO=BPS gives the score as a share of the best known one, and not of `solve cells`.
"""

import argparse
import json
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path

from agents import PROGRAM, Result, run
from shared_air import SCHEDULED, WIFI, generate


def mean_score(results: list[Result]) -> float:
    return statistics.fmean(result["cells"]["score_bps"] for result in results)


def central_score(scenario: Path) -> float:
    command = [str(PROGRAM), "solve", "cells", str(scenario), "--json"]
    answer = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return float(answer.get("cells", answer)["score_bps"])


def print_row(scenario: Path, best_bps: float, seeds: range, settings: dict[str, str]) -> None:
    before_s = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    results = [run(scenario, "sim", seed=seed, **settings) for seed in seeds]
    cpu_s = (resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before_s) / len(seeds)
    baseline = "least-used" if results[0]["cells"]["air"] == "wifi" else "full-reuse"
    plain = [run(scenario, "sim", seed=seed, agent__cell_algorithm=baseline) for seed in seeds]
    agents = results[0]["agents"]
    sent_kb = statistics.fmean(result["traffic"]["bytes"] for result in results) / agents / 1e3
    print(
        f"| {scenario.stem} | {agents} | {mean_score(results) / best_bps:.1%} "
        f"| {mean_score(results) / mean_score(plain):.2f} x `{baseline}` "
        f"| {max(result['convergence_s'] for result in results):.2f} "
        f"| {sent_kb:.0f} | {cpu_s:.1f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", metavar="SCENARIO[=BPS]")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    options = parser.parse_args()
    settings = dict(setting.split("=", 1) for setting in options.set)
    print("| Scenario | Stations | Of the best | Gain | Settled (s) | kB each | CPU (s) |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        generated = []
        for name, spectrum, users_each in ("floor", WIFI, 4), ("field", SCHEDULED, 8):
            generated.append(f"{folder}/{name}.json")
            Path(generated[-1]).write_text(json.dumps(generate(spectrum, 25, users_each)))
        for argument in options.scenarios or generated:
            path, _, best = argument.partition("=")
            best_bps = float(best) if best else central_score(Path(path))
            print_row(Path(path), best_bps, range(1, options.seeds + 1), settings)


if __name__ == "__main__":
    main()
