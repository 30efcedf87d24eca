#!/usr/bin/env python3
"""The routing experiments of Thulasiraman's chapters 3 and 4.

docs/papers/thulasiraman-shen.md discusses them.
"""

from collections.abc import Mapping
from statistics import mean

from experiment import Row, Section, main, solve

NETWORKS = [(2, 10), (4, 20), (6, 40)]  # relays and users
COMPARED = ["mcfi", "mcfi-single", "protocol", "2-hear"]


def size(relays: int, users: int) -> Section:
    return {"nodes.1.count": relays, "mobility.count": users}


def answers(
    algorithm: str, settings: Mapping[str, object], layouts: int, problem: str = "routes"
) -> list[Section]:
    seeds = range(1, layouts + 1)
    return [solve(problem, "routes.yaml", algorithm, {**settings, "seed": seed}) for seed in seeds]


def mean_mbps(sections: list[Section]) -> float:
    return float(mean(section["throughput_bps"] for section in sections) / 1e6)


def throughput(layouts: int) -> list[Row]:
    """Each routing by its own model, and then by the SINR schedule that its routes allow."""
    rows: list[Row] = []
    for relays, users in NETWORKS:
        own: Section = {
            name: mean_mbps(answers(name, size(relays, users), layouts)) for name in COMPARED
        }
        rows.append({"nodes": relays + users, "Mbit/s by": "model", **own})
    for relays, users in NETWORKS:
        fixed = {**size(relays, users), "planning.rate": "fixed"}
        scheduled: Section = {
            name: mean_mbps(
                answers("sm-tss", {**fixed, "planning.routing": name}, layouts, "schedule")
            )
            for name in COMPARED
        }
        rows.append({"nodes": relays + users, "Mbit/s by": "schedule", **scheduled})
    return rows


def delay(layouts: int) -> list[Row]:
    rows: list[Row] = []
    for relays, users in NETWORKS[1:]:
        for packets in (4, 10, 16):
            settings = {**size(relays, users), "backhaul.packets_per_s": packets}
            delays_ms: Section = {
                name: mean(each["delay_ms"] for each in answers(name, settings, layouts))
                for name in COMPARED
            }
            rows.append({"nodes": relays + users, "packets/s": packets, **delays_ms})
    return rows


def objective(layouts: int) -> list[Row]:
    rows: list[Row] = []
    for name in ("concurrent", "sum"):
        found = answers("mcfi", {"planning.objective": name, "planning.demand_bps": 5e5}, layouts)
        sources = [node for each in found for node in each["nodes"] if node["demand_bps"]]
        starved = mean(node["sent_bps"] < 1 for node in sources)
        rows.append({"objective": name, "Mbit/s": mean_mbps(found), "starved": f"{starved:.0%}"})
    return rows


def subcarriers(layouts: int) -> list[Row]:
    rows: list[Row] = []
    for relays, users in NETWORKS:
        row: dict[str, object] = {"nodes": relays + users}
        row["protocol"] = mean_mbps(answers("protocol", size(relays, users), layouts))
        for count in (1, 256, 512):
            settings = {**size(relays, users), "planning.subcarriers": count}
            row[f"mcf-ropt, {count}"] = mean_mbps(answers("mcf-ropt", settings, layouts))
        rows.append(row)
    return rows


def epsilon(layouts: int) -> list[Row]:
    rows: list[Row] = []
    for value in (0.2, 0.05, 0.01):
        row: dict[str, object] = {"epsilon": value}
        for rough, exact in (("mcf-ropt", "mcf-ropt-exact"), ("mcfi-approximate", "mcfi")):
            pairs = zip(
                answers(rough, {"planning.epsilon": value}, layouts), answers(exact, {}, layouts)
            )
            row[f"worst {rough} / LP"] = min(a["multiple"] / b["multiple"] for a, b in pairs)
        rows.append(row)
    return rows


if __name__ == "__main__":
    experiments = (throughput, delay, objective, subcarriers, epsilon)
    main(__doc__, {each.__name__: each for each in experiments}, layouts=20)
