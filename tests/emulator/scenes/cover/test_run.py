"""`cellweave run` with cover relays."""

import itertools
import json
import math
import subprocess
import sys

from fleet import FleetTest, reaches, scenario
from programs import PATIENCE_S, SOURCE

# Three groups, too far apart to share a relay. The last cannot be heard from the depot.
GROUPS = [[0, 0], [1, 0], [0, 1], [1, 1], [4, 0], [4, 1], [9, 9]]
EXAMPLE = SOURCE / "examples/cover-relays.yaml"


class RunTest(FleetTest):
    def holder(self, square, content):
        relays = self.play(content).in_use().items()
        return next(name for name, vehicle in relays if reaches(vehicle.at, square))

    def test_relays_leave_a_depot_find_every_square_and_stop(self):
        outcome = self.play(scenario(GROUPS, 5))
        self.require_cover(outcome, 3)
        self.assertEqual(outcome.faults, [])
        self.assertEqual(outcome.of("plan")[0]["squares"], 6)
        self.assertEqual(outcome.cover["optimum"]["ratio"], 1)
        for relay in outcome.cover["relays"]:
            vehicle = outcome.vehicles[relay["id"]]
            self.assertLess(math.dist(vehicle.at, (relay["x_m"], relay["y_m"])), 1e-3)
            self.assertAlmostEqual(vehicle.driven_m, relay["driven_m"], delta=1e-3)
        share = outcome.reached_s / len(GROUPS) / outcome.result["duration_s"]
        self.assertAlmostEqual(outcome.cover["covered_share"], share)
        self.assertEqual(outcome.cover["messages"], outcome.result["traffic"]["messages"])

    def test_one_spare_searches_the_whole_area(self):
        self.require_cover(self.play(scenario([[0, 0], [25, 20]], 2, {"search_every_s": 1})), 2)

    def test_a_long_drive_is_waited_for(self):
        content = scenario([[0, 0], [9, 9]], 2, {"speed_mps": 1}, {"heartbeat_s": 10})
        outcome = self.play(content)
        self.assertGreater(outcome.result["duration_s"], 1000)
        self.assertEqual(outcome.cover["steps"][-1]["covered"], 2)

    def test_what_nobody_hears_is_unknown(self):
        content = scenario(GROUPS, 5, {"search_every_s": "never"}, give_up_after_s=20)
        self.assertEqual(self.play(content, status=1).covered(), GROUPS[:-1])

    def test_travel_is_least(self):
        busy = [[0, 0], [5, 0], [0, 5], [5, 5]]
        content = scenario(busy, 6, {"beacon_range_m": 5000})
        starts = [(300, 300), (900, 100), (-400, 500), (310, 900), (280, -300), (2000, 2000)]
        for node, (x_m, y_m) in zip(content["nodes"], starts):
            node.update(x_m=x_m, y_m=y_m)
        outcome = self.play(content)
        self.require_cover(outcome, 4)
        posts = [vehicle.at for vehicle in outcome.in_use().values()]
        least_m = min(sum(map(math.dist, posts, way)) for way in itertools.permutations(starts, 4))
        self.assertAlmostEqual(outcome.cover["driven_m"], least_m, delta=1e-3)

    def test_a_lost_relay_is_replaced_without_waiting_for_reclaim(self):
        for kind, square in ("kill", [9, 9]), ("kill", [0, 0]), ("leave", [4, 0]):
            content = scenario(GROUPS, 5, agent={"reclaim_after_s": "never"})
            lost = self.holder(square, content)
            outcome = self.play({**content, "events": [{"at_s": 20, kind: lost}]})
            self.require_cover(outcome, 3)
            self.assertEqual(outcome.faults, [])
            [loss] = outcome.cover["losses"]
            self.assertEqual(loss["node"], lost)
            self.assertAlmostEqual(loss["planned_after_s"], outcome.of("plan", 20)[0]["t_s"] - 20)
            self.assertLess(loss["planned_after_s"], 5)

    def test_without_trust_in_beacons_a_post_stays_reserved(self):
        content = scenario(GROUPS, 5, {"replace_early": False}, {"reclaim_after_s": 10})
        outcome = self.play(
            {**content, "events": [{"at_s": 9, "kill": self.holder([9, 9], content)}]}
        )
        self.require_cover(outcome, 3)
        self.assertGreater(outcome.cover["losses"][0]["planned_after_s"], 10)

    def test_a_relay_that_is_cut_off_or_paused_keeps_its_post(self):
        content = scenario(GROUPS, 5)
        name = self.holder([9, 9], content)
        for fault, cure in ({"partition": [[name]]}, {"heal": True}), (
            {"pause": name},
            {"resume": name},
        ):
            outcome = self.play(
                {**content, "events": [{"at_s": 10, **fault}, {"at_s": 30, **cure}]}
            )
            self.require_cover(outcome, 3)
            self.assertEqual(outcome.faults + outcome.of("post", 10), [])

    def test_after_a_long_partition_the_surplus_relays_stand_down(self):
        events = [{"at_s": 10, "partition": [["r0", "r1", "r2"]]}, {"at_s": 40, "heal": True}]
        outcome = self.play(scenario(GROUPS, 6, agent={"reclaim_after_s": 5}, events=events))
        self.assertGreater(outcome.cover["in_use"]["most"], 3)
        self.require_cover(outcome, 3)

    def test_two_relays_on_one_post_are_counted_by_cause(self):
        agent = {"heartbeat_s": 0.1, "reclaim_after_s": 0.5}
        twins = scenario([[2, 1]], 2, {"sense_every_s": 0.05}, agent, duration_s=6)
        twins["nodes"][1]["x_m"] = 0
        split = {"at_s": 0, "partition": [["r1"]]}
        for keys, cause, at_end in [
            ({"links": []}, "uncoordinated_clash_s", 1),
            ({"events": [split]}, "reclaim_clash_s", 1),
            ({"events": [split, {"at_s": 4, "heal": True}]}, "reclaim_clash_s", 0),
        ]:
            safety = self.play({**twins, **keys}).result["safety"]
            self.assertGreater(safety[cause], 0)
            self.assertEqual((safety["shared_posts"], safety["clashes_at_end"]), (1, at_end))
            self.assertIn("1 posts held twice", self.printed)
            self.assertNotIn("0 clashes", self.printed)
        safety = self.play({**twins, "links": [], "duration_s": 3}, "process").result["safety"]
        self.assertEqual((safety["shared_posts"], safety["clashes_at_end"]), (1, 1))

    def test_a_lossy_chain_through_a_plain_node(self):
        content = scenario(GROUPS, 4, network={"loss": 0.3, "jitter_ms": 20, "duplicate": 0.1})
        content["nodes"].append({"id": "mast", "x_m": 0, "y_m": 0, "roles": []})
        chain = ["r0", "r1", "mast", "r2", "r3"]
        content["links"] = [{"a": a, "b": b} for a, b in zip(chain, chain[1:])]
        outcome = self.play(content)
        self.require_cover(outcome, 3)
        self.assertEqual(outcome.faults, [])

    def test_too_few_relays_cover_the_most_and_say_so(self):
        for relays, squares in (1, 4), (2, 6):
            outcome = self.play(scenario(GROUPS, relays, {"beacon_range_m": 5000}))
            self.assertEqual(outcome.covered(), GROUPS[:squares])
            self.assertEqual(outcome.of("plan")[-1]["needed"], 3)
            self.assertRegex(self.printed, "too few +relays at 1 of 1 steps; up to 3 were needed")

    def test_nothing_to_cover(self):
        outcome = self.play(scenario([], 2))
        self.require_cover(outcome, 0)
        self.assertIsNone(outcome.cover["covered_share"])

    def test_on_processes(self):
        content = scenario(
            [[0, 0], [3, 0]],
            3,
            {"sense_every_s": 0.05},
            {"heartbeat_s": 0.1, "reclaim_after_s": "never"},
        )
        content["events"] = [{"at_s": 0.5, "kill": "r2"}]
        outcome = self.play(content, "process")
        self.require_cover(outcome, 2)
        self.assertEqual(set(outcome.in_use()), {"r0", "r1"})

    def test_the_example_repeats_exactly_and_loads_as_written_out(self):
        written = self.cellweave("check", EXAMPLE, "--json").stdout
        again = self.write("again.json", written)
        self.assertEqual(self.cellweave("check", again, "--json").stdout, written)
        for path, out in (EXAMPLE, "a"), (again, "b"):
            self.cellweave("run", path, "--backend", "sim", "--out", out)
        for name in "result.json", "events.jsonl":
            self.assertEqual(*((self.folder / out / name).read_bytes() for out in "ab"))
        cover = json.loads((self.folder / "a/result.json").read_text())["cover"]
        self.assertGreater(cover["covered_share"], 0.9)
        self.assertEqual(len(cover["losses"]), 1)

    def test_the_chapters_set_ups_are_within_a_tenth_of_the_optimum(self):
        script = SOURCE / "examples/experiments/cover_role.py"
        command = [sys.executable, "-B", script, "chapter", "--layouts", "1"]
        table = subprocess.run(
            command, capture_output=True, text=True, check=True, timeout=PATIENCE_S
        )
        heads, _, *rows = [[c.strip() for c in row.split("|")] for row in table.stdout.splitlines()]
        self.assertEqual(len(rows), 4)
        for row in rows:
            self.assertAlmostEqual(float(row[heads.index("in use / optimum")]), 1, delta=0.1)
            self.assertGreater(float(row[heads.index("time covered")]), 0.9)

    def test_a_long_run_gives_a_result_of_bounded_size(self):
        content = scenario([], 1, {"sense_every_s": 1}, duration_s=5000)
        content["disaster"].update(responders=3, index=500, round_s=2)
        cover = self.play(content).cover
        self.assertEqual(cover["optimum"]["steps"], 2500)
        self.assertLessEqual(max(len(cover["steps"]), len(cover["timeline"])), 600)
        times = [frame["t_s"] for frame in cover["area"]["frames"]]
        self.assertEqual(times, [*range(0, 5000, 32), 5000])

    def test_bad_scenarios(self):
        good = scenario(GROUPS, 2)
        for change, message in [
            ({"disaster": None}, "disaster: is missing"),
            ({"disaster": {**good["disaster"], "range_m": 70}}, "range_m: covers no square.*70.71"),
            ({"agent": {"cover": {"range_m": 99}}}, "agent.cover.range_m: differs from disaster"),
            ({"agent": {"cover": {"beacon_range_m": 9}}}, "beacon_range_m: must be at least"),
            ({"agent": {"cover": {"speed_mps": 0}}}, "agent.cover.speed_mps"),
            (scenario(GROUPS, 257), "257 have the cover role, and the limit is 256"),
            (scenario([[i, 0] for i in range(4097)], 1), "limit is 4096"),
            (scenario([[0, 0], [9000, 9000]], 1), "too wide to search"),
            (scenario([[2**31 - 1, 0]], 1), "where relays cannot go"),
        ]:
            path = self.write("bad.json", {**good, **change})
            self.assertRegex(self.cellweave("check", path, status=2).stderr, message)
