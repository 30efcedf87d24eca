"""Daemons that find each other by beacons, each in a network namespace and without privileges."""

import ctypes
import itertools
import socket
from pathlib import Path

from controlled import ControlledTest
from isolated import Host, drop_privileges, ip, isolated
from programs import PATIENCE_S

V4, BOTH = "0.0.0.0:7400", "[::]:7400"


class Segments(ControlledTest):
    serial = itertools.count()

    def segment(self):
        name = f"br{next(self.serial)}"
        ip(f"link add {name} type bridge", f"link set {name} up")
        return name

    def member(self, name, segment, addresses, listen=V4):
        """In `addresses`, # stands for 1 on node a, for 2 on b and for 3 on c."""
        corner = "abc".index(name)
        node = self.node(name, corner, file=f"{name}-{segment}")
        node.config["listen"] = listen.replace("#", str(corner + 1))
        node.config["discovery"] = {"interface": "eth0"}
        node.segment, node.host = segment, Host()
        node.host.plug(segment, *(text.replace("#", str(corner + 1)) for text in addresses))
        return node

    def pair(self, addresses, others=None, listen=(V4, V4)):
        segment = self.segment()
        a = self.member("a", segment, addresses, listen[0])
        b = self.member("b", segment, others or addresses, listen[1])
        a.knows(b, calls=False)
        b.knows(a, calls=False)
        return a, b

    def launch(self, *nodes):
        for node in nodes:
            with node.host:
                node.start(preexec_fn=drop_privileges)

    def all_meet(self, pairs):
        self.launch(*itertools.chain(*pairs))
        for pair in pairs:
            self.await_plan(*pair)

    def neighbour(self, node):
        return self.ask(node, "neighbours")["neighbours"][0]


class Finding(Segments):
    @isolated
    def test_ipv4_addresses(self):
        pairs = [
            self.pair(["10.1.0.#/24 brd +"]),
            self.pair(["10.1.0.#/24"]),
            self.pair(["10.1.0.#/24 brd 255.255.255.255"]),
            self.pair(["10.1.0.0/31"], ["10.1.0.1/31"]),
            self.pair(["10.1.0.1 peer 10.1.0.2"], ["10.1.0.2 peer 10.1.0.1"]),
            self.pair(["10.#.0.1/24 brd +", "10.9.0.#/24 brd +"]),
            self.pair(["10.#.0.1/24 brd +", "10.9.0.#/24 label eth0:1"]),
            self.pair(["10.9.0.#/24 brd +", "10.#.0.1/24 brd +"]),
            self.pair(["10.1.0.#/24", "10.1.0.1#/24"], listen=["10.1.0.1#:0"] * 2),
        ]
        routed = [self.pair(["10.1.0.#/32"]), self.pair(["10.#.0.1/24"])]
        routed.append(self.pair([], listen=["10.1.0.#:7400"] * 2))
        for node in routed[-1]:
            node.host.add(node.address.replace(":7400", "/32"), name="lo")
        for node in itertools.chain(*routed):
            node.host.ip("route add 10.0.0.0/8 dev eth0")
        self.all_meet(pairs + routed)

    @isolated
    def test_ipv6_and_every_mix_of_listeners(self):
        four, local, wide = "10.1.0.#/24", "fe80::#/64", "2001:db8::#/64"
        listeners = [V4, BOTH, "10.1.0.#:7400", "[fe80::#%eth0]:7400", "[2001:db8::#]:7400"]
        mixes = itertools.combinations_with_replacement(listeners, 2)
        pairs = [self.pair([four, local, wide], listen=mix) for mix in mixes]
        for address in local, wide, four:
            pairs += [self.pair([address], listen=mix) for mix in ((BOTH, BOTH), (BOTH, V4))]
        self.all_meet(pairs)

    @isolated
    def test_only_the_last_of_several_addresses_works(self):
        a, b = self.pair(["10.1.0.#/24", "10.2.0.#/24", "fe80::#/64"], listen=(V4, BOTH))
        del b.config["peers"][0]
        b.knows(a, address="127.0.0.1:9")  # so that b never calls
        for address in "10.1.0.2", "10.2.0.2":
            a.host.ip(f"neigh add {address} lladdr 02:00:00:00:00:01 dev eth0")
        self.all_meet([(a, b)])
        self.assertEqual(self.neighbour(a)["address"], "[fe80::2%eth0]:7400")

    @isolated
    def test_two_on_one_host_and_a_stranger(self):
        a, b = self.pair(["10.1.0.#/24"], listen=["0.0.0.0:0"] * 2)
        b.host = a.host
        stranger = self.member("c", a.segment, ["10.1.0.#/24"])
        stranger.knows(a, calls=False)
        self.launch(stranger, a, b)
        self.await_plan(a, b)
        a.daemon.expect("refused a caller from 10.1.0.3")
        self.assertEqual([record["id"] for record in self.ask(a, "tli")["records"]], ["a", "b"])

    @isolated
    def test_renumbering_and_replugging(self):
        pairs = [self.pair(["10.1.0.#/24"]), self.pair(["fe80::#/64"], listen=(BOTH, BOTH))]
        self.all_meet(pairs)
        nodes = list(itertools.chain(*pairs))
        for node in nodes:
            node.host.ip("link del eth0")
        for node in nodes:
            node.daemon.expect("cannot look for peers on eth0: this host has no such interface")
            self.until(lambda: self.neighbour(node)["link"] != "up")
        for node, address in zip(nodes, ["10.2.0.2/24", "10.2.0.1/24", "fe80::3/64", "fe80::4/64"]):
            node.host.plug(node.segment, address)
        for node in nodes:
            self.until(lambda: self.neighbour(node)["link"] == "up")
            for line in node.daemon.lines:
                self.assertRegex(line, f"^cellweaved {node.name}: ")

    @isolated
    def test_a_zbeacon_hears_and_is_heard(self):
        """The first release uses CZMQ's zbeacon, and calls the first address of a round."""
        a, b = self.pair(["10.7.0.1/24", "10.1.0.1/24"], ["10.1.0.2/24 brd +"])
        b.host.ip("route add default dev eth0")  # lest rp_filter drop a beacon
        czmq = ctypes.CDLL("libczmq.so.4")
        czmq.zactor_new.restype, czmq.zstr_recv.restype = ctypes.c_void_p, ctypes.c_char_p
        with b.host:
            czmq.zsys_set_interface(b"eth0")
            actor = ctypes.c_void_p(czmq.zactor_new(czmq.zbeacon, None))
        self.addCleanup(czmq.zactor_destroy, ctypes.byref(actor))
        czmq.zsock_set_rcvtimeo(actor, 1000 * PATIENCE_S)
        czmq.zsock_send(actor, b"si", b"CONFIGURE", 7400)
        self.assertEqual(czmq.zstr_recv(actor), b"10.1.0.2")
        czmq.zsock_send(actor, b"sb", b"SUBSCRIBE", b"CWB\1", ctypes.c_size_t(4))
        czmq.zsock_send(actor, b"sbi", b"PUBLISH", b"CWB\1\x12\x34b", ctypes.c_size_t(7), 1000)
        self.launch(a)
        first_in_round = set()
        while len(first_in_round) < 2:
            heard = [czmq.zstr_recv(actor) for _ in range(8)]  # two beacons from each address
            self.assertEqual(set(heard[1::2]), {b"CWB\1" + (7400).to_bytes(2, "big") + b"a"})
            self.assertEqual(set(heard[::2]), {b"10.1.0.1", b"10.7.0.1"})
            self.assertLess(self.ask(a, "status")["uptime_s"], PATIENCE_S)
            first_in_round.add(heard[0])
        a.daemon.expect(f"b is at 10.1.0.2:{0x1234}")

    @isolated
    def test_what_is_no_beacon_is_ignored(self):
        a, b = self.pair(["10.1.0.#/24"])
        self.launch(a)
        a.daemon.expect("looking for peers")
        with b.host, socket.socket(type=socket.SOCK_DGRAM) as sender:
            sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
            sender.sendto(b"CWB\1\0\1b", ("10.1.0.1", 7400))  # as from beyond a router
            for data in b"", b"CWB\1\0", b"CWB\2\0\1b", b"CWB\1\0\0b", b"CWB\1\0\1b" + bytes(999):
                sender.sendto(data, ("10.1.0.255", 7400))
            sender.sendto(b"CWB\1\0\2b", ("10.1.0.255", 7400))
        self.assertEqual(a.daemon.expect("b is at (.*)")[1], "10.1.0.2:2")


class Explaining(Segments):
    @isolated
    def test_each_cause_is_named_once(self):
        causes = {}

        def case(cause, *arguments, has_peer=True, **keys):
            a, b = self.pair(*arguments, **keys)
            causes[cause] = a
            if has_peer:
                self.launch(b)
            return a

        subnet = ["10.1.0.#/24"]
        case("cannot look for peers on eth0: it has no IP address", [])
        case("cannot look for peers on eth0: it is down", subnet).host.ip("link set eth0 down")
        with case("discovery.port 7400: Address already in use", subnet, has_peer=False).host:
            holder = socket.socket(type=socket.SOCK_DGRAM)
            self.addCleanup(holder.close)
            holder.bind(("", 7400))
        case("cannot announce this node on eth0: it has no IPv4 address", ["fe80::#/64"])
        case("`listen` is local to another interface", subnet, listen=["127.0.0.1:7400"] * 2)
        known_before = list(causes)
        case("has not found b on eth0: no node is heard", subnet, has_peer=False)
        a = case("another id: 'c' is heard", subnet, has_peer=False)
        self.launch(self.member("c", a.segment, subnet))
        a = case("its beacons come by eth0 instead", subnet)
        a.host.plug(self.segment(), "10.2.0.1/24", name="eth1")
        a.config["discovery"]["interface"] = "eth1"
        a = case("hears b at 10.1.0.2:7400, but has no route to it", ["10.1.0.#/32"])
        with a.host:
            for name in "all", "eth0":
                Path(f"/proc/sys/net/ipv4/conf/{name}/rp_filter").write_text("0")
        a = case("hears b at 10.1.0.2:7400, but no link comes up", subnet)
        a.host.ip("neigh add 10.1.0.2 lladdr 02:00:00:00:00:01 dev eth0")

        for cause in known_before:
            with causes[cause].host:
                checked = self.program("cellweaved", "--check", causes[cause].save())
            self.assertIn(cause, checked.stderr)
        self.launch(*causes.values())
        for cause, node in causes.items():
            node.daemon.expect(f"warning: .*{cause}")
            node.reload()
        for cause, node in causes.items():
            uptime_s = self.ask(node, "status")["uptime_s"]
            self.until(lambda: self.ask(node, "status")["uptime_s"] >= min(uptime_s + 3, 14))
            self.assertEqual(node.daemon.log().count(cause), 1, node.daemon.log())

    @isolated
    def test_a_new_address_of_one_peer_repeats_no_warning_about_another(self):
        a, b = self.pair(["10.1.0.#/24"])
        c = self.member("c", a.segment, ["10.1.0.#/24"])
        a.entry(b)["address"] = "10.1.0.2:7400"
        b.config["peers"] = []
        a.knows(c, calls=False)
        c.knows(a, calls=False)
        self.launch(b, a)
        a.daemon.expect("b at .* refuses us")
        self.launch(c)
        a.daemon.expect("c is at")
        uptime_s = self.ask(a, "status")["uptime_s"]
        self.until(lambda: self.ask(a, "status")["uptime_s"] >= uptime_s + 2)
        self.assertEqual(a.daemon.log().count("refuses us"), 1, a.daemon.log())

    @isolated
    def test_a_rival_whose_beacons_are_heard_keeps_its_spectrum(self):
        a, b = self.pair(["10.1.0.#/24"])
        a.host.ip("neigh add 10.1.0.2 lladdr 02:00:00:00:00:01 dev eth0")
        a.config["agent"]["reclaim_after_s"] = 5
        self.launch(b, a)
        a.daemon.expect("no link comes up")
        self.assertNotIn("on air", a.daemon.log())
        b.daemon.kill()
        self.await_plan(a)
