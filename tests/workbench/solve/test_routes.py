"""cellweave solve routes, and the scenario keys that the backhaul's problems share"""

from itertools import permutations

from backhaul_rules import RATE_BPS, BackhaulTest, chain, network, town


def conflict(world, algorithm, other, victim):
    if set(other) & set(victim):
        return 1
    if algorithm == "protocol":
        return world.is_within(2, other[0], victim[1])
    margin_w = world.power_w(*victim) / world.threshold - world.noise_w
    weight = min(world.power_w(other[0], victim[1]) / margin_w, 1)
    return weight * world.is_within(1.1, other[0], victim[1])


class Routes(BackhaulTest):
    problem = "routes"

    def check(self, world, answer):
        balance = self.outflows(world, answer["links"], "flow_bps")
        ranks = {node["id"]: node["rank"] for node in answer["nodes"]}
        for node in answer["nodes"]:
            self.assertAlmostEqual(balance[node["id"]], node["sent_bps"], delta=1)
            self.assertAlmostEqual(sum(hop["share"] for hop in node["next_hops"]), 1)
            for hop in node["next_hops"]:
                self.assertTrue(hop["node"] in world.gateways or ranks[hop["node"]] < node["rank"])
        arriving_bps = -sum(balance[gateway] for gateway in world.gateways)
        self.assertAlmostEqual(arriving_bps, answer["throughput_bps"], delta=10)
        airtimes = {}
        for link in answer["links"]:
            ends = link["from"], link["to"]
            self.assertLessEqual(link["capacity_bps"], world.capacity_bps(*ends) * (1 + 1e-9))
            airtimes[ends] = link["flow_bps"] / link["capacity_bps"]
        loads = list(airtimes.values())
        for victim in permutations([*ranks, *world.gateways], 2):
            if "ropt" not in answer["algorithm"] and victim[0] in ranks and world.is_link(*victim):
                weights = (conflict(world, answer["algorithm"], ends, victim) for ends in airtimes)
                loads.append(sum(a * b for a, b in zip(weights, airtimes.values())))
        self.assertLessEqual(max(loads), 1 + 1e-6)
        if answer["objective"] == "concurrent":
            self.assertAlmostEqual(max(loads), 1, places=5)

    def test_a_chain_has_the_rate_worked_out_by_hand(self):
        """Links carry 3, 2 and 1 shares, and the middle one takes turns with both others."""
        answer = self.solve(chain(4, rate="fixed"))
        self.assertAlmostEqual(answer["throughput_bps"] / RATE_BPS, 3 / 6)
        self.assertTrue(answer["optimal"])

    def test_the_sum_starves_distant_nodes(self):
        answer = self.solve(chain(4, rate="fixed", objective="sum", demand_bps=RATE_BPS / 2))
        shares = [round(node["sent_bps"] / RATE_BPS, 5) for node in answer["nodes"]]
        self.assertEqual(shares, [0.5, 0.25, 0])

    def test_every_algorithm_keeps_its_limits(self):
        names = ["mcfi", "mcfi-single", "2-hear", "protocol", "mcf-ropt", "mcf-ropt-exact"]
        found = {name: self.solve(town(1), name)["multiple"] for name in names}
        self.assertGreaterEqual(found["mcfi"], found["mcfi-single"])
        self.assertGreater(found["mcfi-single"], found["2-hear"])
        self.assertGreater(found["mcfi"], found["protocol"])
        self.assertGreaterEqual(found["mcf-ropt"], 0.95 * found["mcf-ropt-exact"])

    def test_users_send_but_never_forward(self):
        answer = self.solve(network((0, 0), (80, 0), users=[(120, 0), (160, 0)]))
        self.assertEqual(answer["unreachable"], ["u1"])
        self.assertEqual([node["demand_bps"] for node in answer["nodes"]], [0, 16000])

    def test_listed_demands_and_links_are_kept_and_written_back(self):
        links = [{"from": "n2", "to": "n1"}, {"from": "n1", "to": "n0"}]
        demands = [{"node": "n1", "demand_bps": 0}]
        path = self.write("a.json", network((0, 0), (30, 0), (60, 0), links=links, demands=demands))
        again = self.write("b.json", self.cellweave_json("check", path))
        answer = self.cellweave_json("solve", "routes", again, "--algorithm", "mcfi-single")
        self.assertEqual([node["sent_bps"] > 0 for node in answer["routes"]["nodes"]], [0, 1])
        self.assertEqual(answer["routes"]["nodes"][1]["path"], ["n2", "n1", "n0"])

    def test_bad_placements_are_explained(self):
        relays = {**chain(3), "nodes": chain(3)["nodes"][1:]}
        self.assertIn("there is no gateway", self.complaint(relays))
        cells = {**relays, "nodes": [{"id": "a", "x_m": 0, "y_m": 0}]}
        self.assertIn("none is a relay or a gateway", self.complaint(cells))
        self.assertIn("nobody has traffic", self.complaint(chain(1)))
        self.assertIn("a relay reaches 100 m", self.complaint(network((0, 0), (101, 0)), status=1))
        warnings = self.complaint(network((0, 0), (0, 0), (500, 0)), status=0)
        self.assertIn("'n0' and 'n1' stand at one spot", warnings)
        self.assertIn("no path leads to a gateway from n2", warnings)
        crowd = {**chain(2), "users": {"generate": "uniform", "count": 2999, "width_m": 10}}
        self.assertIn("the limit is 3000", self.complaint(crowd))

    def test_bad_keys_are_explained(self):
        link = {"from": "n1", "to": "n0"}
        for planning, expected in [
            ({"objective": "fair"}, "planning.objective"),
            ({"epsilon": 0}, "planning.epsilon"),
            ({"stay_cost": 0}, "at least switch_cost"),
            ({"links": [link, link]}, "planning.links[1]: repeats links[0]"),
            ({"links": [{**link, "to": "n1"}]}, "must differ"),
            ({"links": [{**link, "to": "m0"}]}, "there is no node 'm0'"),
            ({"links": [{**link, "from": "n2"}]}, "'n2' is 160.0 m from 'n0'"),
            ({"demands": [{"node": "n0", "demand_bps": 1}]}, "'n0' is a gateway"),
        ]:
            self.assertIn(expected, self.complaint(chain(3, **planning)))
        self.assertIn("choose from mcfi,", self.complaint(chain(3), "--algorithm", "ri3m"))

    def test_the_example(self):
        self.assertIn("this is the optimum", self.check_example("relay's flow", "objective"))
