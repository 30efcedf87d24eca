"""What happens to daemons in the field: moves, wrong dates, power cuts, bad disks and twins."""

import json
import os
import resource
import subprocess
from pathlib import Path

from daemons import DaemonTest


class Identity(DaemonTest):
    def test_an_old_identity_at_a_new_address(self):
        for moving in range(2):  # the one that calls, and the one that is called
            nodes = self.network(f"a{moving}", f"b{moving}")
            self.converge(*nodes)
            mover, other = nodes[moving], nodes[1 - moving]
            mover.daemon.kill()
            mover.config["listen"] = self.reserve_address()
            self.converge(mover)
            self.await_plan(*nodes)
            self.prove_in_touch(other, mover)
            self.assertNotIn("warning", other.daemon.log())

    def test_a_new_identity_at_an_old_address(self):
        for is_secure in True, False:
            a, old, new = (self.node(f"{n}{is_secure}", i) for i, n in enumerate(("a", "b", "c")))
            new.config["listen"] = old.address
            a.knows(old)
            for node in old, new:
                node.knows(a)
            for node in a, old, new:
                node.config["agent"]["reclaim_after_s"] = 0.5
                if not is_secure:
                    node.drop_key()
            self.converge(a, old)
            old.daemon.kill()
            a.daemon.expect(f"{old.name} is down")
            mark = a.daemon.mark()
            a.knows(new)
            a.reload()
            new.start()
            a.daemon.expect(f"{new.name} answers", mark)
            self.await_plan(a, new)
            a.daemon.expect(f"{old.name} at .* (fails the handshake|refuses us)")
            self.assertNotRegex(a.daemon.log(mark), f"{old.name} (answers|is back)")

    def check_rename(self, old, peer_id, new, is_killed):
        peer, node = self.network(peer_id, old)
        for each in peer, node:
            each.config["agent"]["reclaim_after_s"] = 2
        self.converge(peer, node)
        mark = peer.daemon.mark()
        node.daemon.kill() if is_killed else node.daemon.stop()
        node.config["node"]["id"] = new
        node.start()
        peer.daemon.expect(f"warning: {old} is listed with a key .* another id, {new};")
        node.daemon.expect(f"warning: {peer_id} lists this node's key under another id, {old};")
        peer.daemon.expect(f"{old} stayed silent" if is_killed else f"{old} has left", mark)
        self.assertNotIn("on air", node.daemon.log())
        peer.entry(node)["id"] = node.name = new
        peer.reload()
        self.await_plan(peer, node)
        self.prove_in_touch(peer, node)
        for each in peer, node:
            self.assertEqual(each.daemon.log().count("another id"), 1)

    def test_a_key_returns_under_another_id(self):
        """The id that sorts first calls, so a new id may change who does."""
        self.check_rename("c1", "b1", "d1", is_killed=True)
        self.check_rename("c2", "b2", "a2", is_killed=False)
        self.check_rename("b3", "c3", "a3", is_killed=False)
        self.check_rename("b4", "c4", "d4", is_killed=True)

    def test_the_keys_of_two_peers_are_swapped(self):
        hub, a, b = (self.node(name, corner) for corner, name in enumerate(("hub", "a", "b")))
        for node, other in (a, b), (b, a):
            node.knows(hub)
            node.knows(other)
            hub.knows(node, calls=False, public_keys=[other.key])
        for node in hub, a, b:
            node.start()
        for node, other in (a, b), (b, a):
            hub.daemon.expect(f"warning: {node.name} is listed .* another id, {other.name};")
            node.daemon.expect(f"warning: hub lists this node's key .* id, {other.name};")
        for node in a, b:
            hub.entry(node)["public_keys"] = [node.key]
        mark = hub.daemon.mark()
        hub.reload()
        for node in a, b:
            hub.daemon.expect(f"{node.name} answers", mark)
        hub.config["users"][0]["id"] = "visitor"  # whose link needs a grant from both
        hub.reload()
        hub.daemon.expect("on air .* to visitor", mark)
        self.await_plan(hub, a, b)

    def check_twins(self, name, share_a_peer):
        m, n = self.network("m", "n")
        first, second = self.node(name, 2), self.node(name, 2, file="twin")
        second.config["key_file"] = first.config["key_file"]
        first.knows(m)
        m.knows(first)
        second.knows(m if share_a_peer else n)
        if not share_a_peer:
            n.knows(first, calls=False)
        for node in m, n, first, second:
            node.config["agent"]["scope_hops"] = 2
        self.converge(m, n, first)
        second.start()
        for twin in first, second:
            twin.daemon.expect(f"{name} is also the id of another node")
        for twin in first, second:
            twin.reload()  # so that all that came with the warning has been read
            self.assertEqual(twin.daemon.air, {})

    def test_twins_at_different_peers(self):
        self.check_twins("a", share_a_peer=False)

    def test_twins_that_call_one_peer(self):
        self.check_twins("a", share_a_peer=True)

    def test_twins_that_one_peer_calls(self):
        self.check_twins("z", share_a_peer=True)


class Paths(DaemonTest):
    def test_a_rival_that_is_heard_one_way_is_reclaimed_only_once_it_stops(self):
        a, b = self.network("a", "b")
        a.config["agent"]["reclaim_after_s"] = 4
        self.converge(a, b)
        a.entry(b)["emulate"] = {"loss": 1}
        a.reload()
        a.daemon.expect("warning: b is still heard .* one way")
        self.assertNotIn("stayed silent", a.daemon.log())
        b.daemon.kill()
        a.daemon.expect("b stayed silent")
        self.assertEqual(a.daemon.log().count("still heard"), 1)


class WallClock(DaemonTest):
    def test_it_jumps_by_years(self):
        library = next(Path("/usr/lib").glob("**/faketime/libfaketimeMT.so.1"), None)
        if not library:
            self.skipTest("libfaketime is not installed")
        environment = {
            **os.environ,
            "LD_PRELOAD": str(library),
            "FAKETIME_TIMESTAMP_FILE": str(self.write("offset", "+0\n")),
            "FAKETIME_NO_CACHE": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            "ASAN_OPTIONS": "verify_asan_link_order=0",
        }
        a, b = self.network("a", "b")
        a.config["agent"] = b.config["agent"] = {"heartbeat_s": 5, "reclaim_after_s": 60}
        a.start(env=environment)
        b.start()
        self.await_plan(a, b)
        self.assertIn("faketime", Path(f"/proc/{a.daemon.process.pid}/maps").read_text())
        marks, years = {node: node.daemon.mark() for node in (a, b)}, []
        for offset in "+10y", "-30y":
            self.write("next", f"{offset}\n").replace(self.folder / "offset")
            years.append(int(subprocess.check_output(["date", "+%Y"], env=environment)))
            self.prove_in_touch(a, b)
            self.prove_in_touch(b, a)
        self.assertAlmostEqual(years[0] - years[1], 40, delta=1)
        for node, mark in marks.items():
            for line in node.daemon.lines[mark:]:
                self.assertRegex(line, "reloaded|on air")


class State(DaemonTest):
    def lives(self, node):
        state = json.loads((self.folder / node.config["state_file"]).read_text())
        self.assertEqual(state["format"], 1)
        return state["lives"]

    def keeper(self):
        node = self.node("a", 0)
        node.config["state_file"] = "a.state"
        return node

    def test_every_node_restarts_at_once(self):
        nodes = self.network("a", "b", "c")
        for node in nodes:
            node.config["state_file"] = f"{node.name}.state"
        lives = []
        for losing in [], [], nodes[:1], nodes:
            for node in losing:
                (self.folder / node.config["state_file"]).unlink()
            self.converge(*nodes)
            for node in nodes:
                for peer in node.config["peers"]:
                    node.daemon.expect(f"{peer['id']} answers")
            for node in nodes:
                node.daemon.process.kill()
            for node in nodes:
                node.daemon.wait()
                self.assertNotIn("warning", node.daemon.log())
            lives.append([self.lives(node) for node in nodes])
        self.assertEqual(lives, [[0, 0, 0], [1, 1, 1], [0, 2, 2], [0, 0, 0]])

    def test_a_node_that_lost_its_state_overtakes_its_old_record(self):
        a, b = self.network("a", "b")
        a.config["state_file"] = "a.state"
        self.write("a.state", {"format": 1, "lives": 40})
        self.converge(a, b)
        a.daemon.kill()
        (self.folder / "a.state").unlink()
        self.converge(a)
        a.daemon.stop()
        self.assertEqual(self.lives(a), 42)

    def test_damaged_files_are_set_aside_and_all_kept(self):
        node = self.keeper()
        damage = [b"", bytes(64), b'{"format": 1, "li', b'{"format": 9, "lives": 3}']
        for content in damage:
            self.write("a.state", content)
            self.converge(node)
            node.daemon.stop()
            self.assertRegex(node.daemon.log(), "warning: .*a.state.*set it aside")
            self.assertEqual(self.lives(node), 0)
        kept = [path.read_bytes() for path in sorted(self.folder.glob("a.state.*"))]
        self.assertEqual(kept, damage)

    def test_a_pipe_in_its_place_is_left_alone(self):
        os.mkfifo(self.folder / "a.state")
        node = self.keeper()
        self.converge(node)
        self.assertIn("running without a state file", node.daemon.log())
        self.assertTrue((self.folder / "a.state").is_fifo())

    def test_the_disk_is_full_and_then_cleared(self):
        node = self.keeper()
        self.write("a.state", {"format": 1, "lives": 6})
        usual = resource.getrlimit(resource.RLIMIT_FSIZE)
        node.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5, usual[1])))
        node.daemon.expect("cannot write .*a.state.*running on")
        self.await_plan(node)
        node.reload()
        self.assertEqual(self.lives(node), 6)
        resource.prlimit(node.daemon.process.pid, resource.RLIMIT_FSIZE, usual)
        node.daemon.expect("saved .*a.state again")
        self.assertEqual(self.lives(node), 7)
        self.assertEqual(node.daemon.log().count("warning"), 1)
        self.assertEqual(list(self.folder.glob("a.state.*")), [])
