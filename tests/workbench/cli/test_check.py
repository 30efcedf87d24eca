"""cellweave check: what it generates and works out, judged by independent code."""

import itertools
import json
import math
import random
import re

from programs import SOURCE, ProgramTest

SPECTRUM = {
    "channels": 4,
    "channel_width_hz": 1e6,
    "power_levels": 5,
    "max_power_w": 1,
    "noise_w": 1e-6,
    "path_loss_exponent": 2,
    "receive_threshold_w": 1e-4,
    "interference_threshold_w": 1e-5,
}
REACH_M, HARM_M = 100, math.sqrt(1e5)
GRID = {"generate": "grid", "count": 6, "columns": 3, "spacing_m": 1000}


def at(site):
    return site["x_m"], site["y_m"]


def site(name, x, y, **more):
    return {"id": name, "x_m": x, "y_m": y, **more}


def rivals_of(scenario):
    def contest(a, b, user):
        near, far = sorted(math.dist(at(node), at(user)) for node in (a, b))
        return near <= REACH_M and far <= HARM_M

    stations = [node for node in scenario["nodes"] if node["roles"]]
    return {
        (a["id"], b["id"])
        for a, b in itertools.combinations(stations, 2)
        if any(contest(a, b, user) for user in scenario["users"])
    }


def distances(scenario, length):
    """Floyd and Warshall's all-pairs shortest paths."""
    ids = [node["id"] for node in scenario["nodes"]]
    best = {(a, b): 0 if a == b else math.inf for a in ids for b in ids}
    for link in scenario["links"]:
        best[link["a"], link["b"]] = best[link["b"], link["a"]] = length(link)
    for via, a, b in itertools.product(ids, repeat=3):
        best[a, b] = min(best[a, b], best[a, via] + best[via, b])
    return best


def random_mesh(rng):
    def place():
        return rng.uniform(0, 700), rng.uniform(0, 700)

    nodes = [site(f"n{i}", *place(), roles=rng.choice([[], ["cell"], ["cell"]])) for i in range(16)]
    pairs = rng.sample(list(itertools.combinations(nodes, 2)), rng.randrange(30))
    return {
        "nodes": nodes,
        "users": [site(f"u{i}", *place()) for i in range(20)],
        "links": [{"a": a["id"], "b": b["id"], "delay_ms": rng.randrange(99)} for a, b in pairs],
    }


class CheckTest(ProgramTest):
    def check(self, *arguments, status=0, **sections):
        path = self.write("s.json", {"format": 1, "spectrum": SPECTRUM, **sections})
        return self.cellweave("check", path, *arguments, status=status)

    def expand(self, *arguments, **sections):
        return json.loads(self.check("--json", *arguments, **sections).stdout)


class WorkedOut(CheckTest):
    def test_links_left_out_are_the_rivals(self):
        for seed in range(10):
            mesh = {**random_mesh(random.Random(seed)), "links": None}
            links = {(link["a"], link["b"]) for link in self.expand(**mesh)["links"]}
            self.assertEqual(links, rivals_of(mesh), seed)

    def test_scope_and_uncoordinated_rivals(self):
        for seed, scope in itertools.product(range(25), ["auto", 2]):
            mesh = random_mesh(random.Random(seed))
            done = self.check("--json", agent={"scope_hops": scope}, **mesh)
            hops, rivals = distances(mesh, lambda link: 1), rivals_of(mesh)
            if scope == "auto":
                scope = max([1] + [hops[pair] for pair in rivals if hops[pair] < math.inf])
            self.assertEqual(json.loads(done.stdout)["agent"]["scope_hops"], scope, seed)
            named = set(re.findall(r"rivals (\w+) and (\w+) cannot", done.stderr))
            self.assertEqual(named, {pair for pair in rivals if hops[pair] > scope}, seed)

    def test_the_slowest_flood_fits_the_quiet_time(self):
        for seed in range(25):
            mesh = random_mesh(random.Random(seed))
            agent = self.expand(network={"jitter_ms": 3}, agent={"batch_ms": 4}, **mesh)["agent"]
            times = distances(mesh, lambda link: link["delay_ms"] + 3 + 4 + 1).values()
            slowest = max(time for time in times if time < math.inf)
            self.assertTrue(slowest < agent["quiet_ms"] <= 2 * slowest + 10, seed)

    def test_a_long_chain_between_two_rivals(self):
        nodes = [site(f"n{i}", 0, 0, roles=["cell"] * (i in (0, 299))) for i in range(300)]
        links = [{"a": f"n{i}", "b": f"n{i + 1}"} for i in range(299)]
        agent = self.expand(nodes=nodes, links=links, users=[site("u", 0, 0)])["agent"]
        self.assertEqual((agent["scope_hops"], agent["quiet_ms"]), (299, 300 * 7 + 10))


class Generators(CheckTest):
    def test_grid(self):
        centres = [(x, y) for y in (500, 1500) for x in (500, 1500, 2500)]
        self.assertEqual([at(node) for node in self.expand(nodes=GRID)["nodes"]], centres)
        moved = self.expand("--set", "nodes.jitter_m=50", nodes=GRID)["nodes"]
        for node, (x, y) in zip(moved, centres):
            self.assertTrue(0 < max(abs(node["x_m"] - x), abs(node["y_m"] - y)) <= 50)

    def test_uniform_fills_the_area_of_the_nodes(self):
        users = self.expand(nodes=GRID, users={"generate": "uniform", "per_node": 500})["users"]
        squares = [(x // 1000, y // 1000) for x, y in map(at, users)]
        self.assertEqual(len(users), 3000)
        for square in itertools.product(range(3), range(2)):
            self.assertAlmostEqual(squares.count(square), 500, delta=80)

    def test_hot_spots(self):
        spots = {"generate": "hot_spots", "count": 90, "spots": 3, "radius_m": 10, "width_m": 1e6}
        users = self.expand(nodes=GRID, users=spots)["users"]
        for user in users:
            self.assertEqual(sum(math.dist(at(user), at(other)) <= 20.1 for other in users), 30)

    def test_primary_users_gather_round_their_stations(self):
        scenario = self.expand(
            nodes=GRID,
            primary_stations={"generate": "around", "count": 60, "radius_m": 0, "power_w": 2},
            primary_users={"generate": "around", "count": 60, "radius_m": 30},
        )
        stations = scenario["primary_stations"]
        self.assertEqual({station["channel"] for station in stations}, {0, 1, 2, 3})
        self.assertEqual(set(map(at, stations)), set(map(at, scenario["nodes"])))
        for station, user in zip(stations, scenario["primary_users"], strict=True):
            self.assertEqual(station["channel"], user["channel"])
            self.assertLess(math.dist(at(station), at(user)), 30.1)

    def test_generated_and_listed_entries_mix(self):
        some = {"generate": "uniform", "count": 2}
        users = self.expand(nodes=GRID, users=[site("u1", 0, 0), some, some])["users"]
        self.assertEqual([user["id"] for user in users], ["u1", "u0", "u2", "u3", "u4"])
        self.assertEqual(len(set(map(at, users))), 5)

    def test_the_seed_decides_and_lists_do_not_disturb_each_other(self):
        def dense(*arguments):
            return self.cellweave_json("check", SOURCE / "examples/dense.yaml", *arguments)

        plain, more = dense(), dense("--set", "users.per_node=9")
        self.assertEqual(plain, dense("--seed", 1))
        self.assertNotEqual(plain["nodes"], dense("--seed", 2)["nodes"])
        self.assertEqual(plain["users"], more["users"][:288])
        self.assertEqual(plain["primary_users"], more["primary_users"])


class Command(CheckTest):
    def test_examples_load_without_warnings_and_write_out_as_themselves(self):
        for name in ["thesis", "dense", "faults"]:
            done = self.cellweave("check", SOURCE / f"examples/{name}.yaml", "--json")
            self.assertEqual(done.stderr, "")
            again = self.cellweave("check", "-", "--json", input=done.stdout)
            self.assertEqual(again.stdout, done.stdout)

    def test_summary(self):
        summary = self.check(
            nodes=[site("a", 0, 0), site("b", 0, 0)], users=[site("u", 9, 0), site("v", 101, 0)]
        ).stdout
        self.assertRegex(summary, r"users +2 \(1 within a station's reach of 100 m\)")
        self.assertRegex(summary, r"pairs of rivals +1 \(0 cannot coordinate\)")

    def test_one_node_and_nothing_else(self):
        scenario = self.expand(nodes=[site("a", 0, 0)])
        self.assertEqual((scenario["users"], scenario["links"]), ([], []))

    def test_files_as_people_save_them(self):
        name = 'Zürich "📡" \\ <b>'
        scenario = {"spectrum": SPECTRUM, "nodes": [site(name, 0, 0)]}
        for escaped, encoding in itertools.product([True, False], ["utf-8-sig", "utf-16"]):
            text = json.dumps(scenario, indent="\t", ensure_ascii=escaped).replace("\n", "\r\n")
            path = self.write("s.json", text.encode(encoding))
            self.assertEqual(self.cellweave_json("check", path)["nodes"][0]["id"], name)

    def test_a_mistake_gets_status_2_and_no_output(self):
        self.write("s.yaml", "format: 1\nspectrum:\n  chanels: 4\n")
        done = self.cellweave("check", "s.yaml", "--json", status=2)
        self.assertEqual(done.stdout, "")
        self.assertIn(
            "s.yaml:3: spectrum.chanels: unknown key; did you mean 'channels'?", done.stderr
        )
        self.assertIn("gone.yaml", self.cellweave("check", "gone.yaml", status=2).stderr)
