"""Paths that drop large packets and say nothing. If CELLWEAVE_RELEASE names the build folder of a
release, its daemon is tried at each end too."""

import contextlib
import os
import socket
import unittest
from pathlib import Path
from unittest import mock

from controlled import ControlledTest
from daemons import NEWS
from isolated import Host, drop_privileges, ip, isolated
from programs import BUILD, PATIENCE_S

RELEASE = os.environ.get("CELLWEAVE_RELEASE")
CHANNELS = 8


class NarrowPaths(ControlledTest):
    def rival(self, name, x_m):
        """Its record takes more than 1,500 bytes."""
        node = self.node(name, 0)
        users = [{"id": f"{name}-user-{i}", "x_m": x_m + 100 + i, "y_m": 2 * i} for i in range(70)]
        node.config.update(node={"id": name, "x_m": x_m, "y_m": 0}, users=users, listen="[::]:7400")
        node.config["spectrum"] = {**node.config["spectrum"], "channels": CHANNELS}
        return node

    def plug(self, node, number, build, mtu):
        """The daemon's own interface keeps its 1,500 bytes."""
        host = Host()
        host.plug("bridge0", f"192.0.2.{number}/24", f"fe80::{number}/64")
        host.ip("link set eth0 gso_max_segs 1")
        ip(f"link set eth0-{host.fd} mtu {mtu}")
        with host, mock.patch("daemons.BUILD", Path(build)):
            node.start(preexec_fn=drop_privileges)

    def check(self, mtu, address, builds=(BUILD, BUILD)):
        caller, callee = self.rival("a", 0), self.rival("b", 600)
        caller.knows(callee, address=address)
        callee.knows(caller, calls=False)
        ip("link add bridge0 up type bridge")
        self.plug(caller, 1, builds[0], mtu)
        self.plug(callee, 2, builds[1], mtu)

        def is_split():
            shares = [list(node.daemon.air.values()) for node in (caller, callee)]
            return all(shares) and sorted(sum(shares, [])) == list(range(CHANNELS))

        with NEWS:
            NEWS.wait_for(is_split, PATIENCE_S)
            self.assertTrue(is_split(), caller.daemon.log() + callee.daemon.log())
        self.assertGreater(self.record(caller, callee)["bytes"], 1500)

    @isolated
    def test_a_tunnel(self):
        self.check(1280, "192.0.2.2:7400")

    @isolated
    def test_the_least_that_ipv4_hosts_take(self):
        self.check(576, "192.0.2.2:7400")

    @isolated
    def test_ipv6(self):
        self.check(576, "[fe80::2%eth0]:7400")

    @unittest.skipUnless(RELEASE, "needs CELLWEAVE_RELEASE")
    @isolated
    def test_a_release_calls(self):
        self.check(576, "192.0.2.2:7400", (RELEASE, BUILD))

    @unittest.skipUnless(RELEASE, "needs CELLWEAVE_RELEASE")
    @isolated
    def test_a_release_is_called(self):
        self.check(576, "192.0.2.2:7400", (BUILD, RELEASE))

    @isolated
    def test_the_other_end_is_held_to_small_segments_whoever_calls(self):
        a, b = self.node("a", 0), self.node("b", 1)
        with contextlib.ExitStack() as stack:
            server = stack.enter_context(socket.create_server(("127.0.0.1", 7401)))
            server.settimeout(PATIENCE_S)
            a.knows(b, address="127.0.0.1:7401")
            a.config["listen"] = "*:7400"
            a.start()
            for end in server.accept()[0], socket.create_connection(("127.0.0.1", 7400)):
                stack.enter_context(end)
                self.assertLessEqual(end.getsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG), 512)
