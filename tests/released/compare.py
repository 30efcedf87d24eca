"""Give a release's examples to its `cellweave` and to ours, and compare what they write.

Every field that the release writes must still be there, with the same type. With --values it must
be equal too, last digits aside: that is the check for a change that should alter no behaviour.
"""

import argparse
import csv
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
from programs import BUILD  # noqa: E402

TOLERANCE = 1e-9
DIFFERENCES_SHOWN = 5

# Each problem's examples and algorithms. None of them is cut short by a time limit.
PROBLEMS = [
    ("alignment", "alignment.yaml alignment-line.yaml", "exact greedy no-alignment"),
    ("alignment", "alignment-square.yaml", "exact branch-and-bound greedy"),
    ("assignment", "assignment.csv", "hungarian exact"),
    ("cells", "thesis.yaml three-pis.yaml", "cooperative greedy exact two-phase diga mipa"),
    ("cells", "dense.yaml", "cooperative greedy diga mipa"),
    ("cluster", "cluster.yaml", "kkt random"),
    ("cover", "cover.yaml disaster/corner-even.yaml", "search tvsc circle exact"),
    ("cover", "disaster/corner-random.yaml disaster/corners-even.yaml", "tvsc"),
    ("cover", "disaster/corners-random.yaml", "tvsc"),
    ("fairness", "fairness.yaml", "exact bipa search"),
    ("flow", "flow.min", "network-simplex exact"),
    ("frames", "frames.yaml", "kkt random"),
    ("multipath", "multipath.yaml", "ri3m etx ett mic iaware inx"),
    ("relays", "placement.yaml", "exact heuristic"),
    ("routes", "routes.yaml", "mcfi mcfi-approximate mcfi-single mcf-ropt protocol 2-hear"),
    ("schedule", "schedule.yaml", "sm-tss greedy tdma"),
    ("sensors", "sensors.yaml", "search wcbip nearest cluster"),
    ("subcarriers", "subcarriers.yaml", "rasp rhee shen"),
]
RUNS = [
    *("thesis.yaml three-pis.yaml dense.yaml faults.yaml".split()),
    *("relays.yaml backhaul.yaml cover-relays.yaml clusters.yaml".split()),
    "faults.yaml --seed=2 --set=agent.cell_algorithm=greedy",
    "dense.yaml --seed=3 --set=network.loss=0.2",
    "dense.yaml --set=agent.cell_algorithm=greedy-global",
    "thesis.yaml --set=agent.fairness=round-robin --set=duration_s=10",
    *(
        f"relays.yaml --set=agent.routing={routing}"
        for routing in "plain-flow shortest-path 2-hear mcfi mcf-ropt protocol ri3m mic".split()
    ),
]


def commands(examples):
    for problem, files, algorithms in PROBLEMS:
        for file in files.split():
            for algorithm in algorithms.split():
                yield f"solve {problem} {file} --algorithm={algorithm}"
    for run in RUNS:
        yield f"run {run} --backend=sim --out=OUT"
    for algorithm in "hsmm", "markov2":
        yield f"predict commuters.csv --grid=500 --algorithm={algorithm} --out=OUT/next.csv"
    for path in sorted(examples.glob("import/*")):
        for roles in "cell", "relay":
            yield f"import import/{path.name} --roles={roles} --out=OUT/scenario.json"
    for path in sorted(examples.glob("*.yaml")):
        yield f"check {path.name}"
    yield "sweep thesis.yaml --seeds=1..2 --vary=network.loss=0,0.1 --out=OUT"


def outcome(program, command, examples):
    with tempfile.TemporaryDirectory(prefix="cellweave-") as out:
        words = [word.replace("OUT", out) for word in command.split()]
        done = subprocess.run(
            [program, *words, "--json"], cwd=examples, capture_output=True, text=True
        )
        printed = json.loads(done.stdout.replace(out, "OUT") or "{}")
        written = {"status": str(done.returncode), "printed": printed}
        for figures in filter(None, [printed.get("figures")]):
            printed["figures"] = {figure["name"]: figure for figure in figures}
        for path in Path(out).glob("*.jsonl"):
            written[path.name] = [json.loads(line) for line in path.read_text().splitlines()]
        for path in Path(out).glob("scenario.json"):
            written[path.name] = json.loads(path.read_text())
        for path in [*Path(out).glob("next.csv"), *Path(out).glob("runs.csv")]:
            written[path.name] = list(csv.DictReader(path.read_text().splitlines()))
        return written


def fields(value, path=""):
    """The path and the type of everything in a value, with the items of a list taken together."""
    if isinstance(value, dict):
        return {field for key in value for field in fields(value[key], f"{path}.{key}")}
    if isinstance(value, list):
        return {field for item in value for field in fields(item, f"{path}[]")}
    return set() if value is None else {(path, type(value).__name__)}


def differences(old, new, path=""):
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from differences(old[key], new.get(key, "missing"), f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{path} had {len(old)} items, and has {len(new)}"
        for i, items in enumerate(zip(old, new)):
            yield from differences(*items, f"{path}[{i}]")
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=TOLERANCE):
            yield f"{path} was {old}, and is {new}"
    elif old != new:
        yield f"{path} was {old!r:.60}, and is {new!r:.60}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="its source, with the programs in build/")
    parser.add_argument("--values", action="store_true", help="compare the values too")
    parser.add_argument("--only", default="", metavar="TEXT", help="just commands with this text")
    arguments = parser.parse_args()
    examples = arguments.release.resolve() / "examples"
    chosen = [command for command in commands(examples) if arguments.only in command]
    failures = 0
    for command in chosen:
        old, new = (
            outcome(build.resolve() / "cellweave", command, examples)
            for build in (arguments.release / "build", BUILD)
        )
        faults = [f"{path} is no longer a {kind}" for path, kind in fields(old) - fields(new)]
        if arguments.values:
            faults += differences(old, new)
        elif old["status"] == "0":
            faults += differences(old["status"], new["status"], "the exit status")
        if faults:
            print(f"cellweave {command}", *faults[:DIFFERENCES_SHOWN], sep="\n    ", flush=True)
        failures += bool(faults)
    print(f"== {len(chosen) - failures} of {len(chosen)} commands answer as the release does")
    return bool(failures) or not chosen


if __name__ == "__main__":
    sys.exit(main())
