"""A log that nobody reads, and a hook that writes too much."""

import contextlib
import os
import pty
import re
import select
import socket
import subprocess
import termios

from controlled import ControlledTest
from programs import BUILD, PATIENCE_S


def fill(fd):
    os.set_blocking(fd, False)
    with contextlib.suppress(BlockingIOError):
        while True:
            os.write(fd, b"\n" * 512)
    os.set_blocking(fd, True)


class Unread(ControlledTest):
    def stalled(self, kind):
        """The ends of a file that takes nothing more."""
        if kind == "terminal":
            reader, writer = pty.openpty()
            termios.tcflow(writer, termios.TCOOFF)
        else:
            reader, writer = (
                os.pipe() if kind == "pipe" else (s.detach() for s in socket.socketpair())
            )
            fill(writer)
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, writer)
        return reader, writer

    def launch(self, node, stderr):
        process = subprocess.Popen([BUILD / "cellweaved", node.save()], stderr=stderr)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        self.until(lambda: b"applied" in self.status(node))
        return process

    def status(self, node):
        words = [BUILD / "cellweavectl", "--socket", self.folder / f"{node.file}.sock", "status"]
        return subprocess.run(words, capture_output=True).stdout

    def talkative(self, name):
        node = self.node(name, 0)
        self.write("hook", "#!/bin/sh\nseq 100000; seq 100000 >&2\n").chmod(0o755)
        node.config["radio"] = {"hook": "hook", "timeout_s": 60}
        return node

    def test_the_daemon_and_its_hook_run_and_exit(self):
        for kind in "pipe", "socket", "terminal":
            with self.subTest(kind):
                node, (_, writer) = self.talkative(kind), self.stalled(kind)
                process = self.launch(node, writer)
                self.assertTrue(os.get_blocking(writer))
                process.terminate()
                self.assertEqual(process.wait(PATIENCE_S), 0)
                words = [BUILD / "cellweaved", "--off-air", node.save()]
                subprocess.run(words, stderr=writer, timeout=PATIENCE_S, check=True)

    def test_every_line_is_written_or_counted(self):
        reloads, node = 500, self.node("a", 0)
        node.config["users"] = []
        self.give_hook(node)
        reader, writer = self.stalled("pipe")
        self.launch(node, writer)
        long_way = self.folder.joinpath(*3 * [200 * "x"])
        long_way.mkdir(parents=True)
        node.config["key_file"] = str(long_way / "missing.key")
        node.save()
        for _ in range(reloads):
            self.assertIn("missing.key", self.ask(node, "reload")["error"])
        log = b""
        while not (notice := re.search(rb"warning: dropped (\d+) lines.*\n", log)):
            self.assertTrue(select.select([reader], [], [], PATIENCE_S)[0])
            log += os.read(reader, 1 << 16)
        self.assertEqual(
            log.count(b"keeping the present configuration\n") + int(notice[1]), reloads
        )
        self.assertLess(len(log.strip()), (256 << 10) + 200)


class HookOutput(ControlledTest):
    def log_of(self, script):
        node = self.node("a", 0)
        self.write("hook", f"#!/bin/sh\n{script}\n").chmod(0o755)
        node.config["radio"] = {"hook": "hook", "timeout_s": 60}
        return self.program("cellweaved", "--off-air", node.save()).stderr.splitlines()

    def test_it_stays_text(self):
        lines = self.log_of(r"printf 'a\033[2J\0\377\302\233\tcaf\303\251\r\n'; printf end >&2")
        self.assertEqual(lines, ["cellweaved: hook: a?[2J???? café", "cellweaved: hook: end"])

    def test_a_line_without_end(self):
        lines = self.log_of("head -c 1000000 /dev/zero | tr '\\0' x")
        self.assertEqual(lines[0], "cellweaved: hook: " + 500 * "x")
        self.assertIn("dropped 999500 bytes", lines[1])

    def test_every_byte_is_logged_or_counted(self):
        lines = self.log_of("yes chatter | head -c 80000000")
        dropped = sum(map(int, re.findall(r"dropped (\d+) bytes", "".join(lines))))
        logged = lines.count("cellweaved: hook: chatter")
        self.assertEqual(dropped + logged * len("chatter\n"), 80000000)
        self.assertTrue(100 <= logged <= 100 + 5 * 60, logged)
