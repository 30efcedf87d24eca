#!/usr/bin/env python3
"""The cluster role through real agents. docs/design/cluster-role.md discusses the results."""

import json
import math
import random
import tempfile
from collections.abc import Mapping
from pathlib import Path
from statistics import mean

from experiment import Row, Section, main, run
from frames import pooled

DURATION_S = 30


def cluster_of(links: int, seed: int) -> Section:
    """Cheng and Zhuang's one cluster, with links of 50 to 200 m and at most 13 + 12 calls."""
    draw = random.Random(seed)
    nodes: list[Section] = []
    flows: list[Section] = []
    for link in range(links):
        x_m, y_m = draw.uniform(0, 1000), draw.uniform(0, 1000)
        angle, length_m = draw.uniform(0, 2 * math.pi), draw.uniform(50, 200)
        far = {"x_m": x_m + length_m * math.cos(angle), "y_m": y_m + length_m * math.sin(angle)}
        nodes += [{"id": f"s{link}", "x_m": x_m, "y_m": y_m}, {"id": f"r{link}", **far}]
        classes = ["data"] + ["voice"] * (link < 13) + ["video"] * (link >= links - 12)
        flows.append({"from": f"s{link}", "to": f"r{link}", "classes": classes})
    return {
        "seed": seed,
        "nodes": [{**node, "roles": ["cluster"]} for node in nodes],
        "agent": {"cluster": {"radius_m": 2000}},
        "cluster_traffic": {"flows": flows},
        "duration_s": DURATION_S,
    }


def measure(links: int, keys: Mapping[str, object], layouts: int) -> Row:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cluster.json"
        for seed in range(1, layouts + 1):
            path.write_text(json.dumps(cluster_of(links, seed)))
            results.append(run(str(path), keys))
    runs = [result["cluster"] for result in results]
    row = {
        "calls": f"{mean(r['voice']['admitted'] + r['video']['admitted'] for r in runs):.1f}",
        "Mbit/s": f"{mean(r['throughput_bps'] for r in runs) / 1e6:.1f}",
    }
    for kind in "voice", "video":
        row[f"{kind} drop %"] = f"{100 * pooled(runs, kind, 'drop_rate'):.2f}"
        row[f"{kind} ms"] = f"{pooled(runs, kind, 'delay_ms'):.1f}"
    rate = mean(r["traffic"]["messages"] / r["agents"] / DURATION_S for r in results)
    return {**row, "messages/s a node": f"{rate:.0f}"}


def links(layouts: int) -> list[Row]:
    """The paper's experiment, at its polling period."""
    rows: list[Row] = []
    for scheme in "kkt", "random":
        keys = {"agent.cluster.scheduler": scheme, "agent.cluster.poll_ms": 100}
        for count in range(5, 26, 5):
            rows.append({"scheme": scheme, "links": count, **measure(count, keys, layouts)})
    return rows


def polling(layouts: int) -> list[Row]:
    """What a longer period costs, with 15 links."""
    rows: list[Row] = []
    for poll_ms in 30, 100, 200, 500, 1000:
        keys = {"agent.cluster.poll_ms": poll_ms, "cluster_traffic.reading_ms": min(poll_ms, 100)}
        rows.append({"poll_ms": poll_ms, **measure(15, keys, layouts)})
    return rows


def failover(layouts: int) -> list[Row]:
    """Kills the head of the largest cluster of examples/clusters.yaml."""
    rows: list[Row] = []
    for loss in 0, 0.1, 0.3:
        times = []
        for seed in range(1, layouts + 1):
            keys = {"seed": seed, "network.loss": loss, "events": "[]", "duration_s": 20}
            clusters = run("clusters.yaml", keys)["cluster"]["clusters"]
            head = max(clusters, key=lambda cluster: len(cluster["members"]))["head"]
            keys.update(events=f"[{{at_s: 20, kill: {head}}}]", duration_s=35)
            times += run("clusters.yaml", keys)["cluster"]["failovers"]
        row = {"loss": f"{loss:.0%}"}
        for name, key in ("new head", "new_head_s"), ("service", "service_s"):
            waits = [math.inf if each[key] is None else each[key] for each in times]
            row.update({f"{name}, s": f"{mean(waits):.1f}", f"{name}, worst": f"{max(waits):.1f}"})
        rows.append(row)
    return rows


if __name__ == "__main__":
    main(__doc__, {"links": links, "polling": polling, "failover": failover}, layouts=5)
