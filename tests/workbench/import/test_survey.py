"""cellweave import of site surveys, and --air"""

import itertools
import json
import math
import random
import statistics

from programs import SOURCE, ProgramTest

EXAMPLES = SOURCE / "examples/import"
STATIONS = ["02:00:00:00:00:db", "Café Guest", "AP3"]
SPOTS = {"p1": (0, 0), "p2": (9.5, 0), "p3": (20, 1), "p4": (31, 2)}
SIGNALS = [[-40, -71, None], [-55, -48.5, None], [None, -60, -66], [None, None, -39]]
HEARD = {
    (station, spot): dbm
    for spot, row in zip(SPOTS, SIGNALS)
    for station, dbm in zip(STATIONS, row)
    if dbm
}


def table(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def wide(silent="", cell="{}"):
    rows = [
        [spot, *at, *(cell.format(dbm) if dbm else silent for dbm in row)]
        for (spot, at), row in zip(SPOTS.items(), SIGNALS)
    ]
    return [["spot", "x_m", "y_m", *STATIONS], *rows]


def signals(scenario, power_dbm=20):
    users = {user["id"] for user in scenario["users"]}
    return {
        (g["a"], g["b"]): power_dbm - g["loss_db"] for g in scenario["gains"] if g["b"] in users
    }


def ids(entries):
    return [entry["id"] for entry in entries]


class Survey(ProgramTest):
    def load(self, source, *options):
        """The scenario. The summary is kept, and its notes as one text."""
        source = table(source) if isinstance(source, list) else source
        path = source if hasattr(source, "exists") else self.write("in.csv", source)
        self.summary = self.cellweave_json("import", path, "--out", "s.json", *options)["import"]
        self.notes = "\n".join(self.summary["notes"])
        return json.loads((self.folder / "s.json").read_text("utf-8"))

    def test_stations_become_nodes_and_spots_users_on_wifi(self):
        scenario = self.load(wide())
        self.assertEqual((scenario["format"], scenario["spectrum"]["air"]), (2, "wifi"))
        self.assertEqual(scenario["propagation"], {"model": "measured"})
        self.assertEqual(ids(scenario["nodes"]), STATIONS)
        self.assertEqual({u["id"]: (u["x_m"], u["y_m"]) for u in scenario["users"]}, SPOTS)
        self.assertEqual(signals(scenario), HEARD)
        self.assertRegex(self.notes, "between stations are estimated(.|\n)*sent at 20 dBm")

    def test_every_spelling_of_not_heard_is_taken_and_named(self):
        clean = self.load(wide())
        for silent in "NA", "N/A", "NaN", "-", "none", "#N/A", 0, 100, -100, -105, -110, -200:
            with self.subTest(silent):
                self.assertEqual(self.load(wide(silent)), clean)
                self.assertIn(f'"not heard": {silent} ', self.notes)

    def test_a_weak_reading_is_no_floor_and_the_option_decides(self):
        rows = wide()
        rows[1][-1], rows[2][-1] = -101, -104
        self.assertEqual(len(signals(self.load(rows))), len(HEARD) + 2)
        self.assertEqual(len(signals(self.load(rows, "--not-heard", -70))), len(HEARD) - 1)
        self.assertEqual(len(signals(self.load(wide(-105), "--not-heard", "none"))), 12)

    def test_files_as_people_save_them_give_the_same_scenario(self):
        clean, rows = self.load(wide()), wide("n/a")
        for content in (
            table(wide(cell="{} dBm")).replace("-", "\N{MINUS SIGN}"),
            table(rows, ";").replace(".5", ",5").encode("cp1252"),
            table(rows, "\t").encode("utf-16"),
            [["Floor 2, March"], ["# walked at noon"], [], *rows[:3], [], rows[0], *rows[3:]],
            [rows[0], ["", "m", "m"], *rows[1:], ["Exported on 3 March"]],
            [rows[0], ["", "m", "m", "dBm", "dBm", "dBm"], *rows[1:]],
            [rows[0][:3] + [f"{name} (dBm)" for name in STATIONS], *rows[1:]],
            [rows[0] + ["noise", "Floor", "note"], *(row + [-92, -1, "ok"] for row in rows[1:])],
        ):
            self.assertEqual(self.load(content), clean, content)

    def test_the_layouts_of_public_data_sets(self):
        cells = [[dbm or 100 for dbm in row] + [100] for row in SIGNALS]
        for stem, columns, east in (
            ("WAP00", "LONGITUDE LATITUDE FLOOR BUILDINGID SPACEID USERID TIMESTAMP", -7541),
            ("MAC", "ECoord NCoord FloorID BuildingID SceneID PhoneID SampleTimes", -60),
        ):
            rest = [[east + x, 4864920 + y, 2, 0, 100, 0, 1371713733] for x, y in SPOTS.values()]
            header = [f"{stem}{i}" for i in range(4)] + columns.split()
            scenario = self.load([header, *(a + b for a, b in zip(cells, rest))])
            self.assertEqual(ids(scenario["nodes"]), header[:3])
            self.assertEqual([u["x_m"] for u in scenario["users"]], [row[0] for row in rest])
            left_out = self.summary["left_out"]["nodes"]
            self.assertEqual(left_out, [{"id": header[3], "reason": "never_heard"}])

    def test_positions_may_be_degrees_or_missing(self):
        scenario = self.load("lat,lon,AP1,AP2\n40.7,-74,-50,-60\n40.701,-74,-60,-50\n,,-70,-70\n")
        a, b, c = scenario["users"]
        self.assertAlmostEqual(b["y_m"] - a["y_m"], 111, delta=0.5)
        self.assertEqual((list(c), ids(scenario["nodes"])), (["id"], ["AP1", "AP2"]))
        bare = self.load([[row[0], *row[3:]] for row in wide()])
        self.assertEqual(bare["gains"], self.load(wide())["gains"])
        self.assertNotIn("x_m", bare["nodes"][0])

    def test_a_long_file_gives_the_median_of_each_spots_readings(self):
        rows = [
            [spot, *SPOTS[spot], "office", station.upper() if offset else station, dbm + offset]
            if station == STATIONS[0]
            else [spot, *SPOTS[spot], "office", station, dbm + offset]
            for offset in (0, 9, -2)
            for (station, spot), dbm in HEARD.items()
        ]
        rows = [["Point", "x", "y", "SSID", "BSSID", "RSSI (dBm)"], *rows]
        rows += [["p1", 0, 0, "office", "AP3", "NA"]]
        clean = self.load(wide())
        self.assertEqual(self.load(rows), clean)
        self.assertEqual(self.load([row[:1] + row[3:] for row in rows])["gains"], clean["gains"])
        unnamed = self.load([row[1:] for row in rows])
        self.assertEqual([*signals(unnamed).values()], [*HEARD.values()])

    def test_floors_part_spots_and_no_spot_takes_a_stations_id(self):
        scenario = self.load("spot,floor,ap,rssi\n1,0,1,-50\n1,1,1,-70\n2,1,7,-60\n")
        self.assertEqual(len({*ids(scenario["users"]), *ids(scenario["nodes"])}), 5)

    def test_options_pick_stations_spots_and_the_spectrum(self):
        scan = "bssid,ssid,channel,signal\na,ours,1,-50\nb,ours,36,-60\nc,theirs,6,-70\n"
        self.assertEqual(ids(self.load(scan)["nodes"]), ["a", "b", "c"])
        self.assertIn("several bands", self.notes)
        self.assertEqual(ids(self.load(scan, "--band", 2.4, "--only", "OUR*")["nodes"]), ["a"])
        self.assertEqual(ids(self.load(scan, "--ignore", "a,theirs")["nodes"]), ["b"])
        scenario = self.load(wide(), "--power", "1W", "--channels", 8, "--steering", "--users", 2)
        spectrum, users = scenario["spectrum"], ids(scenario["users"])
        self.assertEqual([spectrum[k] for k in ("max_power_w", "channels", "steering")], [1, 8, 1])
        self.assertEqual(len(users), 2)
        self.assertEqual(signals(scenario, 30), {k: v for k, v in HEARD.items() if k[1] in users})

    def test_estimates_come_near_a_known_building(self):
        draw = random.Random(1)
        places = {f"AP{i}": (10 + 20 * (i % 4), 10 + 20 * (i // 4)) for i in range(12)}
        spots = [(draw.uniform(0, 80), draw.uniform(0, 60)) for _ in range(250)]

        def loss_db(a, b):
            return 46 + 35 * math.log10(max(math.dist(a, b), 1))

        def reading(a, b):
            dbm = round(20 - loss_db(a, b) + draw.gauss(0, 4))
            return dbm if dbm > -95 and draw.random() > 0.1 else ""

        rows = [[*at, *(reading(at, station) for station in places.values())] for at in spots]
        scenario = self.load([["x_m", "y_m", *places], *rows])
        off_m = [math.dist(places[n["id"]], (n["x_m"], n["y_m"])) for n in scenario["nodes"]]
        self.assertLess(statistics.mean(off_m), 2.5)
        gains = {(g["a"], g["b"]): g["loss_db"] for g in scenario["gains"]}
        errors_db = [
            gains[a, b] - loss_db(places[a], places[b])
            for a, b in itertools.combinations(places, 2)
            if loss_db(places[a], places[b]) < 108
        ]
        self.assertLess(abs(statistics.mean(errors_db)), 1)
        self.assertLess(statistics.stdev(errors_db), 2.5)

    def test_a_station_that_is_only_heard_faintly_is_near_nobody(self):
        gains = self.load("AP1,AP2\n-30,-90\n-32,\n")["gains"]
        self.assertEqual(gains[0], {"a": "AP1", "b": "AP2", "loss_db": 110})

    def test_a_list_of_sites_with_powers_stays_one(self):
        for content in (
            "id,lat,lon,rssi,noise_dbm\na,40.7,-74,-60,-95\nb,40.8,-74,-70,-96\n",
            "name,x_m,y_m,rx_sensitivity,min_signal\na,-50,-20,-90,-80\nb,-90,-70,-90,-82\n",
            "station,x_m,y_m,rssi\na,0,0,-60\na,0,0,-62\nb,90,0,-70\n",
        ):
            self.assertEqual((self.load(content)["format"], self.summary["nodes"]), (1, 2))
        self.assertEqual(ids(self.load(wide(), "--as", "sites")["nodes"]), ["b0", "b1", "b2", "b3"])
        lone = "x_m,y_m,attic\n0,0,-50\n90,0,-70\n"
        self.assertEqual(ids(self.load(lone, "--as", "survey")["nodes"]), ["attic"])

    def test_a_refusal_names_the_cause(self):
        good = table(wide())
        crowd = table([[f"AP{i}" for i in range(4097)], [-60] * 4097])
        for content, options, words in (
            (good.replace("-55", "-5S"), (), "in.csv:3: cell 4 is '-5S', not a signal in dBm"),
            ("AP1,AP2\n67,45\n", (), "cell 1 is '67', not a signal in dBm"),
            ("AP1,AP2\n-67,5,-45,5\n", (), "the row has 4 cells"),
            ("AP1,AP2\n100,NA\n", (), "no station is heard"),
            ("-67,-45\n-60,-50\n", (), "a survey needs a header"),
            ("bssid,rssi\na,-50\na,-60\n", (), "no column tells the spots apart"),
            (good + "Average,1,1,-50,-50,-50\n", (), "looks like a summary"),
            (crowd, (), "limit of 4096"),
            (good, ("--power", 20), "with its unit"),
            (good, ("--band", 5), "no column of frequencies"),
            (good, ("--reach", 50), "--reach does not apply"),
            (good, ("--air", "lte"), "exclusive, scheduled or wifi"),
            (good, ("--air", "scheduled", "--steering"), "--steering is for Wi-Fi"),
            ("x_m,y_m\n0,0\n", ("--power", "1W"), "--power does not apply"),
            ("x_m,y_m\n0,0\n", ("--as", "survey"), "not a survey"),
        ):
            self.write("in.csv", content)
            done = self.cellweave("import", "in.csv", "--out", "s.json", *options, status=2)
            self.assertIn(words, done.stderr)
            self.assertFalse((self.folder / "s.json").exists())

    def test_every_kind_of_file_serves_its_users_on_every_air(self):
        files = "survey.csv", "sites.csv", "meshviewer.json", "netjson.json"
        for name, air in itertools.product(files, ("wifi", "scheduled", "exclusive")):
            with self.subTest(f"{name} on {air} air"):
                scenario = self.load(EXAMPLES / name, "--air", air, "--users", 30)
                self.assertEqual((scenario["format"], scenario["spectrum"]["air"]), (2, air))
                result = self.cellweave_json("run", "s.json", "--backend", "sim")
                self.assertTrue(result["converged"])
                rates = [link["rate_bps"] for link in result["cells"]["links"]]
                self.assertEqual(sum(rate > 0 for rate in rates), 30)

    def test_only_format_1_comes_with_a_hint(self):
        for options, version in ((), 1), (("--air", "exclusive"), 2):
            done = self.cellweave("import", EXAMPLES / "sites.csv", "--out", "s.json", *options)
            self.assertEqual(json.loads((self.folder / "s.json").read_bytes())["format"], version)
            self.assertEqual("hint:" in done.stderr, version == 1)
