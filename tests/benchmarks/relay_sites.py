#!/usr/bin/env python3
"""Times `cellweave solve relays` on generated cells, or on the scenario files that are named."""

import argparse
import json
import resource
import sys
from pathlib import Path
from statistics import median
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "examples" / "experiments"))
from experiment import print_table  # noqa: E402
from placement import layout, solve  # noqa: E402

# Subscribers, candidates, relays, the band in MHz, and layouts.
CASES = [
    *((65, 100, 12, band_mhz, 50) for band_mhz in (5, 10, 20, 200)),
    *((1000, 1000, relays, 20, 3) for relays in (5, 12, 25, 50, 200)),
    *((1000, 1000, 12, band_mhz, 3) for band_mhz in (5, 8)),
]


def cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(cells: list[dict[str, Any]]) -> dict[str, object]:
    plans, times_s = [], []
    for cell in cells:
        start_s = cpu_s()
        plans.append(solve(cell))
        times_s.append(cpu_s() - start_s)
    gaps = [
        plan["gap"]
        if plan["feasible"]
        else 1 - plan["needed_bandwidth_bound_hz"] / plan["needed_bandwidth_hz"]
        for plan in plans
    ]
    return {
        "subscribers": len(cells[0]["subscribers"]),
        "sites": len(cells[0]["candidates"]),
        "relays": cells[0]["relays"],
        "MHz": f"{cells[0]['bandwidth_hz'] / 1e6:g}",
        "feasible": f"{sum(plan['feasible'] for plan in plans)}/{len(plans)}",
        "proven": sum(plan["optimal"] for plan in plans),
        "worst gap %": 100 * max(gaps),
        "median s": median(times_s),
        "worst s": max(times_s),
        "first bit/s": round(plans[0]["capacity_bps"] or 0),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="scenarios in JSON")
    groups = [[json.loads(path.read_text())["placement"]] for path in parser.parse_args().files]
    groups = groups or [
        [
            {**layout(seed + 1, *size), "relays": relays, "bandwidth_hz": band_mhz * 1e6}
            for seed in range(layouts)
        ]
        for *size, relays, band_mhz, layouts in CASES
    ]
    print_table([measure(cells) for cells in groups])


if __name__ == "__main__":
    main()
