"""The cover role's part of report.html, in a real browser."""

import json
import sys
import unittest

from fleet import FleetTest, scenario
from programs import SOURCE

sys.path.append(str(SOURCE / "tests/emulator/report"))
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
            self.each("#area input", f"(e.value = {position}, e.dispatchEvent(new Event('input')))")
            for name, expected in [
                ("index", 49),
                ("busy", len(frame["busy"]) // 2),
                ("responder", len(frame["responders"]) // 2),
                ("disc", frame["states"].count("p")),
                ("down", frame["states"].count("d")),
            ]:
                self.assertEqual(len(self.each(f".picture .{name}")), expected, name)
            self.assertRegex(self.each("#area output")[0], f"^{frame['t_s']:g} s: ")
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
            self.assertEqual(self.each(".picture title"), ["<b>r</b>"])
            self.require_sound_page()
