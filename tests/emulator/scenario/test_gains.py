"""Format 2, listed gains, powers in dBm, and what every role makes of the world."""

import math

from programs import ProgramTest

SPECTRUM = {
    "channels": 3,
    "channel_width_hz": 1e6,
    "power_levels": 3,
    "max_power_w": 1,
    "noise_w": 5e-12,
    "path_loss_exponent": 3.5,
    "receive_threshold_w": 1e-10,
    "interference_threshold_w": 1e-11,
}
MEASURED = {
    "spectrum": SPECTRUM,
    "propagation": {"model": "measured"},
    "nodes": [{"id": "b1"}, {"id": "b2"}],
    "users": [{"id": "u1"}, {"id": "=u2"}],
}
GAINS = [{"a": "b1", "b": "u1", "loss_db": 71.5}, {"a": "=u2", "b": "b2", "loss_db": 80}]
CELLS = {
    "spectrum": SPECTRUM,
    "nodes": {"generate": "grid", "count": 4, "spacing_m": 700},
    "users": {"generate": "uniform", "count": 24},
    "primary_stations": {"generate": "uniform", "count": 2, "power_w": 1},
    "primary_users": {"generate": "uniform", "count": 2},
}
RELAYS = {
    "nodes": [
        {"generate": "grid", "count": 6, "spacing_m": 400, "roles": ["relay"]},
        {"id": "g", "x_m": 0, "y_m": 0, "roles": ["gateway"]},
    ],
    "users": {"generate": "uniform", "count": 6},
    "duration_s": 3,
}
CLUSTERS = {
    "nodes": {"generate": "grid", "count": 4, "spacing_m": 70, "roles": ["cluster"]},
    "duration_s": 10,
}
UMA = {"model": "3gpp-uma", "frequency_hz": 7e8, "shadowing_db": 6}


class World(ProgramTest):
    def written(self, scenario, *more):
        return self.cellweave_json("check", self.write("s.json", scenario), *more)

    def refusal(self, scenario, *more):
        return self.cellweave("check", self.write("s.json", scenario), *more, status=2).stderr

    def result(self, scenario, backend="sim"):
        path = self.write("s.json", scenario)
        return self.cellweave_json("run", path, "--backend", backend, "--out", "out")

    def test_format_2_differs_in_defaults_and_is_written_back(self):
        self.assertNotIn("air", self.written(CELLS)["spectrum"])
        self.assertEqual(self.written({**CELLS, "format": 2})["spectrum"]["air"], "scheduled")
        full = self.written({**CELLS, "format": 2}, "--set", "spectrum.air=exclusive")
        self.assertEqual((full["format"], full["spectrum"]["air"]), (2, "exclusive"))
        self.assertEqual(self.written(full), full)
        self.assertIn("must be 1 or 2", self.refusal({**CELLS, "format": 3, "later": 1}))

    def test_a_file_of_gains_is_read_however_it_was_saved(self):
        texts = [
            "a,b,loss_db\nb1,u1,71.5\n'=u2,b2,80",
            "b1,u1,71.5\r\n\r\n=u2,b2,80\r\n",
            "Second floor;;\n\nLoss (dB);Note;A;B\n71,5;wall;b1;u1\n;;;\n80;;=u2;b2\n",
            '# measured\n"a"\t"b"\t"loss_db"\nb1\tu1\t71.5\n=u2\tb2\t8e1\n'.encode("utf-16"),
        ]
        for text in texts:
            self.write("g.csv", text)
            self.assertEqual(self.written({**MEASURED, "gains": "g.csv"})["gains"], GAINS)

    def test_a_bad_gain_is_refused_with_its_line(self):
        for row, words in [
            ("u1,b1,70", "given twice, first on line 2"),
            ("b1,u3,70", "no node, user or primary 'u3'"),
            ("b1,b1,70", "to itself"),
            ("b2,u1,nan", "nan"),
            ("b2,u1,1e999", "1e999"),
            ("b2,u1,2000", "-100 to 1000"),
            ("b2,u1,70,5", "beyond the last column"),
        ]:
            self.write("g.csv", f"a,b,loss_db\nb1,u1,71\n{row}\n")
            message = self.refusal({**MEASURED, "gains": "g.csv"})
            self.assertIn("g.csv:3", message)
            self.assertIn(words, message)
        twice = [*GAINS, {"a": "u1", "b": "b1", "loss_db": 1}]
        self.assertIn("gains[2]: the gain between", self.refusal({**MEASURED, "gains": twice}))
        shared = {**MEASURED, "gains": GAINS, "primary_users": [{"id": "u1", "channel": 0}]}
        self.assertIn("'u1' is also among the users", self.refusal(shared))

    def test_positions_are_estimated_only_under_measured_gains(self):
        full = self.written({**MEASURED, "gains": GAINS})
        b1, b2, u1 = ((p["x_m"], p["y_m"]) for p in (*full["nodes"], full["users"][0]))
        self.assertTrue(full["positions_estimated"])
        self.assertLess(math.dist(b1, u1), math.dist(b2, u1))
        self.assertEqual(self.written(full), full)
        self.assertIn("x_m: is missing", self.refusal({**MEASURED, "propagation": UMA}))

    def test_a_power_may_be_in_dbm(self):
        spectrum = self.written(CELLS, "--set", "spectrum.max_power_dbm=20")["spectrum"]
        self.assertEqual(spectrum["max_power_w"], 0.1)
        both = {**CELLS, "spectrum": {**SPECTRUM, "noise_dbm": -90}}
        self.assertIn("noise_dbm: contradicts noise_w", self.refusal(both))
        del both["spectrum"]["noise_w"]
        for setting, noise_w in [
            ("noise_w=1e-9", 1e-9),
            ("noise_w=-70dBm", 1e-10),
            ("channels=3", 1e-12),
        ]:
            self.assertEqual(
                self.written(both, "--set", f"spectrum.{setting}")["spectrum"]["noise_w"], noise_w
            )
        self.assertIn("dBm from -270 to 120", self.refusal(both, "--set", "spectrum.noise_dbm=200"))

    def test_written_gains_give_every_role_the_same_results(self):
        for scenario in (CELLS, RELAYS, CLUSTERS):
            modelled = self.written({**scenario, "propagation": UMA}, "--gains", "g.csv")
            result = self.result(modelled)
            measured = {**modelled, "propagation": {"model": "measured"}, "gains": "g.csv"}
            self.assertEqual(self.result(measured), result)
            self.assertNotEqual(
                self.result({**modelled, "propagation": {**UMA, "shadowing_db": 0}}), result
            )

    def test_cells_that_gossip_gains_plan_as_those_that_gossip_places(self):
        plain, measuring = self.result(CELLS), self.result({**CELLS, "gains": []})
        self.assertEqual(measuring["cells"]["links"], plain["cells"]["links"])
        self.assertNotEqual(measuring["traffic"]["bytes"], plain["traffic"]["bytes"])

    def test_daemons_keep_clear_of_each_other_by_gains(self):
        result = self.result({**CELLS, "propagation": UMA}, "process")
        self.assertTrue(result["converged"] and result["cells"]["links"])
        self.assertEqual(result["safety"]["clashes"], 0)

    def test_keys_that_no_role_heeds_get_a_warning(self):
        def warnings(scenario, *settings):
            more = [word for setting in settings for word in ("--set", setting)]
            return self.cellweave("check", self.write("s.json", scenario), *more).stderr

        settings = ["nodes.max_power_w=2", "users.demand_bps=1e6", "sensing.reporting=0"]
        self.assertEqual(warnings(CELLS, *settings).count("has no effect"), 3)
        self.assertNotIn("has no effect", warnings(CELLS, "format=2", *settings))
        self.assertIn("by distance, whatever the gains", warnings({**CLUSTERS, "propagation": UMA}))
