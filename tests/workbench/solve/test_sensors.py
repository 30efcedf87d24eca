"""cellweave solve sensors"""

import math
import subprocess
import sys
from collections import Counter
from xml.etree import ElementTree

from programs import PATIENCE_S, SOURCE, ProgramTest

EXAMPLE = SOURCE / "examples" / "sensors.yaml"
SMALL = ["--set", "sensors.nodes.count=6", "--set", "sensors.restarts=2"]
PAIR = {
    "nodes": [{"id": "<a>&", "x_m": 50, "y_m": 0}, {"id": "b", "x_m": 0, "y_m": 50}],
    "fixed_relays": [{"x_m": 0, "y_m": 20}, {"x_m": 20, "y_m": 0}],
}


class Sensors(ProgramTest):
    def check(self, field, plan):
        """Hold the printed plan against the model."""

        def chance(power_w, a, b):
            gain = (299792458 / field["frequency_hz"] / (4 * math.pi)) ** 2
            squared = max(1, (a["x_m"] - b["x_m"]) ** 2 + (a["y_m"] - b["y_m"]) ** 2)
            return (1 - math.exp(-power_w * gain / squared / field["noise_w"] / 2) / 2) ** 80

        nodes = {node["id"]: node for node in field["nodes"]}
        sent, delivered = Counter(), 0
        for relay in plan["relays"]:
            onward = chance(relay["power_w"], relay, {"x_m": 0, "y_m": 0})
            for share in relay["nodes"]:
                sent[share["id"]] += share["packets"]
                delivered += share["packets"] * chance(0.01, nodes[share["id"]], relay) * onward
            packets = sum(share["packets"] for share in relay["nodes"])
            self.assertEqual(packets, relay["forwarded_packets"])
            spent_j = packets * (relay["power_w"] + field["electronics_w"]) * 80 / 11e6
            self.assertLessEqual(spent_j, field["energy_j"] * (1 + 1e-12))
        self.assertEqual(max(sent.values()), plan["lifetime_periods"])
        self.assertAlmostEqual(delivered, plan["delivered_packets"], places=6)
        self.assertLessEqual(delivered, plan["bound_packets"])

    def test_every_algorithm_keeps_to_the_model(self):
        field = self.cellweave_json("check", EXAMPLE, *SMALL)["sensors"]
        for name in ["search", "wcbip", "nearest", "cluster"]:
            result = self.cellweave_json("solve", "sensors", EXAMPLE, *SMALL, "--algorithm", name)
            self.check(field, result["sensors"])

    def test_a_written_out_scenario_gives_the_same_plan(self):
        path = self.write("full.json", self.cellweave("check", EXAMPLE, *SMALL, "--json").stdout)
        text = self.cellweave("solve", "sensors", EXAMPLE, *SMALL).stdout
        self.assertIn("algorithm  search", text)
        self.assertEqual(self.cellweave("solve", "sensors", path).stdout, text)

    def test_fixed_relays_stay_and_are_drawn(self):
        path = self.write("s.json", {"sensors": PAIR})
        relays = self.cellweave_json("solve", "sensors", path, "--svg", "s.svg")["sensors"][
            "relays"
        ]
        self.assertEqual([(each["x_m"], each["y_m"]) for each in relays], [(0, 20), (20, 0)])
        self.assertEqual([each["nodes"][-1]["id"] for each in relays], ["b", "<a>&"])
        self.assertIn("<a>&", ElementTree.parse(self.folder / "s.svg").getroot().itertext())

    def test_wcbip_lands_on_table_2_2(self):
        command = [sys.executable, "-B", SOURCE / "examples/experiments/sensors.py", "positions"]
        table = subprocess.check_output(command, encoding="utf-8", timeout=PATIENCE_S)
        misses_m = [float(line.split("|")[4]) for line in table.splitlines()[2:]]
        self.assertEqual(len(misses_m), 8)
        self.assertLess(sum(misses_m) / 8, 0.5)

    def test_no_delivery_is_no_answer(self):
        for setting, cause in [("noise_w=2.15e-8", "noise_w"), ("energy_j=1e-9", "one period")]:
            arguments = [EXAMPLE, *SMALL, "--set", f"sensors.{setting}"]
            result = self.cellweave_json("solve", "sensors", *arguments, status=1)
            self.assertIn(cause, result["error"])
            self.assertLess(result["sensors"]["delivered_packets"], 1)

    def test_mistakes_are_named(self):
        for change, words in [
            ({"fixed_relays": None}, "sensors.relays: is missing"),
            ({"relays": 3}, "fixed_relays lists 2"),
            ({"nodes": []}, "sensors.nodes"),
            ({"nodes": PAIR["nodes"] * 2}, "sensors.nodes[2]"),
            ({"nodes": {"count": 5, "radius": 9}}, "did you mean 'radius_m'"),
            (
                {"nodes": {"count": 9999, "radius_m": 9}, "fixed_relays": None, "relays": 99},
                "pairs",
            ),
            ({"energy_j": 1e9}, "the limit is 1e+12"),
            ({"electronics_w": 0}, "sensors.electronics_w"),
        ]:
            path = self.write("s.json", {"sensors": {**PAIR, **change}})
            self.assertIn(words, self.cellweave("solve", "sensors", path, status=2).stderr)
