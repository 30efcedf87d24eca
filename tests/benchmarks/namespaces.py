"""Hosts on a bridge, inside namespaces that vanish with this process. No root is needed."""

import os
import signal
import subprocess
import sys
from pathlib import Path

ETHERNET_HEADER_BYTES = 14


def isolate() -> None:
    """Run this program again as the first process of its own users, mounts, network and pids."""
    if os.environ.get("CELLWEAVE_ISOLATED") != "1":
        os.environ["CELLWEAVE_ISOLATED"] = "1"
        os.environ["PATH"] += ":/usr/sbin:/sbin"
        flags = ["--map-root-user", "--net", "--pid", "--kill-child", "--mount-proc"]
        os.execvp("unshare", ["unshare", *flags, sys.executable, *sys.argv])
    assert os.getpid() == 1, "this is not a namespace of our own"
    signal.signal(signal.SIGINT, lambda *_: os._exit(130))  # the kernel ends all the others
    subprocess.run(["mount", "-t", "tmpfs", "tmpfs", "/run"], check=True)


def ip(commands: list[str], *options: str) -> None:
    subprocess.run(["ip", *options, "-batch", "-"], input="\n".join(commands).encode(), check=True)


class Lan:
    """Without IPv6 or ARP, so that an interface carries only what its host sends."""

    def __init__(self, name: str, size: int) -> None:
        self.name = name
        self.hosts = [f"{name}{i}" for i in range(size)]
        self.addresses = [f"10.0.{i // 250}.{i % 250 + 1}" for i in range(size)]
        macs = [f"02:00:00:00:{i >> 8:02x}:{i & 255:02x}" for i in range(size)]
        ip([f"link add {name} type bridge mcast_snooping 0", *self.raise_quietly(name)])
        for host, address, mac in zip(self.hosts, self.addresses, macs):
            pair = f"link add {host} master {name} type veth peer eth0 address {mac} netns {host}"
            ip([f"netns add {host}", pair, *self.raise_quietly(host)])
            setup = ["link set lo up", f"address add {address}/16 dev eth0"]
            neighbours = [
                f"neighbour add {other} lladdr {its_mac} dev eth0 nud permanent"
                for other, its_mac in zip(self.addresses, macs)
            ]
            ip([*setup, *self.raise_quietly("eth0"), *neighbours], "-netns", host)

    @staticmethod
    def raise_quietly(interface: str) -> list[str]:
        return [f"link set {interface} addrgenmode none", f"link set {interface} up"]

    def within(self, host: int, command: list[str]) -> list[str]:
        return ["ip", "netns", "exec", self.hosts[host], *command]

    def plug(self, host: int, is_plugged: bool) -> None:
        place = f"master {self.name}" if is_plugged else "nomaster"
        ip([f"link set {self.hosts[host]} {place}"])

    def sent(self) -> list[tuple[int, int]]:
        """The IP bytes and the packets that have come from each host."""
        rows = [line.split(":") for line in Path("/proc/net/dev").read_text().splitlines()[2:]]
        counts = {name.strip(): [int(n) for n in numbers.split()[:2]] for name, numbers in rows}
        return [
            (size - ETHERNET_HEADER_BYTES * packets, packets)
            for size, packets in (counts[host] for host in self.hosts)
        ]
