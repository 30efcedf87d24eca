"""cellweave convert"""

import csv
import json

from programs import SOURCE, ProgramTest

EXAMPLES = SOURCE / "examples"


class Convert(ProgramTest):
    def play(self, scenario, *options):
        return self.cellweave_json("run", scenario, "--backend", "sim", "--out", "run", *options)

    def play_import(self, source, *options):
        self.cellweave("import", source, "--out", "s.json", *options)
        return self.play("s.json")

    def convert(self, to, *options):
        self.cellweave("convert", "run", "--to", to, "--out", "out", *options)
        text = (self.folder / "out").read_text("utf-8")
        return list(csv.DictReader(text.splitlines())) if to == "csv" else json.loads(text)

    def test_geojson_returns_to_the_degrees_that_came_in(self):
        places = {"near": [179.9, 78.2], "north": [179.9, 79.9], "east": [-170.5, 78.1]}
        rows = "".join(f"{name},{lon},{lat}\n" for name, (lon, lat) in places.items())
        result = self.play_import(self.write("in.csv", "id,lon,lat\n" + rows))
        features = self.convert("geojson")["features"]
        at = {f["properties"].get("id"): f["geometry"]["coordinates"] for f in features}
        for name, degrees in places.items():
            for found, given in zip(at[name], degrees):
                self.assertAlmostEqual(found, given, delta=1e-6)
        lines = [f for f in features if f["properties"]["kind"] == "cell_link"]
        self.assertEqual(len(lines), len(result["cells"]["links"]))
        for line, link in zip(lines, result["cells"]["links"]):
            self.assertEqual(
                line["geometry"]["coordinates"], [at[link["station"]], at[link["user"]]]
            )
            self.assertEqual(line["properties"]["channel"], link["channel"])

    def test_every_format_imports_again(self):
        result = self.play_import(EXAMPLES / "import/meshviewer.json")
        before = json.loads((self.folder / "s.json").read_text())
        for to in ("geojson", "csv", "netjson"):
            converted = self.convert(to)
            users = () if to == "netjson" else ("--users", "out")
            self.cellweave("import", "out", "--out", "again.json", *users)
            after = json.loads((self.folder / "again.json").read_text())
            shift_m = after["nodes"][0]["x_m"] - before["nodes"][0]["x_m"]  # of the origin
            for key in ("nodes", "users") if users else ("nodes",):
                self.assertEqual([e["id"] for e in after[key]], [e["id"] for e in before[key]])
                for old, new in zip(before[key], after[key]):
                    self.assertAlmostEqual(old["x_m"] + shift_m, new["x_m"], delta=0.05)
        self.assertEqual(after["links"], [{**link, "delay_ms": 5} for link in before["links"]])
        link = converted["links"][0]
        self.assertAlmostEqual(link["cost"], (1 - before["links"][0]["loss"]) ** -2)
        served = [
            e for node in converted["nodes"] for e in node["properties"].get("cell_links", [])
        ]
        self.assertAlmostEqual(
            sum(e["rate_bps"] for e in served), result["cells"]["throughput_bps"], 3
        )

    def test_ids_stay_text_in_csv(self):
        ids = ["007", "=1+1", "@x", 'a,"b"', "</script>", "Café"]
        nodes = [{"id": name, "x_m": 100 * i, "y_m": 0} for i, name in enumerate(ids)]
        self.play_import(self.write("in.json", {"nodes": nodes}))
        rows = self.convert("csv", "--only", "node")
        self.assertEqual([row["id"] for row in rows], ["007", "'=1+1", "'@x", *ids[3:]])
        self.assertIn('"007"', (self.folder / "out").read_text("utf-8"))

    def test_the_map_is_that_of_the_end_of_the_run(self):
        self.cellweave("import", EXAMPLES / "import/sites-metres.csv", "--out", "s.json")
        events = "events=[{at_s: 1, kill: Post}, {at_s: 1, add_user: {id: new, x_m: 7, y_m: 8}}]"
        self.play("s.json", "--set", events)
        rows = {row["id"]: row for row in self.convert("csv")}
        self.assertEqual((rows["Post"]["status"], float(rows["new"]["x_m"])), ("stopped", 7))
        done = self.cellweave("convert", "run", "--out", "map.geojson")
        self.assertIn("no place on Earth", done.stderr)

    def test_relays_give_routes_and_tracks(self):
        relay = self.play_import(EXAMPLES / "import/sites.csv", "--roles", "relay", "--users", 2)
        routes = self.convert("csv", "--only", "route")
        self.assertEqual(
            [(row["source"], row["target"], float(row["share"])) for row in routes],
            [(route["node"], route["next"], route["share"]) for route in relay["relay"]["routes"]],
        )
        tracks = self.convert("geojson", "--only", "track")["features"]
        self.assertEqual([track["properties"]["id"] for track in tracks], ["m0", "m1"])

    def test_cover_relays_stand_where_they_drove(self):
        short = ("--set", "events=[]", "--set", "disaster.responders=6")
        relays = self.play(EXAMPLES / "cover-relays.yaml", *short)["cover"]["relays"]
        self.assertEqual(
            [(float(r["x_m"]), r["state"]) for r in self.convert("csv", "--only", "node")],
            [(relay["x_m"], relay["state"]) for relay in relays],
        )

    def test_clusters_give_heads_and_links(self):
        short = ("--set", "events=[]", "--set", "duration_s=9", "--set", "nodes.count=8")
        clusters = self.play(EXAMPLES / "clusters.yaml", *short)["cluster"]["clusters"]
        rows = self.convert("csv")
        heads = {member: cluster["head"] for cluster in clusters for member in cluster["members"]}
        self.assertEqual({row["id"]: row["head"] for row in rows if row["head"]}, heads)
        links = [(e["from"], e["to"], len(e["cells"])) for c in clusters for e in c["links"]]
        found = [(row["source"], row["target"], int(row["cells"])) for row in rows if row["cells"]]
        self.assertEqual(found, links)
        self.assertTrue(links)

    def test_a_refusal_names_the_cause_and_damages_nothing(self):
        self.play_import(EXAMPLES / "import/sites.csv")
        expected = self.convert("csv")
        self.cellweave("import", EXAMPLES / "import/meshviewer.json", "--out", "other.json")
        (self.folder / "run/report.html").write_text("<html>")
        for options, words in (
            (("run",), "holds no scenario"),
            (("nowhere",), "the folder that `cellweave run` wrote"),
            (("run", "--scenario", "other.json"), "which the scenario lacks"),
            (("run", "--to", "kml"), "--to netjson"),
            (("run", "--only", "mast"), "choose from node"),
            (("run", "--out", "run/result.json"), "would replace the input"),
        ):
            before = (self.folder / "out").read_bytes()
            done = self.cellweave("convert", "--to", "csv", "--out", "out", *options, status=2)
            self.assertIn(words, done.stderr)
            self.assertEqual((self.folder / "out").read_bytes(), before)
        self.assertEqual(self.convert("csv", "--scenario", "s.json"), expected)
