"""cellweave solve cluster"""

import json
import math
import random
from collections import Counter
from xml.etree import ElementTree

from programs import SOURCE, ProgramTest

EXAMPLE = SOURCE / "examples" / "cluster.yaml"


def link(name, gains, demand=0, **more):
    return {
        "id": name,
        "max_power_w": 1,
        "min_rate_bps": demand,
        "gain_to_noise_per_w": gains,
        **more,
    }


class Cluster(ProgramTest):
    def scenario(self, *links, **keys):
        cluster = {"subcarrier_width_hz": 1e6, "links": links, **keys}
        return self.write("cluster.json", json.dumps({"cluster": cluster}, indent=1))

    def solve(self, path, *options, status=0):
        """Solve, and hold the printed answer against the rules."""
        result = self.cellweave_json("solve", "cluster", path, *options, status=status)
        answer, given = result["cluster"], self.cellweave_json("check", path)["cluster"]
        cells, power_w, listens, rates = Counter(), Counter(), set(), []
        for wanted, got in zip(given["links"], answer["links"], strict=True):
            sender, bits = wanted.get("from", (wanted["id"],)), 0
            for cell in got["subcarriers"]:
                self.assertIn(cell["slot"], range(given["slots"]))
                cells[cell["slot"], cell["subcarrier"]] += 1
                power_w[sender, cell["slot"]] += cell["power_w"]
                self.assertLessEqual(power_w[sender, cell["slot"]], wanted["max_power_w"])
                listens.add((wanted.get("to"), cell["slot"]))
                gain = wanted["gain_to_noise_per_w"][cell["subcarrier"]]
                bits += math.log2(1 + cell["power_w"] * gain)
            rates.append(bits * given["subcarrier_width_hz"] / given["slots"])
            is_named = got["id"] in answer["short"] + answer["refused"]
            self.assertEqual(rates[-1] < wanted["min_rate_bps"], is_named)
        self.assertLessEqual(max(cells.values(), default=0), 1)
        self.assertFalse(listens & set(power_w))
        self.assertAlmostEqual(answer["throughput_bps"], sum(rates), delta=1e-3)
        return {**answer, "error": result.get("error")}

    def test_the_example_under_each_algorithm(self):
        kkt = self.solve(EXAMPLE)
        exact = self.solve(EXAMPLE, "--algorithm", "exact", "--time-limit", 0.05)
        baseline = self.solve(EXAMPLE, "--algorithm", "random", status=1)
        self.assertEqual(kkt["algorithm"], "kkt")
        self.assertLess(baseline["throughput_bps"], kkt["throughput_bps"])
        self.assertLessEqual(kkt["throughput_bps"], exact["throughput_bps"])
        self.assertLessEqual(exact["throughput_bps"], exact["bound_bps"])

    def test_a_small_cluster_is_proven_and_a_demand_may_be_met_exactly(self):
        answer = self.solve(self.scenario(link("a", [1, 0.1], 1e6), link("b", [15, 7])))
        self.assertTrue(answer["optimal"])
        self.assertAlmostEqual(answer["throughput_bps"], 4e6, delta=1)

    def test_the_papers_size_with_shared_senders(self):
        draw = random.Random(1).expovariate
        links = [
            link(f"l{i}", [draw(0.01) for _ in range(100)], 2e6, to=f"n{i + 1}")
            | {"from": f"n{i // 3}"}
            for i in range(25)
        ]
        self.solve(self.scenario(*links, slots=4))

    def test_fairness_serves_the_weak_link(self):
        links = link("weak", [1, 1]), link("strong", [1e4, 1e4])
        for utility, served in ("throughput", False), ("proportional-fair", True):
            answer = self.solve(self.scenario(*links, utility=utility))
            self.assertEqual(answer["links"][0]["rate_bps"] > 0, served)

    def test_an_overload_names_the_links_left_short_or_refuses_them(self):
        links = link("calm", [3] * 3, 2.5e6), link("dropping", [3] * 3, 2.5e6, drop_rate=0.1)
        for algorithm in "kkt", "exact":
            answer = self.solve(self.scenario(*links), "--algorithm", algorithm, status=1)
            self.assertIn("no schedule meets every demand; left short: calm", answer["error"])
            self.assertAlmostEqual(answer["links"][0]["rate_bps"], 2e6, delta=1)
            path = self.scenario(*links, admission_control=True)
            answer = self.solve(path, "--algorithm", algorithm)
            self.assertEqual((answer["refused"], answer["links"][0]["subcarriers"]), (["calm"], []))
        self.assertRegex(self.cellweave("solve", "cluster", path).stdout, "calm .* refused")

    def test_a_period_repeats_the_schedule(self):
        path = self.scenario(link("a", [1, 1], 1e5), link("b", [99, 99]), slots=4, period_slots=2)
        slots = [cell["slot"] for cell in self.solve(path)["links"][0]["subcarriers"]]
        self.assertIn(slots, [[0, 2], [1, 3]])

    def test_the_picture_has_every_cell_and_keeps_ids_as_text(self):
        self.solve(self.scenario(link("<a&>", [1, 2]), slots=3), "--svg", "grid.svg")
        texts = ElementTree.parse(self.folder / "grid.svg").getroot().itertext()
        self.assertEqual(sum(text.startswith("<a&>: slot") for text in texts), 6)

    def test_errors_name_the_key(self):
        first = link("a", [1, 2], **{"from": "n"})
        for second, keys, message in [
            (link("b", [1]), {}, r"links\[1\].gain_to_noise_per_w: has 1 entries"),
            (link("b", [1, -1]), {}, r"gain_to_noise_per_w\[1\]: must be a number from 0"),
            (link("a", [1, 2]), {}, r"links\[1\].id"),
            (first | {"id": "b", "to": "n"}, {}, "another node"),
            (first | {"id": "b", "max_power_w": 2}, {}, "must be 1 as on link 'a'"),
            (link("b", [1, 2]), {"slots": 4, "period_slots": 3}, "divides"),
        ]:
            done = self.cellweave(
                "solve", "cluster", self.scenario(first, second, **keys), status=2
            )
            self.assertRegex(done.stderr, r"cluster.json:\d+.*" + message)
