"""--svg, for the problems whose own tests do not draw."""

from xml.etree import ElementTree

from programs import SOURCE, ProgramTest


class Pictures(ProgramTest):
    def titles(self, problem, example, *flags):
        path = SOURCE / "examples" / example
        answer = self.cellweave_json("solve", problem, path, "--svg", "a.svg", *flags)[problem]
        drawing = ElementTree.parse(self.folder / "a.svg")
        return answer, [title.text for title in drawing.findall(".//{*}title")]

    def test_every_link_of_a_plan_is_drawn(self):
        for problem, example in ("cells", "thesis.yaml"), ("fairness", "fairness.yaml"):
            answer, titles = self.titles(problem, example)
            drawn = sorted(title for title in titles if title.startswith("Channel"))
            self.assertEqual(drawn, sorted(f"Channel {one['channel']}" for one in answer["links"]))

    def test_the_pairs_of_an_assignment_add_up_to_its_cost(self):
        answer, titles = self.titles("assignment", "assignment.csv")
        self.assertEqual(sum(map(float, titles)), answer["cost"])

    def test_a_failure_leaves_an_earlier_picture_alone(self):
        self.write("a.svg", "earlier")
        self.cellweave(
            "solve", "cells", self.write("s.yaml", "seed: 1"), "--svg", "a.svg", status=2
        )
        self.assertEqual((self.folder / "a.svg").read_text(), "earlier")
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["a.svg", "s.yaml"])

    def test_the_input_is_not_drawn_over(self):
        path = self.write("costs.csv", "1,2\n3,5\n")
        self.cellweave("solve", "assignment", path, "--svg", "./costs.csv", status=2)
        self.assertEqual(path.read_text(), "1,2\n3,5\n")
