"""Scenarios of cover relays, and a judge of their events that shares no code with the product."""

import json
import math

from programs import ProgramTest

SQUARE_M, RANGE_M, SPEED_MPS = 100, 170, 200


def scenario(busy, relays, cover=(), agent=(), **keys):
    """Relays r0, r1... wait in a row at the origin."""
    return {
        "disaster": {"square_m": SQUARE_M, "range_m": RANGE_M, "busy": busy},
        "nodes": [
            {"id": f"r{i}", "x_m": 5 * i, "y_m": 0, "roles": ["cover"]} for i in range(relays)
        ],
        "agent": {"cover": {"speed_mps": SPEED_MPS, **dict(cover)}, **dict(agent)},
        **keys,
    }


def reaches(at, square):
    corners = [(square[0] + i, square[1] + j) for i in (0, 1) for j in (0, 1)]
    return all(math.dist(at, (x * SQUARE_M, y * SQUARE_M)) <= RANGE_M + 1e-6 for x, y in corners)


class Vehicle:
    def __init__(self, node):
        self.at = self.target = node["x_m"], node["y_m"]
        self.has_post, self.driven_m = False, 0

    def drive(self, most_m):
        left_m = math.dist(self.at, self.target)
        self.driven_m += min(left_m, most_m)
        if left_m <= most_m:
            self.at = self.target
        else:
            self.at = tuple(a + (b - a) * most_m / left_m for a, b in zip(self.at, self.target))


class Outcome:
    """A run, with its vehicles driven again from the events. `faults` lists breaches of safety."""

    def __init__(self, content, folder):
        self.result = json.loads((folder / "result.json").read_text())
        self.cover = self.result["cover"]
        self.events = list(map(json.loads, (folder / "events.jsonl").read_text().splitlines()))
        self.busy = content["disaster"].get("busy", [])
        self.vehicles = {n["id"]: Vehicle(n) for n in content["nodes"] if "cover" in n["roles"]}
        self.now_s, self.latest, self.faults = 0, 0, []
        self.reached_s = self.shared_s = 0
        for event in self.events:
            self.advance(event["t_s"])
            self.see(event)
        self.advance(self.result["duration_s"])

    def advance(self, time_s):
        """Coverage is sampled at each whole second."""
        while self.now_s < time_s:
            until_s = min(math.floor(self.now_s) + 1, time_s)
            for vehicle in self.vehicles.values():
                vehicle.drive(SPEED_MPS * (until_s - self.now_s))
            self.shared_s += self.has_shared_post() * (until_s - self.now_s)
            self.now_s = until_s
            if until_s % 1 == 0:
                self.reached_s += len(self.covered()) * min(1, self.result["duration_s"] - until_s)

    def see(self, event):
        kind, vehicle = event["event"], self.vehicles.get(event["node"])
        if kind == "plan":
            if event["number"] <= self.latest:
                self.faults.append(f"two plans at once: {event}")
            self.latest = event["number"]
        elif kind in ("post", "lookout"):
            vehicle.target, vehicle.has_post = (event["x_m"], event["y_m"]), kind == "post"
            if event["plan"] != self.latest:
                self.faults.append(f"an old plan is obeyed: {event}")
            if self.has_shared_post():
                self.faults.append(f"a post is taken twice: {event}")
        elif vehicle and kind in ("wait", "kill", "restart", "leave"):
            vehicle.target, vehicle.has_post = vehicle.at, False

    def has_shared_post(self):
        posts = [each.target for each in self.in_use().values()]
        return len(set(posts)) < len(posts)

    def in_use(self):
        return {name: each for name, each in self.vehicles.items() if each.has_post}

    def covered(self):
        relays = self.in_use().values()
        return [square for square in self.busy if any(reaches(r.at, square) for r in relays)]

    def of(self, name, after_s=0, before_s=math.inf):
        return [e for e in self.events if e["event"] == name and after_s <= e["t_s"] < before_s]


class FleetTest(ProgramTest):
    def play(self, content, backend="sim", out="out", status=0):
        path = self.write("scenario.json", content)
        done = self.cellweave("run", path, "--backend", backend, "--out", out, status=status)
        self.printed = done.stdout
        outcome = Outcome(content, self.folder / out)
        safety = outcome.result["safety"]
        self.assertEqual(safety["clashes"], 0)
        self.assertAlmostEqual(
            safety["reclaim_clash_s"] + safety["uncoordinated_clash_s"], outcome.shared_s, places=5
        )
        return outcome

    def require_cover(self, outcome, relays):
        self.assertEqual(outcome.covered(), outcome.busy)
        self.assertEqual(len(outcome.in_use()), relays)
        self.assertEqual(outcome.cover["in_use"]["last"], relays)
