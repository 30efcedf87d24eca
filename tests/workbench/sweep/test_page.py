"""A sweep's report.html in a real browser."""

import sys
import unittest
from xml.etree import ElementTree

from programs import SOURCE
from sweeping import ALGORITHMS, LOSS, ODD, SweepTest, quoted

sys.path.append(str(SOURCE / "tests/workbench/report"))
from browser import CHROMIUM, BrowserTest, shared_browser  # noqa: E402

PLOT = "#key-0 [data-figure=messages]"


@unittest.skipUnless(CHROMIUM, "no chromium on PATH: install Debian's chromium package")
class Page(BrowserTest, SweepTest):
    def show(self, *options, width=1200, **details):
        self.summary = self.sweep(*options, **details)
        self.page = self.folder / "out" / "report.html"
        self.browser = shared_browser()
        self.browser.open(self.page, width=width, height=700)

    def tearDown(self):
        """A sweep's page does not even log a warning."""
        self.assertEqual(self.browser.reported("Log.entryAdded"), [])
        super().tearDown()

    def choose(self, position, option):
        select = f"document.querySelectorAll('#key-0 select')[{position}]"
        self.browser.evaluate(f"{select}.selectedIndex = {option}")
        self.browser.evaluate(f"{select}.dispatchEvent(new Event('change'))")

    def download(self, selector):
        folder = {"behavior": "allow", "downloadPath": str(self.folder)}
        self.browser.call("Page.setDownloadBehavior", **folder)
        self.each(selector, "e.click()")
        while "completed" not in [
            e["state"] for e in self.browser.reported("Page.downloadProgress")
        ]:
            self.browser.receive()
        return self.browser.reported("Page.downloadWillBegin")[0]["suggestedFilename"]

    def test_curves_differ_in_more_than_colour_and_follow_the_choices(self):
        self.show(*LOSS, *ALGORITHMS, "--vary", "users.count=9,20,40")
        self.assertEqual(len(self.each("[data-figure=messages]")), 3)
        self.assertEqual(len(self.each(f"{PLOT} .band")), 2)
        for attribute in "stroke", "stroke-dasharray":
            lines = self.each(f"{PLOT} .series .line", f"e.getAttribute('{attribute}')")
            self.assertEqual(len(set(lines)), 2)
        marks = self.each(f"{PLOT} .legend .mark", "e.getAttribute('d').split('m')[1]")
        self.assertEqual(len(set(marks)), 2)

        self.choose(0, 1)
        self.choose(1, 1)
        legend = ["agent.cell_algorithm = greedy-global", "users.count", "9", "20", "40"]
        self.assertEqual(self.each(f"{PLOT} .legend text"), legend)
        box = self.each(f"{PLOT} .series .mark", "e.getBoundingClientRect().toJSON()")[-1]
        self.browser.mouse("mouseMoved", box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        mean = self.summary["points"][-1]["figures"]["messages"]["mean"]
        self.assertIn(f"Messages: {mean:.4g} ±", self.each("#tooltip")[0])

    def test_users_text_stays_text_also_in_a_download(self):
        self.write("<i>&.yaml", self.text)
        ids = ["--vary", f"nodes.0.id=b1,{quoted(ODD)}"]
        self.show(*LOSS, *ids, "--label", f"bytes={ODD}", scenario="<i>&.yaml", width=380)
        self.assertEqual(self.each("h1"), ["<i>&.yaml"])
        self.assertIn(quoted(ODD), self.each("#means td"))
        self.assertEqual(self.each("main b, main i"), [])
        name = self.download(f"{PLOT} button")
        self.assertEqual(name, "messages-by-network.loss.svg")
        texts = list(ElementTree.parse(self.folder / name).getroot().itertext())
        self.assertIn(quoted(ODD)[:45] + "…", texts)

    def test_one_run_that_did_not_converge_still_has_a_page(self):
        self.show("--vary", "give_up_after_s=0.001", seeds="1")
        self.assertEqual(self.each("#headline .bad"), ["0 of 1"])
        self.assertEqual(self.each("[data-figure=convergence_s]"), [])
        self.assertEqual(len(self.each(f"{PLOT} .mark")), 1)
