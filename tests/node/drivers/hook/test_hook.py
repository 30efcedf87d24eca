"""The radio hook, and the example of one."""

import json
import os
import re
import shutil
import socket
import subprocess
import unittest

from controlled import ControlledTest
from programs import PATIENCE_S, SOURCE, ProgramTest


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
        self.until(lambda: self.record(b, a).get("channels") == [])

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
        self.until(lambda: self.record(b, a).get("channels") == [])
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

    def test_a_warning_if_rivals_may_reclaim_before_it_is_off_air(self):
        a = self.node("a", 0)
        del a.config["agent"]["reclaim_after_s"]
        for timeout_s, is_too_long in (14.9, False), (15, True):
            self.give_hook(a, timeout_s=timeout_s)
            a.start().stop()
            self.assertEqual("may stay on air for" in a.daemon.log(), is_too_long)
        unit = (SOURCE / "packaging/cellweaved.service.in").read_text()
        times = re.findall(r"^(?:Watchdog|TimeoutStop|TimeoutAbort)Sec=(\d+)$", unit, re.M)
        self.assertIn(f"({sum(map(int, times))} s for systemd", a.daemon.log())

    def test_a_slow_stop_asks_the_service_manager_for_time(self):
        manager = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.addCleanup(manager.close)
        manager.settimeout(PATIENCE_S)
        manager.bind(str(self.folder / "notify"))
        variables = {**os.environ, "NOTIFY_SOCKET": manager.getsockname()}
        a = self.node("a", 0)
        self.give_hook(a)
        self.program("cellweaved", "--off-air", a.save(), env=variables)
        self.assertEqual(manager.recv(99), b"EXTEND_TIMEOUT_USEC=183000000")
        a.start(env=variables)
        stall = self.write("a.stall", "")
        a.daemon.process.terminate()
        states = [manager.recv(99) for _ in range(4)]
        stall.unlink()
        self.assertEqual(states, [b"READY=1", b"STOPPING=1"] + 2 * [b"EXTEND_TIMEOUT_USEC=6000000"])
        self.assertEqual(a.daemon.wait(), 0)

    def test_other_roles_and_what_they_promise(self):
        a, b = self.network("a", "b")
        self.give_hook(a)
        for node in a, b:
            node.config["node"]["roles"] = ["cover"]
            node.start()
        fail = self.write("a.fail", "event")
        for node, x_m, other in (a, 0, b), (b, 5000, a):  # so that the one post goes to a
            reading = {"at": {"x_m": x_m, "y_m": 0}, "squares": [0, 0], "relays": [other.name]}
            self.ask(node, "reading", role="cover", reading=reading)
        a.daemon.expect("status 1; going off air")
        self.until(lambda: self.ask(a, "counters")["withheld_messages"])
        fail.unlink()
        a.daemon.expect("trying the radio again")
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


# Like ieee80211_set_tx_power in Linux's net/mac80211/cfg.c, it takes only whole dBm, from 0 up.
STAND_IN = """#!/bin/sh
echo "${0##*/}" "$@" >>commands
[ "$4" != txpower ] || { [ "$6" -ge 0 ] && [ $(($6 % 100)) = 0 ]; } || exit 161
"""


@unittest.skipUnless(shutil.which("jq"), "the example needs jq")
class Example(ProgramTest):
    def commands(self, event, status=0, **keys):
        for name in "iw", "ip":
            self.write(name, STAND_IN).chmod(0o755)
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
                "iw dev mock0 set txpower fixed 1300",
                "iw dev mock0 ibss join cellweave-0 2412 fixed-freq",
            ],
        )
        self.assertEqual(self.commands("off_air"), down)
        self.assertEqual(self.commands("transmit", 1, links=[{"channel": 2, "power_w": 1}]), down)
        self.assertEqual(self.commands("route"), [])

    def test_on_shared_air_it_follows_the_radios(self):
        radio = {"channel": 1, "power_w": 0.1}
        for links in [], [radio, radio]:
            commands = self.commands("transmit", links=links, radios=[radio])
            self.assertIn("iw dev mock1 set txpower fixed 2000", commands)

    def test_the_power_is_the_highest_whole_dbm_within_the_grant(self):
        dense = {0.2: 23, 0.4: 26, 0.6: 27, 0.8: 29, 1: 30}
        for power_w, dbm in {**dense, 0.001: 0, 0.00125: 0, 0.01: 10, 0.0999: 19, 0.1: 20}.items():
            commands = self.commands("transmit", links=[{"channel": 1, "power_w": power_w}])
            self.assertIn(f"iw dev mock1 set txpower fixed {dbm * 100}", commands)

    def test_under_a_milliwatt_the_interface_goes_down_and_the_run_fails(self):
        for power_w in 0.000999, 1e-9, 0:
            links = [{"channel": 0, "power_w": 1}, {"channel": 1, "power_w": power_w}]
            commands = self.commands("transmit", 1, links=links)
            self.assertEqual(commands, ["ip link set dev mock1 down"])
