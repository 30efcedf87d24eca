"""A sweep that is interrupted, repeated or changed."""

import os
import pty
import select
import signal
import subprocess
import time
from pathlib import Path

from programs import BUILD, PATIENCE_S
from sweeping import LOSS, SweepTest

ENDLESS = ["--vary", "duration_s=1,1e9"]


def children_of(pid):
    return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


class Resuming(SweepTest):
    def start(self, *options, seeds="1", **details):
        process = subprocess.Popen(
            [BUILD / "cellweave", "sweep", "town.yaml", "--seeds", seeds, "--out=out", *options],
            **{"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, **details},
            cwd=self.folder,
            encoding="utf-8",
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not (found := condition()):
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.005)
        return found

    def test_no_signal_leaves_a_process_or_loses_a_run(self):
        for kill, number in [
            (os.killpg, signal.SIGINT),
            (os.kill, signal.SIGTERM),
            (os.kill, signal.SIGKILL),
        ]:
            self.sweep("--vary", "duration_s=1", seeds=number.value)
            process = self.start(*ENDLESS, seeds=str(number.value))
            worker = os.pidfd_open(self.wait_for(lambda: children_of(process.pid))[0])
            self.addCleanup(os.close, worker)
            kill(process.pid, number)
            error = process.communicate(timeout=PATIENCE_S)[1]
            self.assertEqual(process.returncode, -number)
            self.assertEqual(select.select([worker], [], [], PATIENCE_S)[0], [worker])
            self.assertEqual("interrupted after 1 of 2 runs" in error, number != signal.SIGKILL)

    def test_a_killed_sweep_ends_as_an_unbroken_one(self):
        process = self.start(*LOSS, "--jobs=1", seeds="1..12")
        self.wait_for(lambda: len(self.stored()) > 2)
        process.kill()
        process.communicate()
        self.assertGreaterEqual(self.sweep(*LOSS, seeds="1..12")["reused"], 2)
        self.sweep(*LOSS, seeds="1..12", out="unbroken")
        self.assertEqual(self.tables(), self.tables("unbroken"))

    def test_a_run_that_dies_is_named_and_the_others_go_on(self):
        process = self.start("--vary", "duration_s=1e9,1", "--jobs=1")
        os.kill(self.wait_for(lambda: children_of(process.pid))[0], signal.SIGKILL)
        error = process.communicate(timeout=PATIENCE_S)[1]
        self.assertIn("the run with seed 1, duration_s=1e9: it died", error)
        self.assertEqual([process.returncode, len(self.stored())], [3, 1])

    def test_damaged_records_are_done_again(self):
        self.sweep(seeds="1..5")
        before, stored = self.tables(), self.stored()
        stored[0].write_text("")
        stored[1].write_text(stored[1].read_text()[:-20])
        stored[2].write_text(stored[4].read_text())
        stored[3].write_text(stored[3].read_text().replace('"format": 1', '"format": 2', 1))
        self.assertEqual(self.sweep(seeds="1..5")["ran"], 4)
        self.assertEqual(self.tables(), before)

    def test_only_runs_of_the_same_settings_are_reused(self):
        def work(*options, seeds="1..2"):
            answer = self.sweep(*options, seeds=seeds)
            return answer["ran"], answer["reused"]

        self.assertEqual(work(*LOSS), (4, 0))
        self.assertEqual(work("--vary", "network.loss=0.2,0.3", seeds="2..3"), (3, 1))
        self.assertEqual(work(*LOSS, "--set", "users.count=9"), (4, 0))
        self.assertEqual(work(*LOSS, "--solve", "cells", "--algorithm", "greedy"), (4, 0))
        self.assertEqual(work(*LOSS, "--solve", "cells", "--algorithm", "diga"), (4, 0))
        self.write("town.yaml", ("# A remark\n" + self.text).encode("utf-16"))
        self.assertEqual(work(*LOSS), (0, 4))
        self.write("town.yaml", self.text.replace("channels: 4", "channels: 5"))
        self.assertEqual(work(*LOSS), (4, 0))

    def test_a_changed_trace_is_a_changed_scenario(self):
        nodes = [{"id": "g", "x_m": 0, "y_m": 0, "roles": ["gateway"]}]
        mobility = {"model": "trace", "file": "walk.csv"}
        self.write("town.yaml", {"nodes": nodes, "mobility": mobility, "duration_s": 1})
        for x_m, ran in (5, 1), (5, 0), (6, 1):
            self.write("walk.csv", f"user,time_s,x_m,y_m\na,0,0,0\na,9,{x_m},0\n")
            self.assertEqual(self.sweep(seeds="1")["ran"], ran)

    def test_a_scenario_edited_meanwhile_stops_the_sweep(self):
        process = self.start("--jobs=1", seeds="1..5000")
        self.wait_for(self.stored)
        edited = self.write("edited", self.text.replace("count: 20", "count: 21"))
        edited.replace(self.folder / "town.yaml")
        self.assertIn("changed during the sweep", process.communicate(timeout=PATIENCE_S)[1])
        self.assertEqual(process.returncode, 2)
        self.assertFalse(any('"cells.users": 21' in path.read_text() for path in self.stored()))

    def test_a_terminal_gets_a_bar(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        self.start(seeds="1..2", stderr=terminal).wait(PATIENCE_S)
        shown = b""
        while not shown.endswith(b"\n"):
            shown += os.read(screen, 4096)
        self.assertRegex(shown.decode(), r"(?s)\r\[ +\] 0 of 2 runs.*\r\[#+\] 2 of 2 runs")
