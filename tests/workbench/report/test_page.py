"""The report of made-up runs: its figures and its map."""

import runs
from pages import BLUE, ORANGE, PageTest
from runs import link, site


class Figures(PageTest):
    def test_headline(self):
        self.show(*runs.village())
        self.assertEqual(
            self.children(".figures .card"),
            [
                ["Converged in", "500 ms", "the last change on air"],
                ["Throughput", "5 Mbit/s", "2.5 Mbit/s per user served"],
                ["Users served", "2", "66.7% of 3"],
                ["Messages", "200", "100 per agent"],
                ["Bytes", "20 kB", "10 kB per agent", "about 48 kB on the wire"],
            ],
        )
        self.assertEqual(self.each("#safety, #events"), [])

    def test_figures_that_only_some_runs_have(self):
        world, result = runs.village()
        result["cells"].update(fairness_index=0.6667, sinr_throughput_bps=999_999)
        result["safety"].update(clash_s=0.25, false_verdicts=3)
        self.show(world, {**result, "seed": 2**63 - 1, "converged": False, "convergence_s": None})
        for text in "Jain's fairness 0.667", "1 Mbit/s by SINR", f"seed {2**63 - 1}", "ConvergedNo":
            self.assertIn(text, self.each("#headline")[0])
        self.assertEqual(self.each("#safety td.number"), ["250 ms", "3"])

    def test_primary_users_over_the_limit(self):
        world, result = runs.village()
        result["safety"]["primary_users_over_limit"] = 2
        over = [{"id": name, "interference_w": 1e-9} for name in ("<b>p", "q")]
        self.show(
            world, {**result, "primary_users": dict(count=5, worst_ratio=3.5, over_limit=over)}
        )
        self.assertEqual(self.each("#safety td.number"), ["2"])
        self.assertRegex(self.each("#safety")[0], "2 of 5 primary users.*<b>p, q.*3.5 times")

    def test_cards_wrap_evenly(self):
        world, result = runs.village()
        packets = dict(sent=9, delivered=9, in_flight=0, dropped={}, timeline=[[0, 9, 9]])
        result["relay"] = dict(
            packets=dict(packets, mean_delay_s=1, p95_delay_s=1, mean_hops=1),
            handovers={"count": 0},
            overhead={},
            unattached=[],
            routing="flow",
            route_changes=0,
            fallbacks=0,
            loops=0,
        )
        for width, rows in (1200, [4, 4]), (600, [3, 3, 2]):
            self.show(world, result, width=width)
            tops = self.each(".figures .card", "e.offsetTop")
            self.assertEqual([tops.count(top) for top in sorted(set(tops))], rows)

    def test_the_page_says_what_the_throughput_is_held_against(self):
        for kind, bound_bps, share, meaning in [
            ("optimum", 5e6, "100.0% of the optimum", "is the optimum"),
            ("prices", 8e6, "62.5% of the upper bound", "not the optimum"),
            ("no_interference", 1e7, "50.0% of the loose bound", "ignores interference"),
        ]:
            bound = {"kind": kind, "throughput_bps": bound_bps}
            self.show(*runs.village(), history={"bound": bound})
            self.assertIn(share, self.each(".figures .note"))
            self.assertIn(meaning, self.each("#bound")[0])
            curve, level = self.box("#timeline .area"), self.box(".level line")
            height = curve["bottom"] - level["y"]
            self.assertAlmostEqual(curve["height"] / height, 5e6 / bound_bps, places=2)

    def test_load_per_agent(self):
        world, result = runs.village()
        result["traffic"]["by_agent"] = [runs.volume(50, id="west"), runs.volume(150, id="east")]
        self.show(world, result)
        self.assertEqual(self.each("#load td:first-child"), ["east", "west"])
        self.assertIn("1.5 times", self.each("#load .note")[0])
        bars = self.box(".bars")
        self.assertEqual(self.hover(bars["right"] - 9, bars["y"]), ["west", "5 kB in 50 messages"])

    def test_traffic(self):
        self.show(*runs.village())
        self.assertEqual(
            self.children("#traffic tbody tr")[:4],
            [
                ["records", "160", "16 kB", "38.4 kB", "80.0%", ""],
                ["heartbeat", "40", "4 kB", "9.6 kB", "20.0%", ""],
                ["converging", "500 ms", "160", "16 kB", "38.4 kB"],
                ["idle", "9.5 s", "2.11", "211 B", "505 B"],
            ],
        )

    def test_events_are_listed_and_marked(self):
        world, result = runs.village()
        result["events"] = [
            {"at_s": 2, "event": "kill", "subject": "west", "recovery_s": 1.25},
            {"at_s": 8, "event": "heal", "subject": "", "recovery_s": None},
        ]
        self.show(world, result)
        rows = [["2 s", "kill", "west", "1.25 s"], ["8 s", "heal", "", "—"]]
        self.assertEqual(self.children("#events tbody tr"), rows)
        self.assertEqual(self.each(".mark text"), ["kill", "heal"] * 2)
        mark = self.box("#timeline .mark line")
        self.assertEqual(self.hover(mark["x"], mark["y"] + 50)[::2], ["5 Mbit/s", "2 s: kill west"])

    def test_thousands_of_events(self):
        world, result = runs.village()
        move = {"event": "move_user", "subject": "eve", "recovery_s": 0}
        self.show(world, {**result, "events": [{"at_s": i / 200, **move} for i in range(2000)]})
        self.assertEqual(len(self.each("#events tbody tr")), 25)
        self.click("#events .scroll > button")
        self.assertEqual(len(self.each("#events tbody tr")), 2000)

    def test_a_chart_zooms_to_a_dragged_range(self):
        self.show(*runs.village())
        line = self.box(".chart:first-of-type .area")
        x, y, width = line["x"], line["y"] + 20, line["width"]
        self.browser.drag((x, y), (x + width / 10, y))
        self.assertEqual(self.hover(x + 0.3 * width, y), ["2.5 Mbit/s", "at 0.3 s"])
        self.click(".chart:first-of-type button")
        self.assertEqual(self.hover(x + 0.3 * width, y), ["5 Mbit/s", "at 3 s"])

    def test_one_node_with_nothing_to_do(self):
        world = runs.scenario([site("only", 5, 5)])
        empty = {"throughput": [], "traffic": []}
        self.show(world, runs.result(world, each=0, duration_s=0, convergence_s=0, timeline=empty))
        self.assertEqual(
            self.each("#timeline .note"), ["Nothing went on air.", "No messages were sent."]
        )
        self.assertIn("Off air", self.find("only"))

    def test_users_text_stays_text(self):
        names = ["</script><b>", "<!--<script>", "a\u2028b", "__proto__", "constructor", "&lt;'\""]
        world = runs.scenario(
            [site(name, 100 * i, 0) for i, name in enumerate(names)],
            users=[site(name, 100 * i, 50) for i, name in enumerate(names)],
        )
        events = [{"at_s": 1, "event": "pause", "subject": n, "recovery_s": 0} for n in names]
        result = runs.result(world, [link(name, name, 0) for name in names], events=events)
        title = "</title><b>&amp;" + "long" * 50
        self.show(world, result, title, width=360)
        self.assertEqual(self.each("h1"), [title])
        self.assertEqual(self.each("#events td:nth-child(3)"), names)
        for name in names:
            lines = self.find(name)
            self.assertEqual(lines[0], f"Station {name}")
            self.assertEqual(lines[-1], f"Channel 0 to {name}: level 3, 2.5 Mbit/s")
        self.assertEqual(self.each("b"), [])


class Map(PageTest):
    def test_links_have_their_channels_colours_in_both_schemes(self):
        self.show(*runs.village())
        self.assertIn(BLUE, self.colours(100, 100))
        self.assertIn(ORANGE, self.colours(900, -100))
        self.assertEqual(self.each(".channels button"), ["0", "1", "5"])
        self.browser.set_scheme("dark")
        self.assertIn([31, 127, 196], self.colours(100, 100))

    def test_layers(self):
        self.show(*runs.village())
        self.assertFalse(self.colours(500, 0))
        self.click("[name=control]")
        self.assertTrue(self.colours(500, 0))
        self.assertTrue(self.colours(500, 100))
        self.click("[name=unserved]")
        self.assertFalse(self.colours(500, 100))
        self.click(".channels button")
        self.assertTrue(self.colours(100, 100))
        self.assertFalse(self.colours(900, -100))
        self.click(".channels button")
        self.assertTrue(self.colours(900, -100))

    def test_pan_zoom_and_fit(self):
        self.show(*runs.village())
        (x, y), scale = self.spot(200, 200), self.px_per_m()
        self.assertEqual(self.hover(x, y)[0], "User ann")
        self.browser.drag((x, y), (x + 90, y + 40))
        self.assertEqual(self.hover(x, y), [])
        self.browser.mouse("mouseWheel", x + 90, y + 40, deltaX=0, deltaY=-200)
        self.assertEqual(self.hover(x + 90, y + 40)[0], "User ann")
        self.assertAlmostEqual(self.px_per_m() / scale, 2, places=2)
        self.browser.press("-")
        self.assertAlmostEqual(self.px_per_m() / scale, 1, places=2)
        self.click("[title^=Fit]")
        self.assertEqual(self.hover(*self.spot(300, -150))[2:], ["Channel 5", "Power 2 W"])

    def test_two_fingers_zoom(self):
        self.show(*runs.village())
        self.click(".map")
        (x, y), scale = self.spot(500, 0), self.px_per_m()
        for kind, gaps in ("Start", [-50, 50]), ("Move", [-50, 250]), ("End", []):
            fingers = [{"id": i, "x": x + gap, "y": y} for i, gap in enumerate(gaps)]
            self.browser.call("Input.dispatchTouchEvent", type=f"touch{kind}", touchPoints=fingers)
            self.browser.settle()
        self.assertAlmostEqual(self.px_per_m() / scale, 3, places=2)

    def test_the_map_shows_the_end_of_the_run(self):
        world = runs.scenario(
            [site(name, 0, 0) for name in "abcd"],
            users=[site("ann", 1, 1), site("bob", 2, 2)],
            primary_users=[site("tv", 3, 3, channel=2)],
            primary_stations=[site("mast", 4, 4, channel=1, power_w=1)],
        )
        changes = [
            *[("kill", "a"), ("resume", "a"), ("leave", "b"), ("kill", "c"), ("restart", "c")],
            *[("pause", "d"), ("remove_user", "bob"), ("remove_primary_station", "mast")],
            ("add_user", site("new", 7, 8)),
            ("move_primary_user", site("tv", 30, 40)),
        ]
        world["events"] = [{"at_s": i, key: value} for i, (key, value) in enumerate(changes)]
        world["events"].append({"at_s": 11, "kill": "c"})  # after the run's end
        self.show(world, runs.result(world))
        headings = ["Station a (killed)", "Station b (left)", "Station c", "Station d (paused)"]
        self.assertEqual([self.find(name)[0] for name in "abcd"], headings)
        self.assertEqual(self.find("tv"), ["Primary user tv", "x 30 m, y 40 m", "Channel 2"])
        self.assertEqual(self.find("new"), ["User new", "x 7 m, y 8 m", "Not served"])
        self.assertEqual(self.find("bob") + self.find("mast"), [])

    def test_a_city_with_many_channels(self):
        self.show(*runs.city(side=64, channels=32))
        self.assertEqual(
            self.each(".symbols span"),
            ["Users not served: 16,384", "Users served: 16,384", "Stations: 4,096"],
        )
        looks = self.each(
            ".channels path", "(s => s.stroke + s.strokeDasharray)(getComputedStyle(e))"
        )
        self.assertEqual(len(set(looks)), 32)
        self.assertIn("Serves 4 users, 10 Mbit/s", self.find("b4095"))
