"""What the experiments share: their command line, calling `cellweave`, and tables."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

EXAMPLES = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("CELLWEAVE_BUILD", EXAMPLES.parent / "build")) / "cellweave"

Section = dict[str, Any]
Row = Mapping[str, object]


def answer_of(words: Sequence[str], key: str, settings: Mapping[str, object]) -> Section:
    """The JSON of a command, which must have a key. An answer that is only partial counts too."""
    command = [str(PROGRAM), *words, "--json"]
    for name, value in settings.items():
        command += ["--set", f"{name}={value}"]
    try:
        done = subprocess.run(command, capture_output=True, encoding="utf-8")
    except OSError as error:
        sys.exit(f"cannot run {PROGRAM}: {error.strerror}; run ./build.sh first")
    answer: Section = json.loads(done.stdout or "{}")
    if key not in answer:
        sys.exit(done.stderr.strip() or f"{PROGRAM} ended with status {done.returncode}")
    return answer


def solve(problem: str, example: str, algorithm: str, settings: Mapping[str, object]) -> Section:
    """Solve an example with some keys changed."""
    words = ["solve", problem, str(EXAMPLES / example), "--algorithm", algorithm]
    section: Section = answer_of(words, problem, settings)[problem]
    return section


def run(example: str, settings: Mapping[str, object]) -> Section:
    """The whole result of an example's agents in virtual time, with some keys changed."""
    with tempfile.TemporaryDirectory() as folder:
        words = ["run", str(EXAMPLES / example), "--backend", "sim", "--out", folder]
        return answer_of(words, "traffic", settings)


def print_table(rows: Sequence[Row]) -> None:
    """Print Markdown that also reads well as it is. The keys are the headings."""
    lines = [list(rows[0])] + [
        [f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in row.values()]
        for row in rows
    ]
    widths = [max(3, *map(len, column)) for column in zip(*lines)]
    lines.insert(1, ["-" * (width - 1) + ":" for width in widths])
    for line in lines:
        print("|", " | ".join(cell.rjust(width) for cell, width in zip(line, widths)), "|")


def main(summary: str, experiments: Mapping[str, Callable[[int], list[Row]]], layouts: int) -> None:
    """Run the experiment that the command line names. Each takes a number of layouts."""
    parser = argparse.ArgumentParser(description=summary)
    parser.add_argument("experiment", choices=list(experiments))
    parser.add_argument(
        "--layouts", type=int, default=layouts, help="random layouts a row (default: %(default)s)"
    )
    arguments = parser.parse_args()
    if arguments.layouts < 1:
        parser.error("--layouts must be 1 or more")
    print_table(experiments[arguments.experiment](arguments.layouts))
