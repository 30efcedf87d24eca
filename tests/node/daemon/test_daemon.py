"""cellweaved by hand: starting, stopping, checking and reloading."""

import json
import os
import resource
import signal
import socket
import subprocess

from caller import NUMBER, Caller, fields, keys_of
from daemons import DaemonTest
from programs import SOURCE


class Running(DaemonTest):
    def test_three_converge_and_leave(self):
        a, b, c = self.network("a", "b", "c")
        self.converge(a, b, c)
        for node, how in (a, signal.SIGTERM), (b, signal.SIGINT):
            node.daemon.stop(how)
            self.assertRegex(node.daemon.log(), r"off air\n(.*\n)*.*: stopped\n$")
            c.daemon.expect(f"{node.name} has left")
        self.assertNotIn("warning", a.daemon.log())

    def test_either_may_leave_out_the_address_of_the_other(self):
        for calling, called in ("a", "b"), ("d", "c"):
            first, second = self.node(calling, 0), self.node(called, 1)
            first.knows(second)
            second.knows(first, calls=False)
            self.converge(first, second)

    def test_the_examples(self):
        addresses = {f"127.0.0.1:{port}": self.reserve_address() for port in (7401, 7402)}
        daemons = []
        for name in "west", "east":
            text = (SOURCE / f"examples/by-hand/{name}.yaml").read_text()
            for usual, free in addresses.items():
                text = text.replace(usual, free)
            daemons.append(self.start(self.write(f"{name}.yaml", text)))
        for daemon in daemons:
            daemon.expect("st answers(.*\n)*.*on air")

    def test_port_0_is_kept_through_a_new_key(self):
        a, b = self.node("a", 0), self.node("b", 1)
        a.knows(b, calls=False)
        a.config["listen"] = "127.0.0.1:0"
        address = a.start().expect(r"listening on (\S+),")[1]
        a.make_key("new.key")
        a.reload()
        b.knows(a, address=address)
        b.start()
        self.await_plan(a, b)

    def test_ipv6(self):
        try:
            socket.create_server(("::1", 0), family=socket.AF_INET6).close()
        except OSError:
            self.skipTest("loopback has no IPv6")
        a, b = self.node("a", 0), self.node("b", 1)
        a.knows(b, calls=False)
        a.config["listen"] = "[::1]:0"
        b.knows(a, address=a.start().expect(r"listening on (\S+),")[1])
        b.start()
        self.await_plan(a, b)

    def test_abandoned_drafts_of_the_state_file_go_and_nothing_else(self):
        node, dead, live = self.node("a", 0), 4194303, os.getpid()
        node.config["state_file"] = "state"
        self.write("state", {"format": 1, "lives": 1})
        others = [f"other.{dead}.draft", "state.my.draft", f"state.{dead}.draft~"]
        kept = {self.write(name, "{") for name in others + [f"state.{live}.draft"]}
        link = self.folder / f"state.{dead - 1}.draft"
        link.symlink_to("a.key")
        self.write(f"state.{dead}.draft", "{")
        self.write(f"state.cellweave-{dead}.draft", "")
        os.utime(self.write(f"state.cellweave-{live}.draft", ""), (0, 0))  # from before a reboot
        self.converge(node)
        node.daemon.stop()
        self.assertEqual(set(self.folder.glob("*draft*")), kept | {link})

    def test_a_port_in_use(self):
        node = self.node("a", 0)
        node.start()
        done = self.program("cellweaved", node.save(), status=3)
        self.assertIn(f"cannot listen on {node.address}", done.stderr)

    def test_too_few_descriptors(self):
        done = self.program(
            "cellweaved",
            self.node("a", 0).save(),
            status=3,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (10, 10)),
        )
        self.assertIn("raise `ulimit -n`", done.stderr)

    def test_a_second_signal_does_not_wait_for_a_frozen_peer(self):
        a, b = self.network("a", "b")
        a.config["agent"]["heartbeat_s"] = b.config["agent"]["heartbeat_s"] = 3600
        self.converge(a, b)
        b.daemon.process.send_signal(signal.SIGSTOP)
        os.waitpid(b.daemon.process.pid, os.WUNTRACED)
        mark = a.daemon.mark()
        a.daemon.process.terminate()
        a.daemon.expect("off air", mark)
        a.daemon.stop()
        b.daemon.kill()


class Checking(DaemonTest):
    def refusal(self, node):
        checked = self.program("cellweaved", "--check", node.save(), status=2).stderr
        self.assertEqual(self.program("cellweaved", node.save(), status=2).stderr, checked)
        return checked

    def test_check_neither_listens_nor_writes(self):
        node = self.node("a", 0)
        node.start()
        node.config["state_file"] = "a.state"
        self.assertIn("valid", self.program("cellweaved", "--check", node.save()).stdout)
        self.assertFalse((self.folder / "a.state").exists())

    def test_usage(self):
        self.assertIn("usage", self.program("cellweaved", "--help").stdout)
        self.assertIn("usage", self.program("cellweaved", status=2).stderr)
        self.assertIn("missing.yaml", self.program("cellweaved", "missing.yaml", status=2).stderr)

    def test_running_without_keys_must_be_asked_for(self):
        node = self.node("a", 0)
        node.config["insecure"] = True
        self.assertIn("contradicts key_file", self.refusal(node))
        del node.config["insecure"], node.config["key_file"]
        self.assertRegex(self.refusal(node), "a.json:1: key_file: is missing")
        node.config["insecure"] = True
        node.start().expect("warning: running without keys")

    def test_keygen(self):
        path = self.folder / "new.key"
        printed = self.cellweave_json("keygen", path)["public_key"]
        saved = path.read_text()
        self.assertEqual(json.loads(saved)["public_key"], printed)
        self.assertEqual(path.stat().st_mode & 0o777, 0o600)
        self.assertIn("exists already", self.cellweave("keygen", path, status=2).stderr)
        self.assertEqual(path.read_text(), saved)
        self.assertNotEqual(self.cellweave("keygen", "other.key").stdout.strip(), printed)
        self.cellweave("keygen", "no/such/folder.key", status=2)

    def test_keygen_on_a_full_disk_leaves_no_file(self):
        self.cellweave(
            "keygen",
            "new.key",
            status=3,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)),
        )
        self.assertEqual(os.listdir(self.folder), [])

    def test_bad_key_files_are_refused_and_never_quoted(self):
        node, other = self.node("a", 0), self.node("b", 1)
        path = self.folder / "a.key"
        text = path.read_text()
        secret = json.loads(text)["secret_key"]
        for damaged in (
            "",
            secret,
            text[:-6],
            text.replace(node.key, other.key),
            text.replace(secret, secret[:-1] + " "),
            text.replace('"format": 1', '"format": 2'),
            f"secret_key: *{secret}",
            "secret_key: *readsAsAnAlias",
        ):
            path.write_text(damaged)
            message = self.refusal(node)
            self.assertIn("a.key", message)
            self.assertNotIn(secret[:8], message)
            self.assertNotIn("readsAsAnAlias", message)
        path.write_text(text)
        path.chmod(0o644)
        self.assertIn("chmod", self.refusal(node))

    def test_the_state_file_is_no_other_file(self):
        node = self.node("a", 0)
        for node.config["state_file"] in "a.key", "./a.json":
            self.assertIn("would be replaced", self.refusal(node))


class Reloading(DaemonTest):
    def test_a_bad_file_changes_nothing(self):
        a, b = self.network("a", "b")
        self.converge(a, b)
        mark, good = a.daemon.mark(), a.config
        for change, complaint in [
            ({"pers": []}, "did you mean 'peers'"),
            ({"key_file": "missing.key"}, "missing.key"),
            ({"listen": self.reserve_address()}, "`listen` needs a restart"),
            ({"agent": {}}, "`agent` needs a restart"),
            ({"key_file": None, "insecure": True}, "`insecure` needs a restart"),
        ]:
            a.config = {**good, "users": [], "peers": [], **change}
            a.reload(complaint)
        a.save().unlink()
        a.daemon.reload("keeping the present configuration")
        a.config = good
        self.prove_in_touch(b, a)
        self.assertNotIn("off air", a.daemon.log(mark))

    def test_a_pipe_is_not_read_again(self):
        node = self.node("a", 0)
        with subprocess.Popen(["cat", node.save()], stdout=subprocess.PIPE) as feeder:
            daemon = self.start("/dev/stdin", stdin=feeder.stdout, cwd=self.folder)
        daemon.reload("cannot be read again")

    def test_a_peer_is_added_ahead_of_the_others(self):
        c, b, a = self.network("c", "b", "a")
        later = [node.config["peers"].pop() for node in (c, b)]
        self.converge(c, b)
        for node, entry in zip((c, b), later):
            node.config["peers"].insert(0, entry)
            node.reload()
        a.start()
        self.await_plan(a, b, c)

    def test_a_new_primary_user_clears_its_channel(self):
        node = self.node("a", 0)
        self.converge(node)
        (channel,), mark = node.daemon.air.values(), node.daemon.mark()
        node.config["primary_users"] = [{**node.config["users"][0], "channel": channel}]
        node.reload()
        node.daemon.expect(f"on air .* channel [^{channel}]", mark)


class EmulatedLinks(DaemonTest):
    def test_each_peer_gets_its_own_impairment(self):
        """The probes to a peer that never answers are numbered 1, 2, 3 and so on."""
        kinds = {
            "clean": {},
            "lossy": {"loss": 0.4},
            "doubling": {"duplicate": 1},
            "shaky": {"delay_ms": 100, "jitter_ms": 100},
        }
        node, peers, steps = self.node("a", 0), [self.node(name, 1) for name in kinds], {}
        for peer in peers:
            node.knows(peer, calls=False, emulate=kinds[peer.name])
        node.config["agent"]["heartbeat_s"] = 0.01
        node.start()
        callers = {peer.name: Caller(node, **keys_of(peer, node)) for peer in peers}
        for caller in callers.values():
            caller.send(b"")
        for name, caller in callers.items():
            numbers = [fields(caller.receive())[NUMBER] for _ in range(60)]
            steps[name] = {after - before for before, after in zip(numbers, numbers[1:])}
        self.assertEqual(steps["clean"], {1})
        self.assertGreater(max(steps["lossy"]), 1)
        self.assertEqual(steps["doubling"], {0, 1})
        self.assertLess(min(steps["shaky"]), 0)
