"""Files that a release wrote open whole. write.sh made them, in a folder for each format."""

import base64
import csv
import json
import shutil

from compare import differences
from daemons import DaemonTest
from programs import SOURCE


class Format1(DaemonTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(SOURCE / "tests/released/1", self.folder, dirs_exist_ok=True)
        for path in [self.folder, *self.folder.rglob("*")]:
            path.chmod(0o700 if path.is_dir() else 0o600)  # git keeps no modes

    def read(self, name):
        return json.loads((self.folder / name).read_text())

    def assert_kept(self, old, new):
        self.assertEqual(list(differences(old, new)), [])

    def test_scenarios(self):
        for name in "scenario.json", "imported.json":
            old, new = self.read(name), self.cellweave_json("check", name)
            self.assert_kept(old, new)

    def test_a_scenario_gives_the_same_plan(self):
        result = self.cellweave_json("run", "scenario.json", "--backend=sim", "--out=again")
        self.assert_kept(self.read("run/result.json")["cells"], result["cells"])

    def test_a_result_converts(self):
        self.cellweave("convert", "run", "--out", "again.geojson")
        self.assert_kept(self.read("converted.geojson"), self.read("again.geojson"))

    def test_configurations_and_keys(self):
        paths = list(self.folder.glob("nodes/*/cellweaved.yaml"))
        self.assertEqual(len(paths), len(self.read("scenario.json")["nodes"]))
        for path in paths:
            self.assertNotIn("warning", self.program("cellweaved", "--check", path).stderr)

    def test_an_export_keeps_keys_and_settings(self):
        paths = [*self.folder.glob("nodes/*/node.key"), *self.folder.glob("nodes/*/*.yaml")]
        before = [self.read(path) for path in paths]
        self.cellweave("export", "scenario.json", "--out", "nodes")
        self.assert_kept(before, [self.read(path) for path in paths])

    def test_a_state_file_keeps_its_count_and_its_models(self):
        config, old = self.read("nodes/east/cellweaved.yaml"), self.read("nodes/east/state.json")
        config["listen"] = self.reserve_address()
        config["peers"][0]["address"] = self.reserve_address()
        daemon = self.start(self.write("nodes/east/cellweaved.yaml", config))
        self.program("cellweavectl", "--socket=nodes/east/control.sock", "fix", "cyclist", 700, 0)
        daemon.stop()
        new = self.read("nodes/east/state.json")
        self.assertEqual(new["lives"], old["lives"] + 1)
        memory = b"".join(map(base64.b64decode, new["memory"]))
        self.assertIn(b"walker", memory)
        self.assertIn(b"cyclist", memory)
        self.assertNotIn("warning", daemon.log())

    def test_a_sweep_grows_and_keeps_its_runs(self):
        def rows():
            return list(csv.DictReader((self.folder / "sweep/runs.csv").read_text().splitlines()))

        old, stored = rows(), {path: path.read_bytes() for path in self.folder.glob("sweep/*/*/*")}
        self.cellweave("sweep", "scenario.json", "--seeds=1..3", "--out=sweep")
        new = rows()
        self.assertEqual(len(new), len(old) + 1)
        self.assertLessEqual(set(old[0]), set(new[0]))
        for column in "seed", "converged", "throughput_bps":
            self.assertEqual([row[column] for row in old], [row[column] for row in new[:-1]])
        self.assertEqual(len(stored), len(old))
        self.assertEqual(stored, {path: path.read_bytes() for path in stored})
