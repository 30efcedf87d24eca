"""Cases that run inside user, network and mount namespaces of their own."""

import ctypes
import functools
import inspect
import os
import subprocess
import sys
from pathlib import Path

from programs import SOURCE

NAMESPACES = ["unshare", "--user", "--map-root-user", "--net", "--mount"]
LIBC = ctypes.CDLL(None)


def ip(*commands):
    subprocess.run(["ip", "-batch", "-"], input="\n".join(commands), text=True, check=True)


def unshare_network():
    assert LIBC.unshare(0x40000000) == 0  # CLONE_NEWNET


def drop_privileges():
    """The next program gets no capability, although it runs as the namespace's root."""
    assert LIBC.prctl(28, 1, 0, 0, 0) == 0  # PR_SET_SECUREBITS, SECBIT_NOROOT


def isolated(case):
    """Has a test method run in a process of its own, in new namespaces."""

    @functools.wraps(case)
    def run(test):
        if "HOST_NET" in os.environ:
            test.assertNotEqual(os.readlink("/proc/self/ns/net"), os.environ["HOST_NET"])
            ip("link set lo up")
            return case(test)
        trial = "ip link add one type veth peer name two"
        if subprocess.run(NAMESPACES + ["sh", "-c", trial], capture_output=True).returncode:
            test.skipTest("needs ip, and leave to make user and network namespaces")
        paths = f"{SOURCE}/tests/support:{Path(inspect.getfile(type(test))).parent}"
        done = subprocess.run(
            NAMESPACES + [sys.executable, "-B", "-m", "unittest", test.id()],
            env={**os.environ, "PYTHONPATH": paths, "HOST_NET": os.readlink("/proc/self/ns/net")},
            capture_output=True,
            text=True,
        )
        test.assertEqual(done.returncode, 0, done.stderr)

    return run


def replace_in_etc(test, files):
    for name, text in files.items():
        subprocess.run(["mount", "--bind", test.write(name, text), f"/etc/{name}"], check=True)


class Host:
    """A further network namespace. Programs and sockets made in `with host:` are in it."""

    def __init__(self):
        self.home = os.open("/proc/thread-self/ns/net", os.O_RDONLY)
        unshare_network()
        self.fd = os.open("/proc/thread-self/ns/net", os.O_RDONLY)
        ip("link set lo up")
        self.__exit__()

    def __enter__(self):
        assert LIBC.setns(self.fd, 0) == 0

    def __exit__(self, *_):
        assert LIBC.setns(self.home, 0) == 0

    def ip(self, *commands):
        with self:
            ip(*commands)

    def plug(self, bridge, *addresses, name="eth0"):
        """Joins a bridge of the case's own namespace, with these addresses and no others."""
        port = f"{name[:8]}-{self.fd}"
        ip(
            f"link add {port} type veth peer name {name} netns /proc/{os.getpid()}/fd/{self.fd}",
            f"link set {port} master {bridge} up",
        )
        self.ip(f"link set {name} addrgenmode none", f"link set {name} up")
        self.add(*addresses, name=name)

    def add(self, *addresses, name="eth0"):
        flags = {address: "nodad" if "::" in address else "" for address in addresses}
        self.ip(*(f"addr add {address} dev {name} {flag}" for address, flag in flags.items()))
