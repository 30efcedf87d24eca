"""What `solve` says when its time runs out. No case depends on how fast the machine is."""

import json
import subprocess

from programs import BUILD, PATIENCE_S, SOURCE, ProgramTest

EXAMPLES = SOURCE / "examples"
AT_ONCE = ["--time-limit", "1e-9"]


class TimeLimit(ProgramTest):
    def test_an_answer_that_is_cut_short_says_so(self):
        for problem, example, *options in [
            ("cells", "dense.yaml", "--algorithm", "cooperative"),
            ("cells", "dense.yaml", "--algorithm", "exact"),
            ("cells", "dense.yaml", "--algorithm", "diga"),
            ("cells", "dense.yaml", "--algorithm", "mipa"),
            ("cells", "dense.yaml", "--set", "agent.fairness=round-robin"),
            ("cluster", "cluster.yaml", "--algorithm", "exact"),
            ("cover", "disaster/corners-random.yaml", "--set", "disaster.range_m=250"),
            ("frames", "frames.yaml"),
        ]:
            with self.subTest(problem=problem, options=options):
                words = ["solve", problem, EXAMPLES / example, *options, *AT_ONCE]
                self.assertEqual(self.cellweave_json(*words)[problem]["stopped"], "time_limit")
                self.assertIn("at the time limit", self.cellweave(*words).stdout)

    def test_a_limit_that_is_not_reached_changes_nothing(self):
        for algorithm in ("cooperative", "greedy", "exact", "two-phase", "diga", "mipa"):
            words = ["solve", "cells", EXAMPLES / "thesis.yaml", "--algorithm", algorithm]
            plain = self.cellweave_json(*words)
            self.assertIsNone(plain["cells"]["stopped"])
            for limit in ("1000", "1e11", "inf"):
                self.assertEqual(self.cellweave_json(*words, "--time-limit", limit), plain)

    def test_a_size_that_takes_hours_ends_in_an_answer_or_a_refusal(self):
        words = ["solve", "cells", EXAMPLES / "dense.yaml", "--json", "--svg", "plan.svg", *AT_ONCE]
        for setting in (
            "nodes={generate: grid, count: 1000, spacing_m: 2}",
            "users={generate: uniform, count: 500000}",
        ):
            words += ["--set", setting]
        done = subprocess.run(
            [BUILD / "cellweave", *words],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE_S,
        )
        result, files = json.loads(done.stdout), [path.name for path in self.folder.iterdir()]
        if done.returncode == 0:
            self.assertEqual((result["cells"]["stopped"], files), ("time_limit", ["plan.svg"]))
        else:
            self.assertEqual((done.returncode, files), (1, []))
            self.assertIn("raise --time-limit", result["error"])
            self.assertIn(result["error"], done.stderr)
