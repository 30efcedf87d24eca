#!/usr/bin/env python3
"""The experiments of section 3.5 of Thulasiraman's thesis.

docs/papers/thulasiraman-shen.md discusses them.
"""

import itertools
from collections.abc import Mapping
from statistics import mean

from experiment import Row, Section, main, solve

NETWORKS = {20: 2, 50: 4, 100: 10}  # nodes, and the relays among them
RULES = ["proportional", "max-min"]


def plans(algorithm: str, nodes: int, keys: Mapping[str, object], layouts: int) -> list[Section]:
    keys = {"relays": NETWORKS[nodes], "users": nodes - NETWORKS[nodes], **keys}
    settings = {f"subcarriers.{key}": value for key, value in keys.items()}
    return [
        solve("subcarriers", "subcarriers.yaml", algorithm, {**settings, "seed": seed})
        for seed in range(1, layouts + 1)
    ]


def average(sections: list[Section], key: str) -> float:
    return float(mean(section[key] for section in sections))


def reuse(layouts: int) -> list[Row]:
    """Total Mbit/s against lambda_max."""
    rows: list[Row] = []
    for rates, count, nodes in itertools.product(RULES, [256, 512], [50, 100]):
        row: dict[str, object] = {"rates": rates, "subcarriers": count, "nodes": nodes}
        for most in 1, 2, 3, 4, 6, 10:
            keys = {"rates": rates, "count": count, "lambda_max": most}
            total_bps = average(plans("rasp", nodes, keys, layouts), "throughput_bps")
            row[str(most)] = f"{total_bps / 1e6:.2f}"
        rows.append(row)
    return rows


def baselines(layouts: int) -> list[Row]:
    rows: list[Row] = []
    schemes = [("rhee", 1), ("shen", 1), ("rasp", 1), ("rasp", 4)]
    for nodes, (algorithm, most) in itertools.product(NETWORKS, schemes):
        strict, loose = (
            plans(algorithm, nodes, {"rates": rates, "lambda_max": most}, layouts)
            for rates in RULES
        )
        rows.append(
            {
                "nodes": nodes,
                "algorithm": algorithm,
                "lambda_max": most,
                "unserved": f"{mean(len(plan['unserved']) for plan in strict):.2f}",
                "least kbit/s": f"{average(strict, 'rate_per_share_bps') / 1e3:.1f}",
                "Mbit/s": f"{average(strict, 'throughput_bps') / 1e6:.2f}",
                "W": f"{average(strict, 'power_w'):.2f}",
                "max-min Mbit/s": f"{average(loose, 'throughput_bps') / 1e6:.2f}",
                "max-min W": f"{average(loose, 'power_w'):.2f}",
            }
        )
    return rows


if __name__ == "__main__":
    main(__doc__, {"reuse": reuse, "baselines": baselines}, layouts=10)
