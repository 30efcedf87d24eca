#!/usr/bin/env python3
"""Plays the agents' Wi-Fi plan and that of `least-used` packet by packet in ns-3, and compares
them with what the model of shared air predicts. Without files, it generates an office."""

import argparse
import csv
import json
import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "examples" / "experiments"))
from experiment import PROGRAM, Row, Section, answer_of, print_table  # noqa: E402

SOURCE = Path(__file__).with_suffix(".cc")
DRIVER = PROGRAM.with_name("wifi_packets")
USER_POWER_DBM = 17
FLOOR_BPS = 1e3
Losses = list[tuple[str, str, float]]


def build_driver() -> None:
    if DRIVER.exists() and DRIVER.stat().st_mtime > SOURCE.stat().st_mtime:
        return
    libraries = [f"-lns3-{name}" for name in ("wifi", "propagation", "mobility", "network", "core")]
    command = ["g++", "-std=c++17", "-O1", "-o", str(DRIVER), str(SOURCE), *libraries]
    if subprocess.run(command).returncode != 0:
        sys.exit("cannot build the ns-3 driver; ./build.sh benchmarks installs what it needs")


def office(seed: int, folder: Path) -> Path:
    """16 access points 18 m apart on 3 channels, and 64 users, under TR 38.901's indoor model."""
    draw = random.Random(seed)
    nodes = [
        {"id": f"ap{i}", "x_m": 9 + 18 * (i % 4), "y_m": 9 + 18 * (i // 4), "roles": ["cell"]}
        for i in range(16)
    ]
    users = [
        {"id": f"u{i}", "x_m": draw.uniform(0, 72), "y_m": draw.uniform(0, 72)} for i in range(64)
    ]
    steps = zip((4, 7, 9, 12, 16, 20, 21, 22), (1, 2, 3, 4, 6, 8, 9, 10))
    spectrum = {
        "air": "wifi",
        "channels": 3,
        "channel_width_hz": 20e6,
        "power_levels": 6,
        "power_step_db": 3,
        "max_power_w": 0.1,
        "noise_w": 3.2e-13,
        "receive_threshold_w": 6.2e-12,
        "rates": [{"sinr_db": db, "bps": 6.5e6 * times} for db, times in steps],
    }
    propagation = {"model": "3gpp-inh", "frequency_hz": 5.2e9, "line_of_sight": "never"}
    path = folder / f"office-{seed}.json"
    scenario = {"format": 2, "seed": seed, "spectrum": spectrum, "nodes": nodes, "users": users}
    path.write_text(json.dumps({**scenario, "propagation": {**propagation, "shadowing_db": 6}}))
    return path


def to_dbm(power_w: float) -> float:
    return 30 + 10 * math.log10(power_w)


def power_dbm(scenario: Section, radio: Section) -> float:
    spectrum = scenario["spectrum"]
    node = next(node for node in scenario["nodes"] if node["id"] == radio["station"])
    top_w = node.get("max_power_w", spectrum["max_power_w"])
    level, levels = radio["power_level"], spectrum["power_levels"]
    if "power_step_db" not in spectrum:
        return to_dbm(top_w * level / levels)
    return to_dbm(top_w) - float(spectrum["power_step_db"] * (levels - level))


def play_channel(
    scenario: Section, losses: Losses, cells: Section, channel: int, seconds: float
) -> dict[str, tuple[float, float]]:
    """Each user's rate, and the share of its frames that were resent."""
    links = [link for link in cells["links"] if link["channel"] == channel]
    busy = {link["station"] for link in links}
    radios = [radio for radio in cells["radios"] if radio["station"] in busy]
    ids = [radio["station"] for radio in radios] + [link["user"] for link in links]
    number = {name: i for i, name in enumerate(ids)}
    lines = [f"station {power_dbm(scenario, radio)}" for radio in radios]
    lines += [f"user {USER_POWER_DBM} {number[link['station']]}" for link in links]
    lines += [f"loss {number[a]} {number[b]} {db}" for a, b, db in losses if {a, b} <= {*number}]
    spectrum = scenario["spectrum"]
    command = [
        str(DRIVER),
        f"--seconds={seconds}",
        f"--noise-dbm={to_dbm(spectrum['noise_w'])}",
        f"--carrier-sense-dbm={to_dbm(spectrum['carrier_sense_w'])}",
    ]
    printed = subprocess.check_output(command, input="\n".join(lines), text=True)
    figures = (map(float, line.split()) for line in printed.splitlines())
    return {link["user"]: (bps, resent) for link, (bps, resent) in zip(links, figures)}


def load(path: Path, folder: Path) -> tuple[Section, Losses]:
    table = folder / "gains.csv"
    scenario = answer_of(["check", str(path), "--gains", str(table)], "nodes", {})
    if scenario["spectrum"].get("air") != "wifi":
        sys.exit(f"{path}: its air is not wifi")
    with table.open(encoding="utf-8") as file:
        return scenario, [(r["a"], r["b"], float(r["loss_db"])) for r in csv.DictReader(file)]


def score_mbps(rates: list[float], reachable: int) -> float:
    padded = rates + [0.0] * (reachable - len(rates))
    return geometric_mean(max(rate, FLOOR_BPS) for rate in padded) / 1e6


def compare(path: Path, folder: Path, seconds: float, shown: int) -> tuple[list[Row], list[Row]]:
    """A row for each plan, and for each of the users that the model overrates most."""
    scenario, losses = load(path, folder)
    plans: list[Row] = []
    users: list[Row] = []
    baseline_mbps = 0.0
    for algorithm in "least-used", "cooperative":
        words = ["run", str(path), "--backend", "sim", "--out", str(folder / algorithm)]
        cells = answer_of(words, "cells", {"agent.cell_algorithm": algorithm})["cells"]
        played: dict[str, tuple[float, float]] = {}
        for channel in {link["channel"] for link in cells["links"]}:
            played |= play_channel(scenario, losses, cells, channel, seconds)
        rates = [bps for bps, _ in played.values()]
        played_mbps = score_mbps(rates, cells["users_reachable"])
        baseline_mbps = baseline_mbps or played_mbps
        name = {"scenario": path.stem, "plan": algorithm}
        plans.append(
            {
                **name,
                "model, Mbit/s": cells["score_bps"] / 1e6,
                "ns-3, Mbit/s": played_mbps,
                "times least-used": played_mbps / baseline_mbps,
                "ns-3 total, Mbit/s": sum(rates) / 1e6,
                "users with nothing": sum(rate == 0 for rate in rates),
            }
        )
        shares = {x["user"]: played[x["user"]][0] / (x["rate_bps"] + 1) for x in cells["links"]}
        ranked = sorted(cells["links"], key=lambda link: float(shares[link["user"]]))
        users += [
            {
                **name,
                "user": link["user"],
                "station": link["station"],
                "model, Mbit/s": link["rate_bps"] / 1e6,
                "ns-3, Mbit/s": played[link["user"]][0] / 1e6,
                "share resent": played[link["user"]][1],
            }
            for link in ranked[:shown]
        ]
    return plans, users


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="scenarios on wifi air")
    parser.add_argument("--seconds", type=float, default=2, help="to measure for (default: 2)")
    parser.add_argument("--seed", type=int, default=1, help="of the office (default: 1)")
    parser.add_argument("--users", type=int, default=0, help="list this many of the worst served")
    arguments = parser.parse_args()
    build_driver()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = arguments.files or [office(arguments.seed, folder)]
        tables = [compare(path, folder, arguments.seconds, arguments.users) for path in paths]
    print_table([row for plans, _ in tables for row in plans])
    if arguments.users > 0:
        print()
        print_table([row for _, users in tables for row in users])


if __name__ == "__main__":
    main()
