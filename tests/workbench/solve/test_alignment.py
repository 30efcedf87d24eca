"""cellweave solve alignment"""

import itertools
import math
import re
import shutil
import subprocess
import sys
import unittest
from collections import Counter
from xml.etree import ElementTree

from programs import PATIENCE_S, SOURCE, ProgramTest

FIGURE, LINE, SQUARE = (SOURCE / f"examples/alignment{x}.yaml" for x in ("", "-line", "-square"))


class Model:
    """The chapter's rules, from positions alone."""

    def __init__(self, scenario, aligns):
        self.radio, self.section, self.aligns = scenario["backhaul"], scenario["alignment"], aligns
        self.at = {node["id"]: (node["x_m"], node["y_m"]) for node in scenario["nodes"]}
        least_w = self.radio["noise_w"] * 10 ** (self.radio["sinr_threshold_db"] / 10)
        self.capacities = {
            link: self.radio["bandwidth_hz"]
            * math.log2(1 + self.power_w(*link) / self.radio["noise_w"])
            for link in itertools.permutations(self.at, 2)
            if self.power_w(*link) >= least_w
        }

    def power_w(self, a, b):
        squared = sum((p - q) ** 2 for p, q in zip(self.at[a], self.at[b]))
        return self.radio["relay_power_w"] / squared ** (self.radio["path_loss_exponent"] / 2)

    def disturbs(self, one, other):
        return self.power_w(one[0], other[1]) >= self.section["interference_threshold_w"]

    def fit(self, a, b):
        if set(a) & set(b):
            return False
        return self.disturbs(a, b) == self.disturbs(b, a) and (
            self.aligns or not self.disturbs(a, b)
        )

    def groups(self, links):
        if self.section["sharing"] == "pairwise":
            return [pair for pair in itertools.combinations(links, 2) if self.disturbs(*pair)]
        return [group for group in maximal(links, self.disturbs) if len(group) > 1]


def maximal(items, joined):
    """Every clique, of which those stay that nothing extends."""
    cliques = [()]
    for item in items:
        cliques += [(*each, item) for each in cliques if all(joined(item, x) for x in each)]
    smaller = {each[:i] + each[i + 1 :] for each in cliques for i in range(len(each))}
    return [each for each in cliques if each not in smaller]


def plain_programme(model):
    """Eqs. 6.7-6.15 with w = lambda * beta, in CPLEX's LP format and Mbit/s."""
    links, sets = list(model.capacities), maximal(model.capacities, model.fit)
    name = {link: i for i, link in enumerate(links)}
    rows, goal = [" + ".join(f"t{k}" for k in range(len(sets))) + " = 1"], []
    for s, session in enumerate(model.section["sessions"]):
        for node in model.at:
            out, into = ([f"f{s}_{name[x]}" for x in links if x[end] == node] for end in (0, 1))
            net = "".join(f" + {f}" for f in out) + "".join(f" - {f}" for f in into)
            if node == session["from"]:
                goal.append(net)
            elif net and node != session["to"]:
                rows.append(f"{net} = 0")
    for link, i in name.items():
        used = " + ".join(f"f{s}_{i}" for s in range(len(goal)))
        given = (
            f" - {model.capacities[link] / 1e6} w{k}_{i}"
            for k, each in enumerate(sets)
            if link in each
        )
        rows.append(f"{used}{''.join(given)} <= 0")
    for k, each in enumerate(sets):
        for group in [*model.groups(each), *((link,) for link in each)]:
            airtime = " + ".join(f"w{k}_{name[link]}" for link in group)
            rows.append(f"{airtime} - {max(1, len(group) / 2)} t{k} <= 0")
    return "\n".join(["Maximize", "".join(goal), "Subject To", *rows, "End", ""])


class Alignment(ProgramTest):
    def solve(self, path, *settings, algorithm="exact", options=(), status=0):
        """Solve, and hold the printed plan against the rules."""
        changes = [word for setting in settings for word in ("--set", setting)]
        command = ["solve", "alignment", path, "--algorithm", algorithm, *changes, *options]
        result = self.cellweave_json(*command, status=status)
        plan = result["alignment"]
        self.model = Model(
            self.cellweave_json("check", path, *changes), algorithm != "no-alignment"
        )
        self.assertEqual(
            plan["sets"], len([*filter(None, maximal(self.model.capacities, self.model.fit))])
        )
        self.check_paths(plan, self.check_schedule(plan["schedule"]))
        return {**plan, "error": result.get("error")}

    def check_schedule(self, schedule):
        """Returns what each link can carry."""
        self.assertLessEqual(sum(turn["time_share"] for turn in schedule), 1 + 1e-9)
        spare_bps = Counter()
        for turn in schedule:
            freedoms = {(x["from"], x["to"]): x["degrees_of_freedom"] for x in turn["links"]}
            self.assertTrue(
                all(self.model.fit(*pair) for pair in itertools.combinations(freedoms, 2))
            )
            for group in self.model.groups(freedoms):
                self.assertLessEqual(sum(map(freedoms.get, group)), len(group) / 2 + 1e-9)
            for link, freedom in freedoms.items():
                self.assertTrue(0 <= freedom <= 1 + 1e-9 and turn["time_share"] > 0)
                spare_bps[link] += turn["time_share"] * freedom * self.model.capacities[link]
        return spare_bps

    def check_paths(self, plan, spare_bps):
        total_bps = 0
        for wanted, session in zip(self.model.section["sessions"], plan["sessions"], strict=True):
            for path in session["paths"]:
                self.assertEqual(
                    [path["nodes"][0], path["nodes"][-1]], [wanted["from"], wanted["to"]]
                )
                total_bps += path["rate_bps"]
                for link in itertools.pairwise(path["nodes"]):
                    spare_bps[link] -= path["rate_bps"]
                    self.assertGreater(spare_bps[link], -0.01)
        self.assertAlmostEqual(plan["throughput_bps"], total_bps, delta=0.01)

    def test_figure_6_2_gains_three_to_two(self):
        plan = self.cellweave_json("solve", "alignment", FIGURE)["alignment"]
        self.assertAlmostEqual(plan["throughput_bps"], 1e6 / 2, places=3)
        self.assertAlmostEqual(plan["unaligned_throughput_bps"], 1e6 / 3, places=3)
        self.assertTrue(self.solve(FIGURE, "alignment.sharing=pairwise")["optimal"])

    def test_the_other_algorithms_stay_within_the_optimum(self):
        for path in (FIGURE, LINE):
            best = self.solve(path)
            for algorithm in ("greedy", "branch-and-bound"):
                plan = self.solve(path, "alignment.max_branches=3", algorithm=algorithm)
                self.assertLess(plan["unaligned_throughput_bps"], plan["throughput_bps"])
                self.assertLess(plan["throughput_bps"] - 1, best["throughput_bps"])
                self.assertLess(best["throughput_bps"], plan["bound_bps"])
            self.assertEqual(plan["stopped"], "max_branches")
            plain = self.solve(path, algorithm="no-alignment")
            self.assertEqual(plain["throughput_bps"], best["unaligned_throughput_bps"])

    def test_branching_closes_the_gap_on_a_small_network(self):
        settings = ["backhaul.sinr_threshold_db=16", "alignment.epsilon=0.01"]
        settings += ["alignment.sessions=[{from: n1, to: n4}, {from: n2, to: n7}]"]
        settings += ["alignment.interference_threshold_w=1e-5"]
        best_bps = self.solve(LINE, *settings)["throughput_bps"]
        plan = self.solve(LINE, *settings, algorithm="branch-and-bound")
        self.assertIsNone(plan["stopped"])
        self.assertTrue(best_bps - 1 <= plan["bound_bps"] <= plan["throughput_bps"] / 0.99)

    @unittest.skipUnless(shutil.which("glpsol"), "needs glpk-utils")
    def test_glpk_agrees_on_a_plain_programme_and_on_the_mps(self):
        def optimum(*arguments):
            subprocess.check_output(["glpsol", *arguments, "-w", "out"], cwd=self.folder)
            return float(
                re.search(r"^s bas .* f f (\S+)", (self.folder / "out").read_text(), re.M)[1]
            )

        forms = [("exact", "group"), ("exact", "pairwise"), ("no-alignment", "group")]
        for path, (algorithm, sharing) in [(SQUARE, forms[0]), *((LINE, each) for each in forms)]:
            plan = self.solve(
                path, f"alignment.sharing={sharing}", algorithm=algorithm, options=["--mps", "m"]
            )
            found_bps = 1e6 * optimum("--lp", self.write("lp", plain_programme(self.model)))
            self.assertAlmostEqual(plan["throughput_bps"], found_bps, delta=1)
            self.assertAlmostEqual(plan["throughput_bps"], -optimum("--freemps", "m"), delta=1)

    def test_sessions_without_a_path(self):
        self.assertEqual(
            [each["reachable"] for each in self.solve(LINE)["sessions"]], [False, True]
        )
        for algorithm, power_w in itertools.product(
            ["exact", "greedy", "branch-and-bound"], [0.1, 1e-6]
        ):
            plan = self.solve(
                LINE, f"backhaul.relay_power_w={power_w}", algorithm=algorithm, status=1
            )
            self.assertIn("no session has a path", plan["error"])

    def test_a_time_limit_is_not_taken_for_a_verdict(self):
        for algorithm in ("exact", "greedy", "branch-and-bound"):
            plan = self.solve(
                SQUARE, algorithm=algorithm, options=["--time-limit", "1e-6"], status=1
            )
            self.assertEqual((plan["stopped"], plan["optimal"]), ("time_limit", False))
            self.assertIn("--time-limit", plan["error"])

    def test_text_and_picture(self):
        path = self.write("odd.yaml", FIGURE.read_text().replace("n6", '"<b>&"'))
        text = self.cellweave("solve", "alignment", path, "--svg", "plan.svg").stdout
        self.assertIn("n1 to <b>&: 0.500 Mbit/s", text)
        self.assertIn("without alignment  0.333 Mbit/s", text)
        self.assertIn(
            "<b>&", list(ElementTree.parse(self.folder / "plan.svg").getroot().itertext())
        )

    def test_bad_input_and_limits(self):
        def grid(count):
            layout = f"generate: grid, count: {count}, spacing_m: 500"
            return f"nodes={{{layout}, prefix: n, roles: [relay]}}"

        for path, options, message in [
            (
                FIGURE,
                ["--set", "alignment.sessions=[{from: n1, to: n1}]"],
                "sessions[0]: ends where",
            ),
            (FIGURE, ["--set", "alignment.sessions=[{from: n1, to: n7}]"], "there is no node 'n7'"),
            (FIGURE, ["--set", "alignment.sessions=[]"], "needs at least 1"),
            (FIGURE, ["--algorithm", "best"], "choose from exact, branch-and-bound, greedy, no-"),
            (FIGURE, ["--set", grid(144)], "too many maximal concurrent sets: the limit is 200000"),
            (FIGURE, ["--set", grid(400)], "links, and the limit is 1000"),
            (SQUARE, ["--set", "backhaul.relay_power_w=3", "--algorithm", "greedy"], "too large"),
            (SOURCE / "examples/thesis.yaml", [], "alignment: is missing"),
        ]:
            done = self.cellweave("solve", "alignment", path, "--json", *options, status=2)
            self.assertIn(message, done.stderr)
            self.assertEqual(done.stdout, "")

    def test_a_slice_of_the_experiments(self):
        script = [sys.executable, "-B", SOURCE / "examples/experiments/alignment.py", "power"]
        table = subprocess.check_output(
            [*script, "--topology=line", "--branches=1"], text=True, timeout=PATIENCE_S
        )
        optima = [float(line.split("|")[4]) for line in table.splitlines()[2:]]
        self.assertEqual(optima, sorted(set(optima)))
        self.assertEqual(len(optima), 5)
