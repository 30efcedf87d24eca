#!/usr/bin/env python3
"""Cover relays that plan for themselves, on the four set-ups of Guo's chapter 4."""

from collections.abc import Mapping
from statistics import mean

from experiment import Row, Section, main, run

SET_UPS = ["corner-even", "corner-random", "corners-even", "corners-random"]
RELAYS = 16
DEPOT = f"{{generate: grid, count: {RELAYS}, spacing_m: 10, roles: [cover], prefix: r}}"
DURATION_S = 1500  # enough to clear any of the areas
KILL_AT_S = 330


def play(set_up: str, seed: int, settings: Mapping[str, object]) -> Section:
    keys = {"nodes": DEPOT, "duration_s": DURATION_S, "seed": seed, **settings}
    section: Section = run(f"disaster/{set_up}.yaml", keys)["cover"]
    return section


def summarise(set_up: str, layouts: int, settings: Mapping[str, object]) -> Row:
    runs = [play(set_up, seed + 1, settings) for seed in range(layouts)]
    steps = [step for each in runs for step in each["steps"]]
    whole = [step for step in steps if step["covered"] == step["busy"]]
    return {
        "in use": mean(float(step["in_use"]) for step in steps),
        "optimum": mean(float(step["optimum"]) for step in steps),
        "in use / optimum": sum(s["in_use"] for s in steps) / sum(s["optimum"] for s in steps),
        "worst step": max(float(each["optimum"]["worst_ratio"]) for each in runs),
        "steps covered": f"{len(whole)} of {len(steps)}",
        "time covered": mean(each["covered_share"] for each in runs),
        "km driven": f"{mean(each['driven_m'] for each in runs) / 1000:.1f}",
        "messages": round(mean(each["messages"] for each in runs)),
    }


def chapter(layouts: int) -> list[Row]:
    return [{"set-up": set_up, **summarise(set_up, layouts, {})} for set_up in SET_UPS]


def stress(layouts: int) -> list[Row]:
    changes = [
        ("network.loss", "0.3"),
        ("agent.cover.beacon_range_m", "250"),
        ("agent.cover.beacon_range_m", "1500"),
        ("disaster.range_m", "120"),
        ("disaster.range_m", "250"),
        ("nodes.count", "6"),
    ]
    return [
        {"change": f"{key}={value}", **summarise(SET_UPS[-1], layouts, {key: value})}
        for key, value in changes
    ]


def replacement(layouts: int) -> list[Row]:
    """Kill each relay in turn, in the middle of a round, and keep those that had a post."""
    rows: list[Row] = []
    for loss, is_early in (0, "true"), (0.3, "true"), (0, "false"):
        keys = {"network.loss": loss, "agent.cover.replace_early": is_early, "duration_s": 480}
        losses = [
            lost
            for seed in range(layouts)
            for relay in range(RELAYS)
            for kill in [{"events": f"[{{at_s: {KILL_AT_S}, kill: r{relay}}}]"}]
            for lost in play(SET_UPS[-1], seed + 1, {**keys, **kill})["losses"]
        ]
        row: dict[str, object] = {
            "loss": f"{loss}",
            "replace_early": is_early,
            "kills": len(losses),
        }
        for name in "planned", "covered":
            times = [lost[f"{name}_after_s"] or float("inf") for lost in losses]
            row[f"{name}, mean s"] = f"{mean(times):.1f}"
            row[f"{name}, worst s"] = f"{max(times):.1f}"
        rows.append(row)
    return rows


if __name__ == "__main__":
    main(__doc__, {"chapter": chapter, "stress": stress, "replacement": replacement}, layouts=10)
