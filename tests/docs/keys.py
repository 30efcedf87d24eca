"""Brings the reference of keys up to date: keys.py KEY_TABLES PAGE. `make -C build keys` runs it.

The page holds each key's meaning, and the order of the rows. All else in its tables is rewritten
from the code. A table follows a comment that names the maps whose keys it lists:

    <!-- keys: scenario.spectrum daemon.spectrum -->

A key belongs to the nearest map around it that has a table. If that map has several tables, it
stays in the one that lists it, and a new key goes to the first.
"""

import re
import sys
from collections import defaultdict
from pathlib import Path

import schema

TABLE = re.compile(r"^<!-- keys: (.*) -->\n\n?((?:\|.*\n)*)", re.M)
HEAD = "| Key | Type | Default | Range | Meaning |\n|---|---|---|---|---|\n"


class Table:
    def __init__(self, match):
        self.places = match[1].split()
        self.meanings = re.findall(r"^\| `([^`]+)` \|(?:.*\|)? *(.*?) *\|$", match[2], re.M)
        self.keys = defaultdict(list)  # for each name, its places and their facts

    def lists(self, name):
        return name in dict(self.meanings)

    def faults(self):
        where, names = self.places[0], [name for name, _ in self.meanings]
        for name in self.keys:
            if not dict(self.meanings).get(name):
                yield f"{where}.{name} has no meaning; write one in its row"
        for i, name in enumerate(names):
            if name not in self.keys or name in names[:i]:
                yield f"{where}.{name} has a meaning, but is no key of this table; delete its row"
        used = {place for uses in self.keys.values() for place, _ in uses}
        for place in set(self.places) - used:
            yield f"{place} has a table, but no keys in it"

    def text(self):
        rows = self.meanings + [(name, "") for name in self.keys if not self.lists(name)]
        text = f"<!-- keys: {' '.join(self.places)} -->\n\n{HEAD}"
        for name, meaning in rows:
            uses = self.keys.get(name, [])
            cells = [cell([(place, facts[i]) for place, facts in uses]) for i in range(3)]
            text += f"| `{name}` | {' | '.join(cells)} | {meaning} |\n"
        return text


def cell(uses):
    """One value, or each of them after a word that tells its places from the others."""
    words = defaultdict(list)
    for place, value in uses:
        words[value] += re.findall(r"\w+", place)
    if len(words) < 2:
        return "".join(words)
    parts = []
    for value, own in words.items():
        others = {word for other in words if other != value for word in words[other]}
        label = next((f"{word}: " for word in own if word not in others), "")
        parts += [label + value] if value else []
    return "; ".join(parts)


def update(page, keys):
    """Returns the page as it should be, and what its author still has to mend."""
    tables, faults = [Table(match) for match in TABLE.finditer(page)], []
    for path, variants in keys.items():
        around = [p for table in tables for p in table.places if path.startswith(p + ".")]
        if not around:
            faults.append(f"{path} has no table")
            continue
        place = max(around, key=len)
        name = path[len(place) + 1 :]
        homes = [table for table in tables if place in table.places]
        home = next((table for table in homes if table.lists(name)), homes[0])
        home.keys[name] += [(place, facts) for facts in variants]
    faults += [fault for table in tables for fault in table.faults()]
    texts = (table.text() for table in tables)
    return TABLE.sub(lambda _: next(texts), page), faults


def main():
    program, path = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    page, faults = update(path.read_text(), schema.read(program))
    path.write_text(page)
    sys.exit("\n".join(f"{path}: {fault}" for fault in faults) or None)


if __name__ == "__main__":
    main()
