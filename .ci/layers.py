"""Check the layout that docs/design/architecture.md describes. `./build.sh lint` runs it."""

import graphlib
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

# A folder may include from those before it.
ORDER = """common radio solvers protocol
    node/core node/roles node/config node/host node/drivers node/daemon node/ctl
    emulator/scenario emulator/world emulator/run emulator/backends emulator/scenes
    workbench""".split()

SYSTEM = r"#include <(c?zmq|sys/socket|time|unistd)\.h>|\b(clock_gettime|s?rand)\("
PATH_LOSS = r"\bpow\([^;]*exponent|\*\* *\(?-[^;]*exponent"

# In these folders, no line may match.
FORBIDDEN = [
    ("protocol", r'#include "(radio|solvers)/', "protocol/ uses only common/"),
    (
        "radio|solvers|protocol|node/core|node/roles",
        SYSTEM,
        "no sockets, clocks or global randomness",
    ),
    ("solvers|node|emulator|workbench", PATH_LOSS, "only radio/ knows a path-loss formula"),
    ("solvers/(?!lp/).*|node|emulator|workbench", r"lp_lib\.h", "only solvers/lp sees lp_solve"),
]

# Nothing in these layers includes from such a folder, but that folder itself and the table of them.
PLUG_INS = {"node/roles": "node", "emulator/scenes": "emulator"}


def includes(text: str) -> list[str]:
    return re.findall(r'^#include "(.*)"', text, flags=re.M)


def folder_of(path: str) -> str:
    return path.rpartition("/")[0]


def rank(path: str) -> int | None:
    return next((i for i, layer in enumerate(ORDER) if path.startswith(layer + "/")), None)


def check_order(sources: dict[str, str]) -> Iterator[str]:
    for path, text in sources.items():
        own = rank(path)
        if own is None:
            yield f"{path}: is in no layer"
            continue
        for header in includes(text):
            if (rank(header) or 0) > own:
                yield f"{path}: includes {header}, of a later layer"


def check_cycles(sources: dict[str, str]) -> Iterator[str]:
    uses: dict[str, set[str]] = defaultdict(set)
    for path, text in sources.items():
        uses[folder_of(path)] |= set(map(folder_of, includes(text))) - {folder_of(path)}
    while True:
        try:
            graphlib.TopologicalSorter(uses).prepare()
            return
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
            yield "folders include each other: " + " -> ".join(cycle)
            uses[cycle[0]].remove(cycle[1])


def check_roles(sources: dict[str, str]) -> Iterator[str]:
    for home, layer in PLUG_INS.items():
        for path, text in sources.items():
            if not path.startswith(layer + "/") or folder_of(path) == home:
                continue
            for header in includes(text):
                role = re.match(f"{home}/[^/]+/", header)
                if role and not path.startswith(role[0]):
                    yield f"{path}: includes {header}, which is that role's own"


def check_lines(sources: dict[str, str]) -> Iterator[str]:
    for folders, pattern, rule in FORBIDDEN:
        for path, text in sources.items():
            if re.match(f"({folders})/", path) and (found := re.search(pattern, text)):
                yield f"{path}: has `{found[0]}`: {rule}"


def check_tags(sources: dict[str, str]) -> Iterator[str]:
    places = defaultdict(list)
    for path, text in sources.items():
        for tag in re.findall(r"^(?:struct|union|enum) (cw_\w+) \{", text, flags=re.M):
            places[tag].append(path)
    for tag, paths in places.items():
        if len(paths) > 1:
            yield f"{tag} is defined in {' and '.join(paths)}"


def check_lists(lists: dict[str, str]) -> Iterator[str]:
    for path, text in lists.items():
        for sources in re.findall(r"^\w+_SOURCES \+?=((?:.*\\\n)*.*)", text, flags=re.M):
            for source in sources.replace("\\", "").split():
                if folder_of(source) != folder_of(path):
                    yield f"{path}: lists {source}, of another folder"


def read(*suffixes: str) -> dict[str, str]:
    layers = {layer.partition("/")[0] for layer in ORDER}
    command = ["git", "ls-files", "--cached", "--others", "--exclude-standard", *layers]
    paths = subprocess.check_output(command, text=True).splitlines()
    return {p: Path(p).read_text() for p in paths if p.endswith(suffixes) and Path(p).exists()}


def main() -> None:
    sources = read(".c", ".h")
    faults = [*check_lines(read(".c", ".h", ".js")), *check_lists(read(".mk"))]
    for check in check_order, check_cycles, check_roles, check_tags:
        faults += check(sources)
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
