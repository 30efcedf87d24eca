"""The cluster role, through `cellweave run`."""

import collections
import itertools
import math

from meshes import MeshTest, clashes_in, street
from programs import SOURCE


def traffic(*pairs, classes=("voice",), **keys):
    flows = [{"from": a, "to": b, "classes": classes} for a, b in pairs]
    return {"flows": flows, "shadowing_db": 0, **keys}


def bands(section):
    return {"".join(sorted(c["members"])): set(c["subcarriers"]) for c in section["clusters"]}


class SharingTest(MeshTest):
    def test_the_example_is_sound_and_repeats_itself(self):
        example = SOURCE / "examples/clusters.yaml"
        short = "--set", "duration_s=7", "--set", "events=[]"
        section = self.play(example, *short)
        places = {
            n["id"]: (n["x_m"], n["y_m"]) for n in self.cellweave_json("check", example)["nodes"]
        }
        clusters = section["clusters"]
        self.assertCountEqual([m for c in clusters for m in c["members"]], places)
        sending, receiving, watts = set(), set(), collections.Counter()
        for cluster in clusters:
            centre = cluster["x_m"], cluster["y_m"]
            self.assertIn(cluster["head"], cluster["members"])
            for member in cluster["members"]:
                self.assertLessEqual(math.dist(places[member], centre), 120)
            near = [c for c in clusters if math.dist((c["x_m"], c["y_m"]), centre) <= 440]
            self.assertEqual({n for c in near for n in c["subcarriers"]}, set(range(100)))
            cells = [tuple(cell[:2]) for link in cluster["links"] for cell in link["cells"]]
            self.assertEqual(len(cells), len(set(cells)))
            self.assertLessEqual({n for _, n in cells}, set(cluster["subcarriers"]))
            for link in cluster["links"]:
                for slot, _, power_w in link["cells"]:
                    sending.add((link["from"], slot))
                    receiving.add((link["to"], slot))
                    watts[link["from"], slot] += power_w
        self.assertEqual(sending & receiving, set())
        self.assertLessEqual(max(watts.values()), 0.008 + 1e-12)
        self.assertGreater(sum(len(c["subcarriers"]) for c in clusters), 150)
        self.assertLess(section["voice"]["drop_rate"], 0.01)
        self.assertLess(section["video"]["delay_ms"], 10)
        self.assertGreater(section["data"]["throughput_bps"], 2e7)
        self.play(example, *short, out="again")
        for name in "result.json", "events.jsonl":
            first, second = ((self.folder / out / name).read_bytes() for out in ("out", "again"))
            self.assertEqual(first, second)

    def test_shares_follow_demand_and_distant_clusters_reuse(self):
        flows = traffic("ab", "de", "ed", "fd", "gh")
        flows["flows"][1]["start_s"] = flows["flows"][2]["start_s"] = 5
        world = street("abc", "def", "ghi", cluster_traffic=flows)
        early = bands(self.play({**world, "duration_s": 4.5}))
        self.assertEqual([len(band) for band in early.values()], [12, 12, 12])
        late = bands(self.play(world))
        self.assertIs(self.result["converged"], True)
        self.assertEqual([len(band) for band in late.values()], [6, 18, 6])
        self.assertEqual(late["abc"], late["ghi"])
        self.assertEqual(late["abc"] | late["def"], set(range(24)))

    def test_a_small_change_of_demand_moves_nothing(self):
        flows = traffic("ab", "de", classes=["video"])
        flows["flows"].append({"from": "b", "to": "a", "classes": ["data"], "start_s": 4})
        world = street("abc", "def", cluster={"data_bps": 6e4}, cluster_traffic=flows)
        for hysteresis, sizes in (0.3, [12, 12]), (0, [13, 11]):
            section = self.play(world, "--set", f"agent.cluster.hysteresis={hysteresis}")
            self.assertEqual([len(band) for band in bands(section).values()], sizes)

    def test_half_duplex_holds_across_a_border(self):
        world = street("ab", "cd", gap_m=125, cluster_traffic=traffic("ab", "bc", "cd", "dc"))
        world["cluster_traffic"]["flows"][1]["classes"] = ["data"]
        world["nodes"][0]["x_m"], world["nodes"][3]["x_m"] = 0, 190
        section = self.play(world, "--set", "agent.cluster.radius_m=70", "--set", "duration_s=4")
        self.assertEqual(list(bands(section)), ["ab", "cd"])
        self.assertGreater(section["data"]["throughput_bps"], 0)
        self.assertEqual(section["deaf_cells"], 0)

    def test_admission_keeps_calls_whole_and_beats_the_random_scheme(self):
        pairs = [(a, "a") for a in "bcdefg"]
        world = street("abcdefg", cluster={"subcarriers": 4}, duration_s=8)
        world["cluster_traffic"] = traffic(*pairs, classes=["voice", "video", "data"])
        section = self.play(world)
        self.assertEqual(section["voice"]["admitted"], 6)
        self.assertIn(section["video"]["admitted"], range(1, 6))
        self.assertLess(section["video"]["drop_rate"], 0.01)
        for key, value in ("admission", "false"), ("scheduler", "random"):
            worse = self.play(world, "--set", f"agent.cluster.{key}={value}")
            self.assertGreater(worse["video"]["drop_rate"] + worse["voice"]["drop_rate"], 0.05)

    def test_proportional_fairness_serves_the_weak_link_too(self):
        world = street("abcd", duration_s=5, cluster={"max_subcarrier_bps": "unlimited"})
        world["nodes"][1].update(x_m=1, y_m=0)
        world["nodes"][2].update(x_m=-80)
        world["cluster_traffic"] = traffic("ba", "cd", classes=["data"])
        cells = []
        for utility in "throughput", "proportional-fair":
            section = self.play(world, "--set", f"agent.cluster.utility={utility}")
            links = [link for c in section["clusters"] for link in c["links"]]
            cells.append(min(len(link["cells"]) for link in links))
        self.assertLess(cells[0], cells[1])


class FaultTest(MeshTest):
    def test_a_lost_head_is_replaced_though_nothing_is_ever_reclaimed(self):
        flows = traffic("bc", "cb", "dc", "fg", classes=["data", "voice"])
        for fault in "kill", "pause", "leave", "restart":
            with self.subTest(fault):
                world = street("abcd", "efg", agent={"reclaim_after_s": "never"})
                world.update(cluster_traffic=flows, events=[{"at_s": 4, fault: "a"}])
                section = self.play(world)
                (failover,) = section["failovers"]
                self.assertEqual((failover["head"], failover["members"]), ("a", 3))
                self.assertLess(failover["new_head_s"], failover["service_s"])
                self.assertLess(failover["service_s"], 5)
                resumed = [e for e in self.sends(4 + failover["new_head_s"]) if e["node"] in "bcd"]
                self.assertEqual({event["node"] for event in resumed}, set("bcd"))
                self.assertEqual(len({event["head"] for event in resumed}), 1)

    def test_the_survivor_of_a_cluster_of_two_goes_on(self):
        world = street("ab", "cd", gap_m=160, cluster_traffic=traffic("bc", classes=["data"]))
        world["agent"]["cluster"]["radius_m"] = 50
        world["agent"]["reclaim_after_s"] = "never"
        section = self.play({**world, "events": [{"at_s": 4, "kill": "a"}], "duration_s": 10})
        self.assertLess(section["failovers"][0]["service_s"], 5)
        self.assertEqual(len(bands(section)["b"]), 12)

    def test_both_sides_of_a_partition_go_on_and_merge_again(self):
        world = street("abcd", "efg", agent={"reclaim_after_s": "never"})
        world["cluster_traffic"] = traffic("ad", "bc", "fg", classes=["data"])
        world["network"] = {"loss": 0.1, "jitter_ms": 20, "duplicate": 0.1}
        world["events"] = [{"at_s": 6, "partition": [["a", "d"]]}, {"at_s": 18, "heal": True}]
        section = self.play(world)
        heads = {(event["node"], event["head"]) for event in self.sends(16, 18)}
        self.assertEqual(len({head for _, head in heads}), 3)
        self.assertEqual({node for node, _ in heads}, set("abf"))
        self.assertEqual(list(bands(section)), ["abcd", "efg"])

    def test_clashes_after_a_reclaim_are_reported_and_end_with_the_heal(self):
        world = street("abc", "def", agent={"reclaim_after_s": 2})
        world["cluster_traffic"] = traffic("ab", "de", classes=["data"])
        world["events"] = [{"at_s": 3, "partition": [list("abc")]}, {"at_s": 14, "heal": True}]
        section = self.play(world, may_clash=True)
        spells = clashes_in(self.events)
        start, end = min(s for s, _ in spells), max(e for _, e in spells)
        self.assertTrue(5 < start < 14 < end < 18, (start, end))
        self.assertAlmostEqual(section["safety"]["reclaim_clash_s"], end - start, delta=0.5)
        self.assertEqual([len(band) for band in bands(section).values()], [12, 12])

    def test_clusters_with_no_path_are_named_and_their_clashes_set_apart(self):
        world = street("ab", "cd", cluster_traffic=traffic("ab", "cd"), duration_s=5)
        world["links"] = [{"a": "a", "b": "b"}, {"a": "c", "b": "d"}]
        self.assertIn(
            "cannot coordinate", self.cellweave("check", self.write("w.json", world)).stderr
        )
        world["cluster_traffic"] = traffic("ab", "cd", classes=["data"])
        self.assertGreater(self.play(world, may_clash=True)["safety"]["uncoordinated_clash_s"], 1)

    def test_real_daemons_replace_a_head(self):
        world = street("abc", "de", agent={"heartbeat_s": 0.2, "reclaim_after_s": "never"})
        world["agent"]["cluster"].update(lease_s=0.6, poll_ms=150)
        world["cluster_traffic"] = traffic("bc", "de", classes=["data"])
        world.update(events=[{"at_s": 2.5, "kill": "a"}], give_up_after_s=60)
        section = self.play(world, backend="process")
        self.assertIs(self.result["converged"], True)
        self.assertEqual(list(bands(section)), ["bc", "de"])
        self.assertEqual([c["head"] in c["members"] for c in section["clusters"]], [True, True])


class ScenarioTest(MeshTest):
    def test_nodes_alone_are_enough_and_the_written_out_form_loads_unchanged(self):
        for spacing_m, count in itertools.product((40, 400), (1, 9)):
            nodes = {"generate": "grid", "count": count, "spacing_m": spacing_m}
            path = self.write("grid.json", {"nodes": {**nodes, "roles": ["cluster"]}})
            done = self.cellweave("check", path, "--json")
            self.assertNotIn("warning", done.stderr)
            again = self.cellweave("check", self.write("again.json", done.stdout), "--json")
            self.assertEqual(again.stdout, done.stdout)
        self.assertEqual(len(self.play(path)["clusters"]), 9)
        self.assertIs(self.result["converged"], True)

    def test_bad_traffic_is_refused(self):
        world = street("abc")
        world["nodes"][2]["roles"] = []
        for section, complaint in [
            (traffic("aa"), "flows[0].to: 'a' sends to itself"),
            (traffic("ab", "ca"), "flows[1].from: 'c' lacks the cluster role"),
            (traffic("az"), "there is no node 'z'"),
            (traffic("ab", "ab"), "flows[1]: has the same ends as flows[0]"),
            (traffic("ab", classes=["vidoe"]), "video"),
            (
                {"flows": [{"from": "a", "to": "b", "start_s": 2, "stop_s": 1}]},
                "later than start_s",
            ),
            ({"subcarriers": 8}, "subcarriers: unknown key"),
            ({"shadowing_db": -1}, "shadowing_db: must be"),
        ]:
            path = self.write("bad.json", {**world, "cluster_traffic": section})
            self.assertIn(complaint, self.cellweave("check", path, status=2).stderr)
