"""What the tests of routes, schedule and multipath share: the radio, worked out from positions."""

import math
import subprocess
import sys
from collections import defaultdict
from xml.etree import ElementTree

from programs import PATIENCE_S, SOURCE, ProgramTest

EXAMPLES = SOURCE / "examples"
# A relay reaches 100 m and a user 50 m.
RADIO = {
    "bandwidth_hz": 1e6,
    "relay_power_w": 1,
    "user_power_w": 1 / 16,
    "noise_w": 1e-9,
    "path_loss_exponent": 4,
    "gain_at_1_m": 1,
    "sinr_threshold_db": 10,
    "packets_per_s": 4,
    "packet_bytes": 500,
}
RATE_BPS = 1e6 * math.log2(11)
SPECTRUM = {
    "channels": 1,
    "channel_width_hz": 1,
    "power_levels": 1,
    "max_power_w": 1,
    "noise_w": 1,
    "path_loss_exponent": 2,
    "receive_threshold_w": 1,
    "interference_threshold_w": 1,
}


def network(*points, users=(), **planning):
    """Node n0 is the gateway."""
    nodes = [
        {"id": f"n{i}", "x_m": x, "y_m": y, "roles": ["relay" if i else "gateway"]}
        for i, (x, y) in enumerate(points)
    ]
    people = [{"id": f"u{i}", "x_m": x, "y_m": y} for i, (x, y) in enumerate(users)]
    return {
        "backhaul": RADIO,
        "spectrum": SPECTRUM,
        "nodes": nodes,
        "users": people,
        "planning": planning,
    }


def chain(count, **planning):
    return network(*((80 * i, 0) for i in range(count)), **planning)


def town(seed, **planning):
    area = {"generate": "uniform", "width_m": 260}
    nodes = [{**area, "count": 2, "prefix": "g", "roles": ["gateway"]}]
    nodes += [{**area, "generate": "grid", "count": 16, "jitter_m": 10, "roles": ["relay"]}]
    return {**network(**planning), "seed": seed, "nodes": nodes, "users": {**area, "count": 12}}


class World:
    def __init__(self, scenario):
        self.radio = scenario["backhaul"]
        self.sites = {site["id"]: site for site in scenario["nodes"] + scenario["users"]}
        self.users = {site["id"] for site in scenario["users"]}
        self.gateways = {site["id"] for site in scenario["nodes"] if "gateway" in site["roles"]}
        self.noise_w = self.radio["noise_w"]
        self.threshold = 10 ** (self.radio["sinr_threshold_db"] / 10)

    def power_w(self, sender, hearer):
        a, b = self.sites[sender], self.sites[hearer]
        distance_m = max(math.hypot(a["x_m"] - b["x_m"], a["y_m"] - b["y_m"]), 1)
        sent_w = self.radio["user_power_w" if sender in self.users else "relay_power_w"]
        return sent_w * self.radio["gain_at_1_m"] / distance_m ** self.radio["path_loss_exponent"]

    def is_within(self, times, sender, hearer):
        """Whether the hearer is within so many times the sender's range."""
        loss = times ** self.radio["path_loss_exponent"]
        return self.power_w(sender, hearer) * loss >= self.threshold * self.noise_w

    def is_link(self, sender, hearer):
        return sender != hearer and hearer not in self.users and self.is_within(1, sender, hearer)

    def capacity_bps(self, sender, hearer):
        snr = self.power_w(sender, hearer) / self.noise_w
        return self.radio["bandwidth_hz"] * math.log2(1 + snr)


class BackhaulTest(ProgramTest):
    problem = ""

    def check(self, world, answer):
        raise NotImplementedError

    def solve(self, scenario, algorithm=None):
        """Solve, and hold the answer against the rules."""
        path = self.write("scenario.json", scenario)
        options = ["--algorithm", algorithm] if algorithm else []
        answer = self.cellweave_json("solve", self.problem, path, *options)[self.problem]
        self.check(World(self.cellweave_json("check", path)), answer)
        return answer

    def complaint(self, scenario, *options, status=2):
        path = self.write("scenario.json", scenario)
        return self.cellweave("solve", self.problem, path, *options, status=status).stderr

    def outflows(self, world, links, key):
        """What each node sends less what it receives, on links that must exist."""
        balance = defaultdict(float)
        for link in links:
            self.assertTrue(world.is_link(link["from"], link["to"]), link)
            balance[link["from"]] += link[key]
            balance[link["to"]] -= link[key]
        return balance

    def check_example(self, legend, *experiments):
        """It prints, draws, writes its model and repeats itself, and its experiments run."""
        command = ["solve", self.problem, EXAMPLES / f"{self.problem}.yaml"]
        text = self.cellweave(*command, "--svg", "a.svg", "--mps", "a.mps").stdout
        self.assertEqual(text, self.cellweave(*command).stdout)
        self.assertIn(
            legend, "".join(ElementTree.parse(self.folder / "a.svg").getroot().itertext())
        )
        self.assertIn("ENDATA", (self.folder / "a.mps").read_text())
        script = EXAMPLES / "experiments" / f"{self.problem}.py"
        for name in experiments:
            command = [sys.executable, "-B", script, name, "--layouts", "1"]
            table = subprocess.check_output(command, encoding="utf-8", timeout=PATIENCE_S)
            self.assertGreater(table.count("\n|"), 2)
        return text
