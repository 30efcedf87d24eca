"""Who gets in, what they can send, and how keys are changed."""

import socket

from caller import Caller, greeting, keys_of, ping
from daemons import DaemonTest
from programs import PATIENCE_S

MAX_PACKET_BYTES = 256 << 10


def connect(test, node):
    host, port = node.address.split(":")
    connection = socket.create_connection((host, int(port)), PATIENCE_S)
    test.addCleanup(connection.close)
    return connection


def read_until_closed(connection):
    heard = b""
    try:
        while chunk := connection.recv(4096):
            heard += chunk
    except ConnectionResetError:
        pass
    return heard


OLD_GREETINGS = [b"\x01\x00", b"\xff" + bytes(7) + b"\x01\x7f\x01\x05\x00\x00"]  # ZMTP 1 and 2


class Strangers(DaemonTest):
    def test_a_stranger_changes_nothing_and_learns_nothing(self):
        west, east = self.network("west", "east")
        stranger = self.node("east", 2, file="stranger")
        self.converge(west, east)
        mark = west.daemon.mark()
        for options in [
            {},
            {"username": "east", "password": "west"},
            {**keys_of(stranger, west), "routing_id": "east"},
            {**keys_of(stranger, west), "public_key": east.key},
            keys_of(stranger, stranger),
        ]:
            caller = Caller(west, **options)
            caller.send(b"malformed")
            caller.send(ping(1))
            caller.await_hang_up()
            self.assertFalse(caller.has_heard_anything())
        for opening in OLD_GREETINGS + [greeting(b"NULL"), b"GET / HTTP/1.0\r\n\r\n" * 9]:
            connection = connect(self, west)
            connection.sendall(opening + b"\x00\x09malformed")
            heard = read_until_closed(connection)
            self.assertLessEqual(len(heard), len(greeting(b"CURVE")))
        self.assertIn(stranger.key, west.daemon.expect("refused a caller from 127.0.0.1.*")[0])
        self.prove_in_touch(east, west)
        self.assertNotRegex(west.daemon.log(mark), "malformed|off air")

    def test_whoever_takes_the_address_of_a_peer_learns_nothing(self):
        east, west = self.node("east", 0), self.node("west", 1)
        with socket.create_server(("127.0.0.1", 0)) as server:
            server.settimeout(PATIENCE_S)
            east.knows(west, address="%s:%d" % server.getsockname())
            for opening in OLD_GREETINGS + [greeting(b"NULL"), greeting(b"PLAIN")]:
                east.start()
                with server.accept()[0] as connection:
                    connection.sendall(opening + b"\x00\x09malformed")
                    self.assertLessEqual(len(read_until_closed(connection)), 64)
                east.daemon.process.kill()
                east.daemon.wait()
                self.assertNotRegex(east.daemon.log(), "malformed|answers")

    def test_refusals_cannot_flood_the_log(self):
        west, stranger = self.node("west", 0), self.node("stranger", 1)
        west.start()
        for _ in range(5):
            Caller(west, **keys_of(stranger, west)).await_hang_up()
        west.daemon.stop()
        self.assertEqual(west.daemon.log().count("refused"), 1)

    def test_a_node_without_keys_cannot_join_those_with(self):
        east, west = self.network("east", "west")
        east.drop_key()
        west.start()
        east.start().expect("west at .* fails the handshake: it needs keys")
        self.assertNotIn("answers", west.daemon.log() + east.daemon.log())


class TrustedPeers(DaemonTest):
    def setUp(self):
        super().setUp()
        self.west, self.east, self.rogue = map(self.node, ("west", "east", "rogue"), range(3))
        self.west.knows(self.east, calls=False)
        self.west.knows(self.rogue, calls=False)

    def call(self, **options):
        return Caller(self.west, **keys_of(self.rogue, self.west), **options)

    def test_the_key_says_who_speaks(self):
        self.west.start()
        self.call(routing_id="east").send(b"malformed")
        self.assertEqual(self.west.daemon.expect(r"(\w+) sent a malformed")[1], "rogue")

    def test_a_caller_cannot_stamp_its_own_connection(self):
        """Shown without keys, where the handshake is simple enough to write out."""
        self.west.drop_key()
        self.west.start()
        connection = connect(self, self.west)
        connection.sendall(greeting(b"PLAIN") + b"\x04\x11\x05HELLO\x05rogue\x04west")
        heard = b""
        while b"WELCOME" not in heard:
            heard += (chunk := connection.recv(4096))
            self.assertTrue(chunk)
        command = b"\x08INITIATE\x0bSocket-Type\0\0\0\x06DEALER\x07User-Id\0\0\0\x04east"
        connection.sendall(bytes([4, len(command)]) + command)
        connection.recv(4096)
        connection.sendall(b"\x00\x09malformed")
        self.assertEqual(self.west.daemon.expect(r"(\w+) sent a malformed")[1], "rogue")

    def test_a_message_of_several_frames_is_dropped_whole(self):
        self.west.start()
        caller = self.call()
        caller.send(ping(1), ping(2))
        caller.send(b"east", b"", ping(3))
        caller.send(*[ping(4)] * 500)
        self.assertEqual(caller.converse(5), [5])

    def test_an_oversize_message_ends_its_connection_alone(self):
        self.west.start()
        caller, other = self.call(), Caller(self.west, **keys_of(self.east, self.west))
        other.converse(1)
        caller.send(bytes(MAX_PACKET_BYTES))
        self.west.daemon.expect("rogue sent a malformed")
        caller.converse(1)
        caller.send(bytes(MAX_PACKET_BYTES + 100))
        caller.await_hang_up()
        other.converse(2)
        self.call().converse(3)

    def test_revoking_a_key_ends_its_connection(self):
        self.west.start()
        caller = self.call()
        caller.converse(1)
        self.west.config["peers"].pop()
        self.west.reload()
        caller.await_hang_up()
        again = self.call()
        again.send(ping(2))
        again.await_hang_up()
        self.assertFalse(again.has_heard_anything())


class Keys(DaemonTest):
    def rotate(self, node, other):
        node.make_key(f"{node.name}-new.key")
        other.entry(node)["public_keys"].append(node.key)
        other.reload()
        node.reload()
        self.prove_in_touch(node, other)
        del other.entry(node)["public_keys"][0]
        other.reload()
        self.prove_in_touch(other, node)

    def check_rotation(self, east, west):
        self.converge(east, west)
        marks = {node: node.daemon.mark() for node in (east, west)}
        retired = keys_of(east, west)
        self.rotate(east, west)
        self.rotate(west, east)
        for node, mark in marks.items():
            self.assertNotRegex(node.daemon.log(mark), "off air|warning")
        Caller(west, **{**retired, "server_key": west.key}).await_hang_up()
        west.daemon.expect("refused a caller")

    def test_rotation_keeps_the_links_on_air(self):
        self.check_rotation(*self.network("east", "west"))

    def test_rotation_when_only_one_can_call(self):
        east, west = self.network("east", "west")
        del west.entry(east)["address"]
        self.check_rotation(east, west)

    def test_revocation_keeps_the_others_on_air_and_in_touch(self):
        a, b, c = self.network("a", "b", "c")
        self.converge(a, b, c)
        mark = b.daemon.mark()
        for node in b, c:
            del node.config["peers"][0]
            node.reload()
        a.daemon.expect("b at .* refuses us")
        a.daemon.expect("c at .* refuses us")
        self.assertNotIn("off air", b.daemon.log(mark))
        c.daemon.stop()
        b.daemon.expect("c has left")

    def test_a_rival_that_refuses_us_keeps_its_spectrum(self):
        east, west = self.node("east", 0), self.node("west", 1)
        east.knows(west)
        east.config["agent"] = {"heartbeat_s": 1.5, "reclaim_after_s": 8}
        west.start()
        east.start().expect("west is still heard")
        self.assertNotIn("on air", east.daemon.log())
        west.daemon.kill()
        self.await_plan(east)

    def test_a_node_away_while_keys_change_is_told_by_name_and_recovers(self):
        away, west = self.network("away", "west")
        old_key = west.key
        west.make_key("west-new.key")
        west.start()
        away.start()
        away.daemon.expect("west at .* fails the handshake: it has none of the keys listed")
        west.daemon.expect("away at .* refuses us: it does not list this node with its present key")
        self.assertIn(west.key, away.daemon.expect("refused a caller.*")[0])
        away.entry(west)["public_keys"] = [old_key, west.key]
        away.reload()
        self.await_plan(away, west)
