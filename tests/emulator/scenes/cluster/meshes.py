"""Scenarios for the cluster role, and a judge that reads nothing but events.jsonl."""

import json
import math

from programs import ProgramTest


def street(*groups, gap_m=300, agent=(), cluster=(), **keys):
    """A cluster for each string of names, with the first amid the rest. Neighbours interfere."""
    nodes = [
        {
            "id": name,
            "x_m": gap_m * at + (30 * math.cos(2 * math.pi * i / (len(group) - 1)) if i else 0),
            "y_m": 30 * math.sin(2 * math.pi * i / (len(group) - 1)) if i else 0,
            "roles": ["cluster"],
        }
        for at, group in enumerate(groups)
        for i, name in enumerate(group)
    ]
    names = [node["id"] for node in nodes]
    return {
        "nodes": nodes,
        "links": [{"a": a, "b": b} for a in names for b in names if a < b],
        "agent": {"cluster": {"subcarriers": 24, **dict(cluster)}, **dict(agent)},
        **keys,
    }


def clashes_in(events):
    """The spells in which nodes of two interfering clusters had one subcarrier on air."""
    seats, spells, latest = {}, [], {}
    for event in events:
        node, now = event["node"], event["t_s"]
        if event["event"] == "join":
            seats[node] = event
        if event["event"] in ("send", "kill", "restart") and node in latest:
            latest[node]["end"] = min(latest[node]["end"], now)
        if event["event"] == "send":
            latest[node] = {
                "start": now,
                "end": now + event["for_s"],
                "head": event["head"],
                "centre": (seats[node]["x_m"], seats[node]["y_m"]),
                "reach_m": seats[node]["reach_m"],
                "band": {
                    n for link in event["links"] for s in link["slots"] for n in s["subcarriers"]
                },
            }
            spells.append(latest[node])
    clashes, live = [], []
    for one in spells:
        live = [other for other in live if other["end"] > one["start"]]
        clashes += [
            (one["start"], min(one["end"], other["end"]))
            for other in live
            if one["band"] & other["band"]
            and (one["head"], one["centre"]) != (other["head"], other["centre"])
            and math.dist(one["centre"], other["centre"]) <= one["reach_m"]
        ]
        live.append(one)
    return clashes


class MeshTest(ProgramTest):
    def play(self, content, *options, backend="sim", out="out", may_clash=False, status=0):
        """Sets `events` and `result`, and returns the role's section."""
        path = self.write("scenario.json", content) if isinstance(content, dict) else content
        self.result = self.cellweave_json(
            "run", path, "--backend", backend, "--out", out, *options, status=status
        )
        lines = (self.folder / out / "events.jsonl").read_text().splitlines()
        self.events = list(map(json.loads, lines))
        self.assertEqual(self.result["cluster"]["safety"]["clashes"], 0)
        if not may_clash:
            self.assertEqual(clashes_in(self.events), [])
        return self.result["cluster"]

    def sends(self, after_s=0, before_s=math.inf):
        """The schedules with cells in them."""
        return [
            event
            for event in self.events
            if event["event"] == "send"
            and after_s < event["t_s"] < before_s
            and any(link["slots"] for link in event["links"])
        ]
