"""cellweave solve subcarriers"""

import itertools
import math
from collections import Counter, defaultdict
from xml.etree import ElementTree

from programs import SOURCE, ProgramTest

EXAMPLE = SOURCE / "examples" / "subcarriers.yaml"


def node(name, x_m, y_m=0, **more):
    return {"id": name, "x_m": x_m, "y_m": y_m, **more}


class Subcarriers(ProgramTest):
    def solve(self, path=EXAMPLE, algorithm="rasp", seed=1, status=0, **keys):
        """Solve, and hold the printed answer against the rules."""
        options = ["--set", f"seed={seed}"]
        for key, value in keys.items():
            options += ["--set", f"subcarriers.{key}={value}"]
        given = self.cellweave_json("check", path, *options)["subcarriers"]
        options += ["--algorithm", algorithm]
        plan = self.cellweave_json("solve", "subcarriers", path, *options, status=status)
        self.check(given, plan["subcarriers"])
        return plan["subcarriers"]

    def check(self, given, plan):
        nodes = {n["id"]: n for n in given["relays"] + given["users"]}
        places = {name: (n["x_m"], n["y_m"]) for name, n in nodes.items()} | {"station": (0, 0)}
        relays, reach_m = {relay["id"] for relay in given["relays"]}, given["interference_range_m"]
        near = {a: {b for b in places if math.dist(places[a], places[b]) <= reach_m} for a in nodes}
        cells, sent_w, total_w = defaultdict(dict), Counter(), Counter()
        for link in plan["links"]:
            for use in link["subcarriers"]:
                self.assertNotIn(link["id"], cells[use["slot"], use["subcarrier"]])
                cells[use["slot"], use["subcarrier"]][link["id"]] = use["power_w"]
                sent_w[link["id"], use["slot"]] += use["power_w"]
                total_w[use["slot"]] += use["power_w"]
        self.assertLessEqual(max(total_w.values(), default=0), given["total_power_w"])
        for (name, _), power_w in sent_w.items():
            usual_w = given["relay_power_w" if name in relays else "user_power_w"]
            self.assertLessEqual(power_w, nodes[name].get("max_power_w", usual_w))
        for senders in cells.values():
            self.assertLessEqual(len(senders), given["lambda_max"])
            self.assertFalse(any(near[a] & near[b] for a, b in itertools.combinations(senders, 2)))

        def gain(sender, link, use):
            """Without fading it follows from the map alone."""
            exponent = given["los_exponent" if sender in relays else "nlos_exponent"]
            mean = max(math.dist(places[sender], places[link["to"]]), 1) ** -exponent
            return use["gains"][sender] if given["fading"] else mean

        for link in plan["links"]:
            bits = 0
            for use in link["subcarriers"]:
                self.assertNotIn((link["to"], use["slot"]), sent_w)
                senders = cells[use["slot"], use["subcarrier"]]
                heard_w = {name: senders[name] * gain(name, link, use) for name in senders}
                signal_w = heard_w.pop(link["id"])
                sinr = signal_w / (given["noise_w"] / given["count"] + sum(heard_w.values()))
                self.assertGreaterEqual(10 * math.log10(sinr), given["sinr_threshold_db"])
                bits += min(math.log2(1 + sinr), given["max_bits_per_hz"])
            rate_bps = bits * given["bandwidth_hz"] / given["count"] / given["slots"]
            self.assertAlmostEqual(link["rate_bps"], rate_bps, delta=1e-3)

    def scenario(self, *users, **keys):
        return self.write("cell.json", {"subcarriers": {"users": users, "count": 32, **keys}})

    def test_reuse_beats_the_baselines_and_rates_are_equal(self):
        rasp, shen, rhee = (self.solve(algorithm=a, count=64) for a in ("rasp", "shen", "rhee"))
        self.assertEqual((rasp["most_reuse"] > 1, shen["most_reuse"]), (True, 1))
        self.assertGreater(rasp["rate_per_share_bps"], 1.2 * shen["rate_per_share_bps"])
        self.assertGreaterEqual(shen["rate_per_share_bps"], rhee["rate_per_share_bps"])
        self.assertGreater(min(rasp["fairness"], shen["fairness"]), 0.9999)

    def test_the_sinr_holds_by_the_map_alone(self):
        for seed, rates in itertools.product([2, 3], ["proportional", "max-min"]):
            keys = {"fading": "false", "count": 48, "users": 16, "interference_range_m": 30}
            plan = self.solve(seed=seed, rates=rates, **keys)
        self.assertGreater(plan["most_reuse"], 1)

    def test_rates_follow_the_shares_along_a_chain_of_relays(self):
        relays = node("near", 300, share=3), node("far", 600, to="near")
        users = node("a", 700, share=2), node("b", -90), node("c", 250, 80, max_power_w=0.01)
        links = self.solve(self.scenario(*users, relays=relays))["links"]
        self.assertEqual([k["to"] for k in links], ["station", "near", "far", "station", "near"])
        for link in links:
            self.assertAlmostEqual(link["rate_bps"] / link["share"] / links[1]["rate_bps"], 1, 3)

    def test_one_user_on_a_flat_channel_gets_the_shannon_rate(self):
        path = self.scenario(node("u", 100), fading=False)
        for algorithm in "rasp", "rhee", "shen":
            rate_bps = self.solve(path, algorithm)["throughput_bps"]
            self.assertAlmostEqual(
                rate_bps, 1e6 * math.log2(1 + 0.251 * 100**-3.76 / 1e-9), delta=9
            )

    def test_a_weak_user_holds_the_others_back_only_in_strict_proportion(self):
        path = self.scenario(node("weak", 300), node("strong", 50))
        strict, loose = self.solve(path), self.solve(path, rates="max-min")
        self.assertGreater(loose["throughput_bps"], 2 * strict["throughput_bps"])
        self.assertGreaterEqual(loose["rate_per_share_bps"], 0.999 * strict["rate_per_share_bps"])

    def test_a_user_out_of_reach_is_named_and_drawn(self):
        path = self.scenario(node("<lost>", 9000), node("u", 50))
        plan = self.solve(path, status=1)
        self.assertEqual((plan["unserved"], plan["throughput_bps"] > 0), (["<lost>"], True))
        done = self.cellweave("solve", "subcarriers", path, "--svg", "cell.svg", status=1)
        self.assertIn("'<lost>'", done.stderr)
        self.assertIn(
            "not served", list(ElementTree.parse(self.folder / "cell.svg").getroot().itertext())
        )

    def test_errors_name_the_key(self):
        for user, keys, message in [
            (node("u", 1, to="v"), {}, "users[0].to: must be 'station' or a relay"),
            (node("u", 1), {"relays": [node("r", 1, to="r")]}, "a relay above this one"),
            (node("r0", 1), {"relays": 1}, "users[0].id: another node is called 'r0'"),
            (node("u", 1), {"relays": 1, "slots": 1}, "slots: must be 2 or more"),
            (node("u", 1), {"count": 4096, "slots": 40}, "limit of 20480 cells"),
        ]:
            done = self.cellweave("solve", "subcarriers", self.scenario(user, **keys), status=2)
            self.assertIn(message, done.stderr)
