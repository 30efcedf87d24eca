"""Daemons started by hand from configuration files, and followed through their logs."""

import re
import signal
import socket
import subprocess
import threading

import triangle
from programs import BUILD, PATIENCE_S, ProgramTest

NEWS = threading.Condition()  # of any daemon


class Daemon:
    """One process."""

    def __init__(self, path, **options):
        self.lines = []
        self.air = {}  # channels by user
        self.has_ended = False
        self.process = subprocess.Popen(
            [BUILD / "cellweaved", path], stderr=subprocess.PIPE, encoding="utf-8", **options
        )
        self.reader = threading.Thread(target=self.read)
        self.reader.start()

    def read(self):
        air = {}
        for line in self.process.stderr:
            with NEWS:
                self.lines.append(line)
                if link := re.search(r"on air \((\d+) of (\d+)\): channel (\d+) .* to (.*)", line):
                    air = {**({} if link[1] == "1" else air), link[4]: int(link[3])}
                    self.air = air if link[1] == link[2] else self.air
                elif line.endswith(": off air\n"):
                    self.air = {}
                NEWS.notify_all()
        with NEWS:
            self.has_ended = True
            NEWS.notify_all()

    def mark(self):
        return len(self.lines)

    def log(self, since=0):
        return "".join(self.lines[since:])

    def expect(self, pattern, since=0):
        with NEWS:
            NEWS.wait_for(lambda: self.has_ended or re.search(pattern, self.log(since)), PATIENCE_S)
        match = re.search(pattern, self.log(since))
        assert match, f"no '{pattern}' in:\n{self.log()}"
        return match

    def reload(self, outcome="reloaded"):
        mark = self.mark()
        self.process.send_signal(signal.SIGHUP)
        answer = self.expect(".*(reloaded|keeping the present).*", mark)[0]
        assert outcome in answer, answer

    def wait(self):
        status = self.process.wait(PATIENCE_S)
        self.reader.join()
        self.process.stderr.close()
        return status

    def stop(self, how=signal.SIGTERM):
        """Under the sanitizers, status 0 also means that nothing has leaked."""
        self.process.send_signal(how)
        assert self.wait() == 0, self.log()

    def kill(self):
        self.process.kill()
        self.wait()


class Node:
    """A configuration, which a case may change and save again."""

    def __init__(self, test, name, corner, file):
        self.test, self.name, self.file = test, name, file
        self.config = {
            "node": triangle.station(name, corner),
            "listen": test.reserve_address(),
            "peers": [],
            "spectrum": triangle.SPECTRUM,
            "agent": {"heartbeat_s": 0.4, "reclaim_after_s": "never"},
            "users": [triangle.user(f"{file}-user", corner)],
        }
        self.make_key(f"{file}.key")

    @property
    def address(self):
        return self.config["listen"]

    def make_key(self, file):
        self.key = self.test.cellweave("keygen", file).stdout.strip()
        self.config["key_file"] = file

    def drop_key(self):
        del self.config["key_file"]
        self.config["insecure"] = True

    def knows(self, other, calls=True, **keys):
        address = {"address": other.address} if calls else {}
        self.config["peers"].append(
            {"id": other.name, "public_keys": [other.key], **address, **keys}
        )

    def entry(self, other):
        return next(peer for peer in self.config["peers"] if peer["id"] == other.name)

    def save(self):
        return self.test.write(f"{self.file}.json", self.config)

    def start(self, **options):
        self.daemon = self.test.start(self.save(), **options)
        return self.daemon

    def reload(self, outcome="reloaded"):
        self.save()
        self.daemon.reload(outcome)


class DaemonTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.daemons = []

    def tearDown(self):
        for daemon in self.daemons:
            if daemon.process.returncode is None:
                daemon.process.terminate()
                daemon.stop(signal.SIGINT)  # a second signal, so as not to wait for its peers

    def reserve_address(self):
        """A bound socket keeps others off a port, while it lets a daemon listen there."""
        holder = socket.socket()
        self.addCleanup(holder.close)
        holder.bind(("127.0.0.1", 0))
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        return "%s:%d" % holder.getsockname()

    def node(self, name, corner, file=None):
        return Node(self, name, corner, file or name)

    def network(self, *names):
        nodes = [self.node(name, corner) for corner, name in enumerate(names)]
        for node in nodes:
            for other in nodes:
                if other is not node:
                    node.knows(other)
        return nodes

    def start(self, path, **options):
        daemon = Daemon(path, **options)
        self.daemons.append(daemon)
        self.addCleanup(daemon.kill)
        daemon.expect("listening on")
        return daemon

    def await_plan(self, *nodes):
        """Until each serves all its users, and no two links share a channel."""

        def is_agreed():
            channels = [channel for node in nodes for channel in node.daemon.air.values()]
            return len(set(channels)) == sum(len(node.config["users"]) for node in nodes)

        with NEWS:
            NEWS.wait_for(lambda: is_agreed() or any(n.daemon.has_ended for n in nodes), PATIENCE_S)
            self.assertTrue(is_agreed(), "".join(node.daemon.log() for node in nodes))

    def converge(self, *nodes):
        for node in nodes:
            node.start()
        self.await_plan(*nodes)

    def prove_in_touch(self, node, *others):
        """A new link goes on air only with a grant from each of the others."""
        near = {**node.config["users"][0], "id": "visitor"}
        for users in node.config["users"] + [near], node.config["users"]:
            node.config["users"] = users
            node.reload()
            self.await_plan(node, *others)
