"""Every key of scenarios and of the daemon's file, with the words for its type, default and range.

A key's path is like `scenario.links[].loss`. key_tables.c supplies the tables.
"""

import json
import re
import subprocess
from collections import defaultdict
from typing import NamedTuple

LISTS = ["nodes", "users", "primary_stations", "primary_users"]
SPECTRUM = """channels channel_width_hz power_levels max_power_w noise_w path_loss_exponent
    receive_threshold_w interference_threshold_w""".split()

# Enough of a scenario for its reader to get as far as any other key.
SMALLEST = {"spectrum": dict.fromkeys(SPECTRUM, 1), "nodes": [{"id": "a", "x_m": 0, "y_m": 0}]}


class Facts(NamedTuple):
    type: str
    default: str
    range: str


def figure(number):
    if isinstance(number, list):
        return f"`[{', '.join(map(str, number))}]`"
    if isinstance(number, (bool, str)):
        return f"`{str(number).lower()}`"
    digits, exponent = f"{number:.10e}".split("e")
    digits = digits.rstrip("0").rstrip(".")
    if number and (abs(number) < 1e-3 or (abs(number) >= 1e6 and len(digits) < 6)):
        return f"{digits}e{int(exponent)}"
    return f"{number:.11g}"


def content(row):
    """A section's row only points at what it holds."""
    return row["item"] if row["type"] == "own" and "item" in row and not row["most"] else row


def type_of(row):
    row = content(row)
    if "item" in row:
        items = re.sub(r"^(node id|\w+)", r"\1s", type_of(row["item"]))
        return f"list of {items}" + (", or one" if row["or_single"] else "")
    if row["type"] == "own":
        return "number" if row["most"] else "map" if row["size"] else "word"
    names = {"seed": "integer", "format": "integer", "enum": "word", "flags": "list of words"}
    return names.get(row["type"], row["type"])


def default_of(row):
    if row.get("fallback") in ("[]", "{}"):
        return ""
    if "fallback" in row:
        try:
            return figure(float(row["fallback"]))
        except ValueError:
            return figure(row["fallback"])
    if not row["optional"]:
        return "required"
    return figure(row["initial"]) if "initial" in row else ""


def range_of(row):
    row = content(row)
    least, most = figure(row["least"]), figure(row["most"])
    if "names" in row:
        return ", ".join(f"`{name}`" for name in row["names"])
    if row["type"] in ("text", "id"):
        return f"up to {figure(row['size'] - 1)} bytes"
    if row["type"] in ("seed", "format"):
        return "0 to 2^63 - 1" if row["type"] == "seed" else f"up to {most}"
    if "item" in row:
        if row["type"] == "tuple":
            length = figure(row["size"] // row["item"]["size"])
        else:
            length = f"{least} to {most}" if row["least"] else f"up to {most}"
        each = "" if row["item"]["type"] == "text" else range_of(row["item"])
        return f"{length} entries" + (f"; each {each}" if each else "")
    if not row["most"]:
        return ""
    text = f"above {least}, to {most}" if row["above_least"] else f"{least} to {most}"
    return text + (f", or `{row['word']}`" if "word" in row else "")


def walk(rows, place, optional=False):
    for row in rows:
        if "key" not in row:
            yield from walk(row["rows"], place, optional)
            continue
        path = f"{place}.{row['key']}"
        yield path, {**row, "optional": True} if optional else row
        row = content(row)
        while "item" in row:
            row, path = row["item"], path + "[]"
        yield from walk(row.get("rows", []), path, row["partial"])


def read(program):
    """Maps each path to its facts: more than one, if tables that share a place differ."""
    keys = defaultdict(list)

    def take(place, under, document, kind="scenario", optional=lambda row: False):
        command = [program, kind, json.dumps(document)]
        tables = json.loads(subprocess.check_output(command))
        rows = [table["rows"] for table in tables if table["under"] == under][-1]
        found = dict(walk([{**r, "optional": True} if optional(r) else r for r in rows], place))
        for path, row in found.items():
            facts = Facts(type_of(row), default_of(row), range_of(row))
            if facts not in keys[path]:
                keys[path].append(facts)
        return found

    def take_each(place, under, chooser, first):
        """Takes the table that each value of the key `chooser` leads to."""
        rows = take(place, under, {**SMALLEST, under: {chooser: first}})
        for name in rows[f"{place}.{chooser}"]["names"]:
            take(place, under, {**SMALLEST, under: {chooser: name}})

    take("scenario", "", {})
    take("daemon", "", {}, "daemon")
    for name in LISTS:
        take_each("generator", name, "generate", "uniform")
    take_each("scenario.mobility", "mobility", "model", "commute")
    take("scenario.events[]", "events", {"events": [{}]}, optional=lambda r: r["key"] != "at_s")
    take("arc", "nodes", {"sensors": {"nodes": {}}})
    return keys
