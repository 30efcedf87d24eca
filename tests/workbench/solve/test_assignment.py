"""cellweave solve assignment"""

import itertools
import random
from fractions import Fraction

from programs import SOURCE, ProgramTest


class Assignment(ProgramTest):
    def solve(self, content, *options, status=0):
        path = self.write("costs.csv", content)
        return self.cellweave_json("solve", "assignment", path, *options, status=status)

    def expect(self, content, cost, pairs):
        self.assertEqual(self.solve(content)["assignment"], {"cost": cost, "pairs": pairs}, content)

    def refuse(self, content, message, *options):
        self.write("costs.csv", content)
        done = self.cellweave("solve", "assignment", "costs.csv", "--json", *options, status=2)
        self.assertIn(message, done.stderr)
        self.assertEqual(done.stdout, "")

    def test_the_shorter_side_is_fully_matched(self):
        self.expect("5,9\n2,2\n3,8\n", 5, [[1, 1], [2, 0]])
        self.expect("5,2,3\n9,2,8", 5, [[0, 2], [1, 1]])
        self.expect("-7", -7, [[0, 0]])

    def test_a_row_of_empty_cells_counts(self):
        self.expect(",\n1,5\n,\n5,inf\n", 10, [[1, 1], [3, 0]])
        self.expect("\t\n1\t5\n5\t\n", 10, [[1, 1], [2, 0]])

    def test_a_blank_line_is_a_row_only_in_a_single_column(self):
        self.expect('\n5\n\n""\n3\n\n', 3, [[4, 0]])
        self.expect("\n1,5\n\n5,1\n\n", 2, [[0, 0], [1, 1]])

    def test_infeasible_says_why(self):
        for content, reason in [
            ("1,\n2,\n", "column 1 (counting from 0) has no usable row"),
            ("1,2,3\n,,\n", "costs.csv:2: infeasible: row 1"),
            ("1,,\n2,,\n3,4,5\n", "no way to match all 3 rows"),
            (",", "row 0"),
        ]:
            result = self.solve(content, status=1)
            self.assertIn(reason, result["error"])
            self.assertNotIn("assignment", result)

    def test_huge_costs_hide_no_small_ones(self):
        self.expect("1e308,1,2\n3,1e308,5\n7,4,1e308\n", 9, [[0, 2], [1, 0], [2, 1]])
        self.expect("1e308,1e308\n2,1\n", 1e308, [[0, 0], [1, 1]])
        self.expect("1e308,,\n,0.5,\n,,-1e308\n", 0.5, [[0, 0], [1, 1], [2, 2]])
        self.expect("1.5e308,1e308\n1e308,1e308\n", None, [[0, 1], [1, 0]])
        self.expect("9007199254740991", 2**53 - 1, [[0, 0]])

    def test_the_optimum_is_exact_for_any_doubles(self):
        draw = random.Random(1)
        kinds = [
            lambda: draw.uniform(-1, 1) * 10.0 ** draw.randint(-320, 308),
            lambda: draw.choice([1e308, -1e308, 5e-324, 0.1, 0.2, 0.3, 2.0**64, 2.0**53]),
            lambda: draw.randint(1, 3) / 3 + draw.randint(0, 4) * 2.0**-52,
        ]
        for kind in kinds * 20:
            costs = [[kind() for _ in range(5)] for _ in range(draw.randint(3, 5))]
            text = "".join(",".join(map(repr, row)) + "\n" for row in costs)

            def total(pairs):
                return sum(Fraction(costs[row][column]) for row, column in pairs)

            choices = itertools.permutations(range(5), len(costs))
            optimum = min(total(enumerate(columns)) for columns in choices)
            self.assertEqual(total(self.solve(text)["assignment"]["pairs"]), optimum, text)

    def test_a_large_matrix_gives_its_planted_optimum(self):
        draw = random.Random(2)
        planted = draw.sample(range(200), 200)
        text = "".join(
            ",".join(str(i + 3 * j + (j != best) * draw.randint(1, 9)) for j in range(200)) + "\n"
            for i, best in enumerate(planted)
        )
        for options in [], ["--algorithm", "exact"]:
            pairs = self.solve(text, *options)["assignment"]["pairs"]
            self.assertEqual([column for _, column in pairs], planted)

    def test_files_as_people_save_them(self):
        for content in [
            "1.5,9\r\n9,2\r\n".encode("utf-8-sig"),
            "1,5\t9\r\n9\t2\r\n".encode("utf-16"),
            "sep=;\n1,5;9\n9;2\n",
            "# by hand, today\n1.5, 9\n9, 2\n",
            "Costs in March\n1.5,9\n9,2\n",
            "left,right\n1.5,9\n9,2\n",
            "ana,1.5,9\nben,9,2\n",
            ",left,right\n7,1.5,9\n8,9,2\n",
            "Costs;;;\n\nwho;left;right;\n1st;1,5;9;\n;;;\nZoë;9;2;\n".encode("cp1252"),
        ]:
            self.expect(content, 3.5, [[0, 0], [1, 1]])

    def test_a_bad_cell_is_named_wherever_it_is(self):
        self.refuse("1,2\n3,NaN\n", "costs.csv:2: cell 2 is 'NaN', not a number")
        self.refuse("1,2,3\n4,5,nan\n", "(row 1, column 2, counting from 0)")
        for content in "NaN\n1\n", "nan,nan\n1,2\n", "NaN,1\nNA,2\n", ",NaN\n1,2\n", "a,b\nNaN,1\n":
            self.refuse(content, "not a number")
        for content in "abc,1\n2,3\n", "abc,1\n", "x,x\n1,2\n", "x,1\nx,2\n", "x,,\n1,2,3\n":
            self.refuse(content, "costs.csv:1: cell 1")
        self.refuse("1,-inf\n", "cell 2 is '-inf'")
        self.refuse("1,1e999\n", "beyond the largest number")

    def test_a_file_that_is_no_matrix_is_refused(self):
        self.refuse("1,2\n3\n", "costs.csv:2: this row has 1 cell, but line 1 has 2")
        self.refuse("1,2\n3,4,5\n", "costs.csv:2: this row has 3 cells")
        self.refuse("1 2\n3 4\n", "separate cells with commas")
        for content in "", "\n\n", "a,b\n", ",a\n,\n":
            self.refuse(content, "there are no costs")
        self.refuse("1", "choose from hungarian, exact", "--algorithm", "greedy")
        self.refuse("1", "exact; did you mean 'hungarian'?", "--algorithm", "hungrian")
        self.refuse("1", "drop --set", "--set", "a=1")

    def test_a_data_frame_index_draws_a_warning(self):
        done = self.cellweave("solve", "assignment", "-", input=",0,1\n0,5,6\n1,7,9\n")
        self.assertIn("standard input: the first row and column count 0, 1, 2", done.stderr)

    def test_the_example_prints_names(self):
        done = self.cellweave("solve", "assignment", SOURCE / "examples/assignment.csv")
        self.assertIn("row 0 (ana) -> column 1 (channel 1): 1.25\n", done.stdout)
        self.assertTrue(done.stdout.endswith("total cost: 6\n"))
