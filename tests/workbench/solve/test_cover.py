"""cellweave solve cover"""

import itertools
import math
import subprocess
import sys
from fractions import Fraction
from xml.etree import ElementTree

from programs import BUILD, PATIENCE_S, SOURCE, ProgramTest

EXAMPLES = SOURCE / "examples"
ALGORITHMS = ["search", "tvsc", "circle", "exact"]


def block(columns, rows, corner=0):
    return [[corner + x, corner + y] for x in range(columns) for y in range(rows)]


class Cover(ProgramTest):
    def scenario(self, **keys):
        return self.write("s.json", {"disaster": {"square_m": 1, "range_m": 1.7, **keys}})

    def solve(self, path, *options):
        """Solve, and check every corner without rounding."""
        cover = self.cellweave_json("solve", "cover", path, *options)["cover"]
        area = self.cellweave_json("check", path)["disaster"]
        side, limit = Fraction(area["square_m"]), Fraction(area["range_m"] * (1 + 1e-9)) ** 2
        relays = [(Fraction(each["x_m"]), Fraction(each["y_m"])) for each in cover["relays"]]
        for column, row in area["busy"]:
            corners = [((column + i) * side, (row + j) * side) for i in (0, 1) for j in (0, 1)]
            near = (at for at in relays if math.dist(at, corners[0]) < 2 * area["range_m"])
            self.assertTrue(
                any(all((x - u) ** 2 + (y - v) ** 2 <= limit for x, y in corners) for u, v in near)
            )
        self.assertLessEqual(cover["bound"], len(relays))
        self.assertEqual(cover["optimal"], cover["bound"] == len(relays))
        return cover

    def test_the_default_beats_greedy_on_the_example(self):
        path = EXAMPLES / "cover.yaml"
        counts = {name: len(self.solve(path, "--algorithm", name)["relays"]) for name in ALGORITHMS}
        self.assertEqual(len(self.solve(path)["relays"]), counts["exact"])
        self.assertLess(counts["exact"], min(counts["tvsc"], counts["circle"]))
        self.assertIn(
            "the fewest", self.cellweave("solve", "cover", path, "--algorithm=exact").stdout
        )

    def test_extreme_areas(self):
        far = [[-(2**31), -(2**31)], [2**31 - 1, 2**31 - 1]]
        for (keys, fewest), name in itertools.product(
            [
                ({"busy": []}, 0),
                ({"busy": [], "range_m": 0}, 0),
                ({"busy": [[3, -4]] * 3, "range_m": math.sqrt(0.5)}, 1),
                ({"busy": block(3, 4, -7), "square_m": 0.1, "range_m": 0.25}, 1),
                ({"busy": block(3, 4, 2_000_000_000), "range_m": 2.5}, 1),
                ({"busy": far}, 2),
                ({"busy": far, "range_m": 1e15}, 1),
                ({"busy": far + [[0, 0]], "range_m": 2e9}, 2),
            ],
            ALGORITHMS,
        ):
            with self.subTest(keys=keys, algorithm=name):
                cover = self.solve(self.scenario(**keys), "--algorithm", name)
                # A block of 3 by 4 just fits the range, but not the feasible circles.
                extra = name == "circle" and len(keys["busy"]) == 12
                self.assertEqual(len(cover["relays"]), fewest + extra)

    def test_a_short_range_is_told_what_it_needs(self):
        path = self.scenario(busy=[[0, 0]], square_m=100, range_m=70.7)
        for name in ALGORITHMS:
            result = self.cellweave_json("solve", "cover", path, "--algorithm", name, status=1)
            self.assertNotIn("relays", result["cover"])
            self.assertAlmostEqual(result["cover"]["range_needed_m"], 100 / math.sqrt(2))
        for needed in result["cover"]["range_needed_m"], float(result["error"].split()[-1]):
            self.solve(self.scenario(busy=[[0, 0]], square_m=100, range_m=needed))
        self.cellweave("solve", "cover", self.scenario(responders=5, range_m=0.7), status=1)

    def test_the_time_limit_leaves_an_answer_and_a_bound(self):
        path = self.scenario(busy=block(13, 13))
        cover = self.solve(path, "--algorithm", "exact", "--time-limit", "1e-6")
        self.assertFalse(cover["optimal"])
        self.assertGreaterEqual(cover["bound"], 169 / 5)

    def test_picture_and_model(self):
        path = self.scenario(busy=[[0, 0], [1, 0], [2, 0], [-9, 5]], range_m=1.2)
        self.solve(path, "--svg", "c.svg", "--mps", "c.mps")
        picture = ElementTree.parse(self.folder / "c.svg").getroot()
        self.assertIn("Relays: 3", "".join(picture.itertext()))
        words = set((self.folder / "c.mps").read_text().split())
        self.assertEqual(sum(word.startswith("square_") for word in words), 4)
        self.assertEqual(sum(word.startswith("relay_") for word in words), 3)

    def test_a_relief_is_covered_round_by_round(self):
        for path in sorted((EXAMPLES / "disaster").glob("*.yaml")):
            cover = self.cellweave_json("solve", "cover", path)["cover"]
            counts = [each["relays"] for each in cover["rounds"]]
            self.assertEqual(cover["cleared_s"], 60 * len(counts))
            self.assertEqual(counts[0], 4 if "corners" in path.name else 1)
            self.assertEqual(len(cover["relays"]), max(counts))
            self.assertAlmostEqual(cover["mean_relays"], sum(counts) / len(counts))
        self.assertIn("Cleared after", self.cellweave("solve", "cover", path).stdout)
        cover = self.cellweave_json("solve", "cover", self.scenario(responders=1, index=0))["cover"]
        self.assertEqual((cover["relays"], cover["cleared_s"]), ([], 0))

    def test_what_check_writes_reads_back(self):
        for keys in [
            {"busy": []},
            {"responders": 3},
            {"responders": 3, "busy": [], "indices": [[1, 2.5]]},
        ]:
            first = self.cellweave_json("check", self.scenario(**keys))
            self.assertEqual(self.cellweave_json("check", self.write("t.json", first)), first)
            self.assertEqual("busy" in first["disaster"], "busy" in keys)

    def test_errors_name_the_key(self):
        for keys, message in [
            ({}, "disaster.busy: is missing"),
            ({"busy": [[1]]}, "busy[0]: must be [column, row]"),
            ({"busy": [[1, 0.5]]}, "busy[0][1]: must be a whole number"),
            ({"busy": [], "square_m": 0}, "square_m: must be"),
            ({"responder": 5}, "'responders'"),
            ({"columns": 5}, "responders"),
            ({"responders": 5, "start": [[0, -1]]}, "start[0]: lies outside"),
            ({"responders": 5, "index": [9, 2]}, "index: must be two whole"),
            ({"responders": 5, "index": 1, "indices": [[1]]}, "indices: cannot stand"),
            ({"responders": 5, "indices": [[1, 2], [3]]}, "indices[1]: has 1"),
            ({"responders": 5, "indices": [[1]], "rows": 2}, "indices: has 1 rows"),
            ({"responders": 5, "speed_mps": 1e9}, "speed_mps: must be from"),
            ({"responders": 1, "index": 1000}, "more than 10000 rounds"),
        ]:
            with self.subTest(keys=keys):
                done = self.cellweave("solve", "cover", self.scenario(**keys), status=2)
                self.assertIn(message, done.stderr)

    def test_an_experiment_runs(self):
        done = subprocess.run(
            [sys.executable, "-B", EXAMPLES / "experiments/cover.py", "time", "--layouts", "1"],
            env={"CELLWEAVE_BUILD": str(BUILD.resolve())},
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE_S,
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("corners-random", done.stdout)
