"""What the tests of `cellweave sweep` share."""

import csv

from programs import SOURCE, ProgramTest

THESIS = SOURCE / "examples" / "thesis.yaml"
LOSS = ["--vary", "network.loss=0,0.2"]
ALGORITHMS = ["--vary", "agent.cell_algorithm=greedy,greedy-global"]
TABLES = ["runs.csv", "summary.csv", "summary.json", "report.html"]
ODD = "=</script><b>é & $(touch ran) `touch ran` it's {{title}}"


def quoted(text):
    """As one YAML value."""
    return "'" + text.replace("'", "''") + "'"


class SweepTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.text = THESIS.read_text() + "agent: {cell_algorithm: greedy}\n"
        self.write("town.yaml", self.text)

    def sweep(self, *options, seeds="1..3", out="out", scenario="town.yaml", **details):
        words = ["sweep", scenario, "--seeds", seeds, "--out", out, *options]
        if details.get("status"):
            return self.cellweave(*words, **details).stderr
        return self.cellweave_json(*words, **details)

    def rows(self, name="out/runs.csv"):
        with open(self.folder / name, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def tables(self, out="out"):
        return [(self.folder / out / name).read_bytes() for name in TABLES]

    def stored(self, out="out"):
        return sorted((self.folder / out).glob("runs/*/*.json"))
