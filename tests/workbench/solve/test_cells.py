"""cellweave solve cells, and the experiments that are built on it."""

import math
import subprocess
import sys

from programs import PATIENCE_S, SOURCE, ProgramTest

THESIS, DENSE = SOURCE / "examples/thesis.yaml", SOURCE / "examples/dense.yaml"
ALGORITHMS = ["cooperative", "greedy", "exact", "two-phase", "diga", "mipa"]


def on_a_line(**places):
    return [{"id": name, "x_m": x, "y_m": 0} for name, x in places.items()]


# Each station is heard at the other's nearest user just under the threshold. Nobody reaches "far".
PAIR = {
    "format": 1,
    "spectrum": {
        "channels": 1,
        "channel_width_hz": 1e6,
        "power_levels": 1,
        "max_power_w": 1,
        "noise_w": 1e-6,
        "path_loss_exponent": 2,
        "receive_threshold_w": 1e-5,
        "interference_threshold_w": 2e-6,
    },
    "nodes": on_a_line(a=0, b=1000),
    "users": on_a_line(near=100, next=800, spare=250, far=9000),
}


class Cells(ProgramTest):
    def solve(self, path, *options):
        return self.cellweave_json("solve", "cells", path, *options)["cells"]

    def test_sinr_and_fairness_follow_their_formulas(self):
        cells = self.solve(self.write("pair.json", PAIR))
        rates = [1e6 * math.log2(1 + 1e6 / d**2) for d in (100, 200)]
        true = [
            1e6 * math.log2(1 + d**-2 / (1e-6 + e**-2)) for d, e in [(100, 900), (200, 800)]
        ]
        for link, expected in zip(cells["links"], true, strict=True):
            self.assertAlmostEqual(link["sinr_rate_bps"], expected, 3)
        self.assertAlmostEqual(cells["sinr_throughput_bps"], sum(true), 3)
        self.assertEqual(
            [cells[k] for k in ("users", "users_reachable", "users_served")], [4, 3, 2]
        )
        even = sum(rates) ** 2 / sum(rate**2 for rate in rates)
        self.assertAlmostEqual(cells["fairness_index"], even / 4)
        self.assertAlmostEqual(cells["fairness_index_reachable"], even / 3)

    def test_solvers_and_agents_keep_the_margin(self):
        path, margin = self.write("pair.json", PAIR), "spectrum.interference_margin_db=3"
        self.assertEqual(self.solve(path, "--set", margin)["users_served"], 1)
        for options, served in [([], 2), (["--set", margin], 1)]:
            run = self.cellweave_json("run", path, "--backend", "sim", "--out", "run", *options)
            self.assertEqual(run["cells"]["users_served"], served)
        refused = self.cellweave("check", path, "--set", margin.replace("3", "-1"), status=2)
        self.assertIn("interference_margin_db", refused.stderr)

    def test_nobody_to_serve(self):
        for users in ([], on_a_line(far=9000)):
            path = self.write("empty.json", {**PAIR, "users": users})
            for name in ALGORITHMS:
                cells = self.solve(path, "--algorithm", name, "--mps", "empty.mps")
                self.assertEqual((cells["links"], cells["fairness_index"]), ([], None))

    def test_the_default_depends_on_the_size(self):
        small = self.solve(THESIS)
        self.assertEqual((small["algorithm"], small["optimal"]), ("exact", True))
        self.assertEqual(small["bound_bps"], small["throughput_bps"])
        self.assertEqual(self.solve(DENSE, "--time-limit", 0.1)["algorithm"], "cooperative")

    def test_the_time_limit_leaves_a_plan_and_a_bound(self):
        cells = self.solve(DENSE, "--algorithm", "exact", "--time-limit", 0.3)
        self.assertIs(cells["optimal"], False)
        self.assertGreater(cells["bound_bps"], cells["throughput_bps"])
        greedy = self.solve(DENSE, "--algorithm", "greedy")
        self.assertGreater(cells["throughput_bps"], greedy["throughput_bps"])

    def test_mps_is_written_whole_or_not_at_all(self):
        path = self.write("pair.json", PAIR)
        self.solve(path, "--mps", "model.mps", "--set", "spectrum.interference_margin_db=3")
        model = (self.folder / "model.mps").read_text()
        self.assertIn(" a:spare:0:1 harm:b:0:spare 1\n", model)
        self.assertTrue(model.endswith("ENDATA\n"))
        self.cellweave("solve", "cells", "missing.yaml", "--mps", "model.mps", status=2)
        self.cellweave("solve", "cells", path, "--mps", "no/model.mps", status=2)
        costs = SOURCE / "examples/assignment.csv"
        refused = self.cellweave("solve", "assignment", costs, "--mps", "model.mps", status=2)
        self.assertIn("no linear model", refused.stderr)
        self.assertEqual((self.folder / "model.mps").read_text(), model)
        self.assertEqual(sorted(p.name for p in self.folder.iterdir()), ["model.mps", "pair.json"])

    def experiment(self, name):
        command = [sys.executable, "-B", SOURCE / "examples/experiments/cells.py", name]
        table = subprocess.check_output([*command, "--layouts=1"], text=True, timeout=PATIENCE_S)
        return [[float(cell) for cell in line.split("|")[2:-1]] for line in table.splitlines()[2:]]

    def test_a_slice_of_each_experiment(self):
        for figure, trend in [("5.3", -1), ("5.4", 1), ("5.5", 1), ("5.6", 1)]:
            rows = self.experiment(figure)
            self.assertEqual([row[0] for row in rows], [max(row) for row in rows], figure)
            self.assertGreater(trend * (rows[-1][0] - rows[0][0]), 0, figure)
        for planned, true, *_ in self.experiment("margin"):
            self.assertGreater(planned, true)
