"""The report of real runs on shared air, against their results and against sums done by hand."""

import json
import math

from pages import PageTest
from programs import SOURCE
from runs import site

NOISE_W = 1e-13
SPECTRUM = dict(
    channels=1,
    channel_width_hz=1e6,
    power_levels=1,
    max_power_w=1,
    noise_w=NOISE_W,
    path_loss_exponent=4,
    receive_threshold_w=2e-11,
)


def two_cells(air, **spectrum):
    """They have no choice of channel or power, and do not sense each other."""
    if air == "wifi":
        spectrum["carrier_sense_w"] = 1e-9
    return {
        "format": 2,
        "spectrum": {**SPECTRUM, "air": air, **spectrum},
        "nodes": [site("west", 0, 0), site("east", 1000, 0)],
        "users": [site("ann", 200, 200), site("bob", 900, -200)],
    }


def received_w(x_m, y_m):
    """From west and from east."""
    return [math.hypot(x_m - own_m, y_m) ** -4 for own_m in (0, 1000)]


def sinr_at(x_m, y_m):
    interference_w, signal_w = sorted(received_w(x_m, y_m))
    return signal_w / (interference_w + NOISE_W)


def db(ratio):
    return 10 * math.log10(ratio)


def number(text):
    """The first one in a text, with its unit's prefix applied."""
    words = text.replace("−", "-").replace(",", "").split()
    at = next(i for i, word in enumerate(words) if word[-1].isdigit())
    return float(words[at]) * {"kbit/s": 1e3, "Mbit/s": 1e6}.get("".join(words[at + 1 :][:1]), 1)


class SharedAir(PageTest):
    def play(self, scenario, *options, **window):
        if isinstance(scenario, dict):
            scenario = self.write("scenario.json", json.dumps(scenario))
        result = self.cellweave_json("run", scenario, "--backend=sim", "--out=out", *options)
        self.open(self.folder / "out/report.html", **window)
        return result

    def rows(self, section):
        """Those of its last table, by their first cell."""
        self.each(f"#{section} .scroll > button", "e.click()")
        return {row[0]: row[1:] for row in self.children(f"#{section} > :last-child tbody tr")}

    def card(self, label):
        return next(card[1:] for card in self.children(".figures .card") if card[0] == label)

    def pixel_of(self, x_m, y_m):
        """On the coverage map of two_cells."""
        scale, box = self.px_per_m(), self.box("#coverage .map")
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        return x + (x_m - 500) * scale, y - y_m * scale, box

    def colour_at(self, x_m, y_m):
        x, y, box = self.pixel_of(x_m, y_m)
        read = f"getImageData({x - box['x'] - 1}, {y - box['y'] - 1}, 1, 1)"
        return self.each("#coverage canvas[role]", f"[...e.getContext('2d').{read}.data]")[0]

    def test_users_and_margins_of_two_cells(self):
        world = two_cells("scheduled", interference_threshold_w=1e-9)
        self.play({**world, "primary_users": [site("tv", 400, 100, channel=0)]})
        rates_bps = []
        for name, station, at in ("ann", "west", (200, 200)), (
            "bob",
            "east",
            (900, -200),
        ):
            rates_bps.append(1e6 * math.log2(1 + sinr_at(*at)))
            row, picked = self.rows("users")[name], self.find(name)
            self.assertEqual(row[:2], [station, "0"])
            self.assertAlmostEqual(number(row[2]), db(max(received_w(*at))) + 30, delta=0.06)
            for text in row[3], picked[3]:
                self.assertAlmostEqual(number(text), db(sinr_at(*at)), delta=0.06)
            for text in row[4], row[5], picked[2]:
                self.assertAlmostEqual(number(text) / rates_bps[-1], 1, places=3)
        score, _, ratio = self.card("Score")
        self.assertAlmostEqual(number(score) / math.sqrt(math.prod(rates_bps)), 1, places=3)
        self.assertEqual(ratio, "1.00 times full reuse")
        margins = self.card("Least primary margin")[0], self.rows("primaries")["tv"][2]
        for text in *margins, self.find("tv")[2]:
            self.assertAlmostEqual(number(text), db(1e-9 / sum(received_w(400, 100))), delta=0.1)
        self.assertIn("On channel 0 at 30.0 dBm", self.find("west"))

    def test_coverage_follows_the_model(self):
        self.play(two_cells("wifi"))
        for at in (300, -100), (780, 120):
            sinr, signal = self.hover(*self.pixel_of(*at)[:2])
            self.assertAlmostEqual(number(sinr), db(sinr_at(*at)), delta=1.2)
            self.assertAlmostEqual(number(signal), db(max(received_w(*at))) + 30, delta=1.2)
        self.assertEqual(self.hover(*self.pixel_of(500, 150)[:2]), ["No radio is heard here"])
        self.assertEqual(self.colour_at(500, 150)[3], 0)
        self.assertGreater(sum(self.colour_at(60, -60)), sum(self.colour_at(400, 0)))
        self.each("[name=shading]", "e.parentNode.textContent == `Users' SINR` && e.click()")
        self.browser.settle()
        self.assertEqual(self.colour_at(60, -60)[3], 0)
        self.assertGreater(sum(self.colour_at(900, -200)), sum(self.colour_at(200, 200)))

    def test_the_baseline_is_what_least_used_would_give(self):
        """Stations that sense each other take a channel each, whichever starts first."""
        world = two_cells("wifi", channels=2)
        world["spectrum"]["carrier_sense_w"] = 1e-13
        world["nodes"].append(site("gone", 500, 0))
        self.play({**world, "events": [{"at_s": 1, "kill": "gone"}]})
        alone_bps = 1e6 * math.log2(1 + received_w(200, 200)[0] / NOISE_W)
        self.assertAlmostEqual(number(self.rows("users")["ann"][5]) / alone_bps, 1, places=3)
        self.assertRegex(self.each("#users .note")[0], "least-used, was not run.*true gains")
        self.assertEqual(self.rows("stations")["gone"][:2], ["Off air", "0"])

    def test_the_office_agrees_with_its_result(self):
        cells = self.play(SOURCE / "examples/office.yaml", width=400)["cells"]
        rows = self.rows("users")
        self.assertEqual(len(rows), cells["users"])
        for link in cells["links"]:
            station, channel, _, sinr, rate, _ = rows[link["user"]]
            self.assertEqual([station, int(channel)], [link["station"], link["channel"]])
            self.assertAlmostEqual(number(sinr), link["sinr_db"], delta=0.051)
            self.assertAlmostEqual(number(rate), link["rate_bps"], delta=link["rate_bps"] / 1e3)
        self.assertAlmostEqual(number(self.card("Score")[0]) / cells["score_bps"], 1, places=2)
        plot = self.box("#users svg")
        most, share, _ = self.hover(plot["x"] + plot["width"] / 2, plot["y"] + 50)
        slower = sum(link["rate_bps"] <= number(most) for link in cells["links"])
        self.assertAlmostEqual(float(share.split()[-1][:-1]), 100 * slower / len(rows), delta=4)

    def test_the_replay_follows_transmit_and_moving_users(self):
        settings = "--set=duration_s=20", "--set=mobility.count=12"
        result = self.play(SOURCE / "examples/moving.yaml", *settings)
        lines = (self.folder / "out/events.jsonl").read_text().splitlines()
        sent = [line for line in map(json.loads, lines) if line["event"] == "transmit"]
        places = set()
        for time_s in 4.9, 11.9, 20:
            self.seek(time_s)
            for node, line in {e["node"]: e for e in sent if e["t_s"] <= time_s}.items():
                picked = [text.split(":")[0] for text in self.find(node) if " to m" in text]
                links = ["Channel {channel} to {user}".format(**link) for link in line["links"]]
                self.assertCountEqual(picked, links, (time_s, node))
            places.add(self.find("m0")[1])
        self.assertEqual(len(places), 3)
        self.assertEqual(self.legend()["Users served"], result["cells"]["users_served"])

    def test_a_survey_without_positions_has_no_scale_and_its_text_stays_text(self):
        station, user = "</script><b>", "__proto__"
        self.play(
            {
                "format": 2,
                "spectrum": two_cells("wifi")["spectrum"],
                "propagation": {"model": "measured"},
                "nodes": [{"id": station}],
                "users": [{"id": user}, {"id": "far"}],
                "gains": [{"a": station, "b": user, "loss_db": 90}],
            }
        )
        rows = self.rows("users")
        self.assertEqual(rows[user][:4], [station, "0", "−60.0 dBm", "40.0 dB"])
        self.assertEqual(rows["far"][0], "Out of reach")
        self.assertEqual(self.each(".scale", "e.hidden"), [True, True])
        self.assertNotRegex(str(self.find(user)), r"x \S+ m")
        self.assertIn("only at 2 surveyed spots", self.each("#coverage .note")[0])
        self.assertEqual(self.each("b"), [])

    def test_stations_without_users(self):
        self.play({**two_cells("scheduled"), "users": []})
        self.assertEqual(self.card("Users served"), ["0", "none is in reach"])
        self.assertEqual(self.each("#users, #score"), [])
