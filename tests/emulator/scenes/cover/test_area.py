"""The cover role's part of report.html, in a real browser."""

import json
import sys
import unittest

from fleet import FleetTest, scenario
from programs import SOURCE

sys.path.append(str(SOURCE / "tests/workbench/report"))
from browser import CHROMIUM, shared_browser  # noqa: E402


@unittest.skipUnless(CHROMIUM, "no chromium on PATH: install Debian's chromium package")
class AreaTest(FleetTest):
    def show(self, **window):
        self.browser = shared_browser()
        self.browser.open(self.folder / "out/report.html", **window)
        return json.loads((self.folder / "out/result.json").read_text())["cover"]

    def each(self, selector, expression="e.textContent"):
        return self.browser.evaluate(
            f"Array.from(document.querySelectorAll({selector!r}), e => {expression})"
        )

    def find(self, name):
        self.each("[type=search]", f"(e.focus(), e.value = {name!r})")
        self.browser.press("Enter")
        return self.each("#tooltip div")

    def require_sound_page(self):
        self.assertEqual(self.browser.reported("Runtime.exceptionThrown", "Log.entryAdded"), [])
        self.assertEqual(self.each("html", "e.scrollWidth - e.clientWidth"), [0])
        self.assertNotRegex(self.each("main", "e.innerHTML")[0], "NaN|undefined|Infinity|null")

    def test_the_slider_moves_through_the_run(self):
        example = SOURCE / "examples/cover-relays.yaml"
        self.cellweave("run", example, "--backend", "sim", "--out", "out")
        cover = self.show()
        frames = cover["area"]["frames"]
        for position in 0, len(frames) // 2, len(frames) - 1:
            frame = frames[position]
            move = f"(e.value = {frame['t_s']}, e.dispatchEvent(new Event('input')))"
            self.each(".player input", move)
            self.browser.settle()
            legend = dict(entry.split(": ") for entry in self.each(".symbols > span"))
            for label, expected in [
                ("Responders", len(frame["responders"]) // 2),
                ("Relays in use", frame["states"].count("p")),
                ("Spare relays", frame["states"].count("w")),
                ("Killed", frame["states"].count("d")),
            ]:
                self.assertEqual(int(legend.get(label, 0)), expected, label)
            x_m, y_m = frame["relays"][:2]  # a square is 100 m wide
            self.assertEqual(self.find("r0")[1], f"x {x_m} m, y {y_m} m")
        bars = self.each(".cover-steps .step title")
        self.assertEqual(len(bars), len(cover["steps"]))
        for bar, step in zip(bars, cover["steps"]):
            self.assertIn(f"{step['in_use']} in use, optimum {step['optimum']}", bar)
        self.assertEqual(self.each("#cover td")[:2], ["r11", "12.5 s"])
        self.require_sound_page()

    def test_a_shortage_and_an_empty_area_on_a_phone(self):
        for busy, text in ([[0, 0], [-4, 0]], "up to 2 were needed"), ([], "No square was busy"):
            content = scenario(busy, 1)
            content["nodes"][0]["id"] = "<b>r</b>"
            self.play(content)
            self.show(width=360)
            self.assertIn(text, self.each("main")[0])
            self.assertEqual(self.find("<b>r</b>")[0], "Station <b>r</b>")
            self.require_sound_page()
