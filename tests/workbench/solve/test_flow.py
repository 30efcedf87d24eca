"""cellweave solve flow"""

import random
from fractions import Fraction
from xml.etree import ElementTree

from programs import SOURCE, ProgramTest

EXAMPLE = SOURCE / "examples/flow.min"
SMALL = "p min 2 2\nn 1 3\nn 2 -3\na 1 2 0 2 0.1\na 1 2 0 5 0.2\n"


class Flow(ProgramTest):
    def solve(self, content, *options, status=0):
        path = self.write("net.min", content)
        return self.cellweave_json("solve", "flow", path, *options, status=status)

    def check_optimal(self, content):
        """In exact fractions: a flow, of the stated cost, with no negative residual cycle."""
        answer = self.solve(content)["flow"]
        lines = [line.split() for line in content.splitlines()]
        amounts = {arc["arc"]: Fraction(arc["exact_flow"]) for arc in answer["arcs"]}
        left = {line[1]: Fraction(line[2]) for line in lines if line[0] == "n"}
        total, residual = 0, []
        for index, (_, tail, head, lower, upper, cost) in enumerate(
            x for x in lines if x[0] == "a"
        ):
            amount, cost = amounts.get(index, 0), Fraction(cost)
            self.assertTrue(Fraction(lower) <= amount, content)
            self.assertTrue(upper == "inf" or amount <= Fraction(upper), content)
            left[tail] = left.get(tail, 0) - amount
            left[head] = left.get(head, 0) + amount
            total += amount * cost
            if upper == "inf" or amount < Fraction(upper):
                residual.append((tail, head, cost))
            if amount > Fraction(lower):
                residual.append((head, tail, -cost))
        self.assertFalse(any(left.values()), content)
        self.assertEqual(Fraction(answer["exact_cost"]), total, content)
        distance = dict.fromkeys(left, 0)
        for tail, head, cost in residual * len(left):
            distance[head] = min(distance[head], distance[tail] + cost)
        self.assertTrue(all(distance[b] <= distance[a] + c for a, b, c in residual), content)
        return answer

    def test_the_example(self):
        self.assertEqual(self.check_optimal(EXAMPLE.read_text())["cost"], 1.8349)
        done = self.cellweave("solve", "flow", EXAMPLE, "--svg", "flow.svg", "--mps", "flow.mps")
        self.assertTrue(done.stdout.endswith("8 -> 9: 4\ntotal cost: 1.8349\n"))
        picture = "".join(ElementTree.parse(self.folder / "flow.svg").getroot().itertext())
        self.assertIn("7 -> 9: 7 of 7, at 0 each", picture)
        self.assertRegex((self.folder / "flow.mps").read_text(), r"arc_14\s+node_9\s+-1")

    def test_parallel_arcs_are_told_apart(self):
        arcs = [
            {"arc": 0, "from": 1, "to": 2, "flow": 2, "exact_flow": "2"},
            {"arc": 1, "from": 1, "to": 2, "flow": 1, "exact_flow": "1"},
        ]
        self.assertEqual(
            self.solve(SMALL)["flow"], {"cost": 0.4, "exact_cost": "0.4", "arcs": arcs}
        )

    def test_totals_keep_their_digits(self):
        for amount, cost, total in [
            (3_000_000_001, 3_000_000_001, 3_000_000_001**2),
            (2**63 - 1, -1, 1 - 2**63),
            (10**15, 10**15, 1e30),
            ("1e300", "1e300", None),
            ("0.001", "-.5", -0.0005),
            (0, 0, 0),
        ]:
            content = f"p min 2 1\nn 1 {amount}\nn 2 -{amount}\na 1 2 0 inf {cost}\n"
            self.assertEqual(self.check_optimal(content)["cost"], total)

    def test_the_optimum_is_exact_for_any_decimals(self):
        draw = random.Random(1)
        kinds = [
            lambda: str(draw.randint(0, 9)),
            lambda: str(draw.randint(0, 10 ** draw.randint(14, 19))),
            lambda: repr(draw.randint(1, 3) / 3 + draw.randint(0, 4) * 2.0**-52),
            lambda: draw.choice(["1e308", "5e-324", "0.1", "0.2", "0.3", "1e-9"]),
        ]
        for amount in kinds * 2:
            for cost in kinds:
                supply = amount()
                lines = ["p min 6 26", f"n 1 {supply}", f"n 6 -{supply}"]
                lines += [f"a {node} {node % 6 + 1} 0 inf {cost()}" for node in range(1, 7)]
                for _ in range(20):
                    lower = draw.choice(["0", amount(), "-" + amount()])
                    bounds = " ".join(sorted([lower, amount()], key=Fraction))
                    ends = f"{draw.randint(1, 6)} {draw.randint(1, 6)}"
                    lines.append(f"a {ends} {bounds} {draw.choice('+-')}{cost()}")
                self.check_optimal("\n".join(lines))

    def test_a_circulation_is_drawn(self):
        content = "p min 3 4\na 1 2 0 4 -3\na 2 3 0 9 1\na 3 1 0 -1 1\na 2 2 0 1 -1\n"
        self.assertEqual(self.solve(content, "--svg", "flow.svg")["flow"]["cost"], -5)
        self.assertIn("on 4 of 4 arcs", (self.folder / "flow.svg").read_text())
        self.assertEqual(self.solve("p min 1 0", "--svg", "flow.svg")["flow"]["arcs"], [])

    def test_no_answer_says_why(self):
        for content, reason in [
            ("p min 2 0\nn 1 1.5\nn 2 -2", "supplies add up to 1.5 and the demands to 2"),
            ("p min 3 2\nn 1 5\nn 3 -5\na 1 2 0 4 1\na 2 3 0 9 1", "more must leave node 1 than"),
            ("p min 3 2\nn 1 5\nn 3 -5\na 1 2 0 9 1\na 2 3 0 4 1", "more must reach node 3 than"),
            ("p min 2 1\na 1 2 1 2 0", "infeasible"),
            ("p min 2 2\na 1 2 0 inf 1\na 2 1 0 inf -2", "unbounded"),
            (
                "p min 24 0\n" + "".join(f"n {i} {(-1) ** i}\n" for i in range(1, 25)),
                "17, 19 and 2 more",
            ),
        ]:
            result = self.solve(content, status=1)
            self.assertIn(reason, result["error"])
            self.assertNotIn("flow", result)

    def test_files_as_people_save_them(self):
        for content in [
            SMALL.replace("\n", "\r\n").encode("utf-16"),
            SMALL.replace("\n", "\r").encode("utf-8-sig"),
            ("c café\n\n" + SMALL.upper()).encode("cp1252"),
            SMALL.replace(" ", " \t\u00a0").replace("-", "\u2212"),
            SMALL.replace("\n", " # note\n  comment\n").replace("0.1", "+1.0E-1 c cheap"),
            "p min 2 2\na 1.0 2 0 2 .1\nn 2 -3\na 1 2 0 Infinity 0.20\nn 1 003",
        ]:
            self.assertEqual(self.solve(content)["flow"]["cost"], 0.4, content)

    def test_bad_input_names_the_line_and_the_cure(self):
        wide = "p min 1000000 1\na 1 2 0 1e400 1"
        for content, message in [
            ("c nothing\n", "net.min: there is no problem; start with 'p min"),
            ("n 1 3\n" + SMALL, "net.min:1: give 'p min NODES ARCS' before"),
            (SMALL + SMALL, "net.min:6: line 1 is the 'p' line already"),
            ("p max 2 1\n", "the problem is 'max'"),
            ("p min 1000001 0", "NODES is '1000001'; give a whole number from 1 to 1000000"),
            ("p min 1 -1", "ARCS is '-1'; give a whole number from 0 to 5000000"),
            (SMALL.replace("2 2", "2 3"), "net.min:1: ARCS is 3, but the file has 2"),
            (SMALL.replace("a 1", "a 0"), ":4: FROM is '0'; give a whole number from 1 to 2"),
            (SMALL.replace("n 2", "n 1"), ":3: node 1 has its supply on line 2"),
            (SMALL.replace("0 2 0.1", "2 0.1"), ":4: this line has too few fields"),
            (SMALL.replace("0.1", "0.1 7 7"), "too many fields; write 'a FROM TO LOWER UPPER"),
            (SMALL.replace("0 5", "6 5"), ":5: UPPER is 5, which is under LOWER, 6"),
            (SMALL.replace("0.2", "NaN"), ":5: COST is 'NaN'"),
            (SMALL.replace("0.2", "0,2"), "with no comma"),
            (SMALL.replace("0.2", "1e99999999999"), "between 1e-400 and 1e400"),
            (SMALL.replace("0.2", "1" * 400), "a field is too long"),
            (SMALL.replace("0.1", "1e400").replace("0.2", "1e-400"), "span 801 digits"),
            (wide, "span 401 digits allow only"),
            (SMALL + "x 1 2", ":6: this line starts with 'x'"),
        ]:
            self.write("net.min", content)
            done = self.cellweave("solve", "flow", "net.min", "--json", status=2)
            self.assertIn(message, done.stderr)
            self.assertEqual(done.stdout, "")

    def test_options(self):
        self.assertEqual(self.solve(SMALL, "--algorithm", "exact")["flow"]["cost"], 0.4)
        for option, message in [("--algorithm", "network-simplex"), ("--seed", "no scenario")]:
            done = self.cellweave("solve", "flow", EXAMPLE, option, "1", status=2)
            self.assertIn(message, done.stderr)
        loops = "p min 1 999\n" + "a 1 1 0 1 -1\n" * 999
        self.assertIn("out of time", self.solve(loops, "--time-limit", "1e-6", status=1)["error"])
