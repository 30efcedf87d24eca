"""The deployment guide and the systemd unit."""

import shutil
import subprocess
import sys
import unittest

from network import output
from programs import BUILD, SOURCE, ProgramTest


def may_unshare():
    command = ["unshare", "--map-root-user", "--net", "--pid", "--fork", "--mount-proc", "true"]
    return shutil.which("unshare") and subprocess.run(command, capture_output=True).returncode == 0


class Guide(ProgramTest):
    @unittest.skipUnless(may_unshare(), "this machine allows no user namespaces")
    def test_three_hosts_converge_and_a_crash_ends_off_air(self):
        script = SOURCE / "tests/packaging/three_hosts.py"
        said = output(sys.executable, "-B", script, cwd=self.folder)
        self.assertEqual(said.splitlines(), ["converged", "reloaded", "off air"])


@unittest.skipUnless(shutil.which("systemd-analyze"), "it needs systemd-analyze, from systemd")
class Unit(ProgramTest):
    def setUp(self):
        super().setUp()
        text = (SOURCE / "packaging/cellweaved.service.in").read_text()
        self.unit = self.write("cellweaved.service", text.replace("@bindir@", str(BUILD)))

    @unittest.skipIf(" " in str(BUILD), "a unit's paths have no spaces")
    def test_systemd_finds_no_fault(self):
        command = ["systemd-analyze", "verify", "--recursive-errors=no", "--man=no", self.unit]
        done = subprocess.run(command, capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_exposure_is_under_2_of_10(self):
        said = output("systemd-analyze", "security", "--offline=true", "--threshold=19", self.unit)
        self.assertIn("Overall exposure level for cellweaved.service: 1.", said)
