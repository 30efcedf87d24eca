"""cellweave predict"""

import csv
import math
import random

from programs import SOURCE, ProgramTest

EXAMPLE = SOURCE / "examples/commuters.csv"
HEADER, *FIXES = list(csv.reader(EXAMPLE.read_text().splitlines()))
GRID = ("--grid", 500)


def score(rows):
    """Hits and handovers, from the written rows alone."""
    last, hits, handovers = {}, 0, 0
    for user, time_s, relay, guess in rows:
        if user in last and float(time_s) - last[user][0] <= 600 and relay != last[user][1]:
            handovers += 1
            hits += relay == last[user][2]
        last[user] = float(time_s), relay, guess
    return hits, handovers


class Predict(ProgramTest):
    def save(self, name, rows):
        with open(self.folder / name, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return name

    def predict(self, fixes, *options, header=HEADER):
        trace = self.save("trace.csv", [header, *fixes])
        result = self.cellweave_json("predict", trace, *options, "--out", "next.csv")
        with open(self.folder / "next.csv", newline="", encoding="utf-8") as file:
            names, *rows = csv.reader(file)
        self.assertEqual(names, ["user", "time_s", "relay", "next_relay"])
        self.assertEqual(len(rows), len(fixes))
        return rows, result["prediction"]

    def test_each_algorithm_scores_what_it_writes(self):
        for name in ("markov1", "markov2", "line", "hsmm"):
            rows, result = self.predict(FIXES, *GRID, "--algorithm", name)
            self.assertEqual(score(rows), (result["algorithms"][name]["hits"], result["handovers"]))
        rates = {name: tally["hit_rate"] for name, tally in result["algorithms"].items()}
        self.assertGreater(rates["hsmm"], max(0.85, 1.5 * rates["markov2"], rates["line"]))
        self.assertLess(result["calibration_error"], 0.15)
        printed = self.cellweave("predict", EXAMPLE, *GRID).stdout
        for name, rate in rates.items():
            self.assertRegex(printed, f"{name} +{100 * rate:.1f}%")

    def test_the_grid_rounds_halves_up(self):
        places = [(-750.1, 249.9), (-750, 250), (-250, -0.0), (1e9, -1e9)]
        rows, _ = self.predict([("a", i, x, y) for i, (x, y) in enumerate(places)], *GRID)
        self.assertEqual([row[2] for row in rows], ["-2:0", "-1:1", "0:0", "2000000:-2000000"])

    def test_a_handover_spans_at_most_600_s(self):
        _, result = self.predict([("a", 0, 0, 0), ("a", 600, 500, 0), ("a", 1201, 0, 0)], *GRID)
        self.assertEqual(result["handovers"], 1)
        _, result = self.predict([("a", 0, 0, 0)], *GRID)
        self.assertIsNone(result["algorithms"]["hsmm"]["hit_rate"])

    def test_a_row_depends_on_nothing_later(self):
        fixes = sorted(FIXES, key=lambda fix: float(fix[1]))
        whole, _ = self.predict(fixes, *GRID)
        for count in (1, 100, 500, 902):
            self.assertEqual(self.predict(fixes[:count], *GRID)[0], whole[:count])
        moved = fixes[:500] + [(user, time_s, y, x) for user, time_s, x, y in fixes[500:]]
        self.assertEqual(self.predict(moved, *GRID)[0][:500], whole[:500])

    def test_the_order_of_rows_changes_no_guess(self):
        fixes = FIXES + [(f"with {user}", time_s, x, float(y) + 30) for user, time_s, x, y in FIXES]
        ordered, _ = self.predict(fixes, *GRID)
        shuffled, _ = self.predict(random.Random(1).sample(fixes, len(fixes)), *GRID)
        self.assertEqual(sorted(ordered), sorted(shuffled))
        times_s = [float(row[1]) for row in shuffled]
        self.assertEqual(times_s, sorted(times_s))

    def test_markov_chains_by_hand(self):
        fixes = [("a", i, 0, 0, cell) for i, cell in enumerate("AXBAXBCXDAXBCX")]
        for name, guesses in (("markov1", "---XBA-B-XBCXB"), ("markov2", "---XBA-B-XBCXD")):
            rows, _ = self.predict(fixes, "--algorithm", name, header=[*HEADER, "cell"])
            self.assertEqual("".join(row[3] or "-" for row in rows), guesses)

    def test_the_nearest_listed_relay_serves(self):
        rng = random.Random(1)
        relays = [(f"r{i}", rng.randrange(5000), rng.randrange(-1000, 3500)) for i in range(90)]
        listed = self.save("relays.csv", [("id", "x_m", "y_m"), *relays])
        rows, result = self.predict(FIXES, "--relays", listed)
        places = {(user, time_s): (float(x), float(y)) for user, time_s, x, y in FIXES}
        for user, time_s, relay, _ in rows:
            nearest = min(relays, key=lambda site: math.dist(site[1:], places[user, time_s]))
            self.assertEqual(relay, nearest[0])
        self.assertGreater(score(rows)[0], 0.7 * result["handovers"])

    def test_cells_may_be_missing_or_unlisted(self):
        fixes = [("a", i, 100 * i, 0, cell) for i, cell in enumerate(["P", "P", "", "Q", "R"])]
        listed = self.save("relays.csv", [("id", "x_m", "y_m"), ("Q", 400, 0), ("P", 0, 0)])
        rows, result = self.predict(fixes, "--relays", listed, "--cells", header=[*HEADER, "cell"])
        self.assertEqual([row[2] for row in rows], ["P", "P", "", "Q", "R"])
        self.assertEqual([row[3] for row in rows[:3]], ["Q", "Q", ""])
        self.assertEqual(result["handovers"], 2)

    def test_more_relays_than_stay_placed(self):
        columns = [*range(4200), *range(10)]
        rows, _ = self.predict([("a", 30 * i, 500 * x, 0) for i, x in enumerate(columns)], *GRID)
        self.assertEqual([row[3] for row in rows[-3:]], ["8:0", "9:0", "10:0"])

    def test_ids_and_times_round_trip_and_formulas_stay_text(self):
        plain = ["007", "-5", "+353871234", "1e5", 'a,"b"', "x;y", "Zoë", "'quoted"]
        formulas = ["=1+1", "@SUM(A1)", "-cmd|x", "+A1"]
        times_s = [1700000000.123456 + i for i in range(len(plain + formulas))]
        rows, _ = self.predict([(*pair, 0, 0) for pair in zip(plain + formulas, times_s)], *GRID)
        self.assertEqual([row[0] for row in rows], plain + [f"'{text}" for text in formulas])
        self.assertEqual([float(row[1]) for row in rows], times_s)

    def test_the_date_order_can_be_given(self):
        fixes = [("a", "01/02/1970 00:00:00", 0, 0)]
        for order, days in (("day-first", 31), ("month-first", 1)):
            options = (*GRID, "--date-order", order)
            rows, _ = self.predict(fixes, *options, header=["user", "time", "x_m", "y_m"])
            self.assertEqual(rows[0][1], str(days * 86400))

    def test_mistakes_are_named_and_lose_nothing(self):
        self.write("next.csv", "kept")
        self.write("good.csv", "user,time_s,x_m,y_m\na,0,0,0\n")
        self.write("bad.csv", "user,time_s,x_m,y_m\na,0,0,0\na,1,east,0\n")
        for words, message in (
            ("good.csv", "give --grid METRES or --relays FILE"),
            ("good.csv --grid 0", "--grid is '0'"),
            ("good.csv --grid nan", "--grid is 'nan'"),
            ("good.csv --grid 5 --relays good.csv", "leave out it or --relays"),
            ("good.csv --grid 5 --algorithm best", "choose from hsmm"),
            ("good.csv --grid 5 --date-order us", "give day-first or month-first"),
            ("good.csv --relays absent.csv", "absent.csv"),
            ("good.csv --grid 5 --out ./good.csv", "would replace the input"),
            ("good.csv --grid 5 --out absent/next.csv", "cannot write absent/next.csv"),
            ("good.csv --grid 5 --out .", "Is a directory"),
            ("bad.csv --grid 5", "bad.csv:3"),
        ):
            done = self.cellweave("predict", "--out", "next.csv", *words.split(), status=2)
            self.assertIn(message, done.stderr)
        self.assertEqual((self.folder / "next.csv").read_text(), "kept")
        self.assertEqual(len(list(self.folder.iterdir())), 3)

    def test_the_example_in_the_help_runs(self):
        _, *words = self.cellweave("predict", "--help").stdout.splitlines()[-1].split()
        (self.folder / "examples").symlink_to(SOURCE / "examples")
        self.assertIn("hit rate", self.cellweave(*words).stdout)
