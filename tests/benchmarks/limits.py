"""The figures of docs/design/security.md, which gives the command."""

import os
import statistics
import sys
import time
import unittest
from pathlib import Path

import test_limits
from controlled import ControlledTest
from crowd import Crowd
from isolated import NAMESPACES, ip

CALLS_PER_S = 10000
RESTARTS = 7


def cpu_s(pid: int) -> float:
    threads = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


class Crowds(ControlledTest):  # type: ignore[misc]  # its base has no types
    def measure(self, hosts: list[str]) -> None:
        self.assertNotEqual(os.readlink("/proc/self/ns/net"), os.environ["HOST_NET"])
        peer, hub = self.network("a", "hub")
        del hub.entry(peer)["address"]
        hub.start()
        before_kib = test_limits.peak_kib(hub)
        crowd, start, waits = Crowd(hub.address, hosts, per_s=CALLS_PER_S), time.monotonic(), []
        crowd.start()
        self.addCleanup(crowd.stop)
        for _ in range(RESTARTS):
            time.sleep(1)
            began = time.monotonic()
            peer.start().expect("hub answers")
            waits.append(time.monotonic() - began)
            peer.daemon.kill()
        seconds = time.monotonic() - start
        busy_s = cpu_s(hub.daemon.process.pid)
        print(
            f"{crowd.calls / seconds:.0f} calls/s, {busy_s / seconds:.0%} of a core,",
            f"{test_limits.peak_kib(hub) - before_kib} KiB more; a peer gets in after",
            f"{statistics.median(waits):.2f} s (median), {max(waits):.2f} s (worst)",
        )

    def test_from_another_host(self) -> None:
        self.measure(["127.0.0.2"])

    def test_from_many_hosts(self) -> None:
        self.measure(test_limits.MANY_HOSTS)

    def test_from_the_host_of_the_peer(self) -> None:
        self.measure(["127.0.0.1"])


class EndlessMessages(test_limits.EndlessMessages):  # type: ignore[misc]  # its base has no types
    def assert_little_was_kept(self) -> None:
        print(f"{test_limits.peak_kib(self.west) - self.before_kib} KiB more")


if __name__ == "__main__":
    if "HOST_NET" not in os.environ:
        os.environ["HOST_NET"] = os.readlink("/proc/self/ns/net")
        os.execvp(NAMESPACES[0], NAMESPACES + [sys.executable, "-B", *sys.argv])
    ip("link set lo up")
    unittest.main(verbosity=2)
