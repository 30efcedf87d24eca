"""The map's replay. That of a real run is checked against its events.jsonl."""

import json

import runs
from pages import BLUE, PageTest
from programs import SOURCE
from runs import site


class Controls(PageTest):
    def setUp(self):
        super().setUp()
        self.world, self.result = runs.village()
        self.world["events"] = [{"at_s": 2, "kill": "west"}, {"at_s": 8, "restart": "west"}]
        self.result["events"] = [
            {"at_s": at_s, "event": event, "subject": "west", "recovery_s": 1}
            for at_s, event in [(2, "kill"), (8, "restart")]
        ]

    def time_s(self):
        return self.each(".player input", "e.valueAsNumber")[0]

    def test_keys_marks_and_charts_move_the_time(self):
        self.show(self.world, self.result)
        self.each(".player input", "e.focus()")
        keys = ["Home", ".", ".", "ArrowRight", ",", "PageDown", "PageUp", "End", "."]
        times_s = [self.browser.press(key) or self.time_s() for key in keys]
        self.assertEqual(times_s, [0, 0.5, 2, 2.1, 2, 8, 2, 10, 10])
        self.assertEqual(self.each(".event-marks button"), ["×", "+"])
        self.click(".event-marks .fault")
        self.assertEqual(self.each(".player output, .latest"), ["2 s of 10 s", "kill west, now"])
        self.click("#timeline .area")
        self.assertAlmostEqual(self.time_s(), 5, places=1)
        self.click("#events tr:last-child .jump")
        self.assertEqual(self.time_s(), 8)

    def test_play_starts_again_from_the_end_and_pauses(self):
        self.show(self.world, self.result)
        self.each(".player select", "e.selectedIndex = 0")
        self.click("[name=play]")
        self.assertEqual(self.each("[name=play]"), ["Pause"])
        self.each(".map canvas[role]", "e.focus()")
        self.browser.press(" ")
        paused_s = self.time_s()
        self.assertTrue(0 < paused_s < 1, paused_s)
        self.browser.settle()
        self.assertEqual((self.time_s(), self.each("[name=play]")), (paused_s, ["Play"]))

    def test_a_thinned_history_says_so_and_the_dead_are_silent(self):
        links = {**runs.history(self.world, self.result)["links"], "moments": 40}
        self.show(self.world, self.result, history={"links": links})
        self.assertIn("thinned to 40 moments", self.each(".thinned")[0])
        for time_s, is_on_air in (0.4, False), (0.5, True), (2, False):
            self.seek(time_s)
            self.assertEqual(BLUE in self.colours(100, 100), is_on_air, time_s)

    def test_link_faults_and_moves(self):
        self.world["events"] = [
            {"at_s": 1, "cut": ["west", "east"]},
            {"at_s": 2, "one_way": ["west", "east"]},
            {"at_s": 3, "heal": True},
            {"at_s": 4, "partition": [["east"]]},
            {"at_s": 5, "move_user": site("eve", 600, 50)},
        ]
        self.show(self.world, self.result)
        for time_s, expected in (1, [1, 0, 2]), (2, [0, 1, 2]), (3, [0, 0, 0]), (4, [1, 0, 2]):
            self.seek(time_s)
            legend = self.legend()
            labels = "Links cut", "One-way links", "Cut off"
            self.assertEqual([legend.get(label, 0) for label in labels], expected)
            self.assertEqual(bool(self.colours(500, 0)), time_s != 3)
        self.assertEqual(self.find("eve")[1], "x 500 m, y 100 m")
        self.seek(5)
        self.assertEqual(self.find("eve")[1], "x 600 m, y 50 m")


class RealRuns(PageTest):
    def play(self, example, *options):
        scenario = SOURCE / "examples" / example
        self.cellweave("run", scenario, "--backend", "sim", "--out", "out", *options)
        self.open(self.folder / "out/report.html")
        lines = (self.folder / "out/events.jsonl").read_text().splitlines()
        self.events = [json.loads(line) for line in lines]
        return json.loads((self.folder / "out/result.json").read_text())

    def latest(self, event, time_s):
        past = (line for line in self.events if line["t_s"] <= time_s)
        return {line["node"]: line for line in past if line["event"] == event}

    def test_links_go_on_and_off_air(self):
        result = self.play("faults.yaml")
        for time_s in 0.1, 5, 18, result["duration_s"]:
            self.seek(time_s)
            on_air = self.latest("transmit", time_s)
            users = {link["user"] for line in on_air.values() for link in line["links"]}
            self.assertEqual(self.legend().get("Users served", 0), len(users))
        shown = [line for line in self.find("b1") if line.startswith("Channel")]
        links = [link for link in result["cells"]["links"] if link["station"] == "b1"]
        self.assertEqual(len(shown), len(links))
        for line, link in zip(shown, links):
            start = "Channel {channel} to {user}: level {power_level}, ".format(**link)
            self.assertEqual(line, f"{start}{link['rate_bps'] / 1e6:.4g} Mbit/s")

    def test_next_hops_and_moving_users(self):
        result = self.play("relays.yaml", "--set", "mobility.count=3")
        for time_s in 9, 19:
            self.seek(time_s)
            for node in "r8", "r13", "r20":
                hops = self.latest("route", time_s)[node]["hops"]
                shown = [line.split()[2] for line in self.find(node) if "Next hop" in line]
                self.assertEqual(shown, [f"{hop['node']}:" for hop in hops])
        self.assertEqual(self.find("r14")[0], "Station r14 (killed)")
        self.assertNotIn("Next hop", str(self.tooltip()))
        curve = self.box("#relay-settling .area")
        for time_s, is_whole in (9, True), (10.2, False), (19, True):
            x = curve["x"] + curve["width"] * time_s / 30
            self.assertEqual(self.hover(x, curve["y"] + 20)[0].startswith("100%"), is_whole)
        track = result["relay"]["tracks"][0]
        for time_s, (x_m, y_m) in (0, track["points"][0]), (30, track["points"][-1]):
            self.seek(time_s)
            self.assertEqual(self.find(track["user"])[1], f"x {x_m:,.0f} m, y {y_m:,.0f} m")
