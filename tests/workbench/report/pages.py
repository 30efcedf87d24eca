"""A test of report.html in a real browser, which judges by its text and its pixels."""

import json
import unittest

import runs
from browser import CHROMIUM, BrowserTest, shared_browser
from programs import ProgramTest

BLUE, ORANGE = [0, 114, 178], [230, 159, 0]


@unittest.skipUnless(CHROMIUM, "no chromium on PATH: install Debian's chromium package")
class PageTest(BrowserTest, ProgramTest):
    def show(self, world, result, title="village.yaml", history=(), **window):
        past = runs.history(world, result, **dict(history))
        files = [
            self.write(name, json.dumps(content, ensure_ascii=False))
            for name, content in [
                ("scenario.json", world),
                ("result.json", result),
                ("past.json", past),
            ]
        ]
        page = self.program("tests/workbench/report/render", title, *files).stdout
        self.open(self.write("report.html", page), **window)

    def open(self, page, **window):
        self.page = page
        self.browser = shared_browser()
        self.browser.open(self.page, **window)

    def children(self, selector):
        return self.each(selector, "[...e.children].map(child => child.textContent)")

    def box(self, selector):
        self.each(selector, "e.scrollIntoView({block: 'nearest'})")
        self.browser.settle()
        return self.each(selector, "e.getBoundingClientRect().toJSON()")[0]

    def click(self, selector):
        box = self.box(selector)
        middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.browser.drag(middle, middle)

    def tooltip(self):
        return self.each("#tooltip:not([hidden]) div")

    def hover(self, x, y):
        self.browser.mouse("mouseMoved", x, y)
        return self.tooltip()

    def px_per_m(self):
        length, unit = self.each(".scale")[0].split()
        return self.box(".scale .bar")["width"] / float(length) / {"m": 1, "km": 1000}[unit]

    def spot(self, x_m, y_m):
        """Where the scale bar says that a point of the village is, while the map is centred."""
        scale, box = self.px_per_m(), self.box(".map")
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        return x + (x_m - 500) * scale, y - y_m * scale

    def colours(self, x_m, y_m):
        """What is painted within two pixels of a point."""
        (x, y), box = self.spot(x_m, y_m), self.box(".map canvas")
        read = f"getImageData({x - box['x'] - 2}, {y - box['y'] - 2}, 5, 5)"
        data = self.each(".map canvas[role]", f"[...e.getContext('2d').{read}.data]")[0]
        return [data[i : i + 3] for i in range(0, len(data), 4) if data[i + 3]]

    def find(self, name):
        self.each("[type=search]", f"(e.focus(), e.value = {json.dumps(name)})")
        self.browser.press("Enter")
        return self.tooltip()

    def seek(self, time_s):
        self.each(".player input", f"(e.value = {time_s}, e.dispatchEvent(new Event('input')))")
        self.browser.settle()

    def legend(self):
        """The count of each symbol."""
        entries = self.each(".symbols > span", "e.lastChild.textContent.split(': ')")
        return {label: int(total.replace(",", "")) for label, total in entries}
