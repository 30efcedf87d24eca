"""cellweave solve cells on shared air, against the rules written out in plain Python."""

import itertools
import math
import random

from programs import ProgramTest

RATES = [{"sinr_db": db, "bps": bps} for db, bps in [(12, 26e6), (4, 6.5e6), (20, 52e6)]]


def scenario(seed, air, stations, users, measured=True, **spectrum):
    draw = random.Random(seed)

    def sites(prefix, count, **more):
        side = 40 * math.sqrt(stations)
        return [
            {"id": f"{prefix}{i}", "x_m": draw.uniform(0, side), "y_m": draw.uniform(0, side)}
            | more
            for i in range(count)
        ]

    case = {
        "format": 1,
        "spectrum": {
            "air": air,
            "channels": 2,
            "channel_width_hz": 2e7,
            "power_levels": 2,
            "max_power_w": 0.1,
            "noise_w": 1e-9,
            "path_loss_exponent": 4,
            "receive_threshold_w": 1e-8,
            "interference_threshold_w": 3e-5,
        }
        | spectrum,
        "nodes": sites("b", stations),
        "users": sites("u", users),
        "primary_stations": sites("t", 1, channel=0, power_w=1e-3),
        "primary_users": sites("p", 1, channel=0),
    }
    case["nodes"][0]["max_power_w"] = 0.3
    for user in case["users"][::3]:
        user["demand_bps"] = 3e6
    if measured:
        ends = case["nodes"] + case["users"] + case["primary_users"]
        senders = case["nodes"] + case["primary_stations"]
        pairs = {
            tuple(sorted((a["id"], b["id"]))): law(a, b)
            for a in senders
            for b in ends
            if a is not b
        }
        case["propagation"] = {"model": "measured"}
        case["gains"] = [
            {"a": a, "b": b, "loss_db": abs(draw.gauss(-10 * math.log10(gain), 5))}
            for (a, b), gain in pairs.items()
            if gain > 1e-9
        ]
    return case


def law(a, b):
    return max(math.hypot(a["x_m"] - b["x_m"], a["y_m"] - b["y_m"]), 1) ** -4


class Rules:
    """`radios` maps (station, channel) to a level, and `seats` a user to such a pair."""

    def __init__(self, case):
        self.case, self.spectrum = case, case["spectrum"]
        kinds = ["nodes", "users", "primary_users", "primary_stations"]
        self.sites = {site["id"]: site for kind in kinds for site in case[kind]}
        self.stations = [node["id"] for node in case["nodes"]]
        self.users = [user["id"] for user in case["users"]]
        self.losses = {frozenset((g["a"], g["b"])): g["loss_db"] for g in case.get("gains", [])}

    def gain(self, a, b):
        if "gains" not in self.case:
            return law(self.sites[a], self.sites[b])
        return 10 ** (-self.losses.get(frozenset((a, b)), math.inf) / 10)

    def received(self, station, level, at):
        top, step = self.spectrum["power_levels"], self.spectrum.get("power_step_db")
        share = 10 ** (step * (level - top) / 10) if step else level / top
        return self.sites[station].get("max_power_w", 0.1) * share * self.gain(station, at)

    def harms(self, radios):
        total = sum(
            self.received(b, level, "p0") for (b, channel), level in radios.items() if channel == 0
        )
        return total >= self.spectrum["interference_threshold_w"]

    def by_loudness(self, radios, user):
        heard = [(self.received(radio[0], level, user), radio) for radio, level in radios.items()]
        return [radio for power, radio in sorted(heard, reverse=True) if power >= 1e-8]

    def speed(self, sinr):
        if "rates" not in self.spectrum:
            return 2e7 * math.log2(1 + sinr)
        return max([0] + [row["bps"] for row in RATES if 10 * math.log10(sinr) >= row["sinr_db"]])

    def rates(self, radios, seats):
        busy = set(seats.values())

        def contend(a, b):
            loudest = max(
                self.received(a[0], radios[a], b[0]), self.received(b[0], radios[b], a[0])
            )
            return self.spectrum["air"] == "wifi" and loudest >= 1e-8

        others = {a: [b for b in busy if b != a and b[1] == a[1]] for a in busy}
        airtime = {a: 1 / (1 + sum(contend(a, b) for b in others[a])) for a in busy}
        rates = {}
        for a in busy:
            speeds, hidden = {}, [b for b in others[a] if not contend(a, b)]
            for user in (user for user in seats if seats[user] == a):
                unwanted = 1e-9 + (a[1] == 0) * 1e-3 * self.gain("t0", user)
                unwanted += sum(airtime[b] * self.received(b[0], radios[b], user) for b in hidden)
                speeds[user] = self.speed(self.received(a[0], radios[a], user) / unwanted)
            needs = {
                user: self.sites[user].get("demand_bps", math.inf) / max(speed, 1e-9)
                for user, speed in speeds.items()
            }
            left = airtime[a]
            for done, user in enumerate(sorted(needs, key=lambda user: needs[user])):
                time = min(needs[user], left / (len(needs) - done))
                rates[user], left = time * speeds[user], left - time
        return rates

    def reachable(self):
        loudest = {(b, 0): self.spectrum["power_levels"] for b in self.stations}
        return [user for user in self.users if self.by_loudness(loudest, user)]

    def score(self, rates):
        logs = [math.log(max(rates.get(user, 0), 1e3)) for user in self.reachable()]
        return math.exp(sum(logs) / len(logs))


class SharedCells(ProgramTest):
    def solve(self, case, *options, **more):
        path = self.write("case.json", case)
        return self.cellweave_json("solve", "cells", path, *options, **more)["cells"]

    def check(self, case, cells):
        rules = Rules(case)
        radios = {(r["station"], r["channel"]): r["power_level"] for r in cells["radios"]}
        seats = {link["user"]: (link["station"], link["channel"]) for link in cells["links"]}
        self.assertFalse(rules.harms(radios))
        is_wifi = case["spectrum"]["air"] == "wifi"
        if is_wifi:
            self.assertCountEqual([station for station, _ in radios], rules.stations)
        choices = 1 if is_wifi and not case["spectrum"].get("steering") else None
        for user, seat in seats.items():
            self.assertIn(seat, rules.by_loudness(radios, user)[:choices])
        rates = rules.rates(radios, seats)
        for link in cells["links"]:
            self.assertAlmostEqual(link["rate_bps"], rates[link["user"]], delta=1)
        self.assertAlmostEqual(cells["score_bps"], rules.score(rates), delta=1)

    def test_rates_follow_the_rules_and_planning_beats_the_baselines(self):
        for seed, (air, more) in enumerate(
            [
                ("scheduled", {"power_step_db": 4}),
                ("scheduled", {"rates": RATES}),
                ("wifi", {}),
                ("wifi", {"rates": RATES, "power_step_db": 6}),
                ("wifi", {"rates": RATES, "steering": True}),
            ]
        ):
            with self.subTest(seed=seed):
                case = scenario(seed, air, 7, 24, measured=seed % 2 == 0, **more)
                planned = self.solve(case)
                self.check(case, planned)
                self.assertEqual(planned, self.solve(case))
                self.assertEqual(len(planned["links"]), len(Rules(case).reachable()))
                for baseline in ["least-used", "random", "full-reuse"]:
                    cells = self.solve(case, "--algorithm", baseline)
                    self.check(case, cells)
                    self.assertGreater(planned["score_bps"], cells["score_bps"])

    def test_stations_too_faint_to_list_still_interfere(self):
        for air in ["scheduled", "wifi"]:
            case = scenario(1, air, 200, 300, measured=False)
            self.check(case, self.solve(case, "--algorithm", "random"))

    def test_groups_plan_a_network_too_large_for_one_move(self):
        case = scenario(2, "wifi", 80, 160, power_levels=1)
        cells = self.solve(case)
        self.check(case, cells)
        self.assertGreater(
            cells["score_bps"], 1.05 * self.solve(case, "--algorithm", "least-used")["score_bps"]
        )

    def test_exact_matches_trying_every_plan(self):
        case = scenario(3, "wifi", 5, 10, rates=RATES)
        rules, scores = Rules(case), []
        for choice in itertools.product(itertools.product([0, 1], [1, 2]), repeat=5):
            radios = {(b, channel): level for b, (channel, level) in zip(rules.stations, choice)}
            heard = {user: rules.by_loudness(radios, user) for user in rules.users}
            if not rules.harms(radios):
                scores.append(
                    rules.score(rules.rates(radios, {u: h[0] for u, h in heard.items() if h}))
                )
        cells = self.solve(case, "--algorithm", "exact")
        self.check(case, cells)
        self.assertTrue(cells["optimal"])
        self.assertAlmostEqual(cells["score_bps"], max(scores), delta=1)
        self.assertAlmostEqual(cells["bound_bps"], max(scores), delta=1)

    def test_exact_gives_a_plan_and_a_bound_at_its_time_limit(self):
        case = scenario(4, "scheduled", 30, 120)
        cells = self.solve(case, "--algorithm", "exact", "--time-limit", 0.2)
        self.check(case, cells)
        self.assertEqual((cells["optimal"], cells["stopped"]), (False, "time_limit"))
        self.assertGreater(cells["bound_bps"], cells["score_bps"])

    def test_the_objective_is_the_agents(self):
        case = scenario(5, "scheduled", 6, 24)
        fair = self.solve(case, "--set", "agent.objective=proportional-fair")
        self.assertEqual(fair["objective"], "proportional")
        fast = self.solve(case, "--set", "agent.objective=throughput")
        self.assertGreater(fast["throughput_bps"], 1.05 * fair["throughput_bps"])
        self.assertEqual(len(fast["links"]), len(fair["links"]))

    def test_an_access_point_that_must_harm_is_no_answer(self):
        case = scenario(6, "wifi", 3, 6, measured=False, channels=1, interference_threshold_w=1e-15)
        for algorithm in ["cooperative", "exact"]:
            self.assertEqual(self.solve(case, "--algorithm", algorithm, status=1)["radios"], [])

    def test_text_and_picture(self):
        path = self.write("case.json", scenario(7, "wifi", 3, 6))
        done = self.cellweave("solve", "cells", path, "--algorithm", "exact", "--svg", "plan.svg")
        self.assertIn("this plan's score is optimal", done.stdout)
        self.assertIn("Channel 1", (self.folder / "plan.svg").read_text())

    def test_what_does_not_fit_the_air_is_refused(self):
        path = self.write("case.json", scenario(8, "wifi", 3, 6, measured=False))
        exclusive = ["--set", "spectrum.air=exclusive"]
        for options, words in [
            (["--algorithm", "diga"], "on wifi air, cells has no algorithm 'diga'"),
            (["--mps", "model.mps"], "leave out --mps"),
            (["--set", "spectrum.air=wify"], "wifi"),
            (["--set", "spectrum.rates=[{sinr_db: 3, bps: 0}]"], "rates[0].bps"),
            (["--set", "spectrum.interference_threshold_w=null"], "interference_threshold_w"),
            ([*exclusive, "--set", "spectrum.power_step_db=3"], "applies only to shared air"),
        ]:
            self.assertIn(words, self.cellweave("solve", "cells", path, *options, status=2).stderr)
        self.assertIn("max-min", self.cellweave("solve", "fairness", path, status=2).stderr)
        plain = scenario(8, "exclusive", 3, 0, measured=False)
        del plain["nodes"][0]["max_power_w"]
        done = self.cellweave(
            "solve", "cells", self.write("plain.json", plain), "--algorithm", "random", status=2
        )
        self.assertIn("on exclusive air, cells has no algorithm 'random'", done.stderr)
