"""The radio hook, and the example of one."""

import json
import os
import shutil
import subprocess
import unittest

from controlled import ControlledTest
from programs import SOURCE, ProgramTest


class Hook(ControlledTest):
    def pair(self, **keys):
        a, b = self.network("a", "b")
        self.give_hook(a, **keys)
        self.converge(a, b)
        self.until(lambda: all(self.ask(n, "status")["settled"] for n in (a, b)))
        return a, b

    def exchange(self, node):
        """Wait until it has heard several more messages."""
        heard = self.ask(node, "counters")["received_messages"]
        self.until(lambda: self.ask(node, "counters")["received_messages"] >= heard + 2)

    def test_from_start_to_stop_and_after_a_crash(self):
        a = self.node("a", 0)
        self.give_hook(a)
        self.converge(a)
        a.daemon.stop()
        (self.folder / "a.key").unlink()
        self.program("cellweaved", "--off-air", "a.json")
        calls = self.calls(a)
        self.assertEqual([c.get("reason") for c in calls], ["start", None, "stop", "request"])
        self.assertEqual(calls[1]["links"][0]["user"], "a-user")

    def test_a_turn_down_is_announced_only_once_it_is_done(self):
        a, b = self.pair()
        held, stall = self.record(b, a), self.write("a.stall", "")
        self.ctl(a, "forget-user", "a-user")
        self.exchange(b)
        self.assertEqual(self.record(b, a), held)
        self.assertEqual(self.ask(a, "status")["radio"], "applying")
        stall.unlink()
        self.until(lambda: self.record(b, a)["channels"] == [])

    def test_a_failure_goes_off_air_and_says_so_only_when_that_is_true(self):
        a, b = self.pair()
        held, fail = self.record(b, a), self.write("a.fail", "event")
        self.ctl(a, "position", 540, 0)
        a.daemon.expect("status 1; going off air(.*\n)*.*may still be on air")
        self.exchange(b)
        self.assertEqual(self.record(b, a), held)
        self.assertEqual(self.ask(a, "status")["radio"], "unknown")
        mark = a.daemon.mark()
        fail.unlink()
        self.until(lambda: self.record(b, a)["channels"] == [])
        a.daemon.expect("off air\n(.*\n)*.*trying the radio again\n(.*\n)*.*on air", mark)

    def test_it_does_not_say_that_it_has_left_if_the_radio_stays_on(self):
        a, b = self.pair()
        self.write("a.fail", "off_air")
        a.daemon.process.terminate()
        self.assertEqual(a.daemon.wait(), 3)
        self.assertNotEqual(self.record(b, a)["channels"], [])
        for words in ["a.json"], ["--off-air", "a.json"]:
            self.assertIn("may still be on", self.program("cellweaved", *words, status=3).stderr)
        self.assertNotIn("has left", b.daemon.log())

    def test_a_time_out(self):
        a = self.node("a", 0)
        self.give_hook(a, timeout_s=0.05)
        self.write("a.stall", "")
        done = self.program("cellweaved", a.save(), status=3)
        self.assertIn("longer than radio.timeout_s", done.stderr)

    def test_other_roles_and_what_they_promise(self):
        a, b = self.network("a", "b")
        self.give_hook(a)
        for node in a, b:
            node.config["node"]["roles"] = ["cover"]
            node.start()
        fail = self.write("a.fail", "event")
        for node, other in (a, b), (b, a):
            reading = {"at": {"x_m": 0, "y_m": 0}, "squares": [0, 0], "relays": [other.name]}
            self.ask(node, "reading", role="cover", reading=reading)
        self.until(lambda: self.ask(a, "counters")["withheld_messages"])
        fail.unlink()
        self.until(lambda: self.ask(a, "status")["radio"] == "applied")
        events = " ".join(call["event"] for call in self.calls(a))
        self.assertRegex(events, r".+ off_air (post|lookout|wait)")

    def test_observe_only(self):
        a = self.node("a", 0)
        self.give_hook(a, observe_only=True)
        self.converge(a)
        self.assertEqual(self.ask(a, "plan")["radio"], "observe-only")
        a.daemon.stop()
        self.program("cellweaved", "--off-air", "a.json")
        self.assertEqual(self.calls(a), [])


@unittest.skipUnless(shutil.which("jq"), "the example needs jq")
class Example(ProgramTest):
    def commands(self, event, status=0, **keys):
        for name in "iw", "ip":
            self.write(name, f'#!/bin/sh\necho {name} "$@" >>commands\n').chmod(0o755)
        path = self.write("commands", "")
        done = subprocess.run(
            [SOURCE / "examples/hooks/iw", "mock0:2412", "mock1:2437"],
            input=json.dumps({"format": 1, "event": event, **keys}).encode(),
            env={"PATH": f"{self.folder}:{os.environ['PATH']}"},
            cwd=self.folder,
            capture_output=True,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return [line for line in path.read_text().splitlines() if not line.endswith("info")]

    def test_against_stand_ins(self):
        down = ["ip link set dev mock0 down", "ip link set dev mock1 down"]
        self.assertEqual(
            self.commands("transmit", links=[{"channel": 0, "power_w": 0.02}]),
            [
                down[1],
                "ip link set dev mock0 up",
                "iw dev mock0 set txpower fixed 1301",
                "iw dev mock0 ibss join cellweave-0 2412 fixed-freq",
            ],
        )
        self.assertEqual(self.commands("off_air"), down)
        self.assertEqual(self.commands("transmit", 1, links=[{"channel": 2, "power_w": 1}]), down)
        self.assertEqual(self.commands("route"), [])
