"""Runs whose events outgrow memory and go to a temporary file."""

import json
import os
import resource

import history
from programs import SOURCE, ProgramTest

DENSE = SOURCE / "examples" / "dense.yaml"
TURNS = [
    *("--set", "nodes.count=4"),
    *("--set", "agent={cell_algorithm: greedy, fairness: round-robin, turn_s: 0.1}"),
    *("--set", "duration_s=300"),
]


class LongRuns(ProgramTest):
    def play(self, temporary, **options):
        environment = {**os.environ, "TMPDIR": str(self.folder / temporary)}
        arguments = ["run", DENSE, "--backend", "sim", "--out", "out", *TURNS]
        return self.cellweave(*arguments, env=environment, **options)

    def outputs(self):
        return {path.name: path.read_bytes() for path in (self.folder / "out").iterdir()}

    def test_every_event_is_there_and_no_temporary_file_stays(self):
        (self.folder / "spare").mkdir()
        self.play("spare")
        outputs = self.outputs()
        self.assertGreater(len(outputs["events.jsonl"]), 1e6)
        self.assertEqual(list((self.folder / "spare").iterdir()), [])
        events = list(map(json.loads, outputs["events.jsonl"].splitlines()))
        world, faults = history.replay(self.cellweave_json("check", DENSE, *TURNS), events)
        self.assertEqual(faults, [])
        cells = json.loads(outputs["result.json"])["cells"]
        self.assertAlmostEqual(cells["throughput_bps"], world.throughput_bps(), delta=1)
        self.play("missing")
        self.assertEqual(self.outputs(), outputs)

    def test_a_full_disk_is_an_error_and_spares_the_earlier_outputs(self):
        self.cellweave("run", DENSE, "--backend", "sim", "--out", "out", "--set", "nodes.count=1")
        earlier = self.outputs()
        done = self.play(
            ".",
            status=3,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000)),
        )
        self.assertRegex(done.stderr, "temporary file in .*File too large.*TMPDIR")
        self.assertEqual(self.outputs(), earlier)

    def test_the_timeline_of_a_cluster_run_of_open_length_is_bounded(self):
        nodes = [{"id": name, "x_m": 0, "y_m": 0, "roles": ["cluster"]} for name in "ab"]
        content = {"nodes": nodes, "events": [{"at_s": 2000, "heal": True}]}
        path = self.write("open.json", content)
        result = self.cellweave_json("run", path, "--backend", "sim")
        times_s, rates_bps = zip(*result["cluster"]["timeline"])
        self.assertTrue(4096 <= len(times_s) < 8192, len(times_s))
        self.assertEqual({round(b - a, 6) for a, b in zip(times_s, times_s[1:])}, {times_s[1]})
        mean_bps = sum(rates_bps) / len(rates_bps)
        self.assertAlmostEqual(mean_bps / result["cluster"]["throughput_bps"], 1, delta=0.01)
