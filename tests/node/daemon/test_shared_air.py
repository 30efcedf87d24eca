"""Daemons on shared air: what a configuration states, what is fed in, and exported bundles."""

import json

import triangle
from controlled import ControlledTest

WIFI = {**triangle.SPECTRUM, "air": "wifi", "carrier_sense_w": 1e-12}
MEASURED = {key: value for key, value in WIFI.items() if key != "path_loss_exponent"}


def reading(*users):
    return {"cell": {"users": {"users": [{"id": user, "loss_db": 70} for user in users]}}}


class SharedAir(ControlledTest):
    def users(self, node):
        return sorted(link["user"] for link in self.ask(node, "plan")["links"])

    def channels(self, node):
        return [radio["channel"] for radio in self.ask(node, "plan")["radios"]]

    def await_channels_apart(self, nodes):
        self.until(lambda: sorted(map(self.channels, nodes)) == [[0], [1], [2]])

    def test_positions_and_a_model_are_enough(self):
        nodes = a, b, _ = self.network("a", "b", "c")
        for node in nodes:
            node.config["spectrum"] = WIFI
            node.start()
        self.await_channels_apart(nodes)
        self.until(lambda: self.record(b, a).get("channels") == self.channels(a))
        self.ctl(a, "user", "new", 500, 0)
        self.assertEqual(self.users(a), ["a-user", "new"])
        (channel,) = self.channels(a)
        self.ctl(a, "primary-user", "tv", 560, 0, channel)
        self.assertNotIn(channel, self.channels(a))
        self.assertEqual(self.ask(a, "status")["radios"], 1)

    def test_readings_are_stated_fed_and_reloaded(self):
        a = self.lone(spectrum=MEASURED, users=[], readings=reading("u", "v"))
        self.until(lambda: self.users(a) == ["u", "v"])
        self.ctl(a, "reading", "cell", self.write("new.json", reading("w")["cell"]))
        a.reload()
        self.assertEqual(self.users(a), ["w"])
        a.config["readings"] = reading("x")
        a.reload()
        self.assertEqual(self.users(a), ["x"])
        del a.config["readings"]
        a.reload()
        self.assertEqual((self.users(a), len(self.channels(a))), ([], 1))
        self.assertIn("propagation model", self.ctl(a, "user", "u", 1, 1, status=2).stderr)

    def test_status_counts_what_readings_hold(self):
        readings = reading("u", "v")
        entry = {"id": "tv", "channel": 1, "own_w": 1e-15}
        readings["cell"]["database"] = {"primary_users": [entry]}
        a = self.lone(spectrum=MEASURED, users=[], readings=readings)
        self.until(lambda: self.users(a) == ["u", "v"])
        status = self.ask(a, "status")
        self.assertEqual((status["measured_users"], status["database_entries"]), (2, 1))

    def test_the_hook_gets_radios(self):
        a = self.node("a", 0)
        a.config["spectrum"] = WIFI
        self.give_hook(a)
        a.start()
        self.until(lambda: self.calls(a)[-1:] and self.calls(a)[-1]["event"] == "transmit")
        (radio,) = self.calls(a)[-1]["radios"]
        self.assertAlmostEqual(radio["power_w"], radio["power_level"] / 5)

    def test_mistakes_in_a_configuration(self):
        a = self.node("a", 0)
        usual = {**a.config, "spectrum": WIFI}
        for keys, message in [
            ({"readings": reading("u", "u")}, "'u' is given twice"),
            ({"readings": {"cell": {"users": {"users": [{"id": "u"}]}}}}, "needs a loss_db"),
            ({"readings": reading("u"), "spectrum": triangle.SPECTRUM}, "scheduled or wifi"),
            ({"spectrum": MEASURED}, "propagation model"),
            ({"agent": {"cell_algorithm": "greedy"}}, "least-used, random, full-reuse"),
        ]:
            a.config = {**usual, **keys}
            self.assertIn(message, self.program("cellweaved", "--check", a.save(), status=2).stderr)

    def test_exported_bundles_converge(self):
        nodes = [self.node(name, corner) for corner, name in enumerate("abc")]
        scenario = {
            "spectrum": WIFI,
            "nodes": [node.config["node"] for node in nodes],
            "users": [node.config["users"][0] for node in nodes],
            "hosts": {"nodes": [{"id": node.name, "address": node.address} for node in nodes]},
        }
        self.cellweave("export", self.write("network.json", scenario), "--out", "site")
        for node in nodes:
            bundle = json.loads((self.folder / "site" / node.name / "cellweaved.yaml").read_text())
            self.assertEqual(len(bundle["readings"]["cell"]["scan"]["stations"]), 2)
            bundle.pop("state_file", None)
            node.config = {
                **bundle,
                "listen": node.address,
                "key_file": f"site/{node.name}/node.key",
                "control_socket": f"{node.name}.sock",
            }
            node.start()
        self.await_channels_apart(nodes)
        self.assertEqual(list(map(self.users, nodes)), [["a-user"], ["b-user"], ["c-user"]])
