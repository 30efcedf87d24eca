#!/usr/bin/env python3
"""The experiments of section 6.4 of Guo's thesis. docs/papers/guo.md discusses their results."""

import argparse
import itertools
import math

from experiment import Row, print_table, solve

NOISE_W = 1e-6

# The chapter's figures are not in its text, so these ranges are ours.
SWEEPS = {
    "power": ("backhaul.relay_power_w", [0.6, 0.8, 1, 1.2, 1.4]),
    "transmission": ("backhaul.sinr_threshold_db", [1e-5, 1.5e-5, 2e-5, 2.5e-5, 3e-5]),
    "interference": ("alignment.interference_threshold_w", [1e-6, 2.5e-6, 5e-6, 1e-5, 2e-5]),
}


def compare(topology: str, key: str, watts: float, branches: int) -> Row:
    """Throughputs are in Mbit/s."""
    value = 10 * math.log10(watts / NOISE_W) - 1e-4 if key.endswith("_db") else watts
    settings = {key: value, "alignment.max_branches": branches}
    exact, search, greedy, pairwise = (
        solve(
            "alignment",
            f"alignment-{topology}.yaml",
            algorithm,
            {**settings, "alignment.sharing": sharing},
        )
        for algorithm, sharing in [
            ("exact", "group"),
            ("branch-and-bound", "group"),
            ("greedy", "group"),
            ("exact", "pairwise"),
        ]
    )
    return {
        "topology": topology,
        "W": f"{watts:g}",
        "sets": exact["sets"],
        "exact": exact["throughput_bps"] / 1e6,
        "branch and bound": search["throughput_bps"] / 1e6,
        "its bound": search["bound_bps"] / 1e6,
        "greedy": greedy["throughput_bps"] / 1e6,
        "pairwise": pairwise["throughput_bps"] / 1e6,
        "no alignment": exact["unaligned_throughput_bps"] / 1e6,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweep", choices=list(SWEEPS), help="the power or threshold to vary")
    parser.add_argument("--topology", choices=["line", "square"], help="default: both")
    parser.add_argument("--branches", type=int, default=5, help="default: %(default)s")
    arguments = parser.parse_args()
    key, values = SWEEPS[arguments.sweep]
    cases = itertools.product(
        [arguments.topology] if arguments.topology else ["line", "square"], values
    )
    print_table([compare(topology, key, watts, arguments.branches) for topology, watts in cases])


if __name__ == "__main__":
    main()
