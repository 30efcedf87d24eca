"""The daemon and its host: the service manager, --check, Prometheus and names."""

import functools
import http.client
import os
import shutil
import signal
import socket
import subprocess
import unittest

from controlled import ControlledTest
from isolated import drop_privileges, ip, isolated, replace_in_etc
from programs import BUILD, PATIENCE_S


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


class Checking(ControlledTest):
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

    @isolated
    def test_it_tells_of_all_that_stops_a_start(self):
        replace_in_etc(self, {"nsswitch.conf": "hosts: files\n", "hosts": "192.0.2.1 far.test\n"})
        ip("link add eth0 type veth")
        self.addCleanup(socket.create_server(("127.0.0.1", 7500)).close)
        busy = socket.socket(socket.AF_UNIX)
        self.addCleanup(busy.close)
        busy.bind(str(self.folder / "busy.sock"))
        busy.listen()
        (self.folder / "shut").mkdir(0o500)
        scripts = {"dos": "#!/bin/sh\r\n", "bare": "exit 0\n", "lost": "#! /no/shell -e\n"}
        for name, text in scripts.items():
            self.write(name, text).chmod(0o755)
        a = self.node("a", 0)
        a.config["listen"] = "0.0.0.0:7400"
        for keys, status, message in [
            ({"listen": "nobody.test:7400"}, 0, "cannot look up that name"),
            ({"listen": "far.test:7400"}, 0, "192.0.2.1:7400, which is no address of this host"),
            ({"listen": "192.0.2.1:7400"}, 0, "cannot listen on 192.0.2.1:7400"),
            ({"listen": "eth0:7400"}, 0, "has no IPv4 address"),
            ({"listen": "[fe80::1%eth9]:7400"}, 0, "no such interface"),
            ({"listen": "[::]:7500"}, 0, "already in use"),
            ({"listen": "127.0.0.1:80"}, 0, "Permission denied"),
            ({"listen": "[fe80::1]:7400"}, 2, "needs its interface"),
            ({"listen": "10.1.0.256:7400"}, 2, "neither an IP address"),
            ({"listen": "[1::2::3]:7400"}, 2, "neither an IP address"),
            ({"metrics": {"listen": "192.0.2.1:9740"}}, 0, "cannot serve metrics"),
            ({"metrics": {"listen": "127.0.0.1:7500"}}, 0, "already in use"),
            ({"metrics": {"listen": "127.0.0.1:7400"}}, 2, "has the port of `listen`"),
            ({"control_socket": "busy.sock"}, 0, "is in use"),
            ({"control_socket": "shut/a.sock"}, 0, "cannot write in"),
            ({"control_socket": "a.key/a.sock"}, 0, "must exist"),
            ({"control_socket": "a.key"}, 2, "would be replaced"),
            ({"radio": {"hook": "dos"}}, 0, "Windows line ends"),
            ({"radio": {"hook": "bare"}}, 0, "#!/bin/sh"),
            ({"radio": {"hook": "lost"}}, 0, "needs /no/shell"),
        ]:
            with self.subTest(keys):
                run = functools.partial(self.program, "cellweaved", preexec_fn=drop_privileges)
                path = self.write("bad.json", {**a.config, **keys})
                self.assertIn(message, run("--check", path, status=status).stderr)
                run(path, status=2 if status and "metrics" not in keys else 3)

    def test_a_hook_that_may_outlast_a_reclaim(self):
        a = self.node("a", 0)
        self.give_hook(a)
        a.config["agent"]["reclaim_after_s"] = 30
        self.assertIn("may stay on air", self.program("cellweaved", "--check", a.save()).stderr)

    def test_addresses_that_reach_no_peer(self):
        a, b = self.network("a", "b")
        a.config["listen"] = a.address.replace("127.0.0.1", "0.0.0.0")
        for a.entry(b)["address"], message in {
            a.address.replace("0.0.0.0", "127.0.0.1"): "own address",
            "10.1.0.256:7400": "neither an IP address",
            "[fe80::2]:7400": "without this host's interface",
            "[fe80::2%nothing0]:7400": "does not have",
            "0.0.0.0:1": "no single host",
        }.items():
            self.assertIn(message, self.program("cellweaved", "--check", a.save()).stderr)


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

    @isolated
    def test_a_silent_name_server(self):
        server = socket.socket(type=socket.SOCK_DGRAM)
        self.addCleanup(server.close)
        server.settimeout(PATIENCE_S)
        server.bind(("127.0.0.1", 53))
        replace_in_etc(
            self,
            {
                "resolv.conf": "nameserver 127.0.0.1\noptions timeout:30 attempts:5\n",
                "nsswitch.conf": "hosts: files dns\n",
                "hosts": "::1 b.test\n",
            },
        )
        a, b, lost = self.node("a", 0), self.node("b", 1), self.node("lost", 2)
        b.config["listen"] = "[::1]:7400"
        a.knows(lost, address="lost.test:7400")
        a.knows(b, address="b.test:7400")
        b.knows(a, calls=False)
        b.start()
        a.start()
        self.assertIn(b"lost", server.recv(512))
        a.daemon.expect(r"b is at \[::1\]:7400\n(.*\n)*.*b answers")
        self.assertNotIn("cannot look up", a.daemon.log())

    @isolated
    def test_a_name_to_listen_on(self):
        hosts = "::1 localhost six.test\n127.0.0.1 localhost\n"
        hosts += "192.0.2.1 two.test\n198.51.100.1 two.test\n"
        replace_in_etc(self, {"nsswitch.conf": "hosts: files\n", "hosts": hosts})
        ip("link add eth0 type veth", "addr add 198.51.100.1/24 dev eth0", "link set eth0 up")
        a, b = self.network("a", "b")
        b.start()
        for a.config["listen"], address in {
            "localhost:7400": "127.0.0.1:7400",
            "[localhost]:7400": "[::1]:7400",
            "six.test:7400": "[::1]:7400",
            "two.test:7400": "198.51.100.1:7400",
            "eth0:7400": "198.51.100.1:7400",
            "[127.0.0.1]:7400": "127.0.0.1:7400",
            "*:7400": "*:7400",
        }.items():
            self.assertEqual(self.program("cellweaved", "--check", a.save()).stderr, "")
            a.start()
            a.reload()
            self.await_plan(a, b)
            self.assertEqual(self.ask(a, "status")["listen"], address)
            socket.create_connection((address[:-5].strip("[]*") or "127.0.0.1", 7400)).close()
            a.daemon.stop()
