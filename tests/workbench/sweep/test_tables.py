"""What a sweep writes, held against single runs and against statistics done here."""

import json
import re
import statistics
from xml.etree import ElementTree

from programs import SOURCE
from sweeping import ALGORITHMS, LOSS, ODD, SweepTest, quoted

STUDENT_T = {2: 12.7062, 5: 2.7764}  # two-sided 95%, by the number of runs
SVG = "{http://www.w3.org/2000/svg}"


class Runs(SweepTest):
    def test_rows_are_those_of_single_runs_whatever_the_jobs(self):
        options = [*LOSS, *ALGORITHMS, "--set", "users.count=30"]
        self.sweep(*options, "--jobs", 1, seeds="4..5")
        self.sweep(*options, "--jobs", 5, seeds="4..5", out="other")
        self.assertEqual(self.tables(), self.tables("other"))
        rows, keys = self.rows(), ["seed", "network.loss", "agent.cell_algorithm"]
        named = ["converged", "convergence_s", "throughput_bps", "messages", "bytes"]
        self.assertEqual(list(rows[0])[:8], keys + named)
        self.assertEqual(
            [[row[key] for key in keys] for row in rows],
            [[s, x, a] for x in ("0", "0.2") for a in ("greedy", "greedy-global") for s in "45"],
        )
        for row in rows[1], rows[6]:
            settings = [f"--set={key}={row[key]}" for key in keys] + options[-2:]
            run = self.cellweave_json("run", "town.yaml", "--backend", "sim", *settings)
            traffic = [run["traffic"][key] for key in ("messages", "bytes")]
            self.assertEqual(
                [json.loads(row[name]) for name in [*named, "format"]],
                [True, run["convergence_s"], run["cells"]["throughput_bps"], *traffic, 1],
            )

    def test_intervals_are_students(self):
        for count, t in STUDENT_T.items():
            summary = self.sweep(*LOSS, seeds=f"1..{count}")
            sample = [float(row["bytes"]) for row in self.rows()[count:]]
            estimate = summary["points"][1]["figures"]["bytes"]
            self.assertAlmostEqual(estimate["mean"], statistics.mean(sample))
            error = statistics.stdev(sample) / count**0.5
            self.assertAlmostEqual(estimate["ci95"] / error, t, places=3)
            line = [row for row in self.rows("out/summary.csv") if row["figure"] == "bytes"][1]
            self.assertEqual({key: float(line[key]) for key in estimate}, estimate)
        self.assertIsNone(self.sweep(seeds="7")["points"][0]["figures"]["bytes"]["ci95"])

    def test_a_run_that_does_not_converge_is_a_row_without_a_say_in_the_time(self):
        summary = self.sweep("--vary", "give_up_after_s=0.001,600", seeds="1..2")
        self.assertEqual([row["converged"] for row in self.rows()], ["false"] * 2 + ["true"] * 2)
        self.assertEqual([summary["answered"], summary["runs"]], [2, 4])
        has_time = ["convergence_s" in point["figures"] for point in summary["points"]]
        self.assertEqual(has_time, [False, True])

    def test_other_roles_bring_their_columns(self):
        relays = SOURCE / "examples" / "relays.yaml"
        settings = ["--set=events=null", "--set=duration_s=0.3", "--set=mobility.count=3"]
        self.sweep(*settings, scenario=relays, seeds="1")
        self.assertEqual(self.rows()[0]["throughput_bps"], "")
        self.assertIn("relay.packets.delivery_ratio", self.rows()[0])

    def test_further_figures_need_no_further_runs(self):
        self.sweep()
        before = self.tables()
        error = self.sweep("--figure", "traffic.wire_byte", status=2)
        self.assertIn("did you mean 'traffic.wire_bytes'", error)
        self.assertEqual(self.tables(), before)
        self.assertEqual(self.sweep("--figure", "traffic.wire_bytes")["ran"], 0)
        self.assertGreater(int(self.rows()[0]["traffic.wire_bytes"]), int(self.rows()[0]["bytes"]))

    def test_problems_are_swept_with_their_algorithms(self):
        self.sweep("--solve", "cells", "--vary", "algorithm=greedy,diga", seeds="1..2")
        row = self.rows()[3]
        cells = self.cellweave_json("solve", "cells", "town.yaml", "--algorithm=diga", "--seed=2")
        self.assertEqual([row["seed"], row["algorithm"], row["solved"]], ["2", "diga", "true"])
        self.assertEqual(float(row["cells.throughput_bps"]), cells["cells"]["throughput_bps"])
        self.assertEqual(int(row["cells.links.count"]), len(cells["cells"]["links"]))

    def test_a_problem_without_an_answer_is_a_row(self):
        placement = SOURCE / "examples" / "placement.yaml"
        band = ["--vary", "placement.bandwidth_hz=1"]
        self.sweep("--solve", "relays", *band, scenario=placement, seeds="1")
        self.assertEqual(self.rows()[0]["solved"], "false")

    def test_values_are_yaml_and_stay_text(self):
        nodes = ["{id: 'a,\"b', x_m: 0, y_m: 0}", "{id: c, x_m: -1, y_m: 0}"]
        options = ["--vary", "nodes.0=" + ", ".join(nodes), "--vary", "nodes.1.x_m=-5"]
        self.sweep(*options, "--vary", f"users.prefix=-1+A1,{quoted('a,b')}", seeds="1")
        rows = self.rows()
        self.assertEqual([row["nodes.0"] for row in rows[::2]], nodes)
        self.assertEqual([row["users.prefix"] for row in rows[:2]], ["'-1+A1", "'a,b'"])
        self.assertEqual(rows[0]["nodes.1.x_m"], "-5")

    def test_mistakes_are_refused_before_any_work(self):
        many = ",".join(map(str, range(101)))
        for options, words in [
            (["--vary", "network.los=0,1"], "--vary network.los=0: network.los: unknown key"),
            (["--vary", "network.loss=0,2"], "from 0 to 1, not '2'"),
            (["--vary", "network.loss=0,,1"], "value 2 is empty"),
            (["--vary", "network.loss=0,0"], "'0' is there twice"),
            (["--vary", "network.loss"], "write KEY=V1,V2"),
            ([*LOSS, *LOSS], "varied twice"),
            (["--vary", "seed=1,2"], "--seeds"),
            (["--vary", f"a={many}", "--vary", f"b={many}"], "at most 10000 combinations"),
            (["--seeds", "5..1"], "as in 1..20"),
            (["--seeds", "1..9223372036854775808"], "2^63 - 1"),
            (["--seeds", "0..1000000"], "at most 1000000 runs"),
            (["--jobs", "0"], "from 1 to"),
            (["--shard", "3/2"], "as in 3/8"),
            (["--backend", "cloud"], "no backend"),
            (["--algorithm", "greedy"], "needs --solve"),
            (["--solve", "cell"], "did you mean 'cells'"),
            (["--solve", "flow"], "reads no scenario"),
            (["--solve", "cells", "--vary", "algorithm=greedy,best"], "no algorithm 'best'"),
            ([*LOSS, "--axis", "loss=degree"], "a key of --vary"),
        ]:
            self.assertIn(words, self.sweep(*options, status=2))
            self.assertFalse((self.folder / "out").exists(), options)


class Curves(SweepTest):
    def picture(self, name):
        return ElementTree.parse(self.folder / "svg" / name).getroot()

    def test_bands_span_the_intervals_on_the_axis_as_labelled(self):
        summary = self.sweep(*LOSS, *ALGORITHMS, "--svg", "svg", seeds="1..6")
        picture = self.picture("messages-by-network.loss.svg")
        ticks = [each for each in picture.iter(SVG + "text") if each.get("text-anchor") == "end"]
        zero, top = (float(tick.get("y")) - 4 for tick in (ticks[0], ticks[-1]))
        bands = [each for each in picture.iter(SVG + "path") if each.get("fill-opacity")]
        self.assertEqual(len({band.get("fill") for band in bands}), 2)
        for band, points in zip(bands, (summary["points"][::2], summary["points"][1::2])):
            first, last = (point["figures"]["messages"] for point in points)
            corners = zip([first, last, last, first], [1, 1, -1, -1])
            heights = re.findall(r",([\d.]+)", band.get("d"))
            for (estimate, side), y in zip(corners, heights, strict=True):
                value = max(estimate["mean"] + side * estimate["ci95"], 0)
                expected = zero + (top - zero) * value / float(ticks[-1].text)
                self.assertAlmostEqual(float(y), expected, delta=0.3)

    def test_a_third_key_gets_numbered_files_and_labels_stay_text(self):
        options = ["--vary", "users.count=5,9", "--label", f"network.loss={ODD[:40]}"]
        self.sweep(*LOSS, *ALGORITHMS, *options, "--svg", "svg", seeds="1")
        texts = list(self.picture("bytes-by-network.loss-2.svg").itertext())
        self.assertLessEqual({ODD[:40], "users.count = 9", "greedy-global"}, set(texts))
        for path in (self.folder / "svg").iterdir():
            self.assertNotRegex(path.read_text(), r"\b(nan|inf)\b")

    def test_a_key_can_be_placed_by_a_figure(self):
        summary = self.sweep("--vary", "users.count=5,40", "--axis", "users.count=messages")
        axis = summary["keys"][0]["axis"]
        means = [point["figures"]["messages"]["mean"] for point in summary["points"]]
        self.assertEqual([axis["title"], axis["positions"]], ["Messages", means])
