"""cellweave solve fairness"""

import math
import re
import shutil
import subprocess
import sys
import unittest

from programs import PATIENCE_S, SOURCE, ProgramTest

EXAMPLES = SOURCE / "examples"
CHAPTER = EXAMPLES / "fairness.yaml"
SPECTRUM = {
    "channels": 1,
    "channel_width_hz": 1e6,
    "power_levels": 1,
    "max_power_w": 1,
    "noise_w": 1e-3,
    "path_loss_exponent": 2,
    "receive_threshold_w": 0.1,
    "interference_threshold_w": 1 / 32,
}


def sites(prefix, *points, **more):
    return [{"id": f"{prefix}{i}", "x_m": x, "y_m": y, **more} for i, (x, y) in enumerate(points)]


class Fairness(ProgramTest):
    def solve(self, path, *settings, options=(), status=0):
        """Solve, and hold the answer against the rules."""
        changes = [word for setting in settings for word in ("--set", setting)]
        result = self.cellweave_json("solve", "fairness", path, *changes, *options, status=status)
        plan = result["fairness"]
        self.assertEqual(plan["all_served"], status == 0)
        self.assertEqual("error" in result, status == 1)
        self.check(self.cellweave_json("check", path, *changes), plan)
        return {**plan, "error": result.get("error")}

    def check(self, scenario, plan):
        radio, links = scenario["spectrum"], plan["links"]
        nodes, users = ({s["id"]: s for s in scenario[key]} for key in ("nodes", "users"))

        def arriving_w(source, power_w, site):
            distance = math.hypot(source["x_m"] - site["x_m"], source["y_m"] - site["y_m"])
            return power_w / max(distance, 1) ** radio["path_loss_exponent"]

        def delivered_w(link, site):
            power_w = radio["max_power_w"] * link["power_level"] / radio["power_levels"]
            return arriving_w(nodes[link["station"]], power_w, site)

        def others_w(site, channel, own=None):
            others = [link for link in links if link["channel"] == channel and link is not own]
            return sum(delivered_w(link, site) for link in others)

        for link in links:
            user, channel = users[link["user"]], link["channel"]
            towers = [t for t in scenario["primary_stations"] if t["channel"] == channel]
            towers_w = sum(arriving_w(tower, tower["power_w"], user) for tower in towers)
            heard_w, signal_w = towers_w + others_w(user, channel, link), delivered_w(link, user)
            self.assertLess(heard_w, radio["interference_threshold_w"])
            self.assertGreaterEqual(signal_w, radio["receive_threshold_w"])
            rate_bps = radio["channel_width_hz"] * math.log2(1 + signal_w / radio["noise_w"])
            self.assertAlmostEqual(link["rate_bps"] / rate_bps, 1)
        for site in scenario["primary_users"]:
            self.assertLess(others_w(site, site["channel"]), radio["interference_threshold_w"])
        self.assertEqual(len({(link["station"], link["channel"]) for link in links}), len(links))
        self.assertCountEqual([entry["user"] for entry in links + plan["unserved"]], users)
        self.assertEqual(plan["min_rate_bps"], min((x["rate_bps"] for x in links), default=0))
        self.assertGreaterEqual(plan["bound_bps"], plan["min_rate_bps"])
        self.assertGreaterEqual(plan["users_served_bound"], len(links))

    def scenario(self, **parts):
        return self.write("scenario.json", {"spectrum": SPECTRUM, **parts})

    def test_bipa_can_pass_over_the_optimum(self):
        exact = self.solve(CHAPTER, "seed=3")
        bipa = self.solve(CHAPTER, "seed=3", options=["--algorithm", "bipa"])
        self.assertEqual((exact["algorithm"], exact["optimal"]), ("exact", True))
        self.assertFalse(bipa["optimal"])
        self.assertLess(bipa["min_rate_bps"], exact["min_rate_bps"])
        self.assertLess(exact["min_rate_bps"], bipa["relaxation_bps"])

    def test_interference_adds_up_and_the_threshold_itself_is_harm(self):
        # The middle user hears half the threshold from each outer station.
        places = [(-8, 0), (0, 0), (8, 0)]
        path = self.scenario(nodes=sites("b", *places), users=sites("u", *places))
        self.assertEqual(self.solve(path, status=1)["users_served_bound"], 2)
        self.assertEqual(self.solve(path, "nodes.b2.x_m=8.001")["users_served"], 3)

    def test_each_unserved_user_has_its_reason(self):
        path = self.scenario(
            nodes=sites("b", (0, 0), (100, 0)),
            users=sites("u", (1, 0), (2, 0), (50, 0), (101, 0)),
            primary_users=sites("p", (102, 0), channel=0),
        )
        plan = self.solve(path, status=1)
        self.assertEqual(
            {entry["user"]: entry["reason"] for entry in plan["unserved"]},
            {"u1": "crowded_out", "u2": "out_of_reach", "u3": "primaries"},
        )
        self.assertTrue(plan["optimal"])
        self.assertIn("not every user can be served: this plan serves 1 of 4", plan["error"])
        done = self.cellweave("solve", "fairness", path, status=1)
        self.assertIn(plan["error"], done.stderr)
        self.assertRegex(done.stdout, r"b0 +u0 +0 +1")
        self.assertIn("out of every station's reach: u2\n", done.stdout)

    def test_it_claims_no_more_than_it_has_proven(self):
        plan = self.solve(
            CHAPTER, "spectrum.power_levels=1", options=["--algorithm", "search"], status=1
        )
        self.assertIn("though one may exist", plan["error"])

    def test_no_users_and_no_stations(self):
        for algorithm in ("exact", "bipa", "search"):
            options = ["--algorithm", algorithm]
            self.assertTrue(self.solve(CHAPTER, "users=[]", options=options)["optimal"])
            path = self.scenario(nodes=sites("b", (0, 0), roles=[]), users=sites("u", (0, 0)))
            self.assertEqual(self.solve(path, options=options, status=1)["users_served_bound"], 0)

    def test_primaries_are_spared(self):
        for seed in range(1, 4):
            self.assertTrue(
                self.solve(EXAMPLES / "thesis.yaml", f"seed={seed}", status=1)["optimal"]
            )

    def test_a_large_network_is_searched(self):
        plan = self.solve(EXAMPLES / "dense.yaml", "nodes.count=12", status=1)
        self.assertEqual((plan["algorithm"], plan["stopped"]), ("search", None))

    def test_the_time_limit_leaves_a_plan_and_a_bound(self):
        for algorithm in ("exact", "bipa"):
            options = ["--algorithm", algorithm, "--time-limit", 0.2]
            plan = self.solve(EXAMPLES / "dense.yaml", options=options, status=1)
            self.assertEqual((plan["stopped"], plan["optimal"]), ("time_limit", False))
            self.assertGreater(plan["min_rate_bps"], 0)

    def test_refusals_say_why(self):
        for options, message in [
            (["--algorithm", "greedy"], "choose from exact, bipa, search"),
            (["--set", "nodes.count=1200"], "the limit is 10000000"),
            (["--set", "nodes.count=200", "--mps", "model.mps"], "too large for --mps"),
        ]:
            path = EXAMPLES / "dense.yaml"
            done = self.cellweave("solve", "fairness", path, "--json", *options, status=2)
            self.assertIn(message, done.stderr)
            self.assertEqual((done.stdout, list(self.folder.iterdir())), ("", []))

    @unittest.skipUnless(shutil.which("glpsol"), "needs glpk-utils")
    def test_another_solver_finds_the_same_optimum_in_the_mps(self):
        plan = self.solve(EXAMPLES / "thesis.yaml", options=["--mps", "model.mps"], status=1)
        command = ["glpsol", "--freemps", "model.mps", "-o", "answer.txt"]
        subprocess.run(command, cwd=self.folder, capture_output=True, timeout=PATIENCE_S)
        found = re.search(r"Objective: .* = (\S+)", (self.folder / "answer.txt").read_text())
        self.assertAlmostEqual(-float(found[1]) / plan["min_rate_bps"], 1, places=5)

    def test_a_slice_of_each_experiment(self):
        script = EXAMPLES / "experiments" / "fairness.py"
        for name, count, rising in [
            ("power-control", 6, "mean served"),
            ("channels", 9, "optimum Mbit/s"),
            ("levels", 8, "served"),
            ("threshold", 6, "optimum Mbit/s"),
        ]:
            command = [sys.executable, "-B", script, name, "--layouts", "1"]
            table = subprocess.check_output(command, encoding="utf-8", timeout=PATIENCE_S)
            headings, _, *lines = (re.split(r" *\| *", line) for line in table.splitlines())
            self.assertEqual(len(lines), count)
            figures = [float(line[headings.index(rising)]) for line in lines if line[1] == "10"]
            self.assertLess(figures[0], figures[-1], name)
