"""Runs on scheduled and Wi-Fi air, judged by arithmetic that shares nothing with the product."""

import csv
import itertools
import json
import math
import random
import statistics

from programs import SOURCE, ProgramTest

SCHEDULED = {
    "air": "scheduled",
    "channels": 3,
    "channel_width_hz": 1e6,
    "power_levels": 5,
    "power_step_db": 4,
    "max_power_w": 1,
    "noise_w": 5e-12,
    "path_loss_exponent": 3.5,
    "receive_threshold_w": 2e-11,
    "interference_threshold_w": 5e-11,
}
WIFI = {**SCHEDULED, "air": "wifi", "carrier_sense_w": 1e-10}


def town(spectrum, seed=1, stations=6, users=24, **keys):
    draw = random.Random(seed)

    def spot(name, **more):
        side_m = 600 * math.sqrt(stations)
        return {
            "id": name,
            "x_m": draw.uniform(0, side_m),
            "y_m": draw.uniform(0, side_m),
            **more,
        }

    return {
        "format": 2,
        "spectrum": spectrum,
        "nodes": [
            spot(f"b{i}", **({"max_power_w": 0.4} if i == 1 else {})) for i in range(stations)
        ],
        "users": [spot(f"u{i}", **({} if i % 3 else {"demand_bps": 2e5})) for i in range(users)],
        "primary_users": [spot(f"p{i}", channel=i % 2) for i in range(3)],
        "primary_stations": [spot("t", channel=2, power_w=0.05)],
        **keys,
    }


class Air:
    """The true world of a scenario with a power law."""

    def __init__(self, scenario, moving_users=()):
        self.spectrum = scenario["spectrum"]
        self.nodes = {node["id"]: node for node in scenario["nodes"]}
        self.users = {user["id"]: user for user in [*scenario["users"], *moving_users]}
        self.victims = scenario.get("primary_users", [])
        self.towers = scenario.get("primary_stations", [])

    def gain(self, one, other):
        metres = math.dist((one["x_m"], one["y_m"]), (other["x_m"], other["y_m"]))
        return max(metres, 1) ** -self.spectrum["path_loss_exponent"]

    def arriving_w(self, station, level, site):
        node = self.nodes[station]
        down_db = (self.spectrum["power_levels"] - level) * self.spectrum["power_step_db"]
        sent_w = node.get("max_power_w", self.spectrum["max_power_w"]) / 10 ** (down_db / 10)
        return sent_w * self.gain(node, site)

    def reachable(self, stations):
        top, needed_w = (
            self.spectrum["power_levels"],
            self.spectrum["receive_threshold_w"],
        )
        return {
            name
            for name, user in self.users.items()
            if any(self.arriving_w(station, top, user) >= needed_w for station in stations)
        }

    def summed_w(self, radios, victim):
        return sum(self.arriving_w(s, q, victim) for s, c, q in radios if c == victim["channel"])

    def take_turns(self, one, other):
        heard_w = max(
            self.arriving_w(a[0], a[2], self.nodes[b[0]]) for a, b in [(one, other), (other, one)]
        )
        return heard_w >= self.spectrum.get("carrier_sense_w", math.inf)

    def service(self, radio_of):
        """Each user's SINR and rate, given its (station, channel, level)."""
        busy = set(radio_of.values())
        beside = {radio: [o for o in busy - {radio} if o[1] == radio[1]] for radio in busy}
        share = {r: 1 / (1 + sum(self.take_turns(r, o) for o in beside[r])) for r in busy}
        sinr, rate = {}, {}
        for radio in busy:
            speed = {}
            for name in (name for name in radio_of if radio_of[name] == radio):
                user, unwanted_w = self.users[name], self.spectrum["noise_w"]
                for other in beside[radio]:
                    if not self.take_turns(radio, other):
                        unwanted_w += share[other] * self.arriving_w(other[0], other[2], user)
                for tower in self.towers:
                    unwanted_w += (
                        (tower["channel"] == radio[1]) * tower["power_w"] * self.gain(tower, user)
                    )
                sinr[name] = self.arriving_w(radio[0], radio[2], user) / unwanted_w
                speed[name] = self.spectrum["channel_width_hz"] * math.log2(1 + sinr[name])
            rate.update(self.divide(share[radio], speed))
        return sinr, rate

    def divide(self, airtime, speed):
        """Finds by bisection the most time that each user may have."""
        need = {name: self.users[name].get("demand_bps", math.inf) / speed[name] for name in speed}
        low, high = 0.0, airtime
        for _ in range(60):
            cap = (low + high) / 2
            fits = sum(min(cap, time) for time in need.values()) <= airtime
            low, high = (cap, high) if fits else (low, cap)
        return {name: min(low, need[name]) * speed[name] for name in speed}


def radio_in(entry, station=None):
    return (station or entry["station"], entry["channel"], entry["power_level"])


class SharedAirTest(ProgramTest):
    def play(self, scenario, *flags, backend="sim"):
        path = self.write("scenario.json", scenario)
        result = self.cellweave_json("run", path, "--backend", backend, "--out", "out", *flags)
        lines = (self.folder / "out/events.jsonl").read_text().splitlines()
        return result, [event for event in map(json.loads, lines) if event["event"] == "transmit"]

    def judge_history(self, air, transmits):
        on_air = {}
        for event in transmits:
            on_air[event["node"]] = {radio_in(radio, event["node"]) for radio in event["radios"]}
            for link in event["links"]:
                self.assertIn(radio_in(link, event["node"]), on_air[event["node"]])
            for victim in air.victims:
                summed_w = air.summed_w(set().union(*on_air.values()), victim)
                self.assertLess(summed_w, air.spectrum["interference_threshold_w"], event)
        return set().union(*on_air.values())

    def judge_attachment(self, air, radios, radio_of):
        is_steered = air.spectrum["air"] == "scheduled" or air.spectrum.get("steering")
        for name, user in air.users.items():
            heard_w = {radio: air.arriving_w(radio[0], radio[2], user) for radio in radios}
            usable = [r for r in radios if heard_w[r] >= air.spectrum["receive_threshold_w"]]
            if not usable or not is_steered:
                self.assertEqual(radio_of.get(name), max(usable, key=heard_w.get, default=None))
            else:
                self.assertIn(radio_of[name], usable)

    def judge(self, scenario, result, transmits):
        cells = result["cells"]
        air = Air(scenario, cells.get("moving", {}).get("users", []))
        radios = self.judge_history(air, transmits)
        self.assertCountEqual(map(radio_in, cells["radios"]), radios)
        radio_of = {link["user"]: radio_in(link) for link in cells["links"]}
        self.assertEqual(len(radio_of), len(cells["links"]))
        self.judge_attachment(air, radios, radio_of)
        sinr, rate = air.service(radio_of)
        for link in cells["links"]:
            self.assertAlmostEqual(link["rate_bps"] / rate[link["user"]], 1, places=6)
            self.assertAlmostEqual(link["sinr_db"], 10 * math.log10(sinr[link["user"]]), places=5)
        reachable = air.reachable(air.nodes)
        score_bps = statistics.geometric_mean(max(rate.get(name, 0), 1e3) for name in reachable)
        self.assertAlmostEqual(cells["score_bps"] / score_bps, 1, places=6)
        self.assertAlmostEqual(cells["throughput_bps"] / sum(rate.values()), 1, places=6)
        self.assertAlmostEqual(result["timeline"]["score"][-1][1], score_bps, delta=1)
        self.assertEqual(cells["users_reachable"], len(reachable))
        self.assertEqual(set(radio_of), air.reachable({radio[0] for radio in radios}))
        for entry, victim in zip(cells["primary_users"], air.victims, strict=True):
            ratio = air.summed_w(radios, victim) / air.spectrum["interference_threshold_w"]
            margin_db = entry["margin_db"]
            self.assertAlmostEqual(0 if margin_db is None else 10 ** (-margin_db / 10), ratio)
        for key in "clashes", "primary_users_over_limit", "users_unserved":
            self.assertEqual(result["safety"][key], 0, key)

    def test_results_are_those_of_the_true_world(self):
        for spectrum in SCHEDULED, WIFI, {**WIFI, "steering": True}:
            for sensing in {}, {"error_db": 3, "reporting": 0.5}:
                with self.subTest(spectrum=spectrum, sensing=sensing):
                    scenario = town(spectrum, sensing=sensing)
                    self.judge(scenario, *self.play(scenario))

    def test_daemons_are_judged_alike(self):
        for spectrum in SCHEDULED, WIFI:
            with self.subTest(air=spectrum["air"]):
                scenario = town(spectrum, stations=4, users=12)
                self.judge(scenario, *self.play(scenario, backend="process"))

    def test_a_killed_station_goes_off_air_and_others_take_its_users(self):
        for spectrum in SCHEDULED, WIFI:
            scenario = town(spectrum, events=[{"at_s": 20, "kill": "b0"}])
            result, transmits = self.play(scenario)
            self.judge(scenario, result, transmits)
            *_, before, last = (event for event in transmits if event["node"] == "b0")
            self.assertTrue(before["links"])
            self.assertEqual((last["t_s"], last["radios"], last["links"]), (20, [], []))

    def test_every_access_point_is_on_air_from_the_start(self):
        result, transmits = self.play(town(WIFI))
        self.assertEqual(len({e["node"] for e in transmits if e["t_s"] == 0}), 6)
        self.assertEqual({len(event["radios"]) for event in transmits}, {1})
        self.assertEqual(result["safety"]["off_air_s"], 0)

    def test_least_used_sees_those_that_started_before(self):
        """Six access points that all hear each other fill three channels evenly."""
        nodes = [{"id": f"b{i}", "x_m": 20 * i, "y_m": 0} for i in range(6)]
        scenario = {
            "spectrum": WIFI,
            "nodes": nodes,
            "agent": {"cell_algorithm": "least-used"},
        }
        plans = set()
        for backend, seed in [("process", 1), *itertools.product(["sim"], range(1, 6))]:
            result, _ = self.play(scenario, "--seed", seed, backend=backend)
            channels = [radio["channel"] for radio in result["cells"]["radios"]]
            self.assertEqual(sorted(channels), [0, 0, 1, 1, 2, 2])
            plans.add(tuple(channels))
        self.assertGreater(len(plans), 2)

    def test_a_step_of_a_centimetre_costs_no_message(self):
        def traffic(spectrum, step_m):
            scenario = town(spectrum, duration_s=40)
            scenario["events"] = [
                {
                    "at_s": 20 + i / 2,
                    "move_user": {
                        "id": u["id"],
                        "x_m": u["x_m"] + step_m,
                        "y_m": u["y_m"],
                    },
                }
                for i, u in enumerate(scenario["users"] if step_m else [])
            ]
            result = self.play(scenario)[0]
            return result["traffic"]["messages"], result["traffic"]["bytes"]

        for spectrum in SCHEDULED, WIFI:
            self.assertEqual(traffic(spectrum, 0.01), traffic(spectrum, 0))
            self.assertGreater(traffic(spectrum, 200), traffic(spectrum, 0))

    def test_moving_users_are_served_and_converted(self):
        mobility = {
            "model": "random-waypoint",
            "count": 12,
            "speed_mps": [5, 30],
            "demand_bps": 3e5,
        }
        for spectrum in SCHEDULED, WIFI:
            scenario = town(spectrum, users=6, mobility=mobility, duration_s=30)
            result, transmits = self.play(scenario)
            for user in result["cells"]["moving"]["users"]:
                user["demand_bps"] = mobility["demand_bps"]
            self.judge(scenario, result, transmits)
            self.assertEqual((result["converged"], result["duration_s"]), (True, 30))
            self.assertGreater(len({score for _, score in result["timeline"]["score"]}), 20)
            self.cellweave("convert", "out", "--out", "map.geojson")
            features = json.loads((self.folder / "map.geojson").read_text())["features"]
            users = [f["properties"] for f in features if f["properties"]["kind"] == "user"]
            self.assertEqual(len(users), 18)
            self.assertAlmostEqual(
                sum(user["rate_bps"] for user in users),
                result["cells"]["throughput_bps"],
                delta=1,
            )

    def test_keeping_up_with_users_that_never_rest_is_convergence(self):
        mobility = {
            "model": "random-waypoint",
            "count": 20,
            "speed_mps": 50,
            "fix_every_s": 0.02,
        }
        result, _ = self.play(town(SCHEDULED, mobility=mobility, duration_s=2))
        self.assertEqual(result["traffic"]["by_phase"]["idle"]["duration_s"], 0)
        self.assertIs(result["converged"], True)

    def test_a_user_that_drowns_at_a_distant_station_is_taken_back(self):
        """Sectors carry beyond two hops, so leaders retune radios whose users they cannot see."""
        flags = "--backend", "sim", "--set", "agent.scope_hops=2", "--out", "out"
        for seed in "2", "3":
            result = self.cellweave_json(
                "run", str(SOURCE / "examples/town.yaml"), "--seed", seed, *flags
            )
            cells = result["cells"]
            self.assertEqual(cells["users_served"], cells["users"])
            self.assertGreater(cells["least_rate_bps"], cells["score_bps"] / 20)

    def test_a_mover_may_not_have_another_users_id(self):
        scenario = town(WIFI, mobility={"model": "random-waypoint", "count": 2}, duration_s=1)
        scenario["users"][0]["id"] = "m1"
        done = self.cellweave("check", self.write("scenario.json", scenario), status=2)
        self.assertIn("'m1' is the id of a moving user", done.stderr)

    def test_a_sweep_has_the_score(self):
        result, _ = self.play(town(WIFI))
        self.cellweave("sweep", "scenario.json", "--seeds", "1..1", "--out", "sweep")
        [row] = csv.DictReader((self.folder / "sweep/runs.csv").read_text().splitlines())
        self.assertAlmostEqual(float(row["score_bps"]) / result["cells"]["score_bps"], 1)

    def test_default_links_are_a_flat_number(self):
        for stations in 100, 900:
            path = self.write("scenario.json", town(WIFI, stations=stations, users=4 * stations))
            written = self.cellweave_json("check", path)
            self.assertEqual(written["agent"]["scope_hops"], 2)
            self.assertTrue(6 <= 2 * len(written["links"]) / stations < 12)
