"""cellweavectl, and the socket behind it."""

import json
import socket
import stat
import subprocess

import triangle
from controlled import ControlledTest
from programs import BUILD


class Asking(ControlledTest):
    def test_every_question_in_text_and_json(self):
        a, b = self.network("a", "b")
        self.converge(a, b)
        self.until(lambda: self.record(a, b).get("channels") == list(b.daemon.air.values()))
        answers = {}
        for question, text in {
            "status": r"(?m)^peers_up +1$",
            "neighbours": rf"^id +address +link.*\nb +{b.address} +up +alive",
            "tli": r"\na +self +0 .* cell .*\nb +alive +1 ",
            "plan": r"user +channel +power_level +power_w\n +a-user ",
            "counters": r"sent_messages\n +record +[1-9]",
            "sensed": r"a-user +350 +0\n",
        }.items():
            self.assertRegex(self.ctl(a, question).stdout, text)
            answers[question] = json.loads(self.ctl(a, question, "--json").stdout)
        self.assertEqual({answer["format"] for answer in answers.values()}, {1})
        self.assertEqual(answers["status"]["records"], 2)
        self.assertGreater(answers["counters"]["received_bytes"], 0)
        (link,) = answers["plan"]["links"]
        self.assertAlmostEqual(link["power_w"], link["power_level"] / 5)

    def test_watch_until_it_leaves(self):
        a = self.lone()
        words = [BUILD / "cellweavectl", "--config", self.folder / "a.json", "watch"]
        with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="utf-8") as watcher:
            with self.connect(a, b'{"command": "watch"}\n').makefile() as stream:
                self.assertEqual(json.loads(stream.readline()), {"format": 1})
                self.ctl(a, "forget-user", "a-user")
                self.assertEqual(json.loads(stream.readline())["links"], [])
            with subprocess.Popen(["head", "-1"], stdin=watcher.stdout, stdout=-1) as first:
                while first.poll() is None:
                    self.ctl(a, "user", "u", 400, 0)
                    self.ctl(a, "forget-user", "u")
                self.assertRegex(first.stdout.read(), rb"^[\d.]+ a transmit links=")
            self.ctl(a, "leave")
            self.assertRegex(watcher.stdout.read(), r"a stopped\n$")
        self.assertEqual((watcher.returncode, a.daemon.wait()), (0, 0))
        self.assertIn("is cellweaved running", self.ctl(a, "status", status=3).stderr)
        self.assertFalse((self.folder / "a.sock").exists())

    def test_usage(self):
        self.assertIn("Example:", self.program("cellweavectl", "--help").stdout)
        for words, message in {
            (): "usage:",
            ("stats",): "did you mean 'status'",
            ("user", "u"): "ID X_M Y_M",
            ("status", "--socket"): "lacks its value",
            ("reading", "chef", "-"): "ROLE must be",
        }.items():
            done = self.program("cellweavectl", *words, status=2, input="{}")
            self.assertIn(message, done.stderr)


class Feeding(ControlledTest):
    def links(self, node):
        return {link["user"]: link["channel"] for link in self.ask(node, "plan")["links"]}

    def test_users_and_primaries(self):
        a, odd = self.lone(), 'é "$(x)" \\'
        self.ctl(a, "user", odd, 500, -50)
        self.assertEqual(set(self.links(a)), {"a-user", odd})
        self.ctl(a, "primary-user", "p", 550, 10, 0)
        self.ctl(a, "primary-station", "t", 400, 0, 1, 10)
        self.assertEqual(list(self.links(a).values()), [2])
        self.ctl(a, "forget-primary-station", "t")
        self.ctl(a, "sense", "-", input="format: 1\nusers: [{id: 007, x_m: 600, y_m: 0}]")
        self.assertEqual(list(self.links(a)), ["007"])
        self.assertEqual(len(self.ask(a, "sensed")["primary_users"]), 1)

    def test_a_reload_keeps_what_was_fed_in(self):
        a = self.lone()
        self.ctl(a, "primary-user", "p", 550, 10, 0)
        a.config["users"] = [triangle.user("new", 0)]
        a.save()
        self.ctl(a, "reload")
        sensed = self.ask(a, "sensed")
        self.assertEqual([s["id"] for s in sensed["users"] + sensed["primary_users"]], ["new", "p"])
        a.config["control_socket"] = "other.sock"
        a.save()
        self.assertIn("`control_socket` needs a restart", self.ctl(a, "reload", status=2).stderr)

    def test_a_move_goes_off_air_and_claims_again(self):
        a, b = self.network("a", "b")
        self.converge(a, b)
        mark = a.daemon.mark()
        self.ctl(a, "position", 500, -20)
        a.daemon.expect("^[^\n]*: off air\n(.*\n)*.*on air", mark)
        self.await_plan(a, b)
        self.assertEqual(self.ask(a, "status")["y_m"], -20)

    def test_relays(self):
        a, b = self.network("a", "b")
        for node, role, other in (a, "relay", b), (b, "gateway", a):
            node.config["node"]["roles"] = [role]
            node.start()
            self.ctl(node, "link-quality", other.name, 1e-6)
        self.ctl(a, "demand", 64000)
        self.ctl(a, "position", 10, 10)
        self.ctl(a, "fix", "walker", 20, 20, "b")
        a.daemon.expect('"handover", "user": "walker", "from": "b"')
        self.ctl(a, "departed", "walker")
        self.until(lambda: self.ask(a, "plan")["actions"].get("route", {}).get("hops"))
        self.assertRegex(self.ctl(a, "plan").stdout, r"node +share\n +b +1\n")

    def test_cover(self):
        a = self.lone(node={"id": "a", "x_m": 0, "y_m": 0, "roles": ["cover"]})
        reading = {"at": {"x_m": 5, "y_m": -5}, "squares": [-1, 0]}
        self.ctl(a, "reading", "cover", self.write("reading.json", reading))
        self.assertEqual(self.ask(a, "status")["y_m"], -5)
        self.ctl(a, "position", 0, 0)
        duty = self.until(lambda: self.ask(a, "plan")["actions"].get("duty"))
        self.assertEqual(duty["event"], "post")

    def test_cluster(self):
        a, b = self.network("a", "b")
        for node, x_m in (a, 0), (b, 50):
            node.config["node"].update(x_m=x_m, y_m=0, roles=["cluster"])
            node.config["agent"]["cluster"] = {"subcarriers": 2, "lease_s": 0.5, "poll_ms": 50}
            node.start()
        load = {"to": "b", "voice": {"asked_bps": 32000}, "data": True, "gains_per_w": [900]}
        reply = self.ask(a, "reading", role="cluster", reading={"loads": [load]})
        self.assertIn("must have 2 entries", reply["error"])
        load["gains_per_w"].append(40)
        self.ctl(a, "reading", "cluster", "-", input=json.dumps({"loads": [load]}))
        links = self.until(lambda: self.ask(a, "plan")["actions"].get("send", {}).get("links"))
        self.assertEqual(links[0]["to"], "b")
        self.assertIn("cannot move", self.ctl(a, "position", 1, 1, status=2).stderr)

    def test_a_mistake_changes_nothing(self):
        a = self.lone()
        before = self.ask(a, "sensed")
        self.write("bad.yaml", "users:\n  - {id: u, x_m: 1, y_m: 1}\n  - {id: v, xm: 1}\n")
        self.write("heard.yaml", "heard:\n  - {power_w: 1}\n")
        for words, message in {
            ("user", "u", "east", 0): "x_m: must be a number",
            ("primary-user", "p", 0, 0, 3): "must be from 0 to 2",
            ("forget-user", "nobody"): "has no 'nobody'",
            ("add", "bad.yaml"): "bad.yaml:3:",
            ("reading", "relay", "heard.yaml"): "heard.yaml:2: heard[0].node",
            ("link-quality", "b", -60): "power_w: must be a number from 0",
            ("demand", 1): "a has no relay role",
        }.items():
            self.assertIn(message, self.ctl(a, *words, status=2).stderr)
        self.assertEqual(self.ask(a, "sensed"), before)

    def test_a_role_says_what_it_takes_in_place_of_a_fact(self):
        a = self.node("a", 0)
        a.config["node"]["roles"] = ["cluster"]
        a.start()
        self.assertIn("demand goes in its reading", self.ctl(a, "demand", 1, status=2).stderr)
        self.assertRegex(self.ctl(a, "user", "u", 0, 0, status=2).stderr, "has no cell role$")


class Reloading(ControlledTest):
    def test_a_new_position_without_a_control_socket(self):
        a = self.node("a", 0)
        del a.config["control_socket"]
        self.converge(a)
        for x_m, outcome in (50000, "off air"), (a.config["node"]["x_m"], "on air"):
            mark = a.daemon.mark()
            a.config["node"]["x_m"] = x_m
            a.reload()
            self.assertRegex(a.daemon.log(mark), f"{outcome}.*\n.*reloaded")

    def test_the_last_position_given_counts(self):
        for role in "cell", "relay", "cover":
            a = self.node("a", 0, file=role)
            a.config["node"].update(x_m=0, y_m=0, roles=[role])
            a.start()
            self.ctl(a, "position", 5, 5)
            for y_m, position in (0, [5, 5]), (9, [0, 9]):
                a.config["node"]["y_m"] = y_m
                a.reload()
                status = self.ask(a, "status")
                self.assertEqual([status["x_m"], status["y_m"]], position)
            a.config["node"].update(id="b", y_m=1)
            a.reload("`node` needs a restart")
            self.assertEqual(self.ask(a, "status")["y_m"], 9)

    def test_a_cluster_node_stays(self):
        a = self.lone(node={"id": "a", "x_m": 0, "y_m": 0, "roles": ["cluster"]})
        a.reload()
        a.config["node"]["x_m"] = 1
        a.reload("the cluster role cannot move")
        self.assertEqual(self.ask(a, "status")["x_m"], 0)

    def test_a_new_demand(self):
        """One gateway carries a light load, and a heavy one is split."""
        a, b, c = self.network("a", "b", "c")
        for node, role in (a, "relay"), (b, "gateway"), (c, "gateway"):
            node.config["node"]["roles"] = [role]
            node.config["agent"]["route_every_s"] = 0.2
            node.config["backhaul"] = {"packets_per_s": 1}
            node.start()
        for gateway, power_w in (b, 1e-6), (c, 1e-7):
            self.ctl(a, "link-quality", gateway.name, power_w)
            self.ctl(gateway, "link-quality", "a", power_w)
        self.ctl(a, "fix", "walker", 20, 20)

        def hops():
            return self.ask(a, "plan")["actions"].get("route", {}).get("hops", [])

        for a.config["backhaul"]["packets_per_s"], count in (1e4, 2), (1, 1):
            a.reload()
            self.until(lambda: len(hops()) == count)
        a.config["backhaul"]["packet_bytes"] = 99
        a.reload("`backhaul` needs a restart")


class Socket(ControlledTest):
    def test_its_mode_and_its_path(self):
        a = self.node("a", 0)
        a.start(umask=0)
        self.assertEqual(stat.S_IMODE((self.folder / "a.sock").stat().st_mode), 0o660)
        twin = self.write("twin.json", {**a.config, "listen": "127.0.0.1:0"})
        self.assertIn("is in use", self.program("cellweaved", twin, status=3).stderr)
        self.ctl(a, "status")
        a.daemon.kill()
        a.start().stop()
        self.write("a.sock", "precious")
        self.program("cellweaved", "a.json", status=2)
        self.assertEqual((self.folder / "a.sock").read_text(), "precious")

    def test_bad_requests(self):
        a = self.lone()
        for request, message in {
            b'{"format": 2, "command": "new"}\n': "the format that this version reads",
            b'{"command": "status", "x": 1}': "unknown key",
            b"[1]\n": "must be an object",
            b"\x00\xff\n": "request",
            b"\n": "request",
            b" " * (2**20 + 1): "request",
        }.items():
            client = self.connect(a, request)
            client.shutdown(socket.SHUT_WR)
            reply = json.loads(client.recv(4096))
            self.assertEqual(reply["status"], 2)
            self.assertIn(message, reply["error"])

    def test_stuck_clients_hold_up_nothing(self):
        a = self.lone(spectrum={**triangle.SPECTRUM, "channels": 32})
        watchers = [self.connect(a, b'{"command": "watch"}\n') for _ in range(8)]
        for watcher in watchers:
            watcher.recv(4096)
        self.assertIn("watching already", self.ask(a, "watch")["error"])
        for watcher in watchers[1:]:
            watcher.close()
        for _ in range(40):
            self.connect(a, b'{"comm')
        users = [{"id": f"{n:060}", "x_m": 500, "y_m": n} for n in range(32)]
        for _ in range(160):
            self.ask(a, "sense", users=users)
            self.ask(a, "sense", users=[])
        while watchers[0].recv(2**20):
            pass  # it ends only because the daemon has dropped it
        self.assertEqual(self.ask(a, "status")["users"], 0)
