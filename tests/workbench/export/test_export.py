"""cellweave export: the bundles."""

import json
import stat

from programs import SOURCE, ProgramTest

EXAMPLE = SOURCE / "examples/three-pis.yaml"


class Export(ProgramTest):
    def setUp(self):
        super().setUp()
        self.scenario = self.cellweave_json("check", EXAMPLE)
        self.hosts = self.scenario["hosts"]["nodes"]

    def export(self, **options):
        path = self.write("network.json", self.scenario)
        return self.cellweave("export", path, "--out", "site", "--json", **options)

    def nodes(self):
        return json.loads(self.export().stdout)["nodes"]

    def read(self, node, name="cellweaved.yaml"):
        return json.loads((self.folder / "site" / node / name).read_text())

    def files(self):
        return {path: path.read_bytes() for path in self.folder.glob("site/*/*")}

    def refuse(self, words):
        before = self.files()
        self.assertIn(words, self.export(status=2).stderr)
        self.assertEqual(self.files(), before)

    def test_a_secret_is_in_one_private_file(self):
        said = self.export(umask=0).stdout
        for node in ("pi1", "pi2", "pi3"):
            key = self.folder / "site" / node / "node.key"
            secret = self.read(node, "node.key")["secret_key"]
            self.assertNotIn(secret, said)
            self.assertEqual([p for p, t in self.files().items() if secret.encode() in t], [key])
            modes = [stat.S_IMODE(path.stat().st_mode) for path in (key, key.parent)]
            self.assertEqual(modes, [0o600, 0o700])

    def test_a_node_gets_its_peers_and_what_it_senses(self):
        self.scenario["links"] = [{"a": "pi1", "b": "pi2", "loss": 0.2}, {"a": "pi2", "b": "pi3"}]
        self.scenario["agent"]["scope_hops"] = "auto"
        self.scenario["users"].append({"id": "far", "x_m": 9e4, "y_m": 0})
        key = self.nodes()[1]["public_key"]
        config = self.read("pi1")
        peer = {"id": "pi2", "address": "192.0.2.2:7400", "public_keys": [key]}
        self.assertEqual(config["peers"], [peer])
        self.assertEqual(key, self.read("pi2", "node.key")["public_key"])
        self.assertEqual(config["agent"]["scope_hops"], 2)
        users = {user["id"] for user in config["users"]}
        self.assertEqual(users & {"farm", "far"}, {"farm"})

    def test_a_bundle_is_valid_wherever_it_goes(self):
        self.export()
        (self.folder / "site/pi2").rename(self.folder / "moved")
        self.program("cellweaved", "--check", "moved/cellweaved.yaml")

    def test_keys_are_kept_and_a_deleted_one_is_replaced(self):
        self.export()
        before = self.files()
        self.assertEqual([node["key"] for node in self.nodes()], ["kept"] * 3)
        self.assertEqual(self.files(), before)
        (self.folder / "site/pi1/node.key").unlink()
        nodes = self.nodes()
        self.assertEqual([node["key"] for node in nodes], ["new", "kept", "kept"])
        self.assertEqual(self.read("pi2")["peers"][0]["public_keys"], [nodes[0]["public_key"]])

    def test_a_bad_key_stops_everything(self):
        self.export()
        self.hosts[0]["address"] = "192.0.2.9"
        key = self.folder / "site/pi3/node.key"
        key.write_bytes((self.folder / "site/pi2/node.key").read_bytes())
        self.refuse("'pi2' and 'pi3' have one key")
        key.chmod(0o644)
        self.refuse("anyone can read")
        key.write_text("{}")
        self.refuse("is damaged")

    def test_a_host_may_keep_its_own_key(self):
        key = self.hosts[0]["public_key"] = self.cellweave_json("keygen", "own.key")["public_key"]
        self.assertEqual(self.nodes()[0]["key"], "on-host")
        self.assertFalse((self.folder / "site/pi1/node.key").exists())
        self.assertEqual(self.read("pi2")["peers"][0]["public_keys"], [key])
        self.hosts[1]["public_key"] = key
        self.refuse("is not the public_key")

    def test_addresses(self):
        self.scenario["hosts"]["port"] = 7000
        for given, called, listen in [
            ("pi.example", "pi.example:7000", "0.0.0.0:7000"),
            ("192.0.2.1:81", "192.0.2.1:81", "0.0.0.0:81"),
            ("2001:db8::7", "[2001:db8::7]:7000", "[::]:7000"),
            ("127.0.0.2", "127.0.0.2:7000", "127.0.0.2:7000"),
            (None, None, "0.0.0.0:7000"),
        ]:
            self.hosts[0]["address"] = given
            self.export()
            self.assertEqual(self.read("pi2")["peers"][0].get("address"), called)
            self.assertEqual(self.read("pi1")["listen"], listen)

    def test_an_entry_overrides_what_all_hosts_share(self):
        self.scenario["hosts"].update(radio={"hook": "hook"}, state_file="state")
        self.hosts[1].update(radio={"observe_only": True}, listen="192.0.2.2:9")
        self.export()
        first, second = self.read("pi1"), self.read("pi2")
        self.assertEqual((first["radio"]["hook"], second["state_file"]), (["hook"], "state"))
        self.assertEqual((second["radio"].get("hook"), second["listen"]), (None, "192.0.2.2:9"))

    def test_an_id_cannot_leave_the_folder(self):
        self.scenario = json.loads(json.dumps(self.scenario).replace("pi1", "../é $x"))
        self.assertEqual(self.nodes()[0]["folder"], "site/%2E.%2Fé%20%24x")

    def test_mistakes_are_named_and_nothing_is_written(self):
        for address in ("192.0.2.300", "a b", "0.0.0.0", "host:0", "host:70000", "1::2::3"):
            self.hosts[0]["address"] = address
            self.refuse("network.json:1: hosts.nodes[0].address: must be a host")
        self.hosts[0]["address"] = "192.0.2.2"
        self.refuse("is also the address of 'pi1'")
        self.hosts[0]["address"] = self.hosts[1]["address"] = None
        self.refuse("neither could call the other")
        self.hosts[0].update(address="pi1", public_key="#" * 40)
        self.refuse("would refuse its configuration")
        self.hosts[0]["id"] = "pi4"
        self.refuse("there is no node 'pi4'")
        del self.hosts[0]
        self.refuse("lacks 'pi1'")
        del self.scenario["hosts"]
        self.refuse("hosts: is missing")
        self.assertFalse((self.folder / "site").exists())
