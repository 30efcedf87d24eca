"""The reference of keys agrees with the code, and the check notices when it does not."""

import difflib
import json
import re
import subprocess
import unittest

import keys
import schema
from programs import BUILD, SOURCE

PAGE = (SOURCE / "docs/reference/keys.md").read_text()
KEYS = schema.read(BUILD / "tests/docs/key_tables")
HEARTBEAT = ["scenario.agent.heartbeat_s", "daemon.agent.heartbeat_s"]


def paths_in(value, path):
    if isinstance(value, list):
        return {found for item in value for found in paths_in(item, path + "[]")}
    if isinstance(value, dict):
        inner = {f"{path}.{key}": item for key, item in value.items()}
        return set(inner).union(*(paths_in(item, key) for key, item in inner.items()))
    return set()


class Keys(unittest.TestCase):
    def test_the_page_is_up_to_date(self):
        page, faults = keys.update(PAGE, KEYS)
        changes = difflib.unified_diff(PAGE.splitlines(), page.splitlines(), lineterm="", n=0)
        self.assertEqual([*faults, *changes], [], "run `make -C build keys`")

    def test_no_key_that_check_prints_is_missed(self):
        printed = set()
        for example in (SOURCE / "examples").glob("*.yaml"):
            command = [BUILD / "cellweave", "check", example, "--json"]
            text = subprocess.check_output(command, stderr=subprocess.DEVNULL)
            printed |= paths_in(json.loads(text), "scenario")
        self.assertIn("scenario.events[].kill", printed)
        self.assertEqual(printed - set(KEYS), set())

    def test_the_manual_page_has_every_key_of_the_daemon(self):
        manual = (BUILD / "packaging/cellweaved.yaml.5").read_text()
        entries = re.findall(r"^\.TP\n\\fB(?:\S+\.)?(\w+)", manual, re.M)
        names = {path.rpartition(".")[2] for path in KEYS if path.startswith("daemon.")}
        self.assertIn("keepers", names)
        self.assertEqual(names - set(entries), set())

    def test_a_changed_default_makes_the_page_stale(self):
        changed = {path: [KEYS[path][0]._replace(default="7.25")] for path in HEARTBEAT}
        page, faults = keys.update(PAGE, {**KEYS, **changed})
        self.assertEqual(faults, [])
        self.assertIn("| `heartbeat_s` | number | 7.25 |", page)

    def test_a_new_key_needs_a_meaning(self):
        more = {**KEYS, "scenario.agent.toy.size": [schema.Facts("number", "1", "0 to 2")]}
        page, faults = keys.update(PAGE, more)
        self.assertEqual(faults, ["scenario.agent.toy.size has no meaning; write one in its row"])
        self.assertEqual(keys.update(page, more), (page, faults))
        written = page.replace("| 0 to 2 |  |", "| 0 to 2 | How large |")
        self.assertEqual(keys.update(written, more), (written, []))

    def test_a_meaning_without_a_key_is_reported_and_not_lost(self):
        page, faults = keys.update(PAGE, {k: v for k, v in KEYS.items() if k not in HEARTBEAT})
        self.assertEqual(len(faults), 1)
        self.assertIn("scenario.agent.heartbeat_s has a meaning, but is no key", faults[0])
        self.assertEqual(keys.update(page, KEYS), (PAGE, []))

    def test_defaults_that_differ_by_place_are_told_apart(self):
        self.assertIn("| `scope_hops` | integer | scenario: `auto`; daemon: 1 |", PAGE)
