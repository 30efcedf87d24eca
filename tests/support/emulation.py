"""Runs of `cellweave run` on the process backend."""

import json
import subprocess
from pathlib import Path

import history
import triangle
from programs import BUILD, ProgramTest


def scenario(names="abc", agent=(), **keys):
    return {
        "spectrum": triangle.SPECTRUM,
        "nodes": [triangle.station(name, i) for i, name in enumerate(names)],
        "users": [triangle.user(f"u{name}", i) for i, name in enumerate(names)],
        "agent": {"heartbeat_s": 0.2, "reclaim_after_s": "never", **dict(agent)},
        "give_up_after_s": 60,
        **keys,
    }


def children_of(pid):
    children = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            if int(stat.read_bytes().rsplit(b")", 1)[1].split()[1]) == pid:
                children.append(int(stat.parent.name))
        except (OSError, IndexError):
            pass  # it has just ended
    return children


class Outcome:
    def __init__(self, written_out, folder):
        self.result = json.loads((folder / "result.json").read_text())
        self.events = list(map(json.loads, (folder / "events.jsonl").read_text().splitlines()))
        self.world, self.faults = history.replay(written_out, self.events)
        self.served = {link["user"]: (node, link["channel"]) for node, link in self.world.links()}

    def of(self, name):
        return [event for event in self.events if event["event"] == name]

    def broken_links(self):
        """Who, at the end, holds its link to whom to be down."""
        states = {
            event["node"] + event["peer"]: event["event"]
            for event in self.events
            if event["event"] in ("link_up", "link_down")
        }
        return {link for link, state in states.items() if state == "link_down"}


class EmulationTest(ProgramTest):
    def judge(self, path, out):
        outcome = Outcome(self.cellweave_json("check", path), self.folder / out)
        self.assertEqual(outcome.faults, [])
        self.assertEqual(outcome.result["backend"], "process")
        self.assertIs(outcome.result["converged"], True)
        self.assertAlmostEqual(
            outcome.result["cells"]["throughput_bps"], outcome.world.throughput_bps(), delta=1
        )
        return outcome

    def play(self, content):
        path = self.write("scenario.json", content)
        self.cellweave("run", path, "--out", "out")
        return self.judge(path, "out")

    def launch(self, content, out="out", **options):
        path = self.write(f"{Path(out).name}.json", content)
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
        process = subprocess.Popen(
            [BUILD / "cellweave", "run", path, "--out", out], cwd=self.folder, **options
        )
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def await_agents(self, process):
        """The first line of progress comes after time 0. Returns the agents' process ids."""
        self.assertTrue(any("agents settled" in line for line in process.stderr))
        return children_of(process.pid)
