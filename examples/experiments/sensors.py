#!/usr/bin/env python3
"""The experiments of section 2.4 of Guo's thesis. docs/papers/guo.md discusses their results."""

import json
import math
from statistics import mean

from experiment import Row, Section, main, solve

Settings = dict[str, object]
Place = tuple[float, float]

# Table 2.2: the relays' places, by the sensors' distance from the base.
PUBLISHED: dict[int, list[Place]] = {
    35: [(4.9, 1.2), (6.4, 0.8), (5.8, 3.6), (3.4, 3.0), (4.7, 5.2)],
    40: [(8.4, 0.6), (8.1, 2.4), (7.3, 4.0), (6.6, 5.6), (5.1, 6.6)],
    45: [(12.2, 3.6), (12.4, 1.0), (11.1, 6.0), (9.6, 8.2), (7.5, 10.0)],
    50: [(17.0, 1.4), (16.5, 4.9), (15.2, 8.1), (13.1, 11.1), (10.5, 13.6)],
    55: [(21.8, 1.7), (21.1, 6.3), (19.4, 10.6), (16.6, 14.2), (13.3, 17.2)],
    60: [(26.7, 2.1), (25.9, 7.6), (23.4, 12.6), (20.3, 17.4), (16.4, 21.3)],
    65: [(31.6, 2.5), (30.7, 9.1), (28.0, 15.1), (24.5, 20.8), (19.4, 25.1)],
    70: [(37.0, 2.8), (35.5, 10.5), (32.5, 17.7), (28.1, 24.0), (22.7, 29.6)],
}
SCHEMES = ["wcbip", "nearest", "cluster"]
OFF_CENTRE: Settings = {"base.x_m": 10, "nodes.count": 10}  # the set-up of section 2.4.1


def plan(algorithm: str, settings: Settings, seed: int = 1) -> Section:
    keys = {f"sensors.{key}": json.dumps(value) for key, value in settings.items()}
    section = solve("sensors", "sensors.yaml", algorithm, {**keys, "seed": seed})
    if section["stopped"]:
        raise SystemExit(f"{algorithm} stopped early on seed {seed}")
    return section


def plans(algorithm: str, settings: Settings, layouts: int) -> list[Section]:
    return [plan(algorithm, settings, seed) for seed in range(1, layouts + 1)]


def packets(algorithm: str, settings: Settings, layouts: int) -> str:
    return f"{mean(each['delivered_packets'] for each in plans(algorithm, settings, layouts)):.1f}"


def even_arc(radius_m: float) -> Settings:
    return {"nodes.radius_m": radius_m, "nodes.depth_m": 0, "nodes.layout": "even"}


def settled(radius_m: float, settings: Settings) -> Section:
    """With large batteries, the rounding to whole packets does not stop WCBIP on its way."""
    return plan("wcbip", {**even_arc(radius_m), "energy_j": 1, **settings})


def fixed_relays() -> Settings:
    angles = [math.radians(6 + 12 * j) for j in range(5)]
    places = [{"x_m": 30 * math.cos(angle), "y_m": 30 * math.sin(angle)} for angle in angles]
    return {**OFF_CENTRE, "energy_j": 5e-5, "fixed_relays": places}


def places_of(section: Section) -> list[Place]:
    return [(relay["x_m"], relay["y_m"]) for relay in section["relays"]]


def misses_m(section: Section, radius_m: int) -> list[float]:
    """From each relay to the published one of the same rank by bearing."""
    ours, theirs = (
        sorted(places, key=lambda place: math.atan2(place[1], place[0]))
        for places in (places_of(section), PUBLISHED[radius_m])
    )
    return list(map(math.dist, ours, theirs))


def power(_: int) -> list[Row]:
    """Figure 2.2."""
    return [
        {
            "to base, m": f"{math.dist((relay['x_m'], relay['y_m']), (10, 0)):.1f}",
            "best power, mW": 1e3 * relay["power_w"],
            "capacity": relay["capacity_packets"],
        }
        for relay in plan("wcbip", fixed_relays())["relays"]
    ]


def assignment(layouts: int) -> list[Row]:
    """Figure 2.3, and the same with the sensors 15 m further from the relays."""
    rows: list[Row] = []
    for radius_m, count in [(40, 10), (40, 20), (40, 30), (40, 40), (55, 10), (55, 40)]:
        settings = fixed_relays() | {"nodes.count": count, "nodes.radius_m": radius_m}
        figures = {name: packets(name, settings, layouts) for name in SCHEMES}
        rows.append({"radius_m": radius_m, "sensors": count, **figures})
    return rows


def rounds(layouts: int) -> list[Row]:
    """Figure 2.4: the best so far."""
    runs = {name: plans(name, OFF_CENTRE, layouts) for name in SCHEMES}
    return [
        {"round": count}
        | {
            name: f"{mean(max(each['rounds'][:count]) for each in sections):.1f}"
            for name, sections in runs.items()
        }
        for count in [1, 2, 3, 5, 10, 20, 100]
    ]


def angle(layouts: int) -> list[Row]:
    """Figure 2.5."""
    return [
        {"angle_deg": degrees}
        | {
            f"{count} relays": packets(
                "wcbip", {"nodes.angle_deg": degrees, "relays": count}, layouts
            )
            for count in [3, 5, 7]
        }
        for degrees in [30, 60, 120, 180]
    ]


def positions(_: int) -> list[Row]:
    """Table 2.2 and figure 2.6."""
    rows: list[Row] = []
    for radius_m, published in PUBLISHED.items():
        section, ideal = plan("wcbip", even_arc(radius_m)), settled(radius_m, {})
        rows.append(
            {
                "sensors at, m": radius_m,
                "table's relays at": f"{mean(math.hypot(*at) for at in published):.1f}",
                "ours at": f"{mean(math.hypot(*at) for at in places_of(ideal)):.1f}",
                "mean miss, m": f"{mean(misses_m(ideal, radius_m)):.2f}",
                "worst miss": f"{max(misses_m(ideal, radius_m)):.2f}",
                "mean miss at 20 uJ": f"{mean(misses_m(section, radius_m)):.2f}",
                "delivered": f"{section['delivered_packets']:.1f}",
                "direct": f"{section['direct_packets']:.1f}",
            }
        )
    return rows


def noise(_: int) -> list[Row]:
    """The calibration: how far all 40 relays are from table 2.2."""
    rows: list[Row] = []
    for noise_w in [5e-11, 6e-11, 6.3e-11, 6.4e-11, 6.5e-11, 6.6e-11, 7e-11, 2.15e-10, 2.15e-8]:
        runs = {at: settled(at, {"noise_w": noise_w}) for at in PUBLISHED}
        misses = [miss for at, section in runs.items() for miss in misses_m(section, at)]
        rows.append(
            {
                "noise_w": f"{noise_w:g}",
                "mean miss, m": f"{mean(misses):.2f}",
            }
        )
    return rows


def search(layouts: int) -> list[Row]:
    """The default algorithm against WCBIP."""
    fields: dict[str, Settings] = {
        "the example": {},
        "section 2.4.2": OFF_CENTRE,
        "40 sensors": {"nodes.count": 40},
        "1 J batteries": {"energy_j": 1},
        "40-100 m deep": {"nodes.depth_m": 60},
        "all round, 40-100 m": {"nodes.depth_m": 60, "nodes.angle_deg": 360},
    }
    rows: list[Row] = []
    for name, settings in fields.items():
        pairs = list(zip(plans("search", settings, layouts), plans("wcbip", settings, layouts)))
        gains = [ours["delivered_packets"] / theirs["delivered_packets"] for ours, theirs in pairs]
        to_bound = [ours["delivered_packets"] / ours["bound_packets"] for ours, _ in pairs]
        rows.append(
            {
                "field": name,
                "search/wcbip": mean(gains),
                "least": min(gains),
                "most": max(gains),
                "search/bound": mean(to_bound),
            }
        )
    return rows


if __name__ == "__main__":
    experiments = [power, assignment, rounds, angle, positions, noise, search]
    main(__doc__, {each.__name__: each for each in experiments}, layouts=20)
