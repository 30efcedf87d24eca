#!/usr/bin/env python3
"""The experiments of Thulasiraman's chapter 5.

docs/papers/thulasiraman.md discusses their results.
"""

from collections.abc import Mapping
from statistics import mean

from experiment import Row, Section, main, solve

METRICS = ["ri3m", "etx", "ett", "mic", "iaware", "inx"]

# An example, and what to change in it. The chapter's cell has 6 relays and 93 users.
CELL = ("routes.yaml", {"mobility.count": 93, "planning.channels": 12})
MESH = ("multipath.yaml", {"planning.channels": 3})


def answers(
    example: str, metric: str, settings: Mapping[str, object], layouts: int
) -> list[Section]:
    seeds = range(1, layouts + 1)
    return [solve("multipath", example, metric, {**settings, "seed": seed}) for seed in seeds]


def metrics(layouts: int) -> list[Row]:
    rows: list[Row] = []
    for name, (example, settings), demand_bps in (("cell", CELL, 1.5e5), ("mesh", MESH, 1e5)):
        for metric in METRICS:
            light, heavy = (
                answers(example, metric, {**settings, "planning.demand_bps": each}, layouts)
                for each in (demand_bps / 5, demand_bps)
            )
            row: dict[str, object] = {"network": name, "metric": metric}
            for load, found in (("light", light), ("heavy", heavy)):
                row[f"{load}: ms"] = f"{mean(each['delay_ms'] for each in found):.1f}"
                row[f"{load}: lost"] = f"{1 - mean(each['delivery_ratio'] for each in found):.1%}"
            row["least share kbit/s"] = round(
                mean(each["multiple"] for each in heavy) * demand_bps / 1e3
            )
            rows.append(row)
    return rows


def allocation(layouts: int) -> list[Row]:
    rows: list[Row] = []
    for demand_bps in (3e5, 6e5):
        for name in ("lmx", "max-min", "throughput"):
            settings = {"planning.channels": 12, "planning.demand_bps": demand_bps}
            found = answers(
                "routes.yaml", "ri3m", {**settings, "planning.allocation": name}, layouts
            )
            sources = [node for each in found for node in each["nodes"] if node["demand_bps"]]
            rows.append(
                {
                    "demand kbit/s": round(demand_bps / 1e3),
                    "allocation": name,
                    "blocked": f"{mean(each['blocking_ratio'] for each in found):.1%}",
                    "least share / demand": mean(each["multiple"] for each in found),
                    "starved": f"{mean(node['share_bps'] < 1 for node in sources):.1%}",
                }
            )
    return rows


if __name__ == "__main__":
    main(__doc__, {"metrics": metrics, "allocation": allocation}, layouts=20)
