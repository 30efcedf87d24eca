#!/usr/bin/env python3
"""Cheng and Zhuang's simulation. docs/papers/cheng-zhuang.md discusses its results."""

from collections.abc import Mapping
from statistics import mean

from experiment import Row, Section, main, solve

VARIANTS: dict[str, dict[str, object]] = {
    "defaults": {},
    "reserve the measured load": {"reserve": "measured"},
    "no headroom": {"headroom": 1},
    "any slots": {"period_slots": 4},
    "all three, as printed": {"reserve": "measured", "headroom": 1, "period_slots": 4},
    "proportional-fair": {"utility": "proportional-fair"},
    "routes of 3 hops": {"hops": 3},
    "schedules 60 ms late": {"late_ms": 60},
    "coherence 500 ms": {"coherence_ms": 500},
    "coherence 100 ms": {"coherence_ms": 100},
    "links up to 1 km": {"longest_link_m": 1000},
}


def pooled(runs: list[Section], kind: str, key: str) -> float:
    """The mean over all the runs' packets; for delays, over those that arrived."""
    calls = [run[kind] for run in runs if run[kind][key] is not None]
    counts = [c["packets"] * (1 - c["drop_rate"] if key == "delay_ms" else 1) for c in calls]
    return float(sum(c[key] * n for c, n in zip(calls, counts)) / (sum(counts) or float("nan")))


def measure(algorithm: str, keys: Mapping[str, object], layouts: int) -> Row:
    settings = {f"frames.{key}": value for key, value in keys.items()}
    runs = [
        solve("frames", "frames.yaml", algorithm, {**settings, "seed": seed})
        for seed in range(1, layouts + 1)
    ]
    row = {
        "calls": f"{mean(run['voice_calls'] + run['video_calls'] for run in runs):.1f}",
        "Mbit/s": f"{mean(run['throughput_bps'] for run in runs) / 1e6:.1f}",
    }
    for kind in "voice", "video":
        row[f"{kind} drop %"] = f"{100 * pooled(runs, kind, 'drop_rate'):.2f}"
        row[f"{kind} ms"] = f"{pooled(runs, kind, 'delay_ms'):.1f}"
    return row


def links(layouts: int) -> list[Row]:
    return [
        {"scheme": scheme, "links": count, **measure(scheme, {"links": count}, layouts)}
        for scheme in ("kkt", "random")
        for count in range(5, 26, 5)
    ]


def variants(layouts: int) -> list[Row]:
    return [{"variant": name, **measure("kkt", keys, layouts)} for name, keys in VARIANTS.items()]


if __name__ == "__main__":
    main(__doc__, {"links": links, "variants": variants}, layouts=10)
