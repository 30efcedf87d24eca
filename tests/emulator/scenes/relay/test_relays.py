"""Runs of relays and gateways, judged from their events."""

import json
import math

from programs import SOURCE, ProgramTest

EXAMPLE = SOURCE / "examples" / "relays.yaml"
BACKHAUL = SOURCE / "examples" / "backhaul.yaml"
ROW = [
    {"id": f"r{i}", "x_m": 500 * i, "y_m": 0, "roles": ["relay" if i else "gateway"]}
    for i in range(4)
]


class RelayTest(ProgramTest):
    def play(self, path, *settings, backend="sim", **options):
        flags = [word for setting in settings for word in ("--set", setting)]
        arguments = ["run", path, "--backend", backend, "--out", "out", *flags]
        self.result = self.cellweave_json(*arguments, **options)
        lines = (self.folder / "out" / "events.jsonl").read_text().splitlines()
        self.events = list(map(json.loads, lines))
        return self.result["relay"]

    def replay_hops(self, until_s=math.inf):
        """Fails on any loop, and returns each node's next hops."""
        hops = {}
        for event in self.events:
            if event["t_s"] > until_s:
                break
            if event["event"] in ("kill", "restart", "leave"):
                hops[event["node"]] = []
            elif event["event"] == "route":
                hops[event["node"]] = [hop["node"] for hop in event["hops"]]
                self.ends_of(hops, [event["node"]])
        return hops

    def ends_of(self, hops, path):
        self.assertNotIn(path[-1], path[:-1])
        onward = [self.ends_of(hops, [*path, hop]) for hop in hops.get(path[-1], [])]
        return set().union(*onward) or {path[-1]}

    def assert_all_reach(self, gateway, until_s=math.inf, but=()):
        hops = self.replay_hops(until_s)
        self.assertEqual(len(hops), self.result["agents"] - 1)
        for node in hops.keys() - set(but):
            self.assertEqual(self.ends_of(hops, [node]), {gateway})


class Safety(RelayTest):
    def test_the_summary_has_only_what_is_counted_for_relays(self):
        path = self.write("row.json", {"nodes": ROW})
        printed = self.cellweave("run", path, "--backend", "sim").stdout
        self.assertIn("0 routing loops, 0 hops out of range, 0 false verdicts", printed)
        self.assertNotRegex(printed, "clash|primary")

    def test_time_without_working_hops_is_counted(self):
        nodes = [*ROW[:2], {**ROW[0], "id": "s0", "x_m": 1100}]
        content = {"nodes": nodes, "agent": {"backups": False}, "duration_s": 20}
        path = self.write("two.json", {**content, "events": [{"at_s": 5, "kill": "r0"}]})
        safety = self.play(path)["safety"]
        changes = [e for e in self.events if e["event"] == "route" and e["hops"]]
        first_s = min(e["t_s"] for e in changes)
        mended_s = min(e["t_s"] for e in changes if e["t_s"] > 5)
        self.assertAlmostEqual(safety["unrouted_s"], first_s + mended_s - 5, places=5)
        self.assertEqual(safety["unrouted_at_end"], 0)
        self.assertEqual(self.play(path, "duration_s=6", status=1)["safety"]["unrouted_at_end"], 1)

    def test_a_hop_over_a_listed_link_that_is_out_of_radio_range_is_counted(self):
        nodes, links = [ROW[0], {**ROW[1], "x_m": 1600}], [{"a": "r0", "b": "r1"}]
        self.play(self.write("far.json", {"nodes": nodes, "links": links, "duration_s": 3}))
        self.assertEqual(self.replay_hops()["r1"], ["r0"])
        self.assertEqual(self.result["safety"]["hops_out_of_range"], 1)


class Routes(RelayTest):
    def test_the_example_recovers_from_its_failure_and_repeats_exactly(self):
        relay = self.play(EXAMPLE)
        self.assert_all_reach("gateway", until_s=15, but=["r14"])
        self.assert_all_reach("gateway")
        self.assertLess(self.result["events"][0]["recovery_s"], 5)
        self.assertGreater(relay["packets"]["delivery_ratio"], 0.9)
        packets = relay["packets"]
        self.assertEqual(
            packets["sent"],
            packets["delivered"] + packets["in_flight"] + sum(packets["dropped"].values()),
        )
        first = self.result, self.events
        self.play(EXAMPLE)
        self.assertEqual((self.result, self.events), first)

    def test_every_routing_stays_free_of_loops_on_bad_links(self):
        for name in ("flow", "plain-flow", "shortest-path", "2-hear"):
            bad = "network={loss: 0.3, jitter_ms: 30, duplicate: 0.2}"
            relay = self.play(EXAMPLE, bad, f"agent.routing={name}", "nodes.0.count=18")
            self.assert_all_reach("gateway")
            self.assertEqual((relay["routing"], relay["loops"]), (name, 0))

    def test_a_partition_stops_packets_until_the_heal(self):
        mobility = {"model": "random-waypoint", "count": 5, "x_m": 1400, "width_m": 100}
        events = [{"at_s": 10, "partition": [["r0", "r1"]]}, {"at_s": 20, "heal": True}]
        path = self.write("s.json", {"nodes": ROW, "mobility": mobility, "events": events})
        timeline = self.play(path, "duration_s=30")["packets"]["timeline"]
        delivered = {round(time_s): count for time_s, _, count in timeline}
        self.assertEqual([delivered[second] for second in range(11, 19)], [0] * 8)
        self.assertGreater(min(delivered[5], delivered[25]), 15)

    def test_with_no_users_it_stops_once_routed_and_with_no_gateway_it_warns(self):
        self.play(self.write("s.json", {"nodes": ROW}))
        self.assert_all_reach("r0")
        self.assertLess(self.result["duration_s"], 1)
        done = self.cellweave("check", self.write("s.json", {"nodes": ROW[1:]}))
        self.assertIn("no node has the gateway role", done.stderr)

    def test_fixed_users_send_too_and_follow_their_events(self):
        events = [
            {"at_s": 4.5, "move_user": {"id": "desk", "x_m": 1400}},
            {"at_s": 7.5, "remove_user": "desk"},
            {"at_s": 7.5, "add_user": {"id": "late", "x_m": 900, "y_m": 0}},
        ]
        users = [{"id": "desk", "x_m": 400, "y_m": 0}]
        path = self.write("s.json", {"nodes": ROW, "users": users, "events": events})
        relay = self.play(path, "duration_s=10")
        self.assertEqual((relay["users"], relay["handovers"]["count"]), (2, 1))
        self.assertEqual(relay["packets"]["sent"], 40)

    def test_one_node_can_be_a_cell_and_a_relay(self):
        dense = SOURCE / "examples" / "dense.yaml"
        scenario = self.cellweave_json("check", dense, "--set", "nodes.count=4")
        for position, node in enumerate(scenario["nodes"]):
            node["roles"].append("relay" if position else "gateway")
        self.play(self.write("s.json", scenario), "backhaul.relay_power_w=20")
        self.assert_all_reach(scenario["nodes"][0]["id"])
        self.assertGreater(self.result["cells"]["users_served"], 4)


class Backhaul(RelayTest):
    def test_relays_fall_back_in_the_step_in_which_their_hop_goes_down(self):
        relay = self.play(BACKHAUL)
        self.assert_all_reach("gateway", but=["r12"])
        noticed = {(e["t_s"], e["node"]) for e in self.events if e["event"] == "link_down"}
        fallbacks = [(e["t_s"], e["node"]) for e in self.events if e.get("is_backup")]
        self.assertTrue(fallbacks and set(fallbacks) <= noticed)
        self.assertEqual(relay["fallbacks"], len(fallbacks))
        self.assertGreater(relay["packets"]["delivery_ratio"], 0.85)

    def test_every_routing_of_solve_routes_for_all(self):
        for name in ("mcfi", "mcfi-single", "mcf-ropt", "protocol", "etx", "iaware"):
            self.play(BACKHAUL, f"agent.routing={name}", "events=[]", "duration_s=1")
            self.assert_all_reach("gateway")

    def test_in_each_slot_every_link_meets_the_sinr_threshold(self):
        self.play(BACKHAUL, "events=[]", "duration_s=1", "nodes.0.count=40", "nodes.0.columns=10")
        scenario = self.cellweave_json(
            "check", BACKHAUL, "--set", "nodes.0.count=40", "--set", "nodes.0.columns=10"
        )
        radio = scenario["backhaul"]
        at = {node["id"]: (node["x_m"], node["y_m"]) for node in scenario["nodes"]}

        def power_w(a, b):
            return radio["relay_power_w"] * math.dist(at[a], at[b]) ** -radio["path_loss_exponent"]

        slots = {}
        for node, route in {e["node"]: e for e in self.events if e["event"] == "route"}.items():
            runs = route["slots"]["runs"]
            for first, count, hop in zip(runs[::3], runs[1::3], runs[2::3]):
                for slot in range(first, first + count):
                    slots.setdefault(slot, []).append((node, route["hops"][hop]["node"]))
        self.assertGreater(max(map(len, slots.values())), 1)
        for links in slots.values():
            self.assertEqual(len({end for link in links for end in link}), 2 * len(links))
            for sender, receiver in links:
                others_w = sum(power_w(other, receiver) for other, _ in links if other != sender)
                sinr = power_w(sender, receiver) / (radio["noise_w"] + others_w)
                self.assertGreaterEqual(10 * math.log10(sinr), radio["sinr_threshold_db"])


class Prediction(RelayTest):
    def test_hits_are_what_the_events_show(self):
        relay = self.play(EXAMPLE, "events=[]")
        forecasts, hits, handovers = {}, 0, 0
        for event in self.events:
            if event["event"] == "forecast":
                forecasts[event["user"], event["node"]] = event["next_relay"]
            elif event["event"] == "handover":
                handovers += 1
                hits += forecasts.pop((event["user"], event["from"]), "") == event["node"]
        self.assertEqual(relay["handovers"]["count"], handovers)
        self.assertEqual(relay["handovers"]["hits"], hits)
        self.assertGreater(relay["handovers"]["models_ahead"], 0.5 * handovers)

    def test_a_user_on_a_trace_is_handed_along_the_row(self):
        rows = [f"bus,{second},{20 * second},10" for second in range(76)]
        self.write("bus.csv", "\n".join(["user,time_s,x_m,y_m", *rows]))
        path = self.write(
            "s.json", {"nodes": ROW, "mobility": {"model": "trace", "file": "bus.csv"}}
        )
        handovers = self.play(path)["handovers"]
        self.assertEqual([handovers[key] for key in ("count", "hits", "models_ahead")], [3, 3, 3])

    def test_without_prediction_no_model_moves(self):
        relay = self.play(EXAMPLE, "agent.prediction=false")
        self.assertFalse({"forecast", "model"} & {event["event"] for event in self.events})
        self.assertGreater(relay["handovers"]["count"], 0)


class Processes(RelayTest):
    def test_real_daemons_route_predict_and_come_back(self):
        scenario = {
            "nodes": ROW,
            "mobility": {"model": "random-waypoint", "count": 6, "speed_mps": 500},
            "agent": {"save_every_s": 0.2, "routing": "mcfi", "schedule": True},
            "events": [{"at_s": 1, "restart": "r1"}],
        }
        path = self.write("s.json", scenario)
        relay = self.play(path, "mobility.fix_every_s=0.05", "duration_s=4", backend="process")
        self.assert_all_reach("r0")
        self.assertGreater(relay["packets"]["delivered"], 0)
        self.assertGreater(relay["handovers"]["models_ahead"], 0)
