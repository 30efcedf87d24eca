"""Real daemons converge, over good links and bad."""

import fcntl
import json
import os
import pty
import struct
import termios
from pathlib import Path

import history
import triangle
from emulation import EmulationTest, scenario
from programs import PATIENCE_S, SOURCE


class Convergence(EmulationTest):
    def test_dense_network(self):
        path = self.write("dense.yaml", (SOURCE / "examples/dense.yaml").read_text())
        path.write_text(path.read_text().replace("count: 36", "count: 9"))
        printed = self.cellweave_json("run", path, "--out", "deep/out")
        outcome = self.judge(path, "deep/out")
        self.assertEqual(printed, outcome.result)
        self.assertEqual(printed["agents"], 9)
        self.assertGreater(len(outcome.served), 15)
        links = printed["cells"]["links"]
        self.assertEqual({i["user"]: (i["station"], i["channel"]) for i in links}, outcome.served)
        self.assertAlmostEqual(printed["convergence_s"], outcome.of("transmit")[-1]["t_s"])
        self.assertEqual(
            sorted(os.listdir(self.folder / "deep/out")),
            ["events.jsonl", "report.html", "result.json"],
        )

    def test_the_check_would_notice_a_clash(self):
        link = {"channel": 0, "power_level": 1}
        events = [
            {"t_s": 1, "node": "a", "event": "transmit", "links": [{"user": "ua", **link}]},
            {"t_s": 2, "node": "b", "event": "transmit", "links": [{"user": "ub", **link}]},
            {"t_s": 2, "node": "b", "event": "transmit", "links": []},
        ]
        self.assertIn("2: a to ua on 0 is harmed by b", history.replay(scenario(), events)[1])

    def test_no_users(self):
        self.assertEqual(self.play(scenario(users=[])).served, {})

    def test_no_free_channel(self):
        primaries = [{"id": f"p{i}", "x_m": 0, "y_m": 0, "channel": i} for i in range(3)]
        self.assertEqual(self.play(scenario(primary_users=primaries)).served, {})

    def test_one_node(self):
        outcome = self.play(scenario("a"))
        self.assertEqual(list(outcome.served), ["ua"])
        self.assertEqual(outcome.result["traffic"]["messages"], 0)

    def test_two_nodes_at_one_spot(self):
        nodes = [triangle.station("a", 0), triangle.station("b", 0)]
        users = [triangle.user("u1", 0), triangle.station("u2", 0)]
        self.assertEqual(len(self.play(scenario(nodes=nodes, users=users)).served), 2)

    def test_awkward_ids(self):
        outcome = self.play(scenario(['"; $(x) %s', "Zürich: #1", "007"]))
        self.assertEqual(len(outcome.served), 3)

    def test_a_run_that_is_too_short_has_no_answer(self):
        path = self.write("s.json", scenario(network={"delay_ms": 5000}, duration_s=0.1))
        done = self.cellweave("run", path, "--json", status=1)
        self.assertIs(json.loads(done.stdout)["converged"], False)
        self.assertIn("raise duration_s", done.stderr)


class Links(EmulationTest):
    def test_all_impairments_at_once(self):
        network = {"loss": 0.2, "delay_ms": 10, "jitter_ms": 10, "duplicate": 0.3}
        self.assertEqual(len(self.play(scenario(network=network)).served), 3)

    def test_a_claim_takes_a_round_trip(self):
        outcome = self.play(scenario("ab", network={"delay_ms": 100}))
        on_air = [event["t_s"] for event in outcome.of("transmit") if event["links"]]
        self.assertGreaterEqual(on_air[0], 0.2)

    def test_loss_is_per_link(self):
        links = [{"a": "a", "b": "b"}, {"a": "b", "b": "c"}, {"a": "a", "b": "c", "loss": 1}]
        outcome = self.play(scenario(links=links))
        self.assertEqual(len(outcome.served), 3)
        self.assertEqual(outcome.broken_links(), {"ac", "ca"})

    def test_each_daemon_is_told_of_its_links(self):
        """tests/node/daemon/test_daemon.py shows what a daemon then does to its messages."""
        network = {"loss": 0.25, "delay_ms": 7, "jitter_ms": 3, "duplicate": 0.5}
        links = [{"a": "a", "b": "b"}, {"a": "b", "b": "c", "jitter_ms": 6}]
        told = {}
        for pid in self.await_agents(
            self.launch(scenario(links=links, network=network, duration_s=600))
        ):
            path = Path(f"/proc/{pid}/cmdline").read_text().split("\0")[-2]
            config = json.loads(Path(path.replace("self", str(pid))).read_text())
            self.assertFalse(config["insecure"])
            told |= {config["node"]["id"] + peer["id"]: peer["emulate"] for peer in config["peers"]}
        shaky = {**network, "jitter_ms": 6}
        self.assertEqual(told, {"ab": network, "ba": network, "bc": shaky, "cb": shaky})


class Progress(EmulationTest):
    def on_terminal(self, columns):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        process = self.launch(scenario(), stderr=terminal)
        os.close(terminal)
        shown = b""
        try:
            while chunk := os.read(screen, 4096):
                shown += chunk
        except OSError:
            pass  # how a terminal says that nobody has it open
        self.assertIn("convergence", process.communicate(timeout=PATIENCE_S)[0])
        return shown.decode().split("\r\n")[0].split("\r")[1:]

    def test_a_terminal_gets_one_line_redrawn(self):
        drawings = self.on_terminal(100)
        self.assertGreater(len(drawings), 1)
        self.assertRegex(
            drawings[-1], r"3 of 3 agents settled, 3 links on air, \d+ messages\033\[K"
        )

    def test_the_line_never_wraps(self):
        self.assertEqual({len(line.removesuffix("\033[K")) for line in self.on_terminal(30)}, {29})

    def test_a_log_gets_plain_lines(self):
        log = self.cellweave("run", self.write("s.json", scenario())).stderr
        self.assertIn("3 of 3 agents settled", log)
        self.assertNotIn("\033", log)
