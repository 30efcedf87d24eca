"""Time `cellweave solve flow`, reading and printing included, on DIMACS files and random networks.

Prints a Markdown table. Exits with 1 if a file given as PATH=OPTIMUM gets another cost.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

ARCS_PER_NODE = 8


def write_random(path: Path, nodes: int) -> None:
    """A dear ring with no limits keeps it feasible. The square root of the nodes have a supply."""
    draw = random.Random(nodes)
    ends = draw.sample(range(1, nodes + 1), 2 * round(nodes**0.5))
    with path.open("w") as file:
        print("p min", nodes, ARCS_PER_NODE * nodes, file=file)
        for index, node in enumerate(ends):
            print("n", node, 1000 * (-1) ** index, file=file)
        for node in range(1, nodes + 1):
            print("a", node, node % nodes + 1, "0 inf 10000", file=file)
            for _ in range(ARCS_PER_NODE - 1):
                head, upper, cost = (draw.randint(1, most) for most in (nodes, 1000, 10000))
                print("a", node, head, 0, upper, cost, file=file)


def write_grid(path: Path, side: int) -> None:
    """Flow crosses it from left to right. Long paths make this hard for the simplex method."""
    draw = random.Random(side)
    pairs = [(node, node + 1) for node in range(1, side**2) if node % side]
    pairs += [(node, node + side) for node in range(1, side**2 - side + 1)]
    with path.open("w") as file:
        print("p min", side**2, 2 * len(pairs), file=file)
        for row in range(side):
            print(f"n {row * side + 1} 200\nn {row * side + side} -200", file=file)
        for pair in pairs + [(head, tail) for tail, head in pairs]:
            print("a", *pair, 0, draw.randint(200, 1000), draw.randint(1, 10000), file=file)


def measure(program: Path, path: Path, name: str) -> str:
    """Prints a row, and returns the cost."""
    command = [str(program), "solve", "flow", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{name} was not solved")
    cost = str(json.loads(output)["flow"]["exact_cost"])
    print(f"| {name} | {cost} | {usage.ru_utime + usage.ru_stime:.3f} s |", flush=True)
    return cost


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", metavar="PATH[=OPTIMUM]")
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--nodes", type=int, nargs="*", default=[1024, 16384, 65536])
    parser.add_argument("--sides", type=int, nargs="*", default=[100, 200])
    options = parser.parse_args()
    program, wrong = options.build / "cellweave", False
    print("| Network | Cost | CPU time |\n|---|---|---|")
    for file in options.files:
        name, _, optimum = file.partition("=")
        cost = measure(program, Path(name), Path(name).name)
        if optimum and cost != optimum:
            print(f"{name}: the optimum is {optimum}", file=sys.stderr)
            wrong = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "random.min"
        for nodes in options.nodes:
            write_random(path, nodes)
            measure(program, path, f"random, {nodes:,} nodes, {ARCS_PER_NODE * nodes:,} arcs")
        for side in options.sides:
            write_grid(path, side)
            measure(program, path, f"grid, {side} x {side} nodes")
    return int(wrong)


if __name__ == "__main__":
    sys.exit(main())
