"""Cases that test_host.py runs inside network and mount namespaces of their own."""

import ctypes
import os
import socket
import subprocess

from controlled import ControlledTest
from programs import PATIENCE_S


def ip(*commands):
    subprocess.run(["ip", "-batch", "-"], input="\n".join(commands), text=True, check=True)


def unshare_network():
    assert ctypes.CDLL(None).unshare(0x40000000) == 0  # CLONE_NEWNET


class Isolated(ControlledTest):
    def setUp(self):
        self.assertNotEqual(os.readlink("/proc/self/ns/net"), os.environ["HOST_NET"])
        super().setUp()
        ip("link set lo up")

    def discovery(self):
        a, b = self.network("a", "b")
        stranger = self.node("0", 2)
        stranger.knows(a)
        for node in a, b, stranger:
            node.config.update(listen="0.0.0.0:0", discovery={"interface": "mesh"})
            for peer in node.config["peers"]:
                del peer["address"]
        a.start().expect("cannot look for peers on mesh")

        # zbeacon ignores its own address, so each of the others needs a namespace.
        ip("link add mesh type bridge", "addr add 192.0.2.1/24 brd + dev mesh", "link set mesh up")
        for number, node in enumerate((b, stranger), 2):
            pid = node.start(preexec_fn=unshare_network).process.pid
            ip(
                f"link add port{number} type veth peer name mesh netns {pid}",
                f"link set port{number} master mesh up",
            )
            script = f"ip addr add 192.0.2.{number}/24 brd + dev mesh && ip link set mesh up"
            subprocess.run(["nsenter", f"-t{pid}", "-n", "sh", "-c", script], check=True)
        self.await_plan(a, b)
        a.daemon.expect("refused a caller from 192.0.2.3")
        self.assertEqual([record["id"] for record in self.ask(a, "tli")["records"]], ["a", "b"])

    def silent_name_server(self):
        server = socket.socket(type=socket.SOCK_DGRAM)
        self.addCleanup(server.close)
        server.settimeout(PATIENCE_S)
        server.bind(("127.0.0.1", 53))
        for name, text in {
            "resolv.conf": "nameserver 127.0.0.1\noptions timeout:30 attempts:5\n",
            "nsswitch.conf": "hosts: files dns\n",
            "hosts": "::1 b.test\n",
        }.items():
            subprocess.run(["mount", "--bind", self.write(name, text), f"/etc/{name}"], check=True)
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
