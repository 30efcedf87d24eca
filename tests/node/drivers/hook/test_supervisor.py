"""No process of a hook outlives its daemon, or runs beside `--off-air`."""

import fcntl
import os
import shutil
import signal
import socket
import subprocess
import unittest
from pathlib import Path

from controlled import ControlledTest
from programs import BUILD, PATIENCE_S

# Every process of a run inherits a lock on the file `busy`, so the kernel shows any overlap.
# A run carries out the file that is named after its event or reason.
HOOK = """#!/bin/sh
cd "$(dirname "$0")/run" || exit
what=$(sed -E 's/.*"(event|reason)": "([a-z_]*)".*/\\2/')
exec 9>>busy
flock -n 9 || what=$what-overlaps
echo "$what" >>calls
[ ! -e "$what" ] || . "./$what"
"""

WAIT = "echo $PPID >supervisor; exec sleep 120"
FAMILY = """sleep 120 &
(sleep 120 &)
setsid sh -c 'trap "" TERM HUP; (setsid env -i sleep 120 &); sleep 120 & : >detached; wait' &
until [ -e detached ]; do sleep 0.01; done
"""


class Supervising(ControlledTest):
    def setUp(self):
        super().setUp()
        (self.folder / "run").mkdir()
        self.write("hook", HOOK).chmod(0o755)
        self.a = self.node("a", 0)
        del self.a.config["control_socket"]
        self.a.config["radio"] = {"hook": "hook", "timeout_s": 60}
        self.a.save()

    def runs(self):
        return (self.folder / "run/calls").read_text().split()

    def is_busy(self):
        with open(self.folder / "run/busy") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return True
        return False

    def await_supervisor(self, script):
        """Until a run has come to its wait. Later runs do not wait."""
        path = self.folder / "run/supervisor"
        pid = int(self.until(lambda: path.exists() and path.read_text()))
        for used in path, script:
            used.unlink()
        (self.folder / "run/detached").unlink(missing_ok=True)
        self.assertTrue(self.is_busy())
        return pid

    def start_transmitting(self, family=FAMILY, **options):
        script = self.write("run/transmit", family + WAIT)
        self.a.start(start_new_session=True, **options)
        return self.a.daemon.process, self.await_supervisor(script)

    def off_air(self, **options):
        return self.program("cellweaved", "--off-air", "a.json", **options)

    def start_off_air(self):
        process = subprocess.Popen([BUILD / "cellweaved", "--off-air", self.folder / "a.json"])
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def test_every_death_of_the_daemon_ends_the_hook(self):
        for kill in os.kill, os.killpg:
            for how in signal.SIGKILL, signal.SIGABRT, signal.SIGSEGV:
                with self.subTest(kill=kill.__name__, how=how):
                    daemon, _ = self.start_transmitting(cwd=self.folder)
                    kill(daemon.pid, how)
                    self.a.daemon.wait()
                    self.until(lambda: not self.is_busy())

    def test_off_air_straight_after_a_kill(self):
        for _ in range(5):
            daemon, _ = self.start_transmitting()
            daemon.kill()
            self.off_air()
            self.assertFalse(self.is_busy())
            self.a.daemon.wait()
        self.assertEqual(self.runs(), 5 * ["start", "transmit", "request"])

    def test_a_new_daemon_while_the_old_supervisor_is_frozen(self):
        _, supervisor = self.start_transmitting()
        os.kill(supervisor, signal.SIGSTOP)
        self.a.daemon.kill()
        self.converge(self.a)
        self.assertEqual(self.runs(), 2 * ["start", "transmit"])

    def test_off_air_beside_a_frozen_daemon(self):
        daemon, _ = self.start_transmitting()
        os.killpg(daemon.pid, signal.SIGSTOP)
        self.program("cellweaved", "--off-air", self.folder / "run/../a.json")
        self.assertEqual(self.runs(), ["start", "transmit", "request"])
        self.assertFalse(self.is_busy())
        daemon.send_signal(signal.SIGCONT)
        self.a.daemon.expect("gave way to --off-air(.*\n)*.*on air")
        self.assertEqual(self.runs()[3:], ["failure", "transmit"])

    def test_a_running_daemon_starts_nothing_during_off_air(self):
        self.converge(self.a)
        self.write("run/request", "while [ -e request ]; do sleep 0.02; done")
        process = self.start_off_air()
        self.until(lambda: "request" in self.runs())
        self.a.config["users"] = []
        self.a.reload()
        self.a.daemon.expect("gave way to --off-air")
        self.assertEqual(self.runs(), ["start", "transmit", "request"])
        (self.folder / "run/request").unlink()
        self.assertEqual(process.wait(PATIENCE_S), 0)
        self.a.daemon.expect("trying the radio again")
        self.assertEqual(self.runs()[3], "failure")

    def test_off_air_is_killed(self):
        script = self.write("run/request", FAMILY + WAIT)
        process = self.start_off_air()
        self.await_supervisor(script)
        process.kill()
        self.off_air()
        self.assertEqual(self.runs(), 2 * ["request"])

    def test_several_off_airs_take_turns(self):
        self.write("run/request", "sleep 0.1; echo done >>calls")
        processes = [self.start_off_air() for _ in range(4)]
        self.assertEqual([process.wait(PATIENCE_S) for process in processes], 4 * [0])
        self.assertEqual(self.runs(), 4 * ["request", "done"])

    def test_the_supervisor_is_killed_too(self):
        daemon, supervisor = self.start_transmitting("sleep 120 & (sleep 120 &)\n")
        daemon.send_signal(signal.SIGSTOP)
        os.kill(supervisor, signal.SIGKILL)
        self.a.daemon.kill()
        self.until(lambda: not self.is_busy())

    def test_a_failure_or_a_time_out_ends_the_whole_run(self):
        self.a.config["radio"]["timeout_s"] = 2
        for ending, complaint in ("exit 1", "status 1"), (WAIT, "longer than radio.timeout_s"):
            self.write("run/transmit", FAMILY + "rm transmit detached\n" + ending)
            self.a.start().expect(f"{complaint}(.*\n)*.*on air")
            self.a.daemon.stop()
        self.assertEqual(self.runs(), 2 * ["start", "transmit", "failure", "transmit", "stop"])

    def test_a_background_helper_lives_as_long_as_the_daemon(self):
        self.write("run/start", "setsid sleep 120 9>&- & echo $! >helper")
        for end in "stop", "kill":
            self.write("run/transmit", "rm transmit; exit 1")
            self.a.start().expect("status 1(.*\n)*.*on air")
            helper = Path("/proc", (self.folder / "run/helper").read_text().strip())
            self.assertIn("(sleep) S", (helper / "stat").read_text())
            getattr(self.a.daemon, end)()
            if end == "kill":
                self.off_air()
            self.assertFalse(helper.exists())

    def test_an_idle_daemon_has_no_supervisor(self):
        self.write("run/transmit", "echo $PPID >supervisor; sleep 0.2 &")
        self.converge(self.a)
        supervisor = Path("/proc", (self.folder / "run/supervisor").read_text().strip())
        self.until(lambda: not supervisor.exists())

    def test_a_lock_that_is_never_given_up_cannot_keep_the_radio_on(self):
        self.a.config["radio"]["timeout_s"] = 2
        self.a.save()
        self.write("run/request", "ls -l /proc/$PPID/fd >files; cat /proc/net/unix >sockets")
        self.off_air()
        files = (self.folder / "run/files").read_text()
        rows = [line.split() for line in (self.folder / "run/sockets").read_text().splitlines()]
        (name,) = [row[7] for row in rows if len(row) == 8 and f"socket:[{row[6]}]" in files]
        with socket.socket(socket.AF_UNIX) as holder:
            holder.bind("\0" + name[1:])
            self.assertIn("may still be on air", self.off_air(status=3).stderr)
        self.assertEqual(self.runs(), 2 * ["request"])

    def test_a_hook_that_cannot_start(self):
        self.write("hook", "#!/no/such/shell\n")
        self.assertRegex(self.off_air(status=3).stderr, "cannot run the hook .*hook: No such file")

    @unittest.skipUnless(os.geteuid() == 0, "only root can be another user")
    def test_root_takes_over_from_a_user_with_a_read_only_folder(self):
        self.a.drop_key()
        program = shutil.copy(BUILD / "cellweaved", self.folder)
        script = self.write("run/transmit", FAMILY + WAIT)
        for path in self.folder, self.a.save():
            path.chmod(0o555)
        try:
            os.chown(self.folder / "run", 65534, 65534)
        except OSError:
            self.skipTest("this user namespace has no other user")
        self.a.start(executable=program, user=65534, group=65534, cwd=self.folder)
        self.await_supervisor(script)
        self.a.daemon.process.send_signal(signal.SIGSTOP)
        self.off_air()
        self.a.daemon.kill()
        self.assertEqual(self.runs(), ["start", "transmit", "request"])
