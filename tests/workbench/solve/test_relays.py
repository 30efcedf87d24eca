"""cellweave solve relays"""

import itertools
import math
import re
import shutil
import subprocess
import sys
import unittest
from xml.etree import ElementTree

from programs import PATIENCE_S, SOURCE, ProgramTest

EXAMPLE = SOURCE / "examples" / "placement.yaml"


def efficiency(cell, site, subscriber):
    def snr(power_w, a, b):
        distance_m = max(1, math.hypot(a["x_m"] - b["x_m"], a["y_m"] - b["y_m"]))
        return power_w / cell["noise_w"] / distance_m ** cell["path_loss_exponent"]

    a = snr(cell["station_power_w"], cell["station"], site)
    b = snr(cell["station_power_w"], cell["station"], subscriber)
    c = snr(cell["relay_power_w"], site, subscriber)
    if cell["relaying"] == "non-cooperative":
        return math.log2(1 + min(a, c / (1 + b))) / 2
    s = 0 if a <= b + c else (math.sqrt((a - b) * (a - c)) - math.sqrt(b * c)) / a
    return math.log2(1 + a * (1 - s * s)) / 2


def every_choice(cell):
    """The bandwidth needed and the capacity, for each set of sites."""
    demands = [each["demand_bps"] for each in cell["subscribers"]]
    rows = [[efficiency(cell, c, s) for s in cell["subscribers"]] for c in cell["candidates"]]
    for chosen in itertools.combinations(rows, cell["relays"]):
        rates = [max(column) for column in zip(*chosen)]
        needed_hz = sum(demand / rate for demand, rate in zip(demands, rates))
        yield needed_hz, sum(demands) + (cell["bandwidth_hz"] - needed_hz) * max(rates)


class Relays(ProgramTest):
    def setUp(self):
        super().setUp()
        self.cell = self.cellweave_json("check", EXAMPLE)["placement"]

    def solve(self, *options, status=0, **changes):
        """Change the cell, solve it, and hold the printed plan against the rules."""
        self.cell.update(changes)
        path = self.write("cell.json", {"placement": self.cell})
        result = self.cellweave_json("solve", "relays", path, *options, status=status)
        plan, cell = result["placement"], self.cell
        sites = {c["id"]: c for c in cell["candidates"] if c["id"] in plan["sites"]}
        self.assertEqual([len(sites), len(plan["sites"])], [cell["relays"]] * 2)
        total_bps = 0
        for subscriber, share in zip(cell["subscribers"], plan["subscribers"], strict=True):
            rate_bps = share["bandwidth_hz"] * efficiency(cell, sites[share["site"]], subscriber)
            self.assertEqual(share["id"], subscriber["id"])
            self.assertGreaterEqual(rate_bps, subscriber["demand_bps"])
            total_bps += rate_bps
        used_hz = sum(share["bandwidth_hz"] for share in plan["subscribers"])
        self.assertEqual([used_hz <= cell["bandwidth_hz"], plan["feasible"]], [status == 0] * 2)
        if status == 0:
            self.assertAlmostEqual(plan["capacity_bps"] / total_bps, 1, places=9)
            self.assertLessEqual(plan["capacity_bps"], plan["bound_bps"])
            self.assertLessEqual(plan["bound_bps"], plan["upper_bound_bps"])
        return {**plan, "error": result.get("error")}

    def test_the_default_finds_the_best_of_all_choices(self):
        for relaying, band_hz in [
            ("cooperative", 11e6),
            ("cooperative", 1e8),
            ("non-cooperative", 1e8),
        ]:
            plan = self.solve(relays=2, relaying=relaying, bandwidth_hz=band_hz)
            best_bps = max(bps for hz, bps in every_choice(self.cell) if hz <= band_hz)
            self.assertAlmostEqual(plan["capacity_bps"] / best_bps, 1, places=9)
            self.assertEqual((plan["algorithm"], plan["optimal"], plan["gap"]), ("exact", True, 0))

    def test_unmet_demand_names_the_least_bandwidth_that_will_do(self):
        plan = self.solve(relays=2, bandwidth_hz=1e6, status=1)
        needed_hz = plan["needed_bandwidth_hz"]
        self.assertAlmostEqual(needed_hz / min(every_choice(self.cell))[0], 1, places=9)
        self.assertIn(
            f"cannot be met: it needs a bandwidth of {math.ceil(needed_hz)} Hz", plan["error"]
        )
        self.solve(bandwidth_hz=needed_hz * (1 - 1e-9), status=1)
        self.solve(bandwidth_hz=needed_hz)

    def test_the_heuristic_does_not_call_a_demand_impossible(self):
        needed_hz = self.solve(bandwidth_hz=1e6, status=1)["needed_bandwidth_hz"]
        plan = self.solve("--algorithm", "heuristic", bandwidth_hz=needed_hz, status=1)
        self.assertIn("though one may exist", plan["error"])

    def test_the_heuristic_serves_the_largest_demands_first(self):
        cell = self.cell
        best = [
            max(cell["candidates"], key=lambda site: efficiency(cell, site, subscriber))["id"]
            for subscriber in sorted(cell["subscribers"], key=lambda each: -each["demand_bps"])
        ]
        plan = self.solve("--algorithm", "heuristic")
        self.assertCountEqual(plan["sites"], list(dict.fromkeys(best))[: cell["relays"]])
        self.assertFalse(plan["optimal"])
        plan = self.solve("--algorithm", "heuristic", relays=30)  # more than there are subscribers
        self.assertAlmostEqual(plan["capacity_bps"] / plan["upper_bound_bps"], 1, places=9)

    def test_a_time_limit_leaves_a_plan_and_a_bound(self):
        best_bps = self.solve()["capacity_bps"]
        for algorithm in ("exact", "milp"):
            plan = self.solve("--algorithm", algorithm, "--time-limit", "1e-6")
            self.assertEqual((plan["stopped"], plan["optimal"]), ("time_limit", False))
            self.assertGreaterEqual(plan["bound_bps"], best_bps)

    def test_places_that_coincide_and_subscribers_that_ask_for_nothing(self):
        twins = [{**site, "id": site["id"] + "'"} for site in self.cell["candidates"]]
        alone = self.solve()
        doubled = self.solve(candidates=self.cell["candidates"] + twins)
        self.assertEqual(
            (doubled["capacity_bps"], doubled["optimal"]), (alone["capacity_bps"], True)
        )
        here = {"id": "here", "x_m": 0, "y_m": 0}
        idle = [{**each, "demand_bps": 0} for each in [*self.cell["subscribers"], here]]
        plan = self.solve(subscribers=idle, candidates=[*twins, here])
        self.assertAlmostEqual(plan["capacity_bps"] / (20e6 * math.log2(1 + 1e9) / 2), 1)

    def test_text_and_picture(self):
        self.cell["subscribers"][0]["id"] = "<b>&"
        plan = self.solve("--svg", "plan.svg")
        texts = "".join(ElementTree.parse(self.folder / "plan.svg").getroot().itertext())
        self.assertIn("<b>&: ", texts)
        text = self.cellweave("solve", "relays", "cell.json").stdout
        self.assertIn(f"{plan['capacity_bps'] / 1e6:.3f} Mbit/s, proven the best", text)
        direct = plan["comparison"]["direct"]
        self.assertRegex(text, rf"direct +{direct['needed_bandwidth_hz'] / 1e6:.3f}")
        self.assertGreater(direct["needed_bandwidth_hz"], plan["needed_bandwidth_hz"])

    def test_bad_input(self):
        def crowd(count):
            places = [{"id": f"p{i}", "x_m": i, "y_m": 0} for i in range(count)]
            return {"candidates": places, "subscribers": [{**p, "demand_bps": 1} for p in places]}

        for changes, options, message in [
            ({"relays": 41}, [], "placement.relays: is 41; it can be at most the number of"),
            ({"subscribers": []}, [], "placement.subscribers: has 0 entries"),
            ({"candidates": self.cell["candidates"] * 2}, [], "candidates[40].id"),
            ({"noise_w": 0}, [], "placement.noise_w"),
            ({}, ["--algorithm", "best"], "choose from exact, heuristic, milp"),
            (crowd(101), ["--algorithm", "milp"], "too large for milp"),
            (crowd(501), ["--mps", "model.mps"], "too large for --mps"),
            (crowd(3163), [], "the limit is 10000000 pairs"),
        ]:
            path = self.write("bad.json", {"placement": {**self.cell, **changes}})
            done = self.cellweave("solve", "relays", path, "--json", *options, status=2)
            self.assertIn(message, done.stderr)
            self.assertEqual(done.stdout, "")

    @unittest.skipUnless(shutil.which("glpsol"), "needs glpk-utils")
    def test_glpk_agrees_on_the_papers_programme(self):
        few = {key: self.cell[key][:6] for key in ("candidates", "subscribers")}
        plan = self.solve("--mps", "cell.mps", relays=2, **few)
        subprocess.check_output(["glpsol", "--freemps", "cell.mps", "-w", "out"], cwd=self.folder)
        objective = re.search(r"^s mip .* o (\S+)", (self.folder / "out").read_text(), re.M)[1]
        self.assertAlmostEqual(-float(objective) / plan["capacity_bps"], 1, places=5)

    def test_the_experiments_order_as_the_paper_says(self):
        def table(name):
            script = [sys.executable, "-B", EXAMPLE.parent / "experiments" / "placement.py", name]
            text = subprocess.check_output([*script, "--layouts=1"], text=True, timeout=PATIENCE_S)
            return [line.replace(" ", "").split("|")[1:-1] for line in text.splitlines()[2:]]

        for _, _, bound, exact, heuristic, *_ in table("capacity"):
            self.assertTrue(float(bound) >= float(exact) >= float(heuristic))
        cooperative, plain, *_ = table("rates")
        self.assertGreater(float(cooperative[3]), float(plain[3]))
        self.assertGreater(float(table("gain")[-1][4]), 2)
