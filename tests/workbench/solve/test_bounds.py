"""Every bound that `solve` prints, against every answer that any algorithm gives to the same case.

The tests in tests/solvers hold the exact algorithms to brute force, so the best answer here is the
optimum wherever one of them finishes. A bound must hold wherever a time limit happens to fall.
"""

import json
import random
import re
import subprocess

from programs import BUILD, PATIENCE_S, SOURCE, ProgramTest

EXAMPLES = SOURCE / "examples"
LIMITS_S = [1e-9, 0.003, 0.02, 1]
SEEDS = range(1, 4)


class Bounds(ProgramTest):
    def run_solve(self, problem, path, settings, *options):
        words = [BUILD / "cellweave", "solve", problem, path, *map(str, options)]
        words += [word for setting in settings for word in ("--set", setting)]
        done = subprocess.run(words, capture_output=True, encoding="utf-8", timeout=PATIENCE_S)
        self.assertIn(done.returncode, (0, 1), done.stderr)
        return done.stdout

    def answers(self, problem, path, algorithms, *settings):
        for algorithm in algorithms.split():
            for limit in LIMITS_S:
                options = ["--algorithm", algorithm, "--time-limit", limit, "--json"]
                result = json.loads(self.run_solve(problem, path, settings, *options))
                yield from (section for section in result.values() if isinstance(section, dict))

    def check(self, answers, value, bound):
        """For a problem that maximises."""
        answers = [answer for answer in answers if value(answer) is not None]
        best = max(map(value, answers))
        slack = 3e-6 * abs(best)
        self.assertTrue(any(bound(answer) is not None for answer in answers))
        for answer in answers:
            if bound(answer) is not None:
                self.assertGreaterEqual(bound(answer), best - slack, answer["algorithm"])
            if answer.get("optimal"):
                self.assertGreaterEqual(value(answer), best - slack, answer["algorithm"])

    def check_keys(self, answers, value, bound):
        self.check(answers, lambda answer: answer.get(value), lambda answer: answer.get(bound))

    def test_fairness_sets_its_bound_beside_the_lowest_rate_and_not_the_throughput(self):
        for path, options in [("dense.yaml", ["--time-limit", 0.1]), ("fairness.yaml", [])]:
            text = self.run_solve("fairness", EXAMPLES / path, [], *options)
            self.assertIn("\nthroughput ", text)
            self.assertNotIn("\nbound ", text)
            self.assertRegex(text, r"lowest rate .*(proven the best|has more than)")

    def test_the_share_of_the_optimum_is_throughput_over_bound(self):
        options = ["--algorithm", "exact", "--time-limit", 0.1]
        text = self.run_solve("cells", EXAMPLES / "dense.yaml", [], *options)
        pattern = r"throughput +([\d.]+).*\nbound +([\d.]+).* at least ([\d.]+)%"
        [(found, bound, share)] = [map(float, match) for match in re.findall(pattern, text)]
        self.assertLess(share, 100)
        self.assertAlmostEqual(share, 100 * found / bound, delta=0.11)

    def test_cells(self):
        algorithms = "exact cooperative greedy two-phase diga mipa"
        for setting in [f"seed={seed}" for seed in SEEDS] + ["spectrum.max_power_w=1e-12"]:
            answers = self.answers("cells", EXAMPLES / "thesis.yaml", algorithms, setting)
            self.check_keys(answers, "throughput_bps", "bound_bps")

    def test_fairness(self):
        for seed in SEEDS:
            path, settings = EXAMPLES / "fairness.yaml", [f"seed={seed}", "users.count=7"]
            answers = list(self.answers("fairness", path, "exact bipa search", *settings))
            for answer in answers:
                rivals = [one for one in answers if one["users_served"] >= answer["users_served"]]
                best_bps = max(one["min_rate_bps"] for one in rivals)
                self.assertGreaterEqual(answer["bound_bps"], best_bps)
                self.assertGreaterEqual(answer["relaxation_bps"] or best_bps, best_bps)
            self.check_keys(answers, "users_served", "users_served_bound")

    def test_cover(self):
        for seed in SEEDS:
            draw = random.Random(seed)
            busy = [[draw.randrange(14), draw.randrange(14)] for _ in range(70)]
            section = {"square_m": 100, "range_m": 110 + 50 * seed, "busy": busy}
            path = self.write("cover.json", {"format": 1, "disaster": section})
            answers = self.answers("cover", path, "exact search tvsc circle")
            self.check(answers, lambda one: -len(one["relays"]), lambda one: -one["bound"])

    def test_relays(self):
        for relays in (1, 3, 6):
            for relaying in ("cooperative", "non-cooperative"):
                settings = [f"placement.relays={relays}", f"placement.relaying={relaying}"]
                settings.append("placement.bandwidth_hz=60e6")
                path = EXAMPLES / "placement.yaml"
                answers = list(self.answers("relays", path, "exact heuristic", *settings))
                self.check_keys(answers, "capacity_bps", "bound_bps")
                self.check_keys(answers, "capacity_bps", "upper_bound_bps")
                self.assertTrue(all(0 <= (answer["gap"] or 0) <= 1 for answer in answers))

    def test_cluster(self):
        for utility in ("throughput", "proportional-fair"):
            setting = f"cluster.utility={utility}"
            answers = self.answers("cluster", EXAMPLES / "cluster.yaml", "exact kkt", setting)
            self.check_keys([one for one in answers if not one["short"]], "objective", "bound")

    def test_sensors(self):
        for seed in SEEDS:
            settings = [f"seed={seed}", "sensors.nodes.count=6", f"sensors.relays={seed}"]
            path = EXAMPLES / "sensors.yaml"
            answers = self.answers("sensors", path, "search wcbip nearest cluster", *settings)
            self.check_keys(answers, "delivered_packets", "bound_packets")

    def test_routes(self):
        path = EXAMPLES / "routes.yaml"
        for seed in SEEDS:
            for objective, value in [("concurrent", "multiple"), ("sum", "throughput_bps")]:
                settings = [f"seed={seed}", "mobility.count=5", f"planning.objective={objective}"]
                settings.append("planning.demand_bps=2e6")
                split = list(self.answers("routes", path, "mcfi mcfi-approximate", *settings))
                single = list(self.answers("routes", path, "mcfi-single 2-hear", *settings))
                self.check_keys(single, value, "bound")
                self.check_keys(split + [{value: one[value]} for one in single], value, "bound")
                shared = self.answers("routes", path, "mcf-ropt mcf-ropt-exact", *settings)
                self.check_keys(shared, value, "bound")

    def test_schedule(self):
        for seed in SEEDS:
            settings = [f"seed={seed}", "planning.routing=2-hear"]
            path = EXAMPLES / "schedule.yaml"
            answers = self.answers("schedule", path, "sm-tss greedy tdma", *settings)
            self.check(answers, lambda one: -one["slots"], lambda one: -one["bound"])

    def test_alignment(self):
        for path in ("alignment.yaml", "alignment-line.yaml"):
            algorithms, setting = ("exact branch-and-bound greedy", "alignment.max_branches=5")
            answers = self.answers("alignment", EXAMPLES / path, algorithms, setting)
            self.check_keys(answers, "throughput_bps", "bound_bps")

    def test_a_bound_on_a_narrower_problem_names_it(self):
        for problem, algorithm, words in [
            ("routes", "mcfi-single", "among single paths"),
            ("routes", "mcf-ropt-exact", "with the subcarriers as they were handed out"),
            ("alignment", "no-alignment", "the best without alignment"),
        ]:
            path = EXAMPLES / f"{problem}.yaml"
            self.assertIn(words, self.run_solve(problem, path, [], "--algorithm", algorithm))
