"""Runs of `cellweave run` on the sim backend, judged by code that shares nothing with it."""

import csv
import json
import math
import re

import history
from programs import SOURCE, ProgramTest

DENSE = SOURCE / "examples" / "dense.yaml"
THESIS = SOURCE / "examples" / "thesis.yaml"
FAULTS = SOURCE / "examples" / "faults.yaml"
GREEDY = "agent.cell_algorithm=greedy"
PAIR = [{"id": "a", "x_m": 0, "y_m": 0}, {"id": "b", "x_m": 600, "y_m": 0}]
PAIR_USERS = [{"id": "ua", "x_m": 0, "y_m": 100}, {"id": "ub", "x_m": 600, "y_m": 100}]


def flags(settings):
    return [word for setting in settings for word in ("--set", setting)]


class SimTest(ProgramTest):
    def play(self, path, *settings, **options):
        arguments = ["run", path, "--backend", "sim", "--out", "out", *flags(settings)]
        result = self.cellweave_json(*arguments, **options)
        lines = (self.folder / "out" / "events.jsonl").read_text().splitlines()
        self.events = list(map(json.loads, lines))
        return result

    def play_safely(self, path, *settings):
        result = self.play(path, *settings)
        scenario = self.cellweave_json("check", path, *flags(settings))
        world, faults = history.replay(scenario, self.events)
        self.assertEqual(faults, [])
        self.assertEqual(result["safety"]["clashes"], 0)
        self.assertAlmostEqual(result["cells"]["throughput_bps"], world.throughput_bps(), delta=1)
        sums_w, limit_w = world.primary_interference_w(), world.spectrum["interference_threshold_w"]
        over = {name for name, sum_w in sums_w.items() if sum_w >= limit_w}
        primaries = result["primary_users"]
        self.assertEqual(result["safety"]["primary_users_over_limit"], len(over))
        self.assertEqual({each["id"] for each in primaries["over_limit"]}, over)
        self.assertAlmostEqual(primaries["worst_ratio"], max([0, *sums_w.values()]) / limit_w)
        return result

    def solve_bps(self, path, algorithm, *settings):
        answer = self.cellweave_json(
            "solve", "cells", path, "--algorithm", algorithm, *flags(settings)
        )
        return answer["cells"]["throughput_bps"]

    def scenario(self, channels=8, **keys):
        spectrum = self.cellweave_json("check", DENSE, "--set", "nodes.count=1")["spectrum"]
        return self.write("scenario.json", {"spectrum": {**spectrum, "channels": channels}, **keys})

    def of(self, name):
        return [event for event in self.events if event["event"] == name]


class Plans(SimTest):
    def test_every_algorithm_is_safe_on_bad_links(self):
        network = "network={loss: 0.3, jitter_ms: 20, duplicate: 0.2}"
        for name in ("cooperative", "greedy", "greedy-global"):
            result = self.play_safely(
                DENSE, "nodes.count=9", network, f"agent.cell_algorithm={name}"
            )
            self.assertGreater(result["cells"]["users_served"], 9)

    def test_thin_links_only_slow_it_down(self):
        free = self.play(DENSE, "nodes.count=16")
        thin = self.play_safely(DENSE, "nodes.count=16", "network.rate_bps=8000")
        self.assertGreater(thin["cells"]["throughput_bps"], 0.97 * free["cells"]["throughput_bps"])
        self.assertGreater(thin["convergence_s"], 2 * free["convergence_s"])

    def test_probes_do_not_choke_a_thin_link_for_ever(self):
        result = self.play_safely(DENSE, "seed=2", "network.rate_bps=8000")
        self.assertLess(result["duration_s"], 200)

    def test_large_records_do_not_flood_a_thin_link(self):
        thin = "network.rate_bps=32000"
        result = self.play_safely(DENSE, "nodes.count=9", "users.per_node=100", GREEDY, thin)
        self.assertEqual(result["safety"]["false_verdicts"], 0)

    def test_a_run_that_ends_while_it_only_waits_to_reclaim_has_converged(self):
        kill = "events=[{at_s: 5, kill: b4}]"
        self.assertTrue(self.play(DENSE, "nodes.count=9", kill, "duration_s=15")["converged"])
        self.assertEqual(self.of("reclaim"), [])
        self.play(DENSE, "nodes.count=9", kill, "duration_s=5.5", status=1)

    def test_a_last_plan_that_clashes_is_reported(self):
        result = self.play(DENSE, "nodes.count=9", "links=[]")
        self.assertEqual(result["safety"]["clashes"], 0)
        self.assertGreater(result["safety"]["clashes_at_end"], 0)

    def test_greedy_finds_the_plan_of_the_global_election_with_a_tenth_of_its_messages(self):
        local = self.play(DENSE, "nodes.count=100", GREEDY)
        elected = self.play(DENSE, "nodes.count=100", GREEDY + "-global")
        self.assertEqual(local["cells"]["links"], elected["cells"]["links"])
        self.assertLess(10 * local["traffic"]["messages"], elected["traffic"]["messages"])
        central_bps = self.solve_bps(DENSE, "greedy", "nodes.count=100")
        self.assertEqual(local["cells"]["throughput_bps"], central_bps)

    def test_cooperative_is_within_a_percent_of_the_optimum_on_the_thesis_scenario(self):
        seeds = [f"seed={seed}" for seed in range(1, 16)]
        agents = sum(self.play_safely(THESIS, seed)["cells"]["throughput_bps"] for seed in seeds)
        self.assertGreater(agents, 0.99 * sum(self.solve_bps(THESIS, "exact", s) for s in seeds))

    def test_joint_moves_add_to_priced_moves_which_add_to_greedy(self):
        greedy, priced, joint = (
            self.play(DENSE, setting)["cells"]["throughput_bps"]
            for setting in (GREEDY, "agent.joint_moves=0", "agent.joint_moves=1")
        )
        self.assertGreater(priced, 1.3 * greedy)
        self.assertGreater(joint, 1.01 * priced)

    def test_only_stations_near_a_change_plan_again(self):
        primary = "{id: new, x_m: 1500, y_m: 1500, channel: 2}"
        settings = ("nodes.count=144", f"events=[{{at_s: 20, add_primary_user: {primary}}}]")
        self.play(DENSE, *settings)
        moved = {event["node"] for event in self.of("transmit") if event["t_s"] >= 20}
        nodes = self.cellweave_json("check", DENSE, *flags(settings))["nodes"]
        distances_m = [
            math.dist((n["x_m"], n["y_m"]), (1500, 1500)) for n in nodes if n["id"] in moved
        ]
        self.assertLess(max(distances_m), 6000)

    def test_round_robin_serves_every_reachable_user_again_and_again(self):
        settings = ("nodes.count=9", "agent.fairness=round-robin", "network.loss=0.1")
        turns = self.play_safely(DENSE, *settings, "duration_s=90")["cells"]["round_robin"]
        late = [event for event in self.of("transmit") if event["t_s"] > 45]
        served = {link["user"] for event in late for link in event["links"]}
        self.assertEqual(len(served), turns["users_reachable"])
        plain = self.play(DENSE, "nodes.count=9")["cells"]
        self.assertLess(plain["users_served"], len(served))
        self.assertGreater(turns["fairness_index"], 1.3 * plain["fairness_index"])

    def test_central_rounds_are_sound_plans_that_serve_each_reachable_user_once(self):
        settings = flags(["nodes.count=9", "agent.fairness=round-robin"])
        turns = self.cellweave_json("solve", "cells", DENSE, *settings)["cells"]["round_robin"]
        scenario, served = self.cellweave_json("check", DENSE, *settings), []
        for plan in turns["rounds"]:
            world = history.World(scenario)
            for link in plan["links"]:
                world.air[link["station"]].append(link)
                served.append(link["user"])
            self.assertEqual(world.faults(), set())
        self.assertEqual([len(served), len(set(served))], [turns["users_reachable"]] * 2)


class Shapes(SimTest):
    def test_a_chain_of_300_converges(self):
        nodes = [{"id": f"b{i}", "x_m": 1000 * i, "y_m": 0} for i in range(300)]
        users = [{"id": f"u{i}", "x_m": 1000 * i + 300, "y_m": 50} for i in range(300)]
        links = [{"a": f"b{i}", "b": f"b{i + 1}"} for i in range(299)]
        result = self.play(self.scenario(nodes=nodes, users=users, links=links))
        self.assertEqual((result["cells"]["users_served"], result["safety"]["clashes"]), (300, 0))

    def test_a_hub_with_400_neighbours_converges(self):
        ring = [(math.cos(i * math.tau / 400), math.sin(i * math.tau / 400)) for i in range(400)]
        nodes = [{"id": f"b{i}", "x_m": 1900 * x, "y_m": 1900 * y} for i, (x, y) in enumerate(ring)]
        users = [{"id": "u", "x_m": 0, "y_m": 100}]
        links = [{"a": "hub", "b": node["id"]} for node in nodes]
        nodes.append({"id": "hub", "x_m": 0, "y_m": 0})
        result = self.play(self.scenario(nodes=nodes, users=users, links=links))
        self.assertEqual([link["station"] for link in result["cells"]["links"]], ["hub"])

    def test_rivals_agree_through_nodes_that_only_pass_gossip_on(self):
        between = [{"id": name, "x_m": 0, "y_m": 0, "roles": []} for name in "xyz"]
        links = [{"a": a, "b": b, "loss": 0.3} for a, b in zip("axyz", "xyzb")]
        path = self.scenario(1, nodes=[PAIR[0], *between, PAIR[1]], users=PAIR_USERS, links=links)
        self.assertEqual(self.play_safely(path)["cells"]["users_served"], 1)

    def test_odd_networks_are_ordinary_inputs(self):
        blocker = {"id": "p", "x_m": 10, "y_m": 0, "channel": 0}
        for served, keys in [
            (0, {"nodes": PAIR}),
            (1, {"nodes": PAIR[:1], "users": PAIR_USERS}),
            (0, {"nodes": PAIR, "users": PAIR_USERS, "primary_users": [blocker]}),
            (1, {"nodes": [PAIR[0], {**PAIR[0], "id": "twin"}], "users": PAIR_USERS}),
        ]:
            result = self.play_safely(self.scenario(1, **keys))
            self.assertEqual(result["cells"]["users_served"], served)


class SummedInterference(SimTest):
    def two_stations(self, **keys):
        """Each alone gives the primary user between them 0.61 of its threshold."""
        nodes = [{"id": name, "x_m": x, "y_m": 0} for name, x in (("a", -1600), ("b", 1600))]
        users = [{**node, "id": f"u{node['id']}", "y_m": 100} for node in nodes]
        primary = {"id": "p", "x_m": 0, "y_m": 0, "channel": 0}
        return self.scenario(1, nodes=nodes, users=users, primary_users=[primary], **keys)

    def test_links_that_are_harmless_alone_pass_the_limit_together(self):
        path = self.two_stations()
        self.assertEqual(self.play_safely(path)["safety"]["primary_users_over_limit"], 1)
        printed = self.cellweave("run", path, "--backend", "sim").stdout
        self.assertRegex(printed, "1 of 1 primary users over the limit .* 1.22 times")

    def test_it_is_the_last_plan_and_the_last_world_that_count(self):
        for over, event in [
            (0, {"kill": "a"}),
            (1, {"pause": "a"}),
            (0, {"remove_primary_user": "p"}),
            (0, {"move_primary_user": {"id": "p", "x_m": 0, "y_m": 900}}),
            (2, {"add_primary_user": {"id": "q", "x_m": 0, "y_m": 9, "channel": 0}}),
        ]:
            result = self.play_safely(self.two_stations(events=[{"at_s": 3, **event}]))
            self.assertEqual(result["safety"]["primary_users_over_limit"], over, event)

    def test_a_sweep_has_it_for_each_run(self):
        self.cellweave("sweep", DENSE, "--seeds", "1..2", "--set", "nodes.count=16", "--out", "s")
        rows = csv.DictReader((self.folder / "s/runs.csv").read_text().splitlines())
        swept = [int(row["safety.primary_users_over_limit"]) for row in rows]
        runs = [self.play_safely(DENSE, "nodes.count=16", f"seed={seed}") for seed in (1, 2)]
        self.assertEqual(swept, [run["safety"]["primary_users_over_limit"] for run in runs])
        self.assertGreater(sum(swept), 0)


class Results(SimTest):
    def test_one_seed_gives_the_same_bytes_and_another_does_not(self):
        def files(seed):
            self.play(FAULTS, f"seed={seed}")
            return [(self.folder / "out" / n).read_bytes() for n in ("result.json", "events.jsonl")]

        self.assertEqual(files(3), files(3))
        self.assertNotEqual(files(3), files(4))

    def test_every_breakdown_of_traffic_adds_up(self):
        result = self.play(DENSE, "nodes.count=9", "duration_s=61")
        traffic = result["traffic"]
        for parts in (
            traffic["by_type"].values(),
            traffic["by_phase"].values(),
            traffic["by_agent"],
        ):
            for key in ("messages", "bytes", "wire_bytes"):
                self.assertEqual(sum(part[key] for part in parts), traffic[key])
        self.assertEqual(
            result["timeline"]["traffic"][-1], [61, traffic["messages"], traffic["bytes"]]
        )
        idle = traffic["by_phase"]["idle"]
        self.assertLess(idle["wire_bytes"] / idle["duration_s"] / 9, 170)
        self.assertEqual(result["convergence_s"], self.of("transmit")[-1]["t_s"])

    def test_faults_leave_no_clash_and_each_recovery_is_timed(self):
        result = self.play_safely(FAULTS)
        self.assertEqual(set(result["safety"].values()), {0})
        recoveries = {event["event"]: event["recovery_s"] for event in result["events"]}
        self.assertIsNone(recoveries["kill"])  # it is restarted before anything is reclaimed
        self.assertLess(recoveries["restart"], 3)

    def test_a_kill_is_logged_judged_and_reclaimed(self):
        path = self.scenario(1, nodes=PAIR, users=PAIR_USERS, events=[{"at_s": 5, "kill": "a"}])
        result = self.play_safely(path)
        self.assertIn({"t_s": 5, "node": "a", "event": "transmit", "links": []}, self.events)
        (verdict,) = self.of("down")
        self.assertEqual((verdict["node"], verdict["peer"]), ("b", "a"))
        self.assertLess(verdict["t_s"], 10)
        self.assertAlmostEqual(result["convergence_s"], verdict["t_s"] + 30, places=3)

    def test_rivals_with_no_path_are_warned_of_and_their_clash_is_counted_apart(self):
        path = self.scenario(1, nodes=PAIR, users=PAIR_USERS, links=[], duration_s=2)
        safety = self.play(path)["safety"]
        self.assertEqual((safety["clashes"], safety["uncoordinated_clash_s"]), (0, 2))
        self.assertIn("warning", self.cellweave("run", path, "--backend", "sim").stderr)

    def test_a_clash_after_a_long_partition_is_counted_apart_and_ends_with_the_heal(self):
        events = [{"at_s": 5, "partition": [["a"], ["b"]]}, {"at_s": 60, "heal": True}]
        path = self.scenario(1, nodes=PAIR, users=PAIR_USERS, events=events)
        result = self.play(path)
        self.assertEqual((result["safety"]["clashes"], result["cells"]["users_served"]), (0, 1))
        self.assertAlmostEqual(result["safety"]["reclaim_clash_s"], 23, delta=3)
        self.assertLess(result["convergence_s"], 62)
        self.play_safely(path, "agent.reclaim_after_s=never")

    def test_a_paused_station_harms_a_new_primary_user_only_until_it_resumes(self):
        primary = {"id": "p", "x_m": 10, "y_m": 0, "channel": 0}
        events = [{"at_s": 1, "pause": "a"}, {"at_s": 2, "add_primary_user": primary}]
        events.append({"at_s": 5, "resume": "a"})
        safety = self.play(self.scenario(1, nodes=PAIR, users=PAIR_USERS, events=events))["safety"]
        self.assertEqual((safety["clashes"], safety["sensing_lag_s"]), (0, 3))

    def test_slow_jobs_and_radios_cost_time_and_no_safety(self):
        prompt = self.play(DENSE, "nodes.count=9")
        self.assertEqual(self.play(DENSE, "nodes.count=9", "sim={}")["cells"], prompt["cells"])
        for key in "job_delay_ms", "radio_delay_ms":
            slow = self.play_safely(DENSE, "nodes.count=9", f"sim.{key}=500")
            self.assertGreater(slow["convergence_s"], prompt["convergence_s"] + 0.5)
            self.assertGreater(slow["cells"]["users_served"], 9)

    def test_a_slow_radio_harms_a_new_primary_user_until_it_has_followed(self):
        events = [{"at_s": 9, "add_primary_user": {"id": "p", "x_m": 10, "y_m": 0, "channel": 0}}]
        path = self.scenario(1, nodes=PAIR[:1], users=PAIR_USERS[:1], events=events)
        safety = self.play(path, "sim.radio_delay_ms=2000")["safety"]
        self.assertEqual(safety["clashes"], 0)
        self.assertTrue(0 < safety["sensing_lag_s"] <= 2, safety)

    def test_the_report_follows_the_rate_of_a_user_who_leaves_a_paused_station(self):
        moved = {**PAIR_USERS[0], "y_m": 400}
        events = [{"at_s": 1, "pause": "a"}, {"at_s": 2, "move_user": moved}]
        path = self.scenario(1, nodes=PAIR[:1], users=PAIR_USERS[:1], events=events)
        self.play(path)
        page = (self.folder / "out" / "report.html").read_text()
        track = json.loads(re.findall('<script id="history"[^>]*>([^<]*)', page)[0])["links"]
        (_, *before, near_bps), (time_us, *after, far_bps) = track["changes"]
        self.assertEqual((time_us, after), (2e6, before))
        for rate_bps, distance_m in (near_bps, 100), (far_bps, 400):
            self.assertAlmostEqual(
                rate_bps, 1e6 * math.log2(1 + distance_m**-3.5 / 5e-12), delta=1
            )

    def test_a_run_that_ends_too_soon_says_so(self):
        self.assertIs(self.play(DENSE, "duration_s=0.05", status=1)["converged"], False)

    def test_ids_stay_text_in_events(self):
        odd = 'Zürich "</script>" \\'
        self.play_safely(
            self.scenario(nodes=[{**PAIR[0], "id": odd}], users=[{**PAIR_USERS[0], "id": odd}])
        )
        self.assertEqual([self.events[0]["node"], self.events[0]["links"][0]["user"]], [odd, odd])
