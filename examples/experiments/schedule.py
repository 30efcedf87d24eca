#!/usr/bin/env python3
"""Table 4.1 of Thulasiraman's thesis, and wider networks.

docs/papers/thulasiraman.md discusses them.
"""

from collections.abc import Mapping
from statistics import mean

from experiment import Row, main, solve

# Relays, users, and the slots that the thesis reports with SM-TSS and without reuse.
TABLE = [(5, 15, 127, 163), (15, 25, 308, 343), (20, 40, 812, 988)]


def compare(settings: Mapping[str, object], layouts: int) -> Row:
    best, greedy = (
        [
            solve("schedule", "schedule.yaml", algorithm, {**settings, "seed": seed})
            for seed in range(1, layouts + 1)
        ]
        for algorithm in ("sm-tss", "greedy")
    )
    savings = [1 - each["slots"] / each["tdma_slots"] for each in best]
    return {
        "TDMA": f"{mean(each['tdma_slots'] for each in best):.1f}",
        "greedy": f"{mean(each['slots'] for each in greedy):.1f}",
        "SM-TSS": f"{mean(each['slots'] for each in best):.1f}",
        "bound": f"{mean(each['bound'] for each in best):.1f}",
        "saved": f"{mean(savings):.0%} ({min(savings):.0%} to {max(savings):.0%})",
    }


def table(layouts: int) -> list[Row]:
    rows: list[Row] = []
    for channels in (1, 64):
        for relays, users, slots, unshared in TABLE:
            settings = {"nodes.1.count": relays, "mobility.count": users}
            figures = compare({**settings, "planning.channels": channels}, layouts)
            thesis = f"{1 - slots / unshared:.0%}"
            rows.append(
                {"nodes": relays + users, "channels": channels, **figures, "thesis": thesis}
            )
    return rows


def reach(layouts: int) -> list[Row]:
    """The thesis gives no gain at 1 m. It decides how many hops there are, and so the saving."""
    settings = {"nodes.1.count": 20, "mobility.count": 40}
    return [
        {"gain_at_1_m": f"{gain:g}", **compare({**settings, "backhaul.gain_at_1_m": gain}, layouts)}
        for gain in (0.0005, 0.002, 0.008, 1)
    ]


if __name__ == "__main__":
    main(__doc__, {"table-4.1": table, "reach": reach}, layouts=20)
