"""The cluster role's part of report.html, in a real browser."""

import json
import sys
import unittest

from meshes import MeshTest, street
from programs import SOURCE

sys.path.append(str(SOURCE / "tests/workbench/report"))
from browser import CHROMIUM, shared_browser  # noqa: E402


@unittest.skipUnless(CHROMIUM, "no chromium on PATH: install Debian's chromium package")
class ClusterPageTest(MeshTest):
    def show(self, world, status=0):
        section = self.play(world, status=status)
        self.browser = shared_browser()
        self.browser.open(self.folder / "out/report.html")
        return section

    def each(self, selector, expression="e.textContent"):
        elements = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.browser.evaluate(f"{elements}.map(e => {expression})")

    def tearDown(self):
        self.assertEqual(self.browser.reported("Runtime.exceptionThrown"), [])
        self.assertNotRegex(self.each("main", "e.innerHTML")[0], "NaN|undefined|Infinity|∞|null")

    def test_clusters_and_each_ones_frame_are_shown(self):
        world = street(["a", "<b>", "c"], "de", events=[{"at_s": 3, "kill": "a"}])
        world["agent"]["reclaim_after_s"] = "never"
        world["cluster_traffic"] = {"flows": [{"from": "<b>", "to": "c"}, {"from": "d", "to": "e"}]}
        clusters = self.show(world)["clusters"]
        self.assertEqual(self.each("#clusters td:first-child"), [c["head"] for c in clusters])
        kept = sum(len(cluster["subcarriers"]) for cluster in clusters)
        self.assertEqual(len(self.each("#clusters .cell")), kept)
        for position, cluster in enumerate(clusters):
            choose = f"(e.selectedIndex = {position}, e.dispatchEvent(new Event('change')))"
            self.each("#frame select", choose)
            (link,) = cluster["links"]
            self.assertEqual(len(self.each("#frame .cell")), len(link["cells"]))
            self.assertEqual(
                self.each("#frame .cluster-key"),
                [f"{link['from']} → {link['to']} ({len(link['cells'])})"],
            )
        self.assertEqual(self.each("#calls td:first-child"), ["Voice", "Video", "Data"])
        self.assertEqual(self.each("#failovers td:first-child"), ["a"])

    def test_the_map_replays_a_change_of_head(self):
        world = street("abc", events=[{"at_s": 3, "kill": "a"}])
        (cluster,) = self.show(world)["clusters"]
        (member,) = set(cluster["members"]) - {cluster["head"]}
        for time_s, expected in (2.9, "3 under a"), (999, f"2 under {cluster['head']}"):
            self.each(".player input", f"(e.value = {time_s}, e.dispatchEvent(new Event('input')))")
            self.browser.settle()
            self.each("[type=search]", f"(e.focus(), e.value = {member!r})")
            self.browser.press("Enter")
            self.assertEqual(self.each("#tooltip div")[-1], f"In a cluster of {expected}")

    def test_a_run_too_short_for_any_cluster(self):
        self.assertEqual(self.show(street("abc", duration_s=0.001), status=1)["clusters"], [])
        self.assertEqual(self.each("#frame"), [])
