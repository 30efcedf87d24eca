"""Strangers who keep calling a daemon on loopback, in a network namespace."""

import collections
import os
import resource
import socket
import struct
import threading
import time

from caller import greeting
from programs import PATIENCE_S

MOST_CALLS = 1_000_000
HELD = 600  # of its latest connections


class Crowd(threading.Thread):
    """Its calls take turns at `hosts`, and at `openings`, after which each says no more."""

    def __init__(self, address, hosts, openings=(b"", greeting(b"CURVE"), b"\xff"), per_s=3000):
        super().__init__()
        assert os.readlink("/proc/self/ns/net") != os.environ["HOST_NET"]
        resource.setrlimit(
            resource.RLIMIT_NOFILE, 2 * resource.getrlimit(resource.RLIMIT_NOFILE)[1:]
        )
        self.port = int(address.split(":")[1])
        self.hosts, self.openings, self.per_s = hosts, openings, per_s
        self.calls = 0  # that were connected
        self.is_over = False

    def call(self, turn):
        connection = socket.socket()
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        connection.settimeout(0.05)
        try:
            connection.bind((self.hosts[turn % len(self.hosts)], 0))
            connection.connect(("127.0.0.1", self.port))
            self.calls += 1
            connection.send(self.openings[turn % len(self.openings)])
        except OSError:
            pass
        return connection

    def run(self):
        held, start = collections.deque(), time.monotonic()
        for turn in range(MOST_CALLS):
            elapsed = time.monotonic() - start
            if self.is_over or elapsed > PATIENCE_S:
                break
            if turn > elapsed * self.per_s:
                time.sleep(0.002)
            held.append(self.call(turn))
            if len(held) > HELD:
                held.popleft().close()
        for connection in held:
            connection.close()

    def stop(self):
        self.is_over = True
        self.join()
