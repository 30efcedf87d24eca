"""A role from outside the tree is checked, run, reported and swept like any other."""

import csv
import json
import socket
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from programs import BUILD, PATIENCE_S

TOY = BUILD / "tests/emulator/scenes/toy"
LAMPS = {
    "nodes": [
        {"id": name, "x_m": x_m, "y_m": 0, "roles": ["toy"]}
        for name, x_m in [("a", 0), ("b", 80), ("c", 160)]
    ],
    "duration_s": 2,
}


class ToyTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "s.json").write_text(json.dumps(LAMPS))

    def attempt(self, program, *arguments):
        return subprocess.run(
            [program, *arguments],
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=PATIENCE_S,
        )

    def cellweave(self, *arguments):
        done = self.attempt(TOY / "cellweave", *arguments)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_the_product_itself_knows_no_toy(self):
        self.assertEqual(self.attempt(BUILD / "cellweave", "check", "s.json").returncode, 2)

    def test_its_keys_get_defaults_and_its_rules_link_the_nodes(self):
        scenario = json.loads(self.cellweave("check", "s.json", "--json"))
        self.assertEqual(scenario["dusk"], {"at_s": 0.5, "light_lux": 5})
        self.assertEqual(scenario["agent"]["toy"], {"dark_lux": 10})
        self.assertEqual([link["a"] + link["b"] for link in scenario["links"]], ["ab", "bc"])
        refused = self.attempt(TOY / "cellweave", "check", "s.json", "--set=dusk.at_s=-1")
        self.assertIn("dusk.at_s", refused.stderr)

    def test_lamps_light_at_dusk_in_the_simulator_and_as_daemons(self):
        for backend in "sim", "process":
            with self.subTest(backend):
                out = self.folder / backend
                summary = self.cellweave("run", "s.json", "--backend", backend, "--out", out)
                self.assertIn("Lamps lit: 3", summary)
                self.assertEqual(json.loads((out / "result.json").read_text())["toy"], {"lit": 3})
                events = map(json.loads, (out / "events.jsonl").read_text().splitlines())
                lamps = [event for event in events if event["event"] == "lamp"]
                self.assertCountEqual([lamp["node"] for lamp in lamps], "abc")
                self.assertTrue(all(lamp["lit"] and lamp["t_s"] >= 0.5 for lamp in lamps))

    def test_a_sweep_of_its_key_has_its_column(self):
        vary = "agent.toy.dark_lux=1,10"
        self.cellweave("sweep", "s.json", "--seeds", "1..2", "--vary", vary, "--out", "swept")
        rows = csv.DictReader((self.folder / "swept/runs.csv").read_text().splitlines())
        lit = {(row["agent.toy.dark_lux"], row["toy.lit"]) for row in rows}
        self.assertEqual(lit, {("1", "0"), ("10", "3")})

    def test_its_verb_lights_the_lamp_of_a_daemon(self):
        with socket.create_server(("127.0.0.1", 0)) as unused:
            listen = f"127.0.0.1:{unused.getsockname()[1]}"
        config = {"node": LAMPS["nodes"][0], "listen": listen, "insecure": True}
        (self.folder / "d.json").write_text(json.dumps({**config, "control_socket": "d.sock"}))
        command = [TOY / "cellweaved", "d.json"]
        daemon = self.enterContext(
            subprocess.Popen(command, cwd=self.folder, stderr=subprocess.PIPE, text=True)
        )
        self.addCleanup(daemon.kill)
        end = time.monotonic() + PATIENCE_S
        while self.attempt(TOY / "cellweavectl", "--socket", "d.sock", "light", "1").returncode:
            self.assertLess(time.monotonic(), end)
            self.assertIsNone(daemon.poll())
        daemon.terminate()
        self.assertIn('"event": "lamp", "lit": true', daemon.communicate(timeout=PATIENCE_S)[1])
