"""The models, seen through `check --gains`, against their published formulas and against ns-3."""

import csv
import math
import shutil
import statistics
import subprocess
import unittest
from math import exp, hypot, log10
from pathlib import Path

from programs import ProgramTest

SPECTRUM = {
    "channels": 1,
    "channel_width_hz": 1e6,
    "power_levels": 1,
    "max_power_w": 1,
    "noise_w": 1e-15,
    "receive_threshold_w": 1,
    "interference_threshold_w": 1,
}


def free_space(ghz, d, bs, ut, _):
    return 32.4478 + 20 * log10(hypot(d, bs - ut)) + 20 * log10(ghz)


def hata(ghz, d, bs, ut, area):
    f = log10(ghz * 1000)
    mobile = (1.1 * f - 0.7) * ut - (1.56 * f - 0.8)
    rest = -13.82 * log10(bs) + (44.9 - 6.55 * log10(bs)) * log10(d / 1000)
    rest -= (4.78 * f**2 - 18.33 * f + 40.94) * (area == "open")
    if ghz > 1.5:
        return 46.3 + 33.9 * f + rest - mobile + 3 * (area == "metropolitan")
    if area == "metropolitan":
        mobile = 8.29 * log10(1.54 * ut) ** 2 - 1.1
        mobile = 3.2 * log10(11.75 * ut) ** 2 - 4.97 if ghz > 0.3 else mobile
    rest -= (2 * log10(ghz * 1000 / 28) ** 2 + 5.4) * (area == "suburban")
    return 69.55 + 26.16 * f + rest - mobile


def uma(ghz, d, bs, ut, sight):
    d3, knee, f = (log10(hypot(d, bs - ut)), 4 * (bs - 1) * (ut - 1) * ghz / 0.3, log10(ghz))
    far = 28 + 40 * d3 + 20 * f - 9 * log10(knee**2 + (bs - ut) ** 2)
    los = 28 + 22 * d3 + 20 * f if d <= knee else far
    return los if sight == "always" else max(los, 13.54 + 39.08 * d3 + 20 * f - 0.6 * (ut - 1.5))


def umi(ghz, d, bs, ut, sight):
    d3, knee, f = (log10(hypot(d, bs - ut)), 4 * (bs - 1) * (ut - 1) * ghz / 0.3, log10(ghz))
    far = 32.4 + 40 * d3 + 20 * f - 9.5 * log10(knee**2 + (bs - ut) ** 2)
    los = 32.4 + 21 * d3 + 20 * f if d <= knee else far
    return los if sight == "always" else max(los, 35.3 * d3 + 22.4 + 21.3 * f - 0.3 * (ut - 1.5))


def rma(ghz, d, bs, ut, sight):
    def near(x):
        return (
            20 * log10(40 * math.pi * x * ghz / 3)
            + 0.03 * 5**1.72 * log10(x)
            - 0.044 * 5**1.72
            + 0.002 * log10(5) * x
        )

    d3, knee = hypot(d, bs - ut), 2 * math.pi * bs * ut * ghz / 0.3
    los = near(d3) if d <= knee else near(knee) + 40 * log10(d3 / knee)
    nlos = 161.04 - 7.1 * log10(20) + 7.5 * log10(5) - (24.37 - 3.7 * (5 / bs) ** 2) * log10(bs)
    nlos += (43.42 - 3.1 * log10(bs)) * (log10(d3) - 3) + 20 * log10(ghz)
    return los if sight == "always" else max(los, nlos - (3.2 * log10(11.75 * ut) ** 2 - 4.97))


def inh(ghz, d, bs, ut, sight):
    d3, f = log10(hypot(d, bs - ut)), log10(ghz)
    los = 32.4 + 17.3 * d3 + 20 * f
    return los if sight == "always" else max(los, 38.3 * d3 + 17.3 + 24.9 * f)


SIGHTS = ["always", "never"]
AREAS = ["urban", "metropolitan", "suburban", "open"]

# The formula, ns-3's name, variants, gigahertz, the station's height and distances.
MODELS = {
    "free-space": (free_space, "Friis", ["auto"], [0.9, 28], 10, [3, 100, 9000]),
    "hata": (hata, "OkumuraHata", AREAS, [0.15, 0.9, 1.8], 40, [1000, 4000, 20000]),
    "3gpp-uma": (uma, "ThreeGppUma", SIGHTS, [0.7, 3.5, 28], 25, [10, 100, 600, 5000]),
    "3gpp-umi": (umi, "ThreeGppUmiStreetCanyon", SIGHTS, [0.7, 3.5, 28], 10, [10, 100, 600, 5000]),
    "3gpp-rma": (rma, "ThreeGppRma", SIGHTS, [0.7, 3.5], 35, [10, 100, 1000, 5000]),
    "3gpp-inh": (inh, "ThreeGppIndoorOffice", SIGHTS, [2.4, 60], 3, [2, 10, 140]),
}


class Propagation(ProgramTest):
    def losses(self, propagation, users, station=None, seed=1):
        """From one station to each user, given as its keys."""
        scenario = {
            "seed": seed,
            "spectrum": SPECTRUM,
            "propagation": propagation,
            "nodes": [{"id": "b", "x_m": 0, "y_m": 0, **(station or {})}],
            "users": [{"id": f"u{i}", "y_m": 0, **user} for i, user in enumerate(users)],
        }
        done = self.cellweave("check", self.write("s.json", scenario), "--gains", "g.csv")
        self.warnings = [line for line in done.stderr.splitlines() if "model" in line]
        with open(self.folder / "g.csv") as file:
            found = {row["b"]: float(row["loss_db"]) for row in csv.DictReader(file)}
        return [found[f"u{i}"] for i in range(len(users))]

    def cases(self):
        for model, (_, _, variants, bands, bs, distances) in MODELS.items():
            paths = [(d, ut) for d in distances for ut in (1.5, 2.5 if bs < 10 else 8)]
            for variant, ghz in ((variant, ghz) for variant in variants for ghz in bands):
                key = "environment" if model == "hata" else "line_of_sight"
                propagation = {"model": model, "frequency_hz": ghz * 1e9, key: variant}
                users = [{"x_m": d, "height_m": ut} for d, ut in paths]
                losses = self.losses(propagation, users, {"height_m": bs})
                self.assertEqual(self.warnings, [])
                for (d, ut), loss in zip(paths, losses):
                    yield model, (ghz, d, bs, ut, variant), loss

    def test_models_follow_their_formulas(self):
        for model, case, loss in self.cases():
            self.assertAlmostEqual(loss, MODELS[model][0](*case), delta=1e-4, msg=(model, case))

    @unittest.skipUnless(shutil.which("g++") and Path("/usr/include/ns3").is_dir(), "needs ns-3")
    def test_models_agree_with_ns3(self):
        libraries = [f"-lns3-{name}" for name in ("propagation", "mobility", "network", "core")]
        source, program = (Path(__file__).with_name("ns3_loss.cc"), self.folder / "ns3_loss")
        subprocess.run(["g++", "-std=c++20", source, "-o", program, *libraries], check=True)
        # ns-3 departs from the publications for open areas, and for large cities above 1500 MHz.
        cases = [
            (model, case, loss)
            for model, case, loss in self.cases()
            if case[4] != "open" and (case[4] != "metropolitan" or case[0] < 1.5)
        ]
        lines = [
            f"{MODELS[m][1]} {v} {ghz}e9 {d} {bs} {ut}\n" for m, (ghz, d, bs, ut, v), _ in cases
        ]
        theirs = subprocess.check_output([program], input="".join(lines), text=True).split()
        self.assertEqual(len(theirs), len(cases))
        for (model, case, loss), expected in zip(cases, theirs):
            # For Hata, ns-3 takes the slant distance and not that on the map.
            tolerance = 0.02 if model == "hata" else 1e-6
            self.assertAlmostEqual(loss, float(expected), delta=tolerance, msg=(model, case))

    def test_log_distance_is_free_space_up_to_its_reference(self):
        model = {"model": "log-distance", "frequency_hz": 1e9, "exponent": 4, "reference_m": 10}
        for loss, expected in zip(
            self.losses(model, [{"x_m": 10}, {"x_m": 1000}]), (52.45, 132.45)
        ):
            self.assertAlmostEqual(loss, expected, delta=0.01)

    def test_a_sector_points_clockwise_from_north(self):
        antenna = {"gain_dbi": 17, "azimuth_deg": 350, "beamwidth_deg": 60}
        offsets = {0: 17, 30: 14, -30: 14, 60: 5, 180: -13}
        angles = [math.radians(350 + offset) for offset in offsets]
        users = [{"x_m": 100 * math.sin(a), "y_m": 100 * math.cos(a)} for a in angles]
        plain = self.losses({"model": "free-space"}, users)
        aimed = self.losses({"model": "free-space"}, users, {"antenna": antenna})
        for without, loss, gain in zip(plain, aimed, offsets.values()):
            self.assertAlmostEqual(without - loss, gain)

    def test_shadowing_has_its_deviation_and_correlation(self):
        users = [{"x_m": 3.0 * i, "y_m": 4.0 * i} for i in range(30000)]
        plain = self.losses({"model": "free-space"}, users)
        model = {"model": "free-space", "shadowing_db": 8, "decorrelation_m": 20}
        shadows = [a - b for a, b in zip(self.losses(model, users), plain)]
        self.assertAlmostEqual(statistics.fmean(shadows), 0, delta=0.4)
        self.assertAlmostEqual(statistics.pstdev(shadows), 8, delta=0.3)
        for steps in (1, 2, 4, 8, 20):
            found = statistics.correlation(shadows[steps:], shadows[:-steps])
            self.assertAlmostEqual(found, exp(-5 * steps / 20), delta=0.05)
        self.assertNotEqual(self.losses(model, users[:3]), self.losses(model, users[:3], seed=2))

    def test_line_of_sight_has_its_probability_and_lasts(self):
        cases = [
            ("3gpp-uma", 100, 0.18 + exp(-100 / 63) * 0.82),
            ("3gpp-umi", 50, 0.36 + exp(-50 / 36) * 0.64),
            ("3gpp-rma", 500, exp(-0.49)),
            ("3gpp-inh", 20, 0.32 * exp(-13.5 / 32.6)),
        ]
        for model, distance, probability in cases:
            angles = [i * math.tau / 8 + step / distance for i in range(8) for step in (0, 0.1)]
            users = [{"x_m": distance * math.cos(a), "y_m": distance * math.sin(a)} for a in angles]
            clear = self.losses({"model": model, "line_of_sight": "always"}, users)[0]
            seen = [
                loss < clear + 0.1
                for seed in range(60)
                for loss in self.losses({"model": model}, users, seed=seed)
            ]
            self.assertAlmostEqual(statistics.fmean(seen), probability, delta=0.1, msg=model)
            self.assertLess(statistics.fmean(a != b for a, b in zip(seen[::2], seen[1::2])), 0.03)

    def test_each_stretch_of_a_model_gets_one_warning(self):
        users = [{"x_m": 100, "height_m": 12}, {"x_m": 30000, "height_m": 12}, {"x_m": 2000}]
        self.losses({"model": "hata", "frequency_hz": 3.5e9, "line_of_sight": "never"}, users)
        expected = [
            "no account of line_of_sight",
            "3500 MHz is outside",
            "2 users stand",
            "2 of 3 users",
        ]
        self.assertEqual(len(self.warnings), len(expected))
        for words, line in zip(expected, self.warnings):
            self.assertIn(words, line)
