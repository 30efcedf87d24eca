"""Thulasiraman's chapter 6: routing with and without prediction, and the two baselines.

Each cell of a table is the share of packets delivered, their mean delay, and control messages for
each delivered packet.
"""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from statistics import fmean

import experiment
from experiment import Row

SCHEMES: dict[str, dict[str, object]] = {
    "`flow`": {},
    "No prediction": {"agent.prediction": "false"},
    "`plain-flow`": {"agent.routing": "plain-flow"},
    "`shortest-path`": {"agent.routing": "shortest-path", "agent.prediction": "false"},
    "`2-hear`": {"agent.routing": "2-hear", "agent.prediction": "false"},
}
LOADED = {
    "events": "[]",
    "duration_s": 240,
    "nodes.gateway.x_m": 500,
    "nodes.gateway.y_m": 500,
    "mobility.count": 55,
}


def compare(settings: Mapping[str, object], layouts: int) -> dict[str, object]:
    row: dict[str, object] = {}
    for name, scheme in SCHEMES.items():
        runs = [
            experiment.run("relays.yaml", {**LOADED, **settings, **scheme, "seed": seed})["relay"]
            for seed in range(1, layouts + 1)
        ]
        delivered = fmean(run["packets"]["delivery_ratio"] for run in runs)
        delay_ms = 1e3 * fmean(run["packets"]["mean_delay_s"] for run in runs)
        overhead = fmean(run["overhead"]["messages_per_packet"] for run in runs)
        row[name] = f"{delivered:.1%}, {delay_ms:.0f} ms, {overhead:.2f}"
        if not scheme:
            hits, count = (sum(run["handovers"][key] for run in runs) for key in ("hits", "count"))
            row = {"Hits": f"{hits / count:.0%}", **row}
    return row


def speed(layouts: int) -> list[Row]:
    return [
        {"m/s": speed_mps, **compare({"mobility.speed_mps": speed_mps}, layouts)}
        for speed_mps in (5, 15, 30, 60)
    ]


def noise(layouts: int) -> list[Row]:
    return [
        {"dBm": dbm, **compare({"backhaul.noise_w": 10 ** (dbm / 10 - 3)}, layouts)}
        for dbm in (-90, -85, -80)
    ]


def write_convoy(path: Path, speed_mps: float) -> None:
    """32 vehicles, 10 m apart, drive round the edge of the relays' area."""
    corners = [(250, 250), (2750, 250), (2750, 1750), (250, 1750)]
    ring = [
        (x0 + (x1 - x0) * step / length, y0 + (y1 - y0) * step / length)
        for (x0, y0), (x1, y1) in zip(corners, [*corners[1:], corners[0]])
        for length in [abs(x1 - x0) + abs(y1 - y0)]
        for step in range(length)
    ]
    rows = ["user,time_s,x_m,y_m"]
    for second in range(601):
        for car in range(32):
            x_m, y_m = ring[round(speed_mps * second - 10 * car) % len(ring)]
            rows.append(f"car{car},{second},{x_m},{y_m}")
    path.write_text("\n".join(rows))


def convoy(layouts: int) -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "convoy.csv")
        write_convoy(path, speed_mps=30)
        crowd = {"mobility": f"{{model: trace, file: '{path}'}}", "duration_s": 600}
        return [
            {"Period, s": period_s, **compare({**crowd, "agent.route_every_s": period_s}, layouts)}
            for period_s in (2, 10)
        ]


if __name__ == "__main__":
    experiment.main(__doc__, {"speed": speed, "noise": noise, "convoy": convoy}, layouts=5)
