"""The daemon and its host: the service manager, Prometheus, names and discovery."""

import http.client
import os
import shutil
import signal
import socket
import subprocess
import unittest

from controlled import ControlledTest
from programs import BUILD, PATIENCE_S, SOURCE

NAMESPACES = ["unshare", "--user", "--map-root-user", "--net", "--mount"]


class ServiceManager(ControlledTest):
    def test_notifications(self):
        manager = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.addCleanup(manager.close)
        manager.settimeout(PATIENCE_S)
        manager.bind(str(self.folder / "notify"))
        variables = {"NOTIFY_SOCKET": manager.getsockname(), "WATCHDOG_USEC": "300000"}
        daemon = self.node("a", 0).start(env={**os.environ, **variables})

        def next_state():
            return next(s for s in iter(lambda: manager.recv(99), 0) if s != b"WATCHDOG=1")

        self.assertEqual([manager.recv(99) for _ in range(3)], [b"READY=1"] + 2 * [b"WATCHDOG=1"])
        daemon.process.send_signal(signal.SIGHUP)
        self.assertRegex(next_state(), rb"^RELOADING=1\nMONOTONIC_USEC=\d+$")
        self.assertEqual(next_state(), b"READY=1")
        daemon.process.terminate()
        self.assertEqual(next_state(), b"STOPPING=1")
        self.assertEqual(daemon.wait(), 0)

    def test_priorities_only_for_the_journal(self):
        with open(self.folder / "journal", "w+") as journal:
            status = os.fstat(journal.fileno())
            for stream in f"{status.st_dev}:{status.st_ino}", "1:2":
                variables = {**os.environ, "JOURNAL_STREAM": stream}
                subprocess.run([BUILD / "cellweaved", "no\nfile"], stderr=journal, env=variables)
            journal.seek(0)
            self.assertRegex(journal.read(), r"^<3>.*\ncellweaved: .*\n$")

    def test_the_check(self):
        a = self.node("a", 0)
        a.config.update(state_file="none/state", discovery={"interface": "nothing0"})
        warnings = self.program("cellweaved", "--check", a.save()).stderr
        self.assertRegex(warnings, "state_file: the folder.*\n.*no nothing0")
        for keys, message in [
            ({"radio": {"hook": "hook wlan0"}}, "radio.hook: cannot find"),
            ({"radio": {"hook": "a.json"}}, "chmod"),
            ({"metrics": {"listen": "localhost:9740"}}, "a numeric address"),
            ({"control_socket": "s" * 108}, "107 bytes"),
            ({"key_file": None, "insecure": True}, "contradicts discovery"),
        ]:
            path = self.write("bad.json", {**a.config, **keys})
            self.assertIn(message, self.program("cellweaved", "--check", path, status=2).stderr)


class Metrics(ControlledTest):
    def scrape(self, path="/metrics"):
        a, b = self.node("a", 0), self.node('b"\\', 1, file="b")
        a.knows(b, calls=False)
        a.config["metrics"] = {"listen": self.reserve_address()}
        a.start()
        host, port = a.config["metrics"]["listen"].split(":")
        self.addCleanup(socket.create_connection((host, port)).close)  # one that never asks
        client = http.client.HTTPConnection(host, int(port), timeout=PATIENCE_S)
        client.request("GET", path)
        with client.getresponse() as response:
            return response.status, response.read().decode()

    def test_values(self):
        status, text = self.scrape()
        self.assertEqual(status, 200)
        self.assertIn('\ncellweave_peer_up{peer="b\\"\\\\"} 0\n', text)
        self.assertIn("\ncellweave_records 1\n", text)

    def test_another_path(self):
        self.assertEqual(self.scrape("/metricsx")[0], 404)

    @unittest.skipUnless(shutil.which("promtool"), "needs promtool, of the package prometheus")
    def test_promtool(self):
        words = ["promtool", "check", "metrics"]
        done = subprocess.run(words, input=self.scrape()[1], capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stdout + done.stderr), (0, ""))


class Finding(ControlledTest):
    def test_a_name(self):
        a, b = self.node("a", 0), self.node("b", 1)
        a.knows(b, address=b.address.replace("127.0.0.1", "localhost"))
        b.knows(a, calls=False)
        self.converge(a, b)
        self.prove_in_touch(a, b)
        self.assertEqual(self.ask(a, "neighbours")["neighbours"][0]["address"], b.address)

    def in_namespaces(self, case):
        trial = "ip link add one type veth peer name two"
        if subprocess.run(NAMESPACES + ["sh", "-c", trial], capture_output=True).returncode:
            self.skipTest("needs ip, and leave to make user and network namespaces")
        paths = f"{SOURCE}/tests/support:{SOURCE}/tests/node/daemon"
        done = subprocess.run(
            NAMESPACES + ["python3", "-B", "-m", "unittest", f"isolated.Isolated.{case}"],
            env={**os.environ, "PYTHONPATH": paths, "HOST_NET": os.readlink("/proc/self/ns/net")},
            capture_output=True,
            text=True,
        )
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_discovery(self):
        self.in_namespaces("discovery")

    def test_a_silent_name_server(self):
        self.in_namespaces("silent_name_server")
