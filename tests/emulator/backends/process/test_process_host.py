"""What the machine can do to a run. Nothing is left behind, and an earlier output is kept."""

import json
import os
import resource
import select
import shlex
import shutil
import signal
import time

from emulation import EmulationTest, scenario
from programs import BUILD, PATIENCE_S

ENDLESS = scenario(duration_s=600)
EARLIER = {"result.json": "old", "events.jsonl": "older", "report.html": "oldest"}


def limit(kind, value):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (value, value))}


class Failures(EmulationTest):
    def setUp(self):
        super().setUp()
        (self.folder / "out").mkdir()
        for name, text in EARLIER.items():
            self.write(f"out/{name}", text)

    def tearDown(self):
        found = {path.name: path.read_text() for path in (self.folder / "out").iterdir()}
        self.assertEqual(found, EARLIER)

    def end(self, act, status, content=ENDLESS, out="out"):
        """Has `act` end a run, and waits for every agent to be gone."""
        process = self.launch(
            content,
            out,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
        )
        agents = self.await_agents(process)
        self.assertEqual(len(agents), 3)
        handles = [os.pidfd_open(pid) for pid in agents]
        act(process, agents)
        log = process.communicate(timeout=PATIENCE_S)[1]
        for handle in handles:
            self.addCleanup(os.close, handle)
            self.assertTrue(select.select([handle], [], [], PATIENCE_S)[0])
        self.assertIn(process.returncode, status, log)
        return log

    def test_ctrl_c(self):
        # A process that was started in the background ignores the signal's usual effect.
        self.end(lambda run, _: os.killpg(run.pid, signal.SIGINT), [-signal.SIGINT, 3])

    def test_terminated(self):
        self.end(lambda run, _: run.terminate(), [-signal.SIGTERM], out="new/out")
        self.assertEqual(sorted(os.listdir(self.folder)), ["out", "out.json"])

    def test_terminal_closed(self):
        self.end(lambda run, _: run.send_signal(signal.SIGHUP), [-signal.SIGHUP])

    def test_killed_while_an_agent_is_frozen(self):
        def act(run, agents):
            os.kill(agents[0], signal.SIGSTOP)
            run.kill()

        self.end(act, [-signal.SIGKILL])

    def test_an_agent_crashes(self):
        log = self.end(lambda _, agents: os.kill(agents[1], signal.SIGKILL), [3])
        self.assertRegex(log, "the agent [abc] died: Killed")

    def test_an_agent_is_stopped_from_outside(self):
        log = self.end(lambda _, agents: os.kill(agents[1], signal.SIGTERM), [3])
        self.assertRegex(log, "the agent [abc] ended")

    def fail_with(self, message, program="cellweave", status=3, out="out", **options):
        """Agents share the run's standard error, so this returns only once they are gone too."""
        path = self.write("s.json", scenario())
        done = self.program(program, "run", path, "--out", out, status=status, **options)
        self.assertIn(message, done.stderr)
        return done

    def test_the_last_agent_cannot_start(self):
        self.write(
            "cellweaved",
            "#!/bin/sh\n"
            'grep -q \'"node": {"id": "c"\' "$2" && exit 7\n'
            f'exec {shlex.quote(str(BUILD / "cellweaved"))} "$@"\n',
        ).chmod(0o755)
        copy = shutil.copy(BUILD / "cellweave", self.folder)
        self.fail_with("the agent c ended with status 7", copy)

    def test_the_daemon_is_not_installed(self):
        self.fail_with("use --backend sim", shutil.copy(BUILD / "cellweave", self.folder))

    def test_too_few_descriptors(self):
        self.fail_with("raise `ulimit -n`", **limit(resource.RLIMIT_NOFILE, 24))

    def test_the_disk_fills_but_the_figures_are_still_printed(self):
        done = self.fail_with("cannot write out/", **limit(resource.RLIMIT_FSIZE, 8000))
        self.assertIn("throughput", done.stdout)

    def test_an_impossible_folder_is_refused_before_the_run(self):
        for out in "out/result.json", "out/result.json/deeper", "":
            self.assertNotIn("settled", self.fail_with("cellweave: ", status=2, out=out).stderr)


class Sharing(EmulationTest):
    def test_two_runs_at_once(self):
        other = self.launch(ENDLESS, "other")
        self.await_agents(other)
        for out, run in [(out, self.launch(scenario(), out)) for out in ("one", "two")]:
            log = run.communicate(timeout=PATIENCE_S)[1]
            self.assertEqual(run.returncode, 0, log)
            self.assertNotIn("refuse", log)
            self.assertEqual(len(self.judge(f"{out}.json", out).served), 3)
        self.assertIsNone(other.poll())

    def test_the_descriptors_that_it_asks_for_are_enough(self):
        path = self.write("s.json", scenario(events=[{"at_s": 0.1, "restart": "b"}]))
        log = self.cellweave("run", path, status=3, **limit(resource.RLIMIT_NOFILE, 24)).stderr
        needed = int(log.split(" need ")[1].split()[0])
        self.cellweave("run", path, **limit(resource.RLIMIT_NOFILE, needed))

    def check_stall(self, choose, stall_s):
        last = {"at_s": 2, "heal": True}
        run = self.launch(scenario("ab", events=[last]))
        victim = choose(run, self.await_agents(run))
        os.kill(victim, signal.SIGSTOP)
        time.sleep(stall_s)  # the fault itself
        os.kill(victim, signal.SIGCONT)
        self.assertIn("this machine ran agents up to", run.communicate(timeout=PATIENCE_S)[1])
        result = json.loads((self.folder / "out/result.json").read_text())
        self.assertGreater(result["host"]["worst_lag_s"], 0.3)

    def test_a_host_that_stalls_an_agent_says_so(self):
        self.check_stall(lambda run, agents: agents[0], 1)

    def test_a_host_that_stalls_the_emulator_says_so(self):
        self.check_stall(lambda run, agents: run.pid, 2.5)
