"""Crowded scenarios. A method that is quadratic in the crowd takes hours over the large ones."""

import itertools
import math
import random

from programs import ProgramTest

SPECTRUM = {
    "channels": 2,
    "channel_width_hz": 1e6,
    "power_levels": 1,
    "max_power_w": 1,
    "noise_w": 1e-9,
    "path_loss_exponent": 2,
    "receive_threshold_w": 1e-4,  # 100 m
    "interference_threshold_w": 2.5e-5,  # 200 m
}


def crowd(count, role, spacing_m=2, **more):
    return {"generate": "grid", "count": count, "spacing_m": spacing_m, "roles": [role], **more}


def spot(count, x_m, **more):
    return {"generate": "uniform", "count": count, "x_m": x_m, "y_m": 0, "width_m": 5, **more}


class Crowds(ProgramTest):
    def scenario(self, **keys):
        return self.write("crowd.json", {"format": 1, **keys})

    def test_a_crowd_of_any_role_is_refused(self):
        disaster = {"square_m": 100, "range_m": 170, "busy": [[0, 0]]}
        cells = {"spectrum": SPECTRUM, "users": spot(100000, 50)}
        for role, keys, words in [
            ("cell", cells, "2000000 pairs are rivals"),
            ("relay", {}, "2000000 pairs must hear"),
            ("gateway", {}, "2000000 pairs must hear"),
            ("cluster", {}, "2000000 pairs must hear"),
            ("cover", {"disaster": disaster}, "the limit is 256"),
        ]:
            for links in ({}, {"links": []}):
                with self.subTest(role=role, links=links):
                    path = self.scenario(nodes=crowd(60000, role), **keys, **links)
                    self.assertIn(words, self.cellweave("check", path, status=2).stderr)

    def test_other_commands_refuse_it_too(self):
        hosts = {"nodes": [{"id": "n0", "address": "192.0.2.1"}]}
        path = self.scenario(nodes=crowd(60000, "cluster", prefix="n"), hosts=hosts)
        for words in (
            ["run", path, "--backend", "sim"],
            ["sweep", path, "--seeds", "1..2", "--out", "sweep"],
            ["export", path, "--out", "export"],
        ):
            self.assertIn("must hear of each other", self.cellweave(*words, status=2).stderr)

    def test_crowds_within_the_limits_load(self):
        def rivals(**keys):
            path = self.scenario(spectrum=SPECTRUM, **keys)
            lines = self.cellweave("check", path).stdout.splitlines()
            return next(int(line.split()[3]) for line in lines if line.startswith("pairs of"))

        many = spot(300000, 0)
        self.assertEqual(rivals(nodes=spot(500, 0), users=many), 500 * 499 // 2)
        self.assertEqual(rivals(nodes=spot(50000, 150), users=many), 0)
        apart = [spot(300, 90, prefix="east"), spot(300, -205, prefix="west")]
        self.assertEqual(rivals(nodes=apart, users=spot(300000, 10)), 300 * 299 // 2)
        primaries = {"primary_users": spot(50000, 0), "primary_stations": spot(50000, 0, power_w=1)}
        self.assertEqual(rivals(nodes=spot(50000, 150), users=spot(1, 0), **primaries), 0)

    def test_rivals_and_their_hops_match_a_search_of_every_pair(self):
        for seed in range(6):
            draw = random.Random(seed)
            at = [(draw.uniform(0, 1500), draw.uniform(0, 1500)) for _ in range(350)]
            stations, users = at[:150], at[150:]
            links = {tuple(sorted(draw.sample(range(150), 2))) for _ in range(120 + 30 * seed)}
            if seed < 2:
                links = {(draw.randrange(node), node) for node in range(1, 140)}  # a tree
            hops = count_hops(150, links)
            served, heard = (
                [{user for user in users if math.dist(one, user) <= range_m} for one in stations]
                for range_m in (100, 200)
            )
            rivals = [
                (a, b)
                for a, b in itertools.combinations(range(150), 2)
                if served[a] & heard[b] or served[b] & heard[a]
            ]
            keys = {
                "spectrum": SPECTRUM,
                "nodes": listed("n", stations),
                "users": listed("u", users),
                "links": [{"a": f"n{a}", "b": f"n{b}"} for a, b in sorted(links)],
            }
            agent = self.cellweave_json("check", self.scenario(**keys))["agent"]
            self.assertEqual(agent["scope_hops"], max(hops[a].get(b, 1) for a, b in rivals))
            warnings = self.cellweave(
                "check", self.scenario(**keys, agent={"scope_hops": 4})
            ).stderr
            self.assertEqual(
                [line.split()[2:5:2] for line in warnings.splitlines()],
                [[f"n{a}", f"n{b}"] for a, b in rivals if hops[a].get(b, 5) > 4],
            )


def listed(prefix, places):
    return [{"id": f"{prefix}{i}", "x_m": x, "y_m": y} for i, (x, y) in enumerate(places)]


def count_hops(count, links):
    """By node, the hops to each node that it has a path to."""
    neighbours = [[b if a == n else a for a, b in links if n in (a, b)] for n in range(count)]
    table = []
    for source in range(count):
        hops, queue = {source: 0}, [source]
        for node in queue:
            for other in neighbours[node]:
                if other not in hops:
                    hops[other] = hops[node] + 1
                    queue.append(other)
        table.append(hops)
    return table
