"""What callers and peers can make a daemon hold."""

import os
import resource
import socket
import threading
import time

from caller import Caller, greeting, keys_of, ping
from controlled import ControlledTest
from crowd import Crowd
from isolated import drop_privileges, isolated
from programs import PATIENCE_S

MANY_HOSTS = [f"127.1.{i // 250}.{1 + i % 250}" for i in range(1000)]
PLAIN_HELLO = b"\x04\x11\x05HELLO\x05rogue\x04west"
PROPERTIES = b"\x0bSocket-Type\0\0\0\x06"


def command(body):
    return bytes([4, len(body)]) + body


def descriptors(node):
    return len(os.listdir(f"/proc/{node.daemon.process.pid}/fd"))


def peak_kib(node):
    with open(f"/proc/{node.daemon.process.pid}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))


class Crowds(ControlledTest):
    def check(self, hosts, file_limit):
        a, b, hub = self.network("a", "b", "hub")
        for node in a, b, hub:
            node.config["spectrum"] = {**node.config["spectrum"], "channels": 4}
        for peer in hub.config["peers"]:
            del peer["address"]  # so each has to get in by calling
        hub.config["state_file"] = "hub.state"
        self.give_hook(hub)

        def confine():
            resource.setrlimit(resource.RLIMIT_NOFILE, (file_limit, file_limit))
            drop_privileges()

        hub.start(preexec_fn=confine)
        a.start().expect("hub answers")
        crowd = Crowd(hub.address, hosts)
        crowd.start()
        self.addCleanup(crowd.stop)
        began = time.monotonic()
        hub.daemon.expect("too many callers")

        b.start()
        self.await_plan(a, b, hub)
        b.daemon.stop()
        b.start()
        self.await_plan(a, b, hub)
        self.prove_in_touch(hub, a, b)
        self.until(lambda: any(call.get("links") for call in self.calls(hub)))
        self.assertEqual(self.ask(hub, "neighbours")["neighbours"][0]["link"], "up")

        counts = []
        self.until(lambda: counts.append(descriptors(hub)) or crowd.calls > 5000)
        self.assertLess(max(counts), min(file_limit - 20, 3 * (256 + 4) + 32))
        self.assertTrue(crowd.is_alive())
        log = hub.daemon.log()
        self.assertNotRegex(log, "a does not answer|Too many open|cannot (write|save|run)")
        self.assertLessEqual(log.count("too many callers"), 1 + (time.monotonic() - began) // 30)
        crowd.stop()
        self.until(lambda: descriptors(hub) < 40)

    @isolated
    def test_from_the_host_of_the_peers(self):
        self.check(["127.0.0.1"], 1024)

    @isolated
    def test_from_many_hosts(self):
        self.check(MANY_HOSTS, 1024)

    @isolated
    def test_with_few_descriptors(self):
        self.check(["127.0.0.2"], 64)

    @isolated
    def test_a_hub_turns_none_of_its_peers_away(self):
        hub = self.node("hub", 0)
        hub.drop_key()
        names = [f"leaf{i}" for i in range(400)]
        hub.config["peers"] = [{"id": name} for name in names]
        hub.start()
        resource.setrlimit(
            resource.RLIMIT_NOFILE, 2 * resource.getrlimit(resource.RLIMIT_NOFILE)[1:]
        )
        ends = [self.enterContext(socket.create_connection(hub.address.split(":"))) for _ in names]
        for name, end in zip(names, ends):
            end.sendall(
                greeting(b"PLAIN") + command(b"\x05HELLO%c%s\x03hub" % (len(name), name.encode()))
            )
        for end in ends:
            read_until(end, b"WELCOME")
        self.assertNotIn("too many", hub.daemon.log())

    @isolated
    def test_a_peer_keeps_only_its_latest_connections(self):
        west, rogue = self.node("west", 0), self.node("rogue", 1)
        west.knows(rogue, calls=False)
        west.start()
        callers = []
        for number in range(1, 6):
            callers.append(Caller(west, **keys_of(rogue, west)))
            callers[-1].converse(number)
        callers[0].await_hang_up()
        callers[1].converse(6)


def read_until(connection, word):
    connection.settimeout(PATIENCE_S)
    heard = b""
    while word not in heard:
        heard += (chunk := connection.recv(4096))
        assert chunk, heard


class EndlessMessages(ControlledTest):
    """Each offers enough to take 200 MB or more, were it all kept."""

    FRAMES = {
        "empty": b"\x01\x00" * 32768,
        "small": (b"\x01\x64" + bytes(100)) * 20000,
        "large": (b"\x03" + (250000).to_bytes(8, "big") + bytes(250000)) * 8,
    }

    def start_west(self, has_keys=False, **entry):
        self.west, self.rogue = self.node("west", 0), self.node("rogue", 1)
        if not has_keys:
            self.west.drop_key()
        self.west.knows(self.rogue, **entry)
        self.west.start()
        self.before_kib = peak_kib(self.west)

    def assert_little_was_kept(self):
        self.assertLess(peak_kib(self.west) - self.before_kib, 40 << 10)  # with ASan's share

    def offer(self, connections):
        """To each connection a kind of frame, until the daemon closes it."""
        closed = []

        def write(connection, frames):
            try:
                for _ in range(200):
                    connection.sendall(frames)
                while connection.recv(4096):
                    pass
            except ConnectionError:
                pass
            closed.append(connection)

        pairs = zip(connections, self.FRAMES.values())
        threads = [threading.Thread(target=write, args=pair) for pair in pairs]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        self.assertEqual(len(closed), len(threads))
        self.assert_little_was_kept()

    def call(self, steps):
        connection = self.enterContext(socket.create_connection(self.west.address.split(":")))
        connection.settimeout(PATIENCE_S)
        connection.sendall(greeting(b"PLAIN"))
        initiate = command(b"\x08INITIATE" + PROPERTIES + b"DEALER")
        for words, answer in [(PLAIN_HELLO, b"WELCOME"), (initiate, b"READY")][:steps]:
            connection.sendall(words)
            read_until(connection, answer)
        return connection

    @isolated
    def test_from_a_caller(self):
        self.start_west(calls=False)
        for steps in range(3):
            self.offer([self.call(steps) for _ in self.FRAMES])
        self.west.daemon.expect("too many frames: closed the connection with 127.0.0.1")
        Caller(self.west, username="rogue", password="west").converse(1)

    @isolated
    def test_from_a_callee(self):
        server = self.enterContext(socket.create_server(("127.0.0.1", 7401)))
        server.settimeout(PATIENCE_S)
        self.start_west(address="127.0.0.1:7401")
        steps = [(b"HELLO", b"\x07WELCOME"), (b"INITIATE", b"\x05READY" + PROPERTIES + b"ROUTER")]
        for count in 2, 0:
            connection = self.enterContext(server.accept()[0])
            connection.settimeout(PATIENCE_S)
            connection.sendall(greeting(b"PLAIN"))
            for word, answer in steps[:count]:
                read_until(connection, word)
                connection.sendall(command(answer))
            self.offer([connection])
        self.west.daemon.expect("too many frames")

    @isolated
    def test_under_curve(self):
        self.start_west(has_keys=True, calls=False)
        caller = Caller(self.west, **keys_of(self.rogue, self.west))
        caller.converse(1)
        caller.send(*[bytes(250000)] * 800)
        caller.await_hang_up()
        self.assert_little_was_kept()
        Caller(self.west, **keys_of(self.rogue, self.west)).converse(2)

    @isolated
    def test_whole_messages_pass_in_any_number(self):
        self.start_west(calls=False)
        connection = self.call(2)
        for size in 0, 100, 250000:
            frames = b"\x02" + size.to_bytes(8, "big") + ping(1)[:size].ljust(size, b"\0")
            connection.sendall(frames * (4_000_000 // (size + 200)))
        connection.sendall(bytes([0, len(ping(77))]) + ping(77))
        read_until(connection, bytes([6 << 3 | 2, 1, 77]))
