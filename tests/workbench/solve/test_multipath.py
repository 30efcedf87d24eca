"""cellweave solve multipath"""

from collections import Counter

from backhaul_rules import RATE_BPS, BackhaulTest, chain, network, town

SQUARE = [(0, 0), (80, 0), (0, 80), (80, 80)]


def hops(path):
    return list(zip(path["path"], path["path"][1:])) if path else []


class Multipath(BackhaulTest):
    problem = "multipath"

    def check(self, world, answer):
        carried = Counter()
        for node in answer["nodes"]:
            paths = [path for path in (node["primary"], node["backup"]) if path]
            used = [hop for path in paths for hop in hops(path)]
            self.assertEqual(len(used), len(set(map(frozenset, used))))
            self.assertTrue(all(world.is_link(*hop) for hop in used))
            self.assertEqual(node["id"] in answer["without_backup"], len(paths) == 1)
            self.assertAlmostEqual(sum(x["flow_bps"] for x in paths), node["share_bps"], delta=1)
            for path in paths:
                self.assertEqual(path["path"][0], node["id"])
                self.assertIn(path["path"][-1], world.gateways)
                carried.update(dict.fromkeys(hops(path), path["flow_bps"]))
        loads = []
        for link in answer["links"]:
            ends = link["from"], link["to"]
            self.assertAlmostEqual(carried.pop(ends), link["flow_bps"], delta=1)
            self.assertLessEqual(link["capacity_bps"], world.capacity_bps(*ends) * (1 + 1e-9))
            loads.append(
                sum(
                    other["flow_bps"] / other["capacity_bps"]
                    for other in answer["links"]
                    if other["channel"] == link["channel"]
                    and any(world.is_within(1.1, other[x], y) for x in ("from", "to") for y in ends)
                )
            )
        self.assertFalse(any(carried.values()))
        self.assertAlmostEqual(max(loads), 1, places=5)

    def test_every_metric_gives_disjoint_paths_that_fit(self):
        names = ["ri3m", "etx", "ett", "mic", "iaware", "inx"]
        found = [self.solve(town(2, channels=3), name) for name in names]
        self.assertEqual(len({tuple(answer["without_backup"]) for answer in found}), 1)
        self.assertGreater(len({answer["delay_ms"] for answer in found}), 3)

    def test_the_far_corner_of_a_square_goes_both_ways_round(self):
        answer = self.solve(network(*SQUARE, rate="fixed"))
        far = answer["nodes"][2]
        self.assertEqual({far["primary"]["path"][1], far["backup"]["path"][1]}, {"n1", "n2"})
        self.assertAlmostEqual(far["share_bps"] / RATE_BPS, 1 / 4)

    def test_lmx_raises_those_who_are_not_blocked(self):
        """On their own channels, n1 and n2 share one link, and n3 has another."""
        points = [(0, 0), (80, 0), (160, 0), (-80, 0)]
        for allocation, expected in [("lmx", [0.5, 0.5, 1]), ("max-min", [0.5, 0.5, 0.5])]:
            settings = {"allocation": allocation, "demand_bps": RATE_BPS}
            answer = self.solve(network(*points, rate="fixed", channels=3, **settings))
            shares = [round(node["share_bps"] / RATE_BPS, 5) for node in answer["nodes"]]
            self.assertEqual(shares, expected)
            self.assertAlmostEqual(answer["blocking_ratio"], 1 - sum(expected) / 3, places=5)

    def test_a_node_without_two_paths_gets_one_and_a_warning(self):
        self.assertIn("warning: no backup path for n1, n2", self.complaint(chain(3), status=0))
        self.assertEqual(self.solve(chain(3))["nodes"][1]["primary"]["path"], ["n2", "n1", "n0"])

    def test_the_example(self):
        self.assertIn("with shares by lmx", self.check_example("backup path", "allocation"))
