"""cellweave solve schedule"""

import math
from collections import Counter

from backhaul_rules import RATE_BPS, BackhaulTest, chain, network, town


def needs(slots, *pairs):
    return [{"from": f"n{a}", "to": f"n{b}", "slots": slots} for a, b in pairs]


class Schedule(BackhaulTest):
    problem = "schedule"

    def check(self, world, answer):
        given = Counter()
        for group in answer["groups"]:
            ends = [link[end] for link in group["links"] for end in ("from", "to")]
            self.assertEqual(len(ends), len(set(ends)))
            for link in group["links"]:
                others = [
                    x for x in group["links"] if x != link and x["channel"] == link["channel"]
                ]
                heard_w = sum(world.power_w(other["from"], link["to"]) for other in others)
                sinr = world.power_w(link["from"], link["to"]) / (world.noise_w + heard_w)
                self.assertGreaterEqual(sinr, world.threshold)
                self.assertAlmostEqual(link["sinr_db"], 10 * math.log10(sinr))
                given[link["from"], link["to"]] += group["slots"]
        self.assertEqual(given, {(x["from"], x["to"]): x["slots"] for x in answer["links"]})
        self.assertEqual(answer["slots"], sum(group["slots"] for group in answer["groups"]))
        self.assertEqual(answer["tdma_slots"], sum(given.values()))
        self.assertLessEqual(answer["bound"], answer["slots"])
        if answer["routing"]:
            balance = self.outflows(world, answer["links"], "slots")
            reached = world.sites.keys() - world.gateways - set(answer["unreachable"])
            for node in reached:
                self.assertEqual(balance[node], 4 * (node in world.users or not world.users))

    def test_every_slot_meets_sinr_on_any_routing(self):
        for seed, routing in enumerate(["mcf-ropt", "mcfi", "ri3m"]):
            answer = self.solve(town(seed, routing=routing, channels=1 + seed // 2))
            self.assertEqual(answer["routing"], routing)
            self.assertLessEqual(answer["slots"], 1.05 * answer["bound"])
            self.assertLess(answer["slots"], answer["tdma_slots"])

    def test_a_short_chain_shares_a_slot_only_on_two_channels(self):
        alone = self.solve(chain(4))
        self.assertEqual((alone["slots"], alone["bound"]), (24, 24))
        self.assertAlmostEqual(alone["throughput_bps"], RATE_BPS / 2, delta=1)
        self.assertEqual(self.solve(chain(4, channels=2))["slots"], 20)
        self.assertEqual(self.solve(chain(4, channels=2), "tdma")["slots"], 24)

    def test_a_ring_of_five_beats_its_cliques(self):
        """A slot holds two of the five links, so 2 slots each take 5, and no node shows why."""
        ring = [
            (60 * math.cos(i * math.tau / 5), 60 * math.sin(i * math.tau / 5)) for i in range(5)
        ]
        scenario = network(*ring, channels=2, links=needs(2, *((i, (i + 1) % 5) for i in range(5))))
        answer = self.solve(scenario)
        self.assertEqual((answer["slots"], answer["bound"], answer["routing"]), (5, 5, None))
        self.assertEqual(self.solve(scenario, "greedy")["bound"], 4)

    def test_interference_adds_up(self):
        """The middle link bears either neighbour, but not both."""
        points = [(0, 0), (0, 90), (230, 50), (230, 0), (-230, 50), (-230, 0)]
        links = needs(1, (1, 0), (3, 2), (5, 4))
        self.assertEqual(self.solve(network(*points, links=links[:2]))["slots"], 1)
        self.assertEqual(self.solve(network(*points, links=links))["slots"], 2)

    def test_mistakes_are_explained(self):
        self.assertIn("choose from mcfi,", self.complaint(chain(3, routing="best")))
        self.assertIn("choose a shorter period", self.complaint(chain(3, demand_bps=1e12)))
        self.assertIn("no linear model", self.complaint(chain(3), "--algorithm=tdma", "--mps=a"))

    def test_the_example(self):
        self.assertIn("of plain TDMA", self.check_example("on air in slot", "table-4.1"))
