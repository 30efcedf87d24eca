"""cellweave import"""

import csv
import itertools
import json
import math
import statistics

from programs import SOURCE, ProgramTest

EXAMPLES = SOURCE / "examples/import"
SITES = list(csv.reader((EXAMPLES / "sites.csv").read_text("utf-8").splitlines()))


def place(entry):
    return entry["x_m"], entry["y_m"]


def great_circle_m(a, b):
    (lat_a, lon_a), (lat_b, lon_b) = ([math.radians(float(x)) for x in at] for at in (a, b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_a - lon_b) / 2) ** 2
    return 2 * 6371008.8 * math.asin(math.sqrt(math.sin((lat_a - lat_b) / 2) ** 2 + across))


def mesh(places, links):
    """A graph in metres, with nodes a, b, c and so on."""
    nodes = [{"id": chr(97 + i), "x_m": x, "y_m": y} for i, (x, y) in enumerate(places)]
    return {"nodes": nodes, "links": [{"source": a, "target": b, **more} for a, b, more in links]}


class Import(ProgramTest):
    def load(self, source, *options):
        """The scenario and the summary."""
        path = source if hasattr(source, "exists") else self.write("in.txt", source)
        summary = self.cellweave_json("import", path, "--out", "s.json", *options)["import"]
        return json.loads((self.folder / "s.json").read_text("utf-8")), summary

    def play(self, *options):
        result = self.cellweave_json("run", "s.json", "--backend", "sim", *options)
        self.assertTrue(result["converged"])
        self.assertEqual(set(result["safety"].values()), {0})
        return result

    def reasons(self, summary, kind="nodes"):
        return {e.get("id") or e["a"] + e["b"]: e["reason"] for e in summary["left_out"][kind]}

    def test_every_example_runs_without_a_clash(self):
        formats = set()
        for path in sorted(set(EXAMPLES.iterdir()) - {EXAMPLES / "survey.csv"}):
            with self.subTest(path.name):
                scenario, summary = self.load(path, "--users", 20)
                formats.add(summary["source_format"])
                self.assertEqual(len(scenario["users"]), 20)
                self.assertEqual(self.play()["cells"]["users_reachable"], 20)
        self.assertEqual(formats, {"csv", "geojson", "meshviewer", "meshnet-lab", "netjson"})

    def test_degrees_keep_their_distances_even_across_the_date_line(self):
        fiji = [SITES[0], ["a", -16.5, 179.999], ["b", -16.5, -179.999], ["c", -16.501, 180]]
        for rows in (SITES, fiji):
            nodes = self.load("\n".join(",".join(map(str, row)) for row in rows))[0]["nodes"]
            self.assertEqual([node["id"] for node in nodes], [row[0] for row in rows[1:]])
            for (a, row_a), (b, row_b) in itertools.combinations(zip(nodes, rows[1:]), 2):
                ratio = math.dist(place(a), place(b)) / great_circle_m(row_a[1:], row_b[1:])
                self.assertAlmostEqual(ratio, 1, delta=0.006)

    def test_files_as_people_save_them_give_the_same_scenario(self):
        clean = self.load(EXAMPLES / "sites.csv")[0]
        plain = "\n".join(",".join(row) for row in SITES)
        german = "Masten 2024\r\n\r\nLNG;Name;Latitude\r\n" + "\r\n;;\r\n".join(
            f"{lon};{name};{lat}".replace(".", ",") for name, lat, lon in SITES[1:]
        )
        geojson = (EXAMPLES / "sites.geojson").read_text("utf-8")
        for content in (
            plain.encode("utf-8-sig"),
            plain.replace(",", "\t").encode("utf-16"),
            german.encode("cp1252"),
            "[draft]\n" + plain,
            plain.replace("\n", "\n,°,°\n", 1),
            geojson.encode("utf-16"),
            geojson.replace("geometry", "Geometry").replace("\n", "\r\n").encode("cp1252"),
        ):
            self.assertEqual(self.load(content)[0], clean)

    def test_it_says_what_it_left_out_and_why(self):
        path = EXAMPLES / "meshviewer.json"
        scenario, summary = self.load(path)
        self.assertEqual(len(scenario["nodes"]), 12)
        expected = {"000c": "offline", "000d": "no_position", "000e": "far_off"}
        self.assertEqual(self.reasons(summary), expected)
        self.assertEqual(self.reasons(summary, "links"), {"0003000d": "end_left_out"})
        printed = self.cellweave("import", path, "--out", "s.json").stdout
        self.assertRegex(printed, r"offline \(000c\)\n.*no position \(000d\)\n.*far off.*000e")
        self.assertEqual(self.load(path, "--radius", 1e6)[1]["nodes"], 13)
        self.assertEqual(self.load(path, "--layout")[1]["nodes"], 14)

    def test_quality_becomes_loss(self):
        for metric, link, loss in (
            (None, {"source_tq": 0.9, "target_tq": 0.4}, 0.4),
            (None, {"source_tq": 204, "target_tq": 204}, 0.2),
            (None, {"loss_pc": 5}, 0.05),
            ("ETX", {"cost": 4}, 0.5),
            ("etx", {"cost": 1600}, 0.2),
            ("ETX", {"cost": 4, "properties": {"link_quality": 0.9}}, 0.1),
            ("TQ", {"cost": 1.25}, 0.2),
            ("TQ", {"cost": 204}, 0.2),
            ("airtime", {"cost": 4}, None),
        ):
            graph = {"metric": metric, **mesh([(0, 0), (50, 0)], [("a", "b", link)])}
            self.assertEqual(self.load(graph)[0]["links"][0].get("loss"), loss, link)

    def test_only_the_best_working_link_of_a_pair_stays(self):
        ends = ["ab", "ba", "ac", "bc", "cc", "cz"]
        links = [(*end, {"source_tq": q}) for end, q in zip(ends, (0.5, 0.9, 0, 0.1, 1, 1))]
        graph = {"type": "NetworkGraph", **mesh([(0, 0), (50, 0), (900, 0)], links)}
        scenario, summary = self.load(graph)
        self.assertEqual(scenario["links"], [{"a": "b", "b": "a", "loss": 0.1}])
        self.assertEqual(
            self.reasons(summary, "links"),
            {"ab": "parallel", "ac": "dead", "bc": "weak", "cc": "self_link", "cz": "unknown_end"},
        )

    def test_rivals_with_no_path_are_avoided_linked_or_kept(self):
        graph = mesh([(0, 0), (100, 0), (200, 0)], [("a", "b", {})])
        self.assertEqual(self.load(graph, "--users", 30)[1]["added_links"], [])
        self.assertEqual(self.play()["cells"]["users"], 30)
        users = ("--users", self.write("users.csv", "x_m,y_m\n150,0\n160,5\n"))
        for options in (users, ("--unlinked", "link")):
            self.assertEqual(self.load(graph, *options)[1]["added_links"], [{"a": "b", "b": "c"}])
            self.play()
        self.assertEqual(len(self.load(graph, *users, "--unlinked", "keep")[0]["links"]), 1)
        self.assertIn("cannot coordinate", self.cellweave("check", "s.json").stderr)
        self.assertEqual(self.reasons(self.load(graph, "--largest-part")[1]), {"c": "unconnected"})

    def test_a_layout_unfolds_a_grid_and_parts_its_islands(self):
        side = 27  # enough nodes for the pivots to matter
        pairs = [(i, i + side) for i in range(side * side - side)]
        pairs += [(i, i + 1) for i in range(side * side) if (i + 1) % side] + [("x", "y")]
        graph = {"links": [{"source": a, "target": b} for a, b in pairs]}
        at = {node["id"]: place(node) for node in self.load(graph, "--users", 0)[0]["nodes"]}
        lengths = [math.dist(at[str(a)], at[str(b)]) for a, b in pairs]
        self.assertLess(max(lengths), 1.5 * statistics.median(lengths))
        for a, b in ((0, side * side - 1), (side - 1, side * side - side)):
            self.assertGreater(math.dist(at[str(a)], at[str(b)]), 1.3 * side * 100)
        self.assertGreater(min(math.dist(at["x"], at[str(i)]) for i in range(side * side)), 500)

    def test_meshnet_lab_has_degrees_or_steps_in_x_and_y(self):
        for places, apart_m in (((51.3, 12.37), (51.301, 12.37)), 111), (((3, 3), (3, 4)), 100):
            nodes = [{"id": i, "x": x, "y": y} for i, (x, y) in enumerate(places)]
            a, b = self.load({"nodes": nodes, "links": []})[0]["nodes"]
            self.assertAlmostEqual(math.dist(place(a), place(b)), apart_m, delta=1)

    def test_the_radio_suits_the_spacing(self):
        for spacing in (20, 500, 20000):
            rows = [f"{i % 3 * spacing},{i // 3 * spacing}" for i in range(9)]
            radio = self.load("x_m,y_m\n" + "\n".join(rows))[0]["spectrum"]
            margin = radio["max_power_w"] / radio["receive_threshold_w"]
            self.assertAlmostEqual(margin ** (1 / radio["path_loss_exponent"]) / spacing, 1, 2)

    def test_users_share_the_map_of_the_nodes(self):
        name, lat, lon = SITES[3]
        points = [{"type": "Point", "coordinates": [float(lon), float(lat)]}, None]
        points += [{"type": "Point", "coordinates": [2, 2]}, {"type": "Polygon"}]
        geojson = {"features": [{"geometry": point} for point in points]}
        table = f"lng,lat\n{lon},{lat}\n0,0\n2,2\n"
        for users in (self.write("u.geojson", geojson), self.write("u.csv", table)):
            scenario, summary = self.load(EXAMPLES / "sites.csv", "--users", users)
            self.assertEqual([*map(place, scenario["users"])], [place(scenario["nodes"][2])])
            reasons = self.reasons(summary, "users")
            self.assertEqual((reasons["u1"], reasons["u2"]), ("no_position", "far_off"))

    def test_ids_stay_text_and_become_unique(self):
        long = "é" * 40
        rows = ["007,0,0", "007,0,0", "007,50,0", ",90,0", f"{long}1,0,50", f"{long}2,0,90"]
        scenario, summary = self.load("id,x_m,y_m\n" + "\n".join(rows))
        ids = [node["id"] for node in scenario["nodes"]]
        self.assertEqual(ids[:3], ["007", "007#3", "b3"])
        self.assertEqual(len(set(ids)), 5)
        self.assertEqual(self.reasons(summary), {"007": "repeated"})

    def test_a_whole_number_is_one_id_with_or_without_its_point(self):
        graph = {"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1.0, "target": 2.0}]}
        self.assertEqual(self.load(graph)[0]["links"], [{"a": "1", "b": "2"}])

    def test_relays_get_a_gateway_and_deliver(self):
        for name, gateway in (("meshviewer.json", "0005"), ("sites.csv", "Café")):
            nodes = self.load(EXAMPLES / name, "--roles", "relay", "--users", 4)[0]["nodes"]
            self.assertEqual([n["id"] for n in nodes if n["roles"] != ["relay"]], [gateway])
            relay = self.play("--set", "duration_s=15")["relay"]
            self.assertEqual(len({route["node"] for route in relay["routes"]}), 11)
            self.assertGreater(relay["packets"]["delivery_ratio"], 0.5)

    def test_a_refusal_names_the_cause_and_damages_nothing(self):
        good, point = "x_m,y_m\n0,0\n", '{"type": "Point", "coordinates": [5e5, 4e6]}'
        out = self.write("s.json", "precious")
        for content, options, words in (
            ("id,lat,lon\na,47,11\nb,97,11\n", (), "in.txt:3: cell 2 is '97', not a latitude"),
            ("a,b\n1,2\n", (), "no row names a position"),
            ("id,x_m,y_m\na,1,2\nTotal,1,2\n", (), "looks like a summary"),
            ("1," * 20000, (), "limit of 16384 columns"),
            ('// mine\n{"nodes": []}', (), "comments start with #"),
            ("lat,lon\n", (), "lists no nodes"),
            ('{"links": [\n{"source": 1}]}', (), 'in.txt:2: links[0]: has no "target"'),
            ('{"links": [{"source": 1, "target": 2, "tq": "x"}]}', (), "links[0].tq: must be"),
            ('{"nodes": [{"id": 1}', (), "not valid"),
            ('{"name": "x"}', (), "not NetJSON"),
            ('{"nodes": ' + "[" * 100000, (), "limit of 32"),
            (point, (), "WGS 84"),
            (good + "0,0\n" * 1100, (), "the limit is 1024"),
            (good, ("--users", EXAMPLES / "users.csv"), "in degrees but the nodes are in metres"),
            (good, ("--users", -3), "whole number"),
            (good, ("--roles", "cover"), "cell, relay"),
            (good, ("--users", "s.json"), "would replace the input"),
            (good, ("--out", "./in.txt"), "would replace the input"),
        ):
            path = self.write("in.txt", content)
            done = self.cellweave("import", "in.txt", "--out", out, *options, status=2)
            self.assertIn(words, done.stderr)
            self.assertEqual((out.read_text(), path.read_text()), ("precious", content))
        self.assertEqual(len(list(self.folder.iterdir())), 2)
